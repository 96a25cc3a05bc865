//! The tables from which the runtime encodes and decodes a library's layouts.

use super::Generator;
use crate::code::{Code, commas, emit};
use crate::ir::{Enumeration, Id, Kind, Primitive, Record, Type};

const RUNTIME: &str = "::fidl::internal";

impl Generator<'_> {
    /// Declares the tables before defining any, as they may refer to each other.
    pub(super) fn coding_tables(&self, code: &mut Code) {
        let tabled = self.declarations().filter(|(id, kind)| {
            let is_layout = self.program[*id].record().is_some()
                || matches!(kind, Kind::Bits(_) | Kind::Enum(_));
            is_layout && !self.is_plain(&Type::named(*id))
        });
        self.in_namespace(code, "::coding_", |code| {
            for (id, _) in tabled.clone() {
                emit!(code, "extern const {RUNTIME}::Type {};", self.name(id));
            }
            for (id, kind) in tabled {
                let (which, rest) = match kind {
                    Kind::Bits(bits) => ("StrictBits", format!(".mask = {:#x}u", bits.mask())),
                    Kind::Enum(values) => ("StrictEnum", self.values_table(code, id, values)),
                    Kind::Struct(record) => ("Struct", self.members_table(code, id, record)),
                    Kind::Table(record) => ("Table", self.members_table(code, id, record)),
                    Kind::Union(record) => ("Union", self.members_table(code, id, record)),
                    _ => continue,
                };
                emit!(
                    code,
                    "inline constexpr {RUNTIME}::Type {} = \
                     {{.kind = {RUNTIME}::Kind::k{which}, .size = {}, {rest}}};",
                    self.name(id),
                    self.program[id].shape.size
                );
            }
        });
    }

    /// Writes the values of an enum, and returns the fields that refer to them.
    fn values_table(&self, code: &mut Code, id: Id, values: &Enumeration) -> String {
        let (name, modulus) = (self.name(id), 1i128 << (8 * values.underlying.size()));
        let unsigned =
            values.members.iter().map(|each| format!("{}u", each.value.rem_euclid(modulus)));
        emit!(code, "inline constexpr uint64_t {name}_Values[] = {{{}}};", commas(unsigned));
        format!(".count = {}, .values = {name}_Values", values.members.len())
    }

    /// Writes the members of a record, and returns the fields that describe it.
    fn members_table(&self, code: &mut Code, id: Id, record: &Record) -> String {
        let (name, count) = (self.name(id), record.members.len());
        let is_handle = self.is_handle(&Type::named(id));
        let flags = format!(".is_strict = {}, .is_handle = {is_handle}", record.is_strict);
        if count == 0 {
            return flags;
        }
        emit!(code, "inline constexpr {RUNTIME}::Member {name}_Members[] = {{");
        for member in &record.members {
            let position = member.ordinal.max(member.offset.into());
            emit!(code, "{{{position}, &{}}},", self.coding(&member.ty));
        }
        code.add("};");
        format!("{flags}, .count = {count}, .members = {name}_Members")
    }

    /// The name of the table of `ty`.
    pub(super) fn coding(&self, ty: &Type) -> String {
        let (size, optional) = (self.program.shape(ty).size, ty.is_optional());
        let generic = match (ty, ty.handle_constraints()) {
            _ if self.is_plain(ty) => format!("kPlain<{size}>"),
            (_, Some((subtype, rights))) => format!("kHandle<{subtype}, {rights:#x}, {optional}>"),
            (Type::String { bound, .. }, _) => format!("kString<{bound}, {optional}>"),
            (Type::Vector { element, bound, .. }, _) => {
                format!("kVector<{}, {bound}, {optional}>", self.coding(element))
            }
            (Type::Array { element, count }, _) => {
                format!("kArray<{}, {count}, {size}, {}>", self.coding(element), self.is_handle(ty))
            }
            (Type::Named { id, optional: false }, _) => return self.path_in("::coding_", *id),
            (Type::Named { id, .. }, _) => {
                let wrapper = if self.program.is_box(ty) { "kBox" } else { "kOptionalUnion" };
                format!("{wrapper}<{}>", self.coding(&Type::named(*id)))
            }
            _ => "kBool".to_owned(),
        };
        format!("{RUNTIME}::{generic}")
    }

    /// Whether any bytes are a value of the type, so that copying is all that coding it takes.
    fn is_plain(&self, ty: &Type) -> bool {
        let Some(id) = ty.held_by_value() else {
            return match ty {
                Type::Array { element, .. } => self.is_plain(element),
                _ => ty.primitive().is_some_and(|which| which != Primitive::Bool),
            };
        };
        let declaration = &self.program[id];
        match &declaration.kind {
            Kind::Bits(values) | Kind::Enum(values) => {
                !values.is_strict || declaration.library == "zx"
            }
            Kind::Struct(record) => {
                self.program.padding(record, declaration.shape.size).is_empty()
                    && record.members.iter().all(|member| self.is_plain(&member.ty))
            }
            _ => false,
        }
    }

    /// Whether the type is nothing but one handle, however wrapped.
    fn is_handle(&self, ty: &Type) -> bool {
        self.program.shape(ty).size == 4 && self.program.extent(ty).handles > 0
    }
}
