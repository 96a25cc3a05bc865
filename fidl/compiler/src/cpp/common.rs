//! Constants, bits and enums, which wire and natural bindings share.

use super::spelling::{self, constant_name, integer};
use super::{Generator, write_doc};
use crate::code::{Code, commas, emit};
use crate::ir::{Enumeration, Id, Kind, Primitive, Type, Value};
use crate::names;

impl Generator<'_> {
    pub(super) fn common_types(&self, code: &mut Code) {
        let mut shared = Vec::new();
        self.in_namespace(code, "", |code| {
            for (id, kind) in self.declarations() {
                let (Kind::Bits(values) | Kind::Enum(values)) = kind else { continue };
                code.add("");
                match kind {
                    Kind::Bits(_) => self.bits(code, id, values),
                    _ if values.is_strict => self.strict_enum(code, id, values),
                    _ => self.flexible_enum(code, id, values),
                }
                shared.push(self.name(id));
            }
            code.add("");
            for (id, kind) in self.declarations() {
                let Kind::Const(ty, value) = kind else { continue };
                let name = constant_name(&self.program[id].name);
                write_doc(code, &self.program[id].doc);
                code.verbatim(&self.constant(&name, ty, value));
                shared.push(name);
            }
        });
        self.in_namespace(code, "::wire", |code| {
            for name in shared {
                emit!(code, "using ::{}::{name};", spelling::namespace(&self.library.name));
            }
        });
    }

    fn constant(&self, name: &str, ty: &Type, value: &Value) -> String {
        let value = match value {
            Value::Text(text) => {
                return format!(
                    "inline constexpr char {name}[] = {};",
                    spelling::string_literal(text)
                );
            }
            Value::Bool(value) => value.to_string(),
            Value::Float(value) if ty.primitive() == Some(Primitive::Float(4)) => {
                format!("{:?}f", *value as f32)
            }
            Value::Float(value) => format!("{value:?}"),
            Value::Integer(value) => integer(*value),
        };
        format!("inline constexpr {} {name}{{{value}}};", self.ty(ty))
    }

    fn bits(&self, code: &mut Code, id: Id, bits: &Enumeration) {
        let (raw, mask) = (spelling::primitive(bits.underlying), bits.mask());
        let base = format!("Bits<{}, {raw}, {mask:#x}u>", self.name(id));
        self.class_of_constants(code, id, bits, &base, Some(mask));
    }

    fn strict_enum(&self, code: &mut Code, id: Id, values: &Enumeration) {
        write_doc(code, &self.program[id].doc);
        emit!(code, "enum class {} : {} {{", self.name(id), spelling::primitive(values.underlying));
        for member in &values.members {
            write_doc(code, &member.doc);
            emit!(code, "{} = {},", constant_name(&member.name), integer(member.value));
        }
        code.add("};");
    }

    fn flexible_enum(&self, code: &mut Code, id: Id, values: &Enumeration) {
        let (name, raw) = (self.name(id), spelling::primitive(values.underlying));
        let unknown = integer(values.unknown);
        let known = values.members.iter().map(|member| integer(member.value));
        // The last enumerator makes a `switch` without a default draw a warning.
        let cases = known.clone().enumerate().map(|(index, value)| format!("k{index} = {value}, "));
        let cases: String = cases.collect();
        emit!(code, "enum class {name}_Cases : {raw} {{ {cases}kUnknown = {unknown} }};");
        let numbers = commas([unknown].into_iter().chain(known));
        let base = format!("FlexibleEnum<{name}, {name}_Cases, {raw}, {numbers}>");
        self.class_of_constants(code, id, values, &base, None);
    }

    /// A class derived from the runtime's `base`, with a constant for each member and the mask.
    fn class_of_constants(
        &self,
        code: &mut Code,
        id: Id,
        values: &Enumeration,
        base: &str,
        mask: Option<i128>,
    ) {
        let name = self.name(id);
        let reserved = if mask.is_some() { "kMask" } else { "" };
        let mut constants: Vec<_> = values
            .members
            .iter()
            .map(|member| {
                (names::escape(constant_name(&member.name), reserved), member.value, &member.doc)
            })
            .collect();
        let no_doc = Vec::new();
        constants.extend(mask.map(|mask| ("kMask".to_owned(), mask, &no_doc)));

        emit!(code, "class {name};\nusing {name}_Base = ::fidl::internal::{base};");
        write_doc(code, &self.program[id].doc);
        emit!(
            code,
            "class {name} final : public {name}_Base {{
                public:
                using {name}_Base::{name}_Base;"
        );
        for (constant, _, doc) in &constants {
            write_doc(code, doc);
            emit!(code, "static const {name} {constant};");
        }
        code.add("};");
        for (constant, value, _) in constants {
            emit!(code, "inline constexpr {name} {name}::{constant}{{{}}};", integer(value));
        }
    }
}
