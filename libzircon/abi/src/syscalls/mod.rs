//! `<zircon/syscalls.h>`: the prototype of every stable system call.

mod clock;
mod debug;
mod exception;
mod hypervisor;
mod iob;
mod iommu;
mod log;
mod object;
mod policy;
mod port;
mod profile;
mod resource;
mod retired;
mod scheduler;
mod smc;
mod system;
mod types;

pub use self::{
    clock::*, debug::*, exception::*, hypervisor::*, iob::*, iommu::*, log::*, object::*,
    policy::*, port::*, profile::*, resource::*, retired::*, scheduler::*, smc::*, system::*,
    types::*,
};
use crate::*;

unsafe extern "C" {
    pub fn zx_bti_create(
        iommu: zx_handle_t,
        options: u32,
        bti_id: u64,
        out: *mut zx_handle_t,
    ) -> zx_status_t;
    pub fn zx_bti_pin(
        handle: zx_handle_t,
        options: u32,
        vmo: zx_handle_t,
        offset: u64,
        size: u64,
        addrs: *mut zx_paddr_t,
        addrs_count: usize,
        pmt: *mut zx_handle_t,
    ) -> zx_status_t;
    pub fn zx_bti_release_quarantine(handle: zx_handle_t) -> zx_status_t;
    pub fn zx_cache_flush(addr: *const c_void, size: usize, options: u32) -> zx_status_t;
    pub fn zx_channel_call(
        handle: zx_handle_t,
        options: u32,
        deadline: zx_instant_mono_t,
        args: *const zx_channel_call_args_t,
        actual_bytes: *mut u32,
        actual_handles: *mut u32,
    ) -> zx_status_t;
    pub fn zx_channel_call_etc(
        handle: zx_handle_t,
        options: u32,
        deadline: zx_instant_mono_t,
        args: *mut zx_channel_call_etc_args_t,
        actual_bytes: *mut u32,
        actual_handles: *mut u32,
    ) -> zx_status_t;
    pub fn zx_channel_create(
        options: u32,
        out0: *mut zx_handle_t,
        out1: *mut zx_handle_t,
    ) -> zx_status_t;
    pub fn zx_channel_read(
        handle: zx_handle_t,
        options: u32,
        bytes: *mut c_void,
        handles: *mut zx_handle_t,
        num_bytes: u32,
        num_handles: u32,
        actual_bytes: *mut u32,
        actual_handles: *mut u32,
    ) -> zx_status_t;
    pub fn zx_channel_read_etc(
        handle: zx_handle_t,
        options: u32,
        bytes: *mut c_void,
        handles: *mut zx_handle_info_t,
        num_bytes: u32,
        num_handles: u32,
        actual_bytes: *mut u32,
        actual_handles: *mut u32,
    ) -> zx_status_t;
    pub fn zx_channel_write(
        handle: zx_handle_t,
        options: u32,
        bytes: *const c_void,
        num_bytes: u32,
        handles: *const zx_handle_t,
        num_handles: u32,
    ) -> zx_status_t;
    pub fn zx_channel_write_etc(
        handle: zx_handle_t,
        options: u32,
        bytes: *const c_void,
        num_bytes: u32,
        handles: *mut zx_handle_disposition_t,
        num_handles: u32,
    ) -> zx_status_t;
    pub fn zx_clock_create(options: u64, args: *const c_void, out: *mut zx_handle_t)
    -> zx_status_t;
    pub fn zx_clock_get_boot() -> zx_instant_boot_t;
    pub fn zx_clock_get_details(
        handle: zx_handle_t,
        options: u64,
        details: *mut c_void,
    ) -> zx_status_t;
    pub fn zx_clock_get_details_mapped(
        clock_addr: *const c_void,
        options: u64,
        details: *mut c_void,
    ) -> zx_status_t;
    pub fn zx_clock_get_monotonic() -> zx_instant_mono_t;
    pub fn zx_clock_read(handle: zx_handle_t, now: *mut zx_time_t) -> zx_status_t;
    pub fn zx_clock_read_mapped(clock_addr: *const c_void, now: *mut zx_time_t) -> zx_status_t;
    pub fn zx_clock_update(handle: zx_handle_t, options: u64, args: *const c_void) -> zx_status_t;
    pub fn zx_counter_add(handle: zx_handle_t, value: i64) -> zx_status_t;
    pub fn zx_counter_create(options: u32, out: *mut zx_handle_t) -> zx_status_t;
    pub fn zx_counter_read(handle: zx_handle_t, value: *mut i64) -> zx_status_t;
    pub fn zx_counter_write(handle: zx_handle_t, value: i64) -> zx_status_t;
    pub fn zx_cprng_add_entropy(buffer: *const c_void, buffer_size: usize) -> zx_status_t;
    pub fn zx_cprng_draw(buffer: *mut c_void, buffer_size: usize);
    pub fn zx_deadline_after(nanoseconds: zx_duration_mono_t) -> zx_instant_mono_t;
    pub fn zx_debug_read(
        handle: zx_handle_t,
        buffer: *mut c_char,
        buffer_size: usize,
        actual: *mut usize,
    ) -> zx_status_t;
    pub fn zx_debug_send_command(
        resource: zx_handle_t,
        buffer: *const c_char,
        buffer_size: usize,
    ) -> zx_status_t;
    pub fn zx_debug_write(buffer: *const c_char, buffer_size: usize) -> zx_status_t;
    pub fn zx_debuglog_create(
        resource: zx_handle_t,
        options: u32,
        out: *mut zx_handle_t,
    ) -> zx_status_t;
    pub fn zx_debuglog_read(
        handle: zx_handle_t,
        options: u32,
        buffer: *mut c_void,
        buffer_size: usize,
    ) -> zx_status_t;
    pub fn zx_debuglog_write(
        handle: zx_handle_t,
        options: u32,
        buffer: *const c_void,
        buffer_size: usize,
    ) -> zx_status_t;
    pub fn zx_event_create(options: u32, out: *mut zx_handle_t) -> zx_status_t;
    pub fn zx_eventpair_create(
        options: u32,
        out0: *mut zx_handle_t,
        out1: *mut zx_handle_t,
    ) -> zx_status_t;
    pub fn zx_exception_get_process(handle: zx_handle_t, out: *mut zx_handle_t) -> zx_status_t;
    pub fn zx_exception_get_thread(handle: zx_handle_t, out: *mut zx_handle_t) -> zx_status_t;
    pub fn zx_fifo_create(
        elem_count: usize,
        elem_size: usize,
        options: u32,
        out0: *mut zx_handle_t,
        out1: *mut zx_handle_t,
    ) -> zx_status_t;
    pub fn zx_fifo_read(
        handle: zx_handle_t,
        elem_size: usize,
        data: *mut c_void,
        data_size: usize,
        actual_count: *mut usize,
    ) -> zx_status_t;
    pub fn zx_fifo_write(
        handle: zx_handle_t,
        elem_size: usize,
        data: *const c_void,
        count: usize,
        actual_count: *mut usize,
    ) -> zx_status_t;
    pub fn zx_futex_get_owner(value_ptr: *const zx_futex_t, koid: *mut zx_koid_t) -> zx_status_t;
    pub fn zx_futex_requeue(
        value_ptr: *const zx_futex_t,
        wake_count: u32,
        current_value: i32,
        requeue_ptr: *const zx_futex_t,
        requeue_count: u32,
        new_requeue_owner: zx_handle_t,
    ) -> zx_status_t;
    pub fn zx_futex_requeue_single_owner(
        value_ptr: *const zx_futex_t,
        current_value: i32,
        requeue_ptr: *const zx_futex_t,
        requeue_count: u32,
        new_requeue_owner: zx_handle_t,
    ) -> zx_status_t;
    pub fn zx_futex_wait(
        value_ptr: *const zx_futex_t,
        current_value: i32,
        new_futex_owner: zx_handle_t,
        deadline: zx_instant_mono_t,
    ) -> zx_status_t;
    pub fn zx_futex_wake(value_ptr: *const zx_futex_t, wake_count: u32) -> zx_status_t;
    pub fn zx_futex_wake_handle_close_thread_exit(
        value_ptr: *const zx_futex_t,
        wake_count: u32,
        new_value: i32,
        close_handle: zx_handle_t,
    ) -> !;
    pub fn zx_futex_wake_single_owner(value_ptr: *const zx_futex_t) -> zx_status_t;
    pub fn zx_guest_create(
        resource: zx_handle_t,
        options: u32,
        guest_handle: *mut zx_handle_t,
        vmar_handle: *mut zx_handle_t,
    ) -> zx_status_t;
    pub fn zx_guest_set_trap(
        handle: zx_handle_t,
        kind: u32,
        addr: zx_vaddr_t,
        size: usize,
        port_handle: zx_handle_t,
        key: u64,
    ) -> zx_status_t;
    pub fn zx_handle_check_valid(handle: zx_handle_t) -> zx_status_t;
    pub fn zx_handle_close(handle: zx_handle_t) -> zx_status_t;
    pub fn zx_handle_close_many(handles: *const zx_handle_t, num_handles: usize) -> zx_status_t;
    pub fn zx_handle_duplicate(
        handle: zx_handle_t,
        rights: zx_rights_t,
        out: *mut zx_handle_t,
    ) -> zx_status_t;
    pub fn zx_handle_replace(
        handle: zx_handle_t,
        rights: zx_rights_t,
        out: *mut zx_handle_t,
    ) -> zx_status_t;
    pub fn zx_interrupt_ack(handle: zx_handle_t) -> zx_status_t;
    pub fn zx_interrupt_bind(
        handle: zx_handle_t,
        port_handle: zx_handle_t,
        key: u64,
        options: u32,
    ) -> zx_status_t;
    pub fn zx_interrupt_create(
        src_obj: zx_handle_t,
        src_num: u32,
        options: u32,
        out_handle: *mut zx_handle_t,
    ) -> zx_status_t;
    pub fn zx_interrupt_destroy(handle: zx_handle_t) -> zx_status_t;
    pub fn zx_interrupt_trigger(
        handle: zx_handle_t,
        options: u32,
        timestamp: zx_time_t,
    ) -> zx_status_t;
    pub fn zx_interrupt_wait(handle: zx_handle_t, out_timestamp: *mut zx_time_t) -> zx_status_t;
    pub fn zx_iob_create(
        options: u64,
        regions: *const c_void,
        num_regions: usize,
        ep0_out: *mut zx_handle_t,
        ep1_out: *mut zx_handle_t,
    ) -> zx_status_t;
    pub fn zx_iob_writev(
        handle: zx_handle_t,
        options: zx_iob_write_options_t,
        region_index: u32,
        vector: *const zx_iovec_t,
        num_vector: usize,
    ) -> zx_status_t;
    pub fn zx_iommu_create(
        resource: zx_handle_t,
        kind: u32,
        desc: *const c_void,
        desc_size: usize,
        out: *mut zx_handle_t,
    ) -> zx_status_t;
    pub fn zx_ioports_release(resource: zx_handle_t, io_addr: u16, len: u32) -> zx_status_t;
    pub fn zx_ioports_request(resource: zx_handle_t, io_addr: u16, len: u32) -> zx_status_t;
    pub fn zx_job_create(
        parent_job: zx_handle_t,
        options: u32,
        out: *mut zx_handle_t,
    ) -> zx_status_t;
    pub fn zx_job_set_critical(job: zx_handle_t, options: u32, process: zx_handle_t)
    -> zx_status_t;
    pub fn zx_job_set_policy(
        handle: zx_handle_t,
        options: u32,
        topic: u32,
        policy: *const c_void,
        policy_size: u32,
    ) -> zx_status_t;
    pub fn zx_ktrace_control(
        handle: zx_handle_t,
        action: u32,
        options: u32,
        ptr: *mut c_void,
    ) -> zx_status_t;
    pub fn zx_ktrace_read(
        handle: zx_handle_t,
        data: *mut c_void,
        offset: u32,
        data_size: usize,
        actual: *mut usize,
    ) -> zx_status_t;
    pub fn zx_membarrier_sync_process_data();
    pub fn zx_membarrier_sync_process_insn();
    pub fn zx_msi_allocate(
        handle: zx_handle_t,
        count: u32,
        out_allocation: *mut zx_handle_t,
    ) -> zx_status_t;
    pub fn zx_msi_create(
        handle: zx_handle_t,
        options: u32,
        msi_id: u32,
        vmo: zx_handle_t,
        vmo_offset: usize,
        out_interrupt: *mut zx_handle_t,
    ) -> zx_status_t;
    pub fn zx_nanosleep(deadline: zx_instant_mono_t) -> zx_status_t;
    pub fn zx_object_get_child(
        handle: zx_handle_t,
        koid: u64,
        rights: zx_rights_t,
        out: *mut zx_handle_t,
    ) -> zx_status_t;
    pub fn zx_object_get_info(
        handle: zx_handle_t,
        topic: u32,
        buffer: *mut c_void,
        buffer_size: usize,
        actual: *mut usize,
        avail: *mut usize,
    ) -> zx_status_t;
    pub fn zx_object_get_property(
        handle: zx_handle_t,
        property: u32,
        value: *mut c_void,
        value_size: usize,
    ) -> zx_status_t;
    pub fn zx_object_set_profile(
        handle: zx_handle_t,
        profile: zx_handle_t,
        options: u32,
    ) -> zx_status_t;
    pub fn zx_object_set_property(
        handle: zx_handle_t,
        property: u32,
        value: *const c_void,
        value_size: usize,
    ) -> zx_status_t;
    pub fn zx_object_signal(handle: zx_handle_t, clear_mask: u32, set_mask: u32) -> zx_status_t;
    pub fn zx_object_signal_peer(
        handle: zx_handle_t,
        clear_mask: u32,
        set_mask: u32,
    ) -> zx_status_t;
    pub fn zx_object_wait_async(
        handle: zx_handle_t,
        port: zx_handle_t,
        key: u64,
        signals: zx_signals_t,
        options: u32,
    ) -> zx_status_t;
    pub fn zx_object_wait_many(
        items: *mut zx_wait_item_t,
        num_items: usize,
        deadline: zx_instant_mono_t,
    ) -> zx_status_t;
    pub fn zx_object_wait_one(
        handle: zx_handle_t,
        signals: zx_signals_t,
        deadline: zx_instant_mono_t,
        observed: *mut zx_signals_t,
    ) -> zx_status_t;
    pub fn zx_pager_create(options: u32, out: *mut zx_handle_t) -> zx_status_t;
    pub fn zx_pager_create_vmo(
        pager: zx_handle_t,
        options: u32,
        port: zx_handle_t,
        key: u64,
        size: u64,
        out: *mut zx_handle_t,
    ) -> zx_status_t;
    pub fn zx_pager_detach_vmo(pager: zx_handle_t, vmo: zx_handle_t) -> zx_status_t;
    pub fn zx_pager_op_range(
        pager: zx_handle_t,
        op: u32,
        pager_vmo: zx_handle_t,
        offset: u64,
        length: u64,
        data: u64,
    ) -> zx_status_t;
    pub fn zx_pager_query_vmo_stats(
        pager: zx_handle_t,
        pager_vmo: zx_handle_t,
        options: u32,
        buffer: *mut c_void,
        buffer_size: usize,
    ) -> zx_status_t;
    pub fn zx_pager_supply_pages(
        pager: zx_handle_t,
        pager_vmo: zx_handle_t,
        offset: u64,
        length: u64,
        aux_vmo: zx_handle_t,
        aux_offset: u64,
    ) -> zx_status_t;
    pub fn zx_pmt_unpin(handle: zx_handle_t) -> zx_status_t;
    pub fn zx_port_cancel(handle: zx_handle_t, source: zx_handle_t, key: u64) -> zx_status_t;
    pub fn zx_port_cancel_key(handle: zx_handle_t, options: u32, key: u64) -> zx_status_t;
    pub fn zx_port_create(options: u32, out: *mut zx_handle_t) -> zx_status_t;
    pub fn zx_port_queue(handle: zx_handle_t, packet: *const zx_port_packet_t) -> zx_status_t;
    pub fn zx_port_wait(
        handle: zx_handle_t,
        deadline: zx_instant_mono_t,
        packet: *mut zx_port_packet_t,
    ) -> zx_status_t;
    pub fn zx_process_create(
        job: zx_handle_t,
        name: *const c_char,
        name_size: usize,
        options: u32,
        proc_handle: *mut zx_handle_t,
        vmar_handle: *mut zx_handle_t,
    ) -> zx_status_t;
    pub fn zx_process_exit(retcode: i64) -> !;
    pub fn zx_process_read_memory(
        handle: zx_handle_t,
        vaddr: zx_vaddr_t,
        buffer: *mut c_void,
        buffer_size: usize,
        actual: *mut usize,
    ) -> zx_status_t;
    pub fn zx_process_start(
        handle: zx_handle_t,
        thread: zx_handle_t,
        entry: zx_vaddr_t,
        stack: zx_vaddr_t,
        arg1: zx_handle_t,
        arg2: usize,
    ) -> zx_status_t;
    pub fn zx_process_write_memory(
        handle: zx_handle_t,
        vaddr: zx_vaddr_t,
        buffer: *const c_void,
        buffer_size: usize,
        actual: *mut usize,
    ) -> zx_status_t;
    pub fn zx_profile_create(
        root_job: zx_handle_t,
        options: u32,
        profile: *const zx_profile_info_t,
        out: *mut zx_handle_t,
    ) -> zx_status_t;
    pub fn zx_resource_create(
        parent_rsrc: zx_handle_t,
        options: u32,
        base: u64,
        size: usize,
        name: *const c_char,
        name_size: usize,
        resource_out: *mut zx_handle_t,
    ) -> zx_status_t;
    pub fn zx_sampler_create(
        resource: zx_handle_t,
        options: u64,
        config: *const zx_sampler_config_t,
        out: *mut zx_handle_t,
    ) -> zx_status_t;
    pub fn zx_sampler_read(
        handle: zx_handle_t,
        data: *mut c_void,
        size: usize,
        actual: *mut usize,
    ) -> zx_status_t;
    pub fn zx_sampler_start(handle: zx_handle_t) -> zx_status_t;
    pub fn zx_sampler_stop(handle: zx_handle_t) -> zx_status_t;
    pub fn zx_smc_call(
        handle: zx_handle_t,
        parameters: *const zx_smc_parameters_t,
        out_smc_result: *mut zx_smc_result_t,
    ) -> zx_status_t;
    pub fn zx_socket_create(
        options: u32,
        out0: *mut zx_handle_t,
        out1: *mut zx_handle_t,
    ) -> zx_status_t;
    pub fn zx_socket_read(
        handle: zx_handle_t,
        options: u32,
        buffer: *mut c_void,
        buffer_size: usize,
        actual: *mut usize,
    ) -> zx_status_t;
    pub fn zx_socket_set_disposition(
        handle: zx_handle_t,
        disposition: u32,
        disposition_peer: u32,
    ) -> zx_status_t;
    pub fn zx_socket_write(
        handle: zx_handle_t,
        options: u32,
        buffer: *const c_void,
        buffer_size: usize,
        actual: *mut usize,
    ) -> zx_status_t;
    pub fn zx_stream_create(
        options: u32,
        vmo: zx_handle_t,
        seek: zx_off_t,
        out_stream: *mut zx_handle_t,
    ) -> zx_status_t;
    pub fn zx_stream_readv(
        handle: zx_handle_t,
        options: u32,
        vector: *mut zx_iovec_t,
        num_vector: usize,
        actual: *mut usize,
    ) -> zx_status_t;
    pub fn zx_stream_readv_at(
        handle: zx_handle_t,
        options: u32,
        offset: zx_off_t,
        vector: *mut zx_iovec_t,
        num_vector: usize,
        actual: *mut usize,
    ) -> zx_status_t;
    pub fn zx_stream_seek(
        handle: zx_handle_t,
        whence: zx_stream_seek_origin_t,
        offset: i64,
        out_seek: *mut zx_off_t,
    ) -> zx_status_t;
    pub fn zx_stream_writev(
        handle: zx_handle_t,
        options: u32,
        vector: *const zx_iovec_t,
        num_vector: usize,
        actual: *mut usize,
    ) -> zx_status_t;
    pub fn zx_stream_writev_at(
        handle: zx_handle_t,
        options: u32,
        offset: zx_off_t,
        vector: *const zx_iovec_t,
        num_vector: usize,
        actual: *mut usize,
    ) -> zx_status_t;
    pub fn zx_system_get_dcache_line_size() -> u32;
    pub fn zx_system_get_event(
        root_job: zx_handle_t,
        kind: u32,
        event: *mut zx_handle_t,
    ) -> zx_status_t;
    pub fn zx_system_get_features(kind: u32, features: *mut u32) -> zx_status_t;
    pub fn zx_system_get_num_cpus() -> u32;
    pub fn zx_system_get_page_size() -> u32;
    pub fn zx_system_get_performance_info(
        resource: zx_handle_t,
        topic: u32,
        info_count: usize,
        info: *mut c_void,
        output_count: *mut usize,
    ) -> zx_status_t;
    pub fn zx_system_get_physmem() -> u64;
    pub fn zx_system_get_version_string() -> zx_string_view_t;
    pub fn zx_system_mexec(
        resource: zx_handle_t,
        kernel_vmo: zx_handle_t,
        bootimage_vmo: zx_handle_t,
    ) -> zx_status_t;
    pub fn zx_system_mexec_payload_get(
        resource: zx_handle_t,
        buffer: *mut c_void,
        buffer_size: usize,
    ) -> zx_status_t;
    pub fn zx_system_powerctl(
        resource: zx_handle_t,
        cmd: u32,
        arg: *const zx_system_powerctl_arg_t,
    ) -> zx_status_t;
    pub fn zx_system_set_performance_info(
        resource: zx_handle_t,
        topic: u32,
        info: *const c_void,
        info_count: usize,
    ) -> zx_status_t;
    pub fn zx_system_watch_memory_stall(
        resource: zx_handle_t,
        kind: u32,
        threshold: zx_duration_t,
        window: zx_duration_t,
        event: *mut zx_handle_t,
    ) -> zx_status_t;
    pub fn zx_task_create_exception_channel(
        handle: zx_handle_t,
        options: u32,
        out: *mut zx_handle_t,
    ) -> zx_status_t;
    pub fn zx_task_kill(handle: zx_handle_t) -> zx_status_t;
    pub fn zx_task_suspend(handle: zx_handle_t, token: *mut zx_handle_t) -> zx_status_t;
    pub fn zx_task_suspend_token(handle: zx_handle_t, token: *mut zx_handle_t) -> zx_status_t;
    pub fn zx_thread_create(
        process: zx_handle_t,
        name: *const c_char,
        name_size: usize,
        options: u32,
        out: *mut zx_handle_t,
    ) -> zx_status_t;
    pub fn zx_thread_exit() -> !;
    pub fn zx_thread_legacy_yield(options: u32) -> zx_status_t;
    pub fn zx_thread_raise_exception(
        options: u32,
        kind: u32,
        context: *const zx_exception_context_t,
    ) -> zx_status_t;
    pub fn zx_thread_read_state(
        handle: zx_handle_t,
        kind: u32,
        buffer: *mut c_void,
        buffer_size: usize,
    ) -> zx_status_t;
    pub fn zx_thread_set_rseq(vmo: zx_handle_t, offset: u64, size: u64) -> zx_status_t;
    pub fn zx_thread_start(
        handle: zx_handle_t,
        thread_entry: zx_vaddr_t,
        stack: zx_vaddr_t,
        arg1: usize,
        arg2: usize,
    ) -> zx_status_t;
    pub fn zx_thread_start_regs(
        handle: zx_handle_t,
        pc: u64,
        sp: u64,
        arg1: u64,
        arg2: u64,
        tp: u64,
        abi_reg: u64,
    ) -> zx_status_t;
    pub fn zx_thread_write_state(
        handle: zx_handle_t,
        kind: u32,
        buffer: *const c_void,
        buffer_size: usize,
    ) -> zx_status_t;
    pub fn zx_ticks_get() -> zx_instant_mono_ticks_t;
    pub fn zx_ticks_get_boot() -> zx_instant_boot_ticks_t;
    pub fn zx_ticks_per_second() -> zx_ticks_t;
    pub fn zx_timer_cancel(handle: zx_handle_t) -> zx_status_t;
    pub fn zx_timer_create(
        options: u32,
        clock_id: zx_clock_t,
        out: *mut zx_handle_t,
    ) -> zx_status_t;
    pub fn zx_timer_set(
        handle: zx_handle_t,
        deadline: zx_time_t,
        slack: zx_duration_t,
    ) -> zx_status_t;
    pub fn zx_vcpu_create(
        guest: zx_handle_t,
        options: u32,
        entry: zx_vaddr_t,
        out: *mut zx_handle_t,
    ) -> zx_status_t;
    pub fn zx_vcpu_enter(handle: zx_handle_t, packet: *mut zx_port_packet_t) -> zx_status_t;
    pub fn zx_vcpu_interrupt(handle: zx_handle_t, vector: u32) -> zx_status_t;
    pub fn zx_vcpu_kick(handle: zx_handle_t) -> zx_status_t;
    pub fn zx_vcpu_read_state(
        handle: zx_handle_t,
        kind: u32,
        buffer: *mut c_void,
        buffer_size: usize,
    ) -> zx_status_t;
    pub fn zx_vcpu_write_state(
        handle: zx_handle_t,
        kind: u32,
        buffer: *const c_void,
        buffer_size: usize,
    ) -> zx_status_t;
    pub fn zx_vmar_allocate(
        parent_vmar: zx_handle_t,
        options: zx_vm_option_t,
        offset: usize,
        size: usize,
        child_vmar: *mut zx_handle_t,
        child_addr: *mut zx_vaddr_t,
    ) -> zx_status_t;
    pub fn zx_vmar_destroy(handle: zx_handle_t) -> zx_status_t;
    pub fn zx_vmar_map(
        handle: zx_handle_t,
        options: zx_vm_option_t,
        vmar_offset: usize,
        vmo: zx_handle_t,
        vmo_offset: u64,
        len: usize,
        mapped_addr: *mut zx_vaddr_t,
    ) -> zx_status_t;
    pub fn zx_vmar_map_clock(
        handle: zx_handle_t,
        options: zx_vm_option_t,
        vmar_offset: usize,
        clock: zx_handle_t,
        len: usize,
        mapped_addr: *mut zx_vaddr_t,
    ) -> zx_status_t;
    pub fn zx_vmar_map_iob(
        handle: zx_handle_t,
        options: zx_vm_option_t,
        vmar_offset: usize,
        ep: zx_handle_t,
        region_index: u32,
        region_offset: u64,
        region_length: usize,
        mapped_addr: *mut zx_vaddr_t,
    ) -> zx_status_t;
    pub fn zx_vmar_op_range(
        handle: zx_handle_t,
        op: u32,
        address: zx_vaddr_t,
        size: usize,
        buffer: *mut c_void,
        buffer_size: usize,
    ) -> zx_status_t;
    pub fn zx_vmar_protect(
        handle: zx_handle_t,
        options: zx_vm_option_t,
        addr: zx_vaddr_t,
        len: usize,
    ) -> zx_status_t;
    pub fn zx_vmar_unmap(handle: zx_handle_t, addr: zx_vaddr_t, len: usize) -> zx_status_t;
    pub fn zx_vmar_unmap_handle_close_thread_exit(
        vmar_handle: zx_handle_t,
        addr: zx_vaddr_t,
        size: usize,
        close_handle: zx_handle_t,
    ) -> zx_status_t;
    pub fn zx_vmo_create(size: u64, options: u32, out: *mut zx_handle_t) -> zx_status_t;
    pub fn zx_vmo_create_child(
        handle: zx_handle_t,
        options: u32,
        offset: u64,
        size: u64,
        out: *mut zx_handle_t,
    ) -> zx_status_t;
    pub fn zx_vmo_create_contiguous(
        bti: zx_handle_t,
        size: usize,
        alignment_log2: u32,
        out: *mut zx_handle_t,
    ) -> zx_status_t;
    pub fn zx_vmo_create_physical(
        resource: zx_handle_t,
        paddr: zx_paddr_t,
        size: usize,
        out: *mut zx_handle_t,
    ) -> zx_status_t;
    pub fn zx_vmo_get_size(handle: zx_handle_t, size: *mut u64) -> zx_status_t;
    pub fn zx_vmo_get_stream_size(handle: zx_handle_t, size: *mut u64) -> zx_status_t;
    pub fn zx_vmo_op_range(
        handle: zx_handle_t,
        op: u32,
        offset: u64,
        size: u64,
        buffer: *mut c_void,
        buffer_size: usize,
    ) -> zx_status_t;
    pub fn zx_vmo_read(
        handle: zx_handle_t,
        buffer: *mut c_void,
        offset: u64,
        buffer_size: usize,
    ) -> zx_status_t;
    pub fn zx_vmo_replace_as_executable(
        handle: zx_handle_t,
        vmex: zx_handle_t,
        out: *mut zx_handle_t,
    ) -> zx_status_t;
    pub fn zx_vmo_set_cache_policy(handle: zx_handle_t, cache_policy: u32) -> zx_status_t;
    pub fn zx_vmo_set_size(handle: zx_handle_t, size: u64) -> zx_status_t;
    pub fn zx_vmo_set_stream_size(handle: zx_handle_t, size: u64) -> zx_status_t;
    pub fn zx_vmo_transfer_data(
        dst_vmo: zx_handle_t,
        options: u32,
        offset: u64,
        length: u64,
        src_vmo: zx_handle_t,
        src_offset: u64,
    ) -> zx_status_t;
    pub fn zx_vmo_write(
        handle: zx_handle_t,
        buffer: *const c_void,
        offset: u64,
        buffer_size: usize,
    ) -> zx_status_t;
}
