//! AddressSanitizer.

use std::ops::Range;
use std::ptr;

pub use sanitizers::has_address_sanitizer as is_present;
use sanitizers::weak;

use crate::host::memory::mapping::{self, Access};

/// The most that is looked at in one go. A range this short cannot span the sanitizer's own memory.
const LONGEST: u64 = 1 << 30;

type FindPoison = unsafe extern "C" fn(u64, u64) -> u64;
type OnRange = unsafe extern "C" fn(u64, u64);

/// Has the sanitizer report an access that goes beyond its buffer, or to one that has been freed.
pub(super) fn check(range: Range<u64>, access: Access) {
    let report = if access == Access::WRITE {
        weak!("__asan_storeN", OnRange)
    } else {
        weak!("__asan_loadN", OnRange)
    };
    if let (Some(report), Some(poisoned)) = (report, from_first_poison(range)) {
        // SAFETY: the sanitizer only looks at its own records.
        unsafe { report(poisoned.start, poisoned.end - poisoned.start) };
    }
}

/// Lifts any poison, such as that of the frames which a raw thread left on its stack.
pub(super) fn forget(range: Range<u64>) {
    let lift = weak!("__asan_unpoison_memory_region", OnRange);
    if let (Some(lift), Some(poisoned)) = (lift, from_first_poison(range)) {
        // SAFETY: the sanitizer only changes its own records.
        unsafe { lift(poisoned.start, poisoned.end - poisoned.start) };
    }
}

/// Has the sanitizer take `stack` for the thread's own while `work` runs.
pub(super) fn on_stack(stack: Range<u64>, work: impl FnOnce()) {
    let start = weak!("__sanitizer_start_switch_fiber", unsafe extern "C" fn(*mut u64, u64, u64));
    let finish =
        weak!("__sanitizer_finish_switch_fiber", unsafe extern "C" fn(u64, *mut u64, *mut u64));
    let Some((start, finish)) = start.zip(finish) else { return work() };
    let (mut frames, mut bottom, mut size, none) = (0, 0, 0, ptr::null_mut());
    // SAFETY: the sanitizer only changes its own records, and these variables.
    unsafe {
        start(&mut frames, stack.start, stack.end - stack.start);
        finish(0, &mut bottom, &mut size);
        work();
        start(none, bottom, size);
        finish(frames, none, none);
    }
}

fn from_first_poison(range: Range<u64>) -> Option<Range<u64>> {
    let len = (range.end - range.start).min(LONGEST);
    let find = weak!("__asan_region_is_poisoned", FindPoison)?;
    // SAFETY: the sanitizer accepts any range that does not wrap.
    let first = unsafe { find(range.start, len) };
    // A wild address counts as poisoned too.
    let is_real = first != 0 && mapping::first_denied(first..first + 1, Access::READ).is_none();
    is_real.then_some(first..range.start + len)
}
