//! Answering the methods of the older protocol, `fuchsia.io1`.

use fidl_bindings::fuchsia_mem::Buffer;
use fio1::{DirectoryAdminRequest as DirectoryRequest, FileRequest, NodeInfo, NodeRequest};

use super::{Connection, Farewell, Greeting, Protocol, split};
use crate::OpenRequest;
use crate::name::Path;
use crate::prelude::*;
use crate::rights::{FILE_OPERATIONS, LEGACY_FREE, LEGACY_RIGHTS, Rights};

impl Connection {
    pub(super) fn answer_legacy_node(
        &mut self,
        request: NodeRequest,
    ) -> fidl::Result<Option<Farewell>> {
        match request {
            NodeRequest::Close { responder } => return Ok(Some(Farewell::Legacy(responder))),
            NodeRequest::Clone { flags, object } => self.clone_with(flags, object.into()),
            NodeRequest::Describe { responder } => responder.send(self.legacy_info())?,
            NodeRequest::Sync { responder } => responder.send(self.sync().into())?,
            NodeRequest::GetAttr { responder } => {
                let allowed = self.need(Operations::GET_ATTRIBUTES, Status::BAD_HANDLE);
                let (status, all) = split(allowed.and_then(|()| self.node.attributes()));
                let attributes = fio1::NodeAttributes {
                    mode: all.mode,
                    id: if status == Status::OK {
                        self.node.identity().id
                    } else {
                        fio1::INO_UNKNOWN
                    },
                    content_size: all.size,
                    storage_size: all.storage_size,
                    link_count: all.link_count,
                    creation_time: all.created.unwrap_or(0),
                    modification_time: all.modified.unwrap_or(0),
                };
                responder.send(status, &attributes)?;
            }
            NodeRequest::SetAttr { flags, attributes, responder } => {
                responder.send(self.set_times(flags, &attributes).into())?;
            }
            NodeRequest::NodeGetFlags { responder } => {
                responder.send(Status::OK, self.legacy_flags())?
            }
            NodeRequest::NodeSetFlags { flags, responder } => {
                responder.send(self.set_legacy_flags(flags).into())?
            }
        }
        Ok(None)
    }

    pub(super) fn answer_legacy_file(&mut self, request: FileRequest) -> fidl::Result<()> {
        let file = self.file();
        match request {
            FileRequest::Read { count, responder } => {
                let (status, data) = split(file.and_then(|file| file.read(count)));
                responder.send(status, &data)
            }
            FileRequest::ReadAt { count, offset, responder } => {
                let (status, data) = split(file.and_then(|file| file.read_at(offset, count)));
                responder.send(status, &data)
            }
            FileRequest::Write { data, responder } => {
                let (status, count) = split(file.and_then(|file| file.write(&data)));
                responder.send(status, count)
            }
            FileRequest::WriteAt { data, offset, responder } => {
                let (status, count) = split(file.and_then(|file| file.write_at(offset, &data)));
                responder.send(status, count)
            }
            FileRequest::Seek { offset, start, responder } => {
                let origin = match start {
                    fio1::SeekOrigin::Start => fio::SeekOrigin::Start,
                    fio1::SeekOrigin::Current => fio::SeekOrigin::Current,
                    fio1::SeekOrigin::End => fio::SeekOrigin::End,
                };
                let (status, position) = split(file.and_then(|file| file.seek(origin, offset)));
                responder.send(status, position)
            }
            FileRequest::Truncate { length, responder } => {
                responder.send(file.and_then(|file| file.resize(length)).into())
            }
            FileRequest::GetBuffer { flags, responder } => {
                let flags = fio::VmoFlags::from_bits(flags).ok_or(Status::INVALID_ARGS);
                let memory = file.and_then(|file| file.backing_memory(flags?));
                let (status, buffer) =
                    split(memory.map(|(vmo, size)| Some(Box::new(Buffer { vmo, size }))));
                responder.send(status, buffer)
            }
            FileRequest::GetFlags { responder } => responder.send(Status::OK, self.legacy_flags()),
            FileRequest::SetFlags { flags, responder } => {
                responder.send(self.set_legacy_flags(flags).into())
            }
            _ => Ok(()),
        }
    }

    pub(super) fn answer_legacy_directory(
        &mut self,
        request: DirectoryRequest,
    ) -> fidl::Result<()> {
        match request {
            DirectoryRequest::Open { flags, mode, path, object } => {
                let volume = self.volume.clone();
                self.pursue(OpenRequest::legacy(
                    volume,
                    self.rights,
                    &path,
                    (flags, mode),
                    object.into(),
                ));
                Ok(())
            }
            DirectoryRequest::ReadDirents { max_bytes, responder } => {
                let (status, dirents) = split(self.read_dirents(max_bytes));
                responder.send(status, &dirents)
            }
            DirectoryRequest::Rewind { responder } => responder.send(self.rewind().into()),
            DirectoryRequest::GetToken { responder } => {
                let (status, token) = split(self.token().map(Some));
                responder.send(status, token)
            }
            DirectoryRequest::Unlink { path, responder } => {
                responder.send(self.unlink_path(&path).into())
            }
            DirectoryRequest::Rename { src, dst_parent_token, dst, responder } => {
                responder.send(self.rename_with_slashes(&src, &dst_parent_token, &dst).into())
            }
            DirectoryRequest::Link { src, dst_parent_token, dst, responder } => {
                responder.send(self.link(&src, &dst_parent_token, &dst).into())
            }
            DirectoryRequest::Watch { mask, options, watcher, responder } => {
                responder.send(self.watch(mask, options, watcher).into())
            }
            other => self.answer_admin(other),
        }
    }

    fn answer_admin(&mut self, request: DirectoryRequest) -> fidl::Result<()> {
        let (volume, allowed) =
            (&self.volume, require(self.rights.is_admin, Status::ACCESS_DENIED));
        match request {
            DirectoryRequest::Mount { remote, responder } => responder.send(
                allowed
                    .and_then(|()| volume.attach(self.node.clone(), remote.into(), false))
                    .into(),
            ),
            DirectoryRequest::MountAndCreate { remote, name, flags, responder } => responder.send(
                allowed.and_then(|()| self.mount_and_create(remote.into(), &name, flags)).into(),
            ),
            DirectoryRequest::UnmountNode { responder } => {
                let (status, remote) =
                    split(allowed.and_then(|()| volume.detach(&*self.node)).map(Some));
                responder.send(status, remote.map(Into::into))
            }
            DirectoryRequest::Unmount { responder } if allowed.is_ok() => {
                let control = responder.control().clone();
                volume.unmount(&control);
                responder.send(Status::OK).map(|()| control.shutdown())
            }
            DirectoryRequest::Unmount { responder } => responder.send(allowed.into()),
            DirectoryRequest::QueryFilesystem { responder } => {
                let (status, info) =
                    split(self.filesystem_info().map(legacy_filesystem_info).map(Some));
                responder.send(status, info.as_ref())
            }
            // None of our file systems is on a device that a client could open.
            DirectoryRequest::GetDevicePath { responder } => {
                responder.send(allowed.and(Err(Status::NOT_SUPPORTED)).into(), None)
            }
            _ => Ok(()),
        }
    }

    /// A connection that speaks none of the older protocols shows as a service.
    pub(super) fn legacy_info(&self) -> NodeInfo {
        match self.protocol {
            Protocol::File => NodeInfo::File(fio1::FileObject { event: None, stream: None }),
            Protocol::Directory => NodeInfo::Directory(fio1::DirectoryObject {}),
            Protocol::Node | Protocol::Symlink => NodeInfo::Service(fio1::Service {}),
        }
    }

    /// Leaves out `OPEN_RIGHT_ADMIN`: today's clients use the same method, and reject that bit.
    fn legacy_flags(&self) -> u32 {
        let append = if self.is_appending() { fio1::OPEN_FLAG_APPEND } else { 0 };
        match self.protocol {
            Protocol::Node => fio1::OPEN_FLAG_NODE_REFERENCE,
            _ => self.rights.to_legacy() | append,
        }
    }

    fn set_legacy_flags(&mut self, flags: u32) -> Result<()> {
        match (&mut self.file, self.node.role()) {
            (Some(file), _) => file.set_appending(flags & fio1::OPEN_FLAG_APPEND != 0),
            // A reference to a file allows the call, and has nothing to append with.
            (None, Role::File(_)) => Ok(()),
            (None, _) => Err(Status::NOT_SUPPORTED),
        }
    }

    fn set_times(&self, flags: u32, times: &fio1::NodeAttributes) -> Result<()> {
        use fio::NodeAttributeFlags as Which;
        let which = Which::from_bits(flags).ok_or(Status::INVALID_ARGS)?;
        self.update(&Changes {
            creation_time: which.contains(Which::CREATION_TIME).then_some(times.creation_time),
            modification_time: which
                .contains(Which::MODIFICATION_TIME)
                .then_some(times.modification_time),
            ..Changes::default()
        })
    }

    fn clone_with(&self, flags: u32, channel: Channel) {
        let wants_event = flags & fio1::OPEN_FLAG_DESCRIBE != 0;
        let greeting = if wants_event { Greeting::OnOpen } else { Greeting::None };
        let cloned = self.rights_of_clone(flags).and_then(|rights| {
            let mut clone = self.duplicate(rights);
            if flags & fio1::OPEN_FLAG_APPEND != 0 && clone.file.is_some() {
                clone.file()?.set_appending(true)?;
            }
            clone.greet(greeting, &channel).map(|()| clone)
        });
        match cloned {
            Ok(clone) => clone.bind(channel),
            Err(status) => crate::open::refuse(channel, status, wants_event),
        }
    }

    fn rights_of_clone(&self, flags: u32) -> Result<Rights> {
        if flags & fio1::CLONE_FLAG_SAME_RIGHTS != 0 {
            return require(flags & LEGACY_RIGHTS == 0, Status::INVALID_ARGS).map(|()| self.rights);
        }
        let mut rights = Rights::from_legacy(flags);
        if self.protocol != Protocol::Directory {
            rights.operations &= FILE_OPERATIONS;
        }
        rights.operations |= self.rights.operations & LEGACY_FREE;
        require(self.rights.include(rights), Status::ACCESS_DENIED).map(|()| rights)
    }

    fn unlink_path(&self, path: &str) -> Result<()> {
        self.modifiable()?;
        let Path { mut names, is_directory } = Path::parse(path)?;
        let last = names.pop_back().ok_or(Status::UNAVAILABLE)?;
        let parent = names.iter().try_fold(self.node.clone(), |parent, name| {
            self.need(Operations::TRAVERSE, Status::ACCESS_DENIED)?;
            // What lies beyond is another server's, and only `Open` can be passed on.
            self.volume.check_not_mounted(parent.role().directory()?, name)?;
            parent.role().directory()?.lookup(name)
        })?;
        self.volume.check_not_mounted(parent.role().directory()?, &last)?;
        parent.role().directory()?.unlink(&last, is_directory)
    }

    /// A slash after either name says that a directory is being renamed.
    fn rename_with_slashes(&self, name: &str, token: &zx::Handle, new_name: &str) -> Result<()> {
        let [bare, new_bare] = [name, new_name].map(|name| name.strip_suffix('/').unwrap_or(name));
        if (bare, new_bare) != (name, new_name) {
            self.modifiable()?.lookup(&Name::parse(bare)?)?.role().directory()?;
        }
        self.rename(bare, token, new_bare)
    }

    fn mount_and_create(&self, remote: Channel, name: &str, flags: u32) -> Result<()> {
        require(flags & !fio1::MOUNT_CREATE_FLAG_REPLACE == 0, Status::INVALID_ARGS)?;
        let (directory, name) = (self.node.role().directory()?, Name::parse(name)?);
        let point = match directory.lookup(&name) {
            Err(Status::NOT_FOUND) => {
                self.modifiable()?.create(&name, NewNode::Directory, &Changes::default())?
            }
            found => found?,
        };
        point.role().directory()?;
        self.volume.attach(point, remote, flags != 0)
    }
}

fn legacy_filesystem_info(info: fio::FilesystemInfo) -> fio1::FilesystemInfo {
    fio1::FilesystemInfo {
        total_bytes: info.total_bytes,
        used_bytes: info.used_bytes,
        total_nodes: info.total_nodes,
        used_nodes: info.used_nodes,
        free_shared_pool_bytes: info.free_shared_pool_bytes,
        fs_id: info.fs_id,
        block_size: info.block_size,
        max_filename_size: info.max_filename_size,
        fs_type: info.fs_type,
        padding: info.padding,
        name: info.name,
    }
}
