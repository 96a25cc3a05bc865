//! A heap at one instant: its blocks, added up by stack trace and thread.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;
use std::time::SystemTime;

use heapdump_link::{Ledger, Module};
use heapdump_vmo::Error;
use heapdump_vmo::allocations_table_v1::AllocationsTableReader;
use heapdump_vmo::resources_table_v1::ResourcesTableReader;
use heapdump_vmo::stack_trace_compression::uncompress;
use zx::Vmo;

use crate::symbols::{Line, Symbolizer};

pub struct Profile {
    pub time: SystemTime,
    /// The program comes first, since pprof takes the first for it.
    pub modules: Vec<Module>,
    pub locations: Vec<Location>,
    pub samples: Vec<Sample>,
    /// How many allocations a full table had no room for.
    pub missed: u64,
    /// The process has gone on to another program, which is not being recorded.
    pub is_replaced: bool,
}

/// A call instruction.
pub struct Location {
    pub address: u64,
    pub module: Option<usize>,
    /// At least one. Each but the last was inlined into the next.
    pub lines: Rc<[Line]>,
}

pub struct Sample {
    /// Indices of locations, from the caller of the allocator outwards.
    pub stack: Vec<usize>,
    pub thread: zx::Name,
    pub amount: Amount,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Amount {
    pub bytes: u64,
    pub blocks: u64,
}

impl Amount {
    pub fn add(&mut self, other: Self) {
        self.bytes = self.bytes.saturating_add(other.bytes);
        self.blocks += other.blocks;
    }
}

impl Profile {
    /// `allocations` must not be changing.
    pub fn read(
        allocations: &Vmo,
        resources: &Vmo,
        ledger: &Ledger,
        symbolizer: &mut Symbolizer,
    ) -> Result<Self, Error> {
        let (time, modules) = (SystemTime::now(), ledger.modules()?);
        let resources = ResourcesTableReader::new(resources)?;

        // An address can be in one library and then in another, so it matters how many had been seen.
        let mut groups = HashMap::<_, Amount>::new();
        for block in AllocationsTableReader::new(allocations)?.iter() {
            let block = block?;
            let seen = modules.partition_point(|module| module.first_seen <= block.timestamp);
            let group = groups.entry((block.stack_trace_key, block.thread_info_key, seen));
            group.or_default().add(Amount { bytes: block.size, blocks: 1 });
        }
        let mut groups = Vec::from_iter(groups);
        groups.sort_unstable();

        let (mut locations, mut indices) = (Vec::new(), HashMap::new());
        let mut samples = BTreeMap::<_, Amount>::new();
        for ((stack, thread, seen), amount) in groups {
            let locate = |return_address: usize| {
                let address = (return_address as u64).saturating_sub(1);
                let module = modules[..seen].iter().rposition(|it| it.addresses.contains(&address));
                *indices.entry((module, address)).or_insert_with(|| {
                    let lines = symbolizer.lines(module.map(|index| &modules[index]), address);
                    locations.push(Location { address, module, lines });
                    locations.len() - 1
                })
            };
            let stack = uncompress(resources.get_compressed_stack_trace(stack)?)?;
            let stack: Vec<usize> = stack.into_iter().map(locate).collect();
            samples
                .entry((stack, resources.get_thread_info(thread)?.name))
                .or_default()
                .add(amount);
        }
        let samples =
            samples.into_iter().map(|((stack, thread), amount)| Sample { stack, thread, amount });
        let (missed, is_replaced) = (ledger.missed(), ledger.is_replaced());
        Ok(Self { time, modules, locations, samples: samples.collect(), missed, is_replaced })
    }

    pub fn total(&self) -> Amount {
        let mut total = Amount::default();
        self.samples.iter().for_each(|sample| total.add(sample.amount));
        total
    }

    /// A sample's frames, inlined ones too, from the caller of the allocator outwards.
    pub fn frames<'a>(&'a self, sample: &'a Sample) -> impl DoubleEndedIterator<Item = &'a Line> {
        sample.stack.iter().flat_map(|&index| self.locations[index].lines.iter())
    }

    pub fn warning(&self) -> Option<String> {
        let count = self.missed;
        let full = format!("a table was full, and {count} allocations went unrecorded");
        let replaced = "this is the heap at an `exec`; the next program did not load libheapdump";
        let all = [(count > 0, &*full), (self.is_replaced, replaced)];
        let warnings = Vec::from_iter(all.iter().filter(|it| it.0).map(|it| it.1));
        (!warnings.is_empty()).then(|| warnings.join(", and "))
    }
}
