//! How both commands speak of a process, and of the other end of a pair.

use zircon_abi::survey::Object;
use zircon_abi::*;

use super::json::{Json, object};
use super::system::{Holder, Koid, System};
use crate::names;
use crate::terminal::quote;

pub const INCOMPLETE: &str = "The system kept changing as it was read, so some of it is missing.\n";

impl System {
    /// Such as `"server" (pid 42)`.
    pub fn process_label(&self, koid: Koid) -> String {
        let id = self.pid(koid).map_or(format!("koid {koid}"), |pid| format!("pid {pid}"));
        format!("{} ({id})", quote(self.name(koid)))
    }

    /// Such as `vmo 1031 "pages"`.
    pub fn object_label(&self, koid: Koid) -> String {
        let kind = names::object_type(self.object(koid).object_type);
        match self.name(koid) {
            [] => format!("{kind} {koid}"),
            name => format!("{kind} {koid} {}", quote(name)),
        }
    }

    /// Such as `held by "server" (pid 42)`.
    pub fn whereabouts(&self, object: Object) -> String {
        let place = |holder: Holder| {
            let how = if holder.is_in_message { "in a message for" } else { "held by" };
            format!("{how} {}", self.process_label(holder.process))
        };
        let places: Vec<String> = self.holders(object.koid).into_iter().map(place).collect();
        match &places[..] {
            _ if object.handle_count == 0 => "closed".into(),
            [] => "held by the kernel".into(),
            places => places.join(" and "),
        }
    }

    pub fn holders_json(&self, object: Koid) -> Json {
        Json::list(self.holders(object).into_iter().map(|holder| {
            object! {
                "koid": holder.process,
                "pid": self.pid(holder.process),
                "name": self.name(holder.process),
                "in_message": holder.is_in_message,
            }
        }))
    }

    pub fn peer_json(&self, koid: Koid) -> Option<Json> {
        self.peer(koid).map(|peer| {
            object! {
                "koid": peer.koid,
                "closed": peer.handle_count == 0,
                "queued": queue_of(peer).map(|(depth, _)| depth),
                "holders": self.holders_json(peer.koid),
            }
        })
    }
}

/// How much waits to be read from an open object that has a queue, and of what.
pub fn queue_of(object: Object) -> Option<(u32, &'static str)> {
    let unit = match object.object_type {
        ZX_OBJ_TYPE_CHANNEL => "message",
        ZX_OBJ_TYPE_SOCKET => "byte",
        ZX_OBJ_TYPE_FIFO => "element",
        ZX_OBJ_TYPE_PORT => "packet",
        _ => return None,
    };
    (object.handle_count > 0).then_some((object.queued, unit))
}

pub fn signal_names(object: Object, signals: zx_signals_t) -> Vec<String> {
    names::signals_of(object.object_type).bits(signals.into())
}
