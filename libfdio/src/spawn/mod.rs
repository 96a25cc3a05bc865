//! `fdio_spawn`: working out what a new process starts with.

#![allow(unsafe_code)]

use std::ptr;

use crate::prelude::*;

pub struct Request<'a> {
    pub job: zx::Unowned<'a, zx::Job>,
    pub flags: u32,
    pub arguments: Vec<&'a CStr>,
    pub environment: Option<Vec<&'a CStr>>,
    pub actions: Vec<Action<'a>>,
}

pub enum Action<'a> {
    CloneFd(fdio_spawn_fd_t),
    TransferFd(fdio_spawn_fd_t, Option<OwnedFd>),
    AddHandle(u32, Handle),
    SetName(&'a CStr),
    Unknown,
}

pub struct Failure {
    pub status: Status,
    pub message: String,
}

impl From<Status> for Failure {
    fn from(status: Status) -> Self {
        Self { status, message: String::new() }
    }
}

fn failed(what: String) -> impl FnOnce(Status) -> Failure {
    move |status| Failure {
        status,
        message: format!("failed to {what}: {} ({status})", status.into_raw()),
    }
}

impl Request<'_> {
    pub fn spawn(self, path: &CStr) -> Result<zx::Process, Failure> {
        rustix::fs::access(path, rustix::fs::Access::EXEC_OK)
            .convert()
            .map_err(failed(format!("load executable from {}", path.to_string_lossy())))?;
        let is_open = |fd: RawFd| {
            // SAFETY: a descriptor that is not open only fails the call.
            fd >= 0 && rustix::io::fcntl_getfd(unsafe { BorrowedFd::borrow_raw(fd) }).is_ok()
        };
        let mut name = self.arguments.first().copied();
        let mut handles: Vec<(u32, Handle)> = Vec::new();
        let mut fds: Vec<zirconia_exec_fd_t> = Vec::new();
        let mut transferred: Vec<OwnedFd> = Vec::new();
        if self.flags & FDIO_SPAWN_CLONE_JOB != 0 {
            let job =
                self.job.duplicate(Rights::SAME_RIGHTS).map_err(failed("duplicate job".into()))?;
            handles.push((PA_JOB_DEFAULT, job.into()));
        }
        for action in self.actions {
            let fd = match action {
                Action::CloneFd(fd) => fd,
                Action::TransferFd(fd, owned) => {
                    let local_fd = owned.as_ref().map_or(-1, OwnedFd::as_raw_fd);
                    transferred.extend(owned);
                    fdio_spawn_fd_t { local_fd, ..fd }
                }
                Action::AddHandle(id, handle) => {
                    handles.push((id, handle));
                    continue;
                }
                Action::SetName(given) => {
                    name = Some(given);
                    continue;
                }
                Action::Unknown => continue,
            };
            require((0..FDIO_MAX_FD).contains(&fd.target_fd), Status::OUT_OF_RANGE)?;
            require(fds.iter().all(|given| given.target != fd.target_fd), Status::ALREADY_EXISTS)?;
            require(is_open(fd.local_fd), Status::INVALID_ARGS)?;
            fds.push(zirconia_exec_fd_t { source: fd.local_fd, target: fd.target_fd });
        }
        for fd in (0..3).filter(|&fd| self.flags & FDIO_SPAWN_CLONE_STDIO != 0 && is_open(fd)) {
            if fds.iter().all(|given| given.target != fd) {
                fds.push(zirconia_exec_fd_t { source: fd, target: fd });
            }
        }
        let name = name.ok_or(Status::INVALID_ARGS)?;
        let (process, _) = self
            .job
            .create_child_process(name.to_bytes())
            .map_err(failed("create process".into()))?;

        unsafe extern "C" {
            static environ: *const *const c_char;
        }
        let pointers = |list: &[&CStr]| -> Vec<*const c_char> {
            list.iter().map(|text| text.as_ptr()).chain([ptr::null()]).collect()
        };
        let inherits = self.environment.is_none() && self.flags & FDIO_SPAWN_CLONE_ENVIRON != 0;
        let (argv, envp) =
            (pointers(&self.arguments), pointers(&self.environment.unwrap_or_default()));
        let handles: Vec<zirconia_exec_handle_t> = handles
            .into_iter()
            .map(|(id, handle)| zirconia_exec_handle_t { id, handle: handle.into_raw() })
            .collect();
        // SAFETY: every array is as long as stated, and the handles are given away.
        zx::ok(unsafe {
            let program = zirconia_exec_t {
                path: path.as_ptr(),
                argv: argv.as_ptr(),
                envp: if inherits { environ } else { envp.as_ptr() },
                fds: fds.as_ptr(),
                num_fds: fds.len(),
                handles: handles.as_ptr(),
                num_handles: handles.len(),
            };
            zirconia_process_exec(process.raw_handle(), &program)
        })
        .map_err(failed("start process".into()))?;
        Ok(process)
    }
}
