//! Syscall User Dispatch: having Linux turn a thread's system calls into `SIGSYS`.

use std::cell::Cell;
use std::ffi::c_void;
use std::{mem, ptr};

use super::arch;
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
    let bases = members.into_iter().map(base_of).chain([loader]).filter(|&base| base != 0);
    let start = bases.min().unwrap_or(0);
    // Without it, such calls go to Linux.
    TRAPS_STRAYS.set(set([1, start, (1 << 63) - start, 0]).is_ok());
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

/// Where the program or library that holds `address` is loaded.
fn base_of(address: *const c_void) -> usize {
    // SAFETY: `dladdr` takes any address, and only writes to the record.
    unsafe {
        let mut found: libc::Dl_info = mem::zeroed();
        libc::dladdr(address, ptr::from_mut(&mut found));
        found.dli_fbase.addr()
    }
}
