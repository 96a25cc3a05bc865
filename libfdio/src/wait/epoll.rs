//! Zircon-backed descriptors in a host epoll instance.
//!
//! The instance holds a bell for each, under a token that no program would choose. Whoever gets the
//! token from `epoll_wait` looks at the object, and puts the program's own event in its place. The
//! instance itself stays an ordinary descriptor, which can be polled and nested.

use std::sync::Weak;
use std::sync::atomic::AtomicBool;

use libc::{EPOLLET, EPOLLONESHOT, epoll_event};
use rustix::event::epoll::{self, EventData, EventFlags};

use super::bell::Bell;
use crate::descriptor::table;
use crate::host;
use crate::prelude::*;

/// The top half of every token. It is no address, descriptor number or small index.
const TOKEN_TAG: u64 = 0xfd10_e901 << 32;
const ALWAYS: i16 = libc::POLLHUP | libc::POLLERR;

struct Interest {
    instance: RawFd,
    fd: RawFd,
    io: Weak<Io>,
    bell: Bell,
    events: u32,
    data: u64,
    /// Events that are not to be reported again: for now if edge-triggered, for good if one-shot.
    muted: i16,
}

static INTERESTS: Shared<Vec<Interest>> = Shared::new(Vec::new());
static IS_IN_USE: AtomicBool = AtomicBool::new(false);

impl Interest {
    fn token(&self) -> u64 {
        TOKEN_TAG | self.bell.as_fd().as_raw_fd() as u64
    }

    fn has(&self, flag: c_int) -> bool {
        self.events & flag as u32 != 0
    }

    /// The events to report now.
    fn pending(&self, io: &Io) -> i16 {
        super::ready(io.object(), self.events as i16, Time::INFINITE_PAST) & !self.muted
    }

    /// Leaves the bell ringing if there is something to report, and set to ring once there is.
    fn arm(&self, io: &Io) {
        self.bell.silence();
        let wanted = (self.events as i16 | ALWAYS) & !self.muted;
        if self.pending(io) != 0 || self.bell.ring_for_only(io.object(), wanted).is_err() {
            self.bell.ring();
        }
    }
}

/// Runs `visit` on the interests whose files are still open. The files are let go of outside the
/// lock, since the last reference to one comes back here.
fn for_each(mut visit: impl FnMut(&mut Interest, &Io)) {
    let held: Vec<Arc<Io>> = INTERESTS.write(|all| {
        all.iter_mut()
            .filter_map(|interest| interest.io.upgrade().inspect(|io| visit(interest, io)))
            .collect()
    });
    drop(held);
}

pub fn control(
    instance: RawFd,
    operation: c_int,
    fd: RawFd,
    io: &Arc<Io>,
    event: Option<epoll_event>,
) -> Result<()> {
    let host_instance = host::borrow(instance)?;
    require(super::begin(io.object(), 0).is_some(), Errno::PERM)?;
    let is_it = |interest: &Interest| {
        (interest.instance, interest.fd) == (instance, fd)
            && interest.io.as_ptr() == Arc::as_ptr(io)
    };
    if operation == libc::EPOLL_CTL_DEL {
        return require(remove(is_it), Errno::NOENT);
    }
    let epoll_event { events, u64: data } = event.ok_or(Errno::FAULT)?;
    INTERESTS.write(|all| {
        let interest = match (operation, all.iter().position(is_it)) {
            (libc::EPOLL_CTL_ADD, None) => {
                let interest = Interest {
                    instance,
                    fd,
                    io: Arc::downgrade(io),
                    bell: Bell::new()?,
                    events,
                    data,
                    muted: 0,
                };
                epoll::add(
                    host_instance,
                    &interest.bell,
                    EventData::new_u64(interest.token()),
                    EventFlags::IN,
                )?;
                table::note_epoll(instance)?;
                io.is_polled.store(true, Relaxed);
                IS_IN_USE.store(true, Relaxed);
                all.push(interest);
                all.len() - 1
            }
            (libc::EPOLL_CTL_MOD, Some(index)) => {
                (all[index].events, all[index].data, all[index].muted) = (events, data, 0);
                index
            }
            (libc::EPOLL_CTL_ADD, Some(_)) => return fail(Errno::EXIST),
            (libc::EPOLL_CTL_MOD, None) => return fail(Errno::NOENT),
            _ => return fail(Errno::INVAL),
        };
        all[interest].arm(io);
        Ok(())
    })
}

/// Returns whether there was any. Closing a bell takes it out of its instance, unless a forked
/// process has it too, in which case the instance is that process's as well.
fn remove(mut is_it: impl FnMut(&Interest) -> bool) -> bool {
    let removed: Vec<Interest> =
        INTERESTS.write(|all| all.extract_if(.., |interest| is_it(interest)).collect());
    !removed.is_empty()
}

pub fn forget_instance(instance: RawFd) {
    remove(|interest| interest.instance == instance);
}

pub fn forget_closed() {
    remove(|interest| interest.io.strong_count() == 0);
}

/// A read or a write may have used up what an edge announced, so the next edge counts.
pub fn notice_activity(active: &Io) {
    for_each(|interest, io| {
        if std::ptr::eq(io, active) && !(interest.has(EPOLLONESHOT) && interest.muted != 0) {
            interest.muted = 0;
            interest.arm(io);
        }
    });
}

#[inline]
pub fn is_in_use() -> bool {
    IS_IN_USE.load(Relaxed)
}

/// Rings the bells of objects that are ready, which the thread may not have got to yet.
pub fn catch_up() {
    if !is_in_use() {
        return;
    }
    for_each(|interest, io| {
        if interest.pending(io) != 0 {
            interest.bell.ring();
        }
    });
}

/// Puts the program's events in place of the tokens, and returns how many events are left.
pub fn translate(events: &mut [epoll_event]) -> usize {
    let mut kept = 0;
    for index in 0..events.len() {
        let mut event = Some(events[index]);
        let token = events[index].u64;
        if token & !u64::from(u32::MAX) == TOKEN_TAG {
            event = None;
            for_each(|interest, io| {
                if interest.token() != token {
                    return;
                }
                let pending = interest.pending(io);
                if pending != 0 {
                    event = Some(epoll_event { events: pending as u16 as u32, u64: interest.data });
                    // A closed peer satisfies every wait, so after that there is no new edge.
                    let is_final = interest.has(EPOLLONESHOT)
                        || interest.has(EPOLLET) && pending & ALWAYS != 0;
                    interest.muted |= if is_final {
                        !0
                    } else if interest.has(EPOLLET) {
                        pending
                    } else {
                        0
                    };
                }
                interest.arm(io);
            });
        }
        if let Some(event) = event {
            events[kept] = event;
            kept += 1;
        }
    }
    kept
}
