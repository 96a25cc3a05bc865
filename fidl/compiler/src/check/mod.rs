//! From syntax trees to the intermediate form.
//!
//! First every declaration gets a name and a number (`declare`). Then each is resolved, on demand
//! where one needs another's value. Last, layouts are measured (`measure`).

mod attributes;
mod constants;
mod declare;
mod layouts;
mod measure;
mod protocols;
mod types;

use std::collections::HashMap;

use crate::ir::{self, Id, Kind};
use crate::names;
use crate::source::{Result, Span};
use crate::syntax::ast::{self, Name};

/// Bounds the recursion from one declaration to those that it is defined by.
const MAX_DEPENDENCY_DEPTH: usize = 128;

/// Checks `files`, of which the first `given` are the user's.
pub fn check(files: &[ast::File], given: usize) -> Result<ir::Program> {
    let libraries = declare::libraries(files, given)?;
    let mut checker = Checker { files, ..Checker::default() };
    checker.declare_all()?;
    for index in 0..checker.entries.len() {
        checker.resolve(Id(index), checker.entries[index].name.span)?;
    }
    let spans: Vec<Span> = checker.entries.iter().map(|entry| entry.name.span).collect();
    let declarations = checker.entries.into_iter().filter_map(|entry| {
        Some(ir::Declaration {
            library: files[entry.name.span.file].library.text.clone(),
            name: entry.name.text,
            doc: entry.doc,
            kind: entry.resolved?,
            shape: ir::Shape::default(),
            extent: ir::Extent::default(),
        })
    });
    measure::measure(ir::Program { libraries, declarations: declarations.collect() }, &spans)
}

#[derive(Default)]
struct Checker<'a> {
    files: &'a [ast::File],
    entries: Vec<Entry<'a>>,
    /// By library and canonical name.
    by_name: HashMap<(&'a str, String), Id>,
    /// Inline layouts by their keyword, and result unions by their method's name.
    by_span: HashMap<Span, Id>,
    /// The declarations being resolved, outermost first.
    resolving: Vec<Id>,
    /// How many types are being resolved, in all of those declarations.
    open_types: usize,
}

struct Entry<'a> {
    name: Name,
    doc: ir::Doc,
    syntax: Syntax<'a>,
    is_anonymous: bool,
    resolved: Option<Kind>,
}

#[derive(Clone, Copy)]
enum Syntax<'a> {
    Const(&'a ast::Type, &'a ast::Constant),
    Alias(&'a ast::Type),
    Layout(&'a ast::Layout),
    Protocol(&'a ast::Attributes, &'a ast::Protocol),
    Service(&'a [ast::Member]),
    Resource(&'a [ast::Member]),
    /// The union around a method's response, and the empty struct in it if there is no payload.
    Result(&'a ast::Method, Option<Id>),
    EmptySuccess,
}

impl<'a> Checker<'a> {
    /// The meaning of a declaration, which is needed at `used`.
    fn resolve(&mut self, id: Id, used: Span) -> Result<&Kind> {
        let kind = match self.entries[id.0].resolved.take() {
            Some(kind) => kind,
            None => self.resolve_afresh(id, used)?,
        };
        Ok(self.entries[id.0].resolved.insert(kind))
    }

    fn resolve_afresh(&mut self, id: Id, used: Span) -> Result<Kind> {
        let name = self.name(id);
        used.require(!self.resolving.contains(&id), format!("`{name}` is defined by itself"))?;
        used.require(self.resolving.len() < MAX_DEPENDENCY_DEPTH, "definitions nest too deeply")?;
        self.resolving.push(id);
        let kind = match self.syntax(id) {
            Syntax::Const(ty, value) => self.constant_declaration(ty, value)?,
            Syntax::Alias(_) if (self.library(id), self.name(id)) == ("zx", "Status") => {
                Kind::Alias(ir::Type::Status)
            }
            Syntax::Alias(ty) => Kind::Alias(self.ty(ty)?),
            Syntax::Layout(layout) => self.layout(layout)?,
            Syntax::Protocol(attributes, protocol) => self.protocol(id, attributes, protocol)?,
            Syntax::Service(members) => self.service(members)?,
            Syntax::Resource(_) => Kind::Resource,
            Syntax::Result(method, empty) => self.result_union(method, empty)?,
            Syntax::EmptySuccess => Kind::Struct(protocols::synthetic_record(Vec::new(), false)),
        };
        self.resolving.pop();
        Ok(kind)
    }

    fn syntax(&self, id: Id) -> Syntax<'a> {
        self.entries[id.0].syntax
    }

    fn layout_kind(&self, id: Id) -> Option<ast::LayoutKind> {
        match self.syntax(id) {
            Syntax::Layout(layout) => Some(layout.kind),
            _ => None,
        }
    }

    fn name(&self, id: Id) -> &str {
        &self.entries[id.0].name.text
    }

    fn library(&self, id: Id) -> &'a str {
        &self.files[self.entries[id.0].name.span.file].library.text
    }

    /// The declaration that `name` means in the file of `span`.
    fn lookup(&self, name: &str, span: Span) -> Result<Option<Id>> {
        let file = &self.files[span.file];
        let (prefix, name) = name.rsplit_once('.').unwrap_or((&file.library.text, name));
        let imported = file.imports.iter().find(|import| import.local_name().text == prefix);
        let library = match imported {
            Some(import) => &import.library.text,
            None if prefix == file.library.text => &file.library.text,
            None => return Ok(None),
        };
        let found = self.by_name.get(&(library.as_str(), names::snake(name))).copied();
        let Some(id) = found.filter(|id| self.name(*id) == name) else { return Ok(None) };
        span.require(
            !self.entries[id.0].is_anonymous,
            format!("`{name}` is an anonymous layout; declare it with `type` to use it by name"),
        )?;
        Ok(Some(id))
    }

    /// The error for a `name` that means nothing, where a `what` is needed.
    fn unknown<T>(&self, what: &str, name: &str, span: Span) -> Result<T> {
        let file = &self.files[span.file];
        let library = name.rsplit_once('.').map_or("", |(library, _)| library);
        let exists = self.files.iter().any(|file| file.library.text == library)
            || crate::bundled_libraries().contains(&library);
        let is_in_scope = file.library.text == library
            || file.imports.iter().any(|import| import.library.text == library);
        span.error(match exists && !is_in_scope {
            true => format!("unknown {what} `{name}`; add `using {library};`"),
            false => format!("unknown {what} `{name}`"),
        })
    }
}

impl ast::Import {
    fn local_name(&self) -> &Name {
        self.alias.as_ref().unwrap_or(&self.library)
    }
}

/// Fails if two of the names would be the same in some binding's spelling.
fn require_distinct<'n>(names: impl IntoIterator<Item = (&'n str, Span)>) -> Result<()> {
    let mut seen = HashMap::new();
    for (name, span) in names {
        if let Some(earlier) = seen.insert(names::snake(name), name) {
            return span.error(collision(name, earlier));
        }
    }
    Ok(())
}

fn collision(name: &str, earlier: &str) -> String {
    match name == earlier {
        true => format!("the name `{name}` is already taken"),
        false => format!("`{name}` and `{earlier}` would have the same name in bindings"),
    }
}

fn member_names(members: &[ast::Member]) -> impl Iterator<Item = (&str, Span)> {
    members.iter().map(|member| (member.name.text.as_str(), member.name.span))
}
