//! Facts about files and file systems.

use libc::{stat as Stat, statfs as FsStat, statvfs as VfsStat, statx as Statx};

use super::prelude::*;
use crate::object::attributes;

const BLOCK_SIZE: u32 = 4096;

/// Seconds and nanoseconds. A time before 1970 arrives wrapped.
fn split(nanos: u64) -> (i64, i64) {
    ((nanos as i64).div_euclid(1_000_000_000), (nanos as i64).rem_euclid(1_000_000_000))
}

/// What a server leaves out is the caller's, or follows from what it says.
fn to_stat(all: &fio::NodeAttributes2, device: u64) -> Stat {
    let (mutable, fixed) = (&all.mutable_attributes, &all.immutable_attributes);
    let modified = mutable.modification_time.or(mutable.creation_time).unwrap_or(0);
    let size = fixed.content_size.unwrap_or(0);
    // SAFETY: the record is plain integers.
    let mut stat: Stat = unsafe { std::mem::zeroed() };
    stat.st_dev = device;
    stat.st_ino = fixed.id.unwrap_or(fio::INO_UNKNOWN);
    stat.st_nlink = fixed.link_count.unwrap_or(1);
    stat.st_mode = attributes::mode(all);
    stat.st_uid = mutable.uid.unwrap_or_else(|| rustix::process::geteuid().as_raw());
    stat.st_gid = mutable.gid.unwrap_or_else(|| rustix::process::getegid().as_raw());
    stat.st_rdev = mutable.rdev.unwrap_or(0);
    stat.st_size = size as i64;
    stat.st_blksize = BLOCK_SIZE.into();
    stat.st_blocks = fixed.storage_size.unwrap_or(size).div_ceil(512) as i64;
    (stat.st_atime, stat.st_atime_nsec) = split(mutable.access_time.unwrap_or(modified));
    (stat.st_mtime, stat.st_mtime_nsec) = split(modified);
    (stat.st_ctime, stat.st_ctime_nsec) = split(fixed.change_time.unwrap_or(modified));
    stat
}

pub fn stat_open(io: &Io) -> Result<Stat> {
    Ok(to_stat(&io.attributes()?, io.volume().device))
}

fn stat_target(target: &mut Target) -> Result<Stat> {
    Ok(to_stat(&target.attributes()?, target.walk.base()?.volume().device))
}

fn statx_target(target: &mut Target) -> Result<Statx> {
    let all = target.attributes()?;
    let stat = to_stat(&all, target.walk.base()?.volume().device);
    let born = all.mutable_attributes.creation_time;
    // SAFETY: the record is plain integers.
    let mut out: Statx = unsafe { std::mem::zeroed() };
    out.stx_mask = libc::STATX_BASIC_STATS | born.map_or(0, |_| libc::STATX_BTIME);
    (out.stx_blksize, out.stx_nlink, out.stx_mode) =
        (BLOCK_SIZE, stat.st_nlink as u32, stat.st_mode as u16);
    (out.stx_uid, out.stx_gid, out.stx_ino) = (stat.st_uid, stat.st_gid, stat.st_ino);
    (out.stx_size, out.stx_blocks) = (stat.st_size as u64, stat.st_blocks as u64);
    (out.stx_dev_major, out.stx_dev_minor) = (libc::major(stat.st_dev), libc::minor(stat.st_dev));
    (out.stx_rdev_major, out.stx_rdev_minor) =
        (libc::major(stat.st_rdev), libc::minor(stat.st_rdev));
    for (stamp, (seconds, nanos)) in [
        (&mut out.stx_atime, (stat.st_atime, stat.st_atime_nsec)),
        (&mut out.stx_mtime, (stat.st_mtime, stat.st_mtime_nsec)),
        (&mut out.stx_ctime, (stat.st_ctime, stat.st_ctime_nsec)),
        (&mut out.stx_btime, split(born.unwrap_or(0))),
    ] {
        (stamp.tv_sec, stamp.tv_nsec) = (seconds, nanos as u32);
    }
    Ok(out)
}

/// The mode must allow it, as Linux would decide, and so must the connection.
fn check_access(target: &mut Target, wanted: c_int, flags: c_int) -> Result<()> {
    use rustix::process as own;
    require(wanted & !0o7 == 0, Errno::INVAL)?;
    let stat = stat_target(target)?;
    let is_effective = flags & libc::AT_EACCESS != 0;
    let (user, group) = if is_effective {
        (own::geteuid(), own::getegid())
    } else {
        (own::getuid(), own::getgid())
    };
    let is_member = || {
        own::getgroups()
            .unwrap_or_default()
            .iter()
            .chain([&group])
            .any(|id| id.as_raw() == stat.st_gid)
    };
    let allowed = match stat.st_mode {
        mode if user.is_root() => {
            0o6 | u32::from(mode & 0o111 != 0 || mode & libc::S_IFMT == libc::S_IFDIR)
        }
        mode if user.as_raw() == stat.st_uid => mode >> 6,
        mode if is_member() => mode >> 3,
        mode => mode,
    };
    require(wanted as u32 & !allowed & 0o7 == 0, Errno::ACCESS)?;
    if wanted & libc::W_OK != 0 {
        let is_file = stat.st_mode & libc::S_IFMT == libc::S_IFREG;
        target.open_node(if is_file {
            fio::Flags::PERM_WRITE_BYTES
        } else {
            fio::Flags::PERM_UPDATE_ATTRIBUTES
        })?;
    }
    Ok(())
}

fn file_system(io: &Io) -> Result<(VfsStat, u32)> {
    let info = io
        .remote()
        .and_then(|remote| remote.node().ok())
        .map(|node| node.query_filesystem())
        .transpose()?
        .and_then(|answer| answer.1);
    // SAFETY: the record is plain integers.
    let mut out: VfsStat = unsafe { std::mem::zeroed() };
    (out.f_bsize, out.f_namemax) = (BLOCK_SIZE.into(), fio::MAX_NAME_LENGTH);
    if let Some(info) = info.as_ref().filter(|info| info.block_size > 0) {
        out.f_bsize = info.block_size.into();
        out.f_blocks = info.total_bytes / out.f_bsize;
        out.f_bfree = info.total_bytes.saturating_sub(info.used_bytes) / out.f_bsize;
        (out.f_files, out.f_ffree) =
            (info.total_nodes, info.total_nodes.saturating_sub(info.used_nodes));
        (out.f_fsid, out.f_namemax) = (info.fs_id, info.max_filename_size.into());
    }
    (out.f_frsize, out.f_bavail, out.f_favail) = (out.f_bsize, out.f_bfree, out.f_ffree);
    Ok((out, info.map_or(0, |info| info.fs_type)))
}

fn statfs_open(io: &Io) -> Result<FsStat> {
    let (facts, kind) = file_system(io)?;
    // SAFETY: the record is plain integers.
    let mut out: FsStat = unsafe { std::mem::zeroed() };
    (out.f_type, out.f_namelen) = (kind.into(), facts.f_namemax as i64);
    (out.f_bsize, out.f_frsize) = (facts.f_bsize as i64, facts.f_frsize as i64);
    (out.f_blocks, out.f_bfree, out.f_bavail) = (facts.f_blocks, facts.f_bfree, facts.f_bavail);
    (out.f_files, out.f_ffree) = (facts.f_files, facts.f_ffree);
    Ok(out)
}

fn node(target: &mut Target) -> Result<Arc<Io>> {
    target.open_node(fio::Flags::PROTOCOL_NODE)
}

interpose! {
    fn stat | stat64 (path: Text, out: *mut Stat) -> c_int {
        on_path(path, |path| next(path, out), |target| store(out, || stat_target(target)))
    }

    fn lstat | lstat64 (path: Text, out: *mut Stat) -> c_int {
        let path = at(AT_FDCWD, path, AT_SYMLINK_NOFOLLOW);
        on_path(path, |path| next(path, out), |target| store(out, || stat_target(target)))
    }

    fn fstat | fstat64 (fd: c_int, out: *mut Stat) -> c_int {
        on_fd(fd, || next(fd, out), |io| store(out, || stat_open(io)))
    }

    fn fstatat | fstatat64 (dirfd: c_int, path: Text, out: *mut Stat, flags: c_int) -> c_int {
        let host = |path| next(dirfd, path, out, flags);
        on_path(at(dirfd, path, flags), host, |target| store(out, || stat_target(target)))
    }

    fn statx(dirfd: c_int, path: Text, flags: c_int, mask: c_uint, out: *mut Statx) -> c_int {
        let host = |path| next(dirfd, path, flags, mask, out);
        on_path(at(dirfd, path, flags), host, |target| store(out, || statx_target(target)))
    }

    /// Programs built before glibc 2.33 call these four. There is only one version of the record.
    fn __fxstatat | __fxstatat64 (_version: c_int, dirfd: c_int, path: Text, out: *mut Stat, flags: c_int) -> c_int {
        let host = |path: Text| {
            let arguments = [dirfd as usize, path.addr(), out.addr(), flags as usize, 0, 0];
            host::next::syscall(libc::SYS_newfstatat, arguments) as c_int
        };
        on_path(at(dirfd, path, flags), host, |target| store(out, || stat_target(target)))
    }

    fn __xstat | __xstat64 (version: c_int, path: Text, out: *mut Stat) -> c_int {
        __fxstatat(version, AT_FDCWD, path, out, 0)
    }

    fn __lxstat | __lxstat64 (version: c_int, path: Text, out: *mut Stat) -> c_int {
        __fxstatat(version, AT_FDCWD, path, out, AT_SYMLINK_NOFOLLOW)
    }

    fn __fxstat | __fxstat64 (version: c_int, fd: c_int, out: *mut Stat) -> c_int {
        __fxstatat(version, fd.max(-1), c"".as_ptr(), out, AT_EMPTY_PATH)
    }

    fn access(path: Text, wanted: c_int) -> c_int {
        on_path(path, |path| next(path, wanted), |target| check_access(target, wanted, 0))
    }

    fn euidaccess | eaccess (path: Text, wanted: c_int) -> c_int {
        on_path(path, |path| next(path, wanted), |target| check_access(target, wanted, libc::AT_EACCESS))
    }

    fn faccessat(dirfd: c_int, path: Text, wanted: c_int, flags: c_int) -> c_int {
        let host = |path| next(dirfd, path, wanted, flags);
        on_path(at(dirfd, path, flags), host, |target| check_access(target, wanted, flags))
    }

    fn statfs | statfs64 (path: Text, out: *mut FsStat) -> c_int {
        on_path(path, |path| next(path, out), |target| store(out, || statfs_open(&*node(target)?)))
    }

    fn fstatfs | fstatfs64 (fd: c_int, out: *mut FsStat) -> c_int {
        on_fd(fd, || next(fd, out), |io| store(out, || statfs_open(io)))
    }

    fn statvfs | statvfs64 (path: Text, out: *mut VfsStat) -> c_int {
        on_path(path, |path| next(path, out), |target| store(out, || Ok(file_system(&*node(target)?)?.0)))
    }

    fn fstatvfs | fstatvfs64 (fd: c_int, out: *mut VfsStat) -> c_int {
        on_fd(fd, || next(fd, out), |io| store(out, || Ok(file_system(io)?.0)))
    }

    /// The limits of `fuchsia.io` are those of Linux, so any host directory has the answers.
    fn pathconf(path: Text, name: c_int) -> c_long {
        on_path(path, |path| next(path, name), |target| target.attributes().map(|_| next(c"/".as_ptr(), name)))
    }
}
