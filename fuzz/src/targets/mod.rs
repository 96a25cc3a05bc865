//! What is fuzzed. Each target asserts what must hold for any input, besides that nothing panics.

#[path = "../../../fidl/tests/src/allocation.rs"]
mod allocation;
mod choices;
mod messages;
#[path = "../../../fidl/tests/src/relay.rs"]
#[expect(dead_code, reason = "the vectors' verdicts are for the tests")]
mod relay;
mod scratch;
mod text;
pub mod trace;

mod binds;
mod elf_symbols;
mod fdio_paths;
mod fidl_codecs;
mod fidl_compiler;
mod heap_tables;
mod manifests;
mod vfs_requests;

pub use scratch::Scratch;

pub const ALL: &[Target] = &[
    fidl_compiler::TARGET,
    fidl_codecs::TARGET,
    manifests::SOURCES,
    manifests::STORED,
    heap_tables::TARGET,
    elf_symbols::TARGET,
    binds::TARGET,
    fdio_paths::TARGET,
    vfs_requests::TARGET,
];

pub struct Target {
    pub name: &'static str,
    pub seeds: fn() -> Vec<Vec<u8>>,
    /// Returns whether the input was valid, so that a test can tell that it gets anywhere.
    run: fn(&[u8], &Scratch) -> bool,
    /// The most that one run may allocate, freed or not. Unlike a time, this is the same each time.
    most_mebibytes: usize,
    /// How many mutants `cargo test` tries.
    #[allow(dead_code, reason = "only one of the two programs reads it")]
    pub brief_runs: u64,
}

impl Target {
    pub fn try_input(&self, input: &[u8], scratch: &Scratch) -> bool {
        let (is_valid, allocated) = allocation::measured(|| (self.run)(input, scratch));
        assert!(allocated <= self.most_mebibytes << 20, "{allocated} bytes were allocated");
        is_valid
    }
}

/// The files of a folder of the project that have `extension`, in the order of their names.
fn project_files(folder: &str, extension: &str) -> Vec<String> {
    let folder = format!("{}/../{folder}", env!("CARGO_MANIFEST_DIR"));
    let mut paths = Vec::from_iter(std::fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()));
    paths.retain(|path| path.extension().is_some_and(|own| own == extension));
    paths.sort();
    paths.iter().map(|path| std::fs::read_to_string(path).unwrap()).collect()
}

/// Seeds for a target that reads its input as a series of choices.
fn random_seeds(count: u64, length: usize) -> Vec<Vec<u8>> {
    let mut rng = fastrand::Rng::with_seed(count);
    (0..count).map(|_| (0..length).map(|_| rng.u8(..)).collect()).collect()
}
