//! How long tasks have run. Each remembers its last reading, which is all that outlasts it.

use super::thread::Stage;
use super::{Job, Thread};
use crate::host::usage::{self, Runtime};
use crate::object::prelude::*;

pub fn info(tx: &Txn, task: &Object) -> Result<zx_info_task_runtime_t> {
    let Runtime { cpu, queue, page_faults, lock_waits } = match task.object_type() {
        ZX_OBJ_TYPE_THREAD => task.downcast::<Thread>()?.measure(tx)?,
        ZX_OBJ_TYPE_JOB => task.downcast::<Job>()?.measure(tx)?,
        _ => task.downcast::<Process>()?.measure(tx)?,
    };
    Ok(zx_info_task_runtime_t {
        cpu_time: cpu,
        queue_time: queue,
        page_fault_time: page_faults,
        lock_contention_time: lock_waits,
    })
}

impl Thread {
    pub fn stats(&self, tx: &Txn) -> Result<zx_info_thread_stats_t> {
        require(self.stage.get() != Stage::Dead, Status::BAD_STATE)?;
        let total_runtime = self.measure(tx)?.cpu;
        let cpu = self.process().host().and_then(|host| usage::last_cpu(host.pid, self.tid()));
        let last_scheduled_cpu = cpu.unwrap_or(ZX_INFO_INVALID_CPU);
        Ok(zx_info_thread_stats_t { total_runtime, last_scheduled_cpu, ..Default::default() })
    }

    fn measure(&self, tx: &Txn) -> Result<Runtime> {
        self.process().lock(tx)?;
        if let Some(host) = self.process().host().filter(|_| self.tid() != 0) {
            self.runtime.update(tx, |last| last.max(Runtime::of_thread(host.pid, self.tid())));
        }
        self.note_delays(tx);
        Ok(self.runtime.get())
    }

    /// Takes a reading from the thread's context. The process must be locked.
    pub(super) fn note_delays(&self, tx: &Txn) {
        let Some(context) = self.context.target() else { return };
        let (page_faults, lock_waits) = (context.page_faults.total(), context.lock_waits.total());
        let delays = Runtime { page_faults, lock_waits, ..Runtime::default() };
        self.runtime.update(tx, |last| last.max(delays));
    }
}

impl Process {
    fn measure(&self, tx: &Txn) -> Result<Runtime> {
        self.lock(tx)?;
        let mut threads = self.ended_threads.get();
        for thread in self.threads() {
            threads = threads + thread.measure(tx)?;
        }
        let whole = self.host().map(|host| Runtime::of_process(host.pid)).unwrap_or_default();
        self.runtime.update(tx, |last| last.max(threads).max(whole));
        Ok(self.runtime.get())
    }
}

impl Job {
    fn measure(&self, tx: &Txn) -> Result<Runtime> {
        let ended = self.ended_processes.get();
        self.processes().try_fold(ended, |sum, process| Ok(sum + process.measure(tx)?))
    }
}
