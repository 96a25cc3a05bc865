//! The tree and its routes in Graphviz's DOT language.

use std::io::{self, Write};

use super::{Survey, Traced};
use crate::decl::Kind;
use crate::model::{Instance, Source};

/// No moniker looks like these, since each starts with a slash.
const MANAGER: &str = "\"manager\"";
const MISSING: &str = "\"missing\"";

/// A string that Graphviz shows as `text`.
fn literal(text: impl ToString) -> String {
    let text = text.to_string().replace('\\', "\\\\").replace('"', "\\\"");
    format!("\"{}\"", text.replace('&', "&amp;").replace('\n', "\\n"))
}

/// The node that stands for all the members of a collection.
fn members_of(parent: &Instance, collection: &str) -> String {
    literal(format!("{}/{collection}:*", parent.to_string().trim_end_matches('/')))
}

impl Survey {
    /// Grey lines join parents to children, and arrows lead from sources to users.
    pub fn write_dot(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "digraph components {{\n  node [shape=box];")?;
        for instance in &self.instances {
            let (id, label) = (literal(instance), literal(format!("{instance}\n{}", instance.url)));
            let color = if instance.component().is_some() { "" } else { ", color=red" };
            writeln!(out, "  {id} [label={label}{color}];")?;
            if let Some(parent) = &instance.parent {
                writeln!(out, "  {} -> {id} [color=gray, arrowhead=none];", literal(parent))?;
            }
            for collection in instance.component().iter().flat_map(|it| &it.collections) {
                let members = members_of(instance, &collection.name);
                writeln!(out, "  {members} [shape=folder];")?;
                writeln!(out, "  {id} -> {members} [color=gray, arrowhead=none];")?;
            }
        }
        let arrows: Vec<_> = self.routes.iter().filter_map(|it| Some((arrow(it)?, it))).collect();
        for (special, look) in [(MANAGER, "shape=ellipse"), (MISSING, "shape=octagon, color=red")] {
            if arrows.iter().any(|((source, _), _)| source == special) {
                writeln!(out, "  {special} [{look}];")?;
            }
        }
        for ((source, look), Traced { user, collection, subject, .. }) in arrows {
            let user = collection.as_ref().map_or_else(|| literal(user), |it| members_of(user, it));
            let label = literal(subject.replace('`', ""));
            writeln!(out, "  {source} -> {user} [label={label}, {look}, constraint=false];")?;
        }
        writeln!(out, "}}")
    }
}

/// Where the arrow starts and how it looks. The built-in runner would only be clutter.
fn arrow(traced: &Traced) -> Option<(String, &'static str)> {
    let Some(route) = &traced.route else { return Some((MISSING.into(), "color=red")) };
    let source = match &route.source {
        Source::AboveRoot if route.kind == Kind::Runner => return None,
        Source::AboveRoot | Source::Framework(_) => MANAGER.into(),
        Source::Outgoing(instance, _)
        | Source::Storage(instance, _)
        | Source::Merged(instance, _) => literal(instance),
    };
    Some((source, if route.is_weak { "color=blue, style=dashed" } else { "color=blue" }))
}
