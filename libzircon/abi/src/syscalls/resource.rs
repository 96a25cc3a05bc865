//! `<zircon/syscalls/resource.h>`: resource kinds.

pub type zx_rsrc_kind_t = u32;
pub type zx_rsrc_flags_t = u32;
pub type zx_rsrc_system_base_t = u64;

pub const ZX_RSRC_KIND_MMIO: zx_rsrc_kind_t = 0;
pub const ZX_RSRC_KIND_IRQ: zx_rsrc_kind_t = 1;
pub const ZX_RSRC_KIND_IOPORT: zx_rsrc_kind_t = 2;
/// Gone from today's Zircon. It stands for every other kind.
pub const ZX_RSRC_KIND_ROOT: zx_rsrc_kind_t = 3;
pub const ZX_RSRC_KIND_SMC: zx_rsrc_kind_t = 4;
pub const ZX_RSRC_KIND_SYSTEM: zx_rsrc_kind_t = 5;
pub const ZX_RSRC_KIND_COUNT: zx_rsrc_kind_t = 6;
pub const ZX_RSRC_FLAG_EXCLUSIVE: zx_rsrc_flags_t = 0x1_0000;
pub const ZX_RSRC_FLAGS_MASK: zx_rsrc_flags_t = 0x1_0000;
pub const ZX_RSRC_SYSTEM_HYPERVISOR_BASE: zx_rsrc_system_base_t = 0;
pub const ZX_RSRC_SYSTEM_VMEX_BASE: zx_rsrc_system_base_t = 1;
pub const ZX_RSRC_SYSTEM_DEBUG_BASE: zx_rsrc_system_base_t = 2;
pub const ZX_RSRC_SYSTEM_INFO_BASE: zx_rsrc_system_base_t = 3;
pub const ZX_RSRC_SYSTEM_CPU_BASE: zx_rsrc_system_base_t = 4;
pub const ZX_RSRC_SYSTEM_POWER_BASE: zx_rsrc_system_base_t = 5;
pub const ZX_RSRC_SYSTEM_MEXEC_BASE: zx_rsrc_system_base_t = 6;
pub const ZX_RSRC_SYSTEM_ENERGY_INFO_BASE: zx_rsrc_system_base_t = 7;
pub const ZX_RSRC_SYSTEM_IOMMU_BASE: zx_rsrc_system_base_t = 8;
pub const ZX_RSRC_SYSTEM_PROFILE_BASE: zx_rsrc_system_base_t = 10;
pub const ZX_RSRC_SYSTEM_MSI_BASE: zx_rsrc_system_base_t = 11;
pub const ZX_RSRC_SYSTEM_DEBUGLOG_BASE: zx_rsrc_system_base_t = 12;
pub const ZX_RSRC_SYSTEM_STALL_BASE: zx_rsrc_system_base_t = 13;
pub const ZX_RSRC_SYSTEM_TRACING_BASE: zx_rsrc_system_base_t = 14;
pub const ZX_RSRC_SYSTEM_SAMPLING_BASE: zx_rsrc_system_base_t = 15;
pub const ZX_RSRC_SYSTEM_COUNT: zx_rsrc_system_base_t = 16;
