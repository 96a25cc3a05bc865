//! Parts of the system's file that this process keeps mapped, so that reading or writing committed
//! pages takes no system call. A position never changes its meaning, so a window is never stale.

use std::cell::Cell;
use std::ptr;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering};

use rustix::mm::Advice;
use rustix::process::Resource;

use super::mapping::{self, Access, Backing, Spot};
use super::{PAGE, file_limit, transfer};
use crate::host::descriptors::Internal;
use crate::host::user::{UserIn, UserOut};
use crate::prelude::*;

const SIZE: u64 = 16 << 20;
const MOST_SLOTS: usize = 64;

/// A window is worth its `mmap` and its faults only to a program that keeps coming back.
const MISSES_BEFORE_MAPPING: u32 = 8;

/// The state of a slot whose window is being replaced. It matches no position.
const CHANGING: u64 = u64::MAX;

#[repr(align(64))]
struct Slot {
    /// The window's position, plus the number of threads that are using it.
    state: AtomicU64,
    address: AtomicU64,
    misses: AtomicU32,
}

static SLOTS: [Slot; MOST_SLOTS] = [const {
    Slot { state: AtomicU64::new(0), address: AtomicU64::new(0), misses: AtomicU32::new(0) }
}; MOST_SLOTS];

/// Reads pages that are known to be committed. Reading a hole this way would commit it.
#[inline]
pub fn read(position: u64, to: UserOut<u8>, len: u64) -> Result<()> {
    by_window(position, len, |done, len| {
        let (position, to) = (position + done, to.skip(done as usize));
        with_bytes(position, len, |bytes| to.write_from(bytes))
            .unwrap_or_else(|| transfer::read(Internal::Memory.fd(), position, to, len).map(drop))
    })
}

/// Writes pages that are known to be committed. `pwrite` is the quicker way to commit one.
#[inline]
pub fn write(position: u64, from: UserIn<u8>, len: u64) -> Result<()> {
    by_window(position, len, |done, len| {
        let (position, from) = (position + done, from.skip(done as usize));
        with_bytes(position, len, |bytes| from.read_into(bytes))
            .unwrap_or_else(|| file_limit::write(position, from, len))
    })
}

/// Lends out the aligned word at `position`, which programs may be changing through their mappings.
pub fn with_word<T>(position: u64, work: impl Fn(&AtomicU64) -> T) -> Result<T> {
    assert!(position.is_multiple_of(8));
    // SAFETY: the word is aligned, and stays mapped until `work` returns.
    let lend = |word: *const u64| work(unsafe { AtomicU64::from_ptr(word.cast_mut()) });
    if let Some(result) = with_bytes(position, 8, |bytes| lend(bytes.as_ptr().cast())) {
        return Ok(result);
    }
    let page = mapping::map(Spot::Anywhere, PAGE, Some(backing(position - position % PAGE)))?;
    let result = lend(ptr::with_exposed_provenance((page + position % PAGE) as usize));
    mapping::unmap(page..page + PAGE);
    Ok(result)
}

#[inline]
fn by_window(position: u64, len: u64, mut step: impl FnMut(u64, u64) -> Result<()>) -> Result<()> {
    let mut done = 0;
    while done < len {
        let count = (len - done).min(SIZE - (position + done) % SIZE);
        step(done, count)?;
        done += count;
    }
    Ok(())
}

#[inline]
fn with_bytes<T>(position: u64, len: u64, work: impl FnOnce(&[Cell<u8>]) -> T) -> Option<T> {
    let start = position - position % SIZE;
    let slot = &SLOTS[(position / SIZE) as usize & (slot_count() - 1)];
    let enter = |state: u64| (state - state % SIZE == start).then(|| state + 1);
    if slot.state.fetch_update(Ordering::Acquire, Ordering::Relaxed, enter).is_err() {
        slot.replace(start)?;
    }
    let address = slot.address.load(Ordering::Relaxed) + position % SIZE;
    let first = ptr::with_exposed_provenance::<Cell<u8>>(address as usize);
    // SAFETY: the caller keeps inside one window, which stays in place while it has a user.
    let result = work(unsafe { std::slice::from_raw_parts(first, len as usize) });
    slot.state.fetch_sub(1, Ordering::Release);
    Some(result)
}

impl Slot {
    /// Maps the window at `start` with the caller as its user, if it is time to.
    #[cold]
    fn replace(&self, start: u64) -> Option<()> {
        let old = self.state.load(Ordering::Relaxed);
        // Two windows that fight over a slot must not pay for a mapping at every turn.
        let patience = if old == 0 { MISSES_BEFORE_MAPPING } else { 16 * MISSES_BEFORE_MAPPING };
        if self.misses.fetch_add(1, Ordering::Relaxed) < patience || !old.is_multiple_of(SIZE) {
            return None;
        }
        self.state.compare_exchange(old, CHANGING, Ordering::Acquire, Ordering::Relaxed).ok()?;
        self.misses.store(0, Ordering::Relaxed);
        let Ok(address) = mapping::map(Spot::Anywhere, SIZE, Some(backing(start))) else {
            self.state.store(old, Ordering::Release);
            return None;
        };
        let _ = mapping::advise(address..address + SIZE, Advice::LinuxDontDump);
        let previous = self.address.swap(address, Ordering::Relaxed);
        self.state.store(start + 1, Ordering::Release);
        if previous != 0 {
            mapping::unmap(previous..previous + SIZE);
        }
        Some(())
    }
}

fn backing(position: u64) -> Backing<'static> {
    Backing { file: Internal::Memory.fd(), position, access: Access::READ | Access::WRITE }
}

/// A power of two. The windows take at most a sixteenth of the address space that may be used.
#[inline]
fn slot_count() -> usize {
    static COUNT: AtomicU32 = AtomicU32::new(0);
    if COUNT.load(Ordering::Relaxed) == 0 {
        let limit = rustix::process::getrlimit(Resource::As).current.unwrap_or(u64::MAX);
        let most = (limit / 16 / SIZE).clamp(1, MOST_SLOTS as u64);
        COUNT.store(1 << most.ilog2(), Ordering::Relaxed);
    }
    COUNT.load(Ordering::Relaxed) as usize
}
