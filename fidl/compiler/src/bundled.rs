//! The libraries under `fidl/libraries`, which are part of the compiler.

use crate::Source;

macro_rules! bundle {
    ($($library:literal: $($file:literal),+;)*) => {
        &[$($((
            $library,
            concat!("<bundled>/", $library, "/", $file, ".fidl"),
            include_str!(concat!("../../libraries/", $library, "/", $file, ".fidl")),
        ),)+)*]
    };
}

/// The library, name and text of each file.
const FILES: &[(&str, &str, &str)] = bundle! {
    "zx": "zx";
    "fuchsia.unknown": "unknown";
    "fuchsia.mem": "mem";
    "fuchsia.io": "attributes", "directory", "file", "flags", "node";
    "fuchsia.io1": "constants", "io1";
    "fuchsia.boot": "boot";
    "fuchsia.debugdata": "debugdata";
    "fuchsia.ldsvc": "ldsvc";
    "fuchsia.process": "resolver";
    "fuchsia.process.lifecycle": "lifecycle";
    "fuchsia.url": "url";
    "fuchsia.data": "data";
    "fuchsia.io2": "rights";
    "fuchsia.component": "component";
    "fuchsia.component.runner": "runner";
    "fuchsia.sys2": "component_decl", "events", "realm", "routing_decl", "work_scheduler";
};

/// The names of the bundled libraries.
pub fn bundled_libraries() -> Vec<&'static str> {
    let mut names: Vec<_> = FILES.iter().map(|(library, ..)| *library).collect();
    names.dedup();
    names
}

impl Source {
    /// The files of a bundled library; none if there is no such library.
    pub fn bundled(library: &str) -> Vec<Source> {
        let files = FILES.iter().filter(|(owner, ..)| *owner == library);
        files.map(|(_, name, text)| Source::new(*name, text)).collect()
    }
}
