//! The layout of the arena: a header, then the threads' contexts, then the heap.

use std::cell::UnsafeCell;
use std::ptr::{self, NonNull};
use std::sync::atomic::{AtomicPtr, Ordering};

use super::context::{Context, Registry};
use super::heap::{Heap, SPAN_SIZE};
use crate::host::system_file::{self, Label};
use crate::host::tools::valgrind;
use crate::prelude::*;

/// The part of the arena that is set aside for contexts is one in this many.
const CONTEXT_SHARE: u32 = 16;

static BASE: AtomicPtr<u8> = AtomicPtr::new(ptr::null_mut());

#[repr(C)]
pub(super) struct Header {
    label: Label,
    pub registry: Registry,
    pub root: Reserved<4096>,
    pub heap: Heap,
}

/// Zeroed room for a record of the layer above, whose type this layer does not know.
#[repr(C, align(64))]
pub(super) struct Reserved<const SIZE: usize>(UnsafeCell<[u8; SIZE]>);

impl<const SIZE: usize> Reserved<SIZE> {
    /// All zeros must be a value of `T`, and every caller must name the same `T`.
    #[inline]
    pub fn get<T>(&self) -> &T {
        const { assert!(size_of::<T>() <= SIZE && align_of::<T>() <= 64) };
        // SAFETY: `T` fits, and each reserved area has one accessor in the object layer.
        unsafe { &*self.0.get().cast() }
    }
}

/// Bytes of the heap.
pub struct Usage {
    pub total: u64,
    pub used: u64,
    /// Those of the rest that could go to blocks of any size.
    pub spare: u64,
}

/// Maps the arena, creating it if this is a system's first process. `found` then runs before any
/// other process can join. Calls must not overlap.
pub fn attach(found: impl FnOnce()) -> Result<()> {
    if !base().is_null() {
        return Ok(());
    }
    let publish = |base: NonNull<u8>| BASE.store(base.as_ptr(), Ordering::Release);
    publish(system_file::open(|base| {
        publish(base);
        format();
        found();
    })?);
    Ok(())
}

/// The object layer's record of the whole system. It starts as all zeros.
#[inline]
pub fn root<T>() -> &'static T {
    header().root.get()
}

/// How full the heap is. The figure is exact while no transaction runs.
pub fn usage() -> Usage {
    let cached: u64 = Context::all().map(|context| context.cache.bytes()).sum();
    let heap = &header().heap;
    Usage {
        total: heap.capacity(),
        used: heap.lent().saturating_sub(cached),
        spare: heap.unassigned(),
    }
}

/// Tells memcheck that everything in use holds a value. It sees only this process's stores, so
/// padding that was left unset here would still look so once another process had written over it.
#[inline(always)]
pub(super) fn vouch_to_memcheck() {
    #[cold]
    fn vouch() {
        valgrind::make_defined(base() as u64..base() as u64 + u64::from(header().heap.frontier()));
    }
    if valgrind::was_found() {
        vouch();
    }
}

#[inline]
pub(super) fn base() -> *mut u8 {
    BASE.load(Ordering::Relaxed)
}

#[inline]
pub(super) fn header() -> &'static Header {
    // SAFETY: only code that runs after `attach` gets here, and the arena is never unmapped.
    unsafe { &*base().cast() }
}

fn format() {
    let header = header();
    let size = header.label.arena_size as u32;
    let contexts = (size_of::<Header>() as u32).next_multiple_of(SPAN_SIZE);
    let heap = (contexts + size / CONTEXT_SHARE).next_multiple_of(SPAN_SIZE);
    header.registry.format(contexts..heap);
    header.heap.format(heap..size);
}
