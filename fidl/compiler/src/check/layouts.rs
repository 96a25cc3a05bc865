//! Checks bits, enums, structs, tables and unions.

use super::attributes::{self, Place, STRICTNESS};
use super::{Checker, member_names, require_distinct};
use crate::ir::{Enumeration, Enumerator, Kind, Member, Primitive, Record, Type};
use crate::source::Result;
use crate::syntax::ast::{self, Layout, LayoutKind};

/// A table grows past this ordinal through another table in its last member.
const LAST_TABLE_ORDINAL: u64 = 64;

impl Checker<'_> {
    pub(super) fn layout(&mut self, layout: &Layout) -> Result<Kind> {
        let modifiers: &[&[&str]] = match layout.kind {
            LayoutKind::Bits | LayoutKind::Enum => &[STRICTNESS],
            LayoutKind::Struct | LayoutKind::Table => &[&["resource"]],
            LayoutKind::Union => &[STRICTNESS, &["resource"]],
        };
        attributes::allow_modifiers(&layout.modifiers, modifiers)?;
        require_distinct(member_names(&layout.members))?;
        let is_strict = attributes::has(&layout.modifiers, "strict");
        let is_empty = layout.members.is_empty();
        layout.span.require(!(is_strict && is_empty), "a strict type needs at least one member")?;
        Ok(match layout.kind {
            LayoutKind::Bits => Kind::Bits(self.enumeration(layout, is_strict)?),
            LayoutKind::Enum => Kind::Enum(self.enumeration(layout, is_strict)?),
            LayoutKind::Struct => Kind::Struct(self.record(layout, true)?),
            LayoutKind::Table => Kind::Table(self.record(layout, false)?),
            LayoutKind::Union => Kind::Union(self.record(layout, is_strict)?),
        })
    }

    fn enumeration(&mut self, layout: &Layout, is_strict: bool) -> Result<Enumeration> {
        let is_bits = layout.kind == LayoutKind::Bits;
        let underlying = match &layout.underlying {
            None => Primitive::Uint(4),
            Some(ty) => match self.ty(ty)?.primitive() {
                Some(unsigned @ Primitive::Uint(_)) => unsigned,
                Some(signed @ Primitive::Int(_)) if !is_bits => signed,
                _ if is_bits => return ty.span.error("bits need an unsigned integer type"),
                _ => return ty.span.error("an enum needs an integer type"),
            },
        };
        let is_flexible_enum = !is_bits && !is_strict;
        let place = if is_flexible_enum { Place::EnumMember } else { Place::Other };
        let greatest = underlying.range().map_or(0, |range| *range.end());
        let mut marked = layout.members.iter().filter_map(|each| each.attributes.get("unknown"));
        let has_marked = marked.next().is_some();
        if let Some(second) = marked.next() {
            return second.name.span.error("only one member can be `@unknown`");
        }

        let mut this = Enumeration { underlying, is_strict, members: vec![], unknown: greatest };
        for ast::Member { attributes, name, value, .. } in &layout.members {
            let Some(constant) = value else { continue };
            let (value, span) = (self.integer(constant, underlying)?, constant.span);
            span.require(!is_bits || value.count_ones() == 1, "a bit is a power of two")?;
            if let Some(twin) = this.members.iter().find(|other| other.value == value) {
                return span.error(format!("`{}` already has this value", twin.name));
            }
            span.require(
                !is_flexible_enum || has_marked || value != greatest,
                "a flexible enum keeps this value for unknown ones; mark a member `@unknown`",
            )?;
            if attributes.get("unknown").is_some() {
                this.unknown = value;
            }
            let doc = attributes::placed(attributes, place)?;
            this.members.push(Enumerator { name: name.text.clone(), doc, value });
        }
        Ok(this)
    }

    fn record(&mut self, layout: &Layout, is_strict: bool) -> Result<Record> {
        if let Some(ty) = &layout.underlying {
            return ty.span.error("only enums and bits have an underlying type");
        }
        let is_resource = attributes::has(&layout.modifiers, "resource");
        let place =
            if layout.kind == LayoutKind::Struct { Place::StructMember } else { Place::Other };
        let mut members: Vec<Member> = Vec::new();
        for syntax in &layout.members {
            let mut member = self.member(syntax, place)?;
            syntax.name.span.require(
                is_resource || !self.is_resource(&member.ty),
                format!("`{}` may hold handles, so its layout must be a `resource`", member.name),
            )?;
            if let Some(ordinal) = &syntax.ordinal {
                member.ordinal = self.size(ordinal)?.into();
                ordinal.span.require(member.ordinal > 0, "ordinals start at 1")?;
                if let Some(twin) = members.iter().find(|other| other.ordinal == member.ordinal) {
                    return ordinal.span.error(format!("`{}` already has this ordinal", twin.name));
                }
                ordinal.span.require(
                    layout.kind != LayoutKind::Table || self.fits_in_table(&member),
                    "a table's last ordinal is 64, and that member must be a table",
                )?;
                let is_optional = member.ty.is_optional();
                syntax.name.span.require(!is_optional, "only a struct has optional members")?;
            }
            members.push(member);
        }
        members.sort_by_key(|member| member.ordinal);
        Ok(Record { is_strict, is_resource, is_synthetic: false, members })
    }

    fn fits_in_table(&self, member: &Member) -> bool {
        let is_table = matches!(member.ty, Type::Named { id, .. } if self.layout_kind(id) == Some(LayoutKind::Table));
        member.ordinal < LAST_TABLE_ORDINAL || member.ordinal == LAST_TABLE_ORDINAL && is_table
    }

    pub(super) fn member(&mut self, syntax: &ast::Member, place: Place) -> Result<Member> {
        let ast::Member { attributes, name, ty, value, .. } = syntax;
        let Some(ty) = ty else { return name.span.error("expected a type") };
        let ty = self.ty(ty)?;
        if let Some(default) = value {
            default.span.require(
                attributes.get("allow_deprecated_struct_defaults").is_some(),
                "a default value needs `@allow_deprecated_struct_defaults`",
            )?;
            self.evaluate(default, &ty)?;
        }
        let doc = attributes::placed(attributes, place)?;
        Ok(Member { name: name.text.clone(), doc, ty, ordinal: 0, offset: 0 })
    }
}
