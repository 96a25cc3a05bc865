//! Types and values.

use std::ops::RangeInclusive;

use super::Id;

/// The bound of a string or vector that has none.
pub const UNBOUNDED: u32 = u32::MAX;
/// The rights of a handle whose type asks for none.
pub const SAME_RIGHTS: u32 = 0x8000_0000;
const OBJ_TYPE_CHANNEL: u32 = 4;
const DEFAULT_CHANNEL_RIGHTS: u32 = 0xf00e;

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Primitive(Primitive),
    /// `zx.Status`: an `int32` that bindings may give a type of its own.
    Status,
    /// The `int32` with which a server says that it does not know a flexible method.
    FrameworkError,
    String {
        bound: u32,
        optional: bool,
    },
    Vector {
        element: Box<Type>,
        bound: u32,
        optional: bool,
    },
    Array {
        element: Box<Type>,
        count: u32,
    },
    /// `subtype` is a `ZX_OBJ_TYPE_*` value, or zero for any.
    Handle {
        subtype: u32,
        rights: u32,
        optional: bool,
    },
    Endpoint {
        end: End,
        protocol: Id,
        optional: bool,
    },
    /// A layout. An optional struct is a `box`.
    Named {
        id: Id,
        optional: bool,
    },
}

impl Type {
    pub fn named(id: Id) -> Type {
        Type::Named { id, optional: false }
    }

    /// The type inside any vectors and arrays.
    pub fn innermost(&self) -> &Type {
        match self {
            Type::Vector { element, .. } | Type::Array { element, .. } => element.innermost(),
            _ => self,
        }
    }

    /// The layout that this type is, or is an array of.
    pub fn held_by_value(&self) -> Option<Id> {
        match self {
            Type::Array { element, .. } => element.held_by_value(),
            Type::Named { id, optional: false } => Some(*id),
            _ => None,
        }
    }

    pub fn is_optional(&self) -> bool {
        match self {
            Type::String { optional, .. }
            | Type::Vector { optional, .. }
            | Type::Handle { optional, .. }
            | Type::Endpoint { optional, .. }
            | Type::Named { optional, .. } => *optional,
            _ => false,
        }
    }

    /// The subtype and the rights of a handle or an endpoint.
    pub fn handle_constraints(&self) -> Option<(u32, u32)> {
        match self {
            Type::Handle { subtype, rights, .. } => Some((*subtype, *rights)),
            Type::Endpoint { .. } => Some((OBJ_TYPE_CHANNEL, DEFAULT_CHANNEL_RIGHTS)),
            _ => None,
        }
    }

    pub fn primitive(&self) -> Option<Primitive> {
        match self {
            Type::Primitive(primitive) => Some(*primitive),
            Type::Status | Type::FrameworkError => Some(Primitive::Int(4)),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    Client,
    Server,
}

/// A primitive type; the numeric ones carry their size in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    Bool,
    Int(u32),
    Uint(u32),
    Float(u32),
}

impl Primitive {
    pub fn from_name(name: &str) -> Option<Self> {
        let integers =
            [1, 2, 4, 8].into_iter().flat_map(|size| [Self::Int(size), Self::Uint(size)]);
        let mut all = integers.chain([Self::Bool, Self::Float(4), Self::Float(8)]);
        if name == "byte" { Some(Self::Uint(1)) } else { all.find(|known| known.name() == name) }
    }

    pub fn name(self) -> String {
        match self {
            Self::Bool => "bool".to_owned(),
            Self::Int(size) => format!("int{}", size * 8),
            Self::Uint(size) => format!("uint{}", size * 8),
            Self::Float(size) => format!("float{}", size * 8),
        }
    }

    pub fn size(self) -> u32 {
        match self {
            Self::Bool => 1,
            Self::Int(size) | Self::Uint(size) | Self::Float(size) => size,
        }
    }

    /// The values of an integer type.
    pub fn range(self) -> Option<RangeInclusive<i128>> {
        let count = 1i128 << (self.size() * 8);
        match self {
            Self::Int(_) => Some(-count / 2..=count / 2 - 1),
            Self::Uint(_) => Some(0..=count - 1),
            Self::Bool | Self::Float(_) => None,
        }
    }
}

/// The value of a constant. That of an enum or of bits is its integer.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Bool(bool),
    Integer(i128),
    Float(f64),
    Text(String),
}
