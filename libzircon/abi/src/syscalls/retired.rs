//! `<zircon/syscalls/retired.h>`: calls that upstream has withdrawn, kept for older programs.

use crate::*;

unsafe extern "C" {
    pub fn zx_clock_adjust(handle: zx_handle_t, clock_id: zx_clock_t, offset: i64) -> zx_status_t;
    pub fn zx_clock_get(clock_id: zx_clock_t, out: *mut zx_time_t) -> zx_status_t;
    pub fn zx_interrupt_bind_vcpu(
        handle: zx_handle_t,
        vcpu: zx_handle_t,
        options: u32,
    ) -> zx_status_t;
    pub fn zx_ktrace_write(handle: zx_handle_t, id: u32, arg0: u32, arg1: u32) -> zx_status_t;
    pub fn zx_mtrace_control(
        handle: zx_handle_t,
        kind: u32,
        action: u32,
        options: u32,
        ptr: *mut c_void,
        ptr_size: usize,
    ) -> zx_status_t;
    pub fn zx_socket_shutdown(handle: zx_handle_t, options: u32) -> zx_status_t;
    pub fn zx_system_get_version(version: *mut c_char, version_size: usize) -> zx_status_t;
    pub fn zx_vcpu_resume(handle: zx_handle_t, packet: *mut zx_port_packet_t) -> zx_status_t;
}
