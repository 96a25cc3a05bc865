//! Making processes.
//!
//! Only `fork` gives a child copies of its parent's handles, and only our `exec` passes descriptors
//! on. So once anything is Zircon-backed, `vfork` and `posix_spawn` are built on those two.

use std::convert::Infallible;
use std::mem::MaybeUninit;

use libc::{pid_t, posix_spawnattr_t, sigset_t};
use rustix::pipe::{PipeFlags, pipe_with};

use super::exec::{List, run, search};
use super::prelude::*;
use super::transfer::numbered;
use crate::descriptor::Hidden;
use crate::host::next::address_of_next;
use crate::host::{SignalsBlocked, checked, front, shielded, text};
use crate::process::startup;

pub extern "C" fn choose_vfork() -> *mut c_void {
    if startup::is_active() { fork as *mut c_void } else { address_of_next!("vfork") }
}

/// Runs a call that forks, and returns zero in the child.
fn forking(call: impl FnOnce() -> pid_t) -> pid_t {
    if !startup::is_active() {
        return call();
    }
    shielded(startup::prepare_for_child);
    let pid = call();
    if pid == 0 {
        shielded(startup::finish_fork);
    }
    pid
}

/// glibc has replaced the standard descriptors without passing through us.
fn redirected(result: c_int) -> c_int {
    if result == 0 && startup::is_active() {
        shielded(table::all);
    }
    result
}

/// glibc's `posix_spawn_file_actions_t`.
#[repr(C)]
pub struct Actions {
    allocated: c_int,
    used: c_int,
    list: *const Action,
}

/// glibc's `struct __spawn_action`. It is private, but has only ever gained kinds.
#[repr(C, u32)]
#[derive(Clone, Copy)]
#[expect(dead_code, reason = "only glibc makes them")]
pub enum Action {
    Close(c_int),
    Duplicate(c_int, c_int),
    Open(c_int, Text, c_int, mode_t),
    ChangeDirectory(Text),
    ChangeDirectoryTo(c_int),
    CloseFrom(c_int),
    TakeTerminal(c_int),
}

const KINDS_OF_ACTION: u32 = 7;

/// # Safety
/// Only in the child, and the action's paths are C strings.
unsafe fn perform(action: Action) -> Result<()> {
    // SAFETY: the caller's promise.
    checked(unsafe {
        match action {
            Action::Close(fd) => front::close(fd).max(0),
            Action::Duplicate(from, to) if from == to => libc::fcntl(from, libc::F_SETFD, 0),
            Action::Duplicate(from, to) => front::dup2(from, to),
            Action::Open(fd, path, flags, mode) => {
                front::close(fd);
                match checked(libc::open(path, flags, mode))? {
                    opened if opened == fd => 0,
                    opened => {
                        front::dup3(opened, fd, flags & libc::O_CLOEXEC).min(front::close(opened))
                    }
                }
            }
            Action::ChangeDirectory(path) => libc::chdir(path),
            Action::ChangeDirectoryTo(fd) => libc::fchdir(fd),
            Action::CloseFrom(fd) => {
                front::closefrom(fd);
                0
            }
            Action::TakeTerminal(fd) => libc::tcsetpgrp(fd, libc::getpgrp()),
        }
    })
    .map(drop)
}

/// Applies the attributes, and returns the signal mask that the program is to start with.
///
/// # Safety
/// Only in the child, with every signal blocked. `attributes` is null or initialized.
unsafe fn apply(attributes: *const posix_spawnattr_t, mut mask: sigset_t) -> Result<sigset_t> {
    // SAFETY: the caller's promise. Each value is plain integers.
    unsafe {
        let (mut flags, mut group, mut policy) = (0, 0, 0);
        let (mut defaults, mut priority): (sigset_t, libc::sched_param) =
            MaybeUninit::zeroed().assume_init();
        if !attributes.is_null() {
            libc::posix_spawnattr_getflags(attributes, &mut flags);
            libc::posix_spawnattr_getpgroup(attributes, &mut group);
            libc::posix_spawnattr_getschedpolicy(attributes, &mut policy);
            libc::posix_spawnattr_getschedparam(attributes, &mut priority);
        }
        let has = |flag: c_int| c_int::from(flags) & flag != 0;
        if has(libc::POSIX_SPAWN_SETSIGDEF) {
            libc::posix_spawnattr_getsigdefault(attributes, &mut defaults);
        }
        if has(libc::POSIX_SPAWN_SETSIGMASK) {
            libc::posix_spawnattr_getsigmask(attributes, &mut mask);
        }
        // The parent's handlers must not run in here once signals are let in.
        for signal in 1..=libc::SIGRTMAX() {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, null(), &mut action);
            if action.sa_sigaction > libc::SIG_IGN || libc::sigismember(&defaults, signal) == 1 {
                libc::signal(signal, libc::SIG_DFL);
            }
        }
        if has(libc::POSIX_SPAWN_SETSCHEDULER) {
            checked(libc::sched_setscheduler(0, policy, &priority))?;
        } else if has(libc::POSIX_SPAWN_SETSCHEDPARAM) {
            checked(libc::sched_setparam(0, &priority))?;
        }
        if has(libc::POSIX_SPAWN_SETSID.into()) {
            checked(libc::setsid())?;
        }
        if has(libc::POSIX_SPAWN_SETPGROUP) {
            checked(libc::setpgid(0, group))?;
        }
        if has(libc::POSIX_SPAWN_RESETIDS) {
            checked(libc::setegid(libc::getgid()).min(libc::seteuid(libc::getuid())))?;
        }
    }
    Ok(mask)
}

/// Forks a child that carries out `actions` and calls `exec`, and waits until it has or cannot.
///
/// # Safety
/// `attributes` and the actions are as `posix_spawn` requires.
pub unsafe fn spawn(
    actions: &[Action],
    attributes: *const posix_spawnattr_t,
    exec: impl FnOnce() -> Result<Infallible>,
) -> Result<pid_t> {
    let (report, reporter) = pipe_with(PipeFlags::CLOEXEC)?;
    let (report, reporter) = (Hidden::copy_of(report)?, Hidden::copy_of(reporter)?);
    let blocked = SignalsBlocked::new();
    // SAFETY: the caller's promise. The child never returns from here.
    unsafe {
        let pid = checked(fork())?;
        if pid == 0 {
            let Err(error) = super::attempt(|| {
                let mask = apply(attributes, blocked.0)?;
                actions.iter().try_for_each(|&action| perform(action))?;
                drop(SignalsBlocked(mask));
                exec()
            });
            let _ = rustix::io::write(&reporter, &error.errno.raw_os_error().to_ne_bytes());
            libc::_exit(127);
        }
        drop(reporter);
        let mut number = [0; 4];
        if rustix::io::read(&report, &mut number) != Ok(number.len()) {
            return Ok(pid);
        }
        await_exit(pid)?;
        Err(Error::numbered(c_int::from_ne_bytes(number)))
    }
}

/// # Safety
/// The arguments are as `posix_spawn` requires.
unsafe fn spawn_as_asked(
    out: *mut pid_t,
    actions: *const Actions,
    attributes: *const posix_spawnattr_t,
    exec: impl FnOnce() -> Result<Infallible>,
) -> c_int {
    // SAFETY: the caller's promise. An action begins with its kind, and is not used if that is new.
    numbered(|| unsafe {
        let (list, count) =
            actions.as_ref().map_or((null(), 0), |actions| (actions.list, actions.used as usize));
        require(
            (0..count).all(|index| *list.add(index).cast::<u32>() < KINDS_OF_ACTION),
            Errno::NOSYS,
        )?;
        let pid = spawn(host::slice(list, count)?, attributes, exec)?;
        store(out, || Ok(pid)).or(Ok(()))
    })
}

pub fn await_exit(pid: pid_t) -> Result<c_int> {
    let pid = rustix::process::Pid::from_raw(pid).ok_or(Errno::CHILD)?;
    let status = rustix::io::retry_on_intr(|| {
        rustix::process::waitpid(Some(pid), rustix::process::WaitOptions::empty())
    })?;
    Ok(status.ok_or(Errno::CHILD)?.1.as_raw())
}

interpose! {
    fn fork() -> pid_t {
        forking(|| next())
    }

    fn daemon(keeps_directory: c_int, keeps_descriptors: c_int) -> c_int {
        let result = redirected(forking(|| next(keeps_directory, keeps_descriptors)));
        if result == 0 && keeps_directory == 0 {
            crate::namespace::cwd::leave();
        }
        result
    }

    fn forkpty(master: *mut c_int, name: *mut c_char, modes: *const c_void, size: *const c_void) -> pid_t {
        redirected(forking(|| next(master, name, modes, size)))
    }

    fn login_tty(fd: c_int) -> c_int {
        redirected(next(fd))
    }

    fn posix_spawn(
        out: *mut pid_t, path: Text, actions: *const Actions, attributes: *const posix_spawnattr_t,
        argv: List, envp: List,
    ) -> c_int {
        if !startup::is_active() {
            return next(out, path, actions, attributes, argv, envp);
        }
        spawn_as_asked(out, actions, attributes, || run(AT_FDCWD, path, argv, envp, 0))
    }

    fn posix_spawnp(
        out: *mut pid_t, name: Text, actions: *const Actions, attributes: *const posix_spawnattr_t,
        argv: List, envp: List,
    ) -> c_int {
        if !startup::is_active() {
            return next(out, name, actions, attributes, argv, envp);
        }
        spawn_as_asked(out, actions, attributes, || {
            search(text(name)?, |path| run(AT_FDCWD, path.as_ptr(), argv, envp, 0))
        })
    }
}
