//! `<lib/fdio/processargs.h>`: how descriptors are labelled as startup handles.

/// In the argument of a `PA_FD` label: the handle also serves as any of 0, 1 and 2 not given.
pub const FDIO_FLAG_USE_FOR_STDIO: u32 = 0x8000;
