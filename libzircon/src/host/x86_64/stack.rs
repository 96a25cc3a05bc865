//! Moving between stacks.

use std::arch::naked_asm;
use std::cell::Cell;
use std::ffi::c_void;

/// Runs `work` with its stack just below `top`.
///
/// # Safety
/// That memory must be free for it, and `top` aligned to 16 bytes.
pub unsafe fn call_on<T>(top: usize, work: impl FnOnce() -> T) -> T {
    #[unsafe(naked)]
    unsafe extern "C" fn switch(work: &mut &mut dyn FnMut(), top: usize) {
        naked_asm!(
            ".cfi_startproc",
            "push rbp",
            "mov rbp, rsp",
            ".cfi_def_cfa rbp, 16",
            ".cfi_offset rbp, -16",
            "mov rsp, rsi",
            "call {run}",
            "leave",
            "ret",
            ".cfi_endproc",
            run = sym run,
        )
    }

    let (mut work, mut result) = (Some(work), None);
    let mut once = || result = work.take().map(|work| work());
    // SAFETY: the caller's promise.
    unsafe { switch(&mut (&mut once as &mut dyn FnMut()), top) };
    result.expect("the work has run")
}

/// Runs `work`, having stored in `mark` a stack pointer with which [`return_to`] can cut it short.
#[unsafe(naked)]
pub extern "C" fn call_marked(work: &mut &mut dyn FnMut(), mark: &Cell<usize>) {
    naked_asm!(
        "push rbp; push rbx; push r12; push r13; push r14; push r15; push rax",
        "mov [rsi], rsp",
        "call {run}",
        "mov rdi, rsp",
        "jmp {return_to}",
        run = sym run,
        return_to = sym return_to,
    )
}

/// Returns from the call of [`call_marked`] that stored `mark`.
///
/// # Safety
/// That call must be this thread's and still under way. No destructor below it runs.
#[unsafe(naked)]
pub unsafe extern "C" fn return_to(mark: usize) -> ! {
    naked_asm!(
        "mov rsp, rdi",
        "pop rax; pop r15; pop r14; pop r13; pop r12; pop rbx; pop rbp",
        "ret",
    )
}

/// Calls `function` in such a way that an unwinder finds nothing above it.
///
/// # Safety
/// `function` must accept `argument`, and never return.
#[unsafe(naked)]
pub unsafe extern "C-unwind" fn call_as_outermost(argument: usize, function: *mut c_void) -> ! {
    naked_asm!(
        ".cfi_startproc",
        ".cfi_undefined rip",
        "and rsp, -16",
        "call rsi",
        "ud2",
        ".cfi_endproc",
    )
}

extern "C" fn run(work: &mut &mut dyn FnMut()) {
    work();
}

/// The body of a naked function that calls `target` with its arguments and an aligned stack, and
/// then jumps to the function that `target` returns with its first argument and stack as they were.
macro_rules! dispatch_by {
    ($target:path) => {
        std::arch::naked_asm!(
            "push rbp; mov rbp, rsp; push rdi; and rsp, -16",
            "call {}",
            "mov rdi, [rbp - 8]; leave",
            "mov rsi, rdx",
            "jmp rax",
            sym $target,
        )
    };
}
pub(crate) use dispatch_by;
