//! The `fdio_*` and `zxio_*` entry points: they take their arguments from C and call inward.

#![allow(unsafe_code)]

use crate::host::{self, ownership};
use crate::prelude::*;

/// Exports functions that `fdio-abi` declares. Each body is an `unsafe` block, and the reason is
/// always the same: the caller's pointers are null or as the header says.
macro_rules! export {
    ($(fn $name:ident($($argument:ident: $type:ty),* $(,)?) -> $output:ty $body:block)*) => {$(
        #[unsafe(no_mangle)]
        #[allow(clippy::unused_unit, unused_unsafe)]
        unsafe extern "C" fn $name($($argument: $type),*) -> <$output as $crate::boundary::Return>::C {
            const _: unsafe extern "C" fn($($type),*) -> <$output as $crate::boundary::Return>::C =
                fdio_abi::$name;
            // SAFETY: see `export`.
            $crate::boundary::guard(|| -> $output { unsafe { $body } })
        }
    )*};
}

mod descriptor;
mod directory;
mod namespace;
mod spawn;
mod watcher;
mod zxio;

/// # Safety
/// `raw` is the caller's to give away.
unsafe fn channel(raw: zx_handle_t) -> Channel {
    // SAFETY: the caller's promise.
    unsafe { ownership::take(raw) }.into()
}

/// # Safety
/// `text` is null, or a C string that lasts for `'a`.
unsafe fn bytes<'a>(text: *const c_char) -> Result<&'a [u8]> {
    // SAFETY: the caller's promise.
    unsafe { host::text(text) }.map(CStr::to_bytes)
}
