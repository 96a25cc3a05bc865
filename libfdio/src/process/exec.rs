//! `exec` in a process that has Zircon-backed descriptors or binds.

#![allow(unsafe_code)]

use std::collections::{BTreeMap, BTreeSet};
use std::convert::Infallible;

use rustix::io::FdFlags;

use super::handover::{self, FileIndex, Handover};
use super::preload;
use super::program::Program;
use crate::descriptor::{locks, table};
use crate::host::{self, environment};
use crate::namespace::{Ancestor, Content, Namespace, binds, cwd};
use crate::object::parts::{Kind, Parts};
use crate::object::simple::Waitable;
use crate::prelude::*;
use crate::wait;

/// Describes the process's state without changing it, since the `exec` may fail.
struct Packer {
    handover: Handover,
    /// By the address of the open file.
    packed: BTreeMap<usize, Option<FileIndex>>,
    /// The channels that the next program will use.
    channels: Vec<zx_handle_t>,
    /// Handles made for the occasion.
    clones: Vec<Handle>,
}

impl Packer {
    fn pack(&mut self, io: &Arc<Io>) -> Option<FileIndex> {
        if let Some(&known) = self.packed.get(&Arc::as_ptr(io).addr()) {
            return known;
        }
        let index = self.describe(io);
        self.packed.insert(Arc::as_ptr(io).addr(), index);
        index
    }

    fn describe(&mut self, io: &Io) -> Option<FileIndex> {
        let place = handover::place_of(io);
        if io.object().downcast::<Ancestor>().is_some() {
            return Some(self.handover.ancestor(place?.0));
        }
        let parts = match io.object().parts() {
            Some(parts) => parts.try_map(|_, handle| Ok(handle.raw_handle())).ok()?,
            // The program's own object goes with the program, unless it can give a handle.
            None => {
                self.clones.push(io.object().clone_handle().ok()?);
                Parts::of(Kind::Unknown, self.clones.last()?.raw_handle())
            }
        };
        self.channels.extend(io.remote().map(|remote| remote.channel.raw_handle()));
        Some(self.handover.file(&parts, io.own_status(), place))
    }

    /// Has the next program close a file that it is not to have.
    fn discard(&mut self, io: &Arc<Io>) {
        let is_borrowed = io.object().downcast().is_some_and(Waitable::is_borrowed);
        if self.packed.contains_key(&Arc::as_ptr(io).addr()) || is_borrowed {
            return;
        }
        self.packed.insert(Arc::as_ptr(io).addr(), None);
        let handles = io.object().parts().into_iter().flat_map(|parts| parts.handles).flatten();
        handles.for_each(|handle| self.handover.close(handle.raw_handle()));
    }

    fn pack_process(&mut self) {
        let mut unwanted: Vec<Arc<Io>> = Vec::new();
        for mount in Namespace::installed().mounts() {
            match (&mount.content, mount.root()) {
                (Content::Borrowed { recipe, .. }, root)
                | (Content::Requested { recipe, .. }, root @ None) => {
                    self.handover.recipe(&mount.path, recipe);
                    unwanted.extend(root.cloned());
                }
                (_, Some(root)) => {
                    self.pack(root).into_iter().for_each(|root| self.handover.bind(root))
                }
                (_, None) => {}
            }
        }
        if let Some(directory) = cwd::get().and_then(|directory| self.pack(&directory)) {
            self.handover.working_directory(directory);
        }
        for (fd, table::Descriptor { io, inode }) in table::all() {
            let flags = host::borrow(fd).and_then(|fd| Ok(rustix::io::fcntl_getfd(fd)?));
            match flags.is_ok_and(|flags| !flags.contains(FdFlags::CLOEXEC)).then(|| self.pack(&io))
            {
                Some(file) => self.handover.descriptor(file.unwrap_or(FileIndex::NONE), fd, inode),
                None => unwanted.push(io),
            }
        }
        unwanted.iter().for_each(|io| self.discard(io));
        let own = locks::handles().into_iter().chain(wait::bell::port_handle());
        own.chain(self.local_servers())
            .collect::<Vec<_>>()
            .into_iter()
            .for_each(|handle| self.handover.close(handle));
    }

    /// The far ends of our channels that this very process holds. Whatever served them is about to
    /// go, and calls on them must then fail and not hang.
    fn local_servers(&self) -> Vec<zx_handle_t> {
        if self.channels.is_empty() || !crate::serve::has_thread() {
            return Vec::new();
        }
        let all = zx::process_self().handle_table().unwrap_or_default();
        let is_ours =
            |info: &&zx_info_handle_extended_t| self.channels.contains(&info.handle_value);
        let peers: BTreeSet<zx_koid_t> =
            all.iter().filter(is_ours).map(|info| info.related_koid).collect();
        all.iter()
            .filter(|info| peers.contains(&info.koid) && !is_ours(info))
            .map(|info| info.handle_value)
            .collect()
    }
}

/// `execveat`. It returns only if that fails.
pub fn exec(
    dirfd: RawFd,
    path: &CStr,
    arguments: &[&CStr],
    environment: &[&CStr],
    flags: c_int,
) -> Result<Infallible> {
    let first = Program::at(dirfd, path, flags)?;
    let on_host = first.path.clone();
    let script = match dirfd {
        _ if dirfd == libc::AT_FDCWD || path.to_bytes().starts_with(b"/") => path.to_owned(),
        _ if path.is_empty() => host::c_string(format!("/dev/fd/{dirfd}"))?,
        _ => host::c_string([format!("/dev/fd/{dirfd}/").as_bytes(), path.to_bytes()].concat())?,
    };
    let given: Vec<CString> = arguments.iter().map(|&argument| argument.to_owned()).collect();
    let mut arguments = given.clone();
    let program =
        first.interpret(Some(&script), &mut arguments).map_err(|failure| failure.error)?;
    // Linux runs a host script itself, and then names the process after it.
    let (path, arguments) = match on_host.filter(|_| program.path.is_some()) {
        Some(path) => (path, given),
        None => (program.host_path()?, arguments),
    };

    let is_stale = |entry: &&&CStr| environment::value_of(entry, handover::VARIABLE).is_some();
    let mut environment: Vec<CString> = environment
        .iter()
        .filter(|entry| !is_stale(entry))
        .map(|&entry| entry.to_owned())
        .collect();
    let mut packer = Packer {
        handover: Handover::for_exec(),
        packed: BTreeMap::new(),
        channels: Vec::new(),
        clones: Vec::new(),
    };
    packer.pack_process();
    packer.handover.binds_are_settled(&binds::APPLIED.get());

    let linking = program.linking();
    let mut library_folder = None;
    let is_loaded = preload::loads_by_itself(&linking, &environment);
    if (packer.handover.has_content || is_loaded) && !linking.bypasses_glibc {
        let pass = |folder: OwnedFd| {
            let folder = library_folder.insert(rustix::io::fcntl_dupfd_cloexec(folder, 3)?);
            rustix::io::fcntl_setfd(&*folder, FdFlags::empty())?;
            Ok(folder.as_raw_fd())
        };
        let addition =
            (!is_loaded).then(|| preload::add(&linking, &mut environment, pass)).transpose()?;
        environment.push(packer.handover.into_variable(addition.as_ref())?);
    }
    let (argv, envp) = (host::pointers(&arguments), host::pointers(&environment));
    // SAFETY: the path is a string, and both arrays end in a null.
    unsafe {
        host::next::syscall(
            libc::SYS_execve,
            [path.as_ptr().addr(), argv.as_ptr().addr(), envp.as_ptr().addr(), 0, 0, 0],
        )
    };
    Err(Error::last())
}
