//! `<zircon/syscalls/system.h>`: power and performance control.

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_cpu_performance_scale_t {
    pub integral_part: u32,
    pub fractional_part: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_cpu_performance_info_t {
    pub logical_cpu_number: u32,
    pub performance_scale: zx_cpu_performance_scale_t,
}

pub type zx_cpu_perf_limit_type_t = u32;

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_cpu_perf_limit_t {
    pub logical_cpu_number: u32,
    pub limit_type: u32,
    pub min: u64,
    pub max: u64,
}

pub const ZX_SYSTEM_POWERCTL_ENABLE_ALL_CPUS: u32 = 1;
pub const ZX_SYSTEM_POWERCTL_DISABLE_ALL_CPUS_BUT_PRIMARY: u32 = 2;
pub const ZX_SYSTEM_POWERCTL_ACPI_TRANSITION_S_STATE: u32 = 3;
pub const ZX_SYSTEM_POWERCTL_X86_SET_PKG_PL1: u32 = 4;
pub const ZX_SYSTEM_POWERCTL_REBOOT: u32 = 5;
pub const ZX_SYSTEM_POWERCTL_REBOOT_BOOTLOADER: u32 = 6;
pub const ZX_SYSTEM_POWERCTL_REBOOT_RECOVERY: u32 = 7;
pub const ZX_SYSTEM_POWERCTL_SHUTDOWN: u32 = 8;
pub const ZX_SYSTEM_POWERCTL_ACK_KERNEL_INITIATED_REBOOT: u32 = 9;

pub const ZX_CPU_PERF_SCALE: u32 = 1;
pub const ZX_CPU_DEFAULT_PERF_SCALE: u32 = 2;
pub const ZX_CPU_PERF_LIMIT: u32 = 3;
pub const ZX_CPU_PERF_LIMIT_TYPE_RATE: u32 = 0;
pub const ZX_CPU_PERF_LIMIT_TYPE_POWER: u32 = 1;

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_acpi_transition_s_state_t {
    pub target_s_state: u8,
    pub sleep_type_a: u8,
    pub sleep_type_b: u8,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_x86_power_limit_t {
    pub power_limit: u32,
    pub time_window: u32,
    pub clamp: u8,
    pub enable: u8,
    pub padding2: [u8; 2],
}

/// cbindgen:anonymous
#[repr(C)]
#[derive(Clone, Copy)]
pub union zx_system_powerctl_command_t {
    pub acpi_transition_s_state: zx_acpi_transition_s_state_t,
    pub x86_power_limit: zx_x86_power_limit_t,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct zx_system_powerctl_arg_t {
    pub command: zx_system_powerctl_command_t,
}
