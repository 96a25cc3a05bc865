//! Linux threads.

use std::cell::Cell;
use std::ffi::{CStr, CString};
use std::sync::Arc;
use std::sync::atomic::{AtomicI32, AtomicPtr, AtomicU32, Ordering};

use sanitizers::thread::{Body, Sight};

use super::sync::PrivateLock;
use super::tools::{tsan, valgrind};
use super::{arch, clock, futex, library, preserving_errno, process};
use crate::prelude::*;

pub type Tid = i32;

/// glibc's signal for `setuid`, which waits until every thread has taken it.
pub(super) const SET_ID: i32 = 33;

const LARGE_STACK: usize = 32 << 20;

/// The program's thread-local data comes out of the stack too, and may not fit in the first.
const STACK_SIZES: [usize; 2] = [512 << 10, LARGE_STACK];

/// For each [`Singleton`] that has been started, the pid that it was started under.
static SINGLETONS: PrivateLock<Vec<i32>> = PrivateLock::new(Vec::new());

thread_local! {
    static IS_STARTING_OWN: Cell<bool> = const { Cell::new(false) };
}

pub fn own_tid() -> Tid {
    rustix::thread::gettid().as_raw_nonzero().get()
}

/// The id of a thread of this process, unless it has ended.
pub fn tid_of(thread: libc::pthread_t) -> Option<Tid> {
    let mut clock: libc::clockid_t = 0;
    // SAFETY: the program vouches that `thread` is one of its own and has not been joined.
    let found = thread != 0 && unsafe { libc::pthread_getcpuclockid(thread, &mut clock) } == 0;
    // Linux makes a thread's CPU clock from the complement of its id, and glibc has no other way
    // to ask for that id.
    found.then_some(!(clock >> 3))
}

#[derive(Clone, Copy, PartialEq)]
pub enum Condition {
    Running,
    /// By a signal or by a debugger.
    Stopped,
    Gone,
}

/// What has become of a thread of any process. Where `/proc` does not say, it counts as running.
pub fn condition_of(pid: i32, tid: Tid) -> Condition {
    // SAFETY: the call takes no pointers, and signal zero only asks whether the thread exists.
    let exists = unsafe { arch::syscall(libc::SYS_tgkill, [pid as usize, tid as usize, 0]) };
    if exists == Err(rustix::io::Errno::SRCH) {
        return Condition::Gone;
    }
    shown_condition(pid, tid)
}

/// Whether a thread of any process is stopped.
pub fn is_stopped(tid: Tid) -> bool {
    // `/proc` lists only processes, but knows every thread.
    shown_condition(tid, tid) == Condition::Stopped
}

fn shown_condition(pid: i32, tid: Tid) -> Condition {
    let (path, mut text) = (format!("/proc/{pid}/task/{tid}/stat"), [0u8; 128]);
    let file = rustix::fs::open(path, rustix::fs::OFlags::CLOEXEC, rustix::fs::Mode::empty());
    let len = file.and_then(|file| rustix::io::read(file, &mut text)).unwrap_or(0);
    match text[..len].rsplit(|&byte| byte == b')').next() {
        Some([b' ', b'T' | b't', ..]) => Condition::Stopped,
        Some([b' ', b'Z' | b'X', ..]) => Condition::Gone,
        _ => Condition::Running,
    }
}

/// Whether a thread of this process is holding `signal` back.
pub(super) fn blocks_signal(tid: Tid, signal: i32) -> bool {
    let mask = status_field(tid, "SigBlk").and_then(|mask| u64::from_str_radix(&mask, 16).ok());
    mask.is_some_and(|mask| mask & signal_bit(signal) != 0)
}

/// One of the things that `/proc` says about a thread of this process.
pub(super) fn status_field(tid: Tid, name: &str) -> Option<String> {
    let status = super::read_file(&format!("/proc/self/task/{tid}/status"));
    let status = String::from_utf8_lossy(&status);
    status.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(":\t")).map(Into::into)
}

pub fn current_cpu() -> u32 {
    #[cfg(test)]
    if let Some(model) = super::step::model() {
        return model.current_cpu();
    }
    // SAFETY: the call has no preconditions.
    unsafe { libc::sched_getcpu() as u32 }
}

/// Has the calling thread's sleeps end on time. Linux lets them run 50 µs over by default.
pub fn make_punctual() {
    let _ = rustix::thread::set_current_timer_slack(Some(std::num::NonZeroU64::MIN));
}

pub fn yield_now() {
    rustix::thread::sched_yield();
}

/// Lets another thread finish something short.
pub fn pause_briefly() {
    sleep_for(20_000);
}

pub fn sleep_for(duration: zx_duration_t) {
    let _ = rustix::thread::nanosleep(&clock::timespec(duration));
}

/// One of the library's own threads, of which a process has at most one. It records the pid that
/// it was started under, because the child of a `fork` needs its own.
pub struct Singleton(AtomicI32);

impl Singleton {
    pub const fn new() -> Self {
        Self(AtomicI32::new(0))
    }

    /// Starts a thread that runs none of the program's code, and which no sanitizer hears of. One
    /// that did would forbid the child of a `fork` its threads, and miss the parent's in it.
    ///
    /// Under a sanitizer it must not call `malloc`, and so must not start another thread.
    pub fn start(&self, name: &'static CStr, main: fn()) -> Result<()> {
        // A library that came by `dlopen` has its thread-local data from `malloc`.
        let is_late = tsan::is_present() && !preserving_errno(library::precedes_glibc);
        let sight = if is_late { Sight::InView } else { Sight::Hidden };
        self.start_by(name, move || tsan::unseen(main), sight)
    }

    /// Starts a thread that may run the program's code.
    pub fn start_in_view(&self, name: &'static CStr, main: fn()) -> Result<()> {
        self.start_by(name, main, Sight::InView)
    }

    fn start_by(
        &self,
        name: &'static CStr,
        main: impl FnOnce() + Send + 'static,
        sight: Sight,
    ) -> Result<()> {
        let pid = process::own_pid();
        if self.0.swap(pid, Ordering::Relaxed) == pid {
            return Ok(());
        }
        let named = move || {
            set_name(name.to_bytes());
            main();
        };
        start(Box::new(named), &STACK_SIZES, sight)
            .inspect_err(|_| self.0.store(0, Ordering::Relaxed))?;
        SINGLETONS.with(|pids| pids.push(pid));
        Ok(())
    }
}

/// How many of this process's threads are the library's own.
pub fn own_threads() -> usize {
    SINGLETONS.with(|pids| pids.iter().filter(|&&pid| pid == process::own_pid()).count())
}

/// Whether the `pthread_create` that the calling thread is in is the library's own.
pub fn is_starting_own() -> bool {
    IS_STARTING_OWN.get()
}

/// Names the calling thread for `ps` and debuggers.
pub fn set_name(name: &[u8]) {
    let _ = CString::new(name).map(|name| rustix::thread::set_name(&name));
}

/// Starts a thread, and waits for it to say whether it could get going.
pub fn start_and_confirm(main: impl FnOnce(&dyn Fn(bool)) + Send + 'static) -> Result<()> {
    let word = Arc::new(AtomicU32::new(0));
    let theirs = Arc::clone(&word);
    // SAFETY: the thread has a share in the word.
    let confirm = move |is_going: bool| unsafe { futex::post(&*theirs, 1 + u32::from(is_going)) };
    let main = move || main(&confirm);
    if valgrind::is_present() {
        // Valgrind may take a move of less than 2 MiB for a stack that grows, and not for another
        // one, so the program's must be further off than that. It warns of a longer step.
        start(Box::new(|| further_down(|| further_down(main))), &[LARGE_STACK], Sight::InView)?;
    } else {
        start(Box::new(main), &STACK_SIZES, Sight::InView)?;
    }
    require(futex::await_post(&word) > 1, Status::NO_RESOURCES)
}

fn further_down(work: impl FnOnce()) {
    const STEP: usize = 3 << 19;
    let here = &raw const work as usize;
    // SAFETY: the caller's stack is large, and unused below this frame.
    unsafe { arch::stack::call_on((here - STEP) & !15, work) }
}

/// Starts a thread that takes none of the program's signals.
fn start(main: Body, stack_sizes: &[usize], sight: Sight) -> Result<()> {
    let main = Box::new(|| {
        change_signal_mask(libc::SIG_UNBLOCK, signal_bit(SET_ID));
        main();
    });
    let _quiet = SignalsBlocked::new();
    IS_STARTING_OWN.set(true);
    let is_started = preserving_errno(|| sanitizers::thread::start(main, stack_sizes, sight));
    IS_STARTING_OWN.set(false);
    require(is_started, Status::NO_RESOURCES)
}

/// Ends the calling thread as `pthread_exit` does, but with no regard for what is on its stack.
pub fn exit_without_unwinding() -> ! {
    let exit = library::find_next(&AtomicPtr::default(), c"pthread_exit");
    // SAFETY: the function takes any word, and does not return.
    unsafe { arch::stack::call_as_outermost(0, exit) }
}

/// The bit that stands for `signal` in the kernel's signal masks.
pub(super) const fn signal_bit(signal: i32) -> u64 {
    1 << (signal - 1)
}

/// Changes the calling thread's signal mask, and returns the old one.
pub(super) fn change_signal_mask(how: i32, mask: u64) -> u64 {
    let mut old: u64 = 0;
    let arguments = [how as usize, &raw const mask as usize, &raw mut old as usize, 8];
    // SAFETY: both masks have the eight bytes that the kernel expects.
    let _ = unsafe { arch::syscall(libc::SYS_rt_sigprocmask, arguments) };
    old
}

/// Holds back every signal from the calling thread until it is dropped.
pub struct SignalsBlocked(u64);

impl SignalsBlocked {
    pub fn new() -> Self {
        Self::only(!0)
    }

    /// Holds back the signals in `mask`, and lets the others through.
    pub(super) fn only(mask: u64) -> Self {
        Self(change_signal_mask(libc::SIG_SETMASK, mask))
    }

    pub(super) fn earlier(&self) -> u64 {
        self.0
    }
}

impl Drop for SignalsBlocked {
    fn drop(&mut self) {
        change_signal_mask(libc::SIG_SETMASK, self.0);
    }
}
