//! Changing modes, owners and times.

use fio::MutableNodeAttributes as Changes;
use libc::{gid_t, timespec, timeval, uid_t, utimbuf};

use super::prelude::*;
use crate::host::slice;
use crate::namespace::open::forget_umask;
use crate::object::attributes;

/// The target that a call on a descriptor changes.
pub fn opened(io: &Arc<Io>) -> Result<Target> {
    io.refuse(-1).map(|()| Target::of(io.clone()))
}

fn set_mode(target: &mut Target, mode: mode_t) -> Result<()> {
    if !target.follows {
        require(!attributes::is_symlink(&target.attributes()?), Errno::NOTSUP)?;
    }
    target.update(Changes { mode: Some(mode & 0o7777), ..Changes::default() })
}

fn set_owner(target: &mut Target, user: uid_t, group: gid_t) -> Result<()> {
    let [uid, gid] = [user, group].map(|id| (id != u32::MAX).then_some(id));
    // Only the owner's rights are at stake here, and Linux has another number for those.
    let result = target.update(Changes { uid, gid, ..Changes::default() });
    result.map_err(|error| {
        if target.attributes().is_ok() {
            error.reporting(Status::ACCESS_DENIED, Errno::PERM)
        } else {
            error
        }
    })
}

/// Sets the times of access and modification. With none given, both are now.
fn set_times(target: &mut Target, times: Option<[timespec; 2]>) -> Result<()> {
    let now = rustix::time::clock_gettime(rustix::time::ClockId::Realtime);
    let nanos = |seconds: i64, nanos: i64| {
        Some(seconds.saturating_mul(1_000_000_000).saturating_add(nanos) as u64)
    };
    let convert = |time: timespec| match time.tv_nsec {
        libc::UTIME_OMIT => Ok(None),
        libc::UTIME_NOW => Ok(nanos(now.tv_sec, now.tv_nsec)),
        0..1_000_000_000 => Ok(nanos(time.tv_sec, time.tv_nsec)),
        _ => fail(Errno::INVAL),
    };
    let [accessed, modified] =
        times.unwrap_or([timespec { tv_sec: 0, tv_nsec: libc::UTIME_NOW }; 2]);
    target.update(Changes {
        access_time: convert(accessed)?,
        modification_time: convert(modified)?,
        ..Changes::default()
    })
}

/// # Safety
/// `times` is null, or points to two.
unsafe fn precise(times: *const timespec) -> Option<[timespec; 2]> {
    // SAFETY: the caller's promise.
    unsafe { slice(times, 2) }.ok()?.try_into().ok()
}

/// # Safety
/// `times` is null, or points to two.
unsafe fn coarse(times: *const timeval) -> Option<[timespec; 2]> {
    // SAFETY: the caller's promise.
    let times: [timeval; 2] = unsafe { slice(times, 2) }.ok()?.try_into().ok()?;
    Some(
        times.map(|time| timespec {
            tv_sec: time.tv_sec,
            tv_nsec: time.tv_usec.saturating_mul(1000),
        }),
    )
}

interpose! {
    fn umask(mask: mode_t) -> mode_t {
        let previous = next(mask);
        forget_umask();
        previous
    }

    fn chmod(path: Text, mode: mode_t) -> c_int {
        on_path(path, |path| next(path, mode), |target| set_mode(target, mode))
    }

    fn lchmod(path: Text, mode: mode_t) -> c_int {
        let path = at(AT_FDCWD, path, AT_SYMLINK_NOFOLLOW);
        on_path(path, |path| next(path, mode), |target| set_mode(target, mode))
    }

    fn fchmod(fd: c_int, mode: mode_t) -> c_int {
        on_fd(fd, || next(fd, mode), |io| set_mode(&mut opened(io)?, mode))
    }

    fn fchmodat(dirfd: c_int, path: Text, mode: mode_t, flags: c_int) -> c_int {
        let host = |path| next(dirfd, path, mode, flags);
        on_path(at(dirfd, path, flags), host, |target| set_mode(target, mode))
    }

    fn chown(path: Text, user: uid_t, group: gid_t) -> c_int {
        on_path(path, |path| next(path, user, group), |target| set_owner(target, user, group))
    }

    fn lchown(path: Text, user: uid_t, group: gid_t) -> c_int {
        let path = at(AT_FDCWD, path, AT_SYMLINK_NOFOLLOW);
        on_path(path, |path| next(path, user, group), |target| set_owner(target, user, group))
    }

    fn fchown(fd: c_int, user: uid_t, group: gid_t) -> c_int {
        on_fd(fd, || next(fd, user, group), |io| set_owner(&mut opened(io)?, user, group))
    }

    fn fchownat(dirfd: c_int, path: Text, user: uid_t, group: gid_t, flags: c_int) -> c_int {
        let host = |path| next(dirfd, path, user, group, flags);
        on_path(at(dirfd, path, flags), host, |target| set_owner(target, user, group))
    }

    fn utimensat(dirfd: c_int, path: Text, times: *const timespec, flags: c_int) -> c_int {
        let host = |path| next(dirfd, path, times, flags);
        on_path(at(dirfd, path, flags), host, |target| set_times(target, precise(times)))
    }

    fn futimens(fd: c_int, times: *const timespec) -> c_int {
        on_fd(fd, || next(fd, times), |io| set_times(&mut opened(io)?, precise(times)))
    }

    fn utimes(path: Text, times: *const timeval) -> c_int {
        on_path(path, |path| next(path, times), |target| set_times(target, coarse(times)))
    }

    fn lutimes(path: Text, times: *const timeval) -> c_int {
        let path = at(AT_FDCWD, path, AT_SYMLINK_NOFOLLOW);
        on_path(path, |path| next(path, times), |target| set_times(target, coarse(times)))
    }

    fn futimes(fd: c_int, times: *const timeval) -> c_int {
        on_fd(fd, || next(fd, times), |io| set_times(&mut opened(io)?, coarse(times)))
    }

    fn futimesat(dirfd: c_int, path: Text, times: *const timeval) -> c_int {
        let path = at(dirfd, path, if path.is_null() { AT_EMPTY_PATH } else { 0 });
        on_path(path, |path| next(dirfd, path, times), |target| set_times(target, coarse(times)))
    }

    fn utime(path: Text, times: *const utimbuf) -> c_int {
        on_path(path, |path| next(path, times), |target| {
            let seconds = times.as_ref().map(|times| [times.actime, times.modtime]);
            set_times(target, seconds.map(|both| both.map(|tv_sec| timespec { tv_sec, tv_nsec: 0 })))
        })
    }
}
