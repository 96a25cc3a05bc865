//! `system` and `popen`. glibc's own would start the shell without passing through us.

use std::convert::Infallible;

use libc::{FILE, pid_t};
use rustix::pipe::{PipeFlags, pipe_with};

use super::children::{Action, await_exit, spawn};
use super::exec::run;
use super::prelude::*;
use crate::host::{SignalsBlocked, environment, text};
use crate::process::startup;

/// # Safety
/// `command` is a C string.
unsafe fn run_shell(command: Text) -> Result<Infallible> {
    let argv = [c"sh".as_ptr(), c"-c".as_ptr(), command, null()];
    // SAFETY: the caller's promise.
    unsafe { run(AT_FDCWD, c"/bin/sh".as_ptr(), argv.as_ptr(), environment::array(), 0) }
}

/// The caller ignores the keyboard's signals meanwhile, and its handler must not take the child.
///
/// # Safety
/// `command` is a C string.
unsafe fn run_and_wait(command: Text) -> Result<c_int> {
    // SAFETY: the caller's promise. Each record is valid when zeroed.
    unsafe {
        let mut ignore: libc::sigaction = std::mem::zeroed();
        let (mut saved, mut children, mut mask) = ([ignore; 2], ignore.sa_mask, ignore.sa_mask);
        ignore.sa_sigaction = libc::SIG_IGN;
        libc::sigaction(libc::SIGINT, &ignore, &mut saved[0]);
        libc::sigaction(libc::SIGQUIT, &ignore, &mut saved[1]);
        libc::sigaddset(&mut children, libc::SIGCHLD);
        libc::pthread_sigmask(libc::SIG_BLOCK, &children, &mut mask);
        let restore = |keeps_handlers: bool| {
            for (signal, mut action) in [libc::SIGINT, libc::SIGQUIT].into_iter().zip(saved) {
                if !keeps_handlers && action.sa_sigaction != libc::SIG_IGN {
                    action.sa_sigaction = libc::SIG_DFL;
                }
                libc::sigaction(signal, &action, null_mut());
            }
            drop(SignalsBlocked(mask));
        };
        let child = spawn(&[], null(), || {
            restore(false);
            run_shell(command)
        });
        let status = child.map_or(Ok(127 << 8), await_exit);
        restore(true);
        status
    }
}

/// The streams from our `popen`: each one's address, descriptor and process.
static PIPES: Shared<Vec<(usize, RawFd, pid_t)>> = Shared::new(Vec::new());

/// # Safety
/// `command` is a C string.
unsafe fn open_pipe(command: Text, mode: &[u8]) -> Result<*mut FILE> {
    require(
        mode.iter().all(|letter| b"rwe".contains(letter))
            && mode.contains(&b'r') != mode.contains(&b'w'),
        Errno::INVAL,
    )?;
    let (read, write) = pipe_with(PipeFlags::CLOEXEC)?;
    let (ours, theirs, target, plain) =
        if mode.contains(&b'r') { (read, write, 1, c"r") } else { (write, read, 0, c"w") };
    let mut actions: Vec<Action> = PIPES.read(|all| {
        all.iter().filter(|pipe| pipe.1 != target).map(|pipe| Action::Close(pipe.1)).collect()
    });
    actions.push(Action::Duplicate(theirs.as_raw_fd(), target));
    // SAFETY: the caller's promise.
    let pid = unsafe { spawn(&actions, null(), || run_shell(command)) }?;
    if !mode.contains(&b'e') {
        rustix::io::fcntl_setfd(&ours, rustix::io::FdFlags::empty())?;
    }
    let fd = std::os::fd::IntoRawFd::into_raw_fd(ours);
    // SAFETY: the descriptor is given up.
    let stream = unsafe { super::stdio::adopt(fd, plain) }?;
    PIPES.write(|all| all.push((stream.addr(), fd, pid)));
    Ok(stream)
}

interpose! {
    fn system(command: Text) -> c_int {
        if startup::is_active() && !command.is_null() { answer(|| run_and_wait(command)) } else { next(command) }
    }

    fn popen(command: Text, mode: Text) -> *mut FILE {
        if !startup::is_active() {
            return next(command, mode);
        }
        answer(|| open_pipe(command, text(mode)?.to_bytes()))
    }

    fn pclose(stream: *mut FILE) -> c_int {
        let take = || PIPES.write(|all| all.extract_if(.., |pipe| pipe.0 == stream.addr()).last());
        let Some((_, _, pid)) = startup::is_active().then(take).flatten() else { return next(stream) };
        libc::fclose(stream);
        answer(|| await_exit(pid))
    }
}
