//! An ELF file, from which the profiler names addresses.

use std::fs;
use std::os::unix::ffi::OsStringExt;

use heapdump_collector::symbols::Symbolizer;
use heapdump_link::Module;

use super::{Scratch, Target};

pub const TARGET: Target =
    Target { name: "elf_symbols", seeds, run, most_mebibytes: 256, brief_runs: 300 };

fn seeds() -> Vec<Vec<u8>> {
    macro_rules! specimen {
        ($name:literal) => {
            include_bytes!(concat!(env!("OUT_DIR"), "/", $name)).to_vec()
        };
    }
    vec![specimen!("dwarf4"), specimen!("dwarf5"), specimen!("zlib"), specimen!("bare")]
}

fn run(input: &[u8], scratch: &Scratch) -> bool {
    let path = scratch.at("input.so");
    fs::write(&path, input).unwrap();
    let module = Module {
        first_seen: zx::Time::ZERO,
        bias: 0,
        addresses: 0..u64::MAX,
        build_id: vec![],
        path: path.into_os_string().into_vec(),
    };
    let (mut symbolizer, mut has_names) = (Symbolizer::default(), false);
    // The code of each seed lies in this range.
    for address in (0x10000..0x10080).step_by(3).chain([0, u64::MAX - 1, u64::MAX]) {
        let lines = symbolizer.lines(Some(&module), address);
        assert!(!lines.is_empty());
        assert!(lines.iter().all(|line| line.function.len() <= 2 << 20));
        has_names |= lines.iter().any(|line| line.function.starts_with("specimen::"));
    }
    has_names
}
