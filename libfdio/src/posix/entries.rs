//! Making, removing, linking and renaming the entries of directories.

use libc::dev_t;

use super::At;
use super::prelude::*;
use super::transfer::check_room;
use crate::host::{slice_mut, text};
use crate::namespace::route::Route;
use crate::namespace::walk::{Spot, Walk};
use crate::process::startup;

fn entry(dirfd: RawFd, path: Text) -> At {
    at(dirfd, path, AT_SYMLINK_NOFOLLOW)
}

/// Like `on_path`, for a call that joins two paths, which must be on the same side.
///
/// # Safety
/// Each path is null or a C string.
unsafe fn on_paths(
    [from, to]: [At; 2],
    host: impl FnOnce(Text, Text) -> c_int,
    zircon: impl FnOnce(&mut Target, &mut Target) -> Result<()>,
) -> c_int {
    if !startup::is_active() {
        return host(from.path, to.path);
    }
    let for_host = |route: &Route, given: At| {
        if let Route::Detour(path) = route { path.as_ptr() } else { given.path }
    };
    // SAFETY: the caller's promise.
    let routes = unsafe { from.route().map(|from| (from, to.route())) };
    let routes = routes.and_then(|routes| match routes {
        (from @ Route::Zircon(_), Err(error)) => {
            Ok((from, Route::Zircon(Target::new(Walk::at(Spot::Lost(error), true)))))
        }
        (from, to) => Ok((from, to?)),
    });
    match routes {
        Ok((Route::Zircon(mut from), Route::Zircon(mut to))) => {
            answer(move || zircon(&mut from, &mut to))
        }
        Ok((Route::Zircon(_), _) | (_, Route::Zircon(_))) => refuse(Errno::XDEV.into()),
        Ok((old, new)) => host(for_host(&old, from), for_host(&new, to)),
        Err(error) => refuse(error),
    }
}

/// `fuchsia.io` can make no special files.
fn make_node(target: &mut Target, mode: mode_t) -> Result<()> {
    if matches!(mode & libc::S_IFMT, 0 | libc::S_IFREG) {
        return target.open(libc::O_CREAT | libc::O_EXCL, mode).map(drop);
    }
    fail(if target.attributes().is_ok() { Errno::EXIST } else { Errno::PERM })
}

fn read_link(target: &mut Target, room: &mut [u8]) -> Result<usize> {
    require(!room.is_empty(), Errno::INVAL)?;
    let link = target.read_link()?;
    let length = link.len().min(room.len());
    room[..length].copy_from_slice(&link[..length]);
    Ok(length)
}

interpose! {
    fn mkdir(path: Text, mode: mode_t) -> c_int {
        on_path(path, |path| next(path, mode), |target| target.make_directory(mode))
    }

    fn mkdirat(dirfd: c_int, path: Text, mode: mode_t) -> c_int {
        on_path(entry(dirfd, path), |path| next(dirfd, path, mode), |target| target.make_directory(mode))
    }

    fn mknod(path: Text, mode: mode_t, device: dev_t) -> c_int {
        on_path(entry(AT_FDCWD, path), |path| next(path, mode, device), |target| make_node(target, mode))
    }

    fn mknodat(dirfd: c_int, path: Text, mode: mode_t, device: dev_t) -> c_int {
        on_path(entry(dirfd, path), |path| next(dirfd, path, mode, device), |target| make_node(target, mode))
    }

    /// Programs built before glibc 2.33 call these two.
    fn __xmknodat(_version: c_int, dirfd: c_int, path: Text, mode: mode_t, device: *const dev_t) -> c_int {
        let host = |path: Text| {
            let arguments = [dirfd as usize, path.addr(), mode as usize, *device as usize, 0, 0];
            host::next::syscall(libc::SYS_mknodat, arguments) as c_int
        };
        on_path(entry(dirfd, path), host, |target| make_node(target, mode))
    }

    fn __xmknod(version: c_int, path: Text, mode: mode_t, device: *const dev_t) -> c_int {
        __xmknodat(version, AT_FDCWD, path, mode, device)
    }

    fn mkfifo(path: Text, mode: mode_t) -> c_int {
        on_path(entry(AT_FDCWD, path), |path| next(path, mode), |target| make_node(target, libc::S_IFIFO))
    }

    fn mkfifoat(dirfd: c_int, path: Text, mode: mode_t) -> c_int {
        on_path(entry(dirfd, path), |path| next(dirfd, path, mode), |target| make_node(target, libc::S_IFIFO))
    }

    fn unlink(path: Text) -> c_int {
        on_path(path, |path| next(path), Target::unlink)
    }

    fn rmdir(path: Text) -> c_int {
        on_path(path, |path| next(path), Target::remove_directory)
    }

    fn unlinkat(dirfd: c_int, path: Text, flags: c_int) -> c_int {
        on_path(entry(dirfd, path), |path| next(dirfd, path, flags), |target| match flags {
            0 => target.unlink(),
            libc::AT_REMOVEDIR => target.remove_directory(),
            _ => fail(Errno::INVAL),
        })
    }

    fn remove(path: Text) -> c_int {
        on_path(path, |path| next(path), |target| match target.unlink() {
            Err(error) if error.errno == Errno::ISDIR => target.remove_directory(),
            other => other,
        })
    }

    fn rename(from: Text, to: Text) -> c_int {
        let paths = [entry(AT_FDCWD, from), entry(AT_FDCWD, to)];
        on_paths(paths, |from, to| next(from, to), |from, to| from.rename(to, true))
    }

    fn renameat(from_fd: c_int, from: Text, to_fd: c_int, to: Text) -> c_int {
        let paths = [entry(from_fd, from), entry(to_fd, to)];
        on_paths(paths, |from, to| next(from_fd, from, to_fd, to), |from, to| from.rename(to, true))
    }

    fn renameat2(from_fd: c_int, from: Text, to_fd: c_int, to: Text, flags: c_uint) -> c_int {
        let paths = [entry(from_fd, from), entry(to_fd, to)];
        on_paths(paths, |from, to| next(from_fd, from, to_fd, to, flags), |from, to| {
            require(flags & !libc::RENAME_NOREPLACE == 0, Errno::INVAL)?;
            from.rename(to, flags == 0)
        })
    }

    fn link(from: Text, to: Text) -> c_int {
        on_paths([entry(AT_FDCWD, from), entry(AT_FDCWD, to)], |from, to| next(from, to), Target::link)
    }

    fn linkat(from_fd: c_int, from: Text, to_fd: c_int, to: Text, flags: c_int) -> c_int {
        let following = if flags & libc::AT_SYMLINK_FOLLOW == 0 { AT_SYMLINK_NOFOLLOW } else { 0 };
        let paths = [at(from_fd, from, flags & AT_EMPTY_PATH | following), entry(to_fd, to)];
        on_paths(paths, |from, to| next(from_fd, from, to_fd, to, flags), Target::link)
    }

    fn symlink(content: Text, path: Text) -> c_int {
        on_path(path, |path| next(content, path), |target| target.make_symlink(text(content)?.to_bytes()))
    }

    fn symlinkat(content: Text, dirfd: c_int, path: Text) -> c_int {
        on_path(entry(dirfd, path), |path| next(content, dirfd, path), |target| {
            target.make_symlink(text(content)?.to_bytes())
        })
    }

    fn readlink(path: Text, room: *mut u8, size: usize) -> isize {
        on_path(entry(AT_FDCWD, path), |path| next(path, room, size), |target| {
            read_link(target, slice_mut(room, size)?)
        })
    }

    fn readlinkat(dirfd: c_int, path: Text, room: *mut u8, size: usize) -> isize {
        let path = at(dirfd, path, AT_SYMLINK_NOFOLLOW | AT_EMPTY_PATH);
        on_path(path, |path| next(dirfd, path, room, size), |target| read_link(target, slice_mut(room, size)?))
    }

    fn __readlink_chk(path: Text, room: *mut u8, size: usize, actual: usize) -> isize {
        check_room(size, actual);
        readlink(path, room, size)
    }

    fn __readlinkat_chk(dirfd: c_int, path: Text, room: *mut u8, size: usize, actual: usize) -> isize {
        check_room(size, actual);
        readlinkat(dirfd, path, room, size)
    }

    /// Tools take this error as their cue to poll.
    fn inotify_add_watch(fd: c_int, path: Text, mask: u32) -> c_int {
        on_path(path, |path| next(fd, path, mask), |target| {
            target.attributes().and_then(|_| fail::<c_int>(Errno::NOSPC))
        })
    }
}
