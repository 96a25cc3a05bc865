//! Blocking on Zircon objects and host descriptors at once.
//!
//! Linux does the blocking, so signals and masks behave as they always do. A Zircon object takes
//! part through a [`bell::Bell`].

#![allow(unsafe_code)]

pub mod bell;
pub mod epoll;

use libc::{
    POLLERR, POLLHUP, POLLIN, POLLOUT, POLLPRI, POLLRDHUP, POLLRDNORM, POLLWRNORM, pollfd, sigset_t,
};

use self::bell::Bell;
use crate::host;
use crate::object::host::Host;
use crate::object::socket::Socket;
use crate::prelude::*;

/// Each event of `poll`, and the states in which the call that it stands for would not block.
const EVENTS: [(i16, zxio_signals_t); 6] = [
    (POLLIN, ZXIO_SIGNAL_READABLE | ZXIO_SIGNAL_READ_DISABLED | ZXIO_SIGNAL_PEER_CLOSED),
    (POLLOUT, ZXIO_SIGNAL_WRITABLE | ZXIO_SIGNAL_WRITE_DISABLED),
    (POLLRDHUP, ZXIO_SIGNAL_READ_DISABLED | ZXIO_SIGNAL_PEER_CLOSED),
    (POLLPRI, ZXIO_SIGNAL_OUT_OF_BAND),
    (POLLERR, ZXIO_SIGNAL_ERROR),
    (POLLHUP, ZXIO_SIGNAL_PEER_CLOSED),
];

/// Events that mean the same, here, as another.
const SYNONYMS: [(i16, i16); 2] = [(POLLRDNORM, POLLIN), (POLLWRNORM, POLLOUT)];

/// Most waits are over by then, and never involve Linux. Only after it can a signal interrupt one.
const DIRECT_WAIT: zx::Duration = zx::Duration::from_millis(2);
const PAUSE: zx::Duration = zx::Duration::from_micros(500);

pub fn begin(object: &dyn Object, events: i16) -> Option<(zx::HandleRef<'_>, Signals)> {
    let events =
        SYNONYMS.iter().filter(|pair| events & pair.0 != 0).fold(events, |all, pair| all | pair.1);
    object.wait_begin(
        EVENTS.iter().filter(|pair| events & pair.0 != 0).fold(0, |all, pair| all | pair.1),
    )
}

pub fn end(object: &dyn Object, observed: Signals) -> i16 {
    let signals = object.wait_end(observed);
    EVENTS.iter().filter(|pair| signals & pair.1 != 0).map(|pair| pair.0).sum()
}

/// `events` as Fuchsia's own calls take and give them. Only for Linux's does a socket hang up.
pub fn as_on_fuchsia(object: &dyn Object, events: i16) -> i16 {
    if object.downcast::<Socket>().is_some() { events & !POLLHUP } else { events }
}

/// Which of `events`, or of the two that need not be asked for, hold by `deadline`.
fn ready(object: &dyn Object, events: i16, deadline: Time) -> i16 {
    let events = events | POLLHUP | POLLERR;
    let found = match begin(object, events) {
        // A file never blocks.
        None => POLLIN | POLLOUT,
        Some((handle, signals)) => match handle.wait_handle(signals, deadline) {
            Ok(observed) => end(object, observed),
            Err(Status::TIMED_OUT) => 0,
            Err(_) => POLLERR,
        },
    };
    SYNONYMS.iter().filter(|pair| found & pair.1 != 0).fold(found, |all, pair| all | pair.0)
        & events
}

/// Blocks as a `read` or a `write` does: a handler interrupts it unless it has `SA_RESTART`.
pub fn until_ready(io: &Io, event: i16) -> Result<()> {
    let object = io.object();
    if object.downcast::<Host>().is_some() {
        let mut entry = [pollfd { fd: -1, events: event, revents: 0 }];
        return poll(&mut entry, &[Some(io)], Time::INFINITE, None).map(drop);
    }
    begin(object, event).ok_or(Status::SHOULD_WAIT)?;
    if ready(object, event, Time::after(DIRECT_WAIT)) != 0 {
        return Ok(());
    }
    match Bell::new() {
        Ok(bell) => bell.ring_for(object, event).and_then(|()| bell.sleep()),
        // There is no descriptor to spare.
        Err(_) => require(ready(object, event, Time::INFINITE) != 0, Status::SHOULD_WAIT),
    }
}

/// Lets a moment pass, for what has no signal: a socket that is writable may still lack room for
/// a whole datagram.
pub fn pause(io: &Io) {
    ready(io.object(), 0, Time::after(PAUSE));
}

/// `fdio_wait_fd`: returns the events that hold once one of `events` does.
pub fn for_events(io: &Io, events: i16, deadline: Time) -> Result<i16> {
    let object = io.object();
    if object.downcast::<Host>().is_none() {
        let (handle, signals) = begin(object, events).ok_or(Status::INVALID_ARGS)?;
        return Ok(as_on_fuchsia(object, end(object, handle.wait_handle(signals, deadline)?)));
    }
    let mut entry = [pollfd { fd: -1, events, revents: 0 }];
    loop {
        match poll(&mut entry, &[Some(io)], deadline, None) {
            Err(error) if error.errno == Errno::INTR => {}
            // A Linux pipe has its own way to say that the other end is gone.
            Ok(1..) if entry[0].revents & POLLHUP != 0 => {
                return Ok(entry[0].revents | POLLIN | POLLRDHUP);
            }
            Ok(1..) => return Ok(entry[0].revents),
            other => return other.and(fail(Status::TIMED_OUT)),
        }
    }
}

/// `ppoll`. Where `files` has an open file, that is polled in place of the entry's descriptor.
pub fn poll(
    entries: &mut [pollfd],
    files: &[Option<&Io>],
    deadline: Time,
    mask: Option<&sigset_t>,
) -> Result<usize> {
    let mut for_linux: Vec<pollfd> = entries.to_vec();
    let mut objects: Vec<(usize, &dyn Object)> = Vec::new();
    for (index, object) in
        files.iter().enumerate().filter_map(|(index, io)| Some((index, (*io)?.object())))
    {
        for_linux[index].fd = object.downcast::<Host>().map_or(-1, |host| host.fd().as_raw_fd());
        objects.extend((for_linux[index].fd < 0).then_some((index, object)));
    }
    let mut bell: Option<Bell> = None;
    let mut timeout = Some(zx::Duration::ZERO);
    loop {
        let polled = ppoll(&mut for_linux, timeout, mask);
        for (entry, answer) in entries.iter_mut().zip(&for_linux) {
            entry.revents = if polled.is_ok() { answer.revents } else { 0 };
        }
        for &(index, object) in &objects {
            entries[index].revents = ready(object, entries[index].events, Time::INFINITE_PAST);
        }
        let count = entries.iter().filter(|entry| entry.revents != 0).count();
        match polled {
            Err(error) if count == 0 || error.errno != Errno::INTR => return Err(error),
            _ if count > 0 || Time::get_monotonic() >= deadline => return Ok(count),
            _ => {}
        }

        timeout = (deadline != Time::INFINITE).then(|| deadline - Time::get_monotonic());
        if bell.is_none() && !objects.is_empty() {
            bell = Bell::new().ok();
            let entry =
                |bell: &Bell| pollfd { fd: bell.as_fd().as_raw_fd(), events: POLLIN, revents: 0 };
            for_linux.extend(bell.as_ref().map(entry));
        }
        match &bell {
            Some(bell) => {
                bell.silence();
                objects.iter().try_for_each(|&(index, object)| {
                    bell.ring_for(object, entries[index].events)
                })?;
            }
            None if objects.is_empty() => {}
            // With no descriptor to spare, look again soon.
            None => timeout = Some(timeout.unwrap_or(DIRECT_WAIT).min(DIRECT_WAIT)),
        }
    }
}

fn ppoll(
    entries: &mut [pollfd],
    timeout: Option<zx::Duration>,
    mask: Option<&sigset_t>,
) -> Result<()> {
    let mut timeout = timeout.map(host::timespec);
    let timeout = timeout.as_mut().map_or(std::ptr::null_mut(), std::ptr::from_mut);
    let mask = mask.map_or(std::ptr::null(), std::ptr::from_ref);
    let arguments = [entries.as_mut_ptr().addr(), entries.len(), timeout.addr(), mask.addr(), 8, 0];
    // SAFETY: each pointer is null or valid, and the kernel's signal set is the first 8 bytes.
    host::checked(unsafe { host::next::syscall(libc::SYS_ppoll, arguments) }).map(drop)
}
