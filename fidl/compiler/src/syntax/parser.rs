//! The grammar of files, declarations, types and protocols, by recursive descent.

use super::ast::*;
use super::cursor::Cursor;
use super::lexer::Kind;
use crate::ir::MethodKind;
use crate::names;
use crate::source::Result;

const MODIFIERS: [&str; 6] = ["strict", "flexible", "resource", "open", "ajar", "closed"];

fn layout_kind(keyword: &str) -> Option<LayoutKind> {
    Some(match keyword {
        "bits" => LayoutKind::Bits,
        "enum" => LayoutKind::Enum,
        "struct" => LayoutKind::Struct,
        "table" => LayoutKind::Table,
        "union" => LayoutKind::Union,
        _ => return None,
    })
}

impl Cursor<'_> {
    pub fn file(mut self) -> Result<File> {
        let attributes = self.attributes()?;
        self.expect("library")?;
        let library = self.dotted_name()?;
        library.span.require(
            names::is_library(&library.text),
            "a library's name has only lower-case letters, digits and dots",
        )?;
        self.expect(";")?;

        let mut file = File { attributes, library, imports: vec![], declarations: vec![] };
        while self.peek(0).kind != Kind::End {
            let attributes = self.attributes()?;
            if self.eat("using") {
                self.previous()
                    .require(file.declarations.is_empty(), "`using` goes before any declaration")?;
                let library = self.dotted_name()?;
                file.imports.push(Import { library, alias: self.after("as", Self::identifier)? });
            } else {
                file.declarations.push(self.declaration(attributes)?);
            }
            self.expect(";")?;
        }
        Ok(file)
    }

    fn declaration(&mut self, attributes: Attributes) -> Result<Declaration> {
        let modifiers = self.modifiers()?;
        let keyword = self.peek(0).text;
        if !modifiers.is_empty() && keyword != "protocol" {
            return self.expected("`protocol`");
        }
        if !["const", "alias", "type", "protocol", "service", "resource_definition"]
            .contains(&keyword)
        {
            return self.expected("`const`, `alias`, `type`, `protocol` or `service`");
        }
        self.advance();
        let name = self.identifier()?;
        let kind = match keyword {
            "const" => {
                let ty = self.ty()?;
                self.expect("=")?;
                DeclarationKind::Const(ty, self.constant()?)
            }
            "alias" => {
                self.expect("=")?;
                DeclarationKind::Alias(self.ty()?)
            }
            "type" => {
                self.expect("=")?;
                DeclarationKind::Layout(self.layout()?)
            }
            "protocol" => DeclarationKind::Protocol(self.protocol(modifiers)?),
            "service" => DeclarationKind::Service(self.members(LayoutKind::Struct)?),
            _ => {
                self.after(":", Self::ty)?;
                self.expect("{")?;
                self.expect("properties")?;
                let properties = self.members(LayoutKind::Struct)?;
                self.expect(";")?;
                self.expect("}")?;
                DeclarationKind::Resource(properties)
            }
        };
        Ok(Declaration { attributes, name, kind })
    }

    /// Whether the next word is a modifier, and not a type or method that is named like one.
    fn at_modifier(&self) -> bool {
        let next = self.peek(1);
        MODIFIERS.contains(&self.peek(0).text)
            && (next.kind == Kind::Identifier
                || next.text == "->"
                || next.text == "(" && self.peek(3).text == "=")
    }

    fn modifiers(&mut self) -> Result<Vec<Modifier>> {
        let mut modifiers = Vec::new();
        while self.at_modifier() {
            modifiers.push(self.attribute()?);
        }
        Ok(modifiers)
    }

    /// Whether a layout starts here, and not the name of a type.
    fn at_layout(&self) -> bool {
        if self.at("@") || self.peek(0).kind == Kind::DocComment || self.at_modifier() {
            return true;
        }
        let mut ahead = 1;
        while [":", "."].contains(&self.peek(ahead).text) {
            ahead += 2;
        }
        layout_kind(self.peek(0).text).is_some() && self.peek(ahead).text == "{"
    }

    fn ty(&mut self) -> Result<Type> {
        self.nested(|cursor| {
            let start = cursor.peek(0).span;
            let base = match cursor.peek(0).kind {
                _ if cursor.at_layout() => TypeBase::Inline(Box::new(cursor.layout()?)),
                Kind::Identifier | Kind::Number => TypeBase::Named(cursor.operand()?),
                _ => return cursor.expected("a type"),
            };
            let parameters = cursor.after("<", |cursor| cursor.list(">", Self::ty))?;
            let constraints = cursor.after(":", |cursor| match cursor.eat("<") {
                true => cursor.list(">", Self::constant),
                false => Ok(vec![cursor.constant()?]),
            })?;
            Ok(Type {
                base,
                parameters: parameters.unwrap_or_default(),
                constraints: constraints.unwrap_or_default(),
                span: start.to(cursor.previous()),
            })
        })
    }

    fn layout(&mut self) -> Result<Layout> {
        let attributes = self.attributes()?;
        let modifiers = self.modifiers()?;
        let Some(kind) = layout_kind(self.peek(0).text) else {
            return self.expected("`struct`, `table`, `union`, `enum` or `bits`");
        };
        let span = self.advance().span;
        let underlying = self.after(":", Self::ty)?;
        Ok(Layout { attributes, modifiers, kind, underlying, members: self.members(kind)?, span })
    }

    /// `{ item; item; }`, where each item may have attributes.
    fn block(&mut self, mut item: impl FnMut(&mut Self, Attributes) -> Result<()>) -> Result<()> {
        self.expect("{")?;
        while !self.eat("}") {
            let attributes = self.attributes()?;
            item(self, attributes)?;
            self.expect(";")?;
        }
        Ok(())
    }

    fn members(&mut self, kind: LayoutKind) -> Result<Vec<Member>> {
        let mut members = Vec::new();
        self.block(|cursor, attributes| {
            let mut ordinal = None;
            if matches!(kind, LayoutKind::Table | LayoutKind::Union) {
                if cursor.peek(0).kind != Kind::Number {
                    return cursor.expected("an ordinal");
                }
                ordinal = Some(cursor.operand()?);
                cursor.expect(":")?;
                // Older files mark a gap in the ordinals this way.
                if cursor.peek(1).text == ";" && cursor.eat("reserved") {
                    return Ok(());
                }
            }
            let name = cursor.identifier()?;
            let (ty, value) = match kind {
                LayoutKind::Bits | LayoutKind::Enum => {
                    cursor.expect("=")?;
                    (None, Some(cursor.constant()?))
                }
                LayoutKind::Struct => (Some(cursor.ty()?), cursor.after("=", Self::constant)?),
                LayoutKind::Table | LayoutKind::Union => (Some(cursor.ty()?), None),
            };
            members.push(Member { attributes, ordinal, name, ty, value });
            Ok(())
        })?;
        Ok(members)
    }

    fn protocol(&mut self, modifiers: Vec<Modifier>) -> Result<Protocol> {
        let mut protocol = Protocol { modifiers, composed: vec![], methods: vec![] };
        self.block(|cursor, attributes| {
            if cursor.peek(1).kind == Kind::Identifier && cursor.eat("compose") {
                protocol.composed.push(Compose { attributes, protocol: cursor.dotted_name()? });
            } else {
                protocol.methods.push(cursor.method(attributes)?);
            }
            Ok(())
        })?;
        Ok(protocol)
    }

    fn method(&mut self, attributes: Attributes) -> Result<Method> {
        let modifiers = self.modifiers()?;
        let mut kind = if self.eat("->") { MethodKind::Event } else { MethodKind::OneWay };
        let name = self.identifier()?;
        let request = self.payload()?;
        let (mut response, mut error) = (None, None);
        if kind == MethodKind::OneWay && self.eat("->") {
            kind = MethodKind::TwoWay;
            response = self.payload()?;
            error = self.after("error", Self::ty)?;
        }
        self.peek(0).span.require(!self.at("error"), "only a two-way method can have an error")?;
        let selector = name.text.clone();
        Ok(Method { attributes, modifiers, name, selector, kind, request, response, error })
    }

    fn payload(&mut self) -> Result<Option<Type>> {
        self.expect("(")?;
        let payload = if self.at(")") { None } else { Some(self.ty()?) };
        self.expect(")")?;
        Ok(payload)
    }
}
