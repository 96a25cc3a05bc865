//! `<zircon/limits.h>`: the page size, and its bounds on other machines.

pub const ZX_PAGE_SHIFT: u32 = 12;
pub const ZX_MIN_PAGE_SHIFT: u32 = 12;
pub const ZX_MAX_PAGE_SHIFT: u32 = 21;

pub const ZX_PAGE_SIZE: usize = 0x1000;
pub const ZX_PAGE_MASK: usize = 0xfff;
pub const ZX_MIN_PAGE_SIZE: usize = 0x1000;
pub const ZX_MAX_PAGE_SIZE: usize = 0x20_0000;
