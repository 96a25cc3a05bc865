//! A Zircon socket, which POSIX sees as a pipe that goes both ways.

use zx::SocketWriteDisposition::Disabled;

use super::parts::{Kind, Parts};
use super::{SignalMap, Source, attributes};
use crate::prelude::*;

const SIGNALS: SignalMap<'_> = SignalMap(&[
    (ZXIO_SIGNAL_READABLE, Signals::SOCKET_READABLE),
    (ZXIO_SIGNAL_WRITABLE, Signals::SOCKET_WRITABLE),
    (ZXIO_SIGNAL_READ_DISABLED, Signals::SOCKET_PEER_WRITE_DISABLED),
    (ZXIO_SIGNAL_WRITE_DISABLED, Signals::SOCKET_WRITE_DISABLED),
    (ZXIO_SIGNAL_READ_THRESHOLD, Signals::SOCKET_READ_THRESHOLD),
    (ZXIO_SIGNAL_WRITE_THRESHOLD, Signals::SOCKET_WRITE_THRESHOLD),
    (ZXIO_SIGNAL_PEER_CLOSED, Signals::SOCKET_PEER_CLOSED),
]);

pub struct Socket(pub zx::Socket);

impl Socket {
    /// A socket that cannot be inspected is refused, as on Fuchsia.
    pub fn new(socket: zx::Socket) -> Result<Self> {
        socket.info()?;
        Ok(Self(socket))
    }

    pub fn keeps_boundaries(&self) -> bool {
        self.0.info().is_ok_and(|info| info.options & ZX_SOCKET_DATAGRAM != 0)
    }
}

impl Object for Socket {
    fn read(&self, buffer: &mut [u8], source: Source) -> Result<usize> {
        let options = match source {
            Source::Next => zx::SocketReadOpts::empty(),
            Source::Peek => zx::SocketReadOpts::PEEK,
            Source::At(_) => return fail(Status::WRONG_TYPE),
        };
        match self.0.read_opts(buffer, options) {
            // Nothing more can come, which is the end of the file.
            Err(Status::PEER_CLOSED | Status::BAD_STATE) => Ok(0),
            other => Ok(other?),
        }
    }

    fn write(&self, bytes: &[u8], offset: Option<u64>) -> Result<usize> {
        require(offset.is_none(), Status::WRONG_TYPE)?;
        let too_big = |status| Error::from(status).reporting(Status::OUT_OF_RANGE, Errno::MSGSIZE);
        self.0.write(bytes).map_err(too_big)
    }

    fn attributes(&self) -> Result<fio::NodeAttributes2> {
        let mut all = attributes::with_mode(libc::S_IFIFO | 0o600);
        all.immutable_attributes.id = Some(self.0.get_koid()?.raw_koid());
        Ok(all)
    }

    fn object_type(&self) -> zxio_object_type_t {
        ZXIO_OBJECT_TYPE_PIPE
    }

    fn flags(&self) -> Result<fio::Flags> {
        Ok(attributes::flags_for(self.0.basic_info()?.rights))
    }

    fn available(&self) -> Result<usize> {
        Ok(self.0.outstanding_read_bytes()?)
    }

    fn shut_down(&self, directions: zxio_shutdown_options_t) -> Result<()> {
        let stop = |direction| (directions & direction != 0).then_some(Disabled);
        Ok(self
            .0
            .set_disposition(stop(ZXIO_SHUTDOWN_OPTIONS_WRITE), stop(ZXIO_SHUTDOWN_OPTIONS_READ))?)
    }

    fn wait_begin(&self, signals: zxio_signals_t) -> Option<(zx::HandleRef<'_>, Signals)> {
        Some((self.0.as_handle_ref(), SIGNALS.to_zircon(signals)))
    }

    fn wait_end(&self, observed: Signals) -> zxio_signals_t {
        SIGNALS.to_zxio(observed)
    }

    fn handle(&self) -> Result<zx::HandleRef<'_>> {
        Ok(self.0.as_handle_ref())
    }

    fn into_handle(self: Box<Self>) -> Result<Handle> {
        Ok(self.0.into())
    }

    fn parts(&self) -> Option<Parts<zx::HandleRef<'_>>> {
        Some(Parts::of(Kind::Socket, self.0.as_handle_ref()))
    }
}
