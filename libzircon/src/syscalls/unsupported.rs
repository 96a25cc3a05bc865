//! The calls that are exported only to return `ZX_ERR_NOT_SUPPORTED`.

#![allow(unsafe_code)]

use crate::prelude::*;

/// The C calling convention lets a function ignore its arguments, so one body serves them all.
macro_rules! unsupported {
    ($($name:ident)*) => {$(
        const _: () = {
            let _is_declared = zircon_abi::$name;

            #[unsafe(export_name = stringify!($name))]
            extern "C" fn public() -> zx_status_t {
                ZX_ERR_NOT_SUPPORTED
            }

            #[unsafe(export_name = concat!("_", stringify!($name)))]
            extern "C" fn reserved() -> zx_status_t {
                ZX_ERR_NOT_SUPPORTED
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
