//! Gives each constant its C type, where cbindgen would write a bare number.
//!
//! A suffix is preferred to a cast, which `#if` could not evaluate.

use std::collections::HashMap;

use cbindgen::Bindings;
use cbindgen::ir::{Constant, ItemContainer, Literal, Type};

/// What each `typedef` of every header stands for.
pub struct Aliases(HashMap<String, Type>);

impl Aliases {
    pub fn of<'a>(headers: impl Iterator<Item = &'a Bindings>) -> Self {
        let alias = |item: &ItemContainer| match item {
            ItemContainer::Typedef(alias) => {
                Some((alias.export_name.clone(), alias.aliased.clone()))
            }
            _ => None,
        };
        Self(headers.flat_map(|header| &header.items).filter_map(alias).collect())
    }

    /// The C name of the primitive type behind `ty`.
    fn primitive(&self, ty: &Type, header: &Bindings) -> Option<&'static str> {
        match ty {
            Type::Primitive(primitive) => Some(primitive.to_repr_c(&header.config)),
            Type::Path(path) => self.primitive(self.0.get(path.name())?, header),
            _ => None,
        }
    }
}

pub fn spell_types(header: &mut Bindings, aliases: &Aliases) {
    let mut constants: Vec<Constant> = std::mem::take(&mut header.constants);
    for constant in &mut constants {
        let is_int = constant.annotations.bool("int") == Some(true);
        let primitive = if is_int { Some("int") } else { aliases.primitive(&constant.ty, header) };
        let Some(primitive) = primitive else { continue };
        let value = constant.value.clone();
        constant.value = match (number(&value), suffix(primitive), &value) {
            (Some(number), Some(suffix), _) => Literal::Expr(spell(number, suffix)),
            // Another constant, which has its type already.
            (_, _, Literal::Path { .. }) => value,
            _ => Literal::Cast { ty: constant.ty.clone(), value: Box::new(value) },
        };
    }
    header.constants = constants;
}

fn number(literal: &Literal) -> Option<i128> {
    match literal {
        Literal::Expr(digits) => digits.trim_end_matches(['u', 'l', 'U', 'L']).parse().ok(),
        Literal::PostfixUnaryOp { op: "-", value } => Some(-number(value)?),
        Literal::BinOp { left, op: "<<", right } => Some(number(left)? << number(right)?),
        _ => None,
    }
}

fn suffix(primitive: &str) -> Option<&'static str> {
    match primitive {
        "int" | "int32_t" => Some(""),
        "unsigned int" | "uint32_t" => Some("u"),
        "long" | "int64_t" | "ptrdiff_t" => Some("L"),
        "unsigned long" | "uint64_t" | "size_t" => Some("uL"),
        _ => None,
    }
}

fn spell(number: i128, suffix: &str) -> String {
    match number {
        ..0 => format!("({number}{suffix})"),
        256.. if suffix.starts_with('u') => format!("{number:#x}{suffix}"),
        _ => format!("{number}{suffix}"),
    }
}
