//! Writing blocks into the two tables, and keeping the totals.

use std::ops::Range;

use heapdump_abi::heapdump_global_stats;
use heapdump_link::{MOST_FRAMES, Vmos};
use heapdump_vmo::Error;
use heapdump_vmo::allocations_table_v1::AllocationsTableWriter;
use heapdump_vmo::resources_table_v1::{ResourceKey, ResourcesTableWriter};
use heapdump_vmo::stack_trace_compression::{compress_into, max_compressed_size};

use crate::local::Local;

/// Room for a compressed stack trace.
pub struct Stack([u8; max_compressed_size(MOST_FRAMES)]);

/// All but the address of a block that the calling thread is allocating.
pub struct Block<'a> {
    pub size: u64,
    pub stack: &'a [u8],
    pub time: zx::Time,
}

pub struct Tables {
    allocations: AllocationsTableWriter,
    resources: ResourcesTableWriter,
    pub totals: heapdump_global_stats,
}

impl Stack {
    #[inline]
    pub fn new() -> Self {
        Self([0; max_compressed_size(MOST_FRAMES)])
    }

    /// Compresses as many frames as `trace` says that it has written.
    #[inline]
    pub fn fill(&mut self, trace: impl FnOnce(&mut [usize]) -> usize) -> &[u8] {
        let mut frames = [0; MOST_FRAMES];
        let depth = trace(&mut frames);
        let size = compress_into(&frames[..depth], &mut self.0);
        &self.0[..size]
    }
}

impl Tables {
    pub fn new(vmos: &Vmos) -> Result<Self, Error> {
        Ok(Self {
            allocations: AllocationsTableWriter::new(&vmos.allocations)?,
            resources: ResourcesTableWriter::new(&vmos.resources)?,
            totals: heapdump_global_stats::default(),
        })
    }

    pub fn addresses(&self) -> [Range<usize>; 2] {
        [self.allocations.addresses(), self.resources.addresses()]
    }

    pub fn insert(&mut self, address: usize, block: &Block<'_>) -> Result<(), Error> {
        let (thread, stack) = self.keys(block)?;
        // A record that is in the way is of a block whose freeing went unseen.
        while !self.allocations.insert_allocation(
            address as u64,
            block.size,
            thread,
            stack,
            block.time,
        )? {
            self.erase(address);
        }
        self.count(block.size, 0);
        Ok(())
    }

    pub fn replace(&mut self, address: usize, block: &Block<'_>) -> Result<(), Error> {
        let replaced = self.keys(block).and_then(|(thread, stack)| {
            self.allocations.replace_allocation(
                address as u64,
                block.size,
                thread,
                stack,
                block.time,
            )
        });
        if let Ok(Some(old_size)) = replaced {
            self.count(block.size, old_size);
            return Ok(());
        }
        // It was never recorded, or there is no node to spare.
        self.erase(address);
        self.insert(address, block)
    }

    pub fn erase(&mut self, address: usize) {
        if let Some(size) = self.allocations.erase_allocation(address as u64) {
            self.count(0, size);
        }
    }

    fn keys(&mut self, block: &Block<'_>) -> Result<(ResourceKey, ResourceKey), Error> {
        let thread = &Local::get().key;
        if thread.get() == 0 {
            thread.set(self.add_thread()?.into_raw());
        }
        let (stack, _) = self.resources.intern_compressed_stack_trace(block.stack)?;
        Ok((ResourceKey::from_raw(thread.get()), stack))
    }

    /// Linux's ID for the thread stands in for its koid, which it would take a transaction to learn.
    #[cold]
    fn add_thread(&mut self) -> Result<ResourceKey, Error> {
        let id = rustix::thread::gettid().as_raw_nonzero().get();
        let name = rustix::thread::name().unwrap_or_default();
        self.resources.insert_thread_info(id as u64, &zx::Name::from_bytes_lossy(name.as_bytes()))
    }

    fn count(&mut self, allocated: u64, deallocated: u64) {
        let (global, local) = (&mut self.totals, Local::get());
        global.total_allocated_bytes = global.total_allocated_bytes.wrapping_add(allocated);
        global.total_deallocated_bytes = global.total_deallocated_bytes.wrapping_add(deallocated);
        local.allocated.update(|bytes| bytes.wrapping_add(allocated));
        local.deallocated.update(|bytes| bytes.wrapping_add(deallocated));
    }
}
