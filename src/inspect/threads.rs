//! What each thread is doing, from what the kernel and Linux know together.

use zircon_abi::survey::{self, Awaited, Process};
use zircon_abi::*;

use super::system::{Koid, System};
use crate::procfs::{self, Call};

/// The library's own threads, which run none of the program's code.
const INTERNAL: [&[u8]; 3] = [b"zx-warden", b"zx-service", b"zx-last"];

pub struct Thread {
    /// Absent if the kernel has not heard of it.
    pub koid: Option<Koid>,
    pub process: Koid,
    pub tid: Option<i32>,
    pub name: Vec<u8>,
    pub state: State,
    /// A thread that is stopped or suspended may be in the middle of one too.
    pub wait: Option<Wait>,
    /// How long it is until the wait times out.
    pub time_left: Option<zx_duration_t>,
    pub is_in_transaction: bool,
    switches: i64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum State {
    Starting,
    Running,
    Blocked,
    Suspended,
    /// By a signal or a debugger.
    Stopped,
    Dead,
}

#[derive(Clone, PartialEq)]
pub enum Wait {
    Call {
        channel: Koid,
        txid: zx_txid_t,
        is_request_read: bool,
    },
    Signals {
        is_many: bool,
        items: Vec<Item>,
    },
    Port(Koid),
    Interrupt(Koid),
    /// The owner is a tid.
    Futex {
        address: u64,
        owner: Option<i32>,
    },
    Exception(Koid),
    Pager,
    Sleep,
    Linux(Call),
}

#[derive(Clone, Copy, PartialEq)]
pub struct Item {
    pub object: Koid,
    pub handle: zx_handle_t,
    pub signals: zx_signals_t,
}

/// The threads of every process, in the order of the processes.
pub fn list(system: &System) -> Vec<Thread> {
    system.processes.iter().flat_map(|process| of_process(system, process)).collect()
}

fn of_process(system: &System, process: &Process) -> Vec<Thread> {
    let known: Vec<_> = system.threads.iter().filter(|it| it.process == process.koid).collect();
    let mut threads: Vec<_> = known.iter().map(|it| Thread::of(system, process, it)).collect();
    for tid in procfs::threads_of(process.pid) {
        if threads.iter().all(|thread| thread.tid != Some(tid)) {
            let thread = Thread::as_linux_has_it(process, tid, true);
            let is_internal = INTERNAL.contains(&&thread.name[..]);
            threads.extend((thread.state != State::Dead && !is_internal).then_some(thread));
        }
    }
    // A spawned program's first thread is listed before the kernel knows its id.
    let first = threads.iter().position(|it| (it.koid, it.tid) == (None, Some(process.pid)));
    if let Some(first) = first.filter(|_| threads[0].tid.is_none()) {
        let first = threads.remove(first);
        threads[0] = Thread { koid: threads[0].koid, name: threads[0].name.clone(), ..first };
    }
    threads
}

impl Thread {
    fn as_linux_has_it(process: &Process, tid: i32, wants_call: bool) -> Self {
        let status = procfs::Status::of_thread(process.pid, tid);
        let state = match status.as_ref().map(procfs::Status::state) {
            _ if tid == 0 => State::Starting,
            None | Some(b'Z' | b'X') => State::Dead,
            Some(b'R') => State::Running,
            Some(b'T' | b't') => State::Stopped,
            Some(_) => State::Blocked,
        };
        let call = (wants_call && matches!(state, State::Blocked | State::Stopped))
            .then(|| Call::of(process.pid, tid))
            .filter(|&call| state == State::Blocked || call != Call::Other(None));
        Self {
            koid: None,
            process: process.koid,
            tid: Some(tid).filter(|&tid| tid != 0),
            name: status.as_ref().map(|status| status.name().to_vec()).unwrap_or_default(),
            state,
            wait: call.map(Wait::Linux),
            time_left: None,
            is_in_transaction: false,
            switches: status.map_or(0, |status| status.switches()),
        }
    }

    fn of(system: &System, process: &Process, known: &survey::Thread) -> Self {
        let is_suspended = system.object(known.koid).signals & ZX_THREAD_SUSPENDED != 0;
        let wait = Wait::of(system, known);
        let host = Self::as_linux_has_it(process, known.tid, wait.is_none() && !is_suspended);
        let state = match host.state {
            State::Running | State::Blocked if is_suspended => State::Suspended,
            // It spins for a while before it sleeps.
            State::Running if wait.is_some() => State::Blocked,
            state => state,
        };
        let wait = wait.filter(|_| state != State::Dead);
        let is_timed = known.state != ZX_THREAD_STATE_RUNNING && known.deadline != ZX_TIME_INFINITE;
        let now = zx::Time::get_monotonic().into_nanos();
        Self {
            koid: Some(known.koid),
            name: system.name(known.koid).to_vec(),
            state,
            time_left: (wait.is_some() && is_timed)
                .then(|| known.deadline.saturating_sub(now).max(0)),
            wait: wait.or(host.wait),
            is_in_transaction: known.is_in_transaction,
            ..host
        }
    }

    /// Whether it has been in one and the same wait since `earlier` was seen.
    pub fn is_unchanged_since(&self, earlier: &Self) -> bool {
        // A call has an id of its own. Any other wait may have ended, and begun again.
        let is_call = matches!(self.wait, Some(Wait::Call { .. }));
        self.state != State::Running
            && (self.state, &self.wait) == (earlier.state, &earlier.wait)
            && (is_call || self.switches == earlier.switches)
    }
}

impl Wait {
    fn of(system: &System, thread: &survey::Thread) -> Option<Self> {
        if let Some(&exception) = system.exceptions.get(&thread.koid) {
            return Some(Self::Exception(exception));
        }
        let waits = system.waits.get(&thread.koid).map(Vec::as_slice).unwrap_or_default();
        // An earlier one may belong to the call that a signal handler interrupted.
        Some(match waits.last() {
            Some(&Awaited::Reply { channel, txid, is_request_read }) => {
                Self::Call { channel, txid, is_request_read }
            }
            Some(Awaited::Signals { .. }) => {
                let item = |wait: &Awaited| match *wait {
                    Awaited::Signals { object, handle, signals } => {
                        Some(Item { object, handle, signals })
                    }
                    _ => None,
                };
                let items: Vec<Item> = waits.iter().filter_map(item).collect();
                let is_many = items.len() > 1 || thread.state == ZX_THREAD_STATE_BLOCKED_WAIT_MANY;
                Self::Signals { is_many, items }
            }
            Some(&Awaited::Packet { port }) => Self::Port(port),
            Some(&Awaited::Interrupt { interrupt }) => Self::Interrupt(interrupt),
            Some(&Awaited::Futex { address, owner }) => {
                let owner = system.threads.iter().find(|thread| thread.koid == owner);
                Self::Futex { address, owner: owner.map(|owner| owner.tid) }
            }
            None if thread.state == ZX_THREAD_STATE_BLOCKED_SLEEPING => Self::Sleep,
            None if thread.state == ZX_THREAD_STATE_BLOCKED_PAGER => Self::Pager,
            None if thread.state == ZX_THREAD_STATE_BLOCKED_WAIT_MANY => {
                Self::Signals { is_many: true, items: Vec::new() }
            }
            None => return None,
        })
    }

    /// The one thread that can end this wait, if it is known.
    pub fn awaited_tid(&self, system: &System) -> Option<i32> {
        match *self {
            Self::Futex { owner, .. } => owner,
            Self::Linux(Call::Join { tid } | Call::Mutex { owner: tid, .. }) => Some(tid),
            Self::Signals { ref items, .. } => match items[..] {
                [Item { object, signals: ZX_THREAD_TERMINATED, .. }] => {
                    system.threads.iter().find(|thread| thread.koid == object).map(|it| it.tid)
                }
                _ => None,
            },
            _ => None,
        }
    }
}
