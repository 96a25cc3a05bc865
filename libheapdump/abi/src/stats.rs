//! `<heapdump/stats.h>`: how many bytes have been allocated and freed.

#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct heapdump_global_stats {
    pub total_allocated_bytes: u64,
    pub total_deallocated_bytes: u64,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct heapdump_thread_local_stats {
    pub total_allocated_bytes: u64,
    pub total_deallocated_bytes: u64,
}

unsafe extern "C" {
    /// Gives the totals of the process, and those of the calling thread. Either may be null.
    pub fn heapdump_get_stats(
        global: *mut heapdump_global_stats,
        local: *mut heapdump_thread_local_stats,
    );
}
