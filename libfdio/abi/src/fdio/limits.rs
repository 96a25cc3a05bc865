//! `<lib/fdio/limits.h>`: fdio's limits.

use crate::*;

/// One more than the highest number that a spawn action or `fdio_bind_to_fd` may name.
pub const FDIO_MAX_FD: c_int = 1024;
/// The most bytes that one `fuchsia.io` read or write carries.
pub const FDIO_CHUNK_SIZE: c_int = 8192;
pub const FDIO_MAX_FILENAME: c_int = 255;
