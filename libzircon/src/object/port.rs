//! Ports: queues of packets, from the program and from objects whose signals it observes.

use super::handle_table::{HandleId, Held};
use super::prelude::*;
use super::task::exception;
use super::wait::{Attempt, Outcome, WaitQueue, Waiter};
use crate::host::clock;
use crate::host::tools::tsan::SyncPoint;

/// With more user packets than this unread, queueing another is a policy exception.
const MAX_USER_PACKETS: u32 = 4096;

#[repr(C)]
pub struct Port {
    pub(super) object: Object,
    pub takes_interrupts: bool,
    /// These go first. An interrupt keeps its port alive, and takes its packet back in the end.
    pub(super) interrupts: List<Packet>,
    pub(super) packets: List<Packet>,
    user_packets: Field<u32>,
    pub(super) receivers: WaitQueue,
    pub(super) observers: List<Observer, OfPort>,
}

/// A packet that is queued or has been handed to a receiver.
#[repr(C)]
pub struct Packet {
    pub(super) links: Links<Packet>,
    pub(super) contents: Contents,
}

/// Kept as words, which a signal packet fills in as it fires.
#[repr(C)]
pub(super) struct Contents {
    pub key: u64,
    kind: zx_packet_type_t,
    status: zx_status_t,
    payload: [Field<u64>; 4],
    /// The handle that a signal packet was asked for through.
    source: Option<HandleId>,
    /// What a kernel object can recall the packet by, or zero.
    receipt: u64,
    /// What its receiver is ordered after.
    origin: SyncPoint,
}

/// A `zx_object_wait_async` that has not fired. Changing it takes both the port's lock and the
/// object's. It starts with its packet, so that firing allocates nothing and cannot fail.
#[repr(C)]
pub(super) struct Observer {
    pub packet: Packet,
    of_object: Links<Observer>,
    pub of_port: Links<Observer>,
    pub object: Ref<Object>,
    pub port: Ref<Port>,
    pub handle: HandleId,
    pub trigger: Signals,
    options: WaitOptions,
}

pub(super) struct OfObject;
pub(super) struct OfPort;

bitflags::bitflags! {
    #[repr(transparent)]
    #[derive(Clone, Copy)]
    pub struct WaitOptions: u32 {
        const TIMESTAMP = ZX_WAIT_ASYNC_TIMESTAMP;
        const BOOT_TIMESTAMP = ZX_WAIT_ASYNC_BOOT_TIMESTAMP;
        const EDGE = ZX_WAIT_ASYNC_EDGE;
    }
}

/// A `zx_port_packet_t`, with its union seen as plain words.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct RawPacket {
    key: u64,
    kind: zx_packet_type_t,
    status: zx_status_t,
    payload: [u64; 4],
}

const _: () = assert!(size_of::<RawPacket>() == size_of::<zx_port_packet_t>());

impl Linked for Packet {
    fn links(&self) -> &Links<Self> {
        &self.links
    }
}

impl Linked<OfObject> for Observer {
    fn links(&self) -> &Links<Self> {
        &self.of_object
    }
}

impl Linked<OfPort> for Observer {
    fn links(&self) -> &Links<Self> {
        &self.of_port
    }
}

impl Packet {
    fn new(raw: RawPacket, source: Option<HandleId>, origin: SyncPoint) -> Self {
        let RawPacket { key, kind, status, payload } = raw;
        Self {
            links: Links::default(),
            contents: Contents {
                key,
                kind,
                status,
                payload: payload.map(Field::new),
                source,
                receipt: 0,
                origin,
            },
        }
    }

    /// A packet for [`Port::send`]. Until that, it is the caller's to free.
    pub fn from_kernel(
        tx: &Txn,
        receipt: u64,
        key: u64,
        kind: zx_packet_type_t,
        payload: [u64; 4],
    ) -> Result<&'static Self> {
        let origin = SyncPoint::numbered(receipt);
        origin.release();
        let mut packet = Self::new(RawPacket { key, kind, status: ZX_OK, payload }, None, origin);
        packet.contents.receipt = receipt;
        tx.alloc(packet)
    }

    fn open(&self) -> RawPacket {
        self.contents.origin.acquire();
        let Contents { key, kind, status, ref payload, .. } = self.contents;
        RawPacket { key, kind, status, payload: payload.each_ref().map(Field::get) }
    }

    fn is_user(&self) -> bool {
        self.contents.kind == ZX_PKT_TYPE_USER
    }
}

impl Port {
    pub fn create(tx: &Txn, takes_interrupts: bool) -> Result<&'static Self> {
        Object::create(tx, Signals::NONE, |object| Self {
            object,
            takes_interrupts,
            interrupts: List::default(),
            packets: List::default(),
            user_packets: Field::new(0),
            receivers: WaitQueue::default(),
            observers: List::default(),
        })
    }

    pub fn queue_user(&self, tx: &Txn, packet: RawPacket) -> Result<()> {
        if self.user_packets.get() > MAX_USER_PACKETS {
            exception::raise_policy_exception(tx, ZX_EXCP_POLICY_CODE_PORT_TOO_MANY_PACKETS);
            return Ok(());
        }
        self.deliver(
            tx,
            tx.alloc(Packet::new(
                RawPacket { kind: ZX_PKT_TYPE_USER, ..packet },
                None,
                self.sync_point(),
            ))?,
        );
        Ok(())
    }

    /// Queues a packet that a kernel object has made.
    pub fn send(&self, tx: &Txn, packet: &Packet) -> Result<()> {
        self.lock(tx).map(|()| self.deliver(tx, packet))
    }

    /// Takes back the packet that has `receipt`, if it is still queued.
    pub fn recall(&self, tx: &Txn, receipt: u64) -> Result<()> {
        self.lock(tx)?;
        if let Some(packet) = self.packets.iter().find(|packet| packet.contents.receipt == receipt)
        {
            self.discard(tx, packet);
        }
        Ok(())
    }

    /// Queues the packet of the interrupt `koid`, unless its last one is still there.
    pub fn send_interrupt(&self, tx: &Txn, koid: zx_koid_t, key: u64, time: i64) -> Result<()> {
        if self.has_interrupt(tx, koid)? {
            return Ok(());
        }
        let payload = [time as u64, 0, 0, 0];
        self.send(tx, Packet::from_kernel(tx, koid, key, ZX_PKT_TYPE_INTERRUPT, payload)?)
    }

    pub fn has_interrupt(&self, tx: &Txn, koid: zx_koid_t) -> Result<bool> {
        Ok(self.find_interrupt(tx, koid)?.is_some())
    }

    /// Takes back the packet of the interrupt `koid`, and returns its timestamp.
    pub fn recall_interrupt(&self, tx: &Txn, koid: zx_koid_t) -> Result<Option<zx_time_t>> {
        Ok(self.find_interrupt(tx, koid)?.map(|packet| self.discard(tx, packet).payload[0] as i64))
    }

    fn find_interrupt(&self, tx: &Txn, koid: zx_koid_t) -> Result<Option<&'static Packet>> {
        self.lock(tx)?;
        Ok(self.interrupts.iter().find(|packet| packet.contents.receipt == koid))
    }

    /// Takes the oldest packet, or else queues the calling thread for the next.
    pub fn receive(&self, tx: &Txn) -> Result<Attempt<RawPacket, Ref<Waiter>>> {
        Ok(match self.interrupts.first().or_else(|| self.packets.first()) {
            Some(packet) => Attempt::Ready(self.discard(tx, packet)),
            None => Attempt::Blocked(self.receivers.enqueue(
                tx,
                self.lock_ref(),
                0,
                Waiter::RESTARTABLE,
            )?),
        })
    }

    /// The packet that a receiver was handed. `CANCELED` means that the port has gone.
    pub fn received(waiter: &Waiter) -> Result<RawPacket> {
        match waiter.outcome() {
            Outcome::Packet(packet) => Ok(packet.open()),
            Outcome::Status(status) => Err(status),
            _ => Err(Status::TIMED_OUT),
        }
    }

    /// Asks for one packet when `source` has any of the `trigger` signals.
    pub fn observe(
        &self,
        tx: &Txn,
        source: Held,
        key: u64,
        trigger: Signals,
        options: WaitOptions,
    ) -> Result<()> {
        source.object.note_change();
        // The second word of a `zx_packet_signal_t` is a count, which is always one.
        let payload = [0, 1, 0, 0];
        let raw = RawPacket { key, kind: ZX_PKT_TYPE_SIGNAL_ONE, status: ZX_OK, payload };
        let observer = tx.alloc(Observer {
            packet: Packet::new(raw, Some(source.id), source.object.sync_point()),
            of_object: Links::default(),
            of_port: Links::default(),
            object: Ref::to(source.object),
            port: Ref::to(self),
            handle: source.id,
            trigger,
            options,
        })?;
        if !options.contains(WaitOptions::EDGE) && source.object.signals().intersects(trigger) {
            observer.send(tx);
        } else {
            // Zircon fires the newest first, and programs have come to rely on the order.
            source.object.signal_state.observers.push_front(tx, observer);
            self.observers.push_back(tx, observer);
        }
        Ok(())
    }

    /// Withdraws the waits made through `source` with `key`, and any packets that they queued.
    pub fn cancel(&self, tx: &Txn, source: Held, key: u64) -> Result<()> {
        let observers = source.object.signal_state.observers.iter();
        let observers = observers
            .filter(|observer| observer.handle == source.id && observer.port == Ref::to(self));
        let packets =
            self.packets.iter().filter(|packet| packet.contents.source == Some(source.id));
        self.withdraw(tx, key, observers, packets)
    }

    /// Withdraws every wait and every queued packet that has `key`.
    pub fn cancel_key(&self, tx: &Txn, key: u64) -> Result<()> {
        self.withdraw(tx, key, self.observers.iter(), self.packets.iter())
    }

    fn withdraw(
        &self,
        tx: &Txn,
        key: u64,
        observers: impl Iterator<Item = &'static Observer>,
        packets: impl Iterator<Item = &'static Packet>,
    ) -> Result<()> {
        let mut found = false;
        for observer in observers.filter(|observer| observer.packet.contents.key == key) {
            observer.cancel(tx)?;
            found = true;
        }
        for packet in packets.filter(|packet| packet.contents.key == key) {
            self.discard(tx, packet);
            found = true;
        }
        require(found, Status::NOT_FOUND)
    }

    #[inline(always)]
    fn deliver(&self, tx: &Txn, packet: &Packet) {
        match self.receivers.iter().find(|receiver| !receiver.is_abandoned()) {
            Some(receiver) => receiver.complete(tx, Outcome::Packet(Ref::to(packet))),
            None => {
                if packet.is_user() {
                    self.user_packets.update(tx, |count| count + 1);
                }
                self.queue_of(packet).push_back(tx, packet);
            }
        }
    }

    fn queue_of(&self, packet: &Packet) -> &List<Packet> {
        if packet.contents.kind == ZX_PKT_TYPE_INTERRUPT { &self.interrupts } else { &self.packets }
    }

    fn discard(&self, tx: &Txn, packet: &Packet) -> RawPacket {
        if packet.is_user() {
            self.user_packets.update(tx, |count| count - 1);
        }
        self.queue_of(packet).remove(tx, packet);
        tx.free(packet);
        packet.open()
    }
}

impl Behavior for Port {
    fn on_zero_handles(&self, tx: &Txn) -> Result<()> {
        self.receivers.complete_all(tx, Status::CANCELED);
        Ok(())
    }

    fn tear_down(&self, tx: &Txn) -> Result<Progress> {
        if let Some(observer) = self.observers.first() {
            observer.cancel(tx)?;
        } else if let Some(packet) = self.packets.first() {
            self.discard(tx, packet);
        } else {
            return Ok(Progress::Done);
        }
        Ok(Progress::More)
    }
}

impl Observer {
    pub fn handle(&self) -> HandleId {
        self.handle
    }

    pub fn trigger(&self) -> Signals {
        self.trigger
    }

    /// The object must be locked.
    #[inline]
    pub fn fire(&self, tx: &Txn) -> Result<()> {
        self.unlink(tx).map(|()| self.send(tx))
    }

    /// The caller holds one of the two locks, which keeps the other party alive while it is taken.
    pub fn cancel(&self, tx: &Txn) -> Result<()> {
        self.object.lock(tx)?;
        self.unlink(tx).map(|()| tx.free(self))
    }

    #[inline(always)]
    fn unlink(&self, tx: &Txn) -> Result<()> {
        self.port.lock(tx)?;
        self.object.signal_state.observers.remove(tx, self);
        self.port.observers.remove(tx, self);
        Ok(())
    }

    /// Fills the packet in as a `zx_packet_signal_t`, and gives the block to the port.
    #[inline(always)]
    fn send(&self, tx: &Txn) {
        let [signals, _, timestamp, _] = &self.packet.contents.payload;
        signals.set(
            tx,
            u64::from(self.object.signals().bits()) << 32 | u64::from(self.trigger.bits()),
        );
        if self.options.contains(WaitOptions::TIMESTAMP) {
            timestamp.set(tx, clock::monotonic() as u64);
        } else if self.options.contains(WaitOptions::BOOT_TIMESTAMP) {
            timestamp.set(tx, clock::boot() as u64);
        }
        self.port.deliver(tx, &self.packet);
    }
}
