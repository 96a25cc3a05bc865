//! Asking the dynamic loader about modules. What a hook asks takes none of its locks.

#![allow(unsafe_code)]

use std::ffi::{CStr, c_int};
use std::mem::MaybeUninit;
use std::ops::Range;
use std::ptr;

use heapdump_link::Module;
pub use loaded_modules::Loaded;

unsafe extern "C" {
    fn __tls_get_addr();
}

pub fn addresses_around(address: usize) -> Range<usize> {
    Loaded::around(address).map_or(0..0, |loaded| loaded.mapping())
}

/// Where the loader's own code is.
pub fn own_addresses() -> Range<usize> {
    addresses_around(__tls_get_addr as *const () as usize)
}

pub fn entry_point() -> usize {
    // SAFETY: no pointers are passed.
    unsafe { libc::getauxval(libc::AT_ENTRY) as usize }
}

/// Whether a module that comes before this library defines `name` too. This one does take a lock.
pub fn is_overridden(name: &CStr) -> bool {
    const RTLD_DL_SYMENT: c_int = 1;
    let own = addresses_around(is_overridden as *const () as usize);
    let (mut info, mut symbol) = (MaybeUninit::uninit(), ptr::null::<libc::Elf64_Sym>());
    // SAFETY: both results are writable, and the symbol is in a module that stays loaded.
    unsafe {
        let first = libc::dlsym(libc::RTLD_DEFAULT, name.as_ptr());
        libc::dladdr1(first, info.as_mut_ptr(), (&raw mut symbol).cast(), RTLD_DL_SYMENT);
        // A program that only takes the function's address has a stub, which is in no section.
        !own.contains(&first.addr()) && symbol.as_ref().is_some_and(|it| it.st_shndx != 0)
    }
}

pub fn describe(loaded: &Loaded) -> Module {
    Module {
        first_seen: zx::Time::get_monotonic(),
        bias: loaded.bias(),
        addresses: loaded.addresses(),
        build_id: loaded.build_id().to_vec(),
        path: loaded.path(),
    }
}
