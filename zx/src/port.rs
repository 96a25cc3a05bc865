//! Ports: queues of packets from users and from waits.

use std::fmt;

use crate::*;

object_type! {
    /// A queue of [`Packet`]s.
    Port
}

impl Port {
    /// # Panics
    ///
    /// If the job's policy forbids it, or the kernel is out of memory.
    pub fn create() -> Self {
        Self::try_create().expect("a port can be created")
    }

    pub fn try_create() -> Result<Self, Status> {
        // SAFETY: `out` is writable.
        created(|out| unsafe { sys::zx_port_create(0, out) })
    }

    pub fn queue(&self, packet: &Packet) -> Result<(), Status> {
        // SAFETY: the packet is readable.
        ok(unsafe { sys::zx_port_queue(self.raw_handle(), &packet.0) })
    }

    /// Blocks until there is a packet, and takes it.
    pub fn wait(&self, deadline: Time) -> Result<Packet, Status> {
        let mut packet = Packet::from_user_packet(0, 0, UserPacket::default());
        // SAFETY: the packet is writable.
        ok(unsafe { sys::zx_port_wait(self.raw_handle(), deadline.into_nanos(), &mut packet.0) })?;
        Ok(packet)
    }

    /// Ends the waits on `source` that have `key`, and drops the packets that they queued.
    pub fn cancel<H: AsHandleRef>(&self, source: &H, key: u64) -> Result<(), Status> {
        // SAFETY: no pointers are passed.
        ok(unsafe { sys::zx_port_cancel(self.raw_handle(), source.raw_handle(), key) })
    }

    /// Ends every wait, and drops every packet, that has `key`.
    pub fn cancel_key(&self, key: u64) -> Result<(), Status> {
        // SAFETY: no pointers are passed.
        ok(unsafe { sys::zx_port_cancel_key(self.raw_handle(), 0, key) })
    }
}

#[derive(Clone, Copy)]
pub struct Packet(sys::zx_port_packet_t);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PacketContents {
    User(UserPacket),
    SignalOne(SignalPacket),
    Pager(sys::zx_packet_page_request_t),
    Interrupt(sys::zx_packet_interrupt_t),
    /// A packet of another type, by its number.
    Other(sys::zx_packet_type_t),
}

impl Packet {
    pub fn from_user_packet(key: u64, status: i32, user: UserPacket) -> Self {
        let payload = sys::zx_packet_payload_t { user: sys::zx_packet_user_t { c8: user.0 } };
        Self(sys::zx_port_packet_t { key, r#type: sys::ZX_PKT_TYPE_USER, status, payload })
    }

    pub fn key(&self) -> u64 {
        self.0.key
    }

    pub fn status(&self) -> i32 {
        self.0.status
    }

    pub fn contents(&self) -> PacketContents {
        let payload = &self.0.payload;
        // SAFETY: every member is plain integers, and all 32 bytes are initialized.
        unsafe {
            match self.0.r#type {
                sys::ZX_PKT_TYPE_USER => PacketContents::User(UserPacket(payload.user.c8)),
                sys::ZX_PKT_TYPE_SIGNAL_ONE => {
                    PacketContents::SignalOne(SignalPacket(payload.signal))
                }
                sys::ZX_PKT_TYPE_PAGE_REQUEST => PacketContents::Pager(payload.page_request),
                sys::ZX_PKT_TYPE_INTERRUPT => PacketContents::Interrupt(payload.interrupt),
                other => PacketContents::Other(other),
            }
        }
    }
}

impl fmt::Debug for Packet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Packet")
            .field("key", &self.key())
            .field("status", &self.status())
            .field("contents", &self.contents())
            .finish()
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct UserPacket([u8; 32]);

impl UserPacket {
    pub fn from_u8_array(bytes: [u8; 32]) -> Self {
        Self(bytes)
    }

    pub fn as_u8_array(&self) -> &[u8; 32] {
        &self.0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SignalPacket(sys::zx_packet_signal_t);

impl SignalPacket {
    /// The signals that were waited for.
    pub fn trigger(&self) -> Signals {
        Signals::from_bits_retain(self.0.trigger)
    }

    pub fn observed(&self) -> Signals {
        Signals::from_bits_retain(self.0.observed)
    }

    pub fn count(&self) -> u64 {
        self.0.count
    }

    pub fn timestamp(&self) -> Time {
        Time::from_nanos(self.0.timestamp)
    }
}
