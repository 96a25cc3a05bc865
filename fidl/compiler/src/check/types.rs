//! Resolves a type: its base, then its parameters, then its constraints.

use super::attributes;
use super::{Checker, MAX_DEPENDENCY_DEPTH, Syntax};
use crate::ir::{End, Id, Kind, Primitive, SAME_RIGHTS, Type, UNBOUNDED, Value};
use crate::source::{Result, Span};
use crate::syntax::MAX_NESTING;
use crate::syntax::ast::{self, Constant, ConstantKind, LayoutKind, TypeBase};

impl Checker<'_> {
    /// The parser bounds only what is written in one place. Aliases nest further, and a handle's
    /// property can be of the handle's own type.
    pub(super) fn ty(&mut self, ty: &ast::Type) -> Result<Type> {
        let too_deep = "types are nested too deeply";
        ty.span.require(self.open_types < MAX_DEPENDENCY_DEPTH + MAX_NESTING, too_deep)?;
        self.open_types += 1;
        let resolved = self.constrained_type(ty)?;
        self.open_types -= 1;
        let layers = std::iter::successors(Some(&resolved), |outer| match outer {
            Type::Vector { element, .. } | Type::Array { element, .. } => Some(&**element),
            _ => None,
        });
        ty.span.require(layers.count() <= MAX_NESTING, too_deep).map(|()| resolved)
    }

    fn constrained_type(&mut self, ty: &ast::Type) -> Result<Type> {
        let mut constraints = ty.constraints.as_slice();
        let mut resolved = match &ty.base {
            TypeBase::Inline(layout) => {
                let [] = parameters(ty)?;
                match self.by_span.get(&layout.span) {
                    Some(id) => Type::named(*id),
                    None => return layout.span.error("an anonymous layout is not allowed here"),
                }
            }
            TypeBase::Named(Constant { kind: ConstantKind::Reference(name), span }) => {
                match self.lookup(name, *span)? {
                    Some(id) => self.declared_type(id, ty)?,
                    None => self.builtin_type(name, ty, &mut constraints)?,
                }
            }
            TypeBase::Named(other) => return other.span.error("expected a type"),
        };
        let optional = constraints.last().filter(|last| is_optional(last));
        let constraints = &constraints[..constraints.len() - usize::from(optional.is_some())];
        for (position, constraint) in constraints.iter().enumerate() {
            self.constrain(&mut resolved, position, constraint)?;
        }
        if let Some(optional) = optional {
            self.make_optional(&mut resolved, optional.span)?;
        }
        Ok(resolved)
    }

    fn declared_type(&mut self, id: Id, ty: &ast::Type) -> Result<Type> {
        let [] = parameters(ty)?;
        let name = self.name(id).to_owned();
        match self.syntax(id) {
            Syntax::Layout(_) => Ok(Type::named(id)),
            Syntax::Resource(_) => {
                Ok(Type::Handle { subtype: 0, rights: SAME_RIGHTS, optional: false })
            }
            Syntax::Protocol(..) => ty.span.error(format!(
                "`{name}` is a protocol; write `client_end:{name}` or `server_end:{name}`"
            )),
            _ => match self.resolve(id, ty.span)? {
                Kind::Alias(target) => Ok(target.clone()),
                _ => ty.span.error(format!("`{name}` is not a type")),
            },
        }
    }

    /// An endpoint takes its protocol from the front of `constraints`.
    fn builtin_type(
        &mut self,
        name: &str,
        ty: &ast::Type,
        constraints: &mut &[Constant],
    ) -> Result<Type> {
        Ok(match name.strip_prefix("fidl.").unwrap_or(name) {
            "string" => {
                let [] = parameters(ty)?;
                Type::String { bound: UNBOUNDED, optional: false }
            }
            "vector" => {
                let [element] = parameters(ty)?;
                Type::Vector {
                    element: self.ty(element)?.into(),
                    bound: UNBOUNDED,
                    optional: false,
                }
            }
            "array" => {
                let [element, length] = parameters(ty)?;
                let TypeBase::Named(constant) = &length.base else {
                    return length.span.error("expected the array's length");
                };
                length.span.require(length.span == constant.span, "expected the array's length")?;
                let count = self.size(constant)?;
                length.span.require(count > 0, "an array has at least one element")?;
                Type::Array { element: self.ty(element)?.into(), count }
            }
            "box" => match self.ty(&parameters::<1>(ty)?[0])? {
                Type::Named { id, optional: false }
                    if self.layout_kind(id) == Some(LayoutKind::Struct) =>
                {
                    Type::Named { id, optional: true }
                }
                _ => return ty.span.error("only a struct can be boxed"),
            },
            end @ ("client_end" | "server_end") => {
                let [] = parameters(ty)?;
                let Some(Constant { kind: ConstantKind::Reference(protocol), span }) =
                    constraints.split_off_first().filter(|first| !is_optional(first))
                else {
                    return ty.span.error(format!("name the protocol, as in `{end}:Echo`"));
                };
                let end = if end == "client_end" { End::Client } else { End::Server };
                Type::Endpoint {
                    end,
                    protocol: self.protocol_named(protocol, *span)?,
                    optional: false,
                }
            }
            other => match Primitive::from_name(other) {
                Some(primitive) => parameters::<0>(ty).map(|_| Type::Primitive(primitive))?,
                None => return self.unknown("type", name, ty.span),
            },
        })
    }

    pub(super) fn protocol_named(&self, name: &str, span: Span) -> Result<Id> {
        match self.lookup(name, span)? {
            Some(id) if matches!(self.syntax(id), Syntax::Protocol(..)) => Ok(id),
            Some(_) => span.error(format!("`{name}` is not a protocol")),
            None => self.unknown("protocol", name, span),
        }
    }

    fn constrain(&mut self, ty: &mut Type, position: usize, constraint: &Constant) -> Result<()> {
        let span = constraint.span;
        span.require(!is_optional(constraint), "`optional` comes last")?;
        let again = "the alias already has this constraint";
        match (ty, position) {
            (Type::String { bound, .. } | Type::Vector { bound, .. }, 0) => {
                span.require(*bound == UNBOUNDED, again)?;
                *bound = self.size(constraint)?;
            }
            (Type::Handle { subtype, .. }, 0) => {
                span.require(*subtype == 0, again)?;
                *subtype = self.handle_property("subtype", constraint)?;
            }
            (Type::Handle { rights, .. }, 1) => {
                span.require(*rights == SAME_RIGHTS, again)?;
                *rights = self.handle_property("rights", constraint)?;
            }
            _ => return span.error("the type takes no such constraint"),
        }
        Ok(())
    }

    /// The value of a handle's subtype or rights. A member of the property's type needs no prefix.
    fn handle_property(&mut self, property: &str, constraint: &Constant) -> Result<u32> {
        let span = constraint.span;
        let definitions = self.entries.iter().filter_map(|entry| match entry.syntax {
            Syntax::Resource(properties) => Some((entry.name.span.file, properties)),
            _ => None,
        });
        // A library that defines a handle type of its own means that one, and any other `zx`'s.
        let library = |file: usize| &self.files[file].library.text;
        let declared = definitions
            .min_by_key(|(file, _)| (library(*file) != library(span.file), library(*file) != "zx"))
            .and_then(|(_, all)| all.iter().find(|each| each.name.text == property)?.ty.as_ref());
        let Some(Type::Named { id, .. }) = declared.map(|ty| self.ty(ty)).transpose()? else {
            return span.error(format!("handles have no {property}"));
        };
        if let ConstantKind::Reference(name) = &constraint.kind {
            let members = self.enumeration_of(id, span)?.members;
            if let Some(member) = members.iter().find(|member| member.name == *name) {
                return Ok(member.value as u32);
            }
        }
        match self.evaluate(constraint, &Type::named(id))? {
            Value::Integer(value) => Ok(value as u32),
            _ => span.error(format!("expected the handle's {property}")),
        }
    }

    fn make_optional(&self, ty: &mut Type, span: Span) -> Result<()> {
        span.require(!ty.is_optional(), "the type is already optional")?;
        match ty {
            Type::Named { id, .. } if self.layout_kind(*id) == Some(LayoutKind::Struct) => {
                return span
                    .error(format!("write `box<{}>` for an optional struct", self.name(*id)));
            }
            Type::Named { id, optional } if self.layout_kind(*id) == Some(LayoutKind::Union) => {
                *optional = true;
            }
            Type::String { optional, .. }
            | Type::Vector { optional, .. }
            | Type::Handle { optional, .. }
            | Type::Endpoint { optional, .. } => *optional = true,
            _ => return span.error("this type cannot be optional"),
        }
        Ok(())
    }

    pub(super) fn is_resource(&self, ty: &Type) -> bool {
        match ty.innermost() {
            Type::Handle { .. } | Type::Endpoint { .. } => true,
            Type::Named { id, .. } => matches!(
                self.syntax(*id),
                Syntax::Layout(layout) if attributes::has(&layout.modifiers, "resource")
            ),
            _ => false,
        }
    }
}

fn is_optional(constraint: &Constant) -> bool {
    matches!(&constraint.kind, ConstantKind::Reference(name) if name == "optional" || name == "fidl.optional")
}

/// The parameters of `ty`, which must number `N`.
fn parameters<const N: usize>(ty: &ast::Type) -> Result<&[ast::Type; N]> {
    ty.parameters.as_slice().try_into().or_else(|_| {
        ty.span.error(match N {
            0 => "this type takes no parameters",
            1 => "this type takes one parameter, as in `vector<uint8>`",
            _ => "an array takes a type and a length, as in `array<uint8, 4>`",
        })
    })
}
