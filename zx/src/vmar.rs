//! Regions of an address space.

use crate::*;

object_type! {
    /// A range of addresses in which VMOs are mapped and smaller regions made.
    Vmar
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct VmarFlags: sys::zx_vm_option_t {
        const PERM_READ = sys::ZX_VM_PERM_READ;
        const PERM_WRITE = sys::ZX_VM_PERM_WRITE;
        const PERM_EXECUTE = sys::ZX_VM_PERM_EXECUTE;
        const COMPACT = sys::ZX_VM_COMPACT;
        const SPECIFIC = sys::ZX_VM_SPECIFIC;
        const CAN_MAP_SPECIFIC = sys::ZX_VM_CAN_MAP_SPECIFIC;
        const CAN_MAP_READ = sys::ZX_VM_CAN_MAP_READ;
        const CAN_MAP_WRITE = sys::ZX_VM_CAN_MAP_WRITE;
        const CAN_MAP_EXECUTE = sys::ZX_VM_CAN_MAP_EXECUTE;
        const MAP_RANGE = sys::ZX_VM_MAP_RANGE;
        const REQUIRE_NON_RESIZABLE = sys::ZX_VM_REQUIRE_NON_RESIZABLE;
        const ALLOW_FAULTS = sys::ZX_VM_ALLOW_FAULTS;
        const OFFSET_IS_UPPER_LIMIT = sys::ZX_VM_OFFSET_IS_UPPER_LIMIT;
        const PERM_READ_IF_XOM_UNSUPPORTED = sys::ZX_VM_PERM_READ_IF_XOM_UNSUPPORTED;
        const FAULT_BEYOND_STREAM_SIZE = sys::ZX_VM_FAULT_BEYOND_STREAM_SIZE;
    }
}

pub type VmarInfo = sys::zx_info_vmar_t;

impl Vmar {
    /// Makes a region inside this one, and returns it with its address.
    pub fn allocate(
        &self,
        offset: usize,
        size: usize,
        flags: VmarFlags,
    ) -> Result<(Self, usize), Status> {
        let mut address = 0;
        // SAFETY: both pointers are writable.
        let child = created(|out| unsafe {
            sys::zx_vmar_allocate(self.raw_handle(), flags.bits(), offset, size, out, &mut address)
        })?;
        Ok((child, address))
    }

    /// Maps part of `vmo` over addresses that are free, and returns the first of them.
    pub fn map(
        &self,
        vmar_offset: usize,
        vmo: &Vmo,
        vmo_offset: u64,
        len: usize,
        flags: VmarFlags,
    ) -> Result<usize, Status> {
        if flags.bits() & sys::ZX_VM_SPECIFIC_OVERWRITE != 0 {
            return Err(Status::INVALID_ARGS);
        }
        // SAFETY: nothing is overwritten.
        unsafe { self.map_unsafe(vmar_offset, vmo, vmo_offset, len, flags.bits()) }
    }

    /// Like [`Self::map`], with any `ZX_VM_*` options.
    ///
    /// # Safety
    ///
    /// Nothing may depend on memory that `ZX_VM_SPECIFIC_OVERWRITE` replaces.
    pub unsafe fn map_unsafe(
        &self,
        vmar_offset: usize,
        vmo: &Vmo,
        vmo_offset: u64,
        len: usize,
        options: sys::zx_vm_option_t,
    ) -> Result<usize, Status> {
        let (vmar, vmo) = (self.raw_handle(), vmo.raw_handle());
        // SAFETY: the caller's promise, and `address` is writable.
        output(|address| unsafe {
            sys::zx_vmar_map(vmar, options, vmar_offset, vmo, vmo_offset, len, address)
        })
    }

    /// # Safety
    ///
    /// Nothing may use the range again.
    pub unsafe fn unmap(&self, addr: usize, len: usize) -> Result<(), Status> {
        // SAFETY: the caller's promise.
        ok(unsafe { sys::zx_vmar_unmap(self.raw_handle(), addr, len) })
    }

    /// # Safety
    ///
    /// Nothing may use the range in a way that `flags` forbids.
    pub unsafe fn protect(&self, addr: usize, len: usize, flags: VmarFlags) -> Result<(), Status> {
        // SAFETY: the caller's promise.
        ok(unsafe { sys::zx_vmar_protect(self.raw_handle(), flags.bits(), addr, len) })
    }

    /// # Safety
    ///
    /// Nothing may use the region's memory again.
    pub unsafe fn destroy(&self) -> Result<(), Status> {
        // SAFETY: the caller's promise.
        ok(unsafe { sys::zx_vmar_destroy(self.raw_handle()) })
    }

    pub fn info(&self) -> Result<VmarInfo, Status> {
        get_info(self.raw_handle(), sys::ZX_INFO_VMAR)
    }
}
