//! The synchronous client under every generated proxy.

use zx::{AsHandleRef, Channel, MessageBufEtc, Signals, Status, Time};

use crate::error::{Error, Result, require};
use crate::message::{Header, Openness, Outgoing};
use crate::wire::{self, Wire};

/// A channel, and the time at which calls on it give up.
#[derive(Clone, Copy, Debug)]
pub struct Client<'a> {
    pub channel: &'a Channel,
    pub deadline: Time,
}

/// A response or an event whose header has been checked.
pub struct Incoming {
    header: Header,
    message: MessageBufEtc,
}

impl Client<'_> {
    /// Sends a one-way request.
    pub fn send(self, mut request: Outgoing) -> Result<()> {
        self.channel.write_etc(&request.bytes, &mut request.handles).map_err(Error::of_channel)
    }

    /// Sends a request, and waits for a response of at most `bytes` and `handles`.
    pub fn call(self, mut request: Outgoing, bytes: usize, handles: usize) -> Result<Incoming> {
        let mut message =
            MessageBufEtc::new_with(Vec::with_capacity(bytes), Vec::with_capacity(handles));
        self.channel
            .call_etc(self.deadline, &request.bytes, &mut request.handles, &mut message)
            .map_err(Error::of_channel)?;
        let response = Incoming::new(message)?;
        let asked = Header::split(&request.bytes)?.0.method.ordinal;
        require(response.ordinal() == asked, Error::UnknownOrdinal(response.ordinal()))?;
        Ok(response)
    }

    /// Waits for the next event. An epitaph is [`Error::Closed`].
    pub fn next_event(self) -> Result<Incoming> {
        let mut message = MessageBufEtc::new();
        while let Err(status) = self.channel.read_etc(&mut message) {
            require(status == Status::SHOULD_WAIT, Error::of_channel(status))?;
            let signals = Signals::CHANNEL_READABLE | Signals::CHANNEL_PEER_CLOSED;
            self.channel.wait_handle(signals, self.deadline).map_err(Error::Transport)?;
        }
        let event = Incoming::new(message)?;
        require(event.header.txid == 0, Error::WrongTransactionId)?;
        if event.ordinal() == zx::sys::kFidlOrdinalEpitaph {
            return Err(Error::Closed(event.decode::<Status>()?));
        }
        Ok(event)
    }
}

impl Incoming {
    fn new(message: MessageBufEtc) -> Result<Self> {
        Ok(Self { header: Header::split(message.bytes())?.0, message })
    }

    pub fn ordinal(&self) -> u64 {
        self.header.method.ordinal
    }

    pub fn decode<W: Wire>(mut self) -> Result<W::Value> {
        let (bytes, handles) = self.message.split_mut();
        wire::decode::<W>(&bytes[Header::SIZE..], handles)
    }

    /// Discards an event that the protocol does not have, if it may. Returns its ordinal.
    pub fn unknown(self, openness: Openness) -> Result<u64> {
        self.header.tolerate_unknown(openness).map(|()| self.ordinal())
    }
}
