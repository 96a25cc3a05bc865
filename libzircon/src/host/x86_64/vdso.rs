//! The code in the vDSO, and the entry point at which a raw process begins.

use std::ffi::CStr;
use std::ptr;

use rustix::mm::{MapFlags, MprotectFlags, ProtFlags};

use crate::prelude::*;

/// The dynamic loader that the ABI names.
pub const LOADER: &CStr = c"/lib64/ld-linux-x86-64.so.2";

/// Where a thunk finds this library's address, which differs in each process that shares the vDSO.
/// Zircon maps nothing this low.
const ANCHOR: u32 = 0x1f_0000;

/// Fifteen bytes that jump to `offset` in this library. No function is given fewer than sixteen.
pub fn thunk(offset: u64) -> Vec<u8> {
    const MOV_EAX: &[u8] = &[0xb8];
    const ADD_RAX_ABSOLUTE: &[u8] = &[0x48, 0x03, 0x04, 0x25];
    const JMP_RAX: &[u8] = &[0xff, 0xe0];
    let (offset, anchor) = ((offset as u32).to_le_bytes(), ANCHOR.to_le_bytes());
    [MOV_EAX, &offset, ADD_RAX_ABSOLUTE, &anchor, JMP_RAX].concat()
}

/// Makes the thunks work in this process, where this library is at `base`.
pub fn anchor(base: u64) -> Result<()> {
    let (wanted, access) = (ptr::without_provenance_mut(ANCHOR as usize), ProtFlags::WRITE);
    let flags = MapFlags::PRIVATE | MapFlags::FIXED_NOREPLACE;
    // SAFETY: the page is new, and replaces nothing.
    unsafe {
        let page =
            rustix::mm::mmap_anonymous(wanted, 8, access, flags).or(Err(Status::NO_MEMORY))?;
        page.cast::<u64>().write(base);
        rustix::mm::mprotect(page, 8, MprotectFlags::READ).or(Err(Status::NO_MEMORY))
    }
}

/// Has `$main` run when the dynamic loader is given this library as a program.
macro_rules! entry_point {
    ($main:path) => {
        std::arch::global_asm!(
            ".pushsection .text.zirconia_start, \"ax\", @progbits",
            ".weak _start",
            ".hidden _start",
            "_start:",
            ".cfi_startproc",
            ".cfi_undefined rip",
            "and rsp, -16",
            "call {}",
            ".cfi_endproc",
            ".popsection",
            sym $main,
        );
    };
}
pub(crate) use entry_point;

/// Takes a breakpoint exception, whose instruction is at this function's address.
#[unsafe(naked)]
pub extern "C" fn breakpoint() {
    std::arch::naked_asm!(".cfi_startproc", "int3", "ret", ".cfi_endproc")
}
