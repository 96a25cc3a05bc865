//! The entry point of `zirconia ps` and `zirconia handles`. Its caller joins no system.

#![allow(unsafe_code)]

use std::ffi::{c_int, c_void};
use std::os::fd::BorrowedFd;

use super::entry::{Reviewed, guard};
use crate::prelude::survey::Listener;
use crate::prelude::*;

#[unsafe(no_mangle)]
unsafe extern "C" fn zirconia_survey(
    fd: c_int,
    listener: Listener,
    context: *mut c_void,
) -> zx_status_t {
    // SAFETY: the caller lends an open descriptor.
    let file = unsafe { BorrowedFd::borrow_raw(fd) };
    guard(|| Reviewed(crate::object::survey::take(file, &mut |fact| listener(context, &fact))))
}

const _: unsafe extern "C" fn(c_int, Listener, *mut c_void) -> zx_status_t =
    survey::zirconia_survey;
