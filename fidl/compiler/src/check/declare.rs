//! Finds the libraries, and names every declaration in them, anonymous layouts included.

use super::attributes::{self, Place};
use super::{Checker, Entry, Syntax, collision};
use crate::ir::{self, Id, MethodKind};
use crate::names;
use crate::source::{Result, Span};
use crate::syntax::ast::{self, DeclarationKind, Name, TypeBase};

/// The libraries that `files` make up, as yet without declarations.
pub fn libraries(files: &[ast::File], given: usize) -> Result<Vec<ir::Library>> {
    let mut libraries: Vec<ir::Library> = Vec::new();
    for (index, file) in files.iter().enumerate() {
        attributes::placed(&file.attributes, Place::Other)?;
        let name = &file.library.text;
        let position =
            libraries.iter().position(|known| known.name == *name).unwrap_or_else(|| {
                let (name, is_given) = (name.clone(), index < given);
                libraries.push(ir::Library {
                    name,
                    is_given,
                    dependencies: vec![],
                    declarations: vec![],
                });
                libraries.len() - 1
            });
        for (count, import) in file.imports.iter().enumerate() {
            let Name { text: imported, span } = &import.library;
            let is_repeated = file.imports[..count].iter().any(|earlier| {
                earlier.library.text == *imported
                    || earlier.local_name().text == import.local_name().text
            });
            span.require(!is_repeated, "this library or its name is already imported")?;
            span.require(
                !depends_on(&libraries, imported, name),
                format!("importing `{imported}` makes `{name}` depend on itself"),
            )?;
            if !libraries[position].dependencies.contains(imported) {
                libraries[position].dependencies.push(imported.clone());
            }
        }
    }
    Ok(libraries)
}

fn depends_on(libraries: &[ir::Library], user: &str, used: &str) -> bool {
    let mut reached = vec![user];
    let mut next = 0;
    while let Some(name) = reached.get(next).copied() {
        let library = libraries.iter().find(|library| library.name == name);
        for dependency in library.iter().flat_map(|library| &library.dependencies) {
            if !reached.contains(&dependency.as_str()) {
                reached.push(dependency);
            }
        }
        next += 1;
    }
    reached.contains(&used)
}

impl<'a> Checker<'a> {
    pub(super) fn declare_all(&mut self) -> Result<()> {
        let mut declarations = self.files.iter().flat_map(|file| &file.declarations);
        declarations.try_for_each(|declaration| self.declaration(declaration))
    }

    fn declaration(&mut self, declaration: &'a ast::Declaration) -> Result<()> {
        let ast::Declaration { attributes, name, kind } = declaration;
        let syntax = match kind {
            DeclarationKind::Const(ty, value) => Syntax::Const(ty, value),
            DeclarationKind::Alias(ty) => Syntax::Alias(ty),
            DeclarationKind::Layout(layout) => Syntax::Layout(layout),
            DeclarationKind::Protocol(protocol) => Syntax::Protocol(attributes, protocol),
            DeclarationKind::Service(members) => Syntax::Service(members),
            DeclarationKind::Resource(properties) => Syntax::Resource(properties),
        };
        let is_protocol = matches!(kind, DeclarationKind::Protocol(_));
        let place = if is_protocol { Place::Protocol } else { Place::Other };
        let id = self.add(name.clone(), attributes::placed(attributes, place)?, syntax)?;
        self.entries[id.0].is_anonymous = false;
        match kind {
            DeclarationKind::Layout(layout) => {
                if let Some(attribute) = layout.attributes.list.first() {
                    return attribute.name.span.error("attributes go before `type`");
                }
                self.inline_members(layout)
            }
            DeclarationKind::Protocol(protocol) => {
                protocol.methods.iter().try_for_each(|method| self.payloads(&name.text, method))
            }
            _ => Ok(()),
        }
    }

    fn add(&mut self, name: Name, doc: ir::Doc, syntax: Syntax<'a>) -> Result<Id> {
        let id = Id(self.entries.len());
        let library = self.files[name.span.file].library.text.as_str();
        if let Some(earlier) = self.by_name.insert((library, names::snake(&name.text)), id) {
            return name.span.error(collision(&name.text, self.name(earlier)));
        }
        self.entries.push(Entry { name, doc, syntax, is_anonymous: true, resolved: None });
        Ok(id)
    }

    /// Declares the layouts written inside `ty`, under `name` unless they choose their own.
    fn inline(&mut self, ty: Option<&'a ast::Type>, name: &str) -> Result<()> {
        let Some(ty) = ty else { return Ok(()) };
        if let TypeBase::Inline(layout) = &ty.base {
            let (text, span) = attributes::text_of(&layout.attributes, "generated_name")?
                .unwrap_or((name, layout.span));
            span.require(names::is_identifier(text), "this is not a valid name")?;
            let doc = attributes::placed(&layout.attributes, Place::InlineLayout)?;
            let id = self.add(Name { text: text.to_owned(), span }, doc, Syntax::Layout(layout))?;
            self.by_span.insert(layout.span, id);
            self.inline_members(layout)?;
        }
        ty.parameters.iter().try_for_each(|parameter| self.inline(Some(parameter), name))
    }

    fn inline_members(&mut self, layout: &'a ast::Layout) -> Result<()> {
        let mut members = layout.members.iter();
        members.try_for_each(|each| self.inline(each.ty.as_ref(), &names::camel(&each.name.text)))
    }

    fn payloads(&mut self, protocol: &str, method: &'a ast::Method) -> Result<()> {
        let Name { text: name, span } = &method.name;
        let plain = names::camel(protocol) + &names::camel(name);
        self.inline(method.request.as_ref(), &format!("{plain}Request"))?;

        let is_flexible = !attributes::has(&method.modifiers, "strict");
        if method.error.is_none() && !(is_flexible && method.kind == MethodKind::TwoWay) {
            return self.inline(method.response.as_ref(), &format!("{plain}Response"));
        }
        let part =
            |part: &str, span: Span| Name { text: format!("{protocol}_{name}_{part}"), span };
        self.inline(method.response.as_ref(), &part("Response", *span).text)?;
        self.inline(method.error.as_ref(), &part("Error", *span).text)?;
        let empty = match method.response {
            Some(_) => None,
            None => Some(self.add(part("Response", *span), vec![], Syntax::EmptySuccess)?),
        };
        let result = self.add(part("Result", *span), vec![], Syntax::Result(method, empty))?;
        self.by_span.insert(*span, result);
        Ok(())
    }
}
