//! What a connection may do, in the terms of either protocol.

use crate::prelude::*;

/// The operations that mean something on a file or a symbolic link.
pub const FILE_OPERATIONS: Operations = FILE_READ_WRITE.union(Operations::EXECUTE);

pub const FILE_READ_WRITE: Operations = Operations::READ_BYTES
    .union(Operations::WRITE_BYTES)
    .union(Operations::GET_ATTRIBUTES)
    .union(Operations::UPDATE_ATTRIBUTES);

/// Each of the older rights: all that it grants, and the operation that shows a connection has it.
const LEGACY: [(u32, Operations, Operations); 3] = [
    (fio1::OPEN_RIGHT_READABLE, fio::R_STAR_DIR, Operations::READ_BYTES),
    (fio1::OPEN_RIGHT_WRITABLE, fio::W_STAR_DIR, Operations::WRITE_BYTES),
    (fio1::OPEN_RIGHT_EXECUTABLE, fio::X_STAR_DIR, Operations::EXECUTE),
];

/// What takes no right in the older protocol.
pub const LEGACY_FREE: Operations = Operations::GET_ATTRIBUTES.union(Operations::ENUMERATE);

pub const LEGACY_RIGHTS: u32 = fio1::OPEN_RIGHT_READABLE
    | fio1::OPEN_RIGHT_WRITABLE
    | fio1::OPEN_RIGHT_EXECUTABLE
    | fio1::OPEN_RIGHT_ADMIN;

#[derive(Clone, Copy, Debug, Default)]
pub struct Rights {
    pub operations: Operations,
    /// May mount and unmount. Today's protocol has no such right, so there it goes along with
    /// `MODIFY_DIRECTORY` from a connection that has it.
    pub is_admin: bool,
}

impl Rights {
    /// The `PERM_*` flags have the values of the operations.
    pub fn from_flags(flags: Flags) -> Self {
        Self { operations: Operations::from_bits_truncate(flags.bits()), is_admin: false }
    }

    pub fn to_flags(self) -> Flags {
        Flags::from_bits_truncate(self.operations.bits())
    }

    pub fn from_legacy(flags: u32) -> Self {
        let granted = LEGACY.iter().filter(|(right, ..)| flags & right != 0);
        Self {
            operations: granted.map(|(_, all, _)| *all).collect(),
            is_admin: flags & fio1::OPEN_RIGHT_ADMIN != 0,
        }
    }

    pub fn to_legacy(self) -> u32 {
        let held = LEGACY.iter().filter(|(.., sign)| self.allow(*sign));
        held.fold(0, |flags, (right, ..)| flags | right)
    }

    pub fn allow(self, operations: Operations) -> bool {
        self.operations.contains(operations)
    }

    pub fn include(self, other: Self) -> bool {
        self.allow(other.operations) && (self.is_admin || !other.is_admin)
    }

    pub fn limited_to(self, operations: Operations) -> Self {
        Self {
            operations: self.operations & operations,
            is_admin: self.is_admin && operations.contains(Operations::MODIFY_DIRECTORY),
        }
    }

    pub fn access(self) -> Access {
        let reads = self.operations.intersects(Operations::READ_BYTES | Operations::EXECUTE);
        match (reads, self.allow(Operations::WRITE_BYTES)) {
            (false, false) => Access::None,
            (true, false) => Access::Read,
            (false, true) => Access::Write,
            (true, true) => Access::ReadWrite,
        }
    }
}
