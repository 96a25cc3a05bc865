//! `<zircon/processargs.h>`: the kinds of startup handle.

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct zx_proc_args_t {
    pub protocol: u32,
    pub version: u32,
    pub handle_info_off: u32,
    pub args_off: u32,
    pub args_num: u32,
    pub environ_off: u32,
    pub environ_num: u32,
    pub names_off: u32,
    pub names_num: u32,
}

pub const ZX_PROCARGS_PROTOCOL: u32 = 0x4150_585d;
pub const ZX_PROCARGS_VERSION: u32 = 0x1000;

pub const PA_PROC_SELF: u32 = 1;
pub const PA_THREAD_SELF: u32 = 2;
pub const PA_JOB_DEFAULT: u32 = 3;
pub const PA_VMAR_ROOT: u32 = 4;
pub const PA_VMAR_LOADED: u32 = 5;
pub const PA_LDSVC_LOADER: u32 = 16;
pub const PA_VMO_VDSO: u32 = 17;
pub const PA_VMO_STACK: u32 = 19;
pub const PA_VMO_EXECUTABLE: u32 = 20;
pub const PA_VMO_BOOTDATA: u32 = 26;
pub const PA_VMO_BOOTFS: u32 = 27;
pub const PA_VMO_KERNEL_FILE: u32 = 28;
pub const PA_VMO_COMPONENT_CONFIG: u32 = 29;
pub const PA_NS_DIR: u32 = 32;
pub const PA_FD: u32 = 48;
pub const PA_LIFECYCLE: u32 = 58;
pub const PA_DIRECTORY_REQUEST: u32 = 59;
pub const PA_ESCROWED_DICTIONARY: u32 = 60;
pub const PA_LOG_SINK: u32 = 61;
pub const PA_RESOURCE: u32 = 63;
pub const PA_CLOCK_UTC: u32 = 64;
pub const PA_MMIO_RESOURCE: u32 = 80;
pub const PA_IRQ_RESOURCE: u32 = 81;
pub const PA_IOPORT_RESOURCE: u32 = 82;
pub const PA_SMC_RESOURCE: u32 = 83;
pub const PA_SYSTEM_RESOURCE: u32 = 84;
pub const PA_USER0: u32 = 240;
pub const PA_USER1: u32 = 241;
pub const PA_USER2: u32 = 242;
