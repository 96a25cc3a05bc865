//! Rust types for bits, enums, structs, tables and unions, with their codecs.

use std::collections::HashSet;

use super::spelling::{self, value_name, variant_name};
use super::{Generator, write_doc};
use crate::code::{Code, commas, emit};
use crate::ir::{Enumeration, Id, Member, Record, Type};
use crate::names;

const ENCODE_PARAMETERS: &str = "_encoder: &mut wire::Encoder, _at: wire::At";

impl Generator<'_> {
    pub(super) fn bits(&self, code: &mut Code, id: Id, bits: &Enumeration) {
        let (name, raw) = (self.path(id), spelling::primitive(bits.underlying));
        code.add("::fidl::bitflags::bitflags! {");
        write_doc(code, &self.program[id].doc);
        emit!(
            code,
            "#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
            pub struct {name}: {raw} {{"
        );
        for member in &bits.members {
            write_doc(code, &member.doc);
            let member_name = names::escape(names::screaming(&member.name), "FLAGS");
            emit!(code, "const {member_name} = {:#x};", member.value);
        }
        code.add("}\n}");
        let conversions = if bits.is_strict {
            "|bits| Self::from_bits(bits.bits()).map(|known| known.bits()).ok_or(::fidl::Error::UnknownBits), \
             |raw| Self::from_bits(raw).ok_or(::fidl::Error::UnknownBits)"
        } else {
            "|bits| Ok(bits.bits()), |raw| Ok(Self::from_bits_retain(raw))"
        };
        emit!(code, "::fidl::scalar_type!({name}, {raw}, {conversions});");
    }

    pub(super) fn enumeration(&self, code: &mut Code, id: Id, values: &Enumeration) {
        let (name, raw) = (self.path(id), spelling::primitive(values.underlying));
        write_doc(code, &self.program[id].doc);
        // Only a strict enum can be cast with `as`: a flexible one has a variant with a field.
        if values.is_strict {
            emit!(code, "#[repr({raw})]");
        }
        emit!(
            code,
            "#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
            pub enum {name} {{"
        );
        let (mut from_raw, mut into_raw) = (String::new(), String::new());
        for member in &values.members {
            let (variant, value) = (variant_name(&member.name), member.value);
            write_doc(code, &member.doc);
            if values.is_strict {
                emit!(code, "{variant} = {value},");
            } else {
                emit!(code, "{variant},");
            }
            from_raw += &format!("{value} => Some(Self::{variant}),\n");
            into_raw += &format!("Self::{variant} => {value},\n");
        }
        let mut decoded = "Self::from_primitive(raw).ok_or(::fidl::Error::UnknownEnumValue)";
        if !values.is_strict {
            emit!(code, "/// A value that only a newer peer knows.\n_Unknown({raw}),");
            into_raw += "Self::_Unknown(raw) => raw,\n";
            decoded = "Ok(Self::from_primitive(raw).unwrap_or(Self::_Unknown(raw)))";
        }
        emit!(
            code,
            "}}
            impl {name} {{
                /// The member that has this value.
                pub const fn from_primitive(raw: {raw}) -> Option<Self> {{
                    match raw {{
                        {from_raw}_ => None,
                    }}
                }}
                pub const fn into_primitive(self) -> {raw} {{
                    match self {{
                    {into_raw}}}
                }}
            }}
            ::fidl::scalar_type!({name}, {raw}, |value| Ok(value.into_primitive()), |raw| {decoded});"
        );
    }

    pub(super) fn structure(&self, code: &mut Code, id: Id, record: &Record) {
        self.define(code, id, record, "struct", "", |member| {
            format!("pub {}: {},", value_name(&member.name), self.owned(&member.ty))
        });
        code.add("}");
        let (mut encode, mut decode) = (String::new(), String::new());
        for (offset, length) in self.program.padding(record, self.program[id].shape.size) {
            decode += &format!("_decoder.padding(_at.plus({offset}), {length})?;\n");
        }
        decode += "Ok(Self {\n";
        for Member { name, ty, offset, .. } in &record.members {
            let (name, wire) = (value_name(name), self.wire(ty));
            let how = if self.program.is_resource(ty) { "encode(" } else { "encode_lent(&" };
            encode += &format!("<{wire}>::{how}_value.{name}, _encoder, _at.plus({offset}))?;\n");
            decode += &format!("{name}: <{wire}>::decode(_decoder, _at.plus({offset}))?,\n");
        }
        self.codec(code, id, record, &(encode + "Ok(())"), &(decode + "})"));
    }

    pub(super) fn table(&self, code: &mut Code, id: Id, record: &Record) {
        self.define(code, id, record, "struct", ", Default", |member| {
            format!("pub {}: Option<{}>,", value_name(&member.name), self.enveloped(id, member).0)
        });
        code.add("}");
        let presence = commas(record.members.iter().map(|Member { name, ordinal, .. }| {
            format!("({ordinal}, _value.{}.is_some())", value_name(name))
        }));
        let mut encode = format!("let _at = _encoder.table(_at, &[{presence}])?;\n");
        let mut arms = String::new();
        for member @ Member { name, ty, ordinal, .. } in &record.members {
            let (name, wire) = (value_name(name), self.enveloped(id, member).1);
            let (how, lend) = if self.program.is_resource(ty) { ("", "") } else { ("_lent", "&") };
            encode += &format!(
                "_encoder.member{how}::<{wire}>(_at.slot({ordinal}), {lend}_value.{name})?;\n"
            );
            arms +=
                &format!("{ordinal} => _table.{name} = Some(_decoder.envelope::<{wire}>(_at)?),\n");
        }
        let decode = format!(
            "let mut _table = Self::default();
            _decoder.table(_at, &mut |_decoder, _ordinal, _at| {{
                match _ordinal {{
                    {arms}_ => _decoder.skip_envelope(_at)?,
                }}
                Ok(())
            }})?;
            Ok(_table)"
        );
        self.codec(code, id, record, &(encode + "Ok(())"), &decode);
    }

    pub(super) fn union(&self, code: &mut Code, id: Id, record: &Record) {
        self.define(code, id, record, "enum", "", |member| {
            format!("{}({}),", variant_name(&member.name), self.enveloped(id, member).0)
        });
        let mut encode = "match _value {\n".to_owned();
        let mut decode = "match _decoder.variant(_at)? {\n".to_owned();
        for member @ Member { name, ty, ordinal, .. } in &record.members {
            let (variant, wire) = (variant_name(name), self.enveloped(id, member).1);
            let how = if self.program.is_resource(ty) { "encode(" } else { "encode_lent(&" };
            let size = self.program.shape(ty).size;
            encode += &format!(
                "Self::{variant}(_value) => _encoder.variant(_at, {ordinal}, {size}, \
                 |_encoder, _at| <{wire}>::{how}_value, _encoder, _at)),\n"
            );
            decode += &format!(
                "({ordinal}, _at) => _decoder.envelope::<{wire}>(_at).map(Self::{variant}),\n"
            );
        }
        if record.is_strict {
            decode += "_ => Err(::fidl::Error::UnknownVariant),\n";
        } else {
            code.add(
                "/// A variant that only a newer peer knows. It cannot be sent on.
                _Unknown { ordinal: u64 },",
            );
            encode += "Self::_Unknown { .. } => Err(::fidl::Error::UnknownVariant),\n";
            decode += "(ordinal, _at) => _decoder.skip_envelope(_at).map(|()| Self::_Unknown { ordinal }),\n";
        }
        code.add("}");
        self.codec(code, id, record, &(encode + "}"), &(decode + "}"));
    }

    /// Writes the type of `record`, up to its closing brace.
    fn define(
        &self,
        code: &mut Code,
        id: Id,
        record: &Record,
        keyword: &str,
        derives: &str,
        member: impl Fn(&Member) -> String,
    ) {
        write_doc(code, &self.program[id].doc);
        let clone = if record.is_resource { "" } else { "Clone, " };
        emit!(
            code,
            "#[derive({clone}Debug, PartialEq{derives})]\npub {keyword} {} {{",
            self.path(id)
        );
        for each in &record.members {
            write_doc(code, &each.doc);
            code.add(member(each));
        }
    }

    /// `encode` has a resource by value, and anything else by reference.
    fn codec(&self, code: &mut Code, id: Id, record: &Record, encode: &str, decode: &str) {
        let (name, size) = (self.path(id), self.program[id].shape.size);
        let by_value =
            if record.is_resource { encode } else { "Self::encode_ref(&_value, _encoder, _at)" };
        emit!(
            code,
            "impl wire::Wire for {name} {{
                type Value = Self;
                const SIZE: usize = {size};
                #[inline]
                fn encode(_value: Self, {ENCODE_PARAMETERS}) -> ::fidl::Result<()> {{
                    {by_value}
                }}
                #[inline]
                fn decode(_decoder: &mut wire::Decoder<'_>, _at: wire::At) -> ::fidl::Result<Self> {{
                    {decode}
                }}
            }}"
        );
        if !record.is_resource {
            emit!(
                code,
                "impl wire::Plain for {name} {{
                    type Ref<'a> = &'a Self;
                    #[inline]
                    fn lend(_value: &Self) -> &Self {{ _value }}
                    #[inline]
                    fn encode_ref(_value: &Self, {ENCODE_PARAMETERS}) -> ::fidl::Result<()> {{
                        {encode}
                    }}
                }}"
            );
        }
    }

    /// The owned type and the `Wire` type of a member of a table or union. It is boxed if it
    /// would otherwise contain its own `parent`.
    fn enveloped(&self, parent: Id, member: &Member) -> (String, String) {
        let (owned, wire) = (self.owned(&member.ty), self.wire(&member.ty));
        match self.contains(&member.ty, parent) {
            true => (format!("Box<{owned}>"), format!("wire::Indirect<{wire}>")),
            false => (owned, wire),
        }
    }

    fn contains(&self, ty: &Type, part: Id) -> bool {
        let (mut pending, mut seen) = (Vec::from_iter(ty.held_by_value()), HashSet::new());
        while let Some(id) = pending.pop() {
            if let (true, Some(record)) = (seen.insert(id), self.program[id].record()) {
                pending
                    .extend(record.members.iter().filter_map(|member| member.ty.held_by_value()));
            }
        }
        seen.contains(&part)
    }
}
