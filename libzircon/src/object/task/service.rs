//! The service thread: work that only a process itself can do, started when first needed.

use std::collections::HashSet;
use std::sync::atomic::{AtomicI32, Ordering};

use super::{peek, raw_thread, suspend};
use crate::host::process::{self as host, HostId};
use crate::host::sync::PrivateLock;
use crate::host::thread;
use crate::host::tools::{tripwire, tsan};
use crate::object::caller::{self, Caller};
use crate::object::prelude::*;
use crate::object::system::System;
use crate::object::timer::alarm::Alarm;
use crate::object::timer::schedule;

/// A child from `fdio_spawn`. The program knows no pid to wait for, so its zombie is collected here.
struct Child {
    koid: zx_koid_t,
    host: HostId,
    /// A `fork` copies the list, but not the children.
    parent_pid: i32,
}

static CHILDREN: PrivateLock<Vec<Child>> = PrivateLock::new(Vec::new());

/// The pid of the process whose service thread is at work. A `fork` does not copy the thread.
static SERVING: AtomicI32 = AtomicI32::new(0);

/// Makes sure that this process has its service thread. Call it outside a transaction.
pub fn start() -> Result<()> {
    if SERVING.load(Ordering::Relaxed) == host::own_pid() {
        return Ok(());
    }
    caller::context()?;
    // The thread could only wait for a context, with nobody to tell.
    caller::claim_context()?.retire();
    launch()
}

/// Like [`start`], for a thread that has not been adopted in a process that has joined.
pub(super) fn launch() -> Result<()> {
    static SERVICE: thread::Singleton = thread::Singleton::new();
    // A process has this thread before it withholds a page.
    tripwire::prepare();
    SERVICE.start(c"zx-service", serve)
}

impl Process {
    /// Has the service thread see to what the caller has asked of this process.
    pub(super) fn request_service(&self, tx: &Txn) -> Result<()> {
        self.wake_service_thread(tx).map(|()| self.has_requests.set(tx, true))
    }

    /// Has the service thread look at its work again. One that is still starting will do so anyway.
    pub fn wake_service_thread(&self, tx: &Txn) -> Result<()> {
        self.lock(tx)?;
        self.service_thread.get().inspect(|&thread| tx.ring(thread));
        Ok(())
    }
}

pub(super) fn expect_zombie(koid: zx_koid_t, host: HostId) {
    CHILDREN.with(|children| children.push(Child { koid, host, parent_pid: host::own_pid() }));
    // It may have been buried already, when there was nothing here to collect.
    let _ = transact(|tx| Process::current(tx).wake_service_thread(tx));
}

/// Collects the zombie of a process that has ended, if it is this one's to collect.
pub(super) fn collect_zombie(koid: zx_koid_t) {
    let child =
        CHILDREN.with(|children| children.extract_if(.., |child| child.koid == koid).next());
    if let Some(child) = child.filter(|child| child.parent_pid == host::own_pid()) {
        child.host.reap();
    }
}

fn serve() {
    let context = caller::adopt_internal();
    SERVING.store(host::own_pid(), Ordering::Relaxed);
    thread::make_punctual();
    let _ = transact(|tx| {
        let process = Process::current(tx);
        process.lock(tx).map(|()| process.service_thread.point_to(tx, context))
    });
    let mut alarm = Alarm::default();
    loop {
        let ticket = context.doorbell.ticket();
        crate::object::vmar::serve(context);
        serve_requests(Caller::of_context(context).process());
        collect_buried_children();
        let due = schedule::serve().min(crate::object::pressure::serve());
        alarm.wait_until(due, |deadline| context.doorbell.sleep(ticket, deadline));
    }
}

fn serve_requests(process: &Process) {
    if process.has_requests.peek() {
        let _ = transact(|tx| process.lock(tx).map(|()| process.has_requests.set(tx, false)));
        if !tsan::is_present() {
            let _ = raw_thread::run_started_threads();
        }
        suspend::signal_interrupted();
        peek::serve();
    }
}

/// A zombie must stay until the warden has read its status, which it has once the child is unlisted.
fn collect_buried_children() {
    let mut buried: Vec<zx_koid_t> =
        CHILDREN.with(|children| children.iter().map(|child| child.koid).collect());
    if buried.is_empty() {
        return;
    }
    let listed: Result<HashSet<zx_koid_t>> = transact(|tx| {
        Ok(System::locked(tx)?.processes.iter().map(|process| process.koid()).collect())
    });
    buried.retain(|koid| listed.as_ref().is_ok_and(|listed| !listed.contains(koid)));
    buried.into_iter().for_each(collect_zombie);
}
