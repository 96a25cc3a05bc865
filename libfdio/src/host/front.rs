//! Closing and replacing descriptors as the program would: through the first definition of each
//! name. That is libzircon's, which guards the system's descriptors and then calls ours.

use std::ffi::c_uint;
use std::hint::black_box;

use crate::prelude::*;

macro_rules! through_first {
    ($(fn $name:ident($($argument:ident: $type:ty),*) $(-> $output:ty)?;)*) => {$(
        /// # Safety
        /// The descriptors that this closes are the caller's to close.
        pub unsafe fn $name($($argument: $type),*) $(-> $output)? {
            unsafe extern "C-unwind" {
                fn $name($($argument: $type),*) $(-> $output)?;
            }
            // The loader fills in an export's address, but the compiler would inline a call to it.
            let function: unsafe extern "C-unwind" fn($($type),*) $(-> $output)? = $name;
            // SAFETY: the caller's promise.
            unsafe { black_box(function)($($argument),*) }
        }
    )*};
}

through_first! {
    fn close(fd: c_int) -> c_int;
    fn close_range(first: c_uint, last: c_uint, flags: c_int) -> c_int;
    fn closefrom(lowest: c_int);
    fn dup2(from: c_int, to: c_int) -> c_int;
    fn dup3(from: c_int, to: c_int, flags: c_int) -> c_int;
}
