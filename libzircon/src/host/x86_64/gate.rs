//! The way into the library for a *guest*: a thread whose stack or thread pointer is not glibc's.
//!
//! A raw thread may have a stack of a few bytes, and anything in FS. While a process has such a
//! thread, each entry point passes through the gate, which finds the thread by its id, saves its
//! registers as a kernel would, and moves to the stack and thread pointer of the pthread beneath.

use std::arch::naked_asm;
use std::cell::Cell;
use std::mem::offset_of;
use std::ptr;
use std::sync::atomic::{AtomicPtr, AtomicU32, Ordering};

use rustix::mm::{Advice, MapFlags, ProtFlags};

use super::registers::{self, FIXED_FLAGS, General, Segment};
use super::stack;
use crate::host::status_of;
use crate::host::thread::own_tid;
use crate::prelude::*;

/// Linux's `PID_MAX_LIMIT`.
const TID_LIMIT: usize = 1 << 22;

/// The bits of [`Guest::place`].
pub(super) const IN_CALL: u8 = 1;
pub(super) const IN_HANDLER: u8 = 2;

/// How many threads of this process need the gate, plus [`OBSERVED`]. They share a word so that an
/// entry point has only one to test.
pub static GATED: AtomicU32 = AtomicU32::new(OBSERVED);

/// The process has a tracer, or has yet to look for one.
pub const OBSERVED: u32 = 1 << 30;

/// Each guest by its thread id, since thread-local data cannot be found without FS.
static GUESTS: AtomicPtr<AtomicPtr<Guest>> = AtomicPtr::new(ptr::null_mut());

#[repr(C)]
pub(super) struct Guest {
    /// During a call, the registers that it was made with.
    pub registers: Cell<General>,
    /// glibc's thread pointer, or zero where FS cannot be changed.
    pub host_fs: Cell<u64>,
    /// The top of the stack for calls, or zero to stay on the caller's.
    stack: Cell<usize>,
    /// Zero while the thread runs its own code.
    pub place: Cell<u8>,
    /// Nonzero in restricted mode. Linux reads it at each system call.
    pub is_restricted: Cell<u8>,
    is_listed: Cell<bool>,
    is_gated: Cell<bool>,
}

thread_local! {
    // SAFETY: all zeros is a value of every field.
    static GUEST: Guest = const { unsafe { std::mem::zeroed() } };
}

/// The body of an entry point. `$spill` puts what the gate cannot keep in general registers aside.
macro_rules! entry_stub {
    ($target:path, $detour:path $(, $spill:literal)*) => {
        std::arch::naked_asm!(
            "cmp dword ptr [rip + {gated}], 0",
            "je {target}",
            "cmp dword ptr [rip + {gated}], {observed}",
            "je {detour}",
            $($spill,)*
            "lea r10, [rip + {detour}]",
            "jmp {gate}",
            gated = sym $crate::host::arch::gate::GATED,
            observed = const $crate::host::arch::gate::OBSERVED,
            gate = sym $crate::host::arch::gate::gate,
            target = sym $target,
            detour = sym $detour,
        )
    };
}

/// The body of a naked entry point for `$target`, which has `few` (up to three), `some` (up to six)
/// or `many` (up to eight) arguments. `$detour` stands in for it whenever there may be a tracer.
macro_rules! enter {
    ($target:path, $count:ident) => {
        $crate::host::arch::gate::enter!($target, $target, $count)
    };
    ($target:path, $detour:path, few) => {
        $crate::host::arch::gate::entry_stub!($target, $detour)
    };
    ($target:path, $detour:path, some) => {
        $crate::host::arch::gate::entry_stub!($target, $detour, "movq xmm14, rcx")
    };
    ($target:path, $detour:path, many) => {
        $crate::host::arch::gate::entry_stub!(
            $target,
            $detour,
            "movq xmm14, rcx",
            "movups xmm13, [rsp + 8]"
        )
    };
}
pub(crate) use {enter, entry_stub};

/// Calls the function in `r10`. It does not touch a guest's stack, except to return.
#[unsafe(naked)]
pub unsafe extern "C" fn gate() {
    naked_asm!(
        ".cfi_startproc",
        "mov eax, {gettid}",
        "syscall",
        "mov r11, [rip + {guests}]",
        "mov r11, [r11 + 8 * rax]",
        "mov rax, r10",
        "movq rcx, xmm14",
        "test r11, r11",
        "jz 5f",
        "cmp byte ptr [r11 + {place}], 0",
        "jne 5f",
        // The fourth argument is shown in r10 as well, where Zircon has it.
        "mov [r11 + 8], rbx; mov [r11 + 16], rcx; mov [r11 + 24], rdx; mov [r11 + 32], rsi",
        "mov [r11 + 40], rdi; mov [r11 + 48], rbp; mov [r11 + 56], rsp; mov [r11 + 64], r8",
        "mov [r11 + 72], r9; mov [r11 + 80], rcx; mov [r11 + 96], r12; mov [r11 + 104], r13",
        "mov [r11 + 112], r14; mov [r11 + 120], r15",
        // This changes nothing, but has valgrind notice which stack the thread is on.
        "mov rsp, [r11 + 56]",
        "lea r10, [rip + 4f]",
        "mov [r11 + {rip}], r10",
        "mov rbx, r11",
        ".cfi_remember_state",
        // The frame is at [rbx + 56] + 8, and the caller's rbx and rbp at rbx + 8 and rbx + 48.
        ".cfi_escape 0x0f, 5, 0x73, 56, 0x06, 0x23, 8",
        ".cfi_escape 0x10, 3, 2, 0x73, 8, 0x10, 6, 2, 0x73, 48",
        "mov r10, [rbx + {host_fs}]",
        "test r10, r10",
        "jz 2f",
        "rdfsbase r11",
        "mov [rbx + {fs_base}], r11",
        "mov byte ptr [rbx + {place}], {in_call}",
        "wrfsbase r10",
        "2: mov byte ptr [rbx + {place}], {in_call}",
        "mov r10, [rbx + {stack}]",
        "test r10, r10",
        "cmovz r10, rsp",
        "and r10, -16",
        "lea rsp, [r10 - 16]",
        "pushfq; pop qword ptr [rbx + {rflags}]",
        "push {fixed_flags}; popfq",
        "movaps [rsp], xmm13",
        "call rax",
        "mov r11, rbx",
        "cmp qword ptr [r11 + {host_fs}], 0",
        "je 3f",
        "mov r10, [r11 + {fs_base}]",
        "wrfsbase r10",
        "3: push qword ptr [r11 + {rflags}]; popfq",
        "mov rbx, [r11 + 8]; mov rbp, [r11 + 48]; mov r12, [r11 + 96]; mov r13, [r11 + 104]",
        "mov r14, [r11 + 112]; mov r15, [r11 + 120]; mov rsp, [r11 + 56]",
        ".cfi_restore_state",
        "mov byte ptr [r11 + {place}], 0",
        "4: ret",
        "5: jmp rax",
        ".cfi_endproc",
        gettid = const libc::SYS_gettid,
        guests = sym GUESTS,
        in_call = const IN_CALL,
        fixed_flags = const FIXED_FLAGS,
        rip = const offset_of!(General, rip),
        rflags = const offset_of!(General, rflags),
        fs_base = const offset_of!(General, fs_base),
        host_fs = const offset_of!(Guest, host_fs),
        stack = const offset_of!(Guest, stack),
        place = const offset_of!(Guest, place),
    )
}

impl Guest {
    /// The calling thread's record. FS must be glibc's.
    pub fn own() -> &'static Self {
        // SAFETY: the record lasts as long as its thread, and cannot be sent to another.
        GUEST.with(|guest| unsafe { &*ptr::from_ref(guest) })
    }

    /// The calling thread's record if it is listed, whatever FS is.
    #[inline]
    pub fn find() -> Option<&'static Self> {
        // SAFETY: a thread unlists its record before it ends.
        unsafe { own_slot()?.load(Ordering::Relaxed).as_ref() }
    }

    /// Lets the signal handlers find glibc's thread pointer.
    pub fn list(&self) -> Result<()> {
        if !self.is_listed.get() {
            map_table()?;
            self.host_fs.set(if registers::can_set_bases() { Segment::Fs.base() } else { 0 });
            own_slot()
                .inspect(|slot| slot.store(ptr::from_ref(self).cast_mut(), Ordering::Release));
            self.is_listed.set(true);
        }
        Ok(())
    }

    /// Lets the entry points find it too.
    pub fn gate(&self) -> Result<()> {
        self.list()?;
        if !self.is_gated.replace(true) {
            GATED.fetch_add(1, Ordering::SeqCst);
        }
        Ok(())
    }

    pub fn is_in_call(&self) -> bool {
        self.place.get() & IN_CALL != 0
    }
}

/// Makes the calling thread a guest. Its calls then come through the gate.
pub fn admit() -> Result<()> {
    Guest::own().gate()
}

/// Runs `launch`, which leaves this stack for good. Returns when the thread calls [`retire_raw`].
pub fn run_raw(mut launch: impl FnMut()) {
    let guest = Guest::own();
    stack::call_marked(&mut (&mut launch as &mut dyn FnMut()), &guest.stack);
    guest.stack.set(0);
}

pub fn is_raw() -> bool {
    Guest::own().stack.get() != 0
}

/// Has a raw thread return from [`run_raw`], abandoning the call or handler that it is in.
pub fn retire_raw() -> ! {
    assert!(is_raw());
    // SAFETY: the mark is that of the call in `run_raw`.
    unsafe { stack::return_to(Guest::own().stack.get()) }
}

/// Makes the calling thread an ordinary one again, as it must be before it ends.
pub fn dismiss() {
    let guest = Guest::own();
    if guest.is_listed.replace(false) {
        own_slot().inspect(|slot| slot.store(ptr::null_mut(), Ordering::Release));
    }
    if guest.is_gated.replace(false) {
        GATED.fetch_sub(1, Ordering::SeqCst);
    }
    guest.place.set(0);
}

/// Forgets the threads that stayed in the parent.
pub fn after_fork() {
    let (guest, table) = (Guest::own(), GUESTS.load(Ordering::Acquire));
    if !table.is_null() {
        // SAFETY: this thread is alone, and zeros are empty slots.
        let _ = unsafe { rustix::mm::madvise(table.cast(), TID_LIMIT * 8, Advice::LinuxDontNeed) };
        let observed = GATED.load(Ordering::SeqCst) & OBSERVED;
        GATED.store(observed | u32::from(guest.is_gated.get()), Ordering::SeqCst);
        let own = if guest.is_listed.get() { ptr::from_ref(guest) } else { ptr::null() };
        own_slot().inspect(|slot| slot.store(own.cast_mut(), Ordering::Release));
    }
}

/// The base of a segment, as the code that made this call sees it.
pub fn callers_base(segment: Segment) -> u64 {
    let guest = Guest::own();
    match segment {
        Segment::Fs if guest.is_in_call() && guest.host_fs.get() != 0 => {
            guest.registers.get().fs_base
        }
        _ => segment.base(),
    }
}

/// Sets the base for the code that made this call, which must do nothing more but return.
pub fn set_callers_base(segment: Segment, base: u64) -> Result<()> {
    registers::check_base(base)?;
    let guest = Guest::own();
    if segment == Segment::Fs {
        guest.gate()?;
        if guest.is_in_call() {
            guest.registers.set(General { fs_base: base, ..guest.registers.get() });
            return Ok(());
        }
    }
    // SAFETY: the base has been checked, and later calls come through the gate.
    unsafe { segment.write(base) };
    Ok(())
}

#[inline]
pub fn is_observed() -> bool {
    GATED.load(Ordering::Relaxed) & OBSERVED != 0
}

pub fn stop_observing() {
    GATED.fetch_and(!OBSERVED, Ordering::SeqCst);
}

/// Runs `call` and then `after`, which has glibc's thread pointer even if `call` has replaced that.
pub fn then_as_host<T>(call: impl FnOnce() -> T, after: impl FnOnce(T)) {
    let host = Segment::Fs.base();
    let result = call();
    let chosen = Segment::Fs.base();
    if chosen == host {
        return after(result);
    }
    // SAFETY: the thread has had both bases, and `set_callers_base` has made it a guest.
    unsafe {
        Segment::Fs.write(host);
        after(result);
        Segment::Fs.write(chosen);
    }
}

#[inline]
fn own_slot() -> Option<&'static AtomicPtr<Guest>> {
    let table = GUESTS.load(Ordering::Acquire);
    // SAFETY: the table has a slot for every id, and is never unmapped.
    (!table.is_null()).then(|| unsafe { &*table.add(own_tid() as usize) })
}

fn map_table() -> Result<()> {
    if !GUESTS.load(Ordering::Acquire).is_null() {
        return Ok(());
    }
    let (size, access) = (TID_LIMIT * 8, ProtFlags::READ | ProtFlags::WRITE);
    let (none, flags) = (ptr::null_mut(), MapFlags::PRIVATE | MapFlags::NORESERVE);
    // SAFETY: the kernel picks an unused address, and a table that lost the race is unknown.
    unsafe {
        let new =
            rustix::mm::mmap_anonymous(ptr::null_mut(), size, access, flags).map_err(status_of)?;
        if GUESTS.compare_exchange(none, new.cast(), Ordering::AcqRel, Ordering::Acquire).is_err() {
            let _ = rustix::mm::munmap(new, size);
        }
    }
    Ok(())
}
