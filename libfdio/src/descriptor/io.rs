//! An open file: `fdio_t` to C, and an open file description to POSIX.

#![allow(unsafe_code)]

use std::cell::UnsafeCell;
use std::sync::atomic::{AtomicBool, AtomicI32};
use std::sync::{Mutex, Weak};

use libc::{O_ACCMODE, O_APPEND, O_NONBLOCK, O_PATH, O_RDONLY, O_RDWR, O_WRONLY, POLLIN, POLLOUT};

use super::listing::Listing;
use crate::object::remote::Remote;
use crate::object::{self, Source, Zxio, native};
use crate::prelude::*;
use crate::upward::Namespace;
use crate::wait;

/// What all the nodes below one bind have in common.
#[derive(Clone, Copy, Default)]
pub struct Volume {
    /// Their `st_dev`.
    pub device: u64,
    /// Directories list `..`, as Linux tools expect and Fuchsia programs do not.
    pub lists_parent: bool,
    /// The connection is known to allow changes.
    pub is_writable: bool,
}

/// Where a node was when it was opened.
#[derive(Clone)]
pub struct Place {
    /// Weak, since a namespace holds the roots of its binds.
    namespace: Weak<Namespace>,
    /// Absolute, and free of symlinks.
    pub path: Vec<u8>,
    pub volume: Volume,
}

impl Place {
    pub fn new(namespace: &Arc<Namespace>, path: Vec<u8>, volume: Volume) -> Self {
        Self { namespace: Arc::downgrade(namespace), path, volume }
    }

    pub fn namespace(&self) -> Result<Arc<Namespace>> {
        self.namespace.upgrade().ok_or(Errno::NOENT.into())
    }
}

pub struct Io {
    storage: UnsafeCell<zxio_storage_t>,
    /// The `O_*` flags that `F_GETFL` reports.
    status: AtomicI32,
    /// An object that was made from a handle has none.
    pub place: Option<Place>,
    pub(super) listing: Mutex<Listing>,
    /// Whether an epoll instance needs to hear of reads and writes.
    pub is_polled: AtomicBool,
}

// SAFETY: zxio's operations may be called from any thread.
unsafe impl Sync for Io {}

impl Io {
    /// In the status of an object that came as a handle: only the object knows its access mode.
    pub const UNKNOWN_ACCESS: c_int = O_ACCMODE;

    pub fn new(object: impl Object) -> Arc<Self> {
        Self::opened(Box::new(object), Self::UNKNOWN_ACCESS, None)
    }

    pub fn from_handle(handle: Handle) -> Result<Arc<Self>> {
        Ok(Self::opened(object::from_handle(handle)?, Self::UNKNOWN_ACCESS, None))
    }

    pub fn opened(object: Box<dyn Object>, status: c_int, place: Option<Place>) -> Arc<Self> {
        let io = Arc::new(Self {
            storage: UnsafeCell::default(),
            status: AtomicI32::new(status),
            place,
            listing: Mutex::default(),
            is_polled: AtomicBool::new(false),
        });
        // SAFETY: the storage is new.
        unsafe { native::install(io.storage().cast(), object) };
        io
    }

    pub fn storage(&self) -> *mut zxio_storage_t {
        self.storage.get()
    }

    pub fn zxio(&self) -> &Zxio {
        // SAFETY: the storage begins with a `zxio_t`.
        unsafe { &*self.storage().cast() }
    }

    pub fn object(&self) -> &dyn Object {
        self.zxio().object()
    }

    pub fn remote(&self) -> Option<&Remote> {
        self.object().downcast()
    }

    pub fn is_directory(&self) -> bool {
        self.object().object_type() == ZXIO_OBJECT_TYPE_DIR
    }

    pub fn volume(&self) -> Volume {
        self.place.as_ref().map(|place| place.volume).unwrap_or_default()
    }

    /// An object that states none can still be the subject of `fstat`.
    pub fn attributes(&self) -> Result<fio::NodeAttributes2> {
        match self.object().attributes() {
            Err(error) if error.status == Status::NOT_SUPPORTED => {
                Ok(object::attributes::with_mode(libc::S_IFCHR | 0o600))
            }
            other => other,
        }
    }

    /// The flags that this library keeps, without asking the object.
    pub fn own_status(&self) -> c_int {
        self.status.load(Relaxed)
    }

    pub fn status(&self) -> c_int {
        let status = self.own_status();
        if status & O_ACCMODE != Self::UNKNOWN_ACCESS {
            return status;
        }
        let flags = self.object().flags().unwrap_or(fio::Flags::empty());
        let access = match (
            flags.contains(fio::Flags::PERM_READ_BYTES),
            flags.contains(fio::Flags::PERM_WRITE_BYTES),
        ) {
            _ if self.is_directory() => O_RDONLY,
            (true, false) => O_RDONLY,
            (false, true) => O_WRONLY,
            _ => O_RDWR,
        };
        status & !O_ACCMODE
            | access
            | if flags.contains(fio::Flags::FILE_APPEND) { O_APPEND } else { 0 }
    }

    /// Sets `O_APPEND` and `O_NONBLOCK` as they are in `wanted`.
    pub fn set_status(&self, wanted: c_int) -> Result<()> {
        let changeable = O_APPEND | O_NONBLOCK;
        if (self.status() ^ wanted) & O_APPEND != 0 {
            let flags =
                if wanted & O_APPEND != 0 { fio::Flags::FILE_APPEND } else { fio::Flags::empty() };
            match self.object().set_flags(flags) {
                // What has no position always appends.
                Err(error) if error.status == Status::NOT_SUPPORTED && !self.is_seekable() => {}
                other => other?,
            }
        }
        self.status.store(self.own_status() & !changeable | wanted & changeable, Relaxed);
        Ok(())
    }

    pub fn is_seekable(&self) -> bool {
        self.object().seek(fio::SeekOrigin::Current, 0).is_ok()
    }

    /// Fails if the descriptor was opened with the access mode `excluded`, or only as a path.
    pub fn refuse(&self, excluded: c_int) -> Result<()> {
        let status = self.own_status();
        require(status & O_PATH == 0 && status & O_ACCMODE != excluded, Errno::BADF)
    }

    pub fn blocks(&self) -> bool {
        self.own_status() & O_NONBLOCK == 0
    }

    pub fn read(&self, buffer: &mut [u8], source: Source) -> Result<usize> {
        self.read_as(buffer, source, self.blocks())
    }

    pub fn read_as(&self, buffer: &mut [u8], source: Source, blocks: bool) -> Result<usize> {
        self.refuse(O_WRONLY)?;
        let at = matches!(source, Source::At(_));
        match self.transfer(POLLIN, blocks && !buffer.is_empty(), at, || {
            self.object().read(buffer, source)
        }) {
            Err(error) if error.status == Status::SHOULD_WAIT && buffer.is_empty() => Ok(0),
            other => other,
        }
    }

    /// A write that may block goes on until all is written, as one to a Linux pipe does.
    pub fn write_as(&self, bytes: &[u8], offset: Option<u64>, blocks: bool) -> Result<usize> {
        self.refuse(O_RDONLY)?;
        let mut done = 0;
        loop {
            let at = offset.map(|offset| offset + done as u64);
            match self
                .transfer(POLLOUT, blocks, at.is_some(), || self.object().write(&bytes[done..], at))
            {
                Ok(count) => {
                    done += count;
                    // A short write by the program's own object is its answer.
                    if count == 0 || done == bytes.len() || !blocks || self.zxio().is_foreign() {
                        return Ok(done);
                    }
                }
                Err(error) if done == 0 => return Err(error),
                Err(_) => return Ok(done),
            }
        }
    }

    pub fn write_all(&self, mut bytes: &[u8]) -> Result<()> {
        while !bytes.is_empty() {
            let count = self.write_as(bytes, None, true)?;
            require(count > 0, Status::IO)?;
            bytes = &bytes[count..];
        }
        Ok(())
    }

    fn transfer(
        &self,
        event: i16,
        blocks: bool,
        is_positioned: bool,
        mut attempt: impl FnMut() -> Result<usize>,
    ) -> Result<usize> {
        let mut was_ready = false;
        loop {
            let result = attempt();
            if self.is_polled.load(Relaxed) {
                wait::epoll::notice_activity(self);
            }
            match result {
                Err(error) if error.status == Status::SHOULD_WAIT && blocks => {
                    if was_ready && event == POLLOUT {
                        wait::pause(self);
                    }
                    wait::until_ready(self, event)?;
                    was_ready = true;
                }
                Err(error) if is_positioned && error.errno == Errno::NOTSUP => {
                    return Err(error.reporting(Status::WRONG_TYPE, Errno::SPIPE));
                }
                other => return other,
            }
        }
    }

    /// Gives up one reference. After the last, a file that may have been written, or an object of
    /// the program's, gets to report a failure. Others are just dropped, which cannot block.
    pub fn close(self: Arc<Self>) -> Result<()> {
        let has_something_to_say = match self.remote() {
            Some(remote) => {
                remote.as_file().is_ok()
                    && matches!(self.own_status() & O_ACCMODE, O_WRONLY | O_RDWR)
            }
            None => self.zxio().is_foreign(),
        };
        if Arc::strong_count(&self) == 1 && has_something_to_say {
            self.object().close()
        } else {
            Ok(())
        }
    }

    /// Takes the handle out, if this is the last reference.
    pub fn into_handle(self: Arc<Self>) -> Result<Handle> {
        require(Arc::strong_count(&self) == 1, Status::UNAVAILABLE)?;
        // SAFETY: nothing else has the object.
        unsafe { self.zxio().release() }
    }
}

impl Drop for Io {
    fn drop(&mut self) {
        if *self.is_polled.get_mut() {
            wait::epoll::forget_closed();
        }
        // SAFETY: this was the last reference. The program may have destroyed the object itself.
        if let Ok(zxio) = unsafe { Zxio::at(self.storage().cast()) } {
            // SAFETY: as above.
            unsafe { zxio.destroy() };
        }
    }
}
