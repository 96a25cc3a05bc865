//! What the integers in arguments and structures stand for.

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::abi::Type;
use crate::names::Family;

pub enum Meaning {
    Number,
    Hex,
    Handle,
    Status,
    Rights,
    Signals,
    /// An instant, which is shown by its distance from the call.
    Deadline,
    Duration,
    /// The bits in `mask` are one of `choices`, and each of the others is one of `flags`.
    Named {
        mask: u64,
        choices: Family,
        flags: Family,
    },
}

/// Parameters and fields that take one of some constants: their owners, their name, and those.
#[rustfmt::skip]
const CHOICES: &[(&str, &str, &str)] = &[
    ("clock_get timer_create", "clock_id", "ZX_CLOCK_MONOTONIC ZX_CLOCK_BOOT ZX_CLOCK_THREAD"),
    ("handle_disposition_t", "operation", "ZX_HANDLE_OP_*"),
    ("info_thread_t", "state", "ZX_THREAD_STATE_NEW ZX_THREAD_STATE_RUNNING ZX_THREAD_STATE_SUS* \
        ZX_THREAD_STATE_BLOCKED* ZX_THREAD_STATE_DYING ZX_THREAD_STATE_DEAD"),
    ("info_thread_t", "wait_exception_channel_type", "ZX_EXCEPTION_CHANNEL_TYPE_*"),
    ("interrupt_bind", "options", "ZX_INTERRUPT_BIND ZX_INTERRUPT_UNBIND"),
    ("iommu_create", "kind", "ZX_IOMMU_TYPE_*"),
    ("job_set_policy", "options", "ZX_JOB_POL_RELATIVE ZX_JOB_POL_ABSOLUTE"),
    ("job_set_policy", "topic", "ZX_JOB_POL_BASIC* ZX_JOB_POL_TIMER_SLACK"),
    ("object_get_property object_set_property", "property", "ZX_PROP_*"),
    ("packet_page_request_t", "command", "ZX_PAGER_VMO_READ ZX_PAGER_VMO_COMPLETE ZX_PAGER_VMO_DIRTY"),
    ("pager_op_range", "op", "ZX_PAGER_OP_*"),
    ("port_packet_t", "type", "ZX_PKT_TYPE_*"),
    ("socket_set_disposition", "disposition", "ZX_SOCKET_DISPOSITION_*"),
    ("socket_set_disposition", "disposition_peer", "ZX_SOCKET_DISPOSITION_*"),
    ("stream_seek", "whence", "ZX_STREAM_SEEK_ORIGIN_*"),
    ("system_get_event", "kind", "ZX_SYSTEM_EVENT_*"),
    ("system_get_features", "kind", "ZX_FEATURE_KIND_*"),
    ("system_powerctl", "cmd", "ZX_SYSTEM_POWERCTL_*"),
    ("thread_raise_exception", "kind", "ZX_EXCP_USER"),
    ("thread_read_state thread_write_state", "kind", "ZX_THREAD_STATE_GENERAL_REGS \
        ZX_THREAD_STATE_FP_REGS ZX_THREAD_STATE_VECTOR_REGS ZX_THREAD_STATE_DEBUG_REGS \
        ZX_THREAD_STATE_SINGLE_STEP"),
    ("timer_create", "options", "ZX_TIMER_SLACK_*"),
    ("vmar_op_range", "op", "ZX_VMAR_OP_*"),
    ("vmo_op_range", "op", "ZX_VMO_OP_*"),
    ("vmo_set_cache_policy", "cache_policy", "ZX_CACHE_POLICY_*"),
];

/// The owners of `options` or `flags`, and the names of the bits.
#[rustfmt::skip]
const FLAGS: &[(&str, &str)] = &[
    ("bti_pin", "ZX_BTI_*"),
    ("cache_flush", "ZX_CACHE_FLUSH_*"),
    ("channel_call channel_call_etc channel_write channel_write_etc", "ZX_CHANNEL_WRITE_*"),
    ("channel_read channel_read_etc", "ZX_CHANNEL_READ_*"),
    ("clock_create", "ZX_CLOCK_OPT_*"),
    ("clock_update", "ZX_CLOCK_UPDATE_OPTION_*"),
    ("debuglog_create", "ZX_LOG_FLAG_*"),
    ("info_process_t", "ZX_INFO_PROCESS_FLAG_*"),
    ("info_vmo_t", "ZX_INFO_VMO_TYPE_PAGED ZX_INFO_VMO_RESIZABLE ZX_INFO_VMO_I* ZX_INFO_VMO_VIA_* \
        ZX_INFO_VMO_PAGER_BACKED ZX_INFO_VMO_CONTIGUOUS ZX_INFO_VMO_DISCARDABLE"),
    ("job_set_critical", "ZX_JOB_CRITICAL_*"),
    ("msi_create", "ZX_MSI_MODE_*"),
    ("object_wait_async", "ZX_WAIT_ASYNC_*"),
    ("pager_create_vmo vmo_create", "ZX_VMO_RESIZABLE ZX_VMO_DISCARDABLE ZX_VMO_TRAP_DIRTY ZX_VMO_UNBOUNDED"),
    ("pager_query_vmo_stats", "ZX_PAGER_RESET_VMO_STATS"),
    ("port_create", "ZX_PORT_BIND_TO_INTERRUPT"),
    ("process_create", "ZX_PROCESS_SHARED"),
    ("profile_info_t", "ZX_PROFILE_INFO_FLAG_*"),
    ("socket_create info_socket_t", "ZX_SOCKET_STREAM ZX_SOCKET_DATAGRAM ZX_SOCKET_HAS_CONTROL"),
    ("socket_read socket_write", "ZX_SOCKET_PEEK ZX_SOCKET_CONTROL"),
    ("socket_shutdown", "ZX_SOCKET_SHUTDOWN_*"),
    ("stream_create", "ZX_STREAM_MODE_*"),
    ("stream_writev", "ZX_STREAM_APPEND"),
    ("task_create_exception_channel", "ZX_EXCEPTION_CHANNEL_DEBUGGER"),
    ("thread_raise_exception", "ZX_EXCEPTION_TARGET_*"),
    ("vmo_create_child", "ZX_VMO_CHILD_*"),
];

/// The owners of `options` that hold a choice among their flags: its mask, its names, and theirs.
#[rustfmt::skip]
const MIXED: &[(&str, u64, &str, &str)] = &[
    ("interrupt_create", 0xe, "ZX_INTERRUPT_MODE_*", "ZX_INTERRUPT_REMAP_IRQ ZX_INTERRUPT_VIRTUAL \
        ZX_INTERRUPT_WAKE_VECTOR ZX_INTERRUPT_TIMESTAMP_MONO"),
    ("resource_create", 0xffff, "ZX_RSRC_KIND_*", "ZX_RSRC_FLAG_*"),
    ("vmar_allocate vmar_map vmar_map_clock vmar_map_iob vmar_protect", 0x3f << 24, "ZX_VM_ALIGN_*",
        "ZX_VM_PERM_* ZX_VM_*"),
];

static TOPICS: LazyLock<Family> =
    LazyLock::new(|| Family::of("ZX_INFO_PROCESS ZX_INFO_*").before("ZX_INFO_INVALID_CPU"));

type Table = HashMap<(&'static str, &'static str), Meaning>;

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let mut table = Table::new();
    let mut add = |owners: &'static str, name: &'static str, mask: u64, names: [&str; 2]| {
        for owner in owners.split(' ') {
            let [choices, flags] = names.map(Family::of);
            table.insert((owner, name), Meaning::Named { mask, choices, flags });
        }
    };
    CHOICES.iter().for_each(|&(owners, name, choices)| add(owners, name, !0, [choices, ""]));
    for &(owners, flags) in FLAGS {
        ["options", "flags"].into_iter().for_each(|name| add(owners, name, 0, ["", flags]));
    }
    MIXED.iter().for_each(|&(owners, mask, one, many)| add(owners, "options", mask, [one, many]));
    let choice = |choices: Family| Meaning::Named { mask: !0, choices, flags: Family::default() };
    table.insert(("object_get_info", "topic"), choice(TOPICS.clone()));
    table.insert(("", "zx_obj_type_t"), choice(Family::of("ZX_OBJ_TYPE_*")));
    let exceptions = Family::of("ZX_EXCP_PROCESS_STARTING ZX_EXCP_USER ZX_EXCP_*");
    let exceptions = exceptions.before("ZX_EXCP_POLICY_CODE_BAD_HANDLE");
    table.insert(("exception_header_t", "type"), choice(exceptions));
    table
});

/// The meaning of `name`, a parameter of the call `owner` or a field of the structure.
pub fn of(owner: &'static str, name: &'static str, ty: Type) -> &'static Meaning {
    let listed = TABLE.get(&(owner.trim_start_matches("zx_"), name));
    listed.or_else(|| TABLE.get(&("", ty.name()))).unwrap_or(match (ty.name(), name) {
        ("zx_handle_t", _) => &Meaning::Handle,
        ("zx_status_t", _) => &Meaning::Status,
        ("zx_rights_t", _) => &Meaning::Rights,
        ("zx_signals_t", _) | (_, "clear_mask" | "set_mask") => &Meaning::Signals,
        (_, "deadline") => &Meaning::Deadline,
        ("zx_duration_t" | "zx_duration_mono_t", _) => &Meaning::Duration,
        ("zx_vaddr_t" | "zx_paddr_t", _) => &Meaning::Hex,
        (_, "options" | "flags" | "key" | "pc" | "sp" | "vector_table_ptr") => &Meaning::Hex,
        _ if matches!(ty, Type::Pointer { .. }) => &Meaning::Hex,
        _ => &Meaning::Number,
    })
}

/// The type of the records that `zx_object_get_info` gives for a topic.
pub fn record_type(topic: u64) -> Option<Type> {
    let name = TOPICS.name(topic)?.to_ascii_lowercase();
    Type::of_struct(&match name.strip_prefix("zx_info_")? {
        "job_children" | "job_processes" | "process_threads" => {
            return Some(Type::Integer { alias: "zx_koid_t", size: 8, is_signed: false });
        }
        "handle_table" => "zx_info_handle_extended_t".into(),
        "process_maps" | "vmar_maps" => "zx_info_maps_t".into(),
        "process_vmos" => "zx_info_vmo_t".into(),
        "thread_exception_report" => "zx_exception_report_t".into(),
        _ => format!("{name}_t"),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::abi::SYSCALLS;

    #[test]
    fn the_tables_name_only_what_exists() {
        let members = |owner: &str| -> Vec<&str> {
            let owner = format!("zx_{owner}");
            match SYSCALLS.iter().find(|it| it.name == owner) {
                Some(syscall) => syscall.parameters.iter().map(|it| it.name).collect(),
                None => {
                    Type::of_struct(&owner).unwrap().fields().iter().map(|it| it.name).collect()
                }
            }
        };
        let check = |owners: &str, names: &[&str], patterns: &str| {
            for owner in owners.split(' ') {
                assert!(members(owner).iter().any(|it| names.contains(it)), "{owner} {names:?}");
            }
            for pattern in patterns.split_whitespace() {
                let (family, mut all) = (Family::of(pattern), crate::abi::CONSTANTS.iter());
                assert!(all.any(|it| family.name(it.value).is_some()), "{pattern}");
            }
        };
        CHOICES.iter().for_each(|(owners, name, names)| check(owners, &[name], names));
        FLAGS.iter().for_each(|(owners, names)| check(owners, &["options", "flags"], names));
        for (owners, _, choices, flags) in MIXED {
            check(owners, &["options"], &format!("{choices} {flags}"));
        }
    }
}
