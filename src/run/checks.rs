//! `--leaks` and `--bad-handles`: staying behind, to print what the program's processes find.

use std::io::{self, Read};
use std::os::fd::OwnedFd;
use std::os::unix::net::{UnixListener, UnixStream};
use std::process::{Command, ExitCode};
use std::sync::{Arc, Mutex, PoisonError};
use std::{env, fs, thread};

use heapdump_collector::{Program, end_like};
use rustix::net::{self, AddressFamily, SocketFlags, SocketType};
use rustix::rand::{GetRandomFlags, getrandom};
use zircon_checks::{Report, Settings};

use super::descendants::{self, Descendants};
use super::findings::{Findings, Symbols, say};
use crate::Outcome;

const BACKLOG: i32 = 128;

pub fn run(command: Command, leaks: bool, bad_handles: bool) -> Outcome {
    let mut random = [0; size_of::<u64>()];
    getrandom(&mut random, GetRandomFlags::empty())?;
    let settings = Settings::new(leaks, bad_handles, u64::from_ne_bytes(random));
    let listener = listen(settings).map_err(|error| format!("cannot make a socket: {error}"))?;
    settings.hand_down().map_err(
        |_| "the checks reach the program through `ulimit -m`, so its hard limit must be unlimited",
    )?;
    descendants::adopt_orphans()?;

    // No thread may start before this has blocked the signals that it passes on.
    let program = Program::start(command, Vec::new(), || ())?;
    let (pid, findings) = (program.pid, Arc::new(Mutex::new(Findings::default())));
    let (descendants, shared) = (Descendants::of(pid), findings.clone());
    thread::spawn(move || serve(&listener, &shared));
    let status = program.wait()?;
    for pid in descendants.wait() {
        say(&format!("zirconia: pid {pid} has outlived the program, and is no longer checked\n"));
    }

    let findings = findings.lock().unwrap_or_else(PoisonError::into_inner);
    let has_failed = findings.conclude();
    // A failure of the program's own is the more telling, but not the end that a check put to it.
    let is_overruled = has_failed && (status.success() || findings.has_stopped(pid));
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
    descendants::includes(pid).then(|| connection.read_to_end(&mut bytes))?.ok()?;
    let mut report = Report::decode(&bytes)?;
    // What a component manager, say, leaves open is not for the user to mend.
    if is_this_command(pid) {
        report.leaks.clear();
    }
    Some((pid, report))
}

fn is_this_command(pid: i32) -> bool {
    let program = fs::read_link(format!("/proc/{pid}/exe"));
    program.is_ok_and(|program| env::current_exe().is_ok_and(|own| own == program))
}
