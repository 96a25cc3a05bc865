//! `poll`, `select` and `epoll`, over both kinds of descriptor.

use libc::{
    POLLERR, POLLHUP, POLLIN, POLLNVAL, POLLOUT, POLLPRI, epoll_event, pollfd, sigset_t, timespec,
    timeval,
};
use zx::Duration;

use super::prelude::*;
use super::transfer::check_room;
use crate::host::slice_mut;
use crate::process::startup;
use crate::wait::{self, epoll};

fn after_millis(millis: c_int) -> Time {
    if millis < 0 { Time::INFINITE } else { Time::after(Duration::from_millis(millis.into())) }
}

fn after(timeout: Option<&timespec>) -> Result<Time> {
    let Some(&timespec { tv_sec, tv_nsec }) = timeout else { return Ok(Time::INFINITE) };
    require(tv_sec >= 0 && (0..1_000_000_000).contains(&tv_nsec), Errno::INVAL)?;
    Ok(Time::get_monotonic() + Duration::from_seconds(tv_sec) + Duration::from_nanos(tv_nsec))
}

/// The entries, if any of them is ours. An epoll instance counts, since its bells may lag.
///
/// # Safety
/// `entries` is null or has `count` of them.
unsafe fn mixed<'a>(entries: *mut pollfd, count: c_ulong) -> Option<&'a mut [pollfd]> {
    // SAFETY: the caller's promise.
    let entries =
        startup::is_active().then(|| unsafe { slice_mut(entries, count as usize) })?.ok()?;
    entries.iter().any(|entry| table::is_marked(entry.fd)).then_some(entries)
}

fn poll_mixed(entries: &mut [pollfd], deadline: Time, mask: Option<&sigset_t>) -> Result<c_int> {
    epoll::catch_up();
    let files: Vec<Option<Arc<Io>>> = entries.iter().map(|entry| table::get(entry.fd)).collect();
    let files: Vec<Option<&Io>> = files.iter().map(Option::as_deref).collect();
    wait::poll(entries, &files, deadline, mask).map(|count| count as c_int)
}

/// The three sets of `select`, each null or with a bit for every descriptor below `count`.
#[derive(Clone, Copy)]
struct Sets {
    count: c_int,
    words: [*mut u64; 3],
}

impl Sets {
    /// For each set, what to ask `poll` for and what counts as an answer.
    const EVENTS: [(i16, i16); 3] = [
        (POLLIN, POLLIN | POLLHUP | POLLERR),
        (POLLOUT, POLLOUT | POLLHUP | POLLERR),
        (POLLPRI, POLLPRI),
    ];

    /// # Safety
    /// The sets are valid, and `fd` is below `count`.
    unsafe fn events(self, fd: RawFd) -> i16 {
        let has = |set: *mut u64| {
            // SAFETY: the caller's promise.
            !set.is_null() && unsafe { *set.add(fd as usize / 64) } >> (fd % 64) & 1 != 0
        };
        self.words.iter().zip(Self::EVENTS).filter(|pair| has(*pair.0)).map(|pair| pair.1.0).sum()
    }

    /// # Safety
    /// The sets are valid.
    unsafe fn are_mixed(self) -> bool {
        // SAFETY: the caller's promise.
        startup::is_active()
            && (0..self.count.min(1 << 20))
                .any(|fd| table::is_marked(fd) && unsafe { self.events(fd) } != 0)
    }

    /// # Safety
    /// The sets are valid.
    unsafe fn select(self, deadline: Time, mask: Option<&sigset_t>) -> Result<c_int> {
        // Like Linux, look no further than descriptors go: some pass their limit with a small set.
        let highest = || table::open_numbers().ok()?.into_iter().max();
        let count = match self.count {
            count if count as usize <= libc::FD_SETSIZE => count,
            count => count.min(highest().map_or(count, |fd| fd + 1)),
        };
        // SAFETY: the caller's promise.
        let entry = |fd| pollfd { fd, events: unsafe { self.events(fd) }, revents: 0 };
        let mut entries: Vec<pollfd> =
            (0..count).map(entry).filter(|entry| entry.events != 0).collect();
        poll_mixed(&mut entries, deadline, mask)?;
        require(entries.iter().all(|entry| entry.revents & POLLNVAL == 0), Errno::BADF)?;
        let mut ready = 0;
        for (set, (asked, answers)) in self.words.into_iter().zip(Self::EVENTS) {
            for entry in entries.iter().filter(|entry| entry.events & asked != 0) {
                if entry.revents & answers != 0 {
                    ready += 1;
                } else {
                    // SAFETY: the caller's promise. The set is not null, as something was asked of it.
                    unsafe { *set.add(entry.fd as usize / 64) &= !(1 << (entry.fd % 64)) };
                }
            }
        }
        Ok(ready)
    }
}

/// # Safety
/// `events` has `count` of them.
unsafe fn translate(events: *mut epoll_event, count: c_int) -> c_int {
    // SAFETY: the caller's promise.
    answer(|| Ok(epoll::translate(unsafe { slice_mut(events, count as usize) }?) as c_int))
}

/// Calls `wait`, with the milliseconds left, until it gives events that are the program's.
///
/// # Safety
/// `wait` returns how many of `events` it has filled.
unsafe fn epoll_until(
    events: *mut epoll_event,
    deadline: Time,
    wait: impl Fn(c_int) -> c_int,
) -> c_int {
    loop {
        host::shielded(epoll::catch_up);
        let left = (deadline - Time::get_monotonic()).into_nanos().max(0) as u64;
        let count = wait(if deadline == Time::INFINITE {
            -1
        } else {
            left.div_ceil(1_000_000).try_into().unwrap_or(c_int::MAX)
        });
        if count <= 0 {
            return count;
        }
        // SAFETY: the caller's promise.
        let kept = unsafe { translate(events, count) };
        if kept != 0 || left == 0 {
            return kept;
        }
    }
}

interpose! {
    fn poll | __poll (entries: *mut pollfd, count: c_ulong, millis: c_int) -> c_int {
        let Some(entries) = mixed(entries, count) else { return next(entries, count, millis) };
        answer(|| poll_mixed(entries, after_millis(millis), None))
    }

    fn __poll_chk(entries: *mut pollfd, count: c_ulong, millis: c_int, room: usize) -> c_int {
        check_room(count as usize, room / size_of::<pollfd>());
        poll(entries, count, millis)
    }

    fn ppoll(entries: *mut pollfd, count: c_ulong, timeout: *const timespec, mask: *const sigset_t) -> c_int {
        let Some(entries) = mixed(entries, count) else { return next(entries, count, timeout, mask) };
        answer(|| poll_mixed(entries, after(timeout.as_ref())?, mask.as_ref()))
    }

    fn __ppoll_chk(
        entries: *mut pollfd, count: c_ulong, timeout: *const timespec, mask: *const sigset_t, room: usize,
    ) -> c_int {
        check_room(count as usize, room / size_of::<pollfd>());
        ppoll(entries, count, timeout, mask)
    }

    fn select | __select (
        count: c_int, read: *mut u64, write: *mut u64, urgent: *mut u64, timeout: *mut timeval,
    ) -> c_int {
        let sets = Sets { count, words: [read, write, urgent] };
        if !sets.are_mixed() {
            return next(count, read, write, urgent, timeout);
        }
        answer(|| {
            let Some(timeout) = timeout.as_mut() else { return sets.select(Time::INFINITE, None) };
            require(timeout.tv_sec >= 0 && timeout.tv_usec >= 0, Errno::INVAL)?;
            let wait = Duration::from_seconds(timeout.tv_sec) + Duration::from_micros(timeout.tv_usec);
            let deadline = Time::get_monotonic() + wait;
            let result = sets.select(deadline, None);
            // Linux says how much of the time is left.
            let left = host::timespec(deadline - Time::get_monotonic());
            *timeout = timeval { tv_sec: left.tv_sec, tv_usec: left.tv_nsec / 1000 };
            result
        })
    }

    fn pselect(
        count: c_int, read: *mut u64, write: *mut u64, urgent: *mut u64, timeout: *const timespec,
        mask: *const sigset_t,
    ) -> c_int {
        let sets = Sets { count, words: [read, write, urgent] };
        if !sets.are_mixed() {
            return next(count, read, write, urgent, timeout, mask);
        }
        answer(|| sets.select(after(timeout.as_ref())?, mask.as_ref()))
    }

    fn epoll_ctl(instance: c_int, operation: c_int, fd: c_int, event: *mut epoll_event) -> c_int {
        on_fd(fd, || next(instance, operation, fd, event), |io| {
            epoll::control(instance, operation, fd, io, (!event.is_null()).then(|| event.read_unaligned()))
        })
    }

    fn epoll_wait(instance: c_int, events: *mut epoll_event, room: c_int, millis: c_int) -> c_int {
        epoll_pwait(instance, events, room, millis, null())
    }

    /// Another thread may add the first Zircon-backed descriptor while this one waits.
    fn epoll_pwait(
        instance: c_int, events: *mut epoll_event, room: c_int, millis: c_int, mask: *const sigset_t,
    ) -> c_int {
        let wait = |millis| next(instance, events, room, millis, mask);
        if !epoll::is_in_use() {
            let count = wait(millis);
            match if count > 0 && epoll::is_in_use() { translate(events, count) } else { count } {
                0 if count > 0 => {}
                kept => return kept,
            }
        }
        epoll_until(events, after_millis(millis), wait)
    }

    fn epoll_pwait2(
        instance: c_int, events: *mut epoll_event, room: c_int, timeout: *const timespec,
        mask: *const sigset_t,
    ) -> c_int {
        if !epoll::is_in_use() {
            let count = next(instance, events, room, timeout, mask);
            return if count > 0 && epoll::is_in_use() { translate(events, count) } else { count };
        }
        let wait = |millis: c_int| {
            let timeout = timespec { tv_sec: i64::from(millis / 1000), tv_nsec: i64::from(millis % 1000) * 1_000_000 };
            next(instance, events, room, if millis < 0 { null() } else { &timeout }, mask)
        };
        after(timeout.as_ref()).map_or_else(refuse, |deadline| epoll_until(events, deadline, wait))
    }
}
