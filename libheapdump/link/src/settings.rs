//! How a program learns of its collector.

use std::fmt;

#[derive(Clone, Copy)]
pub struct Settings {
    pub collector_pid: i32,
    pub collector: zx::Koid,
    /// The collector's handle to the channel that messages are written to. A program that `vfork`
    /// or `posix_spawn` started inherits no handles, so each one imports it.
    pub inbox: zx::sys::zx_handle_t,
    /// Whether every descendant of the collector takes part, and not only its child.
    pub children: bool,
    pub max_blocks: Option<u32>,
}

impl Settings {
    pub const VARIABLE: &str = "ZIRCONIA_HEAPDUMP";

    /// Undoes `to_string`.
    pub fn parse(text: &str) -> Option<Self> {
        let [pid, koid, inbox, children, max_blocks] =
            text.split(',').collect::<Vec<_>>().try_into().ok()?;
        Some(Self {
            collector_pid: pid.parse().ok()?,
            collector: zx::Koid::from_raw(koid.parse().ok()?),
            inbox: inbox.parse().ok()?,
            children: children.parse().ok()?,
            max_blocks: max_blocks.parse().ok(),
        })
    }
}

impl fmt::Display for Settings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { collector_pid, collector, inbox, children, max_blocks } = self;
        write!(f, "{collector_pid},{},{inbox},{children},", collector.raw_koid())?;
        max_blocks.map_or(Ok(()), |count| write!(f, "{count}"))
    }
}
