//! `<zircon/fidl.h>`: the FIDL wire format.

use crate::*;

pub type fidl_union_tag_t = u32;
pub type fidl_xunion_tag_t = u64;
pub type fidl_handle_t = u32;
pub type fidl_framework_err_t = i32;
pub type FidlWireFormatVersion = u32;

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct fidl_string_t {
    pub size: u64,
    pub data: *mut c_char,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct fidl_vector_t {
    pub count: u64,
    pub data: *mut c_void,
}

/// cbindgen:anonymous
#[repr(C)]
#[derive(Clone, Copy)]
pub union fidl_envelope_content_t {
    pub num_bytes: u32,
    pub inline_value: [u8; 4],
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct fidl_envelope_t {
    pub content: fidl_envelope_content_t,
    pub num_handles: u16,
    pub flags: u16,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct fidl_unknown_extent_t {
    pub num_bytes: u16,
    pub offset: u16,
}

/// cbindgen:anonymous
#[repr(C)]
#[derive(Clone, Copy)]
pub union fidl_unknown_content_t {
    pub inline_value: [u8; 4],
    pub out_of_line: fidl_unknown_extent_t,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct fidl_envelope_v2_unknown_data_t {
    pub content: fidl_unknown_content_t,
    pub num_handles: u16,
    pub flags: u16,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct fidl_table_t {
    pub envelopes: fidl_vector_t,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct fidl_union_t {
    pub tag: fidl_xunion_tag_t,
    pub envelope: fidl_envelope_t,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct fidl_opaque_wire_format_metadata_t {
    pub metadata: u64,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct fidl_message_header_t {
    pub txid: zx_txid_t,
    pub at_rest_flags: [u8; 2],
    pub dynamic_flags: u8,
    pub magic_number: u8,
    pub ordinal: u64,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct fidl_channel_handle_metadata_t {
    pub obj_type: zx_obj_type_t,
    pub rights: zx_rights_t,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct fidl_incoming_msg_t {
    pub opaque: [usize; 5],
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct fidl_epitaph_t {
    pub hdr: fidl_message_header_t,
    pub error: zx_status_t,
}

pub const FIDL_MAX_SIZE: u32 = 4294967295;

pub const FIDL_ALLOC_PRESENT: u64 = 0xffff_ffff_ffff_ffff;
pub const FIDL_ALLOC_ABSENT: u64 = 0;

pub const FIDL_ALIGNMENT: usize = 8;

/// cbindgen:int
pub const FIDL_MAX_DEPTH: u32 = 32;

/// cbindgen:int
pub const FIDL_ENVELOPE_FLAGS_INLINING_MASK: u32 = 1;
/// cbindgen:int
pub const FIDL_ENVELOPE_INLINING_SIZE_THRESHOLD: u32 = 4;

pub const FIDL_HANDLE_ABSENT: u32 = 0;
pub const FIDL_HANDLE_PRESENT: u32 = 0xffff_ffff;

pub const kFidlXUnionEmptyTag: u64 = 0;

pub const FIDL_WIRE_FORMAT_VERSION_V1: u32 = 1;
pub const FIDL_WIRE_FORMAT_VERSION_V2: u32 = 2;

/// cbindgen:int
pub const kFidlWireFormatMagicNumberInitial: u8 = 1;

/// cbindgen:int
pub const FIDL_MESSAGE_HEADER_AT_REST_FLAGS_0_USE_VERSION_V2: u8 = 2;
pub const FIDL_MESSAGE_HEADER_DYNAMIC_FLAGS_STRICT_METHOD: u8 = 0;
pub const FIDL_MESSAGE_HEADER_DYNAMIC_FLAGS_FLEXIBLE_METHOD: u8 = 128;
pub const FIDL_MESSAGE_HEADER_DYNAMIC_FLAGS_BYTE_OVERFLOW: u8 = 64;

pub const FIDL_TXID_NO_RESPONSE: u32 = 0;

pub const FIDL_HANDLE_INVALID: u32 = 0;

pub const kFidlOrdinalEpitaph: u64 = 0xffff_ffff_ffff_ffff;

pub const FIDL_FRAMEWORK_ERR_UNKNOWN_METHOD: i32 = -2;
