//! `<zircon/limits.h>`: bounds on the page size.

pub const ZX_MIN_PAGE_SHIFT: u32 = 12;

pub const ZX_MAX_PAGE_SHIFT: u32 = 21;

pub const ZX_MIN_PAGE_SIZE: usize = 0x1000;

pub const ZX_MAX_PAGE_SIZE: usize = 2097152;
