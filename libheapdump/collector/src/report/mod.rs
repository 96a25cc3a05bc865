//! The forms that a profile is written in.

pub mod flame_graph;
pub mod pprof;
pub mod summary;

/// `text` without what a terminal would obey, or XML refuse.
pub fn printable(text: &str) -> String {
    text.replace(|it: char| it.is_control() || matches!(it, '\u{fffe}' | '\u{ffff}'), "\u{fffd}")
}

impl std::fmt::Display for crate::profile::Amount {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let plural = |count: u64| if count == 1 { "" } else { "s" };
        let Self { bytes, blocks } = *self;
        write!(f, "{bytes} byte{} in {blocks} block{}", plural(bytes), plural(blocks))
    }
}

fn percent(part: u64, whole: u64) -> f64 {
    100.0 * part as f64 / whole.max(1) as f64
}
