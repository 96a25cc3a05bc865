//! The debuglog: one bounded log for the whole system, and the objects that write and read it.

use std::cell::Cell;
use std::mem::offset_of;

use super::prelude::*;
use super::system::System;
use super::task::Thread;
use crate::arena::{Branches, Ordered, Slice, Tree};
use crate::host::clock;

/// Beyond this many bytes of records, the oldest are dropped.
const CAPACITY: u32 = 128 * 1024;

const HEADER_SIZE: usize = size_of::<zx_log_record_t>();

/// Guarded by the system's lock.
#[repr(C)]
pub(super) struct Ring {
    records: Tree<Record>,
    readers: List<DebugLog>,
    size: Field<u32>,
    next_sequence: Field<u64>,
}

#[repr(C)]
struct Record {
    branches: Branches<Record>,
    sequence: u64,
    /// The header and the text, as a reader gets them.
    bytes: Slice<Cell<u8>>,
}

#[repr(C)]
pub struct DebugLog {
    pub(super) object: Object,
    fellow_readers: Links<DebugLog>,
    readable: bool,
    /// Every record before this one has been read, or dropped.
    next_sequence: Field<u64>,
}

impl Ordered for Record {
    type Key = u64;

    fn key(&self) -> u64 {
        self.sequence
    }

    fn branches(&self) -> &Branches<Self> {
        &self.branches
    }
}

impl Linked for DebugLog {
    fn links(&self) -> &Links<Self> {
        &self.fellow_readers
    }
}

impl Ring {
    fn locked(tx: &Txn) -> Result<&'static Self> {
        Ok(&System::locked(tx)?.debuglog)
    }

    fn push(&self, tx: &Txn, record: &Record) -> Result<()> {
        self.records.insert(tx, record);
        self.next_sequence.set(tx, record.sequence + 1);
        self.size.update(tx, |size| size + record.bytes.len() as u32);
        while let Some(oldest) = self.records.first().filter(|_| self.size.get() > CAPACITY) {
            self.records.remove(tx, oldest);
            self.size.update(tx, |size| size - oldest.bytes.len() as u32);
            tx.free(oldest);
        }
        self.readers.iter().try_for_each(|reader| {
            reader.lock(tx)?;
            reader.update_signals(tx, Signals::NONE, Signals::LOG_READABLE)
        })
    }
}

impl Record {
    fn put(&self, offset: usize, value: &[u8]) {
        self.bytes[offset..].iter().zip(value).for_each(|(to, &byte)| to.set(byte));
    }
}

impl DebugLog {
    /// A reader starts at the oldest record that the system still has.
    pub fn create(tx: &Txn, readable: bool) -> Result<&'static Self> {
        let ring = Ring::locked(tx)?;
        let mut signals = Signals::LOG_WRITABLE;
        signals.set(Signals::LOG_READABLE, readable && !ring.records.is_empty());
        let log = Object::create(tx, signals, |object| Self {
            object,
            fellow_readers: Links::default(),
            readable,
            next_sequence: Field::new(0),
        })?;
        if readable {
            ring.readers.push_back(tx, log);
        }
        Ok(log)
    }

    /// Logs as much of the text as a record holds.
    pub fn write(&self, tx: &Txn, flags: u8, text: BytesIn, len: usize) -> Result<()> {
        type Header = zx_log_record_t;
        let ring = Ring::locked(tx)?;
        let len = len.min(ZX_LOG_RECORD_DATA_MAX);
        let record = tx.alloc_with_room(HEADER_SIZE + len, |room| Record {
            branches: Branches::default(),
            sequence: ring.next_sequence.get(),
            bytes: room.take(HEADER_SIZE + len),
        })?;
        text.cast().read_into(&record.bytes[HEADER_SIZE..])?;
        record.put(0, &[0; HEADER_SIZE]);
        record.put(offset_of!(Header, sequence), &record.sequence.to_ne_bytes());
        record.put(offset_of!(Header, datalen), &(len as u16).to_ne_bytes());
        record.put(offset_of!(Header, severity), &[ZX_LOG_INFO]);
        record.put(offset_of!(Header, flags), &[flags]);
        record.put(offset_of!(Header, timestamp), &clock::boot().to_ne_bytes());
        record.put(offset_of!(Header, pid), &Process::current(tx).koid().to_ne_bytes());
        record.put(offset_of!(Header, tid), &Thread::current(tx)?.koid().to_ne_bytes());
        ring.push(tx, record)
    }

    /// Copies out as much of the next record as fits. Only a read that finds none lowers
    /// `READABLE`, which is why that is not an error here.
    pub fn read(&self, tx: &Txn, buffer: BytesOut, size: usize) -> Result<Option<usize>> {
        let Some(record) = Ring::locked(tx)?.records.ceiling(self.next_sequence.get()) else {
            return self.update_signals(tx, Signals::LOG_READABLE, Signals::NONE).map(|()| None);
        };
        let count = size.min(record.bytes.len());
        buffer.cast().write_from(&record.bytes[..count])?;
        self.next_sequence.set(tx, record.sequence + 1);
        Ok(Some(count))
    }
}

impl Behavior for DebugLog {
    fn on_zero_handles(&self, tx: &Txn) -> Result<()> {
        if self.readable {
            Ring::locked(tx)?.readers.remove(tx, self);
        }
        Ok(())
    }
}
