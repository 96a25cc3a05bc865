//! A node's attributes, its extended attributes, and the facts about its file system.

use fio::{ExtendedAttributeIteratorRequest, ExtendedAttributeValue, NodeAttributesQuery as Query};

use super::Connection;
use crate::prelude::*;
use crate::rights::FILE_OPERATIONS;

/// As on Linux.
const MAX_EXTENDED_VALUE: u64 = 65_536;

/// Refuses the attributes that none of our file systems has.
pub fn check_changes(changes: &Changes) -> Result<()> {
    let Changes { casefold, selinux_context, wrapping_key_id, .. } = changes;
    let is_known = casefold.is_none() && selinux_context.is_none() && wrapping_key_id.is_none();
    require(is_known, Status::NOT_SUPPORTED)
}

fn check_extended_name(name: &[u8]) -> Result<()> {
    require(!name.is_empty() && !name.contains(&0), Status::INVALID_ARGS)
}

/// The protocol of a node, and what it can do if it may be changed.
fn nature(role: Role<'_>) -> (fio::NodeProtocolKinds, Operations) {
    use fio::NodeProtocolKinds as Kinds;
    let attributes = Operations::GET_ATTRIBUTES | Operations::UPDATE_ATTRIBUTES;
    let entries = Operations::ENUMERATE | Operations::TRAVERSE | Operations::MODIFY_DIRECTORY;
    match role {
        Role::Directory(_) | Role::Remote(_) => (Kinds::DIRECTORY, attributes | entries),
        Role::File(_) => (Kinds::FILE, FILE_OPERATIONS),
        Role::Symlink(_) => (Kinds::SYMLINK, attributes),
        Role::Service(_) => (Kinds::CONNECTOR, attributes | Operations::CONNECT),
        Role::Special => (Kinds::FILE, attributes),
    }
}

impl Connection {
    pub(super) fn attributes(&self, query: Query) -> Result<fio::NodeAttributes2> {
        self.need(Operations::GET_ATTRIBUTES, Status::BAD_HANDLE)?;
        let all = self.node.attributes()?;
        let (protocols, mut abilities) = nature(self.node.role());
        if all.is_read_only {
            abilities &= fio::RX_STAR_DIR;
        }
        let asked = |which| query.contains(which).then_some(());
        Ok(fio::NodeAttributes2 {
            mutable_attributes: fio::MutableNodeAttributes {
                creation_time: asked(Query::CREATION_TIME).and(all.created),
                modification_time: asked(Query::MODIFICATION_TIME).and(all.modified),
                access_time: asked(Query::ACCESS_TIME).and(all.accessed),
                mode: asked(Query::MODE).and(Some(all.mode)),
                uid: asked(Query::UID).and(all.uid),
                gid: asked(Query::GID).and(all.gid),
                rdev: asked(Query::RDEV).and(all.rdev),
                ..Default::default()
            },
            immutable_attributes: fio::ImmutableNodeAttributes {
                protocols: asked(Query::PROTOCOLS).and(Some(protocols)),
                abilities: asked(Query::ABILITIES).and(Some(abilities)),
                content_size: asked(Query::CONTENT_SIZE).and(Some(all.size)),
                storage_size: asked(Query::STORAGE_SIZE).and(Some(all.storage_size)),
                link_count: asked(Query::LINK_COUNT).and(Some(all.link_count)),
                id: asked(Query::ID).and(Some(self.node.identity().id)),
                change_time: asked(Query::CHANGE_TIME).and(all.changed),
                ..Default::default()
            },
        })
    }

    pub(super) fn update(&self, changes: &Changes) -> Result<()> {
        self.need(Operations::UPDATE_ATTRIBUTES, Status::BAD_HANDLE)?;
        check_changes(changes).and_then(|()| self.node.update(changes))
    }

    pub(super) fn filesystem_info(&self) -> Result<fio::FilesystemInfo> {
        let facts = self.node.filesystem()?;
        let letter = |index| facts.name.as_bytes().get(index).map_or(0, |byte: &u8| *byte as i8);
        Ok(fio::FilesystemInfo {
            total_bytes: facts.total_bytes,
            used_bytes: facts.used_bytes,
            total_nodes: facts.total_nodes,
            used_nodes: facts.used_nodes,
            free_shared_pool_bytes: 0,
            fs_id: self.node.identity().filesystem,
            block_size: facts.block_size,
            max_filename_size: fio::MAX_NAME_LENGTH as u32,
            fs_type: facts.magic,
            padding: 0,
            name: std::array::from_fn(letter),
        })
    }

    fn extended(&self, needed: Operations) -> Result<&dyn ExtendedAttributes> {
        self.need(needed, Status::BAD_HANDLE)?;
        self.node.extended_attributes()
    }

    pub(super) fn list_extended(&self, iterator: Channel) {
        let mut names = match self.extended(Operations::READ_BYTES).and_then(|all| all.names()) {
            Ok(names) => names.into_iter(),
            Err(status) => return crate::open::refuse(iterator, status, false),
        };
        self.volume.bind(iterator, move |message| {
            let control = message.control();
            let ExtendedAttributeIteratorRequest::GetNext { responder } =
                ExtendedAttributeIteratorRequest::decode(message)?;
            let chunk: Vec<_> =
                names.by_ref().take(fio::MAX_LIST_ATTRIBUTES_CHUNK as usize).collect();
            let is_last = names.len() == 0;
            responder.send(Ok((&chunk, is_last)))?;
            if is_last {
                control.shutdown();
            }
            Ok(())
        });
    }

    pub(super) fn get_extended(&self, name: &[u8]) -> Result<ExtendedAttributeValue> {
        check_extended_name(name)?;
        let value = self.extended(Operations::READ_BYTES)?.get(name)?;
        if value.len() as u64 <= fio::MAX_INLINE_ATTRIBUTE_VALUE {
            return Ok(ExtendedAttributeValue::Bytes(value));
        }
        let vmo = zx::Vmo::create(value.len() as u64)?;
        vmo.write(&value, 0).map(|()| ExtendedAttributeValue::Buffer(vmo))
    }

    pub(super) fn set_extended(
        &self,
        name: &[u8],
        value: ExtendedAttributeValue,
        mode: fio::SetExtendedAttributeMode,
    ) -> Result<()> {
        check_extended_name(name)?;
        let value = match value {
            ExtendedAttributeValue::Bytes(bytes) => bytes,
            ExtendedAttributeValue::Buffer(vmo) => {
                let size = vmo.get_stream_size()?;
                require(size <= MAX_EXTENDED_VALUE, Status::OUT_OF_RANGE)?;
                vmo.read_to_vec(0, size)?
            }
            ExtendedAttributeValue::_Unknown { .. } => return Err(Status::NOT_SUPPORTED),
        };
        self.extended(Operations::WRITE_BYTES)?.set(name, &value, mode)
    }

    pub(super) fn remove_extended(&self, name: &[u8]) -> Result<()> {
        check_extended_name(name)?;
        self.extended(Operations::WRITE_BYTES)?.remove(name)
    }
}
