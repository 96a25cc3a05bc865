//! Asking Linux's scheduler for what it will grant. A refusal leaves the thread as it was.

use rustix::process::{Pid, Resource};
use rustix::thread::CpuSet;

use super::arch;
use super::thread::Tid;
use crate::prelude::*;

/// Takes a priority of Zircon's, two steps of which make one of niceness.
pub fn set_priority(tid: Tid, priority: i32) {
    let class = if priority < ZX_PRIORITY_DEFAULT { libc::SCHED_BATCH } else { libc::SCHED_OTHER };
    let parameters = libc::sched_param { sched_priority: 0 };
    let arguments = [tid as usize, class as usize, &raw const parameters as usize];
    // SAFETY: the call only reads `parameters`.
    let _ = unsafe { arch::syscall(libc::SYS_sched_setscheduler, arguments) };

    // Anybody may make a thread nicer, but most users could never take that back.
    let can_return = rustix::process::geteuid().is_root()
        || rustix::process::getrlimit(Resource::Nice).current.is_none_or(|limit| limit >= 20);
    if can_return {
        let niceness = (ZX_PRIORITY_DEFAULT - priority) / 2;
        let _ = rustix::process::setpriority_process(Pid::from_raw(tid), niceness);
    }
}

/// As on Zircon, a thread that can run on none of `cpus` runs anywhere.
pub fn set_affinity(tid: Tid, cpus: &zx_cpu_set_t) {
    let allow = |is_allowed: &dyn Fn(usize) -> bool| {
        let mut set = CpuSet::new();
        (0..ZX_CPU_SET_MAX_CPUS).filter(|&cpu| is_allowed(cpu)).for_each(|cpu| set.set(cpu));
        rustix::thread::sched_setaffinity(Pid::from_raw(tid), &set)
    };
    let _ = allow(&|cpu| cpus.mask[cpu / 64] >> (cpu % 64) & 1 != 0).or_else(|_| allow(&|_| true));
}
