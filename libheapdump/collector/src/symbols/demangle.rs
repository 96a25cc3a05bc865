//! Rust's and C++'s symbols, as they were written.

#![allow(unsafe_code)]

use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::sync::LazyLock;
use std::{mem, ptr};

type Demangler =
    unsafe extern "C" fn(*const c_char, *mut c_char, *mut usize, *mut c_int) -> *mut c_char;

/// The C++ runtime's own, which is there wherever C++ programs are.
static CXA_DEMANGLE: LazyLock<Option<Demangler>> = LazyLock::new(|| {
    [c"libstdc++.so.6", c"libc++abi.so.1"].into_iter().find_map(|name| {
        // SAFETY: the names end in NULs, the library stays loaded, and the ABI gives the signature.
        unsafe {
            let library = ptr::NonNull::new(libc::dlopen(name.as_ptr(), libc::RTLD_LAZY))?;
            let function = libc::dlsym(library.as_ptr(), c"__cxa_demangle".as_ptr());
            mem::transmute::<*mut c_void, Option<Demangler>>(function)
        }
    })
});

/// Any other symbol comes back as it is.
pub fn demangle(symbol: &str) -> String {
    match rustc_demangle::try_demangle(symbol) {
        Ok(name) => format!("{name:#}"),
        Err(_) => demangle_cpp(symbol).unwrap_or_else(|| symbol.into()),
    }
}

fn demangle_cpp(symbol: &str) -> Option<String> {
    // The demangler would take a C function named `f` for the type `float`.
    let symbol = CString::new(symbol).ok().filter(|_| symbol.starts_with("_Z"))?;
    // SAFETY: given no buffer, it returns null or a string from `malloc`.
    unsafe {
        let name = (*CXA_DEMANGLE)?(symbol.as_ptr(), ptr::null_mut(), ptr::null_mut(), &mut 0);
        let copy = (!name.is_null()).then(|| CStr::from_ptr(name).to_string_lossy().into_owned());
        libc::free(name.cast());
        copy
    }
}
