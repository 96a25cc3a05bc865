//! The header of a message, and messages on their way out.

use zx::sys::{
    FIDL_MESSAGE_HEADER_AT_REST_FLAGS_0_USE_VERSION_V2 as VERSION_2,
    FIDL_MESSAGE_HEADER_DYNAMIC_FLAGS_FLEXIBLE_METHOD as FLEXIBLE,
    kFidlWireFormatMagicNumberInitial as MAGIC,
};

use crate::error::{Error, Result, require};
use crate::wire::{At, Encoder};

/// What a header says about its method.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Method {
    pub ordinal: u64,
    pub is_flexible: bool,
}

impl Method {
    pub const fn strict(ordinal: u64) -> Self {
        Self { ordinal, is_flexible: false }
    }

    pub const fn flexible(ordinal: u64) -> Self {
        Self { ordinal, is_flexible: true }
    }
}

/// Which unknown flexible methods a protocol tolerates: none, one-way ones and events, or all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Openness {
    Closed,
    Ajar,
    Open,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header {
    /// Pairs a response with its request; zero in other messages.
    pub txid: u32,
    pub method: Method,
}

impl Header {
    pub const SIZE: usize = 16;

    pub fn to_bytes(self) -> [u8; Self::SIZE] {
        let flags = if self.method.is_flexible { FLEXIBLE } else { 0 };
        let mut bytes = [0; Self::SIZE];
        bytes[..4].copy_from_slice(&self.txid.to_le_bytes());
        bytes[4..8].copy_from_slice(&[VERSION_2, 0, flags, MAGIC]);
        bytes[8..].copy_from_slice(&self.method.ordinal.to_le_bytes());
        bytes
    }

    /// The header and the body of `message`.
    pub fn split(message: &[u8]) -> Result<(Header, &[u8])> {
        let (txid, rest) = message.split_first_chunk().ok_or(Error::TooFewBytes)?;
        let (&[format, _, flags, magic], rest) =
            rest.split_first_chunk().ok_or(Error::TooFewBytes)?;
        let (ordinal, body) = rest.split_first_chunk().ok_or(Error::TooFewBytes)?;
        require(magic == MAGIC && format & VERSION_2 != 0, Error::UnsupportedHeader)?;
        let method =
            Method { ordinal: u64::from_le_bytes(*ordinal), is_flexible: flags & FLEXIBLE != 0 };
        Ok((Header { txid: u32::from_le_bytes(*txid), method }, body))
    }

    /// Whether a protocol that does not know this message's method carries on after it.
    pub(crate) fn tolerate_unknown(self, openness: Openness) -> Result<()> {
        let needed = if self.txid == 0 { Openness::Ajar } else { Openness::Open };
        let error = Error::UnknownOrdinal(self.method.ordinal);
        require(self.method.is_flexible && openness >= needed, error)
    }
}

/// An encoded message. Dropping it closes its handles.
#[derive(Debug)]
pub struct Outgoing {
    pub(crate) bytes: Vec<u8>,
    pub(crate) handles: Vec<zx::HandleDisposition<'static>>,
}

impl Outgoing {
    /// A message whose payload takes `size` bytes in line and is written by `payload`.
    pub fn new(
        method: Method,
        size: usize,
        payload: impl FnOnce(&mut Encoder, At) -> Result<()>,
    ) -> Result<Self> {
        let (mut encoder, at) = Encoder::new(&Header { txid: 0, method }.to_bytes(), size);
        payload(&mut encoder, at)?;
        let (bytes, handles) = encoder.finish();
        Ok(Self { bytes, handles })
    }

    pub(crate) fn replying_to(mut self, txid: u32) -> Self {
        self.bytes[..4].copy_from_slice(&txid.to_le_bytes());
        self
    }
}

/// Where a server can send an event: a channel, a server end, or a bound connection.
pub trait Sink {
    /// Sends `message`. It is no error if the client has gone: its last requests may still be
    /// waiting, and the server learns of it after those.
    fn post(&self, message: Outgoing) -> Result<()>;
}

impl<C: AsRef<zx::Channel>> Sink for C {
    fn post(&self, mut message: Outgoing) -> Result<()> {
        match self.as_ref().write_etc(&message.bytes, &mut message.handles) {
            Err(zx::Status::PEER_CLOSED) => Ok(()),
            written => written.map_err(Error::Transport),
        }
    }
}
