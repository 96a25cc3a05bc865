//! `<lib/fdio/fdio.h>`, `<lib/fdio/fd.h>`, `<lib/fdio/io.h>` and `<lib/fdio/unsafe.h>`.

use std::os::fd::IntoRawFd;

use fio::VmoFlags;
use rustix::fs::OFlags;

use crate::boundary::Return;
use crate::descriptor::table::{self, Descriptor};
use crate::host::{self, ownership, store};
use crate::namespace::cwd;
use crate::object::host::Host;
use crate::object::remote::{Protocol, Remote};
use crate::object::simple::{Null, Waitable};
use crate::object::socket::Socket;
use crate::object::{defaults, vmo};
use crate::prelude::*;
use crate::{serve, wait};

/// # Safety
/// `io` is null, or a reference that the caller holds.
unsafe fn borrowed<'a>(io: *mut fdio_t) -> Result<&'a Io> {
    // SAFETY: the caller's promise.
    unsafe { io.cast::<Io>().as_ref() }.ok_or(Status::INVALID_ARGS.into())
}

/// # Safety
/// `io` is null, or a reference that the caller gives up.
unsafe fn owned(io: *mut fdio_t) -> Result<Arc<Io>> {
    // SAFETY: the caller's promise.
    require(!io.is_null(), Status::INVALID_ARGS).map(|()| unsafe { Arc::from_raw(io.cast()) })
}

/// Puts `io` at `fd`, or if there is none at the first free number from `lowest`.
fn bind(io: Arc<Io>, fd: Option<RawFd>, lowest: RawFd) -> Result<RawFd> {
    let (source, descriptor) = match io.object().downcast::<Host>() {
        Some(host) => (rustix::io::dup(host.fd())?, None),
        None => table::placeholder(false).map(|(placeholder, inode)| {
            (placeholder, Some(Descriptor { io: io.clone(), inode }))
        })?,
    };
    let is_in_place = fd.map_or(source.as_raw_fd() >= lowest, |fd| fd == source.as_raw_fd());
    // SAFETY: both calls only copy a descriptor.
    let fd = host::checked(unsafe {
        match fd {
            _ if is_in_place => source.into_raw_fd(),
            Some(fd) => host::front::dup2(source.as_raw_fd(), fd),
            None => libc::fcntl(source.as_raw_fd(), libc::F_DUPFD, lowest),
        }
    })?;
    table::assign(fd, descriptor).map(|()| fd)
}

/// # Safety
/// Both pointers are null or writable.
unsafe fn give_pair(
    ours: impl Object,
    theirs: Handle,
    fd: *mut c_int,
    handle: *mut zx_handle_t,
) -> Result<()> {
    require(!handle.is_null(), Status::INVALID_ARGS)?;
    // SAFETY: the caller's promise.
    unsafe {
        store(fd, || table::insert(false, || Ok(Io::new(ours))))?;
        store(handle, || Ok(ownership::give(theirs)))
    }
}

/// # Safety
/// `out` is null or writable.
unsafe fn give_vmo(
    fd: RawFd,
    out: *mut zx_handle_t,
    get: impl FnOnce(&dyn Object) -> Result<zx::Vmo>,
) -> Result<()> {
    let io = table::borrow_any(fd).or(Err(Status::BAD_HANDLE))?;
    // SAFETY: the caller's promise.
    unsafe { store(out, || get(io.object()).map(ownership::give)) }
}

export! {
    fn fdio_create(handle: zx_handle_t, out: *mut *mut fdio_t) -> Result<()> {
        let handle = ownership::take(handle);
        store(out, || Ok(Ok(Io::from_handle(handle)?).into_c()))
    }

    fn fdio_default_create() -> Result<Arc<Io>> {
        let io = Io::new(Null);
        io.zxio().set_ops(&defaults::TABLE);
        Ok(io)
    }

    fn fdio_null_create() -> Result<Arc<Io>> {
        Ok(Io::new(Null))
    }

    fn fdio_zxio_create(storage: *mut *mut zxio_storage_t) -> Result<Arc<Io>> {
        let io = Io::new(Null);
        store(storage, || Ok(io.storage())).map(|()| io)
    }

    fn fdio_get_zxio(io: *mut fdio_t) -> *mut zxio_t {
        borrowed(io).map_or(std::ptr::null_mut(), |io| io.zxio().raw())
    }

    fn fdio_fd_create_null() -> Result<RawFd> {
        table::insert(false, || Ok(Io::new(Null)))
    }

    fn fdio_bind_to_fd(io: *mut fdio_t, fd: c_int, lowest: c_int) -> Result<RawFd> {
        let io = owned(io)?;
        require(fd < FDIO_MAX_FD && (fd >= 0 || lowest >= 0), Errno::INVAL)?;
        require(fd >= 0 || lowest < FDIO_MAX_FD, Errno::MFILE)?;
        bind(io, (fd >= 0).then_some(fd), lowest)
    }

    fn fdio_unbind_from_fd(fd: c_int, out: *mut *mut fdio_t) -> Result<()> {
        store(out, || {
            let io = table::take(fd)?;
            require(Arc::strong_count(&io) == 1, Status::UNAVAILABLE)?;
            Ok(Ok(io).into_c())
        })
    }

    fn fdio_get_service_handle(fd: c_int, out: *mut zx_handle_t) -> Result<()> {
        store(out, || {
            let handle = table::take(fd)?.into_handle()?;
            let is_channel = handle.basic_info()?.object_type == zx::ObjectType::CHANNEL;
            require(is_channel, Status::NOT_SUPPORTED).map(|()| ownership::give(handle))
        })
    }

    fn fdio_currently_allocated_fd_count() -> usize {
        table::open_numbers().map_or(0, |numbers| numbers.len())
    }

    fn fdio_fd_create(handle: zx_handle_t, out: *mut c_int) -> Result<()> {
        let handle = ownership::take(handle);
        store(out, || table::insert(false, || Io::from_handle(handle)))
    }

    fn fdio_cwd_clone(out: *mut zx_handle_t) -> Result<()> {
        store(out, || match cwd::get() {
            Some(directory) => directory.object().clone_handle().map(ownership::give),
            None => serve::node(host::open(c".", OFlags::PATH)?.as_fd()).map(ownership::give),
        })
    }

    fn fdio_fd_clone(fd: c_int, out: *mut zx_handle_t) -> Result<()> {
        store(out, || table::borrow_any(fd)?.object().clone_handle().map(ownership::give))
    }

    fn fdio_fd_transfer(fd: c_int, out: *mut zx_handle_t) -> Result<()> {
        store(out, || table::take(fd)?.into_handle().map(ownership::give))
    }

    fn fdio_fd_transfer_or_clone(fd: c_int, out: *mut zx_handle_t) -> Result<()> {
        store(out, || {
            let io = table::take(fd)?;
            let is_last = Arc::strong_count(&io) == 1;
            if is_last { io.into_handle() } else { io.object().clone_handle() }.map(ownership::give)
        })
    }

    fn fdio_wait_fd(fd: c_int, events: u32, pending: *mut u32, deadline: zx_time_t) -> Result<()> {
        let io = table::borrow_any(fd).or(Err(Status::BAD_HANDLE))?;
        let found = wait::for_events(&io, events as i16, Time::from_nanos(deadline));
        let _ = store(pending, || Ok(found.unwrap_or(0) as u16 as u32));
        found.map(drop)
    }

    fn fdio_handle_fd(
        handle: zx_handle_t, readable: zx_signals_t, writable: zx_signals_t, is_shared: bool,
    ) -> Result<RawFd> {
        let handle = if is_shared { Handle::from_raw(handle) } else { ownership::take(handle) };
        let waitable = Waitable::new(handle, readable, writable, is_shared);
        table::insert(false, || Ok(Io::new(waitable)))
    }

    fn fdio_pipe_half(fd: *mut c_int, handle: *mut zx_handle_t) -> Result<()> {
        let (ours, theirs) = zx::Socket::try_create(zx::SocketOpts::STREAM)?;
        give_pair(Socket(ours), theirs.into(), fd, handle)
    }

    fn fdio_transferable_fd(fd: *mut c_int, handle: *mut zx_handle_t) -> Result<()> {
        let (ours, theirs) = Channel::try_create()?;
        give_pair(Remote::new(ours, Protocol::Other), theirs.into(), fd, handle)
    }

    fn fdio_get_vmo_copy(fd: c_int, out: *mut zx_handle_t) -> Result<()> {
        give_vmo(fd, out, vmo::snapshot)
    }

    fn fdio_get_vmo_clone(fd: c_int, out: *mut zx_handle_t) -> Result<()> {
        give_vmo(fd, out, |file| file.vmo(VmoFlags::READ | VmoFlags::PRIVATE_CLONE))
    }

    fn fdio_get_vmo_exact(fd: c_int, out: *mut zx_handle_t) -> Result<()> {
        give_vmo(fd, out, |file| file.vmo(VmoFlags::READ | VmoFlags::SHARED_BUFFER))
    }

    fn fdio_get_vmo_exec(fd: c_int, out: *mut zx_handle_t) -> Result<()> {
        let flags = VmoFlags::READ | VmoFlags::EXECUTE | VmoFlags::PRIVATE_CLONE;
        give_vmo(fd, out, |file| file.vmo(flags))
    }

    fn fdio_unsafe_fd_to_io(fd: c_int) -> Result<Arc<Io>> {
        table::get_any(fd)
    }

    fn fdio_unsafe_release(io: *mut fdio_t) -> () {
        let _ = owned(io).and_then(Io::close);
    }

    fn fdio_unsafe_borrow_channel(io: *mut fdio_t) -> zx_handle_t {
        let handle = borrowed(io).and_then(|io| io.object().handle()).ok();
        let is_channel = |handle: &zx::HandleRef<'_>| {
            handle.basic_info().is_ok_and(|info| info.object_type == zx::ObjectType::CHANNEL)
        };
        handle.filter(is_channel).map_or(ZX_HANDLE_INVALID, |handle| handle.raw_handle())
    }

    fn fdio_unsafe_wait_begin(
        io: *mut fdio_t, events: u32, handle: *mut zx_handle_t, signals: *mut zx_signals_t,
    ) -> () {
        let object = borrowed(io).ok().map(Io::object);
        let wait = object.and_then(|it| wait::begin(it, wait::as_on_fuchsia(it, events as i16)));
        (*handle, *signals) = wait.map_or((0, 0), |wait| (wait.0.raw_handle(), wait.1.bits()));
    }

    fn fdio_unsafe_wait_end(io: *mut fdio_t, observed: zx_signals_t, events: *mut u32) -> () {
        let observed = Signals::from_bits_retain(observed);
        let found = |object| wait::as_on_fuchsia(object, wait::end(object, observed));
        *events = borrowed(io).map(Io::object).map_or(0, found) as u16 as u32;
    }
}
