//! The capabilities that the manager itself provides.

use fidl_bindings::fuchsia_sys2::EventType;

pub const ELF_RUNNER: &str = "elf";

/// Each URL scheme of the root's environment, and the name by which the root is offered its
/// resolver.
pub const RESOLVERS: [(&str, &str); 2] =
    [("file", "file_resolver"), ("fuchsia-pkg", "package_resolver")];

/// The storage that the root is offered. All but the last lie in the state folder.
pub const STORAGE: [&str; 4] = ["data", "cache", "meta", MEMORY_STORAGE];
pub const MEMORY_STORAGE: &str = "tmp";

pub const STORAGE_ADMIN: &str = "fuchsia.sys2.StorageAdmin";
pub const BLOCKING_EVENT_SOURCE: &str = "fuchsia.sys2.BlockingEventSource";
pub const WORKER: &str = "fuchsia.sys2.Worker";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Protocol {
    Realm,
    WorkScheduler,
    WorkSchedulerControl,
    EventSource,
    BlockingEventSource,
    SystemController,
}

impl Protocol {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name.strip_prefix("fuchsia.sys2.")? {
            "Realm" => Self::Realm,
            "WorkScheduler" => Self::WorkScheduler,
            "WorkSchedulerControl" => Self::WorkSchedulerControl,
            "EventSource" => Self::EventSource,
            "BlockingEventSource" => Self::BlockingEventSource,
            "SystemController" => Self::SystemController,
            _ => return None,
        })
    }

    /// Whether any component can have it from `framework`.
    pub fn is_from_framework(self) -> bool {
        self != Self::SystemController
    }

    /// Whether the root can have it from `parent`.
    pub fn is_above_root(self) -> bool {
        !matches!(self, Self::Realm | Self::WorkScheduler)
    }
}

pub fn event_type(name: &str) -> Option<EventType> {
    Some(match name {
        "capability_ready" => EventType::CapabilityReady,
        "capability_requested" => EventType::CapabilityRequested,
        "capability_routed" => EventType::CapabilityRouted,
        "destroyed" => EventType::Destroyed,
        "discovered" => EventType::Discovered,
        "marked_for_destruction" => EventType::MarkedForDestruction,
        "resolved" => EventType::Resolved,
        "running" => EventType::Running,
        "started" => EventType::Started,
        "stopped" => EventType::Stopped,
        _ => return None,
    })
}
