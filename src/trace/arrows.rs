//! Finding the write that each read took its data from.

use std::collections::{HashMap, VecDeque};
use std::hash::{DefaultHasher, Hash, Hasher};

use trace_link::Record;
use zircon_abi::*;

use super::call::{self, Call, ObjectId};
use super::describe::message_in;
use super::signature::Manner;

/// The start of a call.
#[derive(Clone, Copy)]
pub struct Origin {
    pub pid: i32,
    pub tid: i32,
    pub time: i64,
    pub is_selected: bool,
}

struct Unread {
    origin: Origin,
    what: What,
}

#[derive(Clone, Copy, PartialEq)]
enum What {
    /// A message or a packet, known by its contents: writers that race can arrive in either order.
    /// The request of a call has no transaction id yet.
    Message { txid: Option<u32>, digest: u64 },
    /// So many bytes or elements of a stream.
    Units(u64),
}

/// What is to be read: the object, and whether by a socket's control plane.
type Queue = (ObjectId, bool);

#[derive(Default)]
pub struct Arrows {
    queues: HashMap<Queue, VecDeque<Unread>>,
    /// The ends of datagram sockets.
    datagrams: std::collections::HashSet<ObjectId>,
}

impl Arrows {
    /// Notes what a call writes. Only a blocked `zx_channel_call` has no result by now.
    pub fn begin(&mut self, call: &Call) -> Option<()> {
        if call.name() == "zx_socket_create" && has_option(call, ZX_SOCKET_DATAGRAM) {
            self.datagrams.extend(call.returned()?.handles.iter().map(|it| call.object(it.koid)));
        }
        let subject = call.subject()?;
        let was_sent = match call.status() {
            Some(ZX_OK) => true,
            None | Some(ZX_ERR_TIMED_OUT | ZX_ERR_CANCELED | ZX_ERR_PEER_CLOSED) => {
                call.manner() == Manner::Calls || call.status().is_none()
            }
            Some(status) => status == ZX_ERR_BUFFER_TOO_SMALL && call.manner() == Manner::Calls,
        };
        let (reader, what) = match call.name() {
            _ if !was_sent => return None,
            "zx_port_queue" => (subject.koid, packet(call, &call.entry)?),
            "zx_socket_write" => (subject.related_koid, What::Units(call.output("actual")?)),
            "zx_fifo_write" => (subject.related_koid, What::Units(call.output("actual_count")?)),
            _ => (subject.related_koid, message(call, &call.entry)?),
        };
        let Record { pid, tid, time, .. } = call.entry;
        let origin = Origin { pid, tid, time, is_selected: call.is_selected.get() };
        if what != What::Units(0) {
            self.queues.entry(queue(call, reader)).or_default().push_back(Unread { origin, what });
        }
        Some(())
    }

    /// The writes that a call has read from.
    pub fn end(&mut self, call: &Call) -> Option<Vec<Origin>> {
        let (koid, record) = (call.subject()?.koid, call.returned()?);
        let key = queue(call, koid);
        let unread = self.queues.get_mut(&key)?;
        let origins = match (call.name(), call.status()?) {
            ("zx_channel_read" | "zx_channel_read_etc", ZX_ERR_BUFFER_TOO_SMALL)
                if has_option(call, ZX_CHANNEL_READ_MAY_DISCARD) =>
            {
                vec![unread.pop_front()?.origin]
            }
            (_, ..ZX_OK) => return None,
            ("zx_socket_read", _) if has_option(call, ZX_SOCKET_PEEK) => return None,
            ("zx_socket_read", _) if key.1 || self.datagrams.contains(&key.0) => {
                vec![unread.pop_front()?.origin]
            }
            ("zx_socket_read", _) => take_units(unread, call.output("actual")?),
            ("zx_fifo_read", _) => take_units(unread, call.output("actual_count")?),
            ("zx_port_wait", _) => vec![take_message(unread, packet(call, &record)?)?],
            _ => vec![take_message(unread, message(call, &record)?)?],
        };
        if unread.is_empty() {
            self.queues.remove(&key);
        }
        Some(origins)
    }
}

fn take_units(unread: &mut VecDeque<Unread>, mut count: u64) -> Vec<Origin> {
    let mut origins = Vec::new();
    while let (Some(Unread { origin, what: What::Units(left) }), 1..) = (unread.front_mut(), count)
    {
        origins.push(*origin);
        let taken = count.min(*left);
        (count, *left) = (count - taken, *left - taken);
        if *left == 0 {
            unread.pop_front();
        }
    }
    origins
}

fn take_message(unread: &mut VecDeque<Unread>, read: What) -> Option<Origin> {
    let What::Message { digest, .. } = read else { return None };
    let wanted = [read, What::Message { txid: None, digest }];
    let index = unread.iter().position(|it| wanted.contains(&it.what))?;
    unread.remove(index).map(|it| it.origin)
}

fn message(call: &Call, record: &Record) -> Option<What> {
    let (contents, _) = message_in(call, record)?;
    let (txid, rest) = contents.bytes.split_at(contents.bytes.len().min(4));
    let has_txid = record.is_return || call.manner() != Manner::Calls;
    Some(What::Message { txid: has_txid.then(|| call::integer(txid) as u32), digest: digest(rest) })
}

fn packet(call: &Call, record: &Record) -> Option<What> {
    let bytes = &call.memory(record, "packet")?.bytes;
    // The kernel sets the type of a packet that is queued.
    let (key, kind, rest) = (bytes.get(..8)?, bytes.get(8..12)?, bytes.get(12..)?);
    let is_queued = !record.is_return || call::integer(kind) == ZX_PKT_TYPE_USER.into();
    is_queued.then(|| What::Message { txid: None, digest: digest((key, rest)) })
}

fn digest(contents: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    contents.hash(&mut hasher);
    hasher.finish()
}

fn queue(call: &Call, reader: zx_koid_t) -> Queue {
    (
        call.object(reader),
        call.name().starts_with("zx_socket_") && has_option(call, ZX_SOCKET_CONTROL),
    )
}

fn has_option(call: &Call, option: u32) -> bool {
    call.argument("options").is_some_and(|options| options as u32 & option != 0)
}
