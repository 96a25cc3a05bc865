//! Objects that hold no data.

use super::parts::{Kind, Parts};
use super::{SignalMap, Source, attributes};
use crate::prelude::*;

/// Behaves as `/dev/null` does.
pub struct Null;

impl Object for Null {
    fn read(&self, _buffer: &mut [u8], source: Source) -> Result<usize> {
        require(source != Source::Peek, Status::NOT_SUPPORTED)?;
        require(source == Source::Next, Status::WRONG_TYPE).map(|()| 0)
    }

    fn write(&self, bytes: &[u8], offset: Option<u64>) -> Result<usize> {
        require(offset.is_none(), Status::WRONG_TYPE).map(|()| bytes.len())
    }

    fn attributes(&self) -> Result<fio::NodeAttributes2> {
        Ok(attributes::with_mode(libc::S_IFCHR | 0o666))
    }

    fn parts(&self) -> Option<Parts<zx::HandleRef<'_>>> {
        Some(Parts { kind: Kind::Null, handles: [None, None, None], numbers: [0; 3] })
    }
}

/// What is left of an object whose handle has been taken out.
pub struct Released;

impl Object for Released {
    fn read(&self, _buffer: &mut [u8], _source: Source) -> Result<usize> {
        fail(Status::BAD_HANDLE)
    }

    fn write(&self, _bytes: &[u8], _offset: Option<u64>) -> Result<usize> {
        fail(Status::BAD_HANDLE)
    }

    fn seek(&self, _origin: fio::SeekOrigin, _offset: i64) -> Result<u64> {
        fail(Status::BAD_HANDLE)
    }

    fn handle(&self) -> Result<zx::HandleRef<'_>> {
        fail(Status::BAD_HANDLE)
    }
}

/// Any handle, as something that can only be polled.
pub struct Waitable {
    handle: Handle,
    signals: [(zxio_signals_t, Signals); 2],
    /// The program still owns the handle.
    is_borrowed: bool,
}

impl Waitable {
    pub fn new(
        handle: Handle,
        readable: zx_signals_t,
        writable: zx_signals_t,
        is_borrowed: bool,
    ) -> Self {
        let [readable, writable] = [readable, writable].map(Signals::from_bits_retain);
        let signals = [(ZXIO_SIGNAL_READABLE, readable), (ZXIO_SIGNAL_WRITABLE, writable)];
        Self { handle, signals, is_borrowed }
    }

    pub fn is_borrowed(&self) -> bool {
        self.is_borrowed
    }
}

impl Drop for Waitable {
    fn drop(&mut self) {
        if self.is_borrowed {
            self.handle.take().into_raw();
        }
    }
}

impl Object for Waitable {
    fn wait_begin(&self, signals: zxio_signals_t) -> Option<(zx::HandleRef<'_>, Signals)> {
        Some((self.handle.as_handle_ref(), SignalMap(&self.signals).to_zircon(signals)))
    }

    fn wait_end(&self, observed: Signals) -> zxio_signals_t {
        SignalMap(&self.signals).to_zxio(observed)
    }

    fn parts(&self) -> Option<Parts<zx::HandleRef<'_>>> {
        let numbers = [self.signals[0].1.bits(), self.signals[1].1.bits(), self.is_borrowed.into()];
        Some(Parts { numbers, ..Parts::of(Kind::Waitable, self.handle.as_handle_ref()) })
    }
}
