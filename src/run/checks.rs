//! `--leaks` and `--bad-handles`: staying behind, to print what the program's processes find.

use std::io::{self, Read};
use std::os::fd::OwnedFd;
use std::os::unix::net::{UnixListener, UnixStream};
use std::process::{Command, ExitCode};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;
use std::{env, fs, iter, thread};

use program_wrapper::{Orphans, Program, end_like};
use rustix::net::{self, AddressFamily, SocketFlags, SocketType};
use rustix::rand::{GetRandomFlags, getrandom};
use zircon_checks::{Report, Settings};

use super::findings::{Findings, Symbols};
use crate::console::say;
use crate::{Outcome, procfs};

const BACKLOG: i32 = 128;

/// How long those that outlive the program have to end. Some never will.
const GRACE: Duration = Duration::from_secs(5);

pub fn run(command: Command, leaks: bool, bad_handles: bool) -> Outcome {
    let mut random = [0; size_of::<u64>()];
    getrandom(&mut random, GetRandomFlags::empty())?;
    let settings = Settings::new(leaks, bad_handles, u64::from_ne_bytes(random));
    let listener = listen(settings).map_err(|error| format!("cannot make a socket: {error}"))?;
    settings.hand_down()?;

    // No thread may start before this has blocked the signals that it passes on.
    let program = Program::start(command, Orphans::Adopted, || ())?;
    let findings = Arc::new(Mutex::new(Findings::default()));
    let shared = findings.clone();
    thread::spawn(move || serve(&listener, &shared));
    let status = program.wait();
    program.await_all(GRACE);
    for pid in procfs::children_of(std::process::id() as i32) {
        say(&format!("pid {pid} has outlived the program, and nothing more is reported of it"));
    }

    let findings = findings.lock().unwrap_or_else(PoisonError::into_inner);
    let has_failed = findings.conclude();
    // A failure of the program's own is the more telling, but not the end that a check put to it.
    let is_overruled = has_failed && (status.success() || findings.has_stopped(program.pid));
    Ok(if is_overruled { ExitCode::FAILURE } else { end_like(status) })
}

fn listen(settings: Settings) -> io::Result<UnixListener> {
    let socket: OwnedFd =
        net::socket_with(AddressFamily::UNIX, SocketType::STREAM, SocketFlags::CLOEXEC, None)?;
    net::bind(&socket, &settings.address()?)?;
    net::listen(&socket, BACKLOG)?;
    Ok(socket.into())
}

/// Each reporter waits for its connection to close, so none ends before it has been counted.
fn serve(listener: &UnixListener, findings: &Mutex<Findings>) {
    let mut symbols = Symbols::default();
    for mut connection in listener.incoming().flatten() {
        if let Some((pid, report)) = receive(&mut connection) {
            findings.lock().unwrap_or_else(PoisonError::into_inner).add(pid, &report, &mut symbols);
        }
    }
}

/// Anybody on the machine can connect, so only descendants are listened to.
fn receive(connection: &mut UnixStream) -> Option<(i32, Report)> {
    let pid = net::sockopt::socket_peercred(&*connection).ok()?.pid.as_raw_nonzero().get();
    let mut bytes = Vec::new();
    is_descendant(pid).then(|| connection.read_to_end(&mut bytes))?.ok()?;
    let mut report = Report::decode(&bytes)?;
    // What a component manager, say, leaves open is not for the user to mend.
    if is_this_command(pid) {
        report.leaks.clear();
    }
    Some((pid, report))
}

fn is_descendant(pid: i32) -> bool {
    let parent = |&pid: &i32| procfs::Status::of_process(pid)?.parent();
    iter::successors(Some(pid), parent).any(|ancestor| ancestor as u32 == std::process::id())
}

fn is_this_command(pid: i32) -> bool {
    let program = fs::read_link(format!("/proc/{pid}/exe"));
    program.is_ok_and(|program| env::current_exe().is_ok_and(|own| own == program))
}
