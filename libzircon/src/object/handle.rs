//! Handles: the right to use an object.

use super::prelude::*;

/// A handle, wherever it is: in a process's table, in a message, or in the hands of a transaction.
/// It counts towards its object's handles, so a transaction must store or close each one it takes.
#[repr(C, align(8))]
#[derive(Clone, Copy)]
pub struct Handle {
    pub object: Ref<Object>,
    pub rights: Rights,
}

impl Handle {
    pub fn new(tx: &Txn, object: &Object, rights: Rights) -> Result<Self> {
        object.add_handle(tx)?;
        Ok(Self { object: Ref::to(object), rights })
    }

    pub fn with_default_rights(tx: &Txn, object: &Object) -> Result<Self> {
        Self::new(tx, object, object.default_rights())
    }

    /// Puts the handle in the caller's table, and tells the program its value.
    pub fn install(self, tx: &Txn, out: UserOut<zx_handle_t>) -> Result<()> {
        out.write(Process::current(tx).add_handle(tx, self)?)
    }

    pub fn close(self, tx: &Txn) -> Result<()> {
        self.object.drop_handle(tx)
    }
}

impl Object {
    /// Gives the caller a handle to this object with the default rights.
    pub fn install(&self, tx: &Txn, out: UserOut<zx_handle_t>) -> Result<()> {
        Handle::with_default_rights(tx, self)?.install(tx, out)
    }
}

/// The rights that `wanted` asks for, of a handle that has `held`. Rights never grow.
pub fn reduce_rights(held: Rights, wanted: Rights) -> Result<Rights> {
    if wanted == Rights::SAME_RIGHTS {
        return Ok(held);
    }
    require(held.contains(wanted), Status::INVALID_ARGS).map(|()| wanted)
}
