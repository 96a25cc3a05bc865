//! Virtual memory objects.

use std::os::fd::{AsRawFd, BorrowedFd};
use std::ptr::null_mut;

use crate::*;

object_type! {
    /// Pages of memory that can be read, written, mapped and shared.
    Vmo
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct VmoOptions: u32 {
        const RESIZABLE = sys::ZX_VMO_RESIZABLE;
        const DISCARDABLE = sys::ZX_VMO_DISCARDABLE;
        const UNBOUNDED = sys::ZX_VMO_UNBOUNDED;
    }

    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct VmoChildOptions: u32 {
        const SNAPSHOT = sys::ZX_VMO_CHILD_SNAPSHOT;
        const SNAPSHOT_AT_LEAST_ON_WRITE = sys::ZX_VMO_CHILD_SNAPSHOT_AT_LEAST_ON_WRITE;
        const SNAPSHOT_MODIFIED = sys::ZX_VMO_CHILD_SNAPSHOT_MODIFIED;
        const SLICE = sys::ZX_VMO_CHILD_SLICE;
        const REFERENCE = sys::ZX_VMO_CHILD_REFERENCE;
        const RESIZABLE = sys::ZX_VMO_CHILD_RESIZABLE;
        const NO_WRITE = sys::ZX_VMO_CHILD_NO_WRITE;
    }
}

/// An operation on a range of a VMO.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct VmoOp(u32);

impl VmoOp {
    pub const COMMIT: Self = Self(sys::ZX_VMO_OP_COMMIT);
    pub const DECOMMIT: Self = Self(sys::ZX_VMO_OP_DECOMMIT);
    pub const TRY_LOCK: Self = Self(sys::ZX_VMO_OP_TRY_LOCK);
    pub const UNLOCK: Self = Self(sys::ZX_VMO_OP_UNLOCK);
    pub const CACHE_SYNC: Self = Self(sys::ZX_VMO_OP_CACHE_SYNC);
    pub const CACHE_INVALIDATE: Self = Self(sys::ZX_VMO_OP_CACHE_INVALIDATE);
    pub const CACHE_CLEAN: Self = Self(sys::ZX_VMO_OP_CACHE_CLEAN);
    pub const CACHE_CLEAN_INVALIDATE: Self = Self(sys::ZX_VMO_OP_CACHE_CLEAN_INVALIDATE);
    pub const ZERO: Self = Self(sys::ZX_VMO_OP_ZERO);
    pub const DONT_NEED: Self = Self(sys::ZX_VMO_OP_DONT_NEED);
    pub const ALWAYS_NEED: Self = Self(sys::ZX_VMO_OP_ALWAYS_NEED);
    pub const PREFETCH: Self = Self(sys::ZX_VMO_OP_PREFETCH);
}

pub type VmoInfo = sys::zx_info_vmo_t;

impl Vmo {
    pub fn create(size: u64) -> Result<Self, Status> {
        Self::create_with_opts(VmoOptions::empty(), size)
    }

    pub fn create_with_opts(options: VmoOptions, size: u64) -> Result<Self, Status> {
        // SAFETY: `out` is writable.
        created(|out| unsafe { sys::zx_vmo_create(size, options.bits(), out) })
    }

    /// A VMO that is the host's regular file `fd`. It can be written if `fd` can.
    pub fn from_host_file(fd: BorrowedFd<'_>) -> Result<Self, Status> {
        // SAFETY: `out` is writable, and the descriptor stays ours.
        created(|out| unsafe { sys::zirconia_vmo_from_file(fd.as_raw_fd(), out) })
    }

    pub fn create_child(
        &self,
        options: VmoChildOptions,
        offset: u64,
        size: u64,
    ) -> Result<Self, Status> {
        // SAFETY: `out` is writable.
        created(|out| unsafe {
            sys::zx_vmo_create_child(self.raw_handle(), options.bits(), offset, size, out)
        })
    }

    /// Fills all of `data`, or fails.
    pub fn read(&self, data: &mut [u8], offset: u64) -> Result<(), Status> {
        // SAFETY: `data` is writable for its length.
        ok(unsafe {
            sys::zx_vmo_read(self.raw_handle(), data.as_mut_ptr().cast(), offset, data.len())
        })
    }

    pub fn read_to_vec(&self, offset: u64, length: u64) -> Result<Vec<u8>, Status> {
        let length = usize::try_from(length).map_err(|_| Status::OUT_OF_RANGE)?;
        let mut data = Vec::new();
        data.try_reserve_exact(length).map_err(|_| Status::NO_MEMORY)?;
        data.resize(length, 0);
        self.read(&mut data, offset).map(|()| data)
    }

    /// Writes all of `data`, or fails.
    pub fn write(&self, data: &[u8], offset: u64) -> Result<(), Status> {
        // SAFETY: `data` is readable for its length.
        ok(unsafe {
            sys::zx_vmo_write(self.raw_handle(), data.as_ptr().cast(), offset, data.len())
        })
    }

    /// The size in whole pages.
    pub fn get_size(&self) -> Result<u64, Status> {
        // SAFETY: `size` is writable.
        output(|size| unsafe { sys::zx_vmo_get_size(self.raw_handle(), size) })
    }

    pub fn set_size(&self, size: u64) -> Result<(), Status> {
        // SAFETY: no pointers are passed.
        ok(unsafe { sys::zx_vmo_set_size(self.raw_handle(), size) })
    }

    pub fn get_content_size(&self) -> Result<u64, Status> {
        get_property(self.raw_handle(), sys::ZX_PROP_VMO_CONTENT_SIZE)
    }

    pub fn set_content_size(&self, size: &u64) -> Result<(), Status> {
        set_property(self.raw_handle(), sys::ZX_PROP_VMO_CONTENT_SIZE, size)
    }

    pub fn get_stream_size(&self) -> Result<u64, Status> {
        // SAFETY: `size` is writable.
        output(|size| unsafe { sys::zx_vmo_get_stream_size(self.raw_handle(), size) })
    }

    pub fn set_stream_size(&self, size: u64) -> Result<(), Status> {
        // SAFETY: no pointers are passed.
        ok(unsafe { sys::zx_vmo_set_stream_size(self.raw_handle(), size) })
    }

    pub fn op_range(&self, op: VmoOp, offset: u64, size: u64) -> Result<(), Status> {
        // SAFETY: none of these operations takes a buffer.
        ok(unsafe { sys::zx_vmo_op_range(self.raw_handle(), op.0, offset, size, null_mut(), 0) })
    }

    /// Trades the handle for one that also has `EXECUTE`.
    pub fn replace_as_executable(self, vmex: &Resource) -> Result<Self, Status> {
        // SAFETY: the handle is given up, and `out` is writable.
        created(|out| unsafe {
            sys::zx_vmo_replace_as_executable(self.into_raw(), vmex.raw_handle(), out)
        })
    }

    pub fn info(&self) -> Result<VmoInfo, Status> {
        get_info(self.raw_handle(), sys::ZX_INFO_VMO)
    }
}
