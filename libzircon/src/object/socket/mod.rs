//! Sockets: two bounded queues of bytes, which flow as a stream or as datagrams.

mod buffer;
mod bulk;
mod control;

use buffer::Buffer;
pub use bulk::{BULK_BYTES, Draft};

use super::prelude::*;

/// The bytes that one end can hold. Programs see the figure, so it is Zircon's.
const CAPACITY: usize = 264_160;

/// Whether a direction is shut down is recorded only in the two `WRITE_DISABLED` signals.
#[repr(C)]
pub struct Socket {
    pub(super) object: Object,
    /// How many reads have taken bytes from the inbox.
    reads: Field<u64>,
    options: u32,
    /// What this end has yet to read.
    pub(super) inbox: Buffer,
    control_inbox: Buffer,
    read_threshold: Field<u32>,
    write_threshold: Field<u32>,
}

/// A change to whether an end may write.
#[derive(Clone, Copy, PartialEq)]
pub enum Disposition {
    Unchanged,
    Disabled,
    Enabled,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Reading {
    Consume,
    Peek,
}

impl Peered for Socket {}

impl Socket {
    pub fn create(tx: &Txn, options: u32) -> Result<&'static [Self; 2]> {
        require(
            options & !(ZX_SOCKET_DATAGRAM | ZX_SOCKET_HAS_CONTROL) == 0,
            Status::INVALID_ARGS,
        )?;
        let control = only_if(options & ZX_SOCKET_HAS_CONTROL != 0, control::WRITABLE);
        Object::create_pair(tx, Signals::SOCKET_WRITABLE | control, |object| Self {
            object,
            reads: Field::new(0),
            options,
            inbox: Buffer::default(),
            control_inbox: Buffer::default(),
            read_threshold: Field::new(0),
            write_threshold: Field::new(0),
        })
    }

    /// Returns how many bytes were written, which for a datagram is all of them.
    pub fn write(&self, tx: &Txn, from: UserIn<u8>, len: usize) -> Result<usize> {
        let peer = self.reader()?;
        if len == 0 {
            return Ok(0);
        }
        require(u32::try_from(len).is_ok(), Status::INVALID_ARGS)?;
        require(peer.room() > 0, Status::SHOULD_WAIT)?;
        let count = len.min(peer.room());
        if !self.is_datagram() {
            peer.inbox.push_stream(tx, from, count)?;
        } else {
            require(len <= CAPACITY, Status::OUT_OF_RANGE)?;
            require(len == count, Status::SHOULD_WAIT)?;
            peer.inbox.push_datagram(tx, from, len)?;
        }
        peer.signal_level(tx).map(|()| count)
    }

    /// Returns how many bytes were read. Bytes outlive their writer.
    pub fn read(&self, tx: &Txn, how: Reading, to: UserOut<u8>, size: usize) -> Result<usize> {
        require(u32::try_from(size).is_ok(), Status::INVALID_ARGS)?;
        if self.inbox.is_empty() {
            self.peer()?;
            return Err(if self.is_reading_over() {
                Status::BAD_STATE
            } else {
                Status::SHOULD_WAIT
            });
        }
        let count = self.inbox.peek(to, size)?;
        if how == Reading::Peek { Ok(count) } else { self.consume(tx, count) }
    }

    pub fn set_disposition(&self, tx: &Txn, own: Disposition, other: Disposition) -> Result<()> {
        self.check_writer_may_become(other)?;
        let Ok(peer) = self.peer() else {
            return self.show_dispositions(tx, own, Disposition::Unchanged);
        };
        peer.check_writer_may_become(own)?;
        peer.show_dispositions(tx, other, own)?;
        self.show_dispositions(tx, own, other)
    }

    /// The older way to disable writing, by this end, by its peer or by both.
    pub fn shut_down(&self, tx: &Txn, options: u32) -> Result<()> {
        let [own, other] = [ZX_SOCKET_SHUTDOWN_WRITE, ZX_SOCKET_SHUTDOWN_READ].map(|bit| {
            if options & bit == 0 { Disposition::Unchanged } else { Disposition::Disabled }
        });
        self.set_disposition(tx, own, other)?;
        // Unlike a disposition, this shows even when the peer is gone.
        self.show_dispositions(tx, Disposition::Unchanged, other)
    }

    pub fn read_threshold(&self) -> usize {
        self.read_threshold.get() as usize
    }

    pub fn write_threshold(&self) -> usize {
        self.write_threshold.get() as usize
    }

    pub fn set_read_threshold(&self, tx: &Txn, bytes: usize) -> Result<()> {
        require(bytes <= CAPACITY, Status::INVALID_ARGS)?;
        self.read_threshold.set(tx, bytes as u32);
        self.signal_level(tx)
    }

    pub fn set_write_threshold(&self, tx: &Txn, bytes: usize) -> Result<()> {
        require(bytes <= CAPACITY, Status::INVALID_ARGS)?;
        let peer = self.peer()?;
        self.write_threshold.set(tx, bytes as u32);
        peer.signal_level(tx)
    }

    pub fn info(&self) -> zx_info_socket_t {
        let peer = self.peer().ok();
        zx_info_socket_t {
            options: self.options,
            rx_buf_max: CAPACITY,
            rx_buf_size: self.inbox.len(),
            rx_buf_available: self.inbox.readable_len(),
            tx_buf_max: peer.map_or(0, |_| CAPACITY),
            tx_buf_size: peer.map_or(0, |peer| peer.inbox.len()),
            ..Default::default()
        }
    }

    /// The peer, if this end may write to it.
    fn reader(&self) -> Result<&'static Self> {
        let peer = self.peer()?;
        require(!self.signals().contains(Signals::SOCKET_WRITE_DISABLED), Status::BAD_STATE)?;
        Ok(peer)
    }

    fn is_datagram(&self) -> bool {
        self.options & ZX_SOCKET_DATAGRAM != 0
    }

    fn consume(&self, tx: &Txn, count: usize) -> Result<usize> {
        self.inbox.discard(tx, count);
        self.reads.update(tx, |reads| reads + 1);
        self.signal_level(tx).map(|()| count)
    }

    fn room(&self) -> usize {
        CAPACITY - self.inbox.len()
    }

    fn is_reading_over(&self) -> bool {
        self.signals().contains(Signals::SOCKET_PEER_WRITE_DISABLED)
    }

    /// A reader must get to the end of what came before a shutdown before anything more can come.
    fn check_writer_may_become(&self, change: Disposition) -> Result<()> {
        let is_draining = self.is_reading_over() && !self.inbox.is_empty();
        require(change != Disposition::Enabled || !is_draining, Status::BAD_STATE)
    }

    /// Signals a change to whether this end and its peer may write, as one, so no wait sees half.
    fn show_dispositions(&self, tx: &Txn, own: Disposition, other: Disposition) -> Result<()> {
        let has_room = self.peer().is_ok_and(|peer| peer.room() > 0);
        let own_signals = Signals::SOCKET_WRITABLE | Signals::SOCKET_WRITE_DISABLED;
        self.update_signals(
            tx,
            only_if(own != Disposition::Unchanged, own_signals)
                | only_if(other != Disposition::Unchanged, Signals::SOCKET_PEER_WRITE_DISABLED),
            only_if(own == Disposition::Enabled && has_room, Signals::SOCKET_WRITABLE)
                | only_if(own == Disposition::Disabled, Signals::SOCKET_WRITE_DISABLED)
                | only_if(other == Disposition::Disabled, Signals::SOCKET_PEER_WRITE_DISABLED),
        )
    }

    /// Makes the signals of both ends agree with how full this end's inbox is.
    fn signal_level(&self, tx: &Txn) -> Result<()> {
        let reaches = |bytes: usize, threshold: usize| threshold > 0 && bytes >= threshold;
        let enough = reaches(self.inbox.len(), self.read_threshold());
        self.update_signals(
            tx,
            Signals::SOCKET_READABLE | Signals::SOCKET_READ_THRESHOLD,
            only_if(!self.inbox.is_empty(), Signals::SOCKET_READABLE)
                | only_if(enough, Signals::SOCKET_READ_THRESHOLD),
        )?;
        let Ok(writer) = self.peer() else { return Ok(()) };
        let roomy = reaches(self.room(), writer.write_threshold());
        writer.update_signals(
            tx,
            Signals::SOCKET_WRITABLE | Signals::SOCKET_WRITE_THRESHOLD,
            only_if(self.room() > 0 && !self.is_reading_over(), Signals::SOCKET_WRITABLE)
                | only_if(roomy, Signals::SOCKET_WRITE_THRESHOLD),
        )
    }
}

impl Behavior for Socket {
    fn on_peer_closed(&self, tx: &Txn) -> Result<()> {
        self.update_signals(tx, control::WRITABLE, Signals::NONE)
    }

    fn tear_down(&self, tx: &Txn) -> Result<Progress> {
        let inbox = if self.inbox.is_empty() { &self.control_inbox } else { &self.inbox };
        Ok(inbox.tear_down(tx))
    }
}

fn only_if(condition: bool, signals: Signals) -> Signals {
    if condition { signals } else { Signals::NONE }
}
