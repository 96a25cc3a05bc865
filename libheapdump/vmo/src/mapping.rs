//! A whole VMO in memory, reached only through checked offsets.

#![allow(unsafe_code)]

use std::ops::Range;
use std::sync::atomic::{AtomicU32, AtomicU64};
use std::{ptr, slice};

use zx::VmarFlags;

use crate::Error;

/// A type that can be read from a VMO.
///
/// # Safety
///
/// Any bytes must be a value of the type.
pub unsafe trait Plain {}

// SAFETY: an integer has no invalid values.
unsafe impl Plain for u8 {}
// SAFETY: as above.
unsafe impl Plain for u16 {}
// SAFETY: as above.
unsafe impl Plain for u32 {}
// SAFETY: as above.
unsafe impl Plain for AtomicU32 {}
// SAFETY: as above.
unsafe impl Plain for AtomicU64 {}

/// Whoever makes one sees to it that nothing else changes a value, other than an atomic, while it is
/// borrowed from here.
pub struct Mapping {
    base: usize,
    size: usize,
}

impl Mapping {
    pub fn read_only(vmo: &zx::Vmo) -> Result<Self, Error> {
        Self::new(vmo, VmarFlags::PERM_READ)
    }

    pub fn writable(vmo: &zx::Vmo) -> Result<Self, Error> {
        Self::new(vmo, VmarFlags::PERM_READ | VmarFlags::PERM_WRITE)
    }

    fn new(vmo: &zx::Vmo, access: VmarFlags) -> Result<Self, Error> {
        let size = vmo.get_size()? as usize;
        if size == 0 {
            return Err(Error::BufferTooSmall);
        }
        let flags = access | VmarFlags::REQUIRE_NON_RESIZABLE;
        Ok(Self { base: zx::vmar_root_self().map(0, vmo, 0, size, flags)?, size })
    }

    #[inline]
    pub fn size(&self) -> usize {
        self.size
    }

    pub fn addresses(&self) -> Range<usize> {
        self.base..self.base + self.size
    }

    #[inline]
    pub fn get<T: Plain>(&self, offset: usize) -> Result<&T, Error> {
        self.slice(offset, 1).map(|one| &one[0])
    }

    #[inline]
    pub fn slice<T: Plain>(&self, offset: usize, count: usize) -> Result<&[T], Error> {
        // SAFETY: the values are mapped and aligned, and any bytes will do for them.
        self.locate(offset, count).map(|first| unsafe { slice::from_raw_parts(first, count) })
    }

    /// The mapping must be a writable one.
    #[inline]
    pub fn get_mut<T: Plain>(&mut self, offset: usize) -> Result<&mut T, Error> {
        self.slice_mut(offset, 1).map(|one| &mut one[0])
    }

    /// The mapping must be a writable one.
    #[inline]
    pub fn slice_mut<T: Plain>(&mut self, offset: usize, count: usize) -> Result<&mut [T], Error> {
        // SAFETY: as in `slice`, and nothing else is borrowed from the mapping.
        self.locate(offset, count).map(|first| unsafe { slice::from_raw_parts_mut(first, count) })
    }

    #[inline]
    fn locate<T>(&self, offset: usize, count: usize) -> Result<*mut T, Error> {
        let end = count.checked_mul(size_of::<T>()).and_then(|size| size.checked_add(offset));
        if end.is_none_or(|end| end > self.size) || !offset.is_multiple_of(align_of::<T>()) {
            return Err(Error::InvalidInput);
        }
        Ok(ptr::with_exposed_provenance_mut(self.base + offset))
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: every borrow has ended.
        let _ = unsafe { zx::vmar_root_self().unmap(self.base, self.size) };
    }
}
