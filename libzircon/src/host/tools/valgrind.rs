//! Valgrind, and its tool memcheck.

use std::ffi::{c_long, c_void};
use std::ops::Range;
use std::os::fd::BorrowedFd;
use std::ptr;
use std::sync::atomic::{AtomicBool, Ordering};

use rustix::io::Errno;
use sanitizers::valgrind_request as request;

use crate::host::arch;
use crate::host::arch::valgrind::native_syscall;
use crate::host::memory::mapping::{self, Access, Backing, Spot};

const CALL_NATIVELY: u64 = 0x1102;
const REGISTER_STACK: u64 = 0x1501;
const FORGET_STACK: u64 = 0x1502;
const MAKE_DEFINED: u64 = 0x4d43_0002;
const MAKE_DEFINED_IF_ADDRESSABLE: u64 = 0x4d43_000b;

/// Memcheck warns of any change to more memory than this at once.
const QUIET_LEN: u64 = 256 << 20;

static WAS_FOUND: AtomicBool = AtomicBool::new(false);

pub fn is_present() -> bool {
    let is_present = sanitizers::has_valgrind();
    if is_present {
        WAS_FOUND.store(true, Ordering::Relaxed);
    }
    is_present
}

/// What [`is_present`] has said, for the hot paths. Mapping the arena asks it.
#[inline(always)]
pub fn was_found() -> bool {
    WAS_FOUND.load(Ordering::Relaxed)
}

/// Tells memcheck that `range` is there and holds values.
pub fn make_defined(range: Range<u64>) {
    for start in range.clone().step_by(QUIET_LEN as usize) {
        request([MAKE_DEFINED, start, QUIET_LEN.min(range.end - start)]);
    }
}

/// Tells memcheck that `range` holds values, but leaves what lies beyond a buffer out of bounds.
pub fn note_written(range: Range<u64>) {
    request([MAKE_DEFINED_IF_ADDRESSABLE, range.start, range.end - range.start]);
}

/// Has valgrind expect threads to move to `stack`, and returns its number for it.
pub fn register_stack(stack: Range<u64>) -> u64 {
    request([REGISTER_STACK, stack.start, stack.end])
}

/// Like [`register_stack`], for as long as `work` runs.
pub(super) fn on_stack(stack: Range<u64>, work: impl FnOnce()) {
    let id = register_stack(stack);
    work();
    request([FORGET_STACK, id, 0]);
}

/// Under valgrind, maps the start of `file` for writing, in pieces that draw no warning. Valgrind
/// fills the address space upwards, so there is usually room for each after the one before.
pub fn map_quietly(file: BorrowedFd<'_>, len: u64) -> Option<*mut c_void> {
    let piece = |spot: Spot, position: u64| {
        let backing = Backing { file, position, access: Access::READ | Access::WRITE };
        mapping::map(spot, QUIET_LEN.min(len - position), Some(backing)).ok()
    };
    let base = is_present().then(|| piece(Spot::Anywhere, 0))??;
    for position in (QUIET_LEN..len).step_by(QUIET_LEN as usize) {
        if piece(Spot::Vacant(base + position), position).is_none() {
            mapping::unmap(base..base + position);
            return None;
        }
    }
    Some(ptr::with_exposed_provenance_mut(base as usize))
}

/// Makes a system call that is newer than valgrind may be. It would refuse one with a warning.
///
/// # Safety
/// The arguments must be valid for that call, which must neither block nor write to memory.
pub unsafe fn recent_syscall(number: c_long, arguments: [usize; 4]) -> Result<usize, Errno> {
    if !is_present() {
        // SAFETY: the caller's promise.
        return unsafe { arch::syscall(number, arguments) };
    }
    let [first, second, third, fourth] = arguments;
    let call = [number as usize, first, second, third, fourth];
    let function = native_syscall as *const () as u64;
    arch::decode(request([CALL_NATIVELY, function, call.as_ptr() as u64]) as isize)
}
