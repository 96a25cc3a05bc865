//! How names and types are written in Rust.

use super::Generator;
use crate::ir::{End, Id, Kind, Primitive, Type};
use crate::names;

/// Keywords, and the names that generated code gives to its own things.
const RESERVED: &str = "abstract as async await become box break const continue crate do dyn \
    else enum extern false final fn for gen if impl in let loop macro match mod move mut override \
    priv pub ref return self static struct super trait true try type typeof unsafe unsized use \
    virtual where while yield responder \
    Self Result Option Vec String Box Some None Ok Err Default AsRef From";

/// The handle subtypes that the `zx` crate has a type for, by `ZX_OBJ_TYPE_*`.
const OBJECTS: [(u32, &str); 17] = [
    (1, "Process"),
    (2, "Thread"),
    (3, "Vmo"),
    (4, "Channel"),
    (5, "Event"),
    (6, "Port"),
    (12, "DebugLog"),
    (14, "Socket"),
    (15, "Resource"),
    (16, "EventPair"),
    (17, "Job"),
    (18, "Vmar"),
    (19, "Fifo"),
    (22, "Timer"),
    (30, "Clock"),
    (31, "Stream"),
    (34, "Counter"),
];

pub fn module(library: &str) -> String {
    names::escape(value_name(library), "zx fidl std core")
}

/// The name of a field, parameter or function.
pub fn value_name(name: &str) -> String {
    names::escape(names::snake(name), RESERVED)
}

pub fn type_name(name: &str) -> String {
    names::escape(names::camel(name), RESERVED)
}

/// The name of a variant, which has its enum in front and so can be `None` or `Ok`.
pub fn variant_name(name: &str) -> String {
    names::escape(names::camel(name), "Self Value Ref")
}

pub fn primitive(primitive: Primitive) -> String {
    match primitive {
        Primitive::Bool => "bool".to_owned(),
        Primitive::Int(size) => format!("i{}", size * 8),
        Primitive::Uint(size) => format!("u{}", size * 8),
        Primitive::Float(size) => format!("f{}", size * 8),
    }
}

impl Generator<'_> {
    /// The path of a declaration from the module being written.
    pub(super) fn path(&self, id: Id) -> String {
        self.qualify(id, type_name(&self.program[id].name))
    }

    /// The path of something made for a protocol or a service, such as its `Marker`. It gives way
    /// to a declaration of the same name.
    pub(super) fn companion(&self, id: Id, suffix: &str) -> String {
        let owner = &self.program[id];
        let name = names::camel(&owner.name) + suffix;
        let neighbours = self.program.library(&owner.library).into_iter();
        let is_taken = neighbours.flat_map(|library| &library.declarations).any(|other| {
            let other = &self.program[*other];
            other.record().is_none_or(|record| !record.is_synthetic)
                && type_name(&other.name) == name
        });
        self.qualify(id, if is_taken { name + "_" } else { name })
    }

    fn qualify(&self, id: Id, name: String) -> String {
        match &self.program[id].library {
            library if *library == self.library.name => name,
            library => format!("super::{}::{name}", module(library)),
        }
    }

    /// The type of an owned value.
    pub(super) fn owned(&self, ty: &Type) -> String {
        let required = match ty {
            Type::Primitive(which) => primitive(*which),
            Type::Status => "zx::Status".to_owned(),
            Type::FrameworkError => "i32".to_owned(),
            Type::String { .. } => "String".to_owned(),
            Type::Vector { element, .. } => format!("Vec<{}>", self.owned(element)),
            Type::Array { element, count } => format!("[{}; {count}]", self.owned(element)),
            Type::Handle { .. } | Type::Endpoint { .. } => self.object(ty),
            Type::Named { id, optional: true } => format!("Box<{}>", self.path(*id)),
            Type::Named { id, optional: false } => self.path(*id),
        };
        if ty.is_optional() { format!("Option<{required}>") } else { required }
    }

    /// The type of a parameter: resources are given up, and other values lent.
    pub(super) fn parameter(&self, ty: &Type) -> String {
        let lent = match ty {
            _ if self.program.is_resource(ty) => return self.owned(ty),
            Type::String { .. } => "&str".to_owned(),
            Type::Vector { element, .. } => format!("&[{}]", self.owned(element)),
            Type::Array { .. } => format!("&{}", self.owned(ty)),
            Type::Named { id, .. }
                if !matches!(self.program[*id].kind, Kind::Bits(_) | Kind::Enum(_)) =>
            {
                format!("&{}", self.path(*id))
            }
            _ => self.owned(ty),
        };
        if ty.is_optional() { format!("Option<{lent}>") } else { lent }
    }

    /// The type that implements `Wire` for `ty`.
    pub(super) fn wire(&self, ty: &Type) -> String {
        let required = match ty {
            Type::String { bound, .. } => format!("wire::Text<{bound}>"),
            Type::Vector { element, bound, .. } => {
                format!("wire::Vector<{}, {bound}>", self.wire(element))
            }
            Type::Array { element, count } => {
                format!("wire::Array<{}, {count}>", self.wire(element))
            }
            Type::Handle { .. } | Type::Endpoint { .. } => {
                let (subtype, rights) = ty.handle_constraints().unwrap_or_default();
                format!("wire::Handle<{}, {subtype}, {rights:#x}>", self.object(ty))
            }
            Type::Named { id, .. } if self.program.is_box(ty) => {
                return format!("wire::Boxed<{}>", self.path(*id));
            }
            Type::Named { id, optional: true } => format!("wire::Indirect<{}>", self.path(*id)),
            _ => self.owned(ty),
        };
        if ty.is_optional() { format!("wire::Optional<{required}>") } else { required }
    }

    /// The type of a handle or an endpoint that is not optional.
    fn object(&self, ty: &Type) -> String {
        if let Type::Endpoint { end, protocol, .. } = ty {
            let end = if *end == End::Client { "ClientEnd" } else { "ServerEnd" };
            return format!("::fidl::{end}<{}>", self.companion(*protocol, "Marker"));
        }
        let subtype = ty.handle_constraints().map(|(subtype, _)| subtype);
        let object = OBJECTS.iter().find(|(number, _)| Some(*number) == subtype);
        format!("zx::{}", object.map_or("Handle", |(_, name)| name))
    }
}
