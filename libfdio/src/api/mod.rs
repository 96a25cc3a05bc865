//! The `fdio_*` and `zxio_*` entry points: they take their arguments from C and call inward.

#![allow(unsafe_code)]

use crate::prelude::*;

/// Exports functions that `fdio-abi` declares. Each body is an `unsafe` block whose reason is the
/// same: the caller's pointers are null or as the header says. `-> Declared as Actual` names the C
/// result and the body's.
macro_rules! export {
    ($(
        $(#[$doc:meta])*
        fn $name:ident($($argument:ident: $type:ty),* $(,)?) -> $output:ty $body:block
    )*) => {$(
        $(#[$doc])*
        #[unsafe(no_mangle)]
        #[allow(clippy::unused_unit)]
        unsafe extern "C" fn $name($($argument: $type),*) -> <$output as $crate::api::Return>::C {
            const _: unsafe extern "C" fn($($type),*) -> <$output as $crate::api::Return>::C =
                fdio_abi::$name;
            #[allow(unused_unsafe)]
            // SAFETY: see `export`.
            $crate::api::guard(|| -> $output { unsafe { $body } })
        }
    )*};
}

mod spawn;

/// A result, and the C type that it leaves as.
pub trait Return {
    type C;
    fn into_c(self) -> Self::C;
    fn after_panic() -> Self::C;
}

impl Return for Result<()> {
    type C = zx_status_t;

    fn into_c(self) -> zx_status_t {
        Status::from(self).into_raw()
    }

    fn after_panic() -> zx_status_t {
        ZX_ERR_INTERNAL
    }
}

/// Runs a call so that no panic leaves it.
pub fn guard<R: Return>(call: impl FnOnce() -> R) -> R::C {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(call))
        .map_or_else(|_| R::after_panic(), R::into_c)
}

/// # Safety
/// `text` is null, or a C string that lasts for `'a`.
pub unsafe fn text<'a>(text: *const c_char) -> Result<&'a CStr> {
    // SAFETY: the caller's promise.
    require(!text.is_null(), Status::INVALID_ARGS).map(|()| unsafe { CStr::from_ptr(text) })
}

/// # Safety
/// `list` is null, or a null-terminated array of C strings that last for `'a`.
pub unsafe fn text_list<'a>(list: *const *const c_char) -> Option<Vec<&'a CStr>> {
    // SAFETY: the caller's promise; the walk stops at the first null.
    (!list.is_null())
        .then(|| (0..).map_while(|index| unsafe { text(*list.add(index)).ok() }).collect())
}
