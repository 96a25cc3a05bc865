//! `<lib/zxio/types.h>`: the types and constants of zxio.

use crate::*;

pub type zxio_flags_t = u32;
pub const ZXIO_PEEK: zxio_flags_t = 1;

pub type zxio_vmo_flags_t = u32;
pub const ZXIO_VMO_READ: zxio_vmo_flags_t = 1;
pub const ZXIO_VMO_WRITE: zxio_vmo_flags_t = 2;
pub const ZXIO_VMO_EXECUTE: zxio_vmo_flags_t = 4;
pub const ZXIO_VMO_PRIVATE_CLONE: zxio_vmo_flags_t = 0x10000;
pub const ZXIO_VMO_SHARED_BUFFER: zxio_vmo_flags_t = 0x20000;

/// The states of an object. They are not Zircon's signals: see `zxio_wait_begin`.
pub type zxio_signals_t = u32;
pub const ZXIO_SIGNAL_NONE: zxio_signals_t = 0;
pub const ZXIO_SIGNAL_READABLE: zxio_signals_t = 1;
pub const ZXIO_SIGNAL_WRITABLE: zxio_signals_t = 2;
pub const ZXIO_SIGNAL_READ_DISABLED: zxio_signals_t = 4;
pub const ZXIO_SIGNAL_WRITE_DISABLED: zxio_signals_t = 8;
pub const ZXIO_SIGNAL_READ_THRESHOLD: zxio_signals_t = 0x10;
pub const ZXIO_SIGNAL_WRITE_THRESHOLD: zxio_signals_t = 0x20;
pub const ZXIO_SIGNAL_OUT_OF_BAND: zxio_signals_t = 0x40;
pub const ZXIO_SIGNAL_ERROR: zxio_signals_t = 0x80;
pub const ZXIO_SIGNAL_PEER_CLOSED: zxio_signals_t = 0x100;
pub const ZXIO_SIGNAL_ALL: zxio_signals_t = 0x1ff;

pub type zxio_object_type_t = u32;
pub const ZXIO_OBJECT_TYPE_NONE: zxio_object_type_t = 0;
pub const ZXIO_OBJECT_TYPE_NODE: zxio_object_type_t = 1;
pub const ZXIO_OBJECT_TYPE_DIR: zxio_object_type_t = 2;
pub const ZXIO_OBJECT_TYPE_SERVICE: zxio_object_type_t = 3;
pub const ZXIO_OBJECT_TYPE_FILE: zxio_object_type_t = 4;
pub const ZXIO_OBJECT_TYPE_TTY: zxio_object_type_t = 5;
pub const ZXIO_OBJECT_TYPE_VMO: zxio_object_type_t = 6;
pub const ZXIO_OBJECT_TYPE_DEBUGLOG: zxio_object_type_t = 7;
pub const ZXIO_OBJECT_TYPE_PIPE: zxio_object_type_t = 8;
pub const ZXIO_OBJECT_TYPE_SYNCHRONOUS_DATAGRAM_SOCKET: zxio_object_type_t = 9;
pub const ZXIO_OBJECT_TYPE_STREAM_SOCKET: zxio_object_type_t = 0xa;
pub const ZXIO_OBJECT_TYPE_RAW_SOCKET: zxio_object_type_t = 0xb;
pub const ZXIO_OBJECT_TYPE_PACKET_SOCKET: zxio_object_type_t = 0xc;
pub const ZXIO_OBJECT_TYPE_DATAGRAM_SOCKET: zxio_object_type_t = 0xd;
pub const ZXIO_OBJECT_TYPE_SYMLINK: zxio_object_type_t = 0xe;
pub const ZXIO_OBJECT_TYPE_TRANSFERABLE: zxio_object_type_t = 0xf;

pub type zxio_node_protocols_t = u64;
pub const ZXIO_NODE_PROTOCOL_NONE: zxio_node_protocols_t = 0;
pub const ZXIO_NODE_PROTOCOL_CONNECTOR: zxio_node_protocols_t = 1;
pub const ZXIO_NODE_PROTOCOL_DIRECTORY: zxio_node_protocols_t = 2;
pub const ZXIO_NODE_PROTOCOL_FILE: zxio_node_protocols_t = 4;
pub const ZXIO_NODE_PROTOCOL_SYMLINK: zxio_node_protocols_t = 8;

pub type zxio_operations_t = u64;
pub const ZXIO_OPERATION_NONE: zxio_operations_t = 0;
pub const ZXIO_OPERATION_CONNECT: zxio_operations_t = 1;
pub const ZXIO_OPERATION_READ_BYTES: zxio_operations_t = 2;
pub const ZXIO_OPERATION_WRITE_BYTES: zxio_operations_t = 4;
pub const ZXIO_OPERATION_EXECUTE: zxio_operations_t = 8;
pub const ZXIO_OPERATION_GET_ATTRIBUTES: zxio_operations_t = 0x10;
pub const ZXIO_OPERATION_UPDATE_ATTRIBUTES: zxio_operations_t = 0x20;
pub const ZXIO_OPERATION_ENUMERATE: zxio_operations_t = 0x40;
pub const ZXIO_OPERATION_TRAVERSE: zxio_operations_t = 0x80;
pub const ZXIO_OPERATION_MODIFY_DIRECTORY: zxio_operations_t = 0x100;
pub const ZXIO_OPERATION_ALL: zxio_operations_t = 0x1ff;

pub type zxio_seek_origin_t = u32;
pub const ZXIO_SEEK_ORIGIN_START: zxio_seek_origin_t = 0;
pub const ZXIO_SEEK_ORIGIN_CURRENT: zxio_seek_origin_t = 1;
pub const ZXIO_SEEK_ORIGIN_END: zxio_seek_origin_t = 2;

pub type zxio_shutdown_options_t = u32;
pub const ZXIO_SHUTDOWN_OPTIONS_WRITE: zxio_shutdown_options_t = 1;
pub const ZXIO_SHUTDOWN_OPTIONS_READ: zxio_shutdown_options_t = 2;
pub const ZXIO_SHUTDOWN_OPTIONS_MASK: zxio_shutdown_options_t = 3;

pub type zxio_watch_directory_event_t = u32;
pub const ZXIO_WATCH_EVENT_ADD_FILE: zxio_watch_directory_event_t = 1;
pub const ZXIO_WATCH_EVENT_REMOVE_FILE: zxio_watch_directory_event_t = 2;
pub const ZXIO_WATCH_EVENT_WAITING: zxio_watch_directory_event_t = 3;

pub type zxio_xattr_set_mode_t = u32;
pub const ZXIO_XATTR_SET: zxio_xattr_set_mode_t = 1;
pub const ZXIO_XATTR_CREATE: zxio_xattr_set_mode_t = 2;
pub const ZXIO_XATTR_REPLACE: zxio_xattr_set_mode_t = 3;

pub type zxio_allocate_mode_t = u32;
pub const ZXIO_ALLOCATE_KEEP_SIZE: zxio_allocate_mode_t = 1;
pub const ZXIO_ALLOCATE_UNSHARE_RANGE: zxio_allocate_mode_t = 2;
pub const ZXIO_ALLOCATE_PUNCH_HOLE: zxio_allocate_mode_t = 4;
pub const ZXIO_ALLOCATE_COLLAPSE_RANGE: zxio_allocate_mode_t = 8;
pub const ZXIO_ALLOCATE_ZERO_RANGE: zxio_allocate_mode_t = 0x10;
pub const ZXIO_ALLOCATE_INSERT_RANGE: zxio_allocate_mode_t = 0x20;

pub type zxio_advisory_lock_type_t = u32;
pub const ADVISORY_LOCK_SHARED: zxio_advisory_lock_type_t = 1;
pub const ADVISORY_LOCK_EXCLUSIVE: zxio_advisory_lock_type_t = 2;
pub const ADVISORY_LOCK_UNLOCK: zxio_advisory_lock_type_t = 4;

pub type zxio_id_t = u64;
pub type zxio_rights_t = zxio_operations_t;
pub type zxio_abilities_t = zxio_operations_t;
/// `fuchsia.io/Flags`.
pub type zxio_open_flags_t = u64;

pub const ZXIO_MAX_FILENAME: c_int = 255;
pub const ZXIO_MAX_SALT_SIZE: usize = 32;
pub const ZXIO_WRAPPING_KEY_ID_LENGTH: usize = 16;

/// An I/O object. `zxio_init` gives it its operations.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct zxio_tag {
    pub reserved: [u64; 4],
}

pub type zxio_t = zxio_tag;

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct zxio_private_t {
    pub reserved: [u64; 30],
}

/// An object, followed by room for the state of whatever implements it.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct zxio_storage_t {
    pub io: zxio_t,
    pub reserved: zxio_private_t,
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct zxio_fsverity_descriptor_t {
    pub hash_algorithm: u8,
    pub salt_size: u8,
    pub salt: [u8; ZXIO_MAX_SALT_SIZE],
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct zxio_verification_options_t {
    pub salt: [u8; ZXIO_MAX_SALT_SIZE],
    pub salt_size: usize,
    pub hash_alg: u8,
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct zxio_node_attr_has_t {
    pub protocols: bool,
    pub abilities: bool,
    pub id: bool,
    pub content_size: bool,
    pub storage_size: bool,
    pub link_count: bool,
    pub creation_time: bool,
    pub modification_time: bool,
    pub change_time: bool,
    pub access_time: bool,
    pub mode: bool,
    pub uid: bool,
    pub gid: bool,
    pub rdev: bool,
    pub fsverity_options: bool,
    pub fsverity_root_hash: bool,
    pub fsverity_enabled: bool,
    pub object_type: bool,
    pub casefold: bool,
    pub wrapping_key_id: bool,
    pub selinux_context: bool,
    pub pending_access_time_update: bool,
}

/// Facts about a node; `has` says which are there. Times are nanoseconds since 1970.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct zxio_node_attr {
    pub protocols: zxio_node_protocols_t,
    pub abilities: zxio_abilities_t,
    pub id: zxio_id_t,
    pub content_size: u64,
    pub storage_size: u64,
    pub link_count: u64,
    pub creation_time: u64,
    pub modification_time: u64,
    pub change_time: u64,
    pub access_time: u64,
    pub selinux_context: *mut u8,
    pub selinux_context_length: u16,
    pub selinux_context_state: u8,
    pub mode: u32,
    pub uid: u32,
    pub gid: u32,
    pub rdev: u64,
    pub fsverity_options: zxio_verification_options_t,
    pub fsverity_root_hash: *mut u8,
    pub fsverity_enabled: bool,
    pub casefold: bool,
    pub object_type: zxio_object_type_t,
    pub wrapping_key_id: [u8; ZXIO_WRAPPING_KEY_ID_LENGTH],
    pub has: zxio_node_attr_has_t,
}

pub type zxio_node_attributes_t = zxio_node_attr;

#[repr(C)]
#[derive(Clone, Copy)]
pub struct zxio_dirent_iterator_t {
    pub io: *mut zxio_t,
    pub opaque: [u8; 65584],
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct zxio_dirent_has_t {
    pub protocols: bool,
    pub abilities: bool,
    pub id: bool,
}

/// An entry of a directory. `name` points to `ZXIO_MAX_FILENAME` bytes, and gets no NUL.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct zxio_dirent_t {
    pub protocols: zxio_node_protocols_t,
    pub abilities: zxio_abilities_t,
    pub id: zxio_id_t,
    pub has: zxio_dirent_has_t,
    pub name_length: u8,
    pub name: *mut c_char,
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct advisory_lock_req {
    pub r#type: zxio_advisory_lock_type_t,
    pub wait: bool,
}

pub type zxio_advisory_lock_req_t = advisory_lock_req;

/// A borrowed value: at `data`, or in `vmo` if that is null.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct zxio_xattr_data_t {
    pub data: *mut c_void,
    pub vmo: zx_handle_t,
    pub len: usize,
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct zxio_open_options_t {
    pub inout_attr: *mut zxio_node_attributes_t,
    pub create_attr: *const zxio_node_attributes_t,
}

pub type zxio_watch_directory_cb = Option<
    unsafe extern "C" fn(
        event: zxio_watch_directory_event_t,
        name: *const c_char,
        context: *mut c_void,
    ) -> zx_status_t,
>;
pub type zxio_xattr_list_cb =
    Option<unsafe extern "C" fn(context: *mut c_void, name: *const u8, name_len: usize)>;
pub type zxio_xattr_get_cb =
    Option<unsafe extern "C" fn(context: *mut c_void, data: zxio_xattr_data_t) -> zx_status_t>;
