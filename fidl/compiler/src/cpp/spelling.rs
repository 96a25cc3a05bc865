//! How names, types and values are written in C++.

use super::Generator;
use crate::ir::{End, Id, Kind, Primitive, Type};
use crate::names;

/// Keywords, and the lower-case macros and types of the usual headers.
const RESERVED: &str = "alignas alignof and and_eq asm auto bitand bitor bool break case catch \
    char char8_t char16_t char32_t class co_await co_return co_yield compl concept const \
    const_cast consteval constexpr constinit continue decltype default delete do double \
    dynamic_cast else enum explicit export extern false float for friend goto if inline int long \
    mutable namespace new noexcept not not_eq nullptr operator or or_eq private protected public \
    register reinterpret_cast requires return short signed sizeof static static_assert \
    static_cast struct switch template this thread_local throw true try typedef typeid typename \
    typeof union unsigned using virtual void volatile wchar_t while xor xor_eq \
    assert errno linux offsetof stderr stdin stdout unix \
    int8_t int16_t int32_t int64_t uint8_t uint16_t uint32_t uint64_t zx_status_t has_invalid_tag";

/// The classes of `lib/zx`, by `ZX_OBJ_TYPE_*`; a dash stands for a number without one.
const OBJECTS: &str = "- process thread vmo channel event port - - interrupt - - debuglog - \
    socket resource eventpair job vmar fifo guest vcpu timer iommu bti profile pmt suspend_token \
    pager exception clock stream msi iob counter";

pub fn namespace(library: &str) -> String {
    names::escape(value_name(library), "std fidl fit zx async")
}

/// The name of a member or a parameter.
pub fn value_name(name: &str) -> String {
    names::escape(names::snake(name), RESERVED)
}

/// The name of a constant or an enumerator.
pub fn constant_name(name: &str) -> String {
    format!("k{}", names::camel(name))
}

pub fn primitive(primitive: Primitive) -> String {
    match primitive {
        Primitive::Bool => "bool".to_owned(),
        Primitive::Float(4) => "float".to_owned(),
        Primitive::Float(_) => "double".to_owned(),
        integer => integer.name() + "_t",
    }
}

pub fn integer(value: i128) -> String {
    match i64::try_from(value) {
        // Its digits alone do not fit.
        Ok(i64::MIN) => "INT64_MIN".to_owned(),
        Ok(_) => value.to_string(),
        Err(_) => format!("{value}u"),
    }
}

pub fn string_literal(text: &str) -> String {
    let escaped = text.bytes().map(|byte| match byte {
        b'"' | b'\\' | b'?' => format!("\\{}", char::from(byte)),
        b' '..=b'~' => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    });
    format!("\"{}\"", escaped.collect::<String>())
}

fn object_class(subtype: u32) -> &'static str {
    let class = OBJECTS.split_ascii_whitespace().nth(subtype as usize);
    class.filter(|class| *class != "-").unwrap_or("handle")
}

impl Generator<'_> {
    /// The name of a declaration within its namespace.
    pub(super) fn name(&self, id: Id) -> String {
        // A class cannot have the name of one of its members.
        let members = match self.program[id].kind {
            Kind::Union(_) => "Tag Which IsUnknown",
            Kind::Protocol(_) => "Transport",
            Kind::Service(_) => "Name Transport ServiceClient InstanceHandler",
            _ => "",
        };
        names::escape(names::camel(&self.program[id].name), members)
    }

    /// The full name of a declaration in its library's namespace, or in `inner` within that.
    pub(super) fn path_in(&self, inner: &str, id: Id) -> String {
        format!("::{}{inner}::{}", namespace(&self.program[id].library), self.name(id))
    }

    pub(super) fn path(&self, id: Id) -> String {
        match self.program[id].record() {
            Some(_) => self.path_in("::wire", id),
            // `zx.Rights` and `zx.ObjType` are the plain numbers that system calls take.
            None if self.program[id].library == "zx" => "uint32_t".to_owned(),
            None => self.path_in("", id),
        }
    }

    /// The path of a payload that may be missing.
    pub(super) fn path_or_void(&self, id: Option<Id>) -> String {
        id.map_or("void".to_owned(), |id| self.path(id))
    }

    pub(super) fn ty(&self, ty: &Type) -> String {
        match ty {
            Type::Primitive(which) => primitive(*which),
            Type::Status => "zx_status_t".to_owned(),
            Type::FrameworkError => "int32_t".to_owned(),
            Type::String { .. } => "::fidl::StringView".to_owned(),
            Type::Vector { element, .. } => format!("::fidl::VectorView<{}>", self.ty(element)),
            Type::Array { element, count } => {
                format!("::fidl::Array<{}, {count}>", self.ty(element))
            }
            Type::Handle { subtype, .. } => format!("::zx::{}", object_class(*subtype)),
            Type::Endpoint { end, protocol, .. } => {
                let end = if *end == End::Client { "ClientEnd" } else { "ServerEnd" };
                format!("::fidl::{end}<{}>", self.path(*protocol))
            }
            Type::Named { id, optional: false } => self.path(*id),
            Type::Named { id, .. } => {
                let wrapper = if self.program.is_box(ty) { "ObjectView" } else { "WireOptional" };
                format!("::fidl::{wrapper}<{}>", self.path(*id))
            }
        }
    }

    /// The headers of the `lib/zx` classes that the library's types name.
    pub(super) fn handle_headers(&self) -> Vec<String> {
        let types = self.declarations().flat_map(|(id, kind)| {
            let members = self.program[id].record().into_iter().flat_map(|record| &record.members);
            let aliased = if let Kind::Alias(ty) = kind { Some(ty) } else { None };
            members.map(|member| &member.ty).chain(aliased)
        });
        let constraints = types.filter_map(|ty| ty.innermost().handle_constraints());
        constraints.map(|(subtype, _)| format!("lib/zx/{}.h", object_class(subtype))).collect()
    }
}
