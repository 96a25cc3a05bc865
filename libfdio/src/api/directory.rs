//! `<lib/fdio/directory.h>` and `<lib/fdio/private.h>`.

use std::os::fd::IntoRawFd;

use fio::Flags;
use rustix::fs::{Mode, OFlags};

use super::{bytes, channel};
use crate::descriptor::table;
use crate::host::{self, ownership, store, text};
use crate::namespace::connect::{self, How};
use crate::namespace::{Namespace, open, path, route};
use crate::object::remote;
use crate::prelude::*;

pub(super) fn today(flags: u64) -> How {
    How::Today(Flags::from_bits_retain(flags))
}

pub(super) fn older(flags: u32) -> How {
    How::Older(fio::OpenFlags::from_bits_retain(flags))
}

/// # Safety
/// The arguments are as `fdio_ns_open3` requires.
pub(super) unsafe fn open_in(
    namespace: Result<&Arc<Namespace>>,
    path: *const c_char,
    how: How,
    request: zx_handle_t,
) -> Result<()> {
    // SAFETY: the caller's promise.
    let (request, path) = unsafe { (channel(request), bytes(path)?) };
    require(!request.is_invalid_handle(), Status::INVALID_ARGS)?;
    connect::open(namespace?, path, how, request)
}

/// # Safety
/// The arguments are as `fdio_open3_at` requires.
unsafe fn open_at(
    directory: zx_handle_t,
    path: *const c_char,
    how: How,
    request: zx_handle_t,
) -> Result<()> {
    // SAFETY: the caller's promise.
    let (request, directory, path) =
        unsafe { (channel(request), zx::Unowned::from_raw_handle(directory), bytes(path)?) };
    connect::open_at(&directory, path, how, request)
}

/// `dirfd` is absent for the calls that take an absolute path too.
///
/// # Safety
/// The arguments are as `fdio_open3_fd_at` requires.
unsafe fn open_fd(
    dirfd: Option<RawFd>,
    path: *const c_char,
    how: How,
    out: *mut c_int,
) -> Result<()> {
    // SAFETY: the caller's promise.
    let path = unsafe { text(path) }?;
    require(dirfd.is_none() || !path.to_bytes().starts_with(b"/"), Status::INVALID_ARGS)?;
    let (dirfd, flags) = (dirfd.unwrap_or(libc::AT_FDCWD), how.flags());
    let open = || match route::resolve(dirfd, path, 0)? {
        Ok(mut target) => table::insert(false, || target.open_with(flags)),
        Err(path) => open_on_host(host::borrow(dirfd)?, &path, flags).map(OwnedFd::into_raw_fd),
    };
    // SAFETY: the caller's promise.
    unsafe { store(out, open) }
}

fn open_on_host(directory: BorrowedFd<'_>, path: &CStr, mut flags: Flags) -> Result<OwnedFd> {
    let creating = Flags::FLAG_MAYBE_CREATE | Flags::FLAG_MUST_CREATE;
    if flags.contains(Flags::PROTOCOL_DIRECTORY) && flags.intersects(creating) {
        match rustix::fs::mkdirat(directory, path, Mode::from_raw_mode(0o777)) {
            Err(Errno::EXIST) if !flags.contains(Flags::FLAG_MUST_CREATE) => {}
            other => other?,
        }
        flags -= creating;
    }
    let open = |flags| {
        rustix::fs::openat(
            directory,
            path,
            OFlags::from_bits_retain(open::to_posix(flags) as u32),
            Mode::from_raw_mode(0o666),
        )
    };
    let fd = match open(flags) {
        // The right to write a directory is not Linux's way of opening one.
        Err(Errno::ISDIR) if !flags.contains(Flags::PROTOCOL_FILE) => {
            open(flags | Flags::PROTOCOL_DIRECTORY)
        }
        other => other,
    }?;
    let wants_file = flags & fio::MASK_KNOWN_PROTOCOLS == Flags::PROTOCOL_FILE;
    require(!wants_file || !host::file_type(&fd)?.is_dir(), Status::NOT_FILE).map(|()| fd)
}

export! {
    fn fdio_service_connect(path: *const c_char, request: zx_handle_t) -> Result<()> {
        open_in(Ok(Namespace::installed()), path, How::Today(Flags::PROTOCOL_SERVICE), request)
    }

    fn fdio_service_connect_at(
        directory: zx_handle_t, path: *const c_char, request: zx_handle_t,
    ) -> Result<()> {
        open_at(directory, path, How::Today(Flags::PROTOCOL_SERVICE), request)
    }

    fn fdio_service_connect_by_name(name: *const c_char, request: zx_handle_t) -> Result<()> {
        let request = channel(request);
        connect::service(Namespace::installed(), &path::join(b"/svc", bytes(name)?), request)
    }

    fn fdio_open3(path: *const c_char, flags: u64, request: zx_handle_t) -> Result<()> {
        open_in(Ok(Namespace::installed()), path, today(flags), request)
    }

    fn fdio_open(path: *const c_char, flags: u32, request: zx_handle_t) -> Result<()> {
        open_in(Ok(Namespace::installed()), path, older(flags), request)
    }

    fn fdio_open3_at(
        directory: zx_handle_t, path: *const c_char, flags: u64, request: zx_handle_t,
    ) -> Result<()> {
        open_at(directory, path, today(flags), request)
    }

    fn fdio_open_at(
        directory: zx_handle_t, path: *const c_char, flags: u32, request: zx_handle_t,
    ) -> Result<()> {
        open_at(directory, path, older(flags), request)
    }

    fn fdio_open3_fd(path: *const c_char, flags: u64, out: *mut c_int) -> Result<()> {
        open_fd(None, path, today(flags), out)
    }

    fn fdio_open_fd(path: *const c_char, flags: u32, out: *mut c_int) -> Result<()> {
        open_fd(None, path, older(flags), out)
    }

    fn fdio_open3_fd_at(fd: c_int, path: *const c_char, flags: u64, out: *mut c_int) -> Result<()> {
        open_fd(Some(fd), path, today(flags), out)
    }

    fn fdio_open_fd_at(fd: c_int, path: *const c_char, flags: u32, out: *mut c_int) -> Result<()> {
        open_fd(Some(fd), path, older(flags), out)
    }

    fn __fdio_cleanpath(
        path: *const c_char, out: *mut c_char, length: *mut usize, is_directory: *mut bool,
    ) -> Result<()> {
        let path = bytes(path)?;
        let simple = host::c_string(path::check_length(path).map(|()| path::simplify(path))?)?;
        let room = host::slice_mut(out.cast(), simple.count_bytes() + 1)?;
        room.copy_from_slice(simple.as_bytes_with_nul());
        let last = path.rsplit(|&byte| byte == b'/').next();
        store(is_directory, || Ok(matches!(last, Some(b"" | b"." | b".."))))?;
        store(length, || Ok(simple.count_bytes()))
    }

    fn fdio_service_clone(node: zx_handle_t) -> zx_handle_t {
        let clone = remote::clone_channel(&zx::Unowned::from_raw_handle(node));
        clone.map_or(ZX_HANDLE_INVALID, ownership::give)
    }

    fn fdio_service_clone_to(node: zx_handle_t, request: zx_handle_t) -> Result<()> {
        let request = channel(request);
        require(node != ZX_HANDLE_INVALID && !request.is_invalid_handle(), Status::INVALID_ARGS)?;
        remote::clone_onto(&zx::Unowned::from_raw_handle(node), request)
    }
}
