//! What is tied to the processor.

/// The C function `$name`, which has the type `$type`, if the process has one. It costs one load.
#[macro_export]
macro_rules! weak {
    ($name:literal, $type:ty) => {{
        let address: *const ();
        // SAFETY: the loader has left the function's address in the slot, or null.
        unsafe {
            std::arch::asm!(
                concat!(".weak ", $name),
                concat!("mov {}, [rip + ", $name, "@GOTPCREL]"),
                out(reg) address,
                options(pure, nomem, nostack, preserves_flags),
            );
            std::mem::transmute::<*const (), Option<$type>>(address)
        }
    }};
}

/// The start of the block in which glibc lists the calling thread's local data.
pub fn local_data_list() -> usize {
    let second_entry: usize;
    // SAFETY: the second word of glibc's thread control block is that pointer.
    unsafe { std::arch::asm!("mov {}, fs:[8]", out(reg) second_entry, options(nostack, readonly)) };
    second_entry - 16
}

/// Hands valgrind a code and two arguments. Without valgrind, the answer is zero.
pub fn valgrind_request([code, first, second]: [u64; 3]) -> u64 {
    let answer: u64;
    let words: [u64; 6] = [code, first, second, 0, 0, 0];
    // SAFETY: to a processor these instructions change nothing. Valgrind takes them for a question.
    unsafe {
        std::arch::asm!(
            "rol rdi, 3", "rol rdi, 13", "rol rdi, 61", "rol rdi, 51", "xchg rbx, rbx",
            in("rax") words.as_ptr(),
            inout("rdx") 0u64 => answer,
            options(nostack),
        );
    }
    answer
}
