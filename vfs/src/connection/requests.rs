//! Choosing what a message is, and answering the methods of today's protocol.

use fidl::Message;
use fio::{DirectoryRequest, FileRequest, NodeRequest, OpenableRequest, SymlinkRequest};

use super::{Connection, Farewell, Protocol, split};
use crate::OpenRequest;
use crate::prelude::*;

impl Connection {
    /// Answers one message, unless it is a `Close`. The methods that both protocols have count as
    /// the older one's, whose types admit more.
    pub(super) fn dispatch(&mut self, message: Message<'_>) -> fidl::Result<Option<Farewell>> {
        let ordinal = message.ordinal();
        if fio1::NodeRequest::knows(ordinal) {
            return self.answer_legacy_node(fio1::NodeRequest::decode(message)?);
        }
        if NodeRequest::knows(ordinal) {
            return self.answer_node(NodeRequest::decode(message)?);
        }
        let answered = match (self.node.role(), self.protocol) {
            _ if OpenableRequest::knows(ordinal) => {
                self.answer_open(OpenableRequest::decode(message)?)
            }
            (Role::File(_), _) if fio1::FileRequest::knows(ordinal) => {
                self.answer_legacy_file(fio1::FileRequest::decode(message)?)
            }
            (Role::Directory(_), _) if fio1::DirectoryAdminRequest::knows(ordinal) => {
                self.answer_legacy_directory(fio1::DirectoryAdminRequest::decode(message)?)
            }
            (_, Protocol::File) => self.answer_file(FileRequest::decode(message)?),
            (_, Protocol::Directory) => self.answer_directory(DirectoryRequest::decode(message)?),
            (_, Protocol::Symlink) => self.answer_symlink(SymlinkRequest::decode(message)?),
            (_, Protocol::Node) => NodeRequest::decode(message).map(drop),
        };
        answered.map(|()| None)
    }

    fn answer_node(&mut self, request: NodeRequest) -> fidl::Result<Option<Farewell>> {
        match request {
            NodeRequest::Close { responder } => return Ok(Some(Farewell::Current(responder))),
            NodeRequest::Clone { request } => self.duplicate(self.rights).bind(request.into()),
            NodeRequest::Query { responder } => responder.send(self.protocol_name().as_bytes())?,
            NodeRequest::GetAttributes { query, responder } => {
                let attributes = self.attributes(query);
                let lent = attributes.as_ref().map_err(|status| *status);
                responder
                    .send(lent.map(|all| (&all.mutable_attributes, &all.immutable_attributes)))?;
            }
            NodeRequest::UpdateAttributes { payload, responder } => {
                responder.send(self.update(&payload))?
            }
            NodeRequest::GetFlags { responder } => responder.send(Ok(self.flags()))?,
            NodeRequest::SetFlags { flags, responder } => responder.send(self.set_flags(flags))?,
            NodeRequest::Sync { responder } => responder.send(self.sync())?,
            NodeRequest::QueryFilesystem { responder } => {
                let (status, info) = split(self.filesystem_info().map(Some));
                responder.send(status, info.as_ref())?;
            }
            NodeRequest::ListExtendedAttributes { iterator } => self.list_extended(iterator.into()),
            NodeRequest::GetExtendedAttribute { name, responder } => {
                responder.send(self.get_extended(&name))?
            }
            NodeRequest::SetExtendedAttribute { name, value, mode, responder } => {
                responder.send(self.set_extended(&name, value, mode))?;
            }
            NodeRequest::RemoveExtendedAttribute { name, responder } => {
                responder.send(self.remove_extended(&name))?;
            }
            _ => {}
        }
        Ok(None)
    }

    fn answer_open(&self, request: OpenableRequest) -> fidl::Result<()> {
        if let OpenableRequest::Open { path, flags, options, object } = request {
            self.pursue(OpenRequest::new(
                self.volume.clone(),
                self.rights,
                &path,
                flags,
                options,
                object,
            ));
        }
        Ok(())
    }

    pub(super) fn pursue(&self, request: OpenRequest) {
        match (self.protocol, self.node.role()) {
            (Protocol::Directory, _) => request.open_in(self.node.clone()),
            (_, Role::Directory(_)) => request.refuse(Status::BAD_HANDLE),
            _ => request.refuse(Status::NOT_DIR),
        }
    }

    fn answer_file(&mut self, request: FileRequest) -> fidl::Result<()> {
        let Some(file) = &mut self.file else { return Ok(()) };
        match request {
            FileRequest::Describe { responder } => responder.send(file.describe()),
            FileRequest::Read { count, responder } => responder.send(lend(&file.read(count))),
            FileRequest::ReadAt { count, offset, responder } => {
                responder.send(lend(&file.read_at(offset, count)))
            }
            FileRequest::Write { data, responder } => responder.send(file.write(&data)),
            FileRequest::WriteAt { data, offset, responder } => {
                responder.send(file.write_at(offset, &data))
            }
            FileRequest::Seek { origin, offset, responder } => {
                responder.send(file.seek(origin, offset))
            }
            FileRequest::Resize { length, responder } => responder.send(file.resize(length)),
            FileRequest::Allocate { offset, length, mode, responder } => {
                responder.send(file.allocate(offset, length, mode))
            }
            FileRequest::GetBackingMemory { flags, responder } => {
                responder.send(file.backing_memory(flags).map(|(vmo, _)| vmo))
            }
            FileRequest::EnableVerity { responder, .. } => {
                responder.send(Err(Status::NOT_SUPPORTED))
            }
            FileRequest::AdvisoryLock { request, responder } => self.lock(&request, responder),
            FileRequest::LinkInto { dst_parent_token, dst, responder } => {
                responder.send(self.link_into(&dst_parent_token.into(), &dst))
            }
            _ => Ok(()),
        }
    }

    fn answer_directory(&mut self, request: DirectoryRequest) -> fidl::Result<()> {
        match request {
            DirectoryRequest::Unlink { name, options, responder } => {
                responder.send(self.unlink(&name, &options))
            }
            DirectoryRequest::Rename { src, dst_parent_token, dst, responder } => {
                responder.send(self.rename(&src, &dst_parent_token.into(), &dst))
            }
            DirectoryRequest::CreateSymlink { name, target, connection, responder } => {
                responder.send(self.create_symlink(&name, &target, connection.map(Into::into)))
            }
            DirectoryRequest::AdvisoryLock { request, responder } => self.lock(&request, responder),
            _ => Ok(()),
        }
    }

    fn answer_symlink(&self, request: SymlinkRequest) -> fidl::Result<()> {
        match request {
            SymlinkRequest::Describe { responder } => match self.describe_symlink() {
                Ok(info) => responder.send(&info)?,
                Err(status) => responder.control().shutdown_with_epitaph(status),
            },
            SymlinkRequest::LinkInto { dst_parent_token, dst, responder } => {
                responder.send(self.link_into(&dst_parent_token.into(), &dst))?;
            }
            _ => {}
        }
        Ok(())
    }
}

fn lend(data: &Result<Vec<u8>>) -> Result<&[u8]> {
    data.as_deref().map_err(|status| *status)
}
