//! Heapdump's three VMOs: written by the real writers, then damaged, then read and reported on.

use std::collections::BTreeMap;

use heapdump_collector::profile::Profile;
use heapdump_collector::report::{flame_graph, pprof, summary};
use heapdump_collector::symbols::{Symbolizer, path_of};
use heapdump_link::{Ledger, Module};
use heapdump_vmo::allocations_table_v1::{AllocationsTableWriter, table_size};
use heapdump_vmo::resources_table_v1::ResourcesTableWriter;
use heapdump_vmo::stack_trace_compression::{compress, uncompress};
use zx::{Name, Time, Vmo};

use super::choices::Choices;
use super::{Scratch, Target, random_seeds};

pub const TARGET: Target =
    Target { name: "heap_tables", seeds, run, most_mebibytes: 64, brief_runs: 100 };

/// Where the records start in the table of resources.
const FIRST_RESOURCE: u64 = 32 << 10;

/// The size and the frames of each live block, by address.
type Model = BTreeMap<u64, (u64, Vec<usize>)>;

fn seeds() -> Vec<Vec<u8>> {
    random_seeds(24, 200)
}

fn run(input: &[u8], _: &Scratch) -> bool {
    if let Ok(frames) = uncompress(input) {
        assert_eq!(uncompress(&compress(&frames)), Ok(frames));
    }
    let mut choices = Choices(input);
    let vmos = [table_size(8), FIRST_RESOURCE + 1, 1].map(|size| Vmo::create(size).unwrap());
    let ledger = Ledger::new(&vmos[2]).unwrap();
    let wounds = Vec::from_iter((0..choices.below(4)).map(|_| wound(&mut choices)));
    let model = record(&mut choices, &vmos, &ledger);
    for (vmo, offset, bytes) in &wounds {
        vmos[*vmo].write(bytes, *offset).unwrap();
    }

    // The host's files are not this target's to read.
    let is_on_host = |module: &Module| module.path.contains(&b'/') || path_of(module).exists();
    if ledger.modules().is_ok_and(|modules| modules.iter().any(is_on_host)) {
        return false;
    }
    let profile = Profile::read(&vmos[0], &vmos[1], &ledger, &mut Symbolizer::default());
    if wounds.is_empty() {
        check_against(profile.as_ref().unwrap(), &model);
    }
    profile.map(|profile| check_reports(&profile)).is_ok()
}

/// Which VMO to overwrite, where, and with what. Only the places in use are worth it.
fn wound(choices: &mut Choices<'_>) -> (usize, u64, Vec<u8>) {
    let &(vmo, start) = choices.pick(&[(0, 0), (0, table_size(0)), (1, FIRST_RESOURCE), (2, 0)]);
    let offset = start + 2 * u64::from(choices.byte());
    (vmo, offset, choices.number().to_le_bytes()[..1 << choices.below(4)].to_vec())
}

fn record(choices: &mut Choices<'_>, vmos: &[Vmo; 3], ledger: &Ledger) -> Model {
    let mut blocks = AllocationsTableWriter::new(&vmos[0]).unwrap();
    let mut resources = ResourcesTableWriter::new(&vmos[1]).unwrap();
    let mut thread = resources.insert_thread_info(1, &Name::new_lossy("main")).unwrap();
    let (mut model, mut frames) = (Model::new(), Vec::new());
    let (mut stack, _) = resources.intern_compressed_stack_trace(&[]).unwrap();
    while !choices.is_spent() {
        // Few buckets, so that chains form.
        let address = choices.below(3) as u64 * 16 + ((choices.below(64) as u64) << 20);
        let (size, time) = (choices.number(), Time::from_nanos(choices.below(4) as i64));
        match choices.below(8) {
            0 => {
                assert_eq!(blocks.erase_allocation(address), model.remove(&address).map(|it| it.0))
            }
            1 => {
                if let Ok(Some(old)) = blocks.replace_allocation(address, size, thread, stack, time)
                {
                    assert_eq!(model.insert(address, (size, frames.clone())).unwrap().0, old);
                }
            }
            2 => {
                let name = Name::from_bytes_lossy(choices.bytes(40));
                thread = resources.insert_thread_info(size, &name).unwrap_or(thread);
            }
            3 => {
                let new = Vec::from_iter((0..choices.below(70)).map(|_| choices.number() as usize));
                if let Ok((key, _)) = resources.intern_compressed_stack_trace(&compress(&new)) {
                    (stack, frames) = (key, new);
                }
            }
            4 => {
                let (bias, addresses) = (choices.number(), choices.number()..size);
                let (build_id, path) = (choices.bytes(4).into(), choices.bytes(12).into());
                let module = Module { first_seen: time, bias, addresses, build_id, path };
                if ledger.add_module(&module).is_ok() {
                    assert_eq!(ledger.modules().unwrap().last(), Some(&module));
                }
            }
            _ => {
                if let Ok(is_new) = blocks.insert_allocation(address, size, thread, stack, time) {
                    assert_eq!(is_new, !model.contains_key(&address));
                    model.entry(address).or_insert((size, frames.clone()));
                }
            }
        }
    }
    model
}

/// Each stack has the blocks and the bytes that were recorded for it.
fn check_against(profile: &Profile, model: &Model) {
    let (mut expected, mut found) = (BTreeMap::new(), BTreeMap::new());
    let add = |sums: &mut BTreeMap<Vec<u64>, (u64, u64)>, calls, blocks: u64, bytes| {
        let sum = sums.entry(calls).or_default();
        *sum = (sum.0 + blocks, sum.1.saturating_add(bytes));
    };
    for (size, frames) in model.values() {
        let calls = frames.iter().map(|frame| frame.saturating_sub(1) as u64);
        add(&mut expected, calls.collect(), 1, *size);
    }
    for sample in &profile.samples {
        let calls = sample.stack.iter().map(|index| profile.locations[*index].address);
        add(&mut found, calls.collect(), sample.amount.blocks, sample.amount.bytes);
    }
    assert_eq!(found, expected);
}

/// No name is obeyed by a terminal, or taken for markup.
fn check_reports(profile: &Profile) {
    assert!(pprof::render(profile).unwrap().starts_with(b"\x1f\x8b"));
    let (text, svg) = (summary::render(profile, "out".as_ref(), 5), flame_graph::render(profile));
    assert!(!(text + &svg).contains(|it: char| it.is_control() && it != '\n'));
    for tag in svg.split('<').skip(1).map(|tag| tag.trim_start_matches('/')) {
        let is_ours = ["svg", "rect", "text", "g>", "title"].iter().any(|it| tag.starts_with(it));
        assert!(is_ours && tag.matches('>').count() == 1, "{tag}");
    }
}
