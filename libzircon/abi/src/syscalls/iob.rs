//! `<zircon/syscalls/iob.h>`: IOBuffer regions.

pub type zx_iob_discipline_type_t = u64;
pub type zx_iob_region_type_t = u32;
pub type zx_iob_access_t = u32;

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_iob_region_private_t {
    pub options: u32,
    pub padding1: u32,
    pub padding2: [u64; 3],
}

/// cbindgen:anonymous
#[repr(C)]
#[derive(Clone, Copy)]
pub union zx_iob_discipline_details_t {
    pub reserved: [u64; 8],
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct zx_iob_discipline_t {
    pub r#type: zx_iob_discipline_type_t,
    pub details: zx_iob_discipline_details_t,
}

/// cbindgen:anonymous
#[repr(C)]
#[derive(Clone, Copy)]
pub union zx_iob_region_backing_t {
    pub private_region: zx_iob_region_private_t,
    pub max_extension: [u8; 32],
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct zx_iob_region_t {
    pub r#type: zx_iob_region_type_t,
    pub access: zx_iob_access_t,
    pub size: u64,
    pub discipline: zx_iob_discipline_t,
    pub backing: zx_iob_region_backing_t,
}

pub type zx_iob_write_options_t = u64;

/// cbindgen:int
pub const ZX_IOB_MAX_REGIONS: u32 = 64;
pub const ZX_IOB_DISCIPLINE_TYPE_NONE: zx_iob_discipline_type_t = 0;
pub const ZX_IOB_REGION_TYPE_PRIVATE: u32 = 0;
pub const ZX_IOB_ACCESS_EP0_CAN_MAP_READ: u32 = 1;
pub const ZX_IOB_ACCESS_EP0_CAN_MAP_WRITE: u32 = 2;
pub const ZX_IOB_ACCESS_EP0_CAN_MEDIATED_READ: u32 = 4;
pub const ZX_IOB_ACCESS_EP0_CAN_MEDIATED_WRITE: u32 = 8;
pub const ZX_IOB_ACCESS_EP1_CAN_MAP_READ: u32 = 16;
pub const ZX_IOB_ACCESS_EP1_CAN_MAP_WRITE: u32 = 32;
pub const ZX_IOB_ACCESS_EP1_CAN_MEDIATED_READ: u32 = 64;
pub const ZX_IOB_ACCESS_EP1_CAN_MEDIATED_WRITE: u32 = 128;

pub const ZX_IOB_EP0_CAN_MAP_READ: u32 = ZX_IOB_ACCESS_EP0_CAN_MAP_READ;
pub const ZX_IOB_EP0_CAN_MAP_WRITE: u32 = ZX_IOB_ACCESS_EP0_CAN_MAP_WRITE;
pub const ZX_IOB_EP0_CAN_MEDIATED_READ: u32 = ZX_IOB_ACCESS_EP0_CAN_MEDIATED_READ;
pub const ZX_IOB_EP0_CAN_MEDIATED_WRITE: u32 = ZX_IOB_ACCESS_EP0_CAN_MEDIATED_WRITE;
pub const ZX_IOB_EP1_CAN_MAP_READ: u32 = ZX_IOB_ACCESS_EP1_CAN_MAP_READ;
pub const ZX_IOB_EP1_CAN_MAP_WRITE: u32 = ZX_IOB_ACCESS_EP1_CAN_MAP_WRITE;
pub const ZX_IOB_EP1_CAN_MEDIATED_READ: u32 = ZX_IOB_ACCESS_EP1_CAN_MEDIATED_READ;
pub const ZX_IOB_EP1_CAN_MEDIATED_WRITE: u32 = ZX_IOB_ACCESS_EP1_CAN_MEDIATED_WRITE;
