//! A private heap, which takes no lock, for the library that links this crate.
//!
//! A thread may be suspended inside `malloc`, or crash there. The warden must still be able to
//! allocate, and so must the signal handlers. And the program's `malloc` may itself call libfdio.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout};
use std::cell::UnsafeCell;
use std::ptr;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};

use rustix::mm::{MapFlags, ProtFlags};

const PAGE: usize = 4096;
const SMALLEST: usize = 16;
/// Anything larger is a mapping of its own.
const LARGEST: usize = 128 * 1024;

/// A stack's head is an address over `SMALLEST`, with a count of its changes in the bits above.
const ADDRESS_BITS: u32 = 43;

/// A stack of free blocks for each power of two. Blocks are never unmapped.
struct Heap([AtomicU64; LARGEST.ilog2() as usize + 1]);

#[global_allocator]
static HEAP: Heap = Heap([const { AtomicU64::new(0) }; LARGEST.ilog2() as usize + 1]);

/// Where blocks come from at first. A small mapping would land in whatever hole the program has
/// just made, and may mean to fill itself.
#[repr(C, align(4096))]
struct Reserve(UnsafeCell<[u8; RESERVE_SIZE]>);

const RESERVE_SIZE: usize = 1 << 20;

// SAFETY: each byte is handed out once.
unsafe impl Sync for Reserve {}

static RESERVE: Reserve = Reserve(UnsafeCell::new([0; RESERVE_SIZE]));
static RESERVE_USED: AtomicUsize = AtomicUsize::new(0);

// SAFETY: a block is on one stack or with one owner, and is aligned to its size or to a page.
unsafe impl GlobalAlloc for Heap {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        match block_size(layout) {
            _ if layout.align() > PAGE => ptr::null_mut(),
            Some(size) => self.pop(size).unwrap_or_else(|| self.refill(size)),
            None => map(layout.size()),
        }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        match block_size(layout) {
            Some(size) => self.push(size, block),
            // SAFETY: the block is a whole mapping, which its owner has given up.
            None => drop(unsafe { rustix::mm::munmap(block.cast(), layout.size()) }),
        }
    }
}

impl Reserve {
    /// Blocks of all sizes lie side by side, so that a first call touches few pages.
    fn cut(&self, size: usize) -> Option<*mut u8> {
        let start = |used: usize| used.next_multiple_of(size.min(PAGE));
        let take = |used: usize| Some(start(used) + size).filter(|&end| end <= RESERVE_SIZE);
        let used = RESERVE_USED.fetch_update(Ordering::Relaxed, Ordering::Relaxed, take).ok()?;
        Some(self.0.get().cast::<u8>().wrapping_add(start(used)))
    }
}

impl Heap {
    fn pop(&self, size: usize) -> Option<*mut u8> {
        let below = |head: u64| Some(changed(head, link(top(head)?).load(Ordering::Relaxed)));
        top(self.stack(size).fetch_update(Ordering::Acquire, Ordering::Acquire, below).ok()?)
    }

    fn push(&self, size: usize, block: *mut u8) {
        let _ = self.stack(size).fetch_update(Ordering::Release, Ordering::Relaxed, |head| {
            link(block).store(head, Ordering::Relaxed);
            Some(changed(head, (block.expose_provenance() / SMALLEST) as u64))
        });
    }

    fn refill(&self, size: usize) -> *mut u8 {
        if let Some(block) = RESERVE.cut(size) {
            return block;
        }
        let first = map(size.max(PAGE));
        if !first.is_null() {
            (size..PAGE).step_by(size).for_each(|at| self.push(size, first.wrapping_add(at)));
        }
        first
    }

    fn stack(&self, size: usize) -> &AtomicU64 {
        &self.0[size.ilog2() as usize]
    }
}

fn block_size(layout: Layout) -> Option<usize> {
    let size = layout.size().max(layout.align()).max(SMALLEST);
    (size <= LARGEST).then(|| size.next_power_of_two())
}

fn top(head: u64) -> Option<*mut u8> {
    let address = (head % (1 << ADDRESS_BITS)) as usize * SMALLEST;
    (address != 0).then(|| ptr::with_exposed_provenance_mut(address))
}

/// The head that follows `head`, with the block that `new` names on top.
fn changed(head: u64, new: u64) -> u64 {
    ((head >> ADDRESS_BITS) + 1) << ADDRESS_BITS | (new % (1 << ADDRESS_BITS))
}

fn link(block: *mut u8) -> &'static AtomicU64 {
    // SAFETY: the block stays mapped. If another thread has taken it, the count in the head has
    // moved on, and what was read is thrown away.
    unsafe { AtomicU64::from_ptr(block.cast()) }
}

fn map(size: usize) -> *mut u8 {
    let access = ProtFlags::READ | ProtFlags::WRITE;
    // SAFETY: the kernel picks an unused address.
    let mapped =
        unsafe { rustix::mm::mmap_anonymous(ptr::null_mut(), size, access, MapFlags::PRIVATE) };
    mapped.map_or(ptr::null_mut(), |address| address.cast())
}

#[cfg(test)]
mod tests {
    #[test]
    fn threads_never_share_a_block() {
        let churn = |mark: u8| {
            let mut held: Vec<Vec<u8>> = vec![Vec::new(); 7];
            for round in 0..20_000 {
                let old = std::mem::replace(&mut held[round % 7], vec![mark; round % 300]);
                assert!(old.iter().all(|&byte| byte == mark));
            }
        };
        std::thread::scope(|scope| (1..=4).for_each(|mark| _ = scope.spawn(move || churn(mark))));
    }
}
