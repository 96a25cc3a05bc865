//! Having the kernel start a Linux program as a new Zircon process.

#![allow(unsafe_code)]

use crate::host;
use crate::prelude::*;

pub struct Launch {
    pub path: CString,
    pub arguments: Vec<CString>,
    pub environment: Vec<CString>,
    /// The startup handles, by label.
    pub handles: Vec<(u32, Handle)>,
    fds: Vec<zirconia_exec_fd_t>,
    /// Descriptors that exist only to be passed on.
    owned: Vec<OwnedFd>,
}

impl Launch {
    pub fn new(path: CString) -> Self {
        let (arguments, environment, handles, fds, owned) = Default::default();
        Self { path, arguments, environment, handles, fds, owned }
    }

    /// `source` must stay open until the program has started.
    pub fn give(&mut self, source: RawFd, target: RawFd) {
        self.fds.push(zirconia_exec_fd_t { source, target });
    }

    pub fn give_owned(&mut self, source: OwnedFd, target: RawFd) {
        self.give(source.as_raw_fd(), target);
        self.owned.push(source);
    }

    /// Puts at `target` too what the program is to have at `earlier`.
    pub fn give_again(&mut self, earlier: RawFd, target: RawFd) {
        let source = self.fds.iter().find(|fd| fd.target == earlier).map(|fd| fd.source);
        source.into_iter().for_each(|source| self.give(source, target));
    }

    /// Whether the program is to have a descriptor at `target`.
    pub fn has(&self, target: RawFd) -> bool {
        self.fds.iter().any(|fd| fd.target == target)
    }

    /// Gives the program a loader service, unless it has one: `resolved`, or else, if `shares_own`,
    /// a connection to any that this process has.
    pub fn give_loader(&mut self, resolved: Option<Handle>, shares_own: bool) -> Result<()> {
        if self.handles.iter().any(|(id, _)| *id == PA_LDSVC_LOADER) {
            return Ok(());
        }
        let loader = if resolved.is_none() && shares_own { clone_loader()? } else { resolved };
        self.handles.extend(loader.map(|loader| (PA_LDSVC_LOADER, loader)));
        Ok(())
    }

    pub fn start(self, job: &zx::Job, name: &CStr) -> Result<zx::Process> {
        let (process, _) = job.create_child_process(name.to_bytes())?;
        let (argv, envp) = (host::pointers(&self.arguments), host::pointers(&self.environment));
        let give =
            |(id, handle): (u32, Handle)| zirconia_exec_handle_t { id, handle: handle.into_raw() };
        let handles: Vec<zirconia_exec_handle_t> = self.handles.into_iter().map(give).collect();
        let program = zirconia_exec_t {
            path: self.path.as_ptr(),
            argv: argv.as_ptr(),
            envp: envp.as_ptr(),
            fds: self.fds.as_ptr(),
            num_fds: self.fds.len(),
            handles: handles.as_ptr(),
            num_handles: handles.len(),
        };
        // SAFETY: every array is as long as stated, and the handles are given away.
        zx::ok(unsafe { zirconia_process_exec(process.raw_handle(), &program) })?;
        Ok(process)
    }
}

fn clone_loader() -> Result<Option<Handle>> {
    let mut raw = ZX_HANDLE_INVALID;
    // SAFETY: `raw` is writable.
    match zx::ok(unsafe { zx::sys::dl_clone_loader_service(&mut raw) }) {
        // SAFETY: the handle is new.
        Ok(()) => Ok(Some(unsafe { Handle::from_raw(raw) })),
        Err(Status::UNAVAILABLE) => Ok(None),
        Err(status) => fail(status),
    }
}
