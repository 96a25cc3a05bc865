//! What an object is called, and what it holds.

use super::Survey;
use crate::arena::{Far, field};
use crate::object::channel::{Channel, Enclosure, Message};
use crate::object::clock::Clock;
use crate::object::device::Bti;
use crate::object::fifo::{Fifo, Ring};
use crate::object::iob::{Common, Iob};
use crate::object::port::{Observer, Packet, Port};
use crate::object::prelude::*;
use crate::object::resource::Resource;
use crate::object::socket::Socket;
use crate::object::task::exception::Exception;
use crate::object::task::{Job, Thread};
use crate::object::vmo::Vmo;
use crate::prelude::survey::{self as facts, Fact};

// So a message's `Some(enclosure)` is laid out as the enclosure is.
const _: () = assert!(size_of::<Option<Enclosure>>() == size_of::<Enclosure>());

impl<'a> Survey<'a, '_> {
    pub(super) fn describe(&mut self, object: Far<'a, Object>) {
        let (koid, object_type) = (self.mention(object), type_of(object));
        let queued = match object_type {
            ZX_OBJ_TYPE_CHANNEL => self.channel(object.cast(), koid),
            ZX_OBJ_TYPE_PORT => self.port(object.cast(), koid),
            ZX_OBJ_TYPE_SOCKET => field!(object.cast(), Socket.inbox.len).get(),
            ZX_OBJ_TYPE_FIFO => {
                let bytes = field!(field!(object.cast(), Fifo.inbox).follow(), Ring.len).get();
                bytes.checked_div(field!(object.cast(), Fifo.element_size).read()).unwrap_or(0)
            }
            _ => 0,
        };
        if object_type == ZX_OBJ_TYPE_EXCEPTION && field!(object, Object.handles).get() > 0 {
            let thread = self.mention(field!(object.cast(), Exception.thread).follow());
            (self.tell)(Fact::Excepted { thread, exception: koid });
        }
        let peer = sibling_of(object).map_or(ZX_KOID_INVALID, |peer| self.mention(peer));
        (self.tell)(Fact::Object(facts::Object {
            koid,
            object_type,
            name: name_of(object).map(|name| name.cast().read()).unwrap_or_default(),
            signals: field!(object, Object.signal_state.active).get().bits(),
            handle_count: field!(object, Object.handles).get(),
            peer,
            queued,
        }));
    }

    /// Returns how many messages it has.
    fn channel(&mut self, channel: Far<'a, Channel>, carrier: zx_koid_t) -> u32 {
        for message in inbox_of(channel) {
            for enclosure in field!(message, Message.handles).elements(ZX_CHANNEL_MAX_MSG_HANDLES) {
                let object = field!(enclosure.cast(), Enclosure.handle.object).follow();
                let object = self.mention(object);
                (self.tell)(Fact::Enclosed { object, carrier });
            }
        }
        field!(channel, Channel.pending).get()
    }

    /// Returns how many packets it has.
    fn port(&mut self, port: Far<'a, Port>, koid: zx_koid_t) -> u32 {
        for observer in field!(port, Port.observers).nodes(|it| field!(it, Observer.of_port)) {
            if port.expect(field!(observer, Observer.port).follow() == port) {
                let watch = facts::Watch {
                    port: koid,
                    object: self.mention(field!(observer, Observer.object).follow()),
                    handle: field!(observer, Observer.handle.value).read(),
                    signals: field!(observer, Observer.trigger).read().bits(),
                    key: field!(observer, Observer.packet.contents.key).read(),
                };
                (self.tell)(Fact::Watch(watch));
            }
        }
        let queues = [field!(port, Port.interrupts), field!(port, Port.packets)];
        queues.map(|queue| queue.nodes(|it| field!(it, Packet.links)).len() as u32).iter().sum()
    }
}

pub(super) fn type_of(object: Far<'_, Object>) -> zx_obj_type_t {
    field!(object, Object.object_type).read().into()
}

pub(super) fn sibling_of(object: Far<'_, Object>) -> Option<Far<'_, Object>> {
    let distance = field!(object, Object.to_sibling).read();
    (distance != 0).then(|| object.moved_by(distance.into()))
}

pub(super) fn inbox_of(channel: Far<'_, Channel>) -> Vec<Far<'_, Message>> {
    field!(channel, Channel.inbox).nodes(|it| field!(it, Message.links))
}

fn name_of(object: Far<'_, Object>) -> Option<Far<'_, Field<Name>>> {
    Some(match type_of(object) {
        ZX_OBJ_TYPE_BTI => field!(object.cast(), Bti.name),
        ZX_OBJ_TYPE_CLOCK => field!(object.cast(), Clock.name),
        ZX_OBJ_TYPE_IOB => field!(field!(object.cast(), Iob.common).follow(), Common.name),
        ZX_OBJ_TYPE_JOB => field!(object.cast(), Job.name),
        ZX_OBJ_TYPE_PROCESS => field!(object.cast(), Process.name),
        ZX_OBJ_TYPE_RESOURCE => field!(object.cast(), Resource.name),
        ZX_OBJ_TYPE_THREAD => field!(object.cast(), Thread.name),
        ZX_OBJ_TYPE_VMO => field!(object.cast(), Vmo.name),
        _ => return None,
    })
}
