//! `fdio_spawn`, safely.

#![allow(unsafe_code)]

use std::collections::BTreeMap;
use std::ffi::{CStr, CString, OsStr, OsString, c_char};
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::ptr;

use fdio_abi::*;

use crate::manager::prelude::*;

pub enum Executable {
    Path(PathBuf),
    Vmo(zx::Vmo),
}

pub struct Command {
    pub executable: Executable,
    pub arguments: Vec<String>,
    pub environment: BTreeMap<OsString, OsString>,
    pub stdio: [OwnedFd; 3],
    pub namespace: Vec<(String, Channel)>,
    /// By their `PA_*` types.
    pub handles: Vec<(u32, Channel)>,
}

fn c_string(text: impl AsRef<OsStr>) -> Result<CString> {
    Ok(CString::new(text.as_ref().as_bytes()).map_err(|_| "the program has a null character")?)
}

fn c_strings(texts: impl Iterator<Item = impl AsRef<OsStr>>) -> Result<Vec<CString>> {
    texts.map(c_string).collect()
}

fn pointers(strings: &[CString]) -> Vec<*const c_char> {
    strings.iter().map(|it| it.as_ptr()).chain([ptr::null()]).collect()
}

impl Command {
    pub fn spawn(self, job: &zx::Job) -> Result<zx::Process> {
        let settings =
            self.environment.iter().map(|(name, value)| [&**name, value].join("=".as_ref()));
        let (arguments, environment) = (c_strings(self.arguments.iter())?, c_strings(settings)?);
        let prefixes = c_strings(self.namespace.iter().map(|(path, _)| path))?;
        let path = match &self.executable {
            Executable::Path(path) => c_string(path)?,
            Executable::Vmo(_) => CString::default(),
        };

        let mut actions = Vec::new();
        let mut add = |action, operand| actions.push(fdio_spawn_action_t { action, operand });
        for (fd, target_fd) in self.stdio.iter().zip(0..) {
            let fd = fdio_spawn_fd_t { local_fd: fd.as_raw_fd(), target_fd };
            add(FDIO_SPAWN_ACTION_CLONE_FD, fdio_spawn_operand_t { fd });
        }
        for ((_, directory), prefix) in self.namespace.into_iter().zip(&prefixes) {
            let ns = fdio_spawn_ns_t { prefix: prefix.as_ptr(), handle: directory.into_raw() };
            add(FDIO_SPAWN_ACTION_ADD_NS_ENTRY, fdio_spawn_operand_t { ns });
        }
        for (id, channel) in self.handles {
            let h = fdio_spawn_handle_t { id, handle: channel.into_raw() };
            add(FDIO_SPAWN_ACTION_ADD_HANDLE, fdio_spawn_operand_t { h });
        }

        let (job, flags) = (job.raw_handle(), FDIO_SPAWN_CLONE_JOB | FDIO_SPAWN_CLONE_UTC_CLOCK);
        let (argv, envp) = (pointers(&arguments), pointers(&environment));
        let (argv, envp, count, list) =
            (argv.as_ptr(), envp.as_ptr(), actions.len(), actions.as_ptr());
        let (mut process, mut message) = (0, [0u8; FDIO_SPAWN_ERR_MSG_MAX_LENGTH]);
        let (out, error) = (&raw mut process, message.as_mut_ptr().cast());
        // SAFETY: all that is pointed to outlives the call, and the handles are given away.
        let status = zx::ok(unsafe {
            // Ctrl-C must reach only the manager, which then stops the components in order.
            zx::sys::zirconia_detach_children();
            match self.executable {
                Executable::Path(_) => {
                    fdio_spawn_etc(job, flags, path.as_ptr(), argv, envp, count, list, out, error)
                }
                Executable::Vmo(vmo) => {
                    fdio_spawn_vmo(job, flags, vmo.into_raw(), argv, envp, count, list, out, error)
                }
            }
        });
        let message = CStr::from_bytes_until_nul(&message).unwrap_or_default().to_string_lossy();
        status.map_err(
            |status| if message.is_empty() { status.to_string() } else { message.into() },
        )?;
        // SAFETY: the call has just made the handle, so nothing else owns it.
        Ok(unsafe { zx::Handle::from_raw(process) }.into())
    }
}
