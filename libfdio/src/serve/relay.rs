//! Threads that copy between a host descriptor and a Zircon object, where neither can be the other.

#![allow(unsafe_code)]

use std::sync::atomic::AtomicBool;
use std::sync::{Once, Weak};

use libc::{O_ACCMODE, O_RDONLY, O_WRONLY, POLLIN, pollfd};
use rustix::net::{AddressFamily, SocketFlags, SocketType};
use rustix::pipe::{PipeFlags, pipe_with};

use crate::object::Source;
use crate::object::host::Host;
use crate::object::socket::Socket;
use crate::prelude::*;
use crate::{host, wait};

struct Pump {
    from: Arc<Io>,
    to: Arc<Io>,
    /// It has bytes in hand.
    is_busy: AtomicBool,
}

/// The pumps that carry output, and the pid that each runs in.
static OUTBOUND: Shared<Vec<(i32, Weak<Pump>)>> = Shared::new(Vec::new());

impl Pump {
    fn start(from: &Arc<Io>, to: &Arc<Io>, is_outbound: bool) -> Result<()> {
        let pump =
            Arc::new(Self { from: from.clone(), to: to.clone(), is_busy: AtomicBool::new(false) });
        if is_outbound {
            static AT_EXIT: Once = Once::new();
            // SAFETY: the library is never unloaded.
            AT_EXIT.call_once(|| _ = unsafe { libc::atexit(drain) });
            OUTBOUND.write(|all| {
                all.retain(|(_, pump)| pump.strong_count() > 0);
                all.push((host::own_pid(), Arc::downgrade(&pump)));
            });
        }
        host::start_thread(c"fdio-relay", move || {
            let _ = pump.run();
            // Others may be using the program's side, so only ours is shut.
            let _ = match is_outbound {
                true => pump.from.object().shut_down(ZXIO_SHUTDOWN_OPTIONS_READ),
                false => pump.to.object().shut_down(ZXIO_SHUTDOWN_OPTIONS_WRITE),
            };
        })
    }

    /// Waits for input, and returns whether there is some and somewhere to put it.
    fn has_work(&self, deadline: Time) -> Result<bool> {
        let mut entries = [POLLIN, 0].map(|events| pollfd { fd: -1, events, revents: 0 });
        wait::poll(&mut entries, &[Some(&self.from), Some(&self.to)], deadline, None)?;
        Ok(entries[0].revents != 0 && entries[1].revents == 0)
    }

    fn run(&self) -> Result<()> {
        let mut buffer = vec![0; 1 << 16];
        while self.has_work(Time::INFINITE)? {
            self.is_busy.store(true, Release);
            match self.from.read_as(&mut buffer, Source::Next, false) {
                Ok(0) => break,
                Ok(count) => self.to.write_all(&buffer[..count])?,
                Err(error) if error.status == Status::SHOULD_WAIT => {}
                Err(error) => return Err(error),
            }
            self.is_busy.store(false, Release);
        }
        Ok(())
    }
}

/// Gives output that has been written, but not yet passed on, a moment to get out.
extern "C" fn drain() {
    let deadline = Time::after(zx::Duration::from_seconds(1));
    let has_work = |pump: Arc<Pump>| {
        pump.has_work(Time::INFINITE_PAST).unwrap_or(false) || pump.is_busy.load(Acquire)
    };
    for (_, pump) in OUTBOUND.get().iter().filter(|(pid, _)| *pid == host::own_pid()) {
        while pump.upgrade().is_some_and(has_work) && Time::get_monotonic() < deadline {
            host::sleep(zx::Duration::from_micros(200));
        }
    }
}

/// Joins `inner`, which is ours, to the program's `outer`, in the directions that `access` allows.
fn join(inner: &Arc<Io>, outer: &Arc<Io>, access: c_int) -> Result<()> {
    if access != O_WRONLY {
        Pump::start(outer, inner, false)?;
    }
    if access != O_RDONLY {
        Pump::start(inner, outer, true)?;
    }
    Ok(())
}

/// A Zircon socket that stands for a host pipe, socket or device.
pub fn as_socket(fd: BorrowedFd<'_>) -> Result<zx::Socket> {
    let (ours, theirs) = zx::Socket::try_create(zx::SocketOpts::STREAM)?;
    let outer = Io::new(Host::new(fd)?);
    let access = outer.status() & O_ACCMODE;
    // A terminal is open both ways, and reading it here would take what is typed from the program.
    let access = if access != O_RDONLY && outer.object().is_terminal() { O_WRONLY } else { access };
    match access {
        O_WRONLY => ours.half_close()?,
        O_RDONLY => theirs.half_close()?,
        _ => {}
    }
    join(&Io::new(Socket(ours)), &outer, access).map(|()| theirs)
}

/// A host descriptor that stands for `io`, for a program that this library cannot get into.
pub fn as_descriptor(io: &Arc<Io>, access: c_int) -> Result<OwnedFd> {
    let (ours, theirs) = match access {
        O_WRONLY => pipe_with(PipeFlags::CLOEXEC)?,
        O_RDONLY => pipe_with(PipeFlags::CLOEXEC).map(|(read, write)| (write, read))?,
        _ => rustix::net::socketpair(
            AddressFamily::UNIX,
            SocketType::STREAM,
            SocketFlags::CLOEXEC,
            None,
        )?,
    };
    join(&Io::new(Host::new(ours)?), io, access).map(|()| theirs)
}
