//! `zx_object_get_info` and `zx_object_get_child`.

use std::collections::HashMap;

use super::entry::Reviewed;
use super::exception::{exception_report, exception_report_v1};
use super::prelude::*;
use super::thread::task_runtime;
use crate::object::clock::Clock;
use crate::object::device::{Bti, Interrupt, Msi};
use crate::object::handle_table::Held;
use crate::object::resource::Resource;
use crate::object::socket::Socket;
use crate::object::system::System;
use crate::object::task::{Job, Thread, membership};
use crate::object::timer::Timer;

/// Where the program wants an answer.
#[derive(Clone, Copy)]
pub struct Answer {
    pub buffer: BytesOut,
    pub size: usize,
    pub actual: UserOut<usize>,
    pub avail: UserOut<usize>,
}

#[syscall]
fn object_get_info(
    handle: zx_handle_t,
    topic: zx_object_info_topic_t,
    buffer: BytesOut,
    size: usize,
    actual: UserOut<usize>,
    avail: UserOut<usize>,
) -> Reviewed {
    let result = describe(handle, topic, Answer { buffer, size, actual, avail });
    // Asking whether a handle is valid breaks no policy.
    Reviewed(if topic == ZX_INFO_HANDLE_VALID { result } else { policy::review(result) })
}

fn describe(handle: zx_handle_t, topic: u32, answer: Answer) -> Result<()> {
    if topic == ZX_INFO_JOB_PROCESSES {
        membership::notice_company()?;
    }
    transact(|tx| match topic {
        ZX_INFO_HANDLE_VALID => super::handle::probe(tx, handle),
        ZX_INFO_HANDLE_BASIC => answer.one(basic_info(get_any(tx, handle, Rights::NONE)?)),
        ZX_INFO_HANDLE_COUNT => {
            let handle_count = get_any(tx, handle, Rights::INSPECT)?.object.handle_count();
            answer.one(zx_info_handle_count_t { handle_count })
        }
        ZX_INFO_HANDLE_TABLE => {
            let rights = Rights::INSPECT | Rights::MANAGE_PROCESS | Rights::MANAGE_THREAD;
            let process = get::<Process>(tx, handle, rights)?;
            let owners = peer_owners(tx, process)?;
            // Zircon lists the newest first.
            answer.many(process.handles.iter().rev().map(|held| extended_info(held, &owners)))
        }
        ZX_INFO_CLOCK_MAPPED_SIZE => {
            answer.one(get::<Clock>(tx, handle, Rights::INSPECT)?.mapped_size()?)
        }
        ZX_INFO_SOCKET => answer.one(get::<Socket>(tx, handle, Rights::INSPECT)?.info()),
        ZX_INFO_TIMER => answer.one(get::<Timer>(tx, handle, Rights::INSPECT)?.info()),
        ZX_INFO_RESOURCE => answer.one(get::<Resource>(tx, handle, Rights::INSPECT)?.info()),
        ZX_INFO_JOB => answer.one(get::<Job>(tx, handle, Rights::INSPECT)?.info(tx)?),
        ZX_INFO_JOB_CHILDREN => {
            answer.many(get::<Job>(tx, handle, Rights::ENUMERATE)?.jobs().map(|job| job.koid()))
        }
        ZX_INFO_JOB_PROCESSES => answer.many(
            get::<Job>(tx, handle, Rights::ENUMERATE)?.processes().map(|process| process.koid()),
        ),
        ZX_INFO_PROCESS => answer.one(get::<Process>(tx, handle, Rights::INSPECT)?.info(tx)?),
        ZX_INFO_PROCESS_V1 => {
            answer.one(process_info_v1(get::<Process>(tx, handle, Rights::INSPECT)?.info(tx)?))
        }
        ZX_INFO_PROCESS_HANDLE_STATS => {
            answer.one(handle_stats(tx, get(tx, handle, Rights::INSPECT)?)?)
        }
        ZX_INFO_PROCESS_THREADS => answer.many(
            get::<Process>(tx, handle, Rights::ENUMERATE)?.threads().map(|thread| thread.koid()),
        ),
        ZX_INFO_THREAD => answer.one(get::<Thread>(tx, handle, Rights::INSPECT)?.info(tx)?),
        ZX_INFO_THREAD_STATS => answer.one(get::<Thread>(tx, handle, Rights::INSPECT)?.stats(tx)?),
        ZX_INFO_THREAD_EXCEPTION_REPORT => answer.one(exception_report(tx, handle)?),
        ZX_INFO_THREAD_EXCEPTION_REPORT_V1 => answer.one(exception_report_v1(tx, handle)?),
        ZX_INFO_TASK_RUNTIME => answer.one(task_runtime(tx, handle)?),
        ZX_INFO_TASK_RUNTIME_V1 => {
            let zx_info_task_runtime_t { cpu_time, queue_time, .. } = task_runtime(tx, handle)?;
            answer.one(zx_info_task_runtime_v1_t { cpu_time, queue_time })
        }
        ZX_INFO_BTI => answer.one(get::<Bti>(tx, handle, Rights::INSPECT)?.info()),
        ZX_INFO_MSI => answer.one(get::<Msi>(tx, handle, Rights::INSPECT)?.info()),
        ZX_INFO_INTERRUPT => answer.one(get::<Interrupt>(tx, handle, Rights::INSPECT)?.info()),
        // No handle is ever a VCPU's.
        ZX_INFO_VCPU => get_any(tx, handle, Rights::NONE).and(Err(Status::WRONG_TYPE)),
        _ => super::memory_info::answer(tx, handle, topic, answer),
    })
}

#[syscall]
fn object_get_child(
    handle: zx_handle_t,
    koid: zx_koid_t,
    rights: Rights,
    out: UserOut<zx_handle_t>,
) -> Result<()> {
    membership::notice_company()?;
    transact(|tx| {
        let parent = get_any(tx, handle, Rights::ENUMERATE)?;
        let rights = if rights == Rights::SAME_RIGHTS { parent.rights } else { rights };
        parent.require(rights)?;
        let wanted = |child: &&Object| child.koid() == koid;
        let child = match parent.object.downcast::<Job>() {
            Ok(job) => job
                .jobs()
                .map(|job| &**job)
                .chain(job.processes().map(|process| &**process))
                .find(wanted),
            Err(_) => {
                parent.object.downcast::<Process>()?.threads().map(|thread| &**thread).find(wanted)
            }
        };
        let child = child.ok_or(Status::NOT_FOUND)?;
        child.lock(tx)?;
        // A job stays in its parent's list until its teardown gets that far.
        require(!child.is_unused(), Status::NOT_FOUND)?;
        Handle::new(tx, child, rights)?.install(tx, out)
    })
}

impl Answer {
    pub fn one<T: Copy>(self, record: T) -> Result<()> {
        self.many([record].into_iter())?;
        require(self.size >= size_of::<T>(), Status::BUFFER_TOO_SMALL)
    }

    /// Writes as many records as fit, and counts them all.
    pub fn many<T: Copy>(self, records: impl Iterator<Item = T>) -> Result<()> {
        let room = self.size / size_of::<T>();
        let mut count = 0;
        for record in records {
            if count < room {
                self.buffer.cast().skip(count).write(record)?;
            }
            count += 1;
        }
        self.actual.write_unless_null(count.min(room))?;
        self.avail.write_unless_null(count)
    }
}

fn basic_info(held: Held) -> zx_info_handle_basic_t {
    zx_info_handle_basic_t {
        koid: held.object.koid(),
        rights: held.rights.bits(),
        r#type: held.object.object_type(),
        related_koid: held.object.related_koid(),
        ..Default::default()
    }
}

/// For each object of `process` that has a peer, the koid of a process that holds that peer.
fn peer_owners(tx: &Txn, process: &Process) -> Result<HashMap<zx_koid_t, zx_koid_t>> {
    let mut owners = HashMap::new();
    if !process.handles.iter().any(|held| held.object.has_peer()) {
        return Ok(owners);
    }
    for owner in System::root_job(tx)?.tree(tx)?.into_iter().flat_map(Job::processes) {
        owner.lock(tx)?;
        let peers = owner.handles.iter().filter(|held| held.object.has_peer());
        owners.extend(peers.map(|held| (held.object.related_koid(), owner.koid())));
    }
    Ok(owners)
}

fn extended_info(
    held: Held,
    peer_owners: &HashMap<zx_koid_t, zx_koid_t>,
) -> zx_info_handle_extended_t {
    let zx_info_handle_basic_t { koid, rights, r#type, related_koid, .. } = basic_info(held);
    zx_info_handle_extended_t {
        r#type,
        handle_value: held.id.value,
        rights,
        koid,
        related_koid,
        peer_owner_koid: peer_owners.get(&koid).copied().unwrap_or(ZX_KOID_INVALID),
        ..Default::default()
    }
}

fn process_info_v1(info: zx_info_process_t) -> zx_info_process_v1_t {
    let zx_info_process_t { return_code, flags, .. } = info;
    zx_info_process_v1_t {
        return_code,
        started: flags & ZX_INFO_PROCESS_FLAG_STARTED != 0,
        exited: flags & ZX_INFO_PROCESS_FLAG_EXITED != 0,
        debugger_attached: flags & ZX_INFO_PROCESS_FLAG_DEBUGGER_ATTACHED != 0,
        ..Default::default()
    }
}

fn handle_stats(tx: &Txn, process: &Process) -> Result<zx_info_process_handle_stats_t> {
    // On Fuchsia a thread has a handle to itself from the start, so a later use is no leak.
    if process.koid() == Process::current(tx).koid() {
        Thread::current(tx)?.own_handle(tx)?;
    }
    let mut handle_count = [0; ZX_OBJ_TYPE_UPPER_BOUND as usize];
    process.handles.iter().for_each(|held| handle_count[held.object.object_type() as usize] += 1);
    Ok(zx_info_process_handle_stats_t { handle_count })
}
