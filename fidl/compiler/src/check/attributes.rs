//! The attributes and modifiers that mean something to the compiler. Other attributes are allowed
//! anywhere and have no effect.

use crate::ir::Doc;
use crate::source::{Result, Span};
use crate::syntax::ast::{Attribute, Attributes, ConstantKind, Modifier};

/// What attributes stand on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Protocol,
    Method,
    InlineLayout,
    EnumMember,
    StructMember,
    Other,
}

/// Checks that each of `attributes` may stand at `place`, and returns the doc comment.
pub fn placed(attributes: &Attributes, place: Place) -> Result<Doc> {
    for Attribute { name, .. } in &attributes.list {
        let (proper, what) = match name.text.as_str() {
            "discoverable" | "transport" => (Place::Protocol, "a protocol"),
            "selector" => (Place::Method, "a method"),
            "generated_name" => (Place::InlineLayout, "an anonymous layout"),
            "unknown" => (Place::EnumMember, "a member of a flexible enum"),
            "allow_deprecated_struct_defaults" => (Place::StructMember, "a member of a struct"),
            _ => continue,
        };
        name.span.require(place == proper, format!("`@{}` belongs on {what}", name.text))?;
    }
    let mut doc = attributes.doc.clone();
    if let Some((text, _)) = text_of(attributes, "doc")? {
        doc.extend(text.lines().map(str::to_owned));
    }
    Ok(doc)
}

/// The string in `@name("...")`, if there is such an attribute.
pub fn text_of<'a>(attributes: &'a Attributes, name: &str) -> Result<Option<(&'a str, Span)>> {
    let Some(attribute) = attributes.get(name) else { return Ok(None) };
    match attribute.argument("value").map(|value| (&value.kind, value.span)) {
        Some((ConstantKind::Text(text), span)) => Ok(Some((text, span))),
        _ => attribute.name.span.error(format!("`@{name}` takes one string")),
    }
}

/// Checks that `modifiers` holds at most one word of each of the `groups`, and no other.
pub fn allow_modifiers(modifiers: &[Modifier], groups: &[&[&str]]) -> Result<()> {
    for (index, Modifier { name, .. }) in modifiers.iter().enumerate() {
        let word = name.text.as_str();
        let Some(group) = groups.iter().find(|group| group.contains(&word)) else {
            return name.span.error(format!("`{word}` is not allowed here"));
        };
        if let Some(rival) = group.iter().find(|rival| has(&modifiers[..index], rival)) {
            return name.span.error(format!("`{word}` cannot follow `{rival}`"));
        }
    }
    Ok(())
}

pub const STRICTNESS: &[&str] = &["strict", "flexible"];

pub fn has(modifiers: &[Modifier], word: &str) -> bool {
    modifiers.iter().any(|modifier| modifier.name.text == word)
}
