//! `<heapdump/snapshot.h>`: profiling the heap at a moment of the program's choosing.

use core::ffi::c_char;

unsafe extern "C" {
    /// Has `zirconia heapdump` write a profile of this instant, with `name` in the name of its file.
    /// A program that runs without it has nowhere to send one.
    pub fn heapdump_take_named_snapshot(name: *const c_char);
}
