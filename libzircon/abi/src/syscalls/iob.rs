//! `<zircon/syscalls/iob.h>`: iOBuffer regions.

pub type zx_iob_discipline_type_t = u64;
pub type zx_iob_region_type_t = u32;
pub type zx_iob_access_t = u32;

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_iob_region_private_t {
    pub options: u32,
    pub padding1: [u8; 28],
}

pub type zx_iob_write_options_t = u64;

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
