//! How a result leaves for a C caller of fdio or zxio.

use crate::host;
use crate::prelude::*;

/// A result, and the C type that it leaves as.
pub trait Return {
    type C;
    fn into_c(self) -> Self::C;
    fn after_panic() -> Self::C;
}

impl Return for Result<()> {
    type C = zx_status_t;

    fn into_c(self) -> zx_status_t {
        self.map_or_else(|error| error.status.into_raw(), |()| ZX_OK)
    }

    fn after_panic() -> zx_status_t {
        ZX_ERR_INTERNAL
    }
}

/// A descriptor, or -1 and `errno`.
impl Return for Result<RawFd> {
    type C = c_int;

    fn into_c(self) -> c_int {
        self.inspect_err(|error| host::set_errno(error.errno.raw_os_error())).unwrap_or(-1)
    }

    fn after_panic() -> c_int {
        Self::Err(Errno::IO.into()).into_c()
    }
}

/// One reference, or null.
impl Return for Result<Arc<Io>> {
    type C = *mut fdio_t;

    fn into_c(self) -> *mut fdio_t {
        self.map_or(std::ptr::null_mut(), |io| Arc::into_raw(io).cast_mut().cast())
    }

    fn after_panic() -> *mut fdio_t {
        std::ptr::null_mut()
    }
}

macro_rules! unchanged {
    ($($type:ty),*) => {$(
        impl Return for $type {
            type C = Self;

            fn into_c(self) -> Self {
                self
            }

            fn after_panic() -> Self {
                Self::default()
            }
        }
    )*};
}

unchanged!((), bool, u32, usize, *mut zxio_t, *const zxio_ops_t);

/// Runs a call so that no panic leaves it, and `errno` changes only if that is its way to fail.
pub fn guard<R: Return>(call: impl FnOnce() -> R) -> R::C {
    host::shielded(call).map_or_else(R::after_panic, R::into_c)
}
