//! ThreadSanitizer, which sees none of the library's locks and so must be told what orders what.

use std::cell::Cell;
use std::ffi::{c_char, c_int};
use std::ops::Range;
use std::ptr;
use std::sync::atomic::AtomicU8;

pub use sanitizers::has_thread_sanitizer as is_present;
use sanitizers::weak;

use crate::host::preserving_errno;

type OnAddress = unsafe extern "C" fn(usize);
type Annotation = unsafe extern "C" fn(*const c_char, c_int);

/// Something that threads synchronize through. Whatever a thread did before it released the point
/// happens before whatever another does after acquiring it.
///
/// The sanitizer keeps a clock for each for ever, so there are only so many. Two things that share
/// a point can hide a race, but not make one up.
#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct SyncPoint(u16);

/// The sanitizer knows a point by an address, which is all that these are for.
static POINTS: [AtomicU8; 1 << u16::BITS] = [const { AtomicU8::new(0) }; 1 << u16::BITS];

thread_local! {
    static IS_UNSEEN: Cell<bool> = const { Cell::new(false) };
}

impl SyncPoint {
    /// For a serial number, such as a koid. Those that are near each other never share a point.
    #[inline]
    pub fn numbered(serial: u64) -> Self {
        Self(serial as u16)
    }

    /// For any other number, such as an address.
    #[inline]
    pub fn hashed(number: u64) -> Self {
        Self((number.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (u64::BITS - u16::BITS)) as u16)
    }

    #[inline(always)]
    pub fn acquire(self) {
        acquire(&POINTS[usize::from(self.0)]);
    }

    #[inline(always)]
    pub fn release(self) {
        release(&POINTS[usize::from(self.0)]);
    }
}

/// Like [`SyncPoint::acquire`], for a word of the program's.
#[inline(always)]
pub fn acquire<T>(word: &T) {
    if let Some(function) = weak!("__tsan_acquire", OnAddress) {
        tell(function, ptr::from_ref(word).addr());
    }
}

/// Like [`SyncPoint::release`], for a word of the program's.
#[inline(always)]
pub fn release<T>(word: &T) {
    if let Some(function) = weak!("__tsan_release", OnAddress) {
        tell(function, ptr::from_ref(word).addr());
    }
}

#[cold]
#[inline(never)]
fn tell(function: OnAddress, address: usize) {
    if !IS_UNSEEN.get() {
        // SAFETY: the address is mapped, and the sanitizer is ready for this thread.
        unsafe { function(address) };
    }
}

/// Runs `work` without a word to the sanitizer: on a thread that it does not know, or in a signal
/// handler that may have interrupted it.
pub fn unseen<T>(work: impl FnOnce() -> T) -> T {
    let was_unseen = IS_UNSEEN.replace(true);
    let result = work();
    IS_UNSEEN.set(was_unseen);
    result
}

/// Whether the sanitizer may be told of what the calling thread does.
pub fn sees_this_thread() -> bool {
    is_present() && !IS_UNSEEN.get()
}

/// Wipes the record of accesses to `range`, and leaves it reserved. Only the sanitizer's `mmap` does
/// that, and it counts as a write unless writes are being ignored.
pub(super) fn forget(range: Range<u64>) {
    let begin = weak!("AnnotateIgnoreWritesBegin", Annotation).filter(|_| sees_this_thread());
    let Some((begin, end)) = begin.zip(weak!("AnnotateIgnoreWritesEnd", Annotation)) else {
        return;
    };
    let (start, len) = (range.start as usize, (range.end - range.start) as usize);
    let flags = libc::MAP_FIXED | libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
    // SAFETY: the caller is giving the range up.
    preserving_errno(|| unsafe {
        begin(ptr::null(), 0);
        libc::mmap(ptr::with_exposed_provenance_mut(start), len, libc::PROT_NONE, flags, -1, 0);
        end(ptr::null(), 0);
    });
}
