//! `<zircon/features.h>`: what `zx_system_get_features` can be asked.

pub const ZX_FEATURE_KIND_CPU: u32 = 0;
pub const ZX_FEATURE_KIND_HW_BREAKPOINT_COUNT: u32 = 1;
pub const ZX_FEATURE_KIND_HW_WATCHPOINT_COUNT: u32 = 2;
pub const ZX_FEATURE_KIND_ADDRESS_TAGGING: u32 = 3;
pub const ZX_FEATURE_KIND_VM: u32 = 4;

pub const ZX_HAS_CPU_FEATURES: u32 = 1;

pub const ZX_VM_FEATURE_CAN_MAP_XOM: u32 = 1;
