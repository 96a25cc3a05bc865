//! The client's end of a connection to a `fuchsia.io` node.

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::AtomicUsize;

use fio::{Flags, Representation};

use super::parts::{Kind, Parts};
use super::{SignalMap, Source, attributes, vmo};
use crate::prelude::*;

const CHUNK: usize = fio::MAX_TRANSFER_SIZE as usize;

const BUSY: usize = 32 * CHUNK;

const OBSERVER_SIGNALS: SignalMap<'_> =
    SignalMap(&[(ZXIO_SIGNAL_READABLE, Signals::USER_0), (ZXIO_SIGNAL_WRITABLE, Signals::USER_1)]);

#[derive(Clone, Copy, PartialEq)]
pub enum Protocol {
    /// Not `fuchsia.io`: the channel can only be cloned and handed on.
    Other,
    Node,
    Directory,
    File,
    Symlink,
}

pub struct Remote {
    pub channel: Channel,
    pub protocol: Protocol,
    /// Lets a file be read and written with no message at all.
    stream: OnceLock<zx::Stream>,
    /// How many bytes messages have carried.
    traffic: AtomicUsize,
    /// Signals when a file that can block is ready.
    observer: Option<zx::Event>,
}

/// A new connection, and what its server said as it accepted it.
pub struct Opened {
    pub remote: Remote,
    pub attributes: Option<fio::NodeAttributes2>,
    link_target: Option<Vec<u8>>,
}

impl Opened {
    pub fn is_symlink(&self) -> bool {
        self.remote.protocol == Protocol::Symlink
            || self.attributes.as_ref().is_some_and(attributes::is_symlink)
    }

    pub fn into_link_target(self) -> Result<Vec<u8>> {
        self.link_target.map_or_else(|| self.remote.link_target(), Ok)
    }
}

/// Has the node behind `channel` served on `request` too.
pub fn clone_onto(channel: &Channel, request: Channel) -> Result<()> {
    Ok(fio::NodeProxy::new(channel).clone(request.into())?)
}

pub fn clone_channel(channel: &Channel) -> Result<Channel> {
    let (client, request) = Channel::try_create()?;
    clone_onto(channel, request).map(|()| client)
}

impl Remote {
    pub fn new(channel: Channel, protocol: Protocol) -> Self {
        Self::with(channel, protocol, None, None)
    }

    pub fn with(
        channel: Channel,
        protocol: Protocol,
        stream: Option<zx::Stream>,
        observer: Option<zx::Event>,
    ) -> Self {
        let stream = stream.map(OnceLock::from).unwrap_or_default();
        Self { channel, protocol, stream, traffic: AtomicUsize::new(0), observer }
    }

    fn file(channel: Channel, info: fio::FileInfo) -> Self {
        Self::with(channel, Protocol::File, info.stream, info.observer)
    }

    /// Asks the server what it serves.
    pub fn query(channel: Channel) -> Result<Self> {
        let name = fio::NodeProxy::new(&channel).query()?;
        // The library's name ends in a slash or, at newer API levels, a dot.
        let protocol = match name.strip_prefix(b"fuchsia.io").and_then(|rest| rest.get(1..)) {
            Some(b"File") => {
                let info = fio::FileProxy::new(&channel).describe()?;
                return Ok(Self::file(channel, info));
            }
            Some(b"Directory") => Protocol::Directory,
            Some(b"Symlink") => Protocol::Symlink,
            Some(b"Node") => Protocol::Node,
            _ => Protocol::Other,
        };
        Ok(Self::new(channel, protocol))
    }

    pub fn node(&self) -> Result<fio::NodeProxy<&Channel>> {
        require(self.protocol != Protocol::Other, Status::NOT_SUPPORTED)?;
        Ok(fio::NodeProxy::new(&self.channel))
    }

    pub fn as_directory(&self) -> Result<fio::DirectoryProxy<&Channel>> {
        require(self.protocol == Protocol::Directory, Status::NOT_DIR)?;
        Ok(fio::DirectoryProxy::new(&self.channel))
    }

    pub fn as_file(&self) -> Result<fio::FileProxy<&Channel>> {
        match self.protocol {
            Protocol::File => Ok(fio::FileProxy::new(&self.channel)),
            Protocol::Directory => fail(Error { status: Status::WRONG_TYPE, errno: Errno::ISDIR }),
            _ => fail(Status::WRONG_TYPE),
        }
    }

    /// Opens `path` below this directory, and waits for the outcome.
    pub fn open(&self, path: &[u8], flags: Flags, options: &fio::Options) -> Result<Opened> {
        let (channel, request) = Channel::try_create()?;
        let flags = flags | Flags::FLAG_SEND_REPRESENTATION;
        self.as_directory()?.open(&vfs::name::escape(path), flags, options, request)?;
        let fio::NodeEvent::OnRepresentation { payload } =
            fio::NodeProxy::new(&channel).wait_for_event()?
        else {
            return fail(Status::NOT_SUPPORTED);
        };
        let (remote, attributes, link_target) = match payload {
            Representation::Node(info) => {
                (Self::new(channel, Protocol::Node), info.attributes, None)
            }
            Representation::Directory(info) => {
                (Self::new(channel, Protocol::Directory), info.attributes, None)
            }
            Representation::Symlink(info) => {
                (Self::new(channel, Protocol::Symlink), info.attributes, info.target)
            }
            Representation::File(mut info) => {
                let attributes = info.attributes.take();
                (Self::file(channel, info), attributes, None)
            }
            _ => return fail(Status::NOT_SUPPORTED),
        };
        Ok(Opened { remote, attributes, link_target })
    }

    pub fn link_target(&self) -> Result<Vec<u8>> {
        require(self.protocol == Protocol::Symlink, Errno::INVAL)?;
        Ok(fio::SymlinkProxy::new(&self.channel).describe()?.target.ok_or(Status::IO)?)
    }

    /// Names this directory as the destination of a rename or a link.
    pub fn token(&self) -> Result<Handle> {
        let (status, token) = self.as_directory()?.get_token()?;
        zx::ok(status.into_raw())
            .map_err(|status| Error::from(status).reporting(Status::BAD_HANDLE, Errno::ACCESS))?;
        token.ok_or(Status::NOT_SUPPORTED.into())
    }

    /// Takes or drops a lock, which this connection then holds: on a range of bytes, or else on the
    /// file as `flock` does. A range that ends at `u64::MAX` has no end.
    pub fn lock(
        &self,
        kind: fio::AdvisoryLockType,
        range: Option<&Range<u64>>,
        wait: bool,
    ) -> Result<()> {
        self.node()?;
        let range = range.map(|range| fio::AdvisoryLockRange {
            origin: fio::SeekOrigin::Start,
            offset: range.start as i64,
            length: if range.end == u64::MAX { 0 } else { (range.end - range.start) as i64 },
        });
        let request = fio::AdvisoryLockRequest { type_: Some(kind), range, wait: Some(wait) };
        match fio::AdvisoryLockingProxy::new(&self.channel).advisory_lock(&request)? {
            Err(Status::BAD_STATE) => fail(Status::SHOULD_WAIT),
            other => Ok(other?),
        }
    }

    pub fn has_stream(&self) -> bool {
        self.stream.get().is_some()
    }

    /// A server may hold a stream back from a small file, so a busy connection asks once more.
    fn note_traffic(&self, bytes: usize) {
        let before = self.traffic.fetch_add(bytes, Relaxed);
        if before < BUSY
            && before + bytes >= BUSY
            && let Ok(fio::FileInfo { stream: Some(stream), .. }) =
                fio::FileProxy::new(&self.channel).describe()
        {
            let _ = self.stream.set(stream);
        }
    }

    /// Does `work` on the file's stream. `None` means that it takes a message instead.
    fn by_stream<T>(&self, work: impl FnOnce(&zx::Stream) -> Result<T>) -> Result<Option<T>> {
        let Some(stream) = self.stream.get() else { return Ok(None) };
        // The stream would outlive the server, but the file is not meant to.
        require(!self.channel.is_closed()?, Status::PEER_CLOSED)?;
        match work(stream) {
            // A host file's mode can change to shut the stream out. The server still has it open.
            Err(Error { status: Status::ACCESS_DENIED, .. }) => Ok(None),
            outcome => outcome.map(Some),
        }
    }

    /// Moves `length` bytes a message at a time, until one comes up short. `step` gets the range to
    /// move. A failure after some progress is left for the next call to meet.
    fn in_chunks(
        &self,
        length: usize,
        mut step: impl FnMut(Range<usize>) -> Result<usize>,
    ) -> Result<usize> {
        let mut done = 0;
        loop {
            let wanted = (length - done).min(CHUNK);
            let moved = match step(done..done + wanted) {
                Err(_) if done > 0 => 0,
                other => other?,
            };
            require(moved <= wanted, Status::IO)?;
            done += moved;
            if moved < wanted || done == length {
                self.note_traffic(done);
                return Ok(done);
            }
        }
    }
}

impl Object for Remote {
    fn read(&self, buffer: &mut [u8], source: Source) -> Result<usize> {
        let file = self.as_file()?;
        if let Some(count) = self.by_stream(|stream| vmo::read_stream(stream, buffer, source))? {
            return Ok(count);
        }
        self.in_chunks(buffer.len(), |range| {
            let count = range.len() as u64;
            let data = match source {
                Source::Next => file.read(count)??,
                Source::At(offset) => {
                    file.read_at(count, offset.saturating_add(range.start as u64))??
                }
                Source::Peek => return fail(Status::NOT_SUPPORTED),
            };
            buffer[range].get_mut(..data.len()).ok_or(Status::IO)?.copy_from_slice(&data);
            Ok(data.len())
        })
    }

    fn write(&self, bytes: &[u8], offset: Option<u64>) -> Result<usize> {
        let file = self.as_file()?;
        if let Some(count) = self.by_stream(|stream| vmo::write_stream(stream, bytes, offset))? {
            return Ok(count);
        }
        self.in_chunks(bytes.len(), |range| {
            let written = match offset.map(|offset| offset.saturating_add(range.start as u64)) {
                None => file.write(&bytes[range])??,
                Some(offset) => file.write_at(&bytes[range], offset)??,
            };
            Ok(written as usize)
        })
    }

    fn seek(&self, origin: fio::SeekOrigin, offset: i64) -> Result<u64> {
        match self.by_stream(|stream| vmo::seek_stream(stream, origin, offset))? {
            Some(position) => Ok(position),
            None => Ok(self.as_file()?.seek(origin, offset)??),
        }
    }

    fn truncate(&self, length: u64) -> Result<()> {
        Ok(self.as_file()?.resize(length)??)
    }

    fn sync(&self) -> Result<()> {
        Ok(self.node()?.sync()??)
    }

    fn attributes(&self) -> Result<fio::NodeAttributes2> {
        if self.protocol == Protocol::Other {
            return Ok(attributes::none());
        }
        let (mutable_attributes, immutable_attributes) =
            self.node()?.get_attributes(attributes::QUERY)??;
        Ok(fio::NodeAttributes2 { mutable_attributes, immutable_attributes })
    }

    fn update(&self, changes: &fio::MutableNodeAttributes) -> Result<()> {
        Ok(self.node()?.update_attributes(changes)??)
    }

    fn object_type(&self) -> zxio_object_type_t {
        match self.protocol {
            Protocol::Other => ZXIO_OBJECT_TYPE_TRANSFERABLE,
            Protocol::Node => ZXIO_OBJECT_TYPE_NODE,
            Protocol::Directory => ZXIO_OBJECT_TYPE_DIR,
            Protocol::File => ZXIO_OBJECT_TYPE_FILE,
            Protocol::Symlink => ZXIO_OBJECT_TYPE_SYMLINK,
        }
    }

    fn flags(&self) -> Result<Flags> {
        Ok(self.node()?.get_flags()??)
    }

    fn set_flags(&self, flags: Flags) -> Result<()> {
        self.node()?.set_flags(flags)??;
        let append = flags.contains(Flags::FILE_APPEND).into();
        Ok(self.stream.get().into_iter().try_for_each(|stream| stream.set_mode_append(&append))?)
    }

    fn vmo(&self, flags: fio::VmoFlags) -> Result<zx::Vmo> {
        require(self.protocol == Protocol::File, Status::NOT_SUPPORTED)?;
        Ok(self.as_file()?.get_backing_memory(flags)??)
    }

    fn wait_begin(&self, signals: zxio_signals_t) -> Option<(zx::HandleRef<'_>, Signals)> {
        Some((self.observer.as_ref()?.as_handle_ref(), OBSERVER_SIGNALS.to_zircon(signals)))
    }

    fn wait_end(&self, observed: Signals) -> zxio_signals_t {
        OBSERVER_SIGNALS.to_zxio(observed)
    }

    fn close(&self) -> Result<()> {
        // After a fork the connection is shared, and must stay for the other process.
        if self.protocol == Protocol::Other || self.channel.count_info()?.handle_count > 1 {
            return Ok(());
        }
        match self.node()?.close().map_err(Status::from) {
            // With no room for the request, closing the channel has to say it.
            Err(Status::NO_MEMORY) => Ok(()),
            answer => Ok(answer??),
        }
    }

    fn handle(&self) -> Result<zx::HandleRef<'_>> {
        Ok(self.channel.as_handle_ref())
    }

    fn clone_handle(&self) -> Result<Handle> {
        clone_channel(&self.channel).map(Handle::from)
    }

    fn into_handle(self: Box<Self>) -> Result<Handle> {
        Ok(self.channel.into())
    }

    fn parts(&self) -> Option<Parts<zx::HandleRef<'_>>> {
        let handles = [
            Some(self.channel.as_handle_ref()),
            self.stream.get().map(AsHandleRef::as_handle_ref),
            self.observer.as_ref().map(AsHandleRef::as_handle_ref),
        ];
        Some(Parts { kind: Kind::Remote(self.protocol), handles, numbers: [0; 3] })
    }
}
