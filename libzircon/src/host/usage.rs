//! What Linux knows of how a thread or a process has been running.

use std::ops::Add;
use std::sync::atomic::{AtomicI64, Ordering};

use rustix::thread::Pid;

use super::process::own_pid;
use super::thread::Tid;
use super::{arch, clock};
use crate::prelude::*;

/// Time spent running, ready to, and held up by this library. Linux knows only the first two.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct Runtime {
    pub cpu: zx_duration_t,
    pub queue: zx_duration_t,
    pub page_faults: zx_duration_t,
    pub lock_waits: zx_duration_t,
}

impl Runtime {
    /// What cannot be read counts as zero.
    pub fn of_thread(pid: i32, tid: Tid) -> Self {
        let text = read(&format!("/proc/{pid}/task/{tid}/schedstat"));
        let mut numbers = text.split(' ').map(|number| number.parse().unwrap_or(0));
        let (cpu, queue) = (numbers.next().unwrap_or(0), numbers.next().unwrap_or(0));
        // The file lags by up to a tick. The clock is exact, but only for this process's threads.
        let cpu = if pid == own_pid() { cpu_clock(!tid << 3 | 6) } else { cpu };
        Self { cpu, queue, ..Self::default() }
    }

    /// Linux adds up only the processor time. The queue time is that of the first thread.
    pub fn of_process(pid: i32) -> Self {
        Self { cpu: cpu_clock(!pid << 3 | 2), ..Self::of_thread(pid, pid) }
    }

    pub fn max(self, other: Self) -> Self {
        self.combine(other, Ord::max)
    }

    fn combine(self, other: Self, join: fn(i64, i64) -> i64) -> Self {
        Self {
            cpu: join(self.cpu, other.cpu),
            queue: join(self.queue, other.queue),
            page_faults: join(self.page_faults, other.page_faults),
            lock_waits: join(self.lock_waits, other.lock_waits),
        }
    }
}

impl Add for Runtime {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.combine(other, Add::add)
    }
}

/// Time that one thread has lost, which any other may read. No transaction undoes it.
#[repr(transparent)]
pub struct Delay(AtomicI64);

impl Delay {
    pub fn total(&self) -> zx_duration_t {
        self.0.load(Ordering::Relaxed)
    }

    /// Adds the time that `work` takes.
    pub fn during<T>(&self, work: impl FnOnce() -> T) -> T {
        let start = clock::monotonic();
        let result = work();
        self.0.fetch_add(clock::monotonic() - start, Ordering::Relaxed);
        result
    }

    pub fn reset(&self) {
        self.0.store(0, Ordering::Relaxed);
    }
}

pub fn last_cpu(pid: i32, tid: Tid) -> Option<u32> {
    stat_field(&format!("/proc/{pid}/task/{tid}/stat"), 39)?.parse().ok()
}

/// What a thread is blocked in, if that is one of glibc's locks or sleeps. On Fuchsia those are
/// Zircon calls. The library's own futexes are never private, and it sleeps by another call.
pub fn blocked_in_libc(pid: i32, tid: Tid) -> Option<zx_thread_state_t> {
    let text = read(&format!("/proc/{pid}/task/{tid}/syscall"));
    let mut words = text.split(' ');
    let call = words.next()?.parse().ok()?;
    let operation = i64::from_str_radix(words.nth(1)?.strip_prefix("0x")?, 16).ok()? as i32;
    let is_wait =
        matches!(operation & libc::FUTEX_CMD_MASK, libc::FUTEX_WAIT | libc::FUTEX_WAIT_BITSET);
    match call {
        libc::SYS_futex if is_wait && operation & libc::FUTEX_PRIVATE_FLAG != 0 => {
            Some(ZX_THREAD_STATE_BLOCKED_FUTEX)
        }
        libc::SYS_clock_nanosleep => Some(ZX_THREAD_STATE_BLOCKED_SLEEPING),
        _ => None,
    }
}

/// How many threads this process has, not counting a main thread that has ended.
pub fn live_threads() -> Option<usize> {
    let is_zombie = stat_field("/proc/self/stat", 3)? == "Z";
    Some(stat_field("/proc/self/stat", 20)?.parse::<usize>().ok()? - usize::from(is_zombie))
}

/// The processors that a thread may run on. Zero stands for the calling thread.
pub fn affinity(tid: Tid) -> zx_cpu_set_t {
    let allowed = rustix::thread::sched_getaffinity(Pid::from_raw(tid)).unwrap_or_default();
    let word =
        |word: usize| (0..64).map(|bit| u64::from(allowed.is_set(word * 64 + bit)) << bit).sum();
    zx_cpu_set_t { mask: std::array::from_fn(word) }
}

/// Linux numbers the clock of a task by the complement of its id.
fn cpu_clock(clock: libc::clockid_t) -> zx_duration_t {
    let mut time = [0i64; 2];
    // SAFETY: a `timespec` is two words.
    let _ =
        unsafe { arch::syscall(libc::SYS_clock_gettime, [clock as usize, &raw mut time as usize]) };
    time[0] * clock::NANOS_PER_SECOND + time[1]
}

fn stat_field(path: &str, number: usize) -> Option<String> {
    // The second field is a name in parentheses, and may hold any byte.
    Some(read(path).rsplit_once(") ")?.1.split(' ').nth(number - 3)?.into())
}

fn read(path: &str) -> String {
    String::from_utf8_lossy(&super::read_file(path)).into()
}
