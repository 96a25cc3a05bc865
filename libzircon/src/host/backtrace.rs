//! Describing where a thread is, for a crash report or a handle's history.

use std::ffi::{CStr, c_int, c_void};
use std::{mem, ptr};

use super::arch::gate;
use super::{image, preserving_errno};

const MAX_FRAMES: usize = 24;

// The unwinder only passes the closure on.
#[allow(improper_ctypes)]
unsafe extern "C" {
    fn _Unwind_Backtrace(
        step: extern "C" fn(*mut c_void, &mut &mut dyn FnMut(u64) -> bool) -> c_int,
        visit: &mut &mut dyn FnMut(u64) -> bool,
    ) -> c_int;
    fn _Unwind_GetIP(frame: *mut c_void) -> u64;
}

/// Visits `pc`, which a signal interrupted, and then its callers. A corrupt stack makes this fault.
pub fn walk_from(pc: u64, mut visit: impl FnMut(usize, u64)) {
    visit(0, pc);
    // The frames before `pc` are the handler's own.
    let mut depth = 0;
    walk(|address| {
        if depth > 0 && address != 0 {
            visit(depth, address);
        }
        depth += usize::from(depth > 0 || address == pc);
        depth < MAX_FRAMES
    });
}

/// Addresses inside the calls that led here, from the one in the entry point outwards. That is this
/// library's, or that of a caller which `is_inner`. A raw thread has none that can be followed.
pub fn of_current_call(is_inner: impl Fn(u64) -> bool) -> Vec<u64> {
    let (own, mut calls) = (image::addresses(), Vec::new());
    let visit = |address: u64| {
        if calls.len() == 1 && (own.contains(&address) || is_inner(address)) {
            calls.clear();
        }
        calls.extend(address.checked_sub(1));
        calls.len() < MAX_FRAMES
    };
    if !gate::is_raw() {
        preserving_errno(|| walk(visit));
    }
    calls
}

/// Visits return addresses, innermost first, for as long as `visit` says to.
fn walk(mut visit: impl FnMut(u64) -> bool) {
    extern "C" fn step(frame: *mut c_void, visit: &mut &mut dyn FnMut(u64) -> bool) -> c_int {
        // SAFETY: the unwinder has just passed the frame.
        c_int::from(!visit(unsafe { _Unwind_GetIP(frame) }))
    }
    // SAFETY: `step` gets back the argument that it expects.
    unsafe { _Unwind_Backtrace(step, &mut (&mut visit as &mut dyn FnMut(u64) -> bool)) };
}

/// The symbol and the place in a file that `address` has, as `addr2line` takes them.
pub fn describe(address: u64) -> String {
    // SAFETY: `dladdr` takes any address, and its strings last while their library is loaded.
    unsafe {
        let mut found: libc::Dl_info = mem::zeroed();
        if libc::dladdr(ptr::without_provenance(address as usize), &mut found) == 0 {
            return String::new();
        }
        let part = |name: *const libc::c_char, start: *mut c_void| {
            let name = CStr::from_ptr(name.as_ref()?).to_bytes().escape_ascii();
            Some(format!("{name}+{:#x}", address - start as u64))
        };
        let symbol = part(found.dli_sname, found.dli_saddr).map(|symbol| format!(" in {symbol}"));
        let file = part(found.dli_fname, found.dli_fbase).map(|file| format!(" ({file})"));
        symbol.into_iter().chain(file).collect()
    }
}
