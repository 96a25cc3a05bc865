//! The names of statuses and exceptions.

use std::ffi::c_char;

use super::prelude::*;

#[export]
fn zx_status_get_string(status: zx_status_t) -> *const c_char {
    Status::from_raw(status).name().unwrap_or(c"(UNKNOWN)").as_ptr()
}

#[export]
fn zx_exception_get_string(exception: zx_excp_type_t) -> *const c_char {
    let name = match exception {
        ZX_EXCP_GENERAL => c"ZX_EXCP_GENERAL",
        ZX_EXCP_FATAL_PAGE_FAULT => c"ZX_EXCP_FATAL_PAGE_FAULT",
        ZX_EXCP_UNDEFINED_INSTRUCTION => c"ZX_EXCP_UNDEFINED_INSTRUCTION",
        ZX_EXCP_SW_BREAKPOINT => c"ZX_EXCP_SW_BREAKPOINT",
        ZX_EXCP_HW_BREAKPOINT => c"ZX_EXCP_HW_BREAKPOINT",
        ZX_EXCP_UNALIGNED_ACCESS => c"ZX_EXCP_UNALIGNED_ACCESS",
        ZX_EXCP_THREAD_STARTING => c"ZX_EXCP_THREAD_STARTING",
        ZX_EXCP_THREAD_EXITING => c"ZX_EXCP_THREAD_EXITING",
        ZX_EXCP_POLICY_ERROR => c"ZX_EXCP_POLICY_ERROR",
        ZX_EXCP_PROCESS_STARTING => c"ZX_EXCP_PROCESS_STARTING",
        ZX_EXCP_USER => c"ZX_EXCP_USER",
        _ => c"(UNKNOWN)",
    };
    name.as_ptr()
}
