//! Opening, closing and duplicating descriptors.

use libc::{O_CLOEXEC, O_CREAT, O_EXCL, O_NOFOLLOW, O_TRUNC, O_WRONLY};

use super::prelude::*;
use super::{At, attempt};
use crate::process::startup;

fn opening(dirfd: RawFd, path: Text, flags: c_int) -> At {
    let stops_at_link = flags & O_NOFOLLOW != 0 || flags & (O_CREAT | O_EXCL) == O_CREAT | O_EXCL;
    at(dirfd, path, if stops_at_link { AT_SYMLINK_NOFOLLOW } else { 0 })
}

fn open_target(target: &mut Target, flags: c_int, mode: mode_t) -> Result<RawFd> {
    table::insert(flags & O_CLOEXEC != 0, || target.open(flags, mode))
}

/// Linux has given out this number, so whatever it stood for was closed behind our back.
pub fn fresh(fd: RawFd) -> RawFd {
    if table::is_zircon(fd) {
        let _ = attempt(|| table::assign(fd, None));
    }
    fd
}

/// Has the number `to`, which Linux has just made a copy of `from`, stand for the same.
pub fn copied(from: RawFd, to: RawFd) -> RawFd {
    if to < 0 || from == to || !table::is_marked(from) && !table::is_marked(to) {
        return to;
    }
    answer(|| table::assign(to, table::descriptor(from)).map(|()| to))
}

fn duplicate_onto(from: RawFd, to: RawFd, host: impl FnOnce() -> c_int) -> c_int {
    match (table::is_hidden(from), table::is_hidden(to)) {
        (true, _) => refuse(Errno::BADF.into()),
        (_, true) => refuse(Errno::BUSY.into()),
        _ => copied(from, host()),
    }
}

/// Forgets the descriptors from `first` to `last`, and has `close` close all but the hidden ones.
/// Returns where the part that is left to the caller begins.
fn close_around_hidden(
    first: c_uint,
    last: c_uint,
    mut close: impl FnMut(c_uint, c_uint),
) -> c_uint {
    let mut rest = first;
    let limit = |number: c_uint| RawFd::try_from(number).unwrap_or(RawFd::MAX);
    for (fd, is_hidden) in table::marked(limit(first)..=limit(last)) {
        if is_hidden {
            if rest < fd as c_uint {
                close(rest, fd as c_uint - 1);
            }
            rest = fd as c_uint + 1;
        } else {
            let _ = attempt(|| table::assign(fd, None));
        }
    }
    rest
}

interpose! {
    fn open | open64 | __open | __open64 (path: Text, flags: c_int, mode: mode_t) -> c_int {
        let host = |path| fresh(next(path, flags, mode));
        on_path(opening(AT_FDCWD, path, flags), host, |target| open_target(target, flags, mode))
    }

    fn __open_2 | __open64_2 (path: Text, flags: c_int) -> c_int {
        let host = |path| fresh(next(path, flags));
        on_path(opening(AT_FDCWD, path, flags), host, |target| open_target(target, flags, 0))
    }

    fn openat | openat64 (dirfd: c_int, path: Text, flags: c_int, mode: mode_t) -> c_int {
        let host = |path| fresh(next(dirfd, path, flags, mode));
        on_path(opening(dirfd, path, flags), host, |target| open_target(target, flags, mode))
    }

    fn __openat_2 | __openat64_2 (dirfd: c_int, path: Text, flags: c_int) -> c_int {
        let host = |path| fresh(next(dirfd, path, flags));
        on_path(opening(dirfd, path, flags), host, |target| open_target(target, flags, 0))
    }

    fn creat | creat64 (path: Text, mode: mode_t) -> c_int {
        let flags = O_WRONLY | O_CREAT | O_TRUNC;
        on_path(path, |path| fresh(next(path, mode)), |target| open_target(target, flags, mode))
    }

    fn close | __close (fd: c_int) -> c_int {
        if !table::is_marked(fd) {
            return next(fd);
        }
        answer(|| {
            require(!table::is_hidden(fd), Errno::BADF)?;
            let io = table::remove(fd);
            rustix::io::close(fd);
            io.map_or(Ok(()), Io::close)
        })
    }

    fn close_range(first: c_uint, last: c_uint, flags: c_int) -> c_int {
        if !startup::is_active() || first > last || flags as c_uint & !libc::CLOSE_RANGE_UNSHARE != 0 {
            return next(first, last, flags);
        }
        // Where Linux lacks the call, nothing may be forgotten.
        if next(c_uint::MAX, c_uint::MAX, flags) != 0 {
            return -1;
        }
        let rest = close_around_hidden(first, last, |first, last| _ = next(first, last, 0));
        if rest > last { 0 } else { next(rest, last, 0) }
    }

    fn closefrom(first: c_int) -> () {
        if !startup::is_active() {
            return next(first);
        }
        let close_each = |first, last| (first..=last).for_each(|fd: c_uint| _ = host::front::close(fd as c_int));
        next(close_around_hidden(first.max(0) as c_uint, c_uint::MAX, close_each) as c_int)
    }

    fn dup(fd: c_int) -> c_int {
        copied(fd, next(fd))
    }

    fn dup2 | __dup2 (from: c_int, to: c_int) -> c_int {
        duplicate_onto(from, to, || next(from, to))
    }

    fn dup3(from: c_int, to: c_int, flags: c_int) -> c_int {
        duplicate_onto(from, to, || next(from, to, flags))
    }
}
