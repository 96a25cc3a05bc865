//! What is tied to the processor.

#![allow(unsafe_code)]

use std::arch::{asm, global_asm};
use std::mem::offset_of;

use gimli::{Register, X86_64};

use crate::local::Local;

pub const STACK_POINTER: Register = X86_64::RSP;
pub const FRAME_POINTER: Register = X86_64::RBP;
pub const RETURN_ADDRESS: Register = X86_64::RA;

/// As much of a frame's registers as it takes to find the frame above.
#[derive(Clone, Copy)]
pub struct Frame {
    /// Where it carries on, which is just after the instruction that it is at.
    pub pc: usize,
    pub sp: usize,
    pub fp: usize,
}

/// The registers on entry to a hook. Only `entry_points!` makes one.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Caller {
    sp: *const usize,
    fp: usize,
}

impl Caller {
    #[inline]
    pub fn frame(self) -> Frame {
        // SAFETY: the hook has not returned, so its return address is still there.
        Frame { pc: unsafe { *self.sp }, sp: self.sp.addr() + size_of::<usize>(), fp: self.fp }
    }
}

impl Frame {
    /// The frame that a signal interrupted.
    ///
    /// # Safety
    ///
    /// `self` must be the trampoline that the handler returns to.
    pub unsafe fn interrupted(self) -> Self {
        let saved = self.sp + offset_of!(libc::ucontext_t, uc_mcontext.gregs);
        let [pc, sp, fp] = [libc::REG_RIP, libc::REG_RSP, libc::REG_RBP]
            // SAFETY: Linux leaves the context at the trampoline's stack pointer.
            .map(|register| unsafe { *(saved as *const usize).add(register as usize) });
        Self { pc: pc.wrapping_add(1), sp, fp }
    }
}

/// Exports each function of `$module` under its own name, passing a [`Caller`] before up to three
/// arguments. A stack trace then starts at the caller, with no frames of ours to be unwound.
macro_rules! entry_points {
    ($module:ident: $($name:ident)*) => {$(
        #[unsafe(naked)]
        #[unsafe(no_mangle)]
        extern "C" fn $name() {
            std::arch::naked_asm!(
                ".cfi_startproc",
                "mov r8, rdx",
                "mov rcx, rsi",
                "mov rdx, rdi",
                "mov rsi, rbp",
                "mov rdi, rsp",
                "jmp {}",
                ".cfi_endproc",
                sym $module::$name,
            )
        }
    )*};
}
pub(crate) use entry_points;

/// Exports variadic functions that pass their first argument to another, with an array of the rest.
/// Those in registers are put just below those on the stack, where the return address was.
macro_rules! list_entry_points {
    ($($name:ident = $function:ident),*) => {$(
        #[unsafe(naked)]
        #[unsafe(no_mangle)]
        extern "C" fn $name() {
            std::arch::naked_asm!(
                "pop rax",
                "push r9",
                "push r8",
                "push rcx",
                "push rdx",
                "push rsi",
                "mov rsi, rsp",
                "push rax",
                "call {}",
                "pop rcx",
                "add rsp, 40",
                "push rcx",
                "ret",
                sym $function,
            )
        }
    )*};
}
pub(crate) use list_entry_points;

// `thread_local!` would go through `__tls_get_addr`, which calls `malloc` after a `dlopen`.
global_asm!(
    ".pushsection .tbss, \"awT\", @nobits",
    ".globl heapdump_local",
    ".hidden heapdump_local",
    ".balign {alignment}",
    "heapdump_local: .zero {size}",
    ".popsection",
    alignment = const align_of::<Local>(),
    size = const size_of::<Local>(),
);

/// The calling thread's own `Local`, which starts as zeros.
#[inline]
pub fn local() -> *const Local {
    let address;
    // SAFETY: it reads the thread pointer, and an offset that the loader has filled in.
    unsafe {
        asm!(
            "mov {0}, qword ptr fs:[0]",
            "add {0}, qword ptr [rip + heapdump_local@GOTTPOFF]",
            out(reg) address,
            options(nostack, pure, readonly),
        );
    }
    address
}
