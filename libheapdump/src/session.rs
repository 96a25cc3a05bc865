//! One process's recording.

#![allow(unsafe_code)]

use std::cell::UnsafeCell;
use std::ffi::c_void;
use std::ops::Range;
use std::ptr;

use heapdump_abi::heapdump_global_stats;
use heapdump_link::{Ledger, Message, Settings, Vmos};
use heapdump_vmo::Error;
use heapdump_vmo::allocations_table_v1::table_size;
use rustix::process::{Resource, getpid, getrlimit};
use zx::{Channel, Handle, HandleBased, Rights, Status, Vmo};

use crate::complain;
use crate::local::preserving_errno;
use crate::tables::{Block, Stack, Tables};
use crate::unwind::Unwinder;
use crate::x86_64::Frame;

const TABLE_SIZE: u64 = 2 << 30;
/// Under `ulimit -v`, each table takes no more than this part of the address space.
const SHARE_OF_LIMIT: u64 = 16;

/// Its methods are for a thread that is busy.
pub struct Session {
    pid: i32,
    vmos: Vmos,
    collector: Option<Channel>,
    ledger: Ledger,
    /// Guarded by the ledger's lock.
    tables: UnsafeCell<Tables>,
    mapped: [Range<usize>; 3],
    unwinder: Unwinder,
}

impl Session {
    /// `None` if there was to be a collector, and it has gone.
    pub fn start(settings: Option<Settings>) -> Result<Option<Self>, Error> {
        let collector = match settings.map(|it| Handle::import(it.collector, it.inbox)) {
            Some(Err(Status::NOT_FOUND | Status::BAD_HANDLE)) => return Ok(None),
            other => other.transpose()?.map(Channel::from),
        };
        let limit = getrlimit(Resource::As).current.unwrap_or(u64::MAX);
        let size = TABLE_SIZE.min(limit / SHARE_OF_LIMIT);
        let wanted = settings.and_then(|it| it.max_blocks).map_or(size, table_size);
        let vmos = Vmos {
            allocations: Vmo::create(wanted.min(limit / SHARE_OF_LIMIT))?,
            resources: Vmo::create(size)?,
            ledger: Vmo::create(Ledger::SIZE.min(size))?,
        };
        let (ledger, tables) = (Ledger::new(&vmos.ledger)?, Tables::new(&vmos)?);
        if let Some(collector) = &collector {
            let process = zx::process_self().duplicate_handle(Rights::SAME_RIGHTS)?;
            match (Message::Started { pid: pid(), process, vmos: vmos.duplicate()? })
                .send(collector)
            {
                Err(Status::PEER_CLOSED) => return Ok(None),
                other => other?,
            }
        }
        let [allocations, resources] = tables.addresses();
        let mapped = [allocations, resources, ledger.addresses()];
        mapped.iter().for_each(leave_out_of_core_dumps);
        let (tables, unwinder) = (UnsafeCell::new(tables), Unwinder::new(&ledger));
        Ok(Some(Self { pid: pid(), vmos, collector, ledger, tables, mapped, unwinder }))
    }

    pub fn allocated(&self, caller: Frame, address: usize, size: usize) {
        let stack = &mut Stack::new();
        let block = self.describe(caller, stack, size);
        self.count_miss(self.with_tables(|tables| tables.insert(address, &block)));
    }

    /// Calls `resize` under the lock, so that no snapshot misses the block, and no other thread can
    /// record its old address first.
    pub fn reallocate(
        &self,
        caller: Frame,
        old: usize,
        size: usize,
        resize: impl FnOnce() -> *mut c_void,
    ) -> *mut c_void {
        let stack = &mut Stack::new();
        let block = preserving_errno(|| self.describe(caller, stack, size));
        let (new, recorded) = self.with_tables(|tables| {
            let new = resize();
            let recorded = preserving_errno(|| match new.addr() {
                // It failed, and the block is as it was.
                0 if size != 0 => Ok(()),
                same if same == old => tables.replace(old, &block),
                moved => {
                    tables.erase(old);
                    if moved == 0 { Ok(()) } else { tables.insert(moved, &block) }
                }
            });
            (new, recorded)
        });
        self.count_miss(recorded);
        new
    }

    pub fn freeing(&self, caller: Frame, address: usize) {
        self.unwinder.notice_free(caller.pc, address);
        self.with_tables(|tables| tables.erase(address));
    }

    /// Any thread may call this, as may the child of a `vfork`, whose `exec` replaces nothing here.
    pub fn replacing<T>(&self, exec: impl FnOnce() -> T) -> T {
        if self.pid == pid() { self.ledger.replacing(exec) } else { exec() }
    }

    pub fn totals(&self) -> heapdump_global_stats {
        self.with_tables(|tables| tables.totals)
    }

    /// Sends the collector a snapshot.
    pub fn publish(&self, name: &[u8]) {
        let Some(collector) = &self.collector else { return };
        let sent = self.ledger.locked(|| self.vmos.snapshot()).and_then(|allocations| {
            Message::Snapshot { pid: pid(), name: name.into(), allocations }.send(collector)
        });
        if let Err(status) = sent {
            complain(format_args!(
                "cannot publish the snapshot \"{}\": {status}",
                name.escape_ascii()
            ));
        }
    }

    /// Lets go of what a child shares with its parent. The rest may have been half way through a
    /// change at the time of the `fork`, and is left alone.
    ///
    /// # Safety
    ///
    /// The session must be neither used again nor dropped.
    pub unsafe fn abandon(&self) {
        // SAFETY: the caller's promise.
        unsafe {
            for range in &self.mapped {
                let _ = zx::vmar_root_self().unmap(range.start, range.len());
            }
            drop((ptr::read(&self.vmos), ptr::read(&self.collector)));
        }
    }

    #[inline]
    fn describe<'a>(&self, caller: Frame, stack: &'a mut Stack, size: usize) -> Block<'a> {
        let stack = stack.fill(|frames| self.unwinder.trace(caller, frames, &self.ledger));
        // Only now, so that it is later than the time of every module on the stack.
        Block { size: size as u64, stack, time: zx::Time::get_monotonic() }
    }

    #[inline]
    fn with_tables<T>(&self, work: impl FnOnce(&mut Tables) -> T) -> T {
        // SAFETY: the lock is held, and a busy thread never comes back for it.
        self.ledger.locked(|| work(unsafe { &mut *self.tables.get() }))
    }

    /// A collector reports the count with each profile.
    #[inline]
    fn count_miss(&self, recorded: Result<(), Error>) {
        if recorded.is_err() && self.ledger.miss() == 0 && self.collector.is_none() {
            complain(format_args!("a table is full, so some allocations go unrecorded"));
        }
    }
}

fn pid() -> i32 {
    getpid().as_raw_nonzero().get()
}

/// Dumping the tables would commit every page of them.
fn leave_out_of_core_dumps(range: &Range<usize>) {
    let advice = rustix::mm::Advice::LinuxDontDump;
    // SAFETY: the advice changes no contents.
    let _ = unsafe { rustix::mm::madvise(range.start as *mut c_void, range.len(), advice) };
}
