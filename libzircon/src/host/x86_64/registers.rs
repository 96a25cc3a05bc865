//! A stopped thread's registers, in the forms that Zircon shows them.

use std::arch::asm;
use std::arch::x86_64::__cpuid;

use crate::prelude::*;

pub type General = zx_thread_state_general_regs_t;

pub(super) const TRAP_FLAG: u64 = 1 << 8;
/// The flags that a program can change for itself.
pub(super) const USER_FLAGS: u64 = 0x24_4dd5;
/// Bit 1, and interrupts enabled.
pub(super) const FIXED_FLAGS: u64 = 0x202;

#[repr(C)]
#[derive(Clone, Copy, PartialEq, Default)]
pub struct Registers {
    pub(super) general: General,
    pub(super) extended: Extended,
}

/// The x87, SSE and AVX registers. Zircon shows no wider ones.
#[repr(C)]
#[derive(Clone, Copy, PartialEq, Default)]
pub(super) struct Extended {
    pub x87: X87,
    pub ymm: [[u64; 4]; 16],
    pub mxcsr: u32,
}

/// A `zx_thread_state_fp_regs_t`, without the alignment that the arena cannot give.
#[repr(C)]
#[derive(Clone, Copy, PartialEq, Default)]
pub(super) struct X87([u64; 20]);

impl X87 {
    pub fn new(registers: zx_thread_state_fp_regs_t) -> Self {
        let registers = zx_thread_state_fp_regs_t { reserved: 0, padding1: [0; 8], ..registers };
        // SAFETY: the record has no padding of the compiler's.
        unsafe { std::mem::transmute(registers) }
    }

    pub fn get(self) -> zx_thread_state_fp_regs_t {
        // SAFETY: any bytes are a value of the record.
        unsafe { std::mem::transmute(self) }
    }
}

/// Where and how a raw thread begins.
#[repr(C)]
#[derive(Clone, Copy, PartialEq)]
pub struct Entry {
    pub pc: u64,
    pub sp: u64,
    pub arguments: [u64; 2],
    pub thread_pointer: u64,
    pub abi_register: u64,
}

impl Entry {
    pub fn check(&self) -> Result<()> {
        const FIRST_PAGE: std::ops::Range<u64> = 1..4096;
        require(is_user_address(self.pc) && !FIRST_PAGE.contains(&self.pc), Status::INVALID_ARGS)?;
        if self.thread_pointer == 0 { Ok(()) } else { check_base(self.thread_pointer) }
    }
}

impl Registers {
    /// The registers at `entry`, which keeps `thread_pointer` unless it names its own.
    pub fn at(entry: &Entry, thread_pointer: u64) -> Self {
        let general = General {
            rip: entry.pc,
            rsp: entry.sp,
            rdi: entry.arguments[0],
            rsi: entry.arguments[1],
            r15: entry.abi_register,
            rflags: FIXED_FLAGS,
            fs_base: if entry.thread_pointer == 0 { thread_pointer } else { entry.thread_pointer },
            ..General::default()
        };
        let x87 = X87::new(zx_thread_state_fp_regs_t { fcw: 0x37f, ..Default::default() });
        Self { general, extended: Extended { x87, mxcsr: 0x1f80, ..Extended::default() } }
    }

    pub fn pc(&self) -> u64 {
        self.general.rip
    }

    pub fn sp(&self) -> u64 {
        self.general.rsp
    }

    pub fn general(&self) -> General {
        self.general
    }

    pub fn set_general(&mut self, new: General) -> Result<()> {
        require(is_user_address(new.rip), Status::INVALID_ARGS)?;
        if (new.fs_base, new.gs_base) != (self.general.fs_base, self.general.gs_base) {
            check_base(new.fs_base).and(check_base(new.gs_base))?;
        }
        self.general = General { rflags: new.rflags & USER_FLAGS | FIXED_FLAGS, ..new };
        Ok(())
    }

    pub fn floating_point(&self) -> zx_thread_state_fp_regs_t {
        self.extended.x87.get()
    }

    pub fn set_floating_point(&mut self, new: zx_thread_state_fp_regs_t) -> Result<()> {
        self.extended.x87 = X87::new(new);
        Ok(())
    }

    pub fn vector(&self) -> zx_thread_state_vector_regs_t {
        let mut vector =
            zx_thread_state_vector_regs_t { mxcsr: self.extended.mxcsr, ..Default::default() };
        for (zmm, ymm) in vector.zmm.iter_mut().zip(&self.extended.ymm) {
            zmm.v[..4].copy_from_slice(ymm);
        }
        vector
    }

    pub fn set_vector(&mut self, new: zx_thread_state_vector_regs_t) -> Result<()> {
        require(new.mxcsr <= 0xffff, Status::INVALID_ARGS)?;
        self.extended.mxcsr = new.mxcsr;
        for (ymm, zmm) in self.extended.ymm.iter_mut().zip(&new.zmm) {
            ymm.copy_from_slice(&zmm.v[..4]);
        }
        Ok(())
    }

    /// Only a tracer can set the debug registers, so they stay as they are at reset.
    pub fn debug(&self) -> zx_thread_state_debug_regs_t {
        zx_thread_state_debug_regs_t { dr: [0; 4], dr6: 0xffff_0ff0, dr7: 0x700 }
    }

    pub fn single_step(&self) -> zx_thread_state_single_step_t {
        (self.general.rflags & TRAP_FLAG != 0).into()
    }

    pub fn set_single_step(&mut self, on: zx_thread_state_single_step_t) -> Result<()> {
        require(on <= 1, Status::INVALID_ARGS)?;
        self.general.rflags = self.general.rflags & !TRAP_FLAG | (u64::from(on) * TRAP_FLAG);
        Ok(())
    }
}

/// Whether `address` is in the lower half of what this processor can address.
pub fn is_user_address(address: u64) -> bool {
    #[allow(unused_unsafe)]
    // SAFETY: every x86-64 processor has this leaf.
    let width = || unsafe { __cpuid(0x8000_0008) }.eax >> 8 & 0xff;
    address < 1 << 47 || address < 1 << (width() - 1)
}

/// Checks a value for FS.BASE or GS.BASE.
pub fn check_base(value: u64) -> Result<()> {
    require(matches!(value as i64 >> 47, 0 | -1), Status::INVALID_ARGS)?;
    require(can_set_bases(), Status::NOT_SUPPORTED)
}

/// Whether the bases can be changed without a system call. They are never changed otherwise.
pub fn can_set_bases() -> bool {
    const HWCAP2_FSGSBASE: u64 = 2;
    // SAFETY: the call has no preconditions.
    unsafe { libc::getauxval(libc::AT_HWCAP2) & HWCAP2_FSGSBASE != 0 }
}

/// A segment register that has a base.
#[derive(Clone, Copy, PartialEq)]
pub enum Segment {
    Fs,
    Gs,
}

impl Segment {
    pub(super) fn base(self) -> u64 {
        if can_set_bases() {
            // SAFETY: just checked.
            return unsafe { self.read() };
        }
        let (request, mut base) = (if self == Self::Fs { 0x1003 } else { 0x1004 }, 0u64);
        // SAFETY: `ARCH_GET_FS` and `ARCH_GET_GS` store one word.
        let _ = unsafe { super::syscall(libc::SYS_arch_prctl, [request, &raw mut base as usize]) };
        base
    }

    /// # Safety
    /// [`can_set_bases`] must hold.
    #[inline]
    pub(super) unsafe fn read(self) -> u64 {
        let base: u64;
        // SAFETY: the caller's promise.
        unsafe {
            match self {
                Self::Fs => asm!("rdfsbase {}", out(reg) base, options(nostack, preserves_flags)),
                Self::Gs => asm!("rdgsbase {}", out(reg) base, options(nostack, preserves_flags)),
            }
        }
        base
    }

    /// # Safety
    /// [`check_base`] must accept `base`. Thread-local data is out of reach while FS is not glibc's.
    #[inline]
    pub(super) unsafe fn write(self, base: u64) {
        // SAFETY: the caller's promise.
        unsafe {
            match self {
                Self::Fs => asm!("wrfsbase {}", in(reg) base, options(nostack, preserves_flags)),
                Self::Gs => asm!("wrgsbase {}", in(reg) base, options(nostack, preserves_flags)),
            }
        }
    }
}
