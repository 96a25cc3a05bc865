//! Linux processes: naming them safely, watching them, and ending them.

use std::ffi::{CStr, c_char, c_int};
use std::os::fd::{AsFd, AsRawFd, FromRawFd, OwnedFd};
use std::sync::atomic::{AtomicBool, Ordering};

use rustix::event::{PollFd, PollFlags};
use rustix::fs::{Mode, OFlags};
use rustix::io::{Errno, retry_on_intr};
use rustix::pipe::PipeFlags;
use rustix::process::{Pid, WaitId, WaitIdOptions};

use super::descriptors::{self, Internal};
use super::thread::{change_signal_mask, own_tid, pause_briefly, signal_bit};
use super::tools::valgrind;
use super::{arch, clock, fault, status_of};
use crate::prelude::*;

/// A Linux process. The start time tells it from a later one with the same pid.
#[repr(C)]
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct HostId {
    pub pid: i32,
    started: Start,
}

/// When a process started, in ticks of the boot clock.
#[repr(C, u32)]
#[derive(Clone, Copy, PartialEq, Eq)]
enum Start {
    At(u64),
    /// `/proc` could not be read, but the process was there at this time. Any later one with its
    /// pid was not.
    By(u64),
}

const NANOS_PER_TICK: u64 = 10_000_000;

/// How a process ended.
#[derive(Clone, Copy)]
pub enum Fate {
    Exited(u8),
    Crashed,
    Killed,
    /// Its parent collected the status first.
    Unknown,
}

/// What looking for a process found.
pub enum Sighting {
    Gone,
    Pinned(Pidfd),
    /// It may exist, but no descriptor can be had for it.
    Unpinned,
}

impl HostId {
    /// The process that has this pid now.
    pub fn of(pid: i32) -> Self {
        let by_now = |_| Start::By(clock::boot() as u64 / NANOS_PER_TICK);
        Self { pid, started: Stat::read(pid).map_or_else(by_now, |stat| Start::At(stat.started)) }
    }

    /// Whether the process is known to have started no later than `time`, by the boot clock.
    pub fn had_started_by(self, time: zx_instant_boot_t) -> bool {
        matches!(self.started, Start::At(tick) if tick * NANOS_PER_TICK <= time as u64)
    }

    /// Whether both may be one process.
    pub fn matches(self, other: Self) -> bool {
        self.pid == other.pid
            && match (self.started, other.started) {
                (Start::At(one), Start::At(another)) => one == another,
                (Start::At(tick), Start::By(bound)) | (Start::By(bound), Start::At(tick)) => {
                    tick <= bound
                }
                (Start::By(_), Start::By(_)) => true,
            }
    }

    pub fn find(self) -> Sighting {
        if self.pid == 0 {
            return Sighting::Gone;
        }
        let opened = Pidfd::open(self.pid);
        // The descriptor comes first: if the start time is right afterwards, so is the descriptor.
        match (opened, self.stat()) {
            (Err(Errno::SRCH), _) | (_, Err(Errno::SRCH)) => Sighting::Gone,
            (Ok(fd), Ok(_)) => Sighting::Pinned(fd),
            _ => Sighting::Unpinned,
        }
    }

    /// Whether the process has ended, found out without holding a descriptor.
    pub fn has_ended(self) -> bool {
        self.stat().map_or_else(|errno| errno == Errno::SRCH, |stat| stat.ended)
    }

    /// How the process ended, which it must have. Its zombie is left for its parent.
    pub fn fate(self, pidfd: Option<&Pidfd>) -> Fate {
        let status = self.stat().ok().map(|stat| stat.wait_status).or_else(|| pidfd?.wait_status());
        match status {
            None => Fate::Unknown,
            Some(status) if libc::WIFEXITED(status) => {
                Fate::Exited(libc::WEXITSTATUS(status) as u8)
            }
            Some(status) => match libc::WTERMSIG(status) {
                libc::SIGSEGV | libc::SIGBUS | libc::SIGILL | libc::SIGFPE => Fate::Crashed,
                libc::SIGABRT | libc::SIGTRAP | libc::SIGSYS => Fate::Crashed,
                _ => Fate::Killed,
            },
        }
    }

    pub fn kill(self) -> Result<()> {
        match self.find() {
            Sighting::Gone => Ok(()),
            Sighting::Pinned(fd) => match fd.send(libc::SIGKILL, None) {
                Ok(()) | Err(Errno::SRCH) => Ok(()),
                Err(errno) => Err(status_of(errno)),
            },
            Sighting::Unpinned => Err(Status::NO_RESOURCES),
        }
    }

    /// The processes whose parent this is, as far as `/proc` tells.
    pub fn children(self) -> Vec<Self> {
        let open = |path: String| rustix::fs::open(path, OFlags::CLOEXEC, Mode::empty());
        let threads = open(format!("/proc/{}/task", self.pid)).and_then(rustix::fs::Dir::new);
        let lists = threads.into_iter().flatten().map_while(|entry| entry.ok()).map(|thread| {
            let tid = thread.file_name().to_string_lossy();
            super::read_file(&format!("/proc/{}/task/{tid}/children", self.pid))
        });
        let child = |pid: &str| {
            let pid = pid.parse().ok()?;
            let stat = Stat::read(pid).ok().filter(|stat| stat.parent == self.pid)?;
            Some(stat.identify(pid))
        };
        let text: String = lists.map(|list| String::from_utf8_lossy(&list).into_owned()).collect();
        let children = text.split(' ').filter_map(child).collect();
        // If the pid is still this process's, it was all along.
        if self.stat().is_ok() { children } else { Vec::new() }
    }

    /// Interrupts whichever of the process's threads Linux picks.
    pub fn interrupt(self) {
        if let Sighting::Pinned(fd) = self.find() {
            let _ = fd.send(fault::INTERRUPT, Some(&fault::interrupt_info()));
        }
    }

    /// Waits for a child that is ending and collects its zombie, unless the program already has.
    pub fn reap(self) {
        // A zombie keeps its pid, so no other process can be hit.
        if self.stat().is_ok() {
            reap_child(self.pid);
        }
    }

    /// Fails with `SRCH` if the pid is free or has been given to another process.
    fn stat(self) -> rustix::io::Result<Stat> {
        match Stat::read(self.pid) {
            Ok(stat) if self.matches(stat.identify(self.pid)) => Ok(stat),
            Ok(_) => Err(Errno::SRCH),
            // Where there is no /proc at all, this proves nothing.
            Err(Errno::NOENT) if matches!(self.started, Start::At(_)) || has_proc() => {
                Err(Errno::SRCH)
            }
            Err(errno) => Err(errno),
        }
    }
}

fn has_proc() -> bool {
    rustix::fs::stat(c"/proc/self").is_ok()
}

pub struct Pidfd(OwnedFd);

impl Pidfd {
    fn open(pid: i32) -> rustix::io::Result<Self> {
        // SAFETY: the call takes no pointers, and its result is a new descriptor.
        unsafe {
            let fd = valgrind::recent_syscall(libc::SYS_pidfd_open, [pid as usize, 0, 0, 0])?;
            Ok(Self(OwnedFd::from_raw_fd(fd as i32)))
        }
    }

    fn send(&self, signal: c_int, info: Option<&[u64; 16]>) -> rustix::io::Result<()> {
        let info = info.map_or(0, |info| info.as_ptr() as usize);
        let arguments = [self.0.as_raw_fd() as usize, signal as usize, info, 0];
        // SAFETY: the record is valid for the call, or absent.
        unsafe { valgrind::recent_syscall(libc::SYS_pidfd_send_signal, arguments) }.map(drop)
    }

    /// Whether keeping this open leaves a few descriptors for passing needs.
    pub fn is_affordable(&self) -> bool {
        self.0.as_raw_fd() < descriptors::limit() - 8
    }

    /// The status that Linux 6.15 and later keep for a process that has been reaped.
    fn wait_status(&self) -> Option<c_int> {
        const PIDFD_GET_INFO: usize = 0xc040_ff0b;
        const PIDFD_INFO_EXIT: u64 = 1 << 3;
        let mut info: [u64; 8] = [PIDFD_INFO_EXIT, 0, 0, 0, 0, 0, 0, 0];
        let arguments = [self.0.as_raw_fd() as usize, PIDFD_GET_INFO, &raw mut info as usize];
        // SAFETY: `info` has the 64 bytes that the request names.
        unsafe { arch::syscall(libc::SYS_ioctl, arguments) }.ok()?;
        (info[0] & PIDFD_INFO_EXIT != 0).then_some((info[7] >> 32) as c_int)
    }
}

/// Wakes whichever thread of the system is in [`await_bell_or_exit`].
pub fn ring_bell() {
    // A full pipe is ringing already.
    let _ = rustix::io::write(Internal::BellWrite.fd(), &[0]);
}

/// Sleeps until the bell rings, one of `processes` ends or `timeout` is over. Says which have ended.
pub fn await_bell_or_exit<'a>(
    processes: impl Iterator<Item = &'a Pidfd>,
    timeout: Option<zx_duration_t>,
) -> Vec<bool> {
    let bell = Internal::BellRead.fd();
    let fds = [bell].into_iter().chain(processes.map(|process| process.0.as_fd()));
    let mut fds: Vec<PollFd<'_>> =
        fds.map(|fd| PollFd::from_borrowed_fd(fd, PollFlags::IN)).collect();
    let _ = rustix::event::poll(&mut fds, timeout.map(clock::timespec).as_ref());
    if !fds[0].revents().is_empty() {
        let _ = rustix::io::read(bell, &mut [0u8; 512]);
    }
    fds[1..].iter().map(|fd| fd.revents().contains(PollFlags::IN)).collect()
}

/// Lets a parent wait until the child of a `fork` is ready, has died, or turns out not to exist.
/// The child only has to drop its copy.
pub struct ForkBarrier {
    read: OwnedFd,
    write: OwnedFd,
    _turn: ForkTurn,
}

/// Forks take turns, or one child would hold another's barrier open.
struct ForkTurn;

static FORKING: AtomicBool = AtomicBool::new(false);

impl Drop for ForkTurn {
    fn drop(&mut self) {
        FORKING.store(false, Ordering::Release);
    }
}

impl ForkBarrier {
    pub fn new() -> Option<Self> {
        while FORKING.swap(true, Ordering::Acquire) {
            pause_briefly();
        }
        let _turn = ForkTurn;
        let (read, write) = rustix::pipe::pipe_with(PipeFlags::CLOEXEC).ok()?;
        Some(Self { read, write, _turn })
    }

    pub fn await_child(self) {
        drop(self.write);
        while rustix::io::read(&self.read, &mut [0u8]) == Err(Errno::INTR) {}
    }
}

/// Waits for a child to end, and collects its zombie.
pub fn reap_child(pid: i32) {
    let Some(child) = Pid::from_raw(pid) else { return };
    let _ = retry_on_intr(|| rustix::process::waitid(WaitId::Pid(child), WaitIdOptions::EXITED));
}

/// Whether a child has ended. This takes no descriptor, and leaves its zombie.
pub fn has_child_ended(pid: i32) -> bool {
    let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
    let status =
        Pid::from_raw(pid).map(|child| rustix::process::waitid(WaitId::Pid(child), options));
    !matches!(status, Some(Ok(None)))
}

pub fn own_pid() -> i32 {
    rustix::process::getpid().as_raw_nonzero().get()
}

/// The pids of this process's parent, its parent, and so on.
pub fn ancestors() -> impl Iterator<Item = i32> {
    // `successors` would read each one's parent before that is wanted, and it seldom is.
    let mut latest: Option<i32> = None;
    std::iter::from_fn(move || {
        let parent = match latest {
            None => Pid::as_raw(rustix::process::getppid()),
            Some(pid) => Stat::read(pid).ok()?.parent,
        };
        latest = Some(parent);
        latest.filter(|&pid| pid > 0)
    })
}

/// The environment's `NAME=value` string for `name`, or null.
pub fn environment_entry(name: &CStr) -> *const c_char {
    // SAFETY: the name ends in a NUL, and glibc's value is the tail of that string.
    let value = unsafe { libc::getenv(name.as_ptr()) };
    if value.is_null() { value } else { value.wrapping_sub(name.count_bytes() + 1) }
}

pub fn program_name() -> &'static [u8] {
    unsafe extern "C" {
        static program_invocation_short_name: *const c_char;
    }
    // SAFETY: glibc points this at a string before any other library runs.
    unsafe { CStr::from_ptr(program_invocation_short_name) }.to_bytes()
}

/// Ends this process at once, without running its exit handlers.
pub fn exit(status: u8) -> ! {
    loop {
        // SAFETY: the call takes no pointers.
        let _ = unsafe { arch::syscall(libc::SYS_exit_group, [usize::from(status)]) };
    }
}

/// Ends this process as returning from `main` would.
pub fn exit_normally() -> ! {
    // SAFETY: no other thread of the program's is left to race with its exit handlers.
    unsafe { libc::exit(0) }
}

/// Ends this process as `signal` does by default.
pub fn die_of(signal: c_int) -> ! {
    die_after_handler(signal);
    change_signal_mask(libc::SIG_UNBLOCK, signal_bit(signal));
    // The first process of a container is deaf to its own signals.
    exit(128 + signal as u8)
}

/// Has `signal` end this process as soon as the handler for it returns.
pub(super) fn die_after_handler(signal: c_int) {
    set_action(signal, libc::SIG_DFL);
    change_signal_mask(libc::SIG_BLOCK, signal_bit(signal));
    let arguments = [own_pid(), own_tid(), signal].map(|number| number as usize);
    // SAFETY: the call takes no pointers.
    let _ = unsafe { arch::syscall(libc::SYS_tgkill, arguments) };
}

/// Sets `signal` to `SIG_DFL` or `SIG_IGN`.
pub(super) fn set_action(signal: c_int, action: libc::sighandler_t) {
    let action = [action, 0, 0, 0];
    let arguments = [signal as usize, &raw const action as usize, 0, 8];
    // SAFETY: the kernel's action is four words.
    let _ = unsafe { arch::syscall(libc::SYS_rt_sigaction, arguments) };
}

/// The fields of `/proc/PID/stat` that matter here.
struct Stat {
    ended: bool,
    parent: i32,
    started: u64,
    wait_status: c_int,
}

impl Stat {
    fn read(pid: i32) -> rustix::io::Result<Self> {
        let file = rustix::fs::open(format!("/proc/{pid}/stat"), OFlags::CLOEXEC, Mode::empty())?;
        let mut text = [0u8; 2048];
        let len = rustix::io::read(file, &mut text)?;
        Self::parse(&text[..len]).ok_or(Errno::IO)
    }

    fn identify(&self, pid: i32) -> HostId {
        HostId { pid, started: Start::At(self.started) }
    }

    fn parse(text: &[u8]) -> Option<Self> {
        // The second field is a name in parentheses, and may hold any byte.
        let after_name = text.rsplit(|&byte| byte == b')').next()?;
        let fields: Vec<&str> = str::from_utf8(after_name).ok()?.split_ascii_whitespace().collect();
        let field = |number: usize| fields.get(number - 3).copied();
        Some(Self {
            // A main thread that ends before the others is a zombie too.
            ended: matches!(field(3)?, "Z" | "X") && matches!(field(20)?, "0" | "1"),
            parent: field(4)?.parse().ok()?,
            started: field(22)?.parse().ok()?,
            wait_status: field(52)?.parse().ok()?,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::Stat;

    #[test]
    fn stat_survives_a_misleading_name() {
        let numbers: Vec<String> = (4..=52).map(|field| field.to_string()).collect();
        let stat =
            Stat::parse(format!("9 (a) Z 1 (b) S {}\n", numbers.join(" ")).as_bytes()).unwrap();
        assert_eq!((stat.ended, stat.parent, stat.started, stat.wait_status), (false, 4, 22, 52));
    }
}
