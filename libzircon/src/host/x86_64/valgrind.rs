//! Stepping outside valgrind.

use std::arch::naked_asm;

/// Makes the system call whose number and four arguments are in `call`. Valgrind runs this on the
/// real processor, where the thread's local data is out of reach.
#[unsafe(naked)]
pub unsafe extern "C" fn native_syscall(thread: usize, call: &[usize; 5]) -> isize {
    naked_asm!(
        "mov rax, [rsi]; mov rdi, [rsi + 8]; mov rdx, [rsi + 24]; mov r10, [rsi + 32]",
        "mov rsi, [rsi + 16]",
        "syscall",
        "ret",
    )
}
