//! Evaluates constants.

use super::{Checker, Syntax};
use crate::ir::{Enumeration, Id, Kind, Primitive, Type, UNBOUNDED, Value};
use crate::source::{Result, Span};
use crate::syntax::ast::{self, Constant, ConstantKind, LayoutKind};

/// A value, and the enum or bits that it belongs to.
type Typed = (Value, Option<Id>);

impl Checker<'_> {
    pub(super) fn constant_declaration(
        &mut self,
        ty: &ast::Type,
        value: &Constant,
    ) -> Result<Kind> {
        let resolved = self.ty(ty)?;
        let is_allowed = match resolved {
            Type::Named { id, .. } => {
                matches!(self.layout_kind(id), Some(LayoutKind::Bits | LayoutKind::Enum))
            }
            Type::String { optional, .. } => !optional,
            _ => resolved.primitive().is_some(),
        };
        ty.span.require(is_allowed, "a constant is a number, bool, string, enum or bits")?;
        let value = self.evaluate(value, &resolved)?;
        Ok(Kind::Const(resolved, value))
    }

    /// The value of `constant`, which must be of type `ty`.
    pub(super) fn evaluate(&mut self, constant: &Constant, ty: &Type) -> Result<Value> {
        let span = constant.span;
        let (value, owner) = self.typed_value(constant)?;
        match (value, ty.primitive(), ty) {
            (value, _, Type::Named { id, .. }) if owner == Some(*id) => Ok(value),
            (_, _, Type::Named { id, .. }) => {
                span.error(format!("expected a member of `{}`", self.name(*id)))
            }
            (Value::Text(text), _, Type::String { bound, .. }) => {
                let fits = text.len() <= *bound as usize;
                span.require(fits, format!("this string is longer than {bound} bytes"))?;
                Ok(Value::Text(text))
            }
            (_, _, Type::String { .. }) => span.error("expected a string"),
            (value, Some(primitive), _) => convert(value, primitive, span),
            (_, None, _) => span.error("no constant has this type"),
        }
    }

    /// The value of an integer constant of type `primitive`.
    pub(super) fn integer(&mut self, constant: &Constant, primitive: Primitive) -> Result<i128> {
        match self.evaluate(constant, &Type::Primitive(primitive))? {
            Value::Integer(value) => Ok(value),
            _ => constant.span.error("expected an integer"),
        }
    }

    /// A bound or a length.
    pub(super) fn size(&mut self, constant: &Constant) -> Result<u32> {
        Ok(self.integer(constant, Primitive::Uint(4))? as u32)
    }

    fn typed_value(&mut self, Constant { kind, span }: &Constant) -> Result<Typed> {
        match kind {
            ConstantKind::Text(text) => Ok((Value::Text(text.clone()), None)),
            ConstantKind::Number(text) => match parse_number(text) {
                Some(value) => Ok((value, None)),
                None => span.error(format!("`{text}` is not a number")),
            },
            ConstantKind::Reference(name) => self.reference(name, *span),
            ConstantKind::Or(operands) => {
                let mut bits = 0;
                let mut owners = Vec::new();
                for operand in operands {
                    let (value, owner) = self.typed_value(operand)?;
                    let is_enum =
                        owner.and_then(|id| self.layout_kind(id)) == Some(LayoutKind::Enum);
                    let (Value::Integer(value), false) = (value, is_enum) else {
                        return operand.span.error("`|` combines only integers and bits");
                    };
                    bits |= value;
                    owners.push(owner);
                }
                owners.dedup();
                Ok((Value::Integer(bits), if let [owner] = owners[..] { owner } else { None }))
            }
        }
    }

    fn reference(&mut self, name: &str, span: Span) -> Result<Typed> {
        if let Some(id) = self.lookup(name, span)? {
            let Kind::Const(ty, value) = self.resolve(id, span)? else {
                return span.error(format!("`{name}` is not a constant"));
            };
            return Ok((value.clone(), ty.held_by_value()));
        }
        if let Some((layout, member)) = name.rsplit_once('.')
            && let Some(id) = self.lookup(layout, span)?
        {
            let members = self.enumeration_of(id, span)?.members;
            return match members.iter().find(|known| known.name == member) {
                Some(found) => Ok((Value::Integer(found.value), Some(id))),
                None => span.error(format!("`{layout}` has no member `{member}`")),
            };
        }
        match name.strip_prefix("fidl.").unwrap_or(name) {
            "true" => Ok((Value::Bool(true), None)),
            "false" => Ok((Value::Bool(false), None)),
            "MAX" => Ok((Value::Integer(UNBOUNDED.into()), None)),
            _ => self.unknown("constant", name, span),
        }
    }

    pub(super) fn enumeration_of(&mut self, id: Id, used: Span) -> Result<Enumeration> {
        if matches!(self.syntax(id), Syntax::Layout(_))
            && let Kind::Bits(found) | Kind::Enum(found) = self.resolve(id, used)?
        {
            return Ok(found.clone());
        }
        used.error(format!("`{}` is neither an enum nor bits", self.name(id)))
    }
}

fn convert(value: Value, to: Primitive, span: Span) -> Result<Value> {
    let (fits, value) = match (value, to, to.range()) {
        (Value::Bool(value), Primitive::Bool, _) => (true, Value::Bool(value)),
        (Value::Integer(value), _, Some(range)) => (range.contains(&value), Value::Integer(value)),
        (Value::Integer(value), Primitive::Float(_), _) => {
            return convert(Value::Float(value as f64), to, span);
        }
        (Value::Float(value), Primitive::Float(size), _) => {
            let stored = if size == 4 { f64::from(value as f32) } else { value };
            (stored.is_finite(), Value::Float(value))
        }
        _ => return span.error(format!("expected a value of type {}", to.name())),
    };
    span.require(fits, format!("this value does not fit in {}", to.name()))?;
    Ok(value)
}

fn parse_number(text: &str) -> Option<Value> {
    let (sign, digits) = text.strip_prefix('-').map_or((1, text), |digits| (-1, digits));
    let (radix, digits) = match digits.as_bytes() {
        [b'0', b'x' | b'X', ..] => (16, &digits[2..]),
        [b'0', b'b' | b'B', ..] => (2, &digits[2..]),
        [b'0'..=b'9', ..] if digits.contains(['.', 'e', 'E']) => {
            return text.parse().ok().map(Value::Float);
        }
        [b'0', _, ..] => (8, digits),
        _ => (10, digits),
    };
    i128::from_str_radix(digits, radix).ok().map(|value| Value::Integer(sign * value))
}
