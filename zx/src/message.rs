//! The parts of a channel message.

use std::mem;

use crate::*;

/// A received handle, with the type and rights that it arrived with.
#[repr(C)]
#[derive(Debug, PartialEq, Eq)]
pub struct HandleInfo {
    pub handle: Handle,
    pub object_type: ObjectType,
    pub rights: Rights,
    unused: u32,
}

const _: () = assert!(size_of::<HandleInfo>() == size_of::<sys::zx_handle_info_t>());

impl HandleInfo {
    pub const fn new(handle: Handle, object_type: ObjectType, rights: Rights) -> Self {
        Self { handle, object_type, rights, unused: 0 }
    }
}

/// Whether a message takes a handle, or a copy of it.
#[derive(Debug, PartialEq, Eq)]
pub enum HandleOp<'a> {
    Move(Handle),
    Duplicate(HandleRef<'a>),
}

/// A handle to send, with the type that it must have and the rights that it will have.
#[derive(Debug, PartialEq, Eq)]
pub struct HandleDisposition<'a> {
    pub handle_op: HandleOp<'a>,
    pub object_type: ObjectType,
    pub rights: Rights,
    /// After a write, what was wrong with this handle.
    pub result: Status,
}

impl<'a> HandleDisposition<'a> {
    pub const fn new(
        handle_op: HandleOp<'a>,
        object_type: ObjectType,
        rights: Rights,
        result: Status,
    ) -> Self {
        Self { handle_op, object_type, rights, result }
    }

    /// The C form. It owns the handle from here on, if that is to be moved.
    pub(crate) fn take_raw(&mut self) -> sys::zx_handle_disposition_t {
        let (operation, handle) = match &mut self.handle_op {
            HandleOp::Move(handle) => (sys::ZX_HANDLE_OP_MOVE, handle.take().into_raw()),
            HandleOp::Duplicate(handle) => (sys::ZX_HANDLE_OP_DUPLICATE, handle.raw_handle()),
        };
        sys::zx_handle_disposition_t {
            operation,
            handle,
            r#type: self.object_type.into_raw(),
            rights: self.rights.bits(),
            result: sys::ZX_OK,
        }
    }
}

/// Room for one message whose handles arrive as `H`.
#[derive(Debug)]
pub struct Message<H> {
    bytes: Vec<u8>,
    handles: Vec<H>,
}

/// Room for one message.
pub type MessageBuf = Message<Handle>;

/// Room for one message, with the type and rights of each handle.
pub type MessageBufEtc = Message<HandleInfo>;

impl<H> Default for Message<H> {
    fn default() -> Self {
        Self::new()
    }
}

impl<H> Message<H> {
    pub const fn new() -> Self {
        Self::new_with(Vec::new(), Vec::new())
    }

    pub const fn new_with(bytes: Vec<u8>, handles: Vec<H>) -> Self {
        Self { bytes, handles }
    }

    pub fn split(self) -> (Vec<u8>, Vec<H>) {
        (self.bytes, self.handles)
    }

    pub fn split_mut(&mut self) -> (&mut Vec<u8>, &mut Vec<H>) {
        (&mut self.bytes, &mut self.handles)
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn ensure_capacity_bytes(&mut self, n_bytes: usize) {
        self.bytes.reserve(n_bytes.saturating_sub(self.bytes.len()));
    }

    pub fn shrink_bytes_to_fit(&mut self) {
        self.bytes.shrink_to_fit();
    }

    /// Drops the message, closing the handles that were not taken, and keeps the room.
    pub fn clear(&mut self) {
        self.bytes.clear();
        self.handles.clear();
    }
}

impl MessageBuf {
    pub fn ensure_capacity_handles(&mut self, n_handles: usize) {
        self.handles.reserve(n_handles.saturating_sub(self.handles.len()));
    }

    /// How many handles the message came with, taken or not.
    pub fn n_handles(&self) -> usize {
        self.handles.len()
    }

    /// Moves a handle out of the message, once.
    pub fn take_handle(&mut self, index: usize) -> Option<Handle> {
        self.handles.get_mut(index).map(Handle::take).filter(|handle| !handle.is_invalid())
    }
}

impl MessageBufEtc {
    pub fn ensure_capacity_handle_infos(&mut self, n_handle_infos: usize) {
        self.handles.reserve(n_handle_infos.saturating_sub(self.handles.len()));
    }

    /// How many handles the message came with, taken or not.
    pub fn n_handle_infos(&self) -> usize {
        self.handles.len()
    }

    /// Moves a handle out of the message, once.
    pub fn take_handle_info(&mut self, index: usize) -> Option<HandleInfo> {
        let info = self.handles.get_mut(index).filter(|info| !info.handle.is_invalid())?;
        Some(mem::replace(info, HandleInfo::new(Handle::invalid(), ObjectType::NONE, Rights::NONE)))
    }
}
