//! The live blocks, by address.
//!
//! The VMO starts with 65,536 heads, each the number of the first [`Node`] in a bucket's chain. The
//! nodes follow. A node joins or leaves a chain by a single store, so a snapshot taken at any
//! instant is a whole table.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering, fence};
use std::{iter, mem};

use zx::MonotonicInstant;

use crate::index::Index;
use crate::mapping::{Mapping, Plain};
pub use crate::resources_table_v1::ResourceKey;
use crate::{Error, NONE};

const BUCKETS: usize = 65_536;
const HEADS_SIZE: usize = BUCKETS * size_of::<u32>();

/// The alignment that a table needs in memory.
pub const MIN_ALIGNMENT: usize = align_of::<Node>();

/// One live block.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct Node {
    next: u32,
    padding: u32,
    pub address: u64,
    pub size: u64,
    pub timestamp: MonotonicInstant,
    pub thread_info_key: ResourceKey,
    pub stack_trace_key: ResourceKey,
}

#[allow(unsafe_code)]
// SAFETY: every field is an integer.
unsafe impl Plain for Node {}

const _: () = assert!(size_of::<Node>() == 40 && mem::offset_of!(Node, next) == 0);

/// The size of a table that has room for `nodes` nodes.
pub const fn table_size(nodes: u32) -> u64 {
    node_offset(nodes) as u64
}

const fn node_offset(node: u32) -> usize {
    HEADS_SIZE + node as usize * size_of::<Node>()
}

fn bucket_of(address: u64) -> usize {
    (address >> 4) as usize % BUCKETS
}

fn head_offset(address: u64) -> usize {
    bucket_of(address) * size_of::<u32>()
}

fn capacity_of(vmo: &zx::Vmo) -> Result<u32, Error> {
    let room = (vmo.get_size()? as usize).checked_sub(HEADS_SIZE).ok_or(Error::BufferTooSmall)?;
    u32::try_from(room / size_of::<Node>()).map_err(|_| Error::BufferTooBig)
}

/// Keeps a table up to date. Each operation takes the same time however many blocks there are.
pub struct AllocationsTableWriter {
    memory: Mapping,
    capacity: u32,
    /// The latest node to be given up. The others are chained to it.
    free: u32,
    nodes: Index<u64>,
    /// For each node that has ever been used, the one before it in its chain.
    previous: Vec<u32>,
}

impl AllocationsTableWriter {
    /// Makes `vmo` an empty table. While the writer lives, others may only take snapshots of it.
    pub fn new(vmo: &zx::Vmo) -> Result<Self, Error> {
        let (capacity, mut memory) = (capacity_of(vmo)?, Mapping::writable(vmo)?);
        memory.slice_mut(0, BUCKETS)?.fill(NONE);
        Ok(Self { memory, capacity, free: NONE, nodes: Index::default(), previous: Vec::new() })
    }

    /// Adds a block, unless there is one at `address` already. Says whether it did.
    pub fn insert_allocation(
        &mut self,
        address: u64,
        size: u64,
        thread_info_key: ResourceKey,
        stack_trace_key: ResourceKey,
        timestamp: MonotonicInstant,
    ) -> Result<bool, Error> {
        let vacancy = self.vacancy();
        self.nodes.try_reserve(1).map_err(|_| Error::OutOfSpace)?;
        let Entry::Vacant(entry) = self.nodes.entry(address) else { return Ok(false) };
        let node = *entry.insert(vacancy?);
        self.link(node, Node::new(address, size, thread_info_key, stack_trace_key, timestamp))?;
        Ok(true)
    }

    /// Takes out the block at `address`, if there is one, and returns its size.
    pub fn erase_allocation(&mut self, address: u64) -> Option<u64> {
        let node = self.nodes.remove(&address)?;
        self.unlink(node).ok()
    }

    /// Describes the block at `address` anew, if there is one, and returns the size that it had. No
    /// snapshot misses the block meanwhile, which takes a spare node.
    pub fn replace_allocation(
        &mut self,
        address: u64,
        size: u64,
        thread_info_key: ResourceKey,
        stack_trace_key: ResourceKey,
        timestamp: MonotonicInstant,
    ) -> Result<Option<u64>, Error> {
        let vacancy = self.vacancy();
        let Some(entry) = self.nodes.get_mut(&address) else { return Ok(None) };
        let new = vacancy?;
        let old = mem::replace(entry, new);
        self.link(new, Node::new(address, size, thread_info_key, stack_trace_key, timestamp))?;
        self.unlink(old).map(Some)
    }

    /// Where the table is mapped.
    pub fn addresses(&self) -> Range<usize> {
        self.memory.addresses()
    }

    /// The node to use next.
    fn vacancy(&mut self) -> Result<u32, Error> {
        let used = self.previous.len() as u32;
        match self.free {
            NONE if used < self.capacity && self.previous.try_reserve(1).is_ok() => Ok(used),
            NONE => Err(Error::OutOfSpace),
            free => Ok(free),
        }
    }

    /// Fills the vacancy `node`, and puts it first in its chain.
    fn link(&mut self, node: u32, block: Node) -> Result<(), Error> {
        let head = head_offset(block.address);
        let next = *self.memory.get(head)?;
        let slot: &mut Node = self.memory.get_mut(node_offset(node))?;
        if node == self.free {
            (self.free, self.previous[node as usize]) = (slot.next, NONE);
        } else {
            self.previous.push(NONE);
        }
        *slot = Node { next, ..block };
        self.set_previous(next, node);
        self.publish(head, node)
    }

    /// Frees `node`, and returns the size of its block.
    fn unlink(&mut self, node: u32) -> Result<u64, Error> {
        let Node { next, address, size, .. } = *self.memory.get(node_offset(node))?;
        let previous = self.previous[node as usize];
        let link = if previous == NONE { head_offset(address) } else { node_offset(previous) };
        self.publish(link, next)?;
        self.set_previous(next, previous);
        *self.memory.get_mut(node_offset(node))? = mem::replace(&mut self.free, node);
        Ok(size)
    }

    fn set_previous(&mut self, node: u32, previous: u32) {
        if let Some(entry) = self.previous.get_mut(node as usize) {
            *entry = previous;
        }
    }

    /// Changes a link, after every store before it and before every store after it.
    fn publish(&self, link: usize, node: u32) -> Result<(), Error> {
        self.memory.get::<AtomicU32>(link)?.store(node, Ordering::Release);
        fence(Ordering::Release);
        Ok(())
    }
}

impl Node {
    fn new(
        address: u64,
        size: u64,
        thread_info_key: ResourceKey,
        stack_trace_key: ResourceKey,
        timestamp: MonotonicInstant,
    ) -> Self {
        Self { next: NONE, padding: 0, address, size, timestamp, thread_info_key, stack_trace_key }
    }
}

/// Lists the blocks of a table that is not changing: a snapshot, or one whose writer has gone.
pub struct AllocationsTableReader {
    memory: Mapping,
}

impl AllocationsTableReader {
    pub fn new(vmo: &zx::Vmo) -> Result<Self, Error> {
        capacity_of(vmo)?;
        Ok(Self { memory: Mapping::read_only(vmo)? })
    }

    /// Each block once. A corrupt table ends the list with [`Error::InvalidInput`], at the latest
    /// after two visits to each node.
    pub fn iter(&self) -> impl Iterator<Item = Result<&Node, Error>> {
        let mut has_failed = false;
        let blocks = (0..BUCKETS).flat_map(|bucket| self.chain(bucket));
        blocks.take_while(move |block| !mem::replace(&mut has_failed, block.is_err()))
    }

    fn chain(&self, bucket: usize) -> impl Iterator<Item = Result<&Node, Error>> {
        let mut next = self.memory.get(bucket * size_of::<u32>()).map_or(NONE, |head| *head);
        let mut sightings = HashMap::<u64, u32>::new();
        iter::from_fn(move || {
            while next != NONE {
                let node = self.memory.get::<Node>(node_offset(next)).ok();
                let Some(node) = node.filter(|node| bucket_of(node.address) == bucket) else {
                    return Some(Err(Error::InvalidInput));
                };
                next = node.next;
                match sightings.entry(node.address).and_modify(|count| *count += 1).or_insert(1) {
                    1 => return Some(Ok(node)),
                    // The node that is being replaced.
                    2 => {}
                    // Only a cycle does that.
                    _ => return Some(Err(Error::InvalidInput)),
                }
            }
            None
        })
    }
}
