//! Critical processes, whose end is the end of a job.

use super::{Job, warden};
use crate::host::process::ring_bell;
use crate::object::prelude::*;

/// The job is above the process, which therefore keeps it alive.
#[repr(C)]
#[derive(Clone, Copy)]
pub(super) struct Critical {
    job: Ref<Job>,
    only_on_failure: bool,
}

/// Sees to it that there is a warden, who sends the signals when a critical process has ended.
pub fn prepare() -> Result<()> {
    transact(|_| Ok(())).and_then(|()| warden::stand_by())
}

impl Process {
    pub fn make_critical(&self, tx: &Txn, job: &Job, only_on_failure: bool) -> Result<()> {
        require(self.critical.get().is_none(), Status::ALREADY_BOUND)?;
        let mut ancestors = std::iter::successors(Some(self.job()), |job| job.parent());
        require(ancestors.any(|ancestor| ancestor.koid() == job.koid()), Status::INVALID_ARGS)?;
        self.critical.set(tx, Some(Critical { job: Ref::to(job), only_on_failure }));
        Ok(())
    }

    /// Kills the job that depended on this process, which has just ended.
    pub(super) fn take_job_along(&self, tx: &Txn) -> Result<()> {
        let Some(Critical { job, only_on_failure }) = self.critical.get() else { return Ok(()) };
        if !only_on_failure || self.info(tx)?.return_code != 0 {
            job.kill(tx, ZX_TASK_RETCODE_CRITICAL_PROCESS_KILL)?;
            // The warden needs the victims' locks, so it sees them only after the commit.
            ring_bell();
        }
        Ok(())
    }
}
