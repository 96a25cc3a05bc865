//! `<zircon/syscalls/iommu.h>`: the descriptions that `zx_iommu_create` takes.

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_iommu_desc_stub_t {
    pub reserved: u8,
}

pub type zx_iommu_desc_dummy_t = zx_iommu_desc_stub_t;

/// cbindgen:int
pub const ZX_IOMMU_MAX_DESC_LEN: u32 = 4096;
/// cbindgen:int
pub const ZX_IOMMU_TYPE_STUB: u32 = 0;
/// cbindgen:int
pub const ZX_IOMMU_TYPE_DUMMY: u32 = 0;
/// cbindgen:int
pub const ZX_IOMMU_TYPE_INTEL: u32 = 1;
