//! A node's attributes in their three spellings: `fuchsia.io`'s, zxio's and POSIX's.

use fio::{NodeAttributes2, NodeProtocolKinds, Operations};

use crate::prelude::*;

/// Everything that `stat` reports: the first fourteen attributes.
pub const QUERY: fio::NodeAttributesQuery = fio::NodeAttributesQuery::from_bits_retain(0x3fff);

const TYPES: [(NodeProtocolKinds, u32); 3] = [
    (NodeProtocolKinds::DIRECTORY, libc::S_IFDIR),
    (NodeProtocolKinds::FILE, libc::S_IFREG),
    (NodeProtocolKinds::SYMLINK, libc::S_IFLNK),
];

/// The owner's permission bits, and the abilities that imply each.
const PERMISSIONS: [(u32, Operations); 3] = [
    (libc::S_IRUSR, Operations::READ_BYTES.union(Operations::ENUMERATE)),
    (libc::S_IWUSR, Operations::WRITE_BYTES.union(Operations::MODIFY_DIRECTORY)),
    (libc::S_IXUSR, Operations::EXECUTE.union(Operations::TRAVERSE)),
];

pub fn none() -> NodeAttributes2 {
    NodeAttributes2 {
        mutable_attributes: Default::default(),
        immutable_attributes: Default::default(),
    }
}

/// The attributes of something that has only a type and permissions.
pub fn with_mode(mode: u32) -> NodeAttributes2 {
    let mut all = none();
    let mut abilities = Operations::GET_ATTRIBUTES;
    abilities.set(Operations::READ_BYTES, mode & libc::S_IRUSR != 0);
    abilities.set(Operations::WRITE_BYTES, mode & libc::S_IWUSR != 0);
    all.mutable_attributes.mode = Some(mode);
    all.immutable_attributes.abilities = Some(abilities);
    all.immutable_attributes.protocols =
        TYPES.iter().find(|pair| pair.1 == mode & libc::S_IFMT).map(|pair| pair.0);
    all
}

/// The type and permissions. What a node does not state follows from what it can do.
pub fn mode(all: &NodeAttributes2) -> u32 {
    let fixed = &all.immutable_attributes;
    let permissions = all.mutable_attributes.mode.unwrap_or_else(|| {
        let abilities = fixed.abilities.unwrap_or(Operations::READ_BYTES);
        PERMISSIONS.iter().filter(|pair| abilities.intersects(pair.1)).map(|pair| pair.0).sum()
    });
    let protocols = fixed.protocols.unwrap_or(NodeProtocolKinds::empty());
    let implied =
        TYPES.iter().find(|pair| protocols.contains(pair.0)).map_or(libc::S_IFREG, |pair| pair.1);
    if permissions & libc::S_IFMT == 0 { permissions | implied } else { permissions }
}

pub fn is_directory(all: &NodeAttributes2) -> bool {
    mode(all) & libc::S_IFMT == libc::S_IFDIR
}

pub fn is_symlink(all: &NodeAttributes2) -> bool {
    mode(all) & libc::S_IFMT == libc::S_IFLNK
}

pub fn flags_for(rights: Rights) -> fio::Flags {
    let mut flags = fio::Flags::empty();
    flags.set(fio::Flags::PERM_READ_BYTES, rights.contains(Rights::READ));
    flags.set(fio::Flags::PERM_WRITE_BYTES, rights.contains(Rights::WRITE));
    flags
}

/// Defines the two conversions from one list of the fields that both spellings have.
macro_rules! zxio_fields {
    ($($table:ident: $($field:ident)*;)*) => {
        pub fn from_zxio(given: &zxio_node_attributes_t) -> NodeAttributes2 {
            let mut all = none();
            $($(all.$table.$field = given.has.$field.then_some(given.$field);)*)*
            let fixed = &mut all.immutable_attributes;
            fixed.protocols = given.has.protocols.then_some(NodeProtocolKinds::from_bits_retain(given.protocols));
            fixed.abilities = given.has.abilities.then_some(Operations::from_bits_retain(given.abilities));
            all
        }

        pub fn to_zxio(all: &NodeAttributes2) -> zxio_node_attributes_t {
            let mut out = zxio_node_attributes_t::default();
            $($((out.has.$field, out.$field) = (all.$table.$field.is_some(), all.$table.$field.unwrap_or(0));)*)*
            let fixed = &all.immutable_attributes;
            (out.has.protocols, out.has.abilities) = (fixed.protocols.is_some(), fixed.abilities.is_some());
            out.protocols = fixed.protocols.map_or(0, |protocols| protocols.bits());
            out.abilities = fixed.abilities.map_or(0, |abilities| abilities.bits());
            out
        }

        /// A request for everything that `from_zxio` can use.
        pub fn zxio_query() -> zxio_node_attributes_t {
            let mut query = zxio_node_attributes_t::default();
            $($(query.has.$field = true;)*)*
            (query.has.protocols, query.has.abilities) = (true, true);
            query
        }
    };
}

zxio_fields! {
    mutable_attributes: creation_time modification_time access_time mode uid gid rdev;
    immutable_attributes: id content_size storage_size link_count change_time;
}
