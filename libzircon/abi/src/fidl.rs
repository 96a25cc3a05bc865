//! `<zircon/fidl.h>`: the FIDL wire format.

pub const FIDL_MAX_SIZE: u32 = 4294967295;

pub const FIDL_ALLOC_PRESENT: u64 = 0xffff_ffff_ffff_ffff;
pub const FIDL_ALLOC_ABSENT: u64 = 0;

pub const FIDL_ALIGNMENT: u32 = 8;

pub const FIDL_MAX_DEPTH: u32 = 32;

pub const FIDL_ENVELOPE_FLAGS_INLINING_MASK: u32 = 1;
pub const FIDL_ENVELOPE_INLINING_SIZE_THRESHOLD: u32 = 4;

pub const FIDL_HANDLE_ABSENT: u32 = 0;
pub const FIDL_HANDLE_PRESENT: u32 = 0xffff_ffff;

pub const kFidlXUnionEmptyTag: u64 = 0;

pub const FIDL_WIRE_FORMAT_VERSION_V1: u32 = 1;
pub const FIDL_WIRE_FORMAT_VERSION_V2: u32 = 2;

pub const kFidlWireFormatMagicNumberInitial: u8 = 1;

pub const FIDL_MESSAGE_HEADER_AT_REST_FLAGS_0_USE_VERSION_V2: u8 = 2;
pub const FIDL_MESSAGE_HEADER_DYNAMIC_FLAGS_STRICT_METHOD: u8 = 0;
pub const FIDL_MESSAGE_HEADER_DYNAMIC_FLAGS_FLEXIBLE_METHOD: u8 = 128;
pub const FIDL_MESSAGE_HEADER_DYNAMIC_FLAGS_BYTE_OVERFLOW: u8 = 64;

pub const FIDL_TXID_NO_RESPONSE: u32 = 0;

pub const FIDL_HANDLE_INVALID: u32 = 0;

pub const kFidlOrdinalEpitaph: u64 = 0xffff_ffff_ffff_ffff;

pub const FIDL_FRAMEWORK_ERR_UNKNOWN_METHOD: i32 = -2;
