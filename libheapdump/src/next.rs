//! The real functions: glibc's, or those of whichever library the program has put before that.

#![allow(unsafe_code)]

use std::ffi::{c_char, c_int, c_void};
use std::sync::atomic::{AtomicPtr, Ordering};
use std::{mem, ptr};

pub type Text = *const c_char;
pub type List = *const Text;

macro_rules! hidden_functions {
    ($(fn $name:ident($($argument:ident: $type:ty),*) -> $output:ty;)*) => {
        struct Addresses {
            $($name: AtomicPtr<c_void>,)*
        }

        static ADDRESSES: Addresses = Addresses { $($name: AtomicPtr::new(ptr::null_mut()),)* };

        /// `dlsym` frees the message of an earlier failure. At the first call of any of the functions
        /// there can be none, so that is when all of them are found.
        #[cold]
        fn find_all() {$(
            let name = concat!(stringify!($name), "\0").as_ptr().cast();
            // SAFETY: the name ends in a NUL.
            ADDRESSES.$name.store(unsafe { libc::dlsym(libc::RTLD_NEXT, name) }, Ordering::Relaxed);
        )*}

        $(
            /// # Safety
            ///
            /// As for the C function.
            #[inline]
            pub unsafe fn $name($($argument: $type),*) -> $output {
                type Function = unsafe extern "C" fn($($type),*) -> $output;
                if ADDRESSES.$name.load(Ordering::Relaxed).is_null() {
                    find_all();
                }
                let address = ADDRESSES.$name.load(Ordering::Relaxed);
                // SAFETY: glibc has the function, with this signature.
                unsafe { mem::transmute::<*mut c_void, Function>(address)($($argument),*) }
            }
        )*
    };
}

hidden_functions! {
    fn malloc(size: usize) -> *mut c_void;
    fn calloc(count: usize, size: usize) -> *mut c_void;
    fn realloc(block: *mut c_void, size: usize) -> *mut c_void;
    fn free(block: *mut c_void) -> ();
    fn posix_memalign(out: *mut *mut c_void, alignment: usize, size: usize) -> c_int;
    fn aligned_alloc(alignment: usize, size: usize) -> *mut c_void;
    fn memalign(alignment: usize, size: usize) -> *mut c_void;
    fn valloc(size: usize) -> *mut c_void;
    fn pvalloc(size: usize) -> *mut c_void;
    fn execv(path: Text, arguments: List) -> c_int;
    fn execve(path: Text, arguments: List, environment: List) -> c_int;
    fn execvp(name: Text, arguments: List) -> c_int;
    fn execvpe(name: Text, arguments: List, environment: List) -> c_int;
    fn fexecve(fd: c_int, arguments: List, environment: List) -> c_int;
}
