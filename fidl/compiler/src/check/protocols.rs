//! Checks protocols and services.

use sha2::{Digest, Sha256};

use super::attributes::{self, Place, STRICTNESS};
use super::{Checker, Syntax, member_names, require_distinct};
use crate::ir::{
    End, Id, Kind, Member, Method, MethodKind, Openness, Primitive, Protocol, Record, Type,
};
use crate::names;
use crate::source::{Result, Span};
use crate::syntax::ast::{self, LayoutKind};

impl Checker<'_> {
    pub(super) fn protocol(
        &mut self,
        id: Id,
        attributes: &ast::Attributes,
        protocol: &ast::Protocol,
    ) -> Result<Kind> {
        if let Some((transport, span)) = attributes::text_of(attributes, "transport")? {
            span.require(transport == "Channel", "the only transport supported is \"Channel\"")?;
        }
        attributes::allow_modifiers(&protocol.modifiers, &[&["open", "ajar", "closed"]])?;
        let openness = match protocol.modifiers.first().map(|word| word.name.text.as_str()) {
            Some("closed") => Openness::Closed,
            Some("ajar") => Openness::Ajar,
            _ => Openness::Open,
        };

        let mut methods = self.composed_methods(protocol, openness)?;
        for method in &protocol.methods {
            methods.push((self.method(id, openness, method)?, method.name.span));
        }
        require_distinct(methods.iter().map(|(method, span)| (method.name.as_str(), *span)))?;
        for (index, (method, span)) in methods.iter().enumerate() {
            let twin = methods[..index].iter().find(|(other, _)| other.ordinal == method.ordinal);
            if let Some((Method { name, .. }, _)) = twin {
                return span.error(format!("`{}` has the same ordinal as `{name}`", method.name));
            }
        }
        Ok(Kind::Protocol(Protocol {
            openness,
            discoverable_name: self.discoverable_name(id, attributes)?,
            methods: methods.into_iter().map(|(method, _)| method).collect(),
        }))
    }

    /// Each method that `protocol` composes, once, with the place that brings it in.
    fn composed_methods(
        &mut self,
        protocol: &ast::Protocol,
        openness: Openness,
    ) -> Result<Vec<(Method, Span)>> {
        let mut methods: Vec<(Method, Span)> = Vec::new();
        let mut composed = Vec::new();
        for ast::Compose { attributes, protocol: ast::Name { text, span } } in &protocol.composed {
            attributes::placed(attributes, Place::Other)?;
            let id = self.protocol_named(text, *span)?;
            span.require(!composed.contains(&id), format!("`{text}` is already composed"))?;
            composed.push(id);
            let Kind::Protocol(part) = self.resolve(id, *span)? else { continue };
            span.require(
                part.openness <= openness,
                format!("`{text}` is more open than the protocol that composes it"),
            )?;
            for method in &part.methods {
                let key = (method.owner, &method.name);
                if methods.iter().all(|(other, _)| (other.owner, &other.name) != key) {
                    methods.push((method.clone(), *span));
                }
            }
        }
        Ok(methods)
    }

    fn discoverable_name(
        &mut self,
        id: Id,
        attributes: &ast::Attributes,
    ) -> Result<Option<String>> {
        let Some(attribute) = attributes.get("discoverable") else { return Ok(None) };
        let Some(chosen) = attribute.argument("name").or(attribute.argument("value")) else {
            return Ok(Some(format!("{}.{}", self.library(id), self.name(id))));
        };
        match &chosen.kind {
            ast::ConstantKind::Text(name) if is_qualified(name, '.') => Ok(Some(name.clone())),
            _ => chosen.span.error("expected a name such as \"some.library.Protocol\""),
        }
    }

    fn method(&mut self, owner: Id, openness: Openness, method: &ast::Method) -> Result<Method> {
        let ast::Name { text: name, span } = &method.name;
        attributes::allow_modifiers(&method.modifiers, &[STRICTNESS])?;
        let is_strict = attributes::has(&method.modifiers, "strict");
        let (needed, kinds) = match method.kind {
            MethodKind::TwoWay => (Openness::Open, "an open"),
            _ => (Openness::Ajar, "an open or ajar"),
        };
        span.require(
            is_strict || openness >= needed,
            format!("`{name}` is flexible unless marked `strict`, which needs {kinds} protocol"),
        )?;
        Ok(Method {
            name: name.clone(),
            doc: attributes::placed(&method.attributes, Place::Method)?,
            owner,
            ordinal: ordinal(&self.selector(owner, method)?),
            kind: method.kind,
            is_strict,
            request: self.payload(method.request.as_ref())?,
            response: self.payload(method.response.as_ref())?,
            error: self.error_type(method.error.as_ref())?,
            result: self.by_span.get(span).copied(),
        })
    }

    /// The `library/Protocol.Method` that the ordinal is a hash of.
    fn selector(&self, owner: Id, method: &ast::Method) -> Result<String> {
        let (selector, span) = attributes::text_of(&method.attributes, "selector")?
            .unwrap_or((&method.selector, method.name.span));
        match selector.rsplit_once('.') {
            None if names::is_identifier(selector) => {
                Ok(format!("{}/{}.{selector}", self.library(owner), self.name(owner)))
            }
            Some((protocol, name)) if is_qualified(protocol, '/') && names::is_identifier(name) => {
                Ok(selector.to_owned())
            }
            _ => span.error("a selector is \"Method\" or \"some.library/Protocol.Method\""),
        }
    }

    fn payload(&mut self, payload: Option<&ast::Type>) -> Result<Option<Id>> {
        let Some(ty) = payload else { return Ok(None) };
        if let Type::Named { id, optional: false } = self.ty(ty)?
            && let Syntax::Layout(layout) = self.syntax(id)
            && !matches!(layout.kind, LayoutKind::Bits | LayoutKind::Enum)
        {
            let is_empty = layout.kind == LayoutKind::Struct && layout.members.is_empty();
            ty.span.require(!is_empty, "write `()` for an empty payload")?;
            return Ok(Some(id));
        }
        ty.span.error("a payload is a struct, table or union, and not optional")
    }

    fn error_type(&mut self, error: Option<&ast::Type>) -> Result<Option<Type>> {
        let Some(ty) = error else { return Ok(None) };
        let resolved = self.ty(ty)?;
        let underlying = match resolved {
            Type::Named { id, .. } if self.layout_kind(id) == Some(LayoutKind::Enum) => {
                Some(self.enumeration_of(id, ty.span)?.underlying)
            }
            _ => resolved.primitive(),
        };
        let is_allowed = matches!(underlying, Some(Primitive::Int(4) | Primitive::Uint(4)));
        ty.span.require(is_allowed, "an error is an int32, a uint32, or an enum of either")?;
        Ok(Some(resolved))
    }

    pub(super) fn result_union(&mut self, method: &ast::Method, empty: Option<Id>) -> Result<Kind> {
        let success = self.payload(method.response.as_ref())?.or(empty).map(Type::named);
        let is_resource = success.as_ref().is_some_and(|ty| self.is_resource(ty));
        let is_flexible = !attributes::has(&method.modifiers, "strict");
        let variants = [
            ("response", success),
            ("err", self.error_type(method.error.as_ref())?),
            ("framework_err", is_flexible.then_some(Type::FrameworkError)),
        ];
        let members = variants.into_iter().zip(1..).filter_map(|((name, ty), ordinal)| {
            Some(Member { name: name.to_owned(), doc: vec![], ty: ty?, ordinal, offset: 0 })
        });
        Ok(Kind::Union(synthetic_record(members.collect(), is_resource)))
    }

    pub(super) fn service(&mut self, members: &[ast::Member]) -> Result<Kind> {
        require_distinct(member_names(members))?;
        let members = members.iter().map(|syntax| {
            let member = self.member(syntax, Place::Other)?;
            syntax.name.span.require(
                matches!(member.ty, Type::Endpoint { end: End::Client, optional: false, .. }),
                "a service's member is a `client_end`, and not optional",
            )?;
            Ok(member)
        });
        Ok(Kind::Service(members.collect::<Result<_>>()?))
    }
}

pub fn synthetic_record(members: Vec<Member>, is_resource: bool) -> Record {
    Record { is_strict: true, is_resource, is_synthetic: true, members }
}

/// Whether `name` is a library, then `separator`, then an identifier.
fn is_qualified(name: &str, separator: char) -> bool {
    let parts = name.rsplit_once(separator);
    parts.is_some_and(|(library, name)| names::is_library(library) && names::is_identifier(name))
}

fn ordinal(selector: &str) -> u64 {
    let digest = Sha256::digest(selector);
    u64::from_le_bytes(std::array::from_fn(|index| digest[index])) & (u64::MAX >> 1)
}
