//! The things that a descriptor can refer to.

pub mod attributes;
pub mod defaults;
mod foreign;
pub mod host;
mod log;
pub mod native;
pub mod parts;
pub mod remote;
pub mod simple;
pub mod socket;
pub mod vector;
pub mod vmo;

use std::any::Any;

pub use self::foreign::Zxio;
use self::parts::Parts;
use crate::prelude::*;

/// Where a read takes its bytes from.
#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    Next,
    /// The next bytes, which stay there.
    Peek,
    At(u64),
}

/// An entry of a directory.
pub struct Entry {
    pub inode: u64,
    /// A `DT_*` value.
    pub kind: u8,
    pub name: Vec<u8>,
}

impl Entry {
    pub fn directory(name: &[u8]) -> Self {
        Self { inode: fio::INO_UNKNOWN, kind: libc::DT_DIR, name: name.to_vec() }
    }
}

/// The operations of zxio that this library's own objects have, with zxio's defaults. None of them
/// waits for a socket: that is `ZX_ERR_SHOULD_WAIT`.
pub trait Object: Any + Send + Sync {
    fn read(&self, _buffer: &mut [u8], _source: Source) -> Result<usize> {
        fail(Status::WRONG_TYPE)
    }

    fn write(&self, _bytes: &[u8], _offset: Option<u64>) -> Result<usize> {
        fail(Status::WRONG_TYPE)
    }

    fn seek(&self, _origin: fio::SeekOrigin, _offset: i64) -> Result<u64> {
        fail(Status::WRONG_TYPE)
    }

    fn truncate(&self, _length: u64) -> Result<()> {
        fail(Status::NOT_SUPPORTED)
    }

    fn sync(&self) -> Result<()> {
        fail(Status::NOT_SUPPORTED)
    }

    fn attributes(&self) -> Result<fio::NodeAttributes2> {
        fail(Status::NOT_SUPPORTED)
    }

    fn update(&self, _changes: &fio::MutableNodeAttributes) -> Result<()> {
        fail(Status::NOT_SUPPORTED)
    }

    fn object_type(&self) -> zxio_object_type_t {
        ZXIO_OBJECT_TYPE_NONE
    }

    /// The entries of a directory that has no server to ask.
    fn entries(&self) -> Vec<Entry> {
        Vec::new()
    }

    fn flags(&self) -> Result<fio::Flags> {
        Ok(fio::Flags::PERM_READ_BYTES | fio::Flags::PERM_WRITE_BYTES)
    }

    fn set_flags(&self, _flags: fio::Flags) -> Result<()> {
        fail(Status::NOT_SUPPORTED)
    }

    fn vmo(&self, _flags: fio::VmoFlags) -> Result<zx::Vmo> {
        fail(Status::NOT_SUPPORTED)
    }

    /// How many bytes a read would give now.
    fn available(&self) -> Result<usize> {
        fail(Status::NOT_SUPPORTED)
    }

    fn shut_down(&self, _directions: zxio_shutdown_options_t) -> Result<()> {
        fail(Errno::NOTSOCK)
    }

    fn is_terminal(&self) -> bool {
        false
    }

    /// The signals of a borrowed handle that stand for `signals`, if there is a way to wait.
    fn wait_begin(&self, _signals: zxio_signals_t) -> Option<(zx::HandleRef<'_>, Signals)> {
        None
    }

    fn wait_end(&self, _observed: Signals) -> zxio_signals_t {
        ZXIO_SIGNAL_NONE
    }

    /// Says goodbye to the other end, and waits for its answer.
    fn close(&self) -> Result<()> {
        Ok(())
    }

    fn handle(&self) -> Result<zx::HandleRef<'_>> {
        fail(Status::NOT_SUPPORTED)
    }

    fn clone_handle(&self) -> Result<Handle> {
        Ok(self.handle()?.duplicate(Rights::SAME_RIGHTS)?)
    }

    fn into_handle(self: Box<Self>) -> Result<Handle> {
        self.clone_handle()
    }

    /// What another program needs to carry on with this very object.
    fn parts(&self) -> Option<Parts<zx::HandleRef<'_>>> {
        None
    }
}

impl dyn Object {
    pub fn downcast<T: Object>(&self) -> Option<&T> {
        (self as &dyn Any).downcast_ref()
    }
}

/// The object that suits a handle. A channel's server is asked what it is.
pub fn from_handle(handle: Handle) -> Result<Box<dyn Object>> {
    let info = handle.basic_info()?;
    Ok(match info.object_type {
        zx::ObjectType::CHANNEL => Box::new(remote::Remote::query(handle.into())?),
        zx::ObjectType::SOCKET => Box::new(socket::Socket::new(handle.into())?),
        zx::ObjectType::VMO => Box::new(vmo::Memory::new(handle.into(), info.rights)?),
        zx::ObjectType::DEBUGLOG => Box::new(log::Log::new(handle.into())),
        _ => return fail(Status::NOT_SUPPORTED),
    })
}

/// Pairs of a zxio signal and the Zircon signals that stand for it.
pub struct SignalMap<'a>(pub &'a [(zxio_signals_t, Signals)]);

impl SignalMap<'_> {
    pub fn to_zircon(&self, signals: zxio_signals_t) -> Signals {
        self.0.iter().filter(|pair| signals & pair.0 != 0).map(|pair| pair.1).collect()
    }

    pub fn to_zxio(&self, observed: Signals) -> zxio_signals_t {
        self.0.iter().filter(|pair| observed.intersects(pair.1)).fold(0, |all, pair| all | pair.0)
    }
}
