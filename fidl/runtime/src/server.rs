//! The server's side of a connection: requests, their responders, and shutting down.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, PoisonError, RwLock};

use zx::{Channel, ChannelEpitaphExt, HandleInfo, Status};

use crate::error::{Error, Result, require};
use crate::message::{Header, Openness, Outgoing, Sink};
use crate::remote::{Key, Remote};
use crate::wire::{self, Wire};

/// A reference, for any thread, to a connection that an event loop serves. Events are sent to it.
#[derive(Clone)]
pub struct Control(Arc<Connection>);

struct Connection {
    /// Gone once the connection has ended, however many references remain.
    channel: RwLock<Option<Channel>>,
    is_paused: AtomicBool,
    event_loop: Remote,
    key: Key,
}

impl Control {
    pub(crate) fn new(channel: Channel, event_loop: Remote, key: Key) -> Self {
        let channel = RwLock::new(Some(channel));
        Self(Arc::new(Connection { channel, is_paused: false.into(), event_loop, key }))
    }

    /// Leaves further requests in the channel, and a client's departure unseen, until `resume`.
    pub fn pause(&self) {
        self.0.is_paused.store(true, Ordering::Release);
    }

    pub fn resume(&self) {
        if self.0.is_paused.swap(false, Ordering::AcqRel) {
            self.notify_loop();
        }
    }

    pub fn is_paused(&self) -> bool {
        self.0.is_paused.load(Ordering::Acquire)
    }

    fn notify_loop(&self) {
        let key = self.0.key;
        self.0.event_loop.post(move |event_loop| event_loop.revisit(key));
    }

    /// Calls `action` with the channel, unless the connection has ended.
    pub fn with_channel<T>(&self, action: impl FnOnce(&Channel) -> T) -> Option<T> {
        self.0.channel.read().unwrap_or_else(PoisonError::into_inner).as_ref().map(action)
    }

    pub fn is_closed(&self) -> bool {
        self.with_channel(|_| ()).is_none()
    }

    /// Ends the connection, and returns its channel with the requests not yet read.
    pub fn unbind(&self) -> Option<Channel> {
        let channel = self.0.channel.write().unwrap_or_else(PoisonError::into_inner).take()?;
        self.notify_loop();
        Some(channel)
    }

    /// Ends the connection and closes its channel.
    pub fn shutdown(&self) {
        self.unbind();
    }

    /// Ends the connection, telling the client why.
    pub fn shutdown_with_epitaph(&self, status: Status) {
        // If the epitaph cannot be written, the client still sees the channel close.
        let _ = self.unbind().map(|channel| channel.close_with_epitaph(status));
    }
}

impl Sink for Control {
    fn post(&self, message: Outgoing) -> Result<()> {
        self.with_channel(|channel| channel.post(message)).unwrap_or(Ok(()))
    }
}

impl fmt::Debug for Control {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Control").field(&self.0.channel).finish()
    }
}

/// A request whose header has been checked. The `decode` of a protocol's request enum takes it.
pub struct Message<'a> {
    header: Header,
    body: &'a [u8],
    handles: &'a mut Vec<HandleInfo>,
    control: &'a Control,
}

impl<'a> Message<'a> {
    pub(crate) fn new(read: &'a mut zx::MessageBufEtc, control: &'a Control) -> Result<Self> {
        let (bytes, handles) = read.split_mut();
        let (header, body) = Header::split(bytes)?;
        Ok(Self { header, body, handles, control })
    }

    pub fn ordinal(&self) -> u64 {
        self.header.method.ordinal
    }

    /// The connection on which it came.
    pub fn control(&self) -> &'a Control {
        self.control
    }

    /// Its handles, for a server that answers what decoding would refuse.
    pub fn handles(&mut self) -> &mut [HandleInfo] {
        self.handles
    }

    pub fn one_way<W: Wire>(self) -> Result<W::Value> {
        require(self.header.txid == 0, Error::WrongTransactionId)?;
        wire::decode::<W>(self.body, self.handles)
    }

    pub fn two_way<W: Wire>(self) -> Result<(W::Value, Responder)> {
        require(self.header.txid != 0, Error::WrongTransactionId)?;
        let payload = wire::decode::<W>(self.body, self.handles)?;
        let (control, txid) = (self.control.clone(), self.header.txid);
        Ok((payload, Responder { control, txid, has_replied: false }))
    }

    /// Discards a request that the protocol does not have, if it may, and tells a client that
    /// waits for a response. Returns the ordinal, and whether the client waited.
    pub fn unknown(self, openness: Openness) -> Result<(u64, bool)> {
        let Header { txid, method } = self.header;
        self.handles.clear();
        self.header.tolerate_unknown(openness)?;
        if txid != 0 {
            let response = Outgoing::new(method, 16, |encoder, at| {
                encoder.variant(at, wire::FRAMEWORK_ERROR, i32::SIZE, |encoder, at| {
                    i32::encode(zx::sys::FIDL_FRAMEWORK_ERR_UNKNOWN_METHOD, encoder, at)
                })
            })?;
            self.control.post(response.replying_to(txid))?;
        }
        Ok((method.ordinal, txid != 0))
    }
}

/// The duty to answer one request, from any thread and at any time.
///
/// Dropping it unanswered ends the connection, so that the client does not wait for ever.
#[derive(Debug)]
pub struct Responder {
    control: Control,
    txid: u32,
    has_replied: bool,
}

impl Responder {
    pub fn control(&self) -> &Control {
        &self.control
    }

    pub fn reply(mut self, response: Outgoing) -> Result<()> {
        self.control.post(response.replying_to(self.txid))?;
        self.has_replied = true;
        Ok(())
    }
}

impl Drop for Responder {
    fn drop(&mut self) {
        if !self.has_replied {
            self.control.shutdown();
        }
    }
}
