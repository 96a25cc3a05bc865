//! How to get from one frame to the frame of its caller.

#![allow(unsafe_code)]

use crate::x86_64::Frame;

const WORD: isize = size_of::<usize>() as isize;
const KIND_BITS: u32 = 3;
const SAVED_FP_BITS: u32 = 8;
const OFFSET_SHIFT: u32 = KIND_BITS + SAVED_FP_BITS;

/// No frame is as large as this, so a step that is has gone astray.
const LARGEST_FRAME: usize = 1 << 30;

/// Where the top of a frame is, which DWARF calls the CFA. The return address is just below it.
#[derive(Clone, Copy)]
pub enum Top {
    AboveStackPointer = 1,
    AboveFramePointer = 2,
    /// GCC realigns a stack so: the top is stored near the frame pointer, and the caller's frame
    /// pointer right at it.
    Stored = 3,
}

/// From the low bits up: a kind, how many words below the top the caller's frame pointer is saved
/// (zero if it is not), and the signed offset that gives the top, in words.
#[derive(Clone, Copy)]
pub struct Rule(u32);

impl Rule {
    pub const OUTERMOST: Self = Self(0);
    pub const SIGNAL_TRAMPOLINE: Self = Self(4);

    /// Both offsets are in bytes. `None` if they do not fit.
    pub fn new(top: Top, offset: i64, saved_fp: i64) -> Option<Self> {
        let words = |bytes: i64| (bytes % WORD as i64 == 0).then_some(bytes / WORD as i64);
        let offset = i32::try_from(words(offset)?).ok()?.checked_mul(1 << OFFSET_SHIFT)?;
        let saved_fp = u8::try_from(-words(saved_fp)?).ok()?;
        Some(Self(offset as u32 | u32::from(saved_fp) << KIND_BITS | top as u32))
    }

    #[inline]
    pub fn from_bits(bits: u32) -> Self {
        Self(bits)
    }

    pub fn into_bits(self) -> u32 {
        self.0
    }

    /// # Safety
    ///
    /// `frame` must be live, and this the rule for its address. Like the unwinder of exceptions, it
    /// has to believe what the compiler wrote.
    #[inline]
    pub unsafe fn step(self, frame: Frame) -> Option<Frame> {
        const SP: u32 = Top::AboveStackPointer as u32;
        const FP: u32 = Top::AboveFramePointer as u32;
        const STORED: u32 = Top::Stored as u32;
        const SIGNAL: u32 = Rule::SIGNAL_TRAMPOLINE.0;

        let load = |base: usize, words: isize| {
            let address = base.wrapping_add_signed(words * WORD);
            let is_in_frame = address.wrapping_sub(frame.sp) < LARGEST_FRAME;
            // SAFETY: the caller's promise.
            is_in_frame.then(|| unsafe { (address as *const usize).read_unaligned() })
        };
        let offset = (self.0 as i32 >> OFFSET_SHIFT) as isize;
        let (top, fp) = match self.0 % (1 << KIND_BITS) {
            SP => (frame.sp.wrapping_add_signed(offset * WORD), frame.fp),
            FP => (frame.fp.wrapping_add_signed(offset * WORD), frame.fp),
            STORED => (load(frame.fp, offset)?, load(frame.fp, 0)?),
            // SAFETY: the caller's promise.
            SIGNAL => return Some(unsafe { frame.interrupted() }),
            _ => return None,
        };
        let pc = load(top, -1).filter(|&pc| pc != 0)?;
        let fp = match (self.0 >> KIND_BITS) as u8 {
            0 => fp,
            // In an epilogue that a signal interrupted, it has been popped already.
            words => load(top, -isize::from(words)).unwrap_or(fp),
        };
        Some(Frame { pc, sp: top, fp })
    }
}
