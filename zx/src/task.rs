//! Jobs, processes and threads.

use crate::*;

/// Something that runs, or holds things that do.
pub trait Task: AsHandleRef {
    /// Starts to end the task. `TASK_TERMINATED` is asserted once it has.
    fn kill(&self) -> Result<(), Status> {
        // SAFETY: no pointers are passed.
        ok(unsafe { sys::zx_task_kill(self.raw_handle()) })
    }

    /// Keeps the task from running until the token is closed.
    fn suspend(&self) -> Result<Handle, Status> {
        // SAFETY: `out` is writable.
        created(|out| unsafe { sys::zx_task_suspend(self.raw_handle(), out) })
    }

    fn create_exception_channel(&self) -> Result<Channel, Status> {
        // SAFETY: `out` is writable.
        created(|out| unsafe { sys::zx_task_create_exception_channel(self.raw_handle(), 0, out) })
    }

    /// Opens a job, process or thread that this task directly holds.
    fn get_child(&self, koid: &Koid, rights: Rights) -> Result<Handle, Status> {
        // SAFETY: `out` is writable.
        created(|out| unsafe {
            sys::zx_object_get_child(self.raw_handle(), koid.raw_koid(), rights.bits(), out)
        })
    }
}

object_type! {
    /// A group of processes and jobs.
    Job
}

impl Task for Job {}

pub type JobInfo = sys::zx_info_job_t;

impl Job {
    pub fn create_child_job(&self) -> Result<Self, Status> {
        // SAFETY: `out` is writable.
        created(|out| unsafe { sys::zx_job_create(self.raw_handle(), 0, out) })
    }

    /// Makes a process that has not started, and returns it with its address space.
    pub fn create_child_process(&self, name: &[u8]) -> Result<(Process, Vmar), Status> {
        // SAFETY: `name` is readable for its length, and both results are writable.
        created_pair(|process, vmar| unsafe {
            sys::zx_process_create(
                self.raw_handle(),
                name.as_ptr().cast(),
                name.len(),
                0,
                process,
                vmar,
            )
        })
    }

    pub fn children(&self) -> Result<Vec<Koid>, Status> {
        get_list(self.raw_handle(), sys::ZX_INFO_JOB_CHILDREN)
    }

    pub fn processes(&self) -> Result<Vec<Koid>, Status> {
        get_list(self.raw_handle(), sys::ZX_INFO_JOB_PROCESSES)
    }

    pub fn info(&self) -> Result<JobInfo, Status> {
        get_info(self.raw_handle(), sys::ZX_INFO_JOB)
    }
}

object_type! {
    /// An address space, a handle table and threads.
    Process
}

impl Task for Process {}

pub type ProcessInfo = sys::zx_info_process_t;

impl Process {
    /// Ends the calling process at once, with a 64-bit return code.
    pub fn exit(return_code: i64) -> ! {
        // SAFETY: no pointers are passed.
        unsafe { sys::zx_process_exit(return_code) }
    }

    pub fn handle_table(&self) -> Result<Vec<sys::zx_info_handle_extended_t>, Status> {
        get_list(self.raw_handle(), sys::ZX_INFO_HANDLE_TABLE)
    }

    pub fn threads(&self) -> Result<Vec<Koid>, Status> {
        get_list(self.raw_handle(), sys::ZX_INFO_PROCESS_THREADS)
    }

    pub fn info(&self) -> Result<ProcessInfo, Status> {
        get_info(self.raw_handle(), sys::ZX_INFO_PROCESS)
    }
}

object_type! {
    /// A thread of a process.
    Thread
}

impl Task for Thread {}

pub type ThreadInfo = sys::zx_info_thread_t;

impl Thread {
    pub fn get_thread_info(&self) -> Result<ThreadInfo, Status> {
        get_info(self.raw_handle(), sys::ZX_INFO_THREAD)
    }
}
