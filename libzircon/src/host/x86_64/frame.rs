//! What a signal interrupted: its registers, and what kind of exception it took.

use std::arch::asm;
use std::cell::Cell;
use std::ffi::c_int;

use super::gate::{Guest, IN_HANDLER};
use super::registers::{self, Extended, General, Registers, Segment, X87};
use crate::host::thread::change_signal_mask;
use crate::prelude::*;

/// The nested-task and CPUID flags, which `sigreturn` takes from the processor and not the frame.
const UNRESTORED_FLAGS: u64 = 1 << 14 | 1 << 21;
const RESUME_FLAG: u64 = 1 << 16;

/// What a call that has not finished shows as its result.
const UNFINISHED: u64 = ZX_ERR_INTERNAL_INTR_RETRY as u64;

thread_local! {
    static REDIRECTED: Cell<bool> = const { Cell::new(false) };
}

pub struct Frame<'a> {
    pub(in crate::host) context: &'a mut libc::ucontext_t,
    /// The interrupted code's FS.BASE, where that may not be glibc's.
    fs_base: Option<u64>,
    /// What the guest's fields of the same names go back to.
    place: u8,
    pub(super) is_restricted: bool,
    /// Whether the thread goes on at its supervisor's vector.
    pub(super) is_vectored: bool,
}

/// The start of the area that `xsave` writes.
#[repr(C)]
struct SaveArea {
    x87: zx_thread_state_fp_regs_t,
    xmm: [[u64; 2]; 16],
    unused: [u8; 48],
    /// Linux's note of whether anything follows the first 512 bytes, and what.
    magic: u32,
    size: u32,
    features: u64,
    padding: [u8; 32],
    in_use: u64,
    header: [u8; 56],
    ymm_high: [[u64; 2]; 16],
}

const XSAVE_MAGIC: u32 = 0x4650_5853;
const X87_AND_SSE: u64 = 3;
const AVX: u64 = 4;

/// Runs `$each!(field, index)` for each register that Linux saves.
macro_rules! each_register {
    ($each:ident) => {
        $each!(rax REG_RAX, rbx REG_RBX, rcx REG_RCX, rdx REG_RDX, rsi REG_RSI, rdi REG_RDI,
            rbp REG_RBP, rsp REG_RSP, r8 REG_R8, r9 REG_R9, r10 REG_R10, r11 REG_R11, r12 REG_R12,
            r13 REG_R13, r14 REG_R14, r15 REG_R15, rip REG_RIP, rflags REG_EFL)
    };
}

/// The body of a naked signal handler. Linux leaves alignment checking on if the thread had it so.
macro_rules! handler_stub {
    ($target:path) => {
        std::arch::naked_asm!("pushfq; btr dword ptr [rsp], 18; popfq", "jmp {}", sym $target)
    };
}
pub(crate) use handler_stub;

/// Whether a debugger has ever sent the calling thread elsewhere, leaving a stack that may not
/// bear unwinding.
pub fn was_redirected() -> bool {
    REDIRECTED.get()
}

impl<'a> Frame<'a> {
    /// Runs the body of a signal handler with glibc's thread pointer in place. `handle` must not be
    /// inlined, or its thread-local data could be looked up too soon.
    #[inline(always)]
    pub(in crate::host) fn enter(
        context: &'a mut libc::ucontext_t,
        handle: impl FnOnce(&mut Self),
    ) {
        let mut frame =
            Self { context, fs_base: None, place: 0, is_restricted: false, is_vectored: false };
        let guest = Guest::find();
        if let Some(guest) = guest {
            frame.is_restricted = guest.is_restricted.replace(0) != 0;
            frame.place = guest.place.replace(guest.place.get() | IN_HANDLER);
            if guest.host_fs.get() != 0 {
                // SAFETY: a thread pointer is only noted where it can be changed.
                unsafe {
                    frame.fs_base = Some(Segment::Fs.read());
                    Segment::Fs.write(guest.host_fs.get());
                }
            }
        }
        handle(&mut frame);
        let shortcut = frame.is_vectored.then(|| frame.prepare_shortcut()).flatten();
        if let Some(guest) = guest {
            guest.place.set(frame.place);
            guest.is_restricted.set(frame.is_restricted.into());
        }
        // SAFETY: the base was read or checked, and no thread-local data is used from here on.
        frame.fs_base.inspect(|&base| unsafe { Segment::Fs.write(base) });
        if let Some(components) = shortcut {
            frame.take_shortcut(components);
        }
        if frame.is_restricted {
            // SAFETY: this ends the handler as glibc would, but from where system calls are let by.
            unsafe {
                asm!("mov rsp, {}", "syscall", in(reg) frame.context,
                    in("rax") libc::SYS_rt_sigreturn, options(noreturn))
            }
        }
    }

    /// A vector expects few registers, so the handler can go there without the cost of `sigreturn`.
    /// Restores the signal mask for that, and returns the parts of the save area to load.
    fn prepare_shortcut(&self) -> Option<u32> {
        const SS_AUTODISARM: c_int = 1 << 31;
        /// The vector registers, and the protection keys, which Linux resets for a handler.
        const COMPONENTS: u64 = 0x2e7;
        let area = self.context.uc_mcontext.fpregs.cast::<SaveArea>();
        // SAFETY: Linux has written the note in the save area, and the first word of the mask.
        let (magic, features, mask) = unsafe {
            (
                (*area).magic,
                (*area).features,
                (&raw const self.context.uc_sigmask).cast::<u64>().read(),
            )
        };
        (magic == XSAVE_MAGIC && self.context.uc_stack.ss_flags & SS_AUTODISARM == 0).then(|| {
            change_signal_mask(libc::SIG_SETMASK, mask);
            (features & COMPONENTS) as u32
        })
    }

    #[inline(always)]
    fn take_shortcut(&self, components: u32) -> ! {
        // SAFETY: this loads what `sigreturn` would have, and nothing is left to drop.
        unsafe {
            asm!("xrstor64 [{area}]", "mov rsp, {sp}", "jmp {pc}",
                area = in(reg) self.context.uc_mcontext.fpregs,
                sp = in(reg) self.saved(libc::REG_RSP), pc = in(reg) self.saved(libc::REG_RIP),
                in("rdi") self.saved(libc::REG_RDI), in("rsi") self.saved(libc::REG_RSI),
                in("eax") components, in("edx") 0, options(noreturn))
        }
    }

    /// Whether a guest was inside one of the library's calls.
    pub fn is_in_call(&self) -> bool {
        self.place & super::gate::IN_CALL != 0
    }

    /// The registers as a debugger should see them: for a guest in a call, those of the caller.
    pub fn registers(&self) -> Registers {
        let mut general = self.general();
        if self.is_in_call() {
            let caller = Guest::own().registers.get();
            let fs_base = if self.fs_base.is_some() { caller.fs_base } else { general.fs_base };
            general = General { rax: UNFINISHED, fs_base, gs_base: general.gs_base, ..caller };
        }
        Registers { general, extended: self.extended() }
    }

    /// Has the thread go on with `new`. Says whether that takes a guest out of a call for good.
    pub fn set_registers(&mut self, new: &Registers) -> bool {
        let old = self.registers();
        if new.extended != old.extended {
            self.set_extended(&new.extended);
        }
        let (old, new) = (old.general, new.general);
        let is_redirected = new.rip != old.rip
            || self.is_in_call() && (new.rsp != old.rsp || new.rax != UNFINISHED);
        let abandons_call = is_redirected && self.is_in_call();
        if is_redirected {
            REDIRECTED.set(true);
            self.place = 0;
        }
        if self.is_in_call() {
            Guest::own().registers.set(new);
        } else if is_redirected || new != old {
            self.set_general(&new);
        }
        abandons_call
    }

    pub fn report(&self, signal: c_int, info: &libc::siginfo_t) -> zx_exception_report_t {
        const SEGV_ACCERR: c_int = 2;
        let (kind, code) = match (signal, info.si_code) {
            (libc::SIGSEGV | libc::SIGBUS, libc::SI_KERNEL) => (ZX_EXCP_GENERAL, 0),
            (libc::SIGSEGV, SEGV_ACCERR) => (ZX_EXCP_FATAL_PAGE_FAULT, ZX_ERR_ACCESS_DENIED),
            (libc::SIGSEGV, _) => (ZX_EXCP_FATAL_PAGE_FAULT, ZX_ERR_NOT_FOUND),
            (libc::SIGBUS, libc::BUS_ADRALN) => (ZX_EXCP_UNALIGNED_ACCESS, 0),
            (libc::SIGBUS, _) => (ZX_EXCP_FATAL_PAGE_FAULT, ZX_ERR_OUT_OF_RANGE),
            (libc::SIGTRAP, libc::TRAP_TRACE | libc::TRAP_HWBKPT) => (ZX_EXCP_HW_BREAKPOINT, 0),
            (libc::SIGTRAP, _) => (ZX_EXCP_SW_BREAKPOINT, 0),
            (libc::SIGILL, _) => (ZX_EXCP_UNDEFINED_INSTRUCTION, 0),
            // Fuchsia's `abort` is an undefined instruction.
            (libc::SIGABRT, _) => return report_of(ZX_EXCP_UNDEFINED_INSTRUCTION, 0, 0),
            (libc::SIGSYS, _) => {
                let number = self.saved(libc::REG_RAX) as u32;
                return report_of(ZX_EXCP_POLICY_ERROR, ZX_EXCP_POLICY_CODE_BAD_SYSCALL, number);
            }
            _ => (ZX_EXCP_GENERAL, 0),
        };
        // SAFETY: a fault has an address.
        let address = unsafe { info.si_addr() } as u64;
        let mut report = report_of(kind, code as u32, 0);
        report.context.arch.u.x86_64 = zx_x86_64_exc_data_t {
            vector: self.saved(libc::REG_TRAPNO),
            err_code: self.saved(libc::REG_ERR),
            cr2: if kind == ZX_EXCP_FATAL_PAGE_FAULT { address } else { 0 },
        };
        report
    }

    /// Has the thread make the system call that was trapped once more.
    pub fn repeat_syscall(&mut self) {
        self.context.uc_mcontext.gregs[libc::REG_RIP as usize] -= 2;
    }

    /// Sets the signal mask that the thread goes on with.
    pub(in crate::host) fn set_mask(&mut self, mask: u64) {
        // SAFETY: Linux's mask is the first word of glibc's.
        unsafe { (&raw mut self.context.uc_sigmask).cast::<u64>().write(mask) };
    }

    pub(super) fn general(&self) -> General {
        let mut general = General::default();
        macro_rules! load {
            ($($field:ident $index:ident),*) => { $(general.$field = self.saved(libc::$index);)* };
        }
        each_register!(load);
        general.rflags &= !RESUME_FLAG;
        general.fs_base = self.fs_base.unwrap_or_else(|| Segment::Fs.base());
        general.gs_base = Segment::Gs.base();
        general
    }

    pub(super) fn set_general(&mut self, new: &General) {
        let saved = &mut self.context.uc_mcontext.gregs;
        let changed_flags = (saved[libc::REG_EFL as usize] as u64 ^ new.rflags) & UNRESTORED_FLAGS;
        macro_rules! store {
            ($($field:ident $index:ident),*) => { $(saved[libc::$index as usize] = new.$field as i64;)* };
        }
        each_register!(store);
        if changed_flags != 0 {
            // SAFETY: neither flag affects ordinary code.
            unsafe { asm!("pushfq; xor [rsp], {}; popfq", in(reg) changed_flags) };
        }
        if !registers::can_set_bases() {
            return;
        }
        let is_foreign = self.fs_base.is_none() && new.fs_base != Segment::Fs.base();
        if self.fs_base.is_some() || is_foreign && Guest::own().gate().is_ok() {
            self.fs_base = Some(new.fs_base);
        }
        // SAFETY: the base was checked when it was given, and nothing here uses GS.
        unsafe { Segment::Gs.write(new.gs_base) };
    }

    fn saved(&self, register: c_int) -> u64 {
        self.context.uc_mcontext.gregs[register as usize] as u64
    }

    fn extended(&self) -> Extended {
        let mut extended = Extended::default();
        let area = self.context.uc_mcontext.fpregs.cast::<SaveArea>();
        // SAFETY: Linux has written the first 512 bytes, and the rest if the note says so.
        unsafe {
            let x87 = (&raw const (*area).x87).read_unaligned();
            extended.mxcsr = u32::from_ne_bytes(*x87.padding1.first_chunk().expect("eight bytes"));
            extended.x87 = X87::new(x87);
            let has_high = (*area).magic == XSAVE_MAGIC && (*area).in_use & AVX != 0;
            for (index, ymm) in extended.ymm.iter_mut().enumerate() {
                ymm[..2].copy_from_slice(&(*area).xmm[index]);
                ymm[2..].copy_from_slice(&if has_high { (*area).ymm_high[index] } else { [0; 2] });
            }
        }
        extended
    }

    fn set_extended(&mut self, new: &Extended) {
        let area = self.context.uc_mcontext.fpregs.cast::<SaveArea>();
        // SAFETY: as in `extended`.
        unsafe {
            let mut x87 = new.x87.get();
            x87.padding1[..4].copy_from_slice(&new.mxcsr.to_ne_bytes());
            (&raw mut (*area).x87).write_unaligned(x87);
            (*area).xmm = new.ymm.map(|ymm| [ymm[0], ymm[1]]);
            if (*area).magic == XSAVE_MAGIC {
                (*area).in_use |= (*area).features & (X87_AND_SSE | AVX);
                if (*area).features & AVX != 0 {
                    (*area).ymm_high = new.ymm.map(|ymm| [ymm[2], ymm[3]]);
                }
            }
        }
    }
}

/// The report of an exception that the processor had no part in.
pub fn report_of(kind: zx_excp_type_t, synth_code: u32, synth_data: u32) -> zx_exception_report_t {
    let u = zx_exception_arch_data_t { x86_64: zx_x86_64_exc_data_t::default() };
    zx_exception_report_t {
        header: zx_exception_header_t {
            size: size_of::<zx_exception_report_t>() as u32,
            r#type: kind,
        },
        context: zx_exception_context_t { arch: zx_exception_arch_t { u }, synth_code, synth_data },
    }
}

/// The address that a page fault was for.
pub fn fault_address(report: &zx_exception_report_t) -> u64 {
    // SAFETY: every report here has the x86-64 form.
    unsafe { report.context.arch.u.x86_64.cr2 }
}
