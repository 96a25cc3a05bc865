//! `@available`: reduces the syntax tree to what exists at the chosen API levels.

use std::collections::HashMap;
use std::str::FromStr;

use crate::names;
use crate::source::Result;
use crate::syntax::ast::*;

/// An API level. `NEXT` and `HEAD` come after every numbered one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Number(u32),
    Next,
    Head,
}

impl FromStr for Level {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match (text, text.parse()) {
            ("NEXT", _) => Ok(Level::Next),
            ("HEAD", _) => Ok(Level::Head),
            (_, Ok(number @ 1..0x8000_0000)) => Ok(Level::Number(number)),
            _ => Err(format!("`{text}` is not an API level: a positive number, NEXT or HEAD")),
        }
    }
}

/// The API levels to compile for, by platform. A platform that is not named is at `HEAD`.
#[derive(Clone, Debug, Default)]
pub struct ApiLevels(HashMap<String, Vec<Level>>);

impl ApiLevels {
    /// Adds a choice such as `fuchsia:27`, or `fuchsia:27,HEAD` for all that either level has.
    pub fn select(&mut self, choice: &str) -> Result<(), String> {
        let (platform, levels) = choice
            .split_once(':')
            .ok_or_else(|| format!("`{choice}` is not of the form PLATFORM:LEVEL[,LEVEL]..."))?;
        let levels = levels.split(',').map(Level::from_str).collect::<Result<Vec<_>, _>>()?;
        self.0.entry(platform.to_owned()).or_default().extend(levels);
        Ok(())
    }
}

/// The arguments of one `@available`, or of one modifier.
#[derive(Default)]
struct Availability {
    added: Option<Level>,
    /// The level at which it is removed or replaced.
    end: Option<Level>,
    is_replaced: bool,
    renamed: Option<String>,
    platform: Option<String>,
}

impl Availability {
    /// Reads `attribute`, which may have the `further` arguments besides `added` and `removed`.
    fn read(attribute: &Attribute, further: &[&str]) -> Result<Self> {
        let mut this = Self::default();
        let mut deprecated = None;
        for (Name { text: name, span }, Constant { kind, span: at }) in &attribute.arguments {
            let allowed = ["added", "removed"].iter().chain(further).any(|known| known == name);
            span.require(allowed, format!("the argument `{name}` is not allowed here"))?;
            let level = || match kind {
                ConstantKind::Number(text) | ConstantKind::Reference(text) => {
                    text.parse().map(Some).or_else(|message| at.error(message))
                }
                _ => at.error("expected an API level"),
            };
            let text = || match kind {
                ConstantKind::Text(text) => Ok(text.clone()),
                _ => at.error("expected a string"),
            };
            match name.as_str() {
                "added" => this.added = level()?,
                "deprecated" => deprecated = level()?,
                "removed" | "replaced" => {
                    span.require(this.end.is_none(), "it is either removed or replaced")?;
                    (this.end, this.is_replaced) = (level()?, name == "replaced");
                }
                "renamed" => {
                    at.require(names::is_identifier(&text()?), "this is not a valid name")?;
                    this.renamed = Some(text()?);
                }
                "platform" => this.platform = Some(text()?),
                _ => drop(text()?),
            }
        }
        let span = attribute.name.span;
        let is_ordered = deprecated.is_none_or(|level| this.added <= Some(level))
            && this.end.is_none_or(|end| this.added.max(deprecated) < Some(end));
        span.require(is_ordered, "the levels must satisfy added <= deprecated < removed")?;
        span.require(
            this.renamed.is_none() || this.end.is_some(),
            "`renamed` goes with `removed` or `replaced`",
        )?;
        Ok(this)
    }

    fn includes(&self, level: Level) -> bool {
        self.added <= Some(level) && self.end.is_none_or(|end| level < end)
    }
}

/// The chosen levels at which an element exists.
#[derive(Clone)]
struct Scope {
    levels: Vec<Level>,
    /// Whether the library has an `@available`, without which nothing in it may.
    is_versioned: bool,
}

/// Removes from `files` whatever does not exist at `chosen`, and applies renames.
pub(crate) fn select(files: &mut [File], chosen: &ApiLevels) -> Result<()> {
    let mut scopes = HashMap::new();
    for File { attributes, library, .. } in files.iter() {
        let Some(attribute) = attributes.get("available") else { continue };
        let span = attribute.name.span;
        let own = Availability::read(attribute, &["deprecated", "note", "platform"])?;
        span.require(own.added.is_some(), "a library's `@available` needs `added`")?;
        let platform = own.platform.as_deref().or(library.text.split('.').next());
        let mut levels =
            platform.and_then(|name| chosen.0.get(name)).cloned().unwrap_or(vec![Level::Head]);
        levels.retain(|level| own.includes(*level));
        let earlier = scopes.insert(library.text.clone(), Scope { levels, is_versioned: true });
        span.require(earlier.is_none(), "another file already gives the library's `@available`")?;
    }
    let unversioned = Scope { levels: vec![Level::Head], is_versioned: false };
    for file in files {
        let scope = scopes.get(&file.library.text).unwrap_or(&unversioned);
        scope.retain(&mut file.declarations, Scope::declaration)?;
    }
    Ok(())
}

impl Scope {
    /// Keeps the `elements` for which `keep` says so.
    fn retain<T>(
        &self,
        elements: &mut Vec<T>,
        keep: fn(&Self, &mut T) -> Result<bool>,
    ) -> Result<()> {
        for mut element in std::mem::take(elements) {
            if keep(self, &mut element)? {
                elements.push(element);
            }
        }
        Ok(())
    }

    fn read(&self, attribute: &Attribute, further: &[&str]) -> Result<Availability> {
        attribute.name.span.require(
            self.is_versioned || attribute.arguments.is_empty(),
            "the library needs an `@available` of its own first",
        )?;
        Availability::read(attribute, further)
    }

    /// The scope inside an element, if it exists. Only a member passes its `name`, for renaming.
    fn enter(&self, attributes: &Attributes, name: Option<&mut Name>) -> Result<Option<Scope>> {
        let mut inner = self.clone();
        if let Some(attribute) = attributes.get("available") {
            let span = attribute.name.span;
            span.require(!attribute.arguments.is_empty(), "`@available` needs a level")?;
            let further = ["deprecated", "note", "replaced", "renamed"];
            let own = self.read(attribute, &further[..if name.is_some() { 4 } else { 3 }])?;
            inner.levels.retain(|level| own.includes(*level));
            // With levels on both sides of its end, it meets its successor.
            if own.end.is_some_and(|end| self.levels.iter().any(|level| *level >= end)) {
                if own.is_replaced {
                    return Ok(None);
                }
                if let (Some(name), Some(renamed)) = (name, own.renamed) {
                    name.text = renamed;
                }
            }
        }
        Ok((!inner.levels.is_empty()).then_some(inner))
    }

    /// A modifier counts if it holds at the latest level.
    fn modifier(&self, modifier: &mut Modifier) -> Result<bool> {
        let own = self.read(modifier, &[])?;
        Ok(self.levels.iter().max().is_some_and(|latest| own.includes(*latest)))
    }

    fn declaration(&self, declaration: &mut Declaration) -> Result<bool> {
        let Some(scope) = self.enter(&declaration.attributes, None)? else { return Ok(false) };
        match &mut declaration.kind {
            DeclarationKind::Const(ty, _) | DeclarationKind::Alias(ty) => scope.ty(ty)?,
            DeclarationKind::Layout(layout) => scope.layout(layout)?,
            DeclarationKind::Service(members) | DeclarationKind::Resource(members) => {
                scope.retain(members, Self::member)?;
            }
            DeclarationKind::Protocol(protocol) => {
                scope.retain(&mut protocol.modifiers, Self::modifier)?;
                scope.retain(&mut protocol.methods, Self::method)?;
                scope.retain(&mut protocol.composed, |scope, compose| {
                    Ok(scope.enter(&compose.attributes, None)?.is_some())
                })?;
            }
        }
        Ok(true)
    }

    fn layout(&self, layout: &mut Layout) -> Result<()> {
        self.retain(&mut layout.modifiers, Self::modifier)?;
        self.retain(&mut layout.members, Self::member)
    }

    fn member(&self, member: &mut Member) -> Result<bool> {
        let scope = self.enter(&member.attributes, Some(&mut member.name))?;
        if let (Some(scope), Some(ty)) = (&scope, &mut member.ty) {
            scope.ty(ty)?;
        }
        Ok(scope.is_some())
    }

    fn method(&self, method: &mut Method) -> Result<bool> {
        let Some(scope) = self.enter(&method.attributes, Some(&mut method.name))? else {
            return Ok(false);
        };
        scope.retain(&mut method.modifiers, Self::modifier)?;
        let types = [&mut method.request, &mut method.response, &mut method.error];
        types.into_iter().flatten().try_for_each(|ty| scope.ty(ty))?;
        Ok(true)
    }

    fn ty(&self, ty: &mut Type) -> Result<()> {
        if let TypeBase::Inline(layout) = &mut ty.base {
            self.layout(layout)?;
        }
        ty.parameters.iter_mut().try_for_each(|parameter| self.ty(parameter))
    }
}
