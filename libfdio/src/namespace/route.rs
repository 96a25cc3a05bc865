//! Deciding whether a path is the host's business or ours.

use super::walk::{Spot, Walk};
use super::{Ancestor, Content, Namespace, cwd, filter, path};
use crate::descriptor::table;
use crate::host;
use crate::prelude::*;
use crate::upward;

pub enum Route {
    /// The host takes the path as it is.
    Host,
    /// The path went through a bind and out again, so the host needs this absolute one instead.
    Detour(CString),
    Zircon(Target),
}

/// A path that leads into a bind, or to something else that the host knows nothing of.
pub struct Target {
    pub walk: Walk,
    /// Whether a symlink at the end is followed.
    pub follows: bool,
    /// The path ended in a slash or a dot.
    pub must_be_directory: bool,
    /// How many dots the last name was, if it was `.` or `..`.
    pub dots: usize,
    /// The path was a link to a descriptor, such as `/dev/fd/3`.
    pub is_descriptor_link: bool,
}

impl Target {
    pub fn new(walk: Walk) -> Self {
        Self { walk, follows: true, must_be_directory: false, dots: 0, is_descriptor_link: false }
    }

    /// The open file itself.
    pub fn of(io: Arc<Io>) -> Self {
        Self::new(Walk::at(Spot::Below { base: io, names: Vec::new() }, true))
    }
}

/// Whether [`route`] need be asked. This takes no lock, and neither allocates nor calls Linux.
#[inline]
pub fn may_be_ours(dirfd: RawFd, path: &[u8]) -> bool {
    let is_ours =
        |fd: RawFd| if fd == libc::AT_FDCWD { cwd::is_zircon() } else { table::is_marked(fd) };
    upward::is_active()
        && (!path.starts_with(b"/") && is_ours(dirfd)
            || descriptor_link(path).is_some_and(|(fd, _)| is_ours(fd))
            || filter::may_enter(path))
}

/// The descriptor that a path such as `/proc/self/fd/3/name` starts from, and the rest of the path.
fn descriptor_link(path: &[u8]) -> Option<(RawFd, &[u8])> {
    const FIXED: [(&[u8], RawFd); 4] = [
        (b"/dev/stdin", 0),
        (b"/dev/stdout", 1),
        (b"/dev/stderr", 2),
        (b"/proc/self/cwd", libc::AT_FDCWD),
    ];
    const FOLDERS: [&[u8]; 3] = [b"/dev/fd/", b"/proc/self/fd/", b"/proc/thread-self/fd/"];
    if !path.starts_with(b"/dev/") && !path.starts_with(b"/proc/") {
        return None;
    }
    FIXED.iter().find_map(|&(link, fd)| Some((fd, path::below(path, link)?))).or_else(|| {
        let rest = FOLDERS.iter().find_map(|folder| path.strip_prefix(*folder))?;
        let (number, rest) =
            rest.split_at(rest.iter().position(|&byte| byte == b'/').unwrap_or(rest.len()));
        Some((str::from_utf8(number).ok()?.parse().ok().filter(|&fd| fd >= 0)?, rest))
    })
}

fn open_file(fd: RawFd) -> Option<Arc<Io>> {
    if fd == libc::AT_FDCWD { cwd::get() } else { table::get(fd) }
}

/// Where `path` leads from `dirfd`. `flags` may have `AT_SYMLINK_NOFOLLOW` and `AT_EMPTY_PATH`.
pub fn route(dirfd: RawFd, path: &[u8], flags: c_int) -> Result<Route> {
    let link = descriptor_link(path).and_then(|(fd, rest)| Some((open_file(fd)?, rest)));
    let is_link = link.is_some();
    let (start, rest) = match link {
        Some((io, rest)) => (Some(io), rest),
        None => ((!path.starts_with(b"/")).then(|| open_file(dirfd)).flatten(), path),
    };
    let mut walk = match start {
        Some(io) if rest.is_empty() => {
            require(is_link || flags & libc::AT_EMPTY_PATH != 0, Errno::NOENT)?;
            return Ok(Route::Zircon(Target { is_descriptor_link: is_link, ..Target::of(io) }));
        }
        Some(io) => Walk::from_open(io),
        None if path.starts_with(b"/") => Walk::from_root(Namespace::installed())?,
        None if !filter::may_enter(path) => return Ok(Route::Host),
        None => match host::path_of(dirfd) {
            Ok(directory) => Walk::from_host(directory),
            Err(_) => return Ok(Route::Host),
        },
    };
    require(path.len() as u64 <= fio::MAX_PATH_LENGTH, Errno::NAMETOOLONG)?;
    walk.along(rest)?;

    let dots = path::names(rest)
        .next_back()
        .filter(|name| matches!(*name, b"." | b".."))
        .map_or(0, <[u8]>::len);
    if dots == 1 {
        walk.settle()?;
    }
    let must_be_directory = dots > 0 || rest.ends_with(b"/");
    let mut target = match walk.spot {
        Spot::Below { .. } | Spot::Lost(_) => Target::new(walk),
        Spot::Local(mount) => match &mount.content {
            Content::Local(open) => Target::of(open()?),
            _ => return fail(Status::INTERNAL),
        },
        Spot::Above { namespace, path } if namespace.is_ancestor(&path) => {
            Target::of(Ancestor::open(&namespace, &path))
        }
        Spot::Above { namespace, .. } if !namespace.is_installed() => return fail(Errno::NOENT),
        Spot::Above { .. } if !walk.has_left_host => return Ok(Route::Host),
        Spot::Above { mut path, .. } => {
            if must_be_directory {
                path::push(&mut path, if dots > 0 { b"." } else { b"" });
            }
            return Ok(Route::Detour(host::c_string(path)?));
        }
    };
    target.follows = must_be_directory || flags & libc::AT_SYMLINK_NOFOLLOW == 0;
    (target.must_be_directory, target.dots) = (must_be_directory, dots);
    Ok(Route::Zircon(target))
}

/// The target for a path that is ours, or else the path to give the host.
pub fn resolve(dirfd: RawFd, path: &CStr, flags: c_int) -> Result<Result<Target, CString>> {
    if !may_be_ours(dirfd, path.to_bytes()) {
        return Ok(Err(path.to_owned()));
    }
    Ok(match route(dirfd, path.to_bytes(), flags)? {
        Route::Host => Err(path.to_owned()),
        Route::Detour(path) => Err(path),
        Route::Zircon(target) => Ok(target),
    })
}
