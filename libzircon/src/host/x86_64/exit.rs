//! Ending a thread whose stack may be freed before it has finished.

use std::arch::asm;
use std::cell::UnsafeCell;
use std::sync::atomic::{AtomicBool, AtomicI32, Ordering};

use crate::host::tools::valgrind;
use crate::host::{process, thread};

const STACK_SIZE: usize = 256 * 1024;

/// A stack for one thread at a time. It records a pid, as a `fork` may have left its user behind.
#[repr(C, align(16))]
struct SpareStack {
    bytes: UnsafeCell<[u8; STACK_SIZE]>,
    user: AtomicI32,
}

// SAFETY: only the thread that set `user` touches the bytes.
unsafe impl Sync for SpareStack {}

static SPARE: SpareStack =
    SpareStack { bytes: UnsafeCell::new([0; STACK_SIZE]), user: AtomicI32::new(0) };

/// Runs `last_words` on another stack, then ends the thread without running any of its destructors.
/// The closure must own whatever it uses.
pub fn exit_thread_after<F: FnOnce() + Copy + 'static>(last_words: F) -> ! {
    extern "C" fn finish<F: FnOnce() + Copy>(last_words: &F) -> ! {
        (*last_words)();
        std::mem::forget(thread::SignalsBlocked::new());
        // SAFETY: nothing uses the stack after it is given up, and no signal handler can run.
        unsafe {
            asm!(
                "mov dword ptr [{user}], 0",
                "syscall",
                user = in(reg) SPARE.user.as_ptr(),
                in("rax") libc::SYS_exit,
                in("rdi") 0,
                options(noreturn, nostack),
            )
        }
    }

    let pid = process::own_pid();
    while SPARE.user.swap(pid, Ordering::Acquire) == pid {
        thread::pause_briefly();
    }
    let top = SPARE.bytes.get().wrapping_add(1).cast::<F>();
    static IS_REGISTERED: AtomicBool = AtomicBool::new(false);
    if !IS_REGISTERED.swap(true, Ordering::Relaxed) {
        valgrind::register_stack(SPARE.bytes.get() as u64..top as u64);
    }
    let moved = top.wrapping_sub(1);
    // SAFETY: the spare stack is this thread's, the closure fits at its top, and nothing returns.
    unsafe {
        moved.write(last_words);
        asm!(
            "mov rsp, rdi",
            "and rsp, -16",
            "call {finish}",
            finish = sym finish::<F>,
            in("rdi") moved,
            options(noreturn),
        )
    }
}
