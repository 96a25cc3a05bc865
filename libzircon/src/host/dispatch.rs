//! Syscall User Dispatch: having Linux turn a thread's system calls into `SIGSYS`.

use std::cell::Cell;
use std::ffi::c_void;

use super::{arch, image};
use crate::prelude::*;

const PR_SET_SYSCALL_USER_DISPATCH: usize = 59;

thread_local! {
    static TRAPS_STRAYS: Cell<bool> = const { Cell::new(false) };
}

/// Traps the calls that the calling thread makes from below the libraries that this one needs,
/// which is where a program's own code and a raw process's mappings are.
pub fn trap_stray_calls() {
    let members = [set as *const c_void, libc::sigismember as *const c_void];
    // SAFETY: the call has no preconditions.
    let loader = unsafe { libc::getauxval(libc::AT_BASE) } as usize;
    let bases = members.into_iter().map(image::base_of).chain([loader]).filter(|&base| base != 0);
    let start = bases.min().unwrap_or(0);
    // Without it, such calls go to Linux.
    TRAPS_STRAYS.set(set([1, start, (1 << 63) - start, 0]).is_ok());
}

/// Traps the calls that the calling thread makes from outside this library, whenever the byte at
/// `selector` is one.
pub(super) fn trap_while(selector: *const u8) -> Result<()> {
    let (start, end) = (image::addresses().start as usize, image::addresses().end as usize);
    set([1, start, end - start, selector as usize]).map(|()| TRAPS_STRAYS.set(false))
}

/// Undoes [`trap_stray_calls`], and says whether that was in force.
pub fn stop_trapping() -> bool {
    TRAPS_STRAYS.replace(false) && set([0; 4]).is_ok()
}

fn set([mode, start, len, selector]: [usize; 4]) -> Result<()> {
    let arguments = [PR_SET_SYSCALL_USER_DISPATCH, mode, start, len, selector];
    // SAFETY: a selector lasts as long as its thread.
    unsafe { arch::syscall(libc::SYS_prctl, arguments) }.map(drop).or(Err(Status::NOT_SUPPORTED))
}
