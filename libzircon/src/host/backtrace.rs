//! Describing where a thread is, for a crash report.

use std::ffi::{CStr, c_int, c_void};
use std::{mem, ptr};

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
    extern "C" fn step(frame: *mut c_void, visit: &mut &mut dyn FnMut(u64) -> bool) -> c_int {
        // SAFETY: the unwinder has just passed the frame.
        c_int::from(!visit(unsafe { _Unwind_GetIP(frame) }))
    }

    visit(0, pc);
    // The frames before `pc` are the handler's own.
    let mut depth = 0;
    let mut callers = |address: u64| {
        if depth > 0 && address != 0 {
            visit(depth, address);
        }
        depth += usize::from(depth > 0 || address == pc);
        depth < MAX_FRAMES
    };
    // SAFETY: `step` gets back the argument that it expects.
    unsafe { _Unwind_Backtrace(step, &mut (&mut callers as &mut dyn FnMut(u64) -> bool)) };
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
