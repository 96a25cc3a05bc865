//! `fdio_spawn`: working out what a new process starts with.

use libc::{O_ACCMODE, O_RDONLY, O_WRONLY};

use super::handover::{self, FileIndex, Handover};
use super::launch::Launch;
use super::preload;
use super::program::{Failure, Program, failed_to, failure};
use crate::descriptor::{Volume, table};
use crate::host::environment;
use crate::namespace::{self, Ancestor, Namespace, binds, cwd, path};
use crate::object::host::Host;
use crate::object::parts::{Kind, Parts};
use crate::object::remote::{Protocol, Remote};
use crate::prelude::*;
use crate::serve;

pub struct Request<'a> {
    pub job: zx::Unowned<'a, zx::Job>,
    pub flags: u32,
    pub arguments: Vec<&'a CStr>,
    pub environment: Option<Vec<&'a CStr>>,
    pub actions: Vec<Action<'a>>,
    /// The standard files, if they are to be cloned. They are looked up before anything is opened,
    /// which could take the number of a closed one.
    pub stdio: [Option<Result<Arc<Io>>>; 3],
}

pub enum Action<'a> {
    /// These two come with the open file, looked up in the order of the actions.
    CloneFd(fdio_spawn_fd_t, Result<Arc<Io>>),
    TransferFd(fdio_spawn_fd_t, Result<Arc<Io>>),
    AddNamespaceEntry(&'a CStr, Channel),
    AddHandle(u32, Handle),
    SetName(&'a CStr),
    CloneDirectory(&'a CStr),
    Unknown,
}

/// A child in the making.
struct Child {
    launch: Launch,
    handover: Handover,
    /// This library cannot get into it, so it gets host descriptors with relays behind them.
    is_unreachable: bool,
    /// The open files that it has copies of, so that two descriptors of one still share a position.
    copies: Vec<(Arc<Io>, FileIndex)>,
    /// Host descriptors, which have to stay open until it has started.
    host_files: Vec<Arc<Io>>,
}

/// A descriptor's object on its way to the child.
enum Gift {
    Copy(Arc<Io>),
    Moved(Arc<Io>),
    Handle(Handle),
}

impl Request<'_> {
    /// `script` is the path that `program` was found at, if any.
    pub fn spawn(self, program: Program, script: Option<&CStr>) -> Result<zx::Process, Failure> {
        let (name, shared) = self.survey()?;
        let has = |flag: u32| self.flags & flag != 0;
        let mut arguments: Vec<CString> =
            self.arguments.iter().map(|&argument| argument.to_owned()).collect();
        let mut program =
            program.interpret(script.or(self.arguments.first().copied()), &mut arguments)?;
        let linking = program.linking();

        let inherited =
            || if has(FDIO_SPAWN_CLONE_ENVIRON) { environment::all() } else { Vec::new() };
        let mut launch = Launch::new(program.host_path()?);
        launch.arguments = arguments;
        launch.environment = self
            .environment
            .clone()
            .unwrap_or_else(inherited)
            .into_iter()
            .map(CStr::to_owned)
            .collect();
        if has(FDIO_SPAWN_CLONE_JOB) {
            let job =
                self.job.duplicate(Rights::SAME_RIGHTS).map_err(failed_to("duplicate job"))?;
            launch.handles.push((PA_JOB_DEFAULT, job.into()));
        }
        if has(FDIO_SPAWN_CLONE_UTC_CLOCK) && !zx::utc_clock().is_invalid_handle() {
            let clock = zx::utc_clock()
                .duplicate(Rights::SAME_RIGHTS)
                .map_err(failed_to("clone UTC clock"))?;
            launch.handles.push((PA_CLOCK_UTC, clock.into()));
        }

        let mut child = Child {
            launch,
            handover: Handover::for_spawn(),
            is_unreachable: linking.bypasses_glibc,
            copies: Vec::new(),
            host_files: Vec::new(),
        };
        child.share_binds(&shared).map_err(failed_to("copy the namespace"))?;
        let shares_loader = has(FDIO_SPAWN_DEFAULT_LDSVC);
        let mut for_stdio: Option<RawFd> = None;
        for (index, action) in self.actions.into_iter().enumerate() {
            for_stdio = child.apply(index, action)?.or(for_stdio);
        }
        for (fd, own) in (0..).zip(self.stdio) {
            child.fill_stdio(fd, own, for_stdio).map_err(failed_to(format!("clone fd {fd}")))?;
        }

        let Child { mut launch, mut handover, is_unreachable, host_files: _open, .. } = child;
        launch
            .give_loader(program.loader.take(), shares_loader)
            .map_err(failed_to("clone library loader service"))?;
        let is_loaded = preload::loads_by_itself(&linking, &launch.environment);
        let is_needed = handover.has_content
            || (shares_loader || linking.is_copy)
                && preload::loses_search_path(&linking, &launch.environment);
        let applied = binds::APPLIED.get();
        if !is_unreachable && (is_needed || is_loaded && !applied.is_empty()) {
            let mut environment = std::mem::take(&mut launch.environment);
            let pass = |folder: OwnedFd| {
                let target = (3..FDIO_MAX_FD).find(|&fd| !launch.has(fd)).ok_or(Errno::MFILE)?;
                launch.give_owned(folder, target);
                Ok(target)
            };
            let addition =
                (!is_loaded).then(|| preload::add(&linking, &mut environment, pass)).transpose()?;
            handover.binds_are_settled(&applied);
            environment.push(handover.into_variable(addition.as_ref())?);
            launch.environment = environment;
        }
        launch.start(&self.job, &name).map_err(failed_to("start the process"))
    }

    /// Checks what can be checked up front. Returns the name, and the paths whose binds are shared.
    fn survey(&self) -> Result<(CString, Vec<Vec<u8>>), Failure> {
        let mut name = self.arguments.first().copied();
        let mut shared: Vec<Vec<u8>> = Vec::new();
        shared.extend((self.flags & FDIO_SPAWN_CLONE_NAMESPACE != 0).then(|| b"/".to_vec()));
        for action in &self.actions {
            match action {
                Action::SetName(given) => name = Some(given),
                Action::CloneDirectory(prefix) => {
                    let prefix = prefix.to_bytes();
                    require(
                        prefix == b"/" || prefix.starts_with(b"/") && !prefix.ends_with(b"/"),
                        Status::INVALID_ARGS,
                    )?;
                    shared.push(prefix.to_vec());
                }
                Action::AddHandle(PA_CLOCK_UTC, _)
                    if self.flags & FDIO_SPAWN_CLONE_UTC_CLOCK != 0 =>
                {
                    return Err(failure(
                        Status::INVALID_ARGS,
                        "cannot clone global UTC clock and send explicit clock",
                    ));
                }
                _ => {}
            }
        }
        Ok((name.ok_or(Status::INVALID_ARGS)?.to_owned(), shared))
    }
}

/// A new connection to a file starts at its beginning, where a child would overwrite its parent.
fn clone_in_place(object: &dyn Object) -> Result<Handle> {
    let clone = object.clone_handle()?;
    let lacks_stream = object
        .downcast::<Remote>()
        .is_some_and(|file| file.as_file().is_ok() && !file.has_stream());
    if lacks_stream && let Ok(position @ 1..) = object.seek(fio::SeekOrigin::Current, 0) {
        let _ = fio::FileProxy::new(&*clone.as_handle_ref().cast::<Channel>())
            .seek(fio::SeekOrigin::Start, position as i64);
    }
    Ok(clone)
}

impl Child {
    /// Returns the descriptor that is also to serve as stdio, if the action gave one.
    fn apply(&mut self, index: usize, action: Action<'_>) -> Result<Option<RawFd>, Failure> {
        let (what, label, gift) = match action {
            Action::CloneFd(fd, io) => {
                (format!("clone fd {}", fd.local_fd), fd.target_fd, io.map(Gift::Copy))
            }
            Action::TransferFd(fd, io) => {
                (format!("transfer fd {}", fd.local_fd), fd.target_fd, io.map(Gift::Moved))
            }
            Action::AddHandle(id, handle) if id & 0xff == PA_FD => (
                "add a handle as a descriptor".to_owned(),
                (id >> 16) as RawFd,
                Ok(Gift::Handle(handle)),
            ),
            Action::AddHandle(id, handle) => {
                self.launch.handles.push((id, handle));
                return Ok(None);
            }
            Action::AddNamespaceEntry(prefix, directory) => {
                let bind = || {
                    self.bind(
                        &path::clean(prefix.to_bytes())?,
                        namespace::volume_of(&directory)?,
                        directory,
                    )
                };
                return bind()
                    .map(|()| None)
                    .map_err(failed_to(format!("add a namespace entry (action index {index})")));
            }
            Action::SetName(_) | Action::CloneDirectory(_) | Action::Unknown => return Ok(None),
        };
        let target = label & !(FDIO_FLAG_USE_FOR_STDIO as RawFd);
        require((0..FDIO_MAX_FD).contains(&target), Status::OUT_OF_RANGE)
            .and_then(|()| require(!self.launch.has(target), Status::ALREADY_EXISTS))
            .map_err(|error| {
                failure(
                    error,
                    format!(
                        "invalid target {label} to {what} (action index {index}): {}",
                        error.status.into_raw()
                    ),
                )
            })?;
        gift.and_then(|gift| self.give(gift, target))
            .map_err(failed_to(format!("{what} (action index {index})")))?;
        Ok((target != label).then_some(target))
    }

    /// Gives the child a standard descriptor that no action did.
    fn fill_stdio(
        &mut self,
        fd: RawFd,
        own: Option<Result<Arc<Io>>>,
        stand_in: Option<RawFd>,
    ) -> Result<()> {
        if self.launch.has(fd) {
            return Ok(());
        }
        match own.map(|own| own.and_then(|io| self.give(Gift::Copy(io), fd))) {
            Some(Err(error))
                if !matches!(error.status, Status::INVALID_ARGS | Status::NOT_SUPPORTED) =>
            {
                return Err(error);
            }
            Some(Ok(())) => return Ok(()),
            // It is closed, or has nothing to clone.
            _ => {}
        }
        if let Some(stand_in) = stand_in {
            self.launch.give_again(stand_in, fd);
            self.handover.same_descriptor(stand_in, fd);
        }
        Ok(())
    }

    fn give(&mut self, gift: Gift, target: RawFd) -> Result<()> {
        if let Gift::Copy(io) | Gift::Moved(io) = &gift
            && let Some(host) = io.object().downcast::<Host>()
        {
            self.launch.give(host.fd().as_raw_fd(), target);
            self.host_files.push(io.clone());
            return Ok(());
        }
        if self.is_unreachable {
            let io = match gift {
                Gift::Copy(io) | Gift::Moved(io) => io,
                Gift::Handle(handle) => Io::from_handle(handle)?,
            };
            let access = [O_RDONLY, O_WRONLY, O_WRONLY].get(target as usize).copied();
            self.launch.give_owned(
                serve::relay::as_descriptor(&io, access.unwrap_or(io.status() & O_ACCMODE))?,
                target,
            );
            return Ok(());
        }
        let file = match gift {
            Gift::Copy(io) => self.copy(&io)?,
            Gift::Moved(io) => {
                let (status, place) = (
                    io.own_status(),
                    handover::place_of(&io).map(|(path, volume)| (path.to_vec(), volume)),
                );
                // A file's server tells the child of its stream again.
                let kind = io.object().parts().map_or(Kind::Unknown, |parts| parts.kind);
                let kind = if matches!(kind, Kind::Memory | Kind::Remote(Protocol::File)) {
                    Kind::Unknown
                } else {
                    kind
                };
                self.copies.retain(|(copied, _)| !Arc::ptr_eq(copied, &io));
                let parts = self.label(Parts::of(kind, io.into_handle()?))?;
                self.handover.file(
                    &parts,
                    status,
                    place.as_ref().map(|(path, volume)| (&path[..], *volume)),
                )
            }
            Gift::Handle(handle) => {
                let parts = self.label(Parts::of(Kind::Unknown, handle))?;
                self.handover.file(&parts, Io::UNKNOWN_ACCESS, None)
            }
        };
        let (placeholder, inode) = table::placeholder(true)?;
        self.launch.give_owned(placeholder, target);
        self.handover.descriptor(file, target, inode);
        Ok(())
    }

    /// Makes startup handles of an object's handles.
    fn label(&mut self, parts: Parts<Handle>) -> Result<Parts<u32>> {
        parts.try_map(|_, handle| {
            let argument =
                u16::try_from(self.launch.handles.len()).or(Err(Status::OUT_OF_RANGE))?;
            self.launch.handles.push((zx::handle_id(PA_FD, argument), handle));
            Ok(argument.into())
        })
    }

    fn copy(&mut self, io: &Arc<Io>) -> Result<FileIndex> {
        if let Some((_, file)) = self.copies.iter().find(|(copied, _)| Arc::ptr_eq(copied, io)) {
            return Ok(*file);
        }
        let place = handover::place_of(io);
        if let Some((path, _)) = place.filter(|_| io.object().downcast::<Ancestor>().is_some()) {
            return Ok(self.handover.ancestor(path));
        }
        // The connection is new, but a stream is shared, and with it the position.
        let object = io.object();
        let parts = match object.parts().filter(|parts| parts.kind != Kind::Null) {
            Some(parts) => parts.try_map(|index, handle| match index {
                0 => clone_in_place(object),
                _ => Ok(handle.duplicate(Rights::SAME_RIGHTS)?),
            })?,
            None => Parts::of(Kind::Unknown, object.clone_handle()?),
        };
        let parts = self.label(parts)?;
        let file = self.handover.file(&parts, io.own_status(), place);
        self.copies.push((io.clone(), file));
        Ok(file)
    }

    fn bind(&mut self, path: &[u8], volume: Volume, directory: Channel) -> Result<()> {
        if !self.is_unreachable {
            let parts =
                self.label(Parts::of(Kind::Remote(Protocol::Directory), directory.into()))?;
            let root = self.handover.file(&parts, O_RDONLY, Some((path, volume)));
            self.handover.bind(root);
        }
        Ok(())
    }

    /// Gives the child the binds at and below each of `prefixes`, and a working directory in them.
    fn share_binds(&mut self, prefixes: &[Vec<u8>]) -> Result<()> {
        let is_shared =
            |path: &[u8]| prefixes.iter().any(|prefix| path::below(path, prefix).is_some());
        for mount in Namespace::installed().mounts() {
            if is_shared(&mount.path) && !mount.is_local() {
                let root = mount.connect()?;
                self.bind(&mount.path, root.volume(), root.object().clone_handle()?.into())?;
            }
        }
        if let Some(directory) = cwd::get().filter(|io| {
            !self.is_unreachable && handover::place_of(io).is_some_and(|place| is_shared(place.0))
        }) {
            let directory = self.copy(&directory)?;
            self.handover.working_directory(directory);
        }
        Ok(())
    }
}
