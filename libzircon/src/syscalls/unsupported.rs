//! The calls that are exported only to return `ZX_ERR_NOT_SUPPORTED`.

#![allow(unsafe_code)]

use super::entry::observed;
use crate::host::arch::gate::enter;
use crate::prelude::*;

extern "C" fn refuse() -> zx_status_t {
    ZX_ERR_NOT_SUPPORTED
}

/// The C calling convention lets a function ignore its arguments, or look at more than it was given,
/// so one signature serves them all.
macro_rules! unsupported {
    ($($name:ident)*) => {$(
        const _: () = {
            let _is_declared = zircon_abi::$name;

            extern "C" fn detour(a: u64, b: u64, c: u64, d: u64, e: u64, f: u64, g: u64) -> i32 {
                observed(stringify!($name), &[a, b, c, d, e, f, g], |_| refuse())
            }

            #[unsafe(naked)]
            #[unsafe(export_name = stringify!($name))]
            unsafe extern "C" fn public() {
                enter!(refuse, detour, many)
            }

            #[unsafe(naked)]
            #[unsafe(export_name = concat!("_", stringify!($name)))]
            unsafe extern "C" fn reserved() {
                enter!(refuse, detour, many)
            }
        };
    )*};
}

unsupported! {
    zx_debug_send_command
    zx_guest_create
    zx_guest_set_trap
    zx_ioports_release
    zx_ioports_request
    zx_ktrace_control
    zx_ktrace_read
    zx_sampler_create
    zx_sampler_read
    zx_sampler_start
    zx_sampler_stop
    zx_smc_call
    zx_system_get_performance_info
    zx_system_mexec
    zx_system_mexec_payload_get
    zx_system_powerctl
    zx_system_set_performance_info
    zx_system_watch_memory_stall
    zx_thread_set_rseq
    zx_vcpu_create
    zx_vcpu_enter
    zx_vcpu_interrupt
    zx_vcpu_kick
    zx_vcpu_read_state
    zx_vcpu_write_state
    zx_process_create_shared
    zx_syscall_next_1
    zx_system_suspend_enter
    zx_clock_adjust
    zx_interrupt_bind_vcpu
    zx_ktrace_write
    zx_mtrace_control
    zx_vcpu_resume
}
