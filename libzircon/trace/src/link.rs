//! The shared memory through which records reach the tracer.
//!
//! Every descendant of the tracer must find it, though a parent may close its child's descriptors.
//! So it is a System V segment, which takes none, and its address is handed down as a switch.
//!
//! A writer takes any free one of several rings, and publishes a record with one store. One that is
//! killed therefore tears nothing, and one that is stopped holds up nobody. Tickets put the rings'
//! records back in order.

#![allow(unsafe_code)]

use std::cell::UnsafeCell;
use std::mem::{self, MaybeUninit};
use std::sync::atomic::{AtomicU64, Ordering};
use std::{io, ptr};

use inherited_switch::TRACE;

use crate::robust::Claim;
use crate::{Plan, Step, VERSION};

const RINGS: usize = 8;
/// Room for a few of the largest records, which hold two whole messages at most.
const RING_SIZE: usize = 512 << 10;
const MAX_PLANS: usize = 256;

#[repr(C)]
pub struct Link {
    /// 16 bits that vary, and the segment's id. With the version, it comes first in every version.
    address: u64,
    version: u32,
    /// Held by the tracer for as long as it reads.
    tracer: Claim,
    plan_count: usize,
    /// In the order of their names.
    plans: [MaybeUninit<Plan>; MAX_PLANS],
    next_ticket: AtomicU64,
    rings: [Ring; RINGS],
}

// SAFETY: a writer has its ring to itself, and the reader keeps to what has been published.
unsafe impl Sync for Link {}

/// Each record follows its ticket and its size, which take eight bytes each.
#[repr(C, align(64))]
struct Ring {
    writer: Claim,
    written: AtomicU64,
    read: AtomicU64,
    bytes: UnsafeCell<[u8; RING_SIZE]>,
}

const PREFIX: usize = 16;

/// Why a process is not traced.
pub enum Refusal {
    NoTracer,
    OtherVersion,
    Unreachable,
}

#[derive(PartialEq)]
pub enum Delivery {
    Done,
    /// The tracer is behind.
    TryLater,
    TracerGone,
}

impl Link {
    /// Makes the calling thread the tracer of every process that is started from now on.
    pub fn create(plans: &[Plan]) -> io::Result<&'static Self> {
        assert!(plans.is_sorted_by_key(Plan::name));
        // SAFETY: the segment is new, zeroed, and large enough. Once removed, it lasts only as long
        // as it is attached somewhere, and Linux still lets others attach it.
        let (id, link) = unsafe {
            let id = check(libc::shmget(libc::IPC_PRIVATE, size_of::<Self>(), 0o600))?;
            let link = attach(id);
            libc::shmctl(id, libc::IPC_RMID, ptr::null_mut());
            (id, &mut *link?)
        };
        link.address = u64::from(std::process::id() as u16) << 32 | id as u64;
        link.version = VERSION;
        link.plan_count = plans.len();
        plans.iter().enumerate().for_each(|(index, plan)| _ = link.plans[index].write(*plan));
        link.rings.iter().for_each(|ring| ring.writer.initialize());
        link.tracer.initialize();
        link.tracer.try_take();
        TRACE.hand_down(link.address).map(|()| &*link)
    }

    /// The link to the nearest ancestor that traces. This may change `errno`.
    pub fn find() -> Result<&'static Self, Refusal> {
        let address = TRACE.inherited().ok_or(Refusal::NoTracer)?;
        // SAFETY: zeros are a valid description, and any segment is at least a page long.
        unsafe {
            let (id, mut segment) = (address as i32, mem::zeroed::<libc::shmid_ds>());
            if libc::shmctl(id, libc::IPC_STAT, &mut segment) != 0 || !is_private(&segment.shm_perm)
            {
                return Err(Refusal::NoTracer);
            }
            let link = attach(id).or(Err(Refusal::Unreachable))?;
            // In time, an id is given to another segment.
            let refusal = if (*link).address != address {
                Refusal::NoTracer
            } else if ((*link).version, segment.shm_segsz) != (VERSION, size_of::<Self>()) {
                Refusal::OtherVersion
            } else {
                return Ok(&*link);
            };
            libc::shmdt(link.cast());
            Err(refusal)
        }
    }

    /// There are none for a call that the tracer does not know.
    pub fn steps_for(&self, syscall: &str) -> &[Step] {
        // SAFETY: `create` wrote this many.
        let plans: &[Plan] =
            unsafe { std::slice::from_raw_parts(self.plans.as_ptr().cast(), self.plan_count) };
        plans
            .binary_search_by_key(&syscall.as_bytes(), Plan::name)
            .map_or(&[], |it| plans[it].steps())
    }

    /// No signal handler may run meanwhile.
    pub fn try_send(&self, record: &[u8]) -> Delivery {
        if !self.tracer.is_taken() {
            return Delivery::TracerGone;
        }
        let size = (PREFIX + record.len()) as u64;
        for ring in self.rings.iter().filter(|ring| ring.room() >= size && ring.writer.try_take()) {
            let fits = ring.room() >= size;
            if fits {
                let start = ring.written.load(Ordering::Relaxed);
                let ticket = self.next_ticket.fetch_add(1, Ordering::AcqRel);
                ring.put(start, [ticket, record.len() as u64].map(u64::to_ne_bytes).as_flattened());
                ring.put(start + PREFIX as u64, record);
                ring.written.store(start + size, Ordering::Release);
            }
            ring.writer.give_up();
            if fits {
                return Delivery::Done;
            }
        }
        Delivery::TryLater
    }

    /// Takes every record that was sent before this call, and none ahead of one that was sent
    /// before it. Only the tracer may.
    pub fn receive(&self) -> Vec<Vec<u8>> {
        let (limit, mut records) = (self.next_ticket.load(Ordering::Acquire), Vec::new());
        for ring in &self.rings {
            let (mut at, end) =
                (ring.read.load(Ordering::Relaxed), ring.written.load(Ordering::Acquire));
            // A program can scribble on anything that it has mapped.
            let end = end.min(at.saturating_add(RING_SIZE as u64));
            while at < end {
                let mut prefix = [[0; 8]; 2];
                ring.get(at, prefix.as_flattened_mut());
                let [ticket, size] = prefix.map(u64::from_ne_bytes);
                if ticket >= limit {
                    break;
                }
                let mut record = vec![0; (size as usize).min(RING_SIZE)];
                ring.get(at + PREFIX as u64, &mut record);
                at += (PREFIX + record.len()) as u64;
                records.push((ticket, record));
            }
            ring.read.store(at.min(end), Ordering::Release);
        }
        records.sort_by_key(|(ticket, _)| *ticket);
        records.into_iter().map(|(_, record)| record).collect()
    }

    /// Lets the processes run on untraced. The tracer's death does the same.
    pub fn close(&self) {
        self.tracer.give_up();
    }
}

impl Ring {
    fn room(&self) -> u64 {
        let read = self.read.load(Ordering::Acquire);
        (read + RING_SIZE as u64).saturating_sub(self.written.load(Ordering::Acquire))
    }

    fn put(&self, position: u64, bytes: &[u8]) {
        let offset = position as usize % RING_SIZE;
        let (first, rest) = bytes.split_at(bytes.len().min(RING_SIZE - offset));
        let base = self.bytes.get().cast::<u8>();
        // SAFETY: the writer has checked that this much is free.
        unsafe {
            base.add(offset).copy_from_nonoverlapping(first.as_ptr(), first.len());
            base.copy_from_nonoverlapping(rest.as_ptr(), rest.len());
        }
    }

    fn get(&self, position: u64, bytes: &mut [u8]) {
        let offset = position as usize % RING_SIZE;
        let (first, rest) = bytes.split_at_mut(bytes.len().min(RING_SIZE - offset));
        let base = self.bytes.get().cast::<u8>();
        // SAFETY: no more than the ring holds is asked for, and writers keep off what is unread.
        unsafe {
            base.add(offset).copy_to_nonoverlapping(first.as_mut_ptr(), first.len());
            base.copy_to_nonoverlapping(rest.as_mut_ptr(), rest.len());
        }
    }
}

fn attach(id: i32) -> io::Result<*mut Link> {
    // SAFETY: the kernel picks an unused address.
    let address = unsafe { libc::shmat(id, ptr::null(), 0) };
    if address.addr() == usize::MAX { Err(io::Error::last_os_error()) } else { Ok(address.cast()) }
}

/// Whoever can write to a link can read and change the memory of its processes, and anybody may
/// make a segment under the id of one that has gone.
fn is_private(access: &libc::ipc_perm) -> bool {
    // SAFETY: the call has no preconditions.
    let user = unsafe { libc::geteuid() };
    [access.cuid, access.uid] == [user; 2] && access.mode & 0o077 == 0
}

fn check(result: i32) -> io::Result<i32> {
    if result < 0 { Err(io::Error::last_os_error()) } else { Ok(result) }
}
