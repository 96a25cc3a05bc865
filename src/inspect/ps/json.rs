//! For programs. `docs/debugging.md` lists the fields, which stay as they are.

use zircon_abi::survey::{Job, Process};
use zircon_abi::*;

use super::View;
use crate::inspect::cycles::Suspect;
use crate::inspect::json::{Json, object};
use crate::inspect::threads::{Item, Thread, Wait};
use crate::inspect::words::signal_names;
use crate::names;
use crate::procfs::Call;

impl View {
    pub fn json(&self) -> Json {
        let system = &self.system;
        let job = |job: &Job| {
            let parent = Some(job.parent).filter(|&koid| koid != ZX_KOID_INVALID);
            object! { "koid": job.koid, "name": system.name(job.koid), "parent": parent }
        };
        let process = |process: &Process| {
            object! {
                "koid": process.koid,
                "pid": system.pid(process.koid),
                "name": system.name(process.koid),
                "job": process.job,
                "state": self.state_of(process),
                "threads": Json::list(self.threads_of(process.koid).map(|it| self.thread_json(it))),
            }
        };
        let deadlock = |cycle: &Vec<usize>| object! { "threads": self.members(cycle) };
        let suspect = |it: &Suspect| {
            object! { "threads": self.members(&it.threads), "unless": self.members(&it.unless) }
        };
        object! {
            "complete": system.is_complete,
            "jobs": Json::list(system.jobs.iter().map(job)),
            "processes": Json::list(system.processes.iter().map(process)),
            "deadlocks": Json::list(self.cycles.deadlocks.iter().map(deadlock)),
            "suspects": Json::list(self.cycles.suspects.iter().map(suspect)),
        }
    }

    fn members(&self, indices: &[usize]) -> Json {
        Json::list(indices.iter().map(|&index| &self.threads[index]).map(|thread| {
            object! { "koid": thread.koid, "pid": self.system.pid(thread.process), "tid": thread.tid }
        }))
    }

    fn thread_json(&self, thread: &Thread) -> Json {
        object! {
            "koid": thread.koid,
            "tid": thread.tid,
            "name": &thread.name[..],
            "state": thread.state.name(),
            "in_kernel": thread.is_in_transaction,
            "blocked_on": thread.wait.as_ref().map(|wait| self.wait_json(wait)),
            "timeout_ns": thread.time_left,
        }
    }

    fn wait_json(&self, wait: &Wait) -> Json {
        let system = &self.system;
        match *wait {
            Wait::Call { channel, txid, is_request_read } => object! {
                "kind": "call",
                "koid": channel,
                "txid": txid,
                "request_read": is_request_read,
                "peer": system.peer_json(channel),
            },
            Wait::Signals { is_many, ref items } => object! {
                "kind": if is_many { "wait_many" } else { "wait_one" },
                "items": Json::list(items.iter().map(|&item| self.item_json(item, None))),
            },
            Wait::Port(port) => {
                let items = self.watches(port).map(|(key, item)| self.item_json(item, Some(key)));
                object! { "kind": "port", "koid": port, "items": Json::list(items) }
            }
            Wait::Interrupt(koid) => object! { "kind": "interrupt", "koid": koid },
            Wait::Futex { address, owner } => {
                object! { "kind": "futex", "address": address, "owner_tid": owner }
            }
            Wait::Exception(koid) => {
                object! { "kind": "exception", "koid": koid, "holders": system.holders_json(koid) }
            }
            Wait::Pager => object! { "kind": "pager" },
            Wait::Sleep | Wait::Linux(Call::Sleep) => object! { "kind": "sleep" },
            Wait::Linux(Call::Join { tid }) => object! { "kind": "join", "tid": tid },
            Wait::Linux(Call::Mutex { address, owner }) => {
                object! { "kind": "mutex", "address": address, "owner_tid": owner }
            }
            Wait::Linux(Call::Pause) => object! { "kind": "linux", "call": "pause" },
            Wait::Linux(Call::Other(name)) => object! { "kind": "linux", "call": name },
        }
    }

    fn item_json(&self, item: Item, key: Option<u64>) -> Json {
        let object = self.system.object(item.object);
        object! {
            "handle": item.handle,
            "type": names::object_type(object.object_type),
            "koid": item.object,
            "signals": Json::list(signal_names(object, item.signals)),
            "key": key,
            "peer": self.system.peer_json(item.object),
        }
    }
}
