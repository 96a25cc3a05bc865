//! Everything that is tied to the processor.

pub mod copy;
pub mod exit;
pub mod frame;
pub mod gate;
pub mod registers;
pub mod restricted;
pub mod stack;
pub mod valgrind;
pub mod vdso;

use std::arch::asm;
use std::ffi::{c_long, c_void};
use std::sync::atomic::AtomicI32;

use rustix::io::Errno;

use super::memory::mapping::Access;

/// A count that rises a few times each nanosecond, and is cheap to read.
pub fn cycles() -> u64 {
    #[cfg(test)]
    if let Some(model) = super::step::model() {
        return model.cycles();
    }
    // SAFETY: reading the time-stamp counter has no effects.
    unsafe { std::arch::x86_64::_rdtsc() }
}

/// Starts fetching the cache line at `place`, which this processor is going to write.
#[inline]
pub fn prefetch_for_write<T>(place: *const T) {
    // SAFETY: a prefetch neither faults nor changes memory.
    unsafe { asm!("prefetchw [{}]", in(reg) place, options(nostack, preserves_flags, readonly)) };
}

/// Takes an undefined-instruction exception, as Fuchsia's libraries do when they cannot go on.
pub fn trap() -> ! {
    // SAFETY: the instruction only faults.
    unsafe { asm!("ud2", options(noreturn, nomem, nostack)) }
}

/// Writes back and evicts the cache lines of a range. One that is not mapped faults, as on Zircon.
pub fn flush_data_cache(range: std::ops::Range<usize>, line_size: usize) {
    for line in range.clone().step_by(line_size).chain(range.last()) {
        // SAFETY: flushing a line changes no memory.
        unsafe { asm!("clflush [{}]", in(reg) line, options(nostack, preserves_flags)) };
    }
    std::sync::atomic::fence(std::sync::atomic::Ordering::SeqCst);
}

/// What the instruction that `context` stopped at was doing, if it took a page fault.
pub fn faulting_access(context: &libc::ucontext_t) -> Option<Access> {
    const PAGE_FAULT: i64 = 14;
    const WRITING: i64 = 1 << 1;
    const FETCHING: i64 = 1 << 4;
    let [trap, cause] =
        [libc::REG_TRAPNO, libc::REG_ERR].map(|at| context.uc_mcontext.gregs[at as usize]);
    (trap == PAGE_FAULT).then_some(match cause & (WRITING | FETCHING) {
        0 => Access::READ,
        WRITING => Access::WRITE,
        _ => Access::EXECUTE,
    })
}

/// Makes a system call that `rustix` does not offer.
///
/// # Safety
/// The arguments must be valid for that call.
pub unsafe fn syscall<const N: usize>(
    number: c_long,
    arguments: [usize; N],
) -> Result<usize, Errno> {
    let argument = |index: usize| arguments.get(index).copied().unwrap_or(0);
    let result: isize;
    // SAFETY: this is the kernel's calling convention; the rest is the caller's promise.
    unsafe {
        asm!(
            "syscall",
            inlateout("rax") number => result,
            in("rdi") argument(0), in("rsi") argument(1), in("rdx") argument(2),
            in("r10") argument(3), in("r8") argument(4), in("r9") argument(5),
            lateout("rcx") _, lateout("r11") _,
            options(nostack),
        );
    }
    decode(result)
}

/// Runs `main(argument)` in a new process that borrows this one's memory and the calling thread's
/// stack, and returns once it has called `exec` or ended. The kernel stores its id in `pid` before
/// it runs.
///
/// # Safety
/// Signals must be blocked, and `main` must change nothing that the caller does not expect it to.
pub unsafe fn vfork(
    main: unsafe extern "C" fn(*mut c_void) -> !,
    argument: *mut c_void,
    pid: &AtomicI32,
) -> Result<(), Errno> {
    let flags = libc::CLONE_VM | libc::CLONE_VFORK | libc::CLONE_PARENT_SETTID | libc::SIGCHLD;
    let result: isize;
    // SAFETY: the child only uses the stack below this frame, and never returns into it.
    unsafe {
        asm!(
            "syscall",
            "test rax, rax",
            "jnz 2f",
            "mov rdi, r13",
            "call r12",
            "2:",
            inlateout("rax") libc::SYS_clone => result,
            in("rdi") flags as usize, in("rsi") 0usize, in("rdx") pid.as_ptr(),
            in("r10") 0usize, in("r8") 0usize,
            in("r12") main, in("r13") argument,
            lateout("rcx") _, lateout("r11") _,
        );
    }
    decode(result).map(drop)
}

pub(super) fn decode(result: isize) -> Result<usize, Errno> {
    match result {
        -4095..0 => Err(Errno::from_raw_os_error(-result as i32)),
        _ => Ok(result as usize),
    }
}

/// The body of a naked function that hands its arguments, whatever they are, to `target`.
macro_rules! jump_to {
    ($target:path) => {
        std::arch::naked_asm!("jmp {}", sym $target)
    };
}
pub(crate) use jump_to;
