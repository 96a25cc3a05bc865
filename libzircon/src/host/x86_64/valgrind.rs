//! Valgrind's client requests.

use std::arch::{asm, naked_asm};

/// Hands valgrind a code and two arguments. Without valgrind, the answer is zero.
pub fn request([code, first, second]: [u64; 3]) -> u64 {
    let answer: u64;
    let words: [u64; 6] = [code, first, second, 0, 0, 0];
    // SAFETY: to a processor these instructions change nothing. Valgrind takes them for a question.
    unsafe {
        asm!(
            "rol rdi, 3", "rol rdi, 13", "rol rdi, 61", "rol rdi, 51", "xchg rbx, rbx",
            in("rax") words.as_ptr(),
            inout("rdx") 0u64 => answer,
            options(nostack),
        );
    }
    answer
}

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
