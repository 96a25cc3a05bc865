//! The checked intermediate form: what the back ends read.
//!
//! Every name is resolved, every constant evaluated and every alias expanded. Anonymous layouts
//! and the unions that carry a method's result are declarations like any other.

mod shape;
mod types;

pub use shape::{Extent, MAX_MESSAGE_BYTES, MAX_MESSAGE_HANDLES, MESSAGE_HEADER_BYTES, Shape};
pub use types::{End, Primitive, SAME_RIGHTS, Type, UNBOUNDED, Value};

/// The libraries of one compilation.
#[derive(Debug)]
pub struct Program {
    pub libraries: Vec<Library>,
    pub(crate) declarations: Vec<Declaration>,
}

impl Program {
    pub fn library(&self, name: &str) -> Option<&Library> {
        self.libraries.iter().find(|library| library.name == name)
    }

    /// The declaration with a full name such as `fuchsia.io/Node`.
    pub fn find(&self, full_name: &str) -> Option<Id> {
        let (library, name) = full_name.split_once('/')?;
        self.library(library)?.declarations.iter().copied().find(|id| self[*id].name == name)
    }

    /// Whether a value of the type may hold handles.
    pub fn is_resource(&self, ty: &Type) -> bool {
        match ty.innermost() {
            Type::Handle { .. } | Type::Endpoint { .. } => true,
            Type::Named { id, .. } => self[*id].record().is_some_and(|record| record.is_resource),
            _ => false,
        }
    }

    /// The members of a payload that is a struct, which bindings pass as separate arguments.
    pub fn struct_members(&self, payload: Id) -> Option<&[Member]> {
        match &self[payload].kind {
            Kind::Struct(record) => Some(&record.members),
            _ => None,
        }
    }
}

/// The number of a declaration in its [`Program`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(pub(crate) usize);

impl std::ops::Index<Id> for Program {
    type Output = Declaration;

    fn index(&self, id: Id) -> &Declaration {
        &self.declarations[id.0]
    }
}

#[derive(Debug)]
pub struct Library {
    pub name: String,
    /// Whether its files were given to the compiler, and not pulled in from the bundle.
    pub is_given: bool,
    /// The libraries that it imports.
    pub dependencies: Vec<String>,
    /// Each struct comes after the structs that it holds by value.
    pub declarations: Vec<Id>,
}

/// The lines of a doc comment.
pub type Doc = Vec<String>;

#[derive(Debug)]
pub struct Declaration {
    pub library: String,
    pub name: String,
    pub doc: Doc,
    pub kind: Kind,
    /// For a layout, its size and alignment in line.
    pub shape: Shape,
    /// For a layout, the most that it holds out of line.
    pub extent: Extent,
}

impl Declaration {
    pub fn record(&self) -> Option<&Record> {
        match &self.kind {
            Kind::Struct(record) | Kind::Table(record) | Kind::Union(record) => Some(record),
            _ => None,
        }
    }

    pub fn full_name(&self) -> String {
        format!("{}/{}", self.library, self.name)
    }
}

#[derive(Debug)]
pub enum Kind {
    Const(Type, Value),
    Alias(Type),
    Bits(Enumeration),
    Enum(Enumeration),
    Struct(Record),
    Table(Record),
    Union(Record),
    Protocol(Protocol),
    /// Its members are client ends.
    Service(Vec<Member>),
    /// A `resource_definition`: the declaration of the handle type.
    Resource,
}

/// An enum or a set of bits.
#[derive(Clone, Debug)]
pub struct Enumeration {
    pub underlying: Primitive,
    pub is_strict: bool,
    pub members: Vec<Enumerator>,
    /// For a flexible enum, the value that stands for any unknown one.
    pub unknown: i128,
}

impl Enumeration {
    /// All the bits that have a name.
    pub fn mask(&self) -> i128 {
        self.members.iter().fold(0, |mask, member| mask | member.value)
    }
}

#[derive(Clone, Debug)]
pub struct Enumerator {
    pub name: String,
    pub doc: Doc,
    pub value: i128,
}

/// A struct, table or union.
#[derive(Debug)]
pub struct Record {
    pub is_strict: bool,
    pub is_resource: bool,
    /// Whether the compiler made it to carry a method's result.
    pub is_synthetic: bool,
    /// In a table or union, by ascending ordinal.
    pub members: Vec<Member>,
}

#[derive(Debug)]
pub struct Member {
    pub name: String,
    pub doc: Doc,
    pub ty: Type,
    /// In a table or union.
    pub ordinal: u64,
    /// In a struct.
    pub offset: u32,
}

/// Which unknown methods a protocol tolerates: none, one-way ones, or all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Openness {
    Closed,
    Ajar,
    Open,
}

#[derive(Clone, Debug)]
pub struct Protocol {
    pub openness: Openness,
    /// The name under which it is found in a service directory.
    pub discoverable_name: Option<String>,
    /// The composed methods, then its own.
    pub methods: Vec<Method>,
}

impl Protocol {
    /// The methods that a client calls.
    pub fn calls(&self) -> impl Iterator<Item = &Method> {
        self.methods.iter().filter(|method| method.kind != MethodKind::Event)
    }

    pub fn events(&self) -> impl Iterator<Item = &Method> {
        self.methods.iter().filter(|method| method.kind == MethodKind::Event)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MethodKind {
    OneWay,
    TwoWay,
    Event,
}

#[derive(Clone, Debug)]
pub struct Method {
    pub name: String,
    pub doc: Doc,
    /// The protocol that declares it.
    pub owner: Id,
    pub ordinal: u64,
    pub kind: MethodKind,
    pub is_strict: bool,
    /// The payload of the request or the event.
    pub request: Option<Id>,
    /// The payload of a successful response.
    pub response: Option<Id>,
    pub error: Option<Type>,
    /// The union around the response, if the method is flexible or has an error.
    pub result: Option<Id>,
}

impl Method {
    /// What follows the header of a response.
    pub fn response_body(&self) -> Option<Id> {
        self.result.or(self.response)
    }
}
