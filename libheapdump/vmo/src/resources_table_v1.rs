//! Stack traces and threads, which never change once they are written.
//!
//! | Bytes            | Contents                                                        |
//! | ---------------- | --------------------------------------------------------------- |
//! | the first 32,768 | for each of 8,192 buckets, the offset of its newest stack trace |
//! | a stack trace    | aligned to 4: the next one's offset, a `u16` length, the bytes  |
//! | a thread         | aligned to 8: a [`ThreadInfo`]                                  |
//!
//! A stack trace's bucket comes from the CRC-32 of its bytes, and its key is where its length is.

use std::ops::Range;

use crate::index::Index;
use crate::mapping::{Mapping, Plain};
use crate::{Error, NONE};

const BUCKETS: usize = 8192;
const LINK_SIZE: usize = size_of::<u32>();
const LENGTH_SIZE: usize = size_of::<u16>();
const HEADS_SIZE: usize = BUCKETS * LINK_SIZE;

/// Where a stack trace or a thread is in the table.
#[repr(transparent)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ResourceKey(u32);

impl ResourceKey {
    pub const fn from_raw(offset: u32) -> Self {
        Self(offset)
    }

    pub const fn into_raw(self) -> u32 {
        self.0
    }
}

#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ThreadInfo {
    pub koid: zx::sys::zx_koid_t,
    pub name: zx::Name,
}

#[allow(unsafe_code)]
// SAFETY: it is an integer and an array of bytes.
unsafe impl Plain for ThreadInfo {}

const _: () = assert!(size_of::<ThreadInfo>() == 40 && align_of::<ThreadInfo>() == 8);

/// Appends to a table. Readers may follow the keys that it has returned while it goes on.
pub struct ResourcesTableWriter {
    memory: Mapping,
    used: usize,
    /// The newest stack trace with each checksum.
    newest: Index<u32>,
    /// Setting one up asks what the processor can do.
    checksum: crc32fast::Hasher,
}

impl ResourcesTableWriter {
    /// Makes `vmo` an empty table. From then on, only a [`ResourcesTableReader`] may share it.
    pub fn new(vmo: &zx::Vmo) -> Result<Self, Error> {
        match vmo.get_size()? as usize {
            ..HEADS_SIZE => return Err(Error::BufferTooSmall),
            size if u32::try_from(size - 1).is_err() => return Err(Error::BufferTooBig),
            _ => {}
        }
        let mut memory = Mapping::writable(vmo)?;
        memory.slice_mut(0, BUCKETS)?.fill(NONE);
        let checksum = crc32fast::Hasher::new();
        Ok(Self { memory, used: HEADS_SIZE, newest: Index::default(), checksum })
    }

    /// The key of a stack trace, and whether it had to be added.
    pub fn intern_compressed_stack_trace(
        &mut self,
        compressed_stack_trace: &[u8],
    ) -> Result<(ResourceKey, bool), Error> {
        let bytes = compressed_stack_trace;
        let length = u16::try_from(bytes.len()).map_err(|_| Error::BufferTooBig)?;
        let mut checksum = self.checksum.clone();
        checksum.update(bytes);
        let checksum = checksum.finalize();

        let mut record = self.newest.get(&checksum).copied().unwrap_or(NONE);
        while record != NONE {
            let key = ResourceKey(record + LINK_SIZE as u32);
            if stack_trace(&self.memory, key)? == bytes {
                return Ok((key, false));
            }
            record = *self.memory.get(record as usize)?;
        }

        self.newest.try_reserve(1).map_err(|_| Error::OutOfSpace)?;
        let record = self.claim(LINK_SIZE + LENGTH_SIZE + bytes.len(), LINK_SIZE)?;
        let (head, key) = (checksum as usize % BUCKETS * LINK_SIZE, record + LINK_SIZE);
        *self.memory.get_mut::<u32>(record)? = *self.memory.get(head)?;
        *self.memory.get_mut(key)? = length;
        self.memory.slice_mut(key + LENGTH_SIZE, bytes.len())?.copy_from_slice(bytes);
        *self.memory.get_mut(head)? = record as u32;
        self.newest.insert(checksum, record as u32);
        Ok((ResourceKey(key as u32), true))
    }

    /// Adds a thread, even if an equal one is there.
    pub fn insert_thread_info(
        &mut self,
        koid: zx::sys::zx_koid_t,
        name: &zx::Name,
    ) -> Result<ResourceKey, Error> {
        let record = self.claim(size_of::<ThreadInfo>(), align_of::<ThreadInfo>())?;
        *self.memory.get_mut(record)? = ThreadInfo { koid, name: *name };
        Ok(ResourceKey(record as u32))
    }

    /// Where the table is mapped.
    pub fn addresses(&self) -> Range<usize> {
        self.memory.addresses()
    }

    fn claim(&mut self, size: usize, alignment: usize) -> Result<usize, Error> {
        let start = self.used.next_multiple_of(alignment);
        if start + size > self.memory.size() {
            return Err(Error::OutOfSpace);
        }
        self.used = start + size;
        Ok(start)
    }
}

/// Looks up keys. One that leads outside the table, or is misaligned, is [`Error::InvalidInput`].
pub struct ResourcesTableReader {
    memory: Mapping,
}

impl ResourcesTableReader {
    pub fn new(vmo: &zx::Vmo) -> Result<Self, Error> {
        Ok(Self { memory: Mapping::read_only(vmo)? })
    }

    pub fn get_compressed_stack_trace(&self, key: ResourceKey) -> Result<&[u8], Error> {
        stack_trace(&self.memory, key)
    }

    pub fn get_thread_info(&self, key: ResourceKey) -> Result<&ThreadInfo, Error> {
        self.memory.get(key.0 as usize)
    }
}

fn stack_trace(memory: &Mapping, key: ResourceKey) -> Result<&[u8], Error> {
    let length: u16 = *memory.get(key.0 as usize)?;
    memory.slice(key.0 as usize + LENGTH_SIZE, length.into())
}
