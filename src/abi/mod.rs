//! Zircon's constants, structures and system calls as data, generated from `zircon-abi`.

#[allow(clippy::unnecessary_cast)]
mod tables {
    use std::ffi::c_char;
    use std::mem::offset_of;

    use zircon_abi::*;

    use super::{Constant, Field, Parameter, Struct, Syscall, Type};

    include!(concat!(env!("OUT_DIR"), "/abi.rs"));
}

/// The constants are in the order of their headers, and the others in that of their names.
pub use tables::{CONSTANTS, STRUCTS, SYSCALLS};

pub struct Constant {
    pub name: &'static str,
    /// The name of its type.
    pub alias: &'static str,
    /// Extended by its sign.
    pub value: u64,
}

pub struct Syscall {
    pub name: &'static str,
    pub parameters: &'static [Parameter],
    pub result: Type,
}

pub struct Parameter {
    pub name: &'static str,
    pub ty: Type,
}

pub struct Struct {
    pub name: &'static str,
    pub size: usize,
    pub fields: &'static [Field],
}

pub struct Field {
    pub name: &'static str,
    pub offset: usize,
    pub ty: Type,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Type {
    Void,
    Never,
    /// `alias` is the name that the declaration uses, such as `zx_handle_t`.
    Integer {
        alias: &'static str,
        size: usize,
        is_signed: bool,
    },
    Pointer {
        to: &'static Type,
        is_mutable: bool,
    },
    Array(&'static Type, usize),
    /// An index into [`STRUCTS`].
    Struct(usize),
    /// A union or the like, of this size.
    Opaque(usize),
}

impl Type {
    pub fn of_struct(name: &str) -> Option<Self> {
        STRUCTS.binary_search_by_key(&name, |it| it.name).ok().map(Self::Struct)
    }

    /// Untyped memory is counted in bytes.
    pub fn size(self) -> usize {
        match self {
            Self::Void | Self::Never => 1,
            Self::Integer { size, .. } | Self::Opaque(size) => size,
            Self::Pointer { .. } => size_of::<usize>(),
            Self::Array(element, count) => element.size() * count,
            Self::Struct(index) => STRUCTS[index].size,
        }
    }

    /// The name of an integer type or a structure, and otherwise nothing.
    pub fn name(self) -> &'static str {
        match self {
            Self::Integer { alias, .. } => alias,
            Self::Struct(index) => STRUCTS[index].name,
            _ => "",
        }
    }

    pub fn fields(self) -> &'static [Field] {
        if let Self::Struct(index) = self { STRUCTS[index].fields } else { &[] }
    }

    pub fn field(self, name: &str) -> Option<&'static Field> {
        self.fields().iter().find(|field| field.name == name)
    }
}
