//! Reading and writing the memory of a process.
//!
//! What a VMO backs is reached through the VMO. The rest is reached as a Linux debugger would, and
//! where that is forbidden, by asking the process's service thread.

use std::cell::Cell;

use crate::host::clock;
use crate::host::peek::{self, Direction};
use crate::host::process::{HostId, own_pid};
use crate::object::channel::Message;
use crate::object::prelude::*;
use crate::object::system::System;
use crate::object::vmo::{PAGE, drive};
use crate::object::wait::{self, Attempt, Outcome, WaitQueue, Waiter};

/// How long a process has for starting its service thread.
const PATIENCE: zx_duration_t = 2_000_000_000;

/// The caller's side of a transfer.
#[derive(Clone, Copy)]
pub enum Buffer {
    Into(UserOut<u8>),
    From(UserIn<u8>),
}

/// What other processes have asked of this one. Guarded by its lock.
#[repr(C)]
#[derive(Default)]
pub(super) struct Probes {
    queue: List<Probe>,
    /// Keyed by the ids of their probes.
    askers: WaitQueue,
}

#[repr(C)]
struct Probe {
    links: Links<Probe>,
    id: u64,
    address: u64,
    direction: Direction,
    bytes: Ref<Message>,
}

enum Route {
    Done(u64),
    Host(HostId),
}

impl Linked for Probe {
    fn links(&self) -> &Links<Self> {
        &self.links
    }
}

/// Transfers up to `len` bytes at `address` of the process that `find` locks, and says how many.
pub fn transfer(
    find: impl Fn(&Txn) -> Result<&'static Process>,
    address: u64,
    buffer: Buffer,
    len: u64,
) -> Result<u64> {
    let is_write = matches!(buffer, Buffer::From(_));
    let route = drive(|tx| {
        let process = find(tx)?;
        let Some(mapping) = process.space(tx)?.mapping_at(address) else {
            let is_protected = is_write && process.landmarks.is_in_library(address);
            require(!is_protected, Status::ACCESS_DENIED)?;
            let host = process.host().filter(|_| !process.is_raw.get());
            return Ok(Route::Host(host.ok_or(Status::NO_MEMORY)?));
        };
        require(!(is_write && mapping.vmo().is_vdso()), Status::ACCESS_DENIED)?;
        let len = len.min(mapping.addresses().end - address);
        let (view, offset) =
            (mapping.vmo().view(tx)?, mapping.offsets_of(&(address..address)).start);
        match buffer {
            Buffer::Into(to) => view.read(tx, offset, to, len)?,
            Buffer::From(from) => view.write(tx, offset, from, len)?,
        }
        Ok(Route::Done(len))
    })?;
    let host = match route {
        Route::Done(len) => return Ok(len),
        Route::Host(host) => host,
    };
    let direction = if is_write { Direction::Write } else { Direction::Read };
    let (mut done, mut page) = (0, vec![0; PAGE as usize]);
    while done < len {
        let address = address.wrapping_add(done);
        let bytes = &mut page[..(len - done).min(PAGE - address % PAGE) as usize];
        if let Buffer::From(from) = buffer {
            from.skip(done as usize).read_into(Cell::from_mut(bytes).as_slice_of_cells())?;
        }
        let moved = if host.pid == own_pid() {
            peek::own(address, bytes, direction)
        } else {
            match peek::other(host, address, bytes, direction) {
                Err(Status::ACCESS_DENIED) => ask(&find, address, bytes, direction),
                other => other,
            }
        };
        match (moved, buffer) {
            (Err(status), _) => return require(done > 0, status).map(|()| done),
            (Ok(()), Buffer::Into(to)) => to.skip(done as usize).write_array(bytes)?,
            (Ok(()), Buffer::From(_)) => {}
        }
        done += bytes.len() as u64;
    }
    Ok(done)
}

fn ask(
    find: impl Fn(&Txn) -> Result<&'static Process>,
    address: u64,
    bytes: &mut [u8],
    direction: Direction,
) -> Result<()> {
    let is_served = transact(|tx| Ok(find(tx)?.service_thread.get().is_some()))?;
    let deadline = if is_served { ZX_TIME_INFINITE } else { clock::monotonic() + PATIENCE };
    let bytes = Cell::from_mut(bytes).as_slice_of_cells();
    let begin = |tx: &Txn| {
        let (process, id) = (find(tx)?, System::new_koids(1));
        require(process.host().is_some(), Status::BAD_STATE)?;
        let message = Message::create(tx, bytes.len(), 0)?;
        copy(bytes, message.bytes());
        let probe =
            Probe { links: Links::default(), id, address, direction, bytes: Ref::to(message) };
        process.probes.queue.push_back(tx, tx.alloc(probe)?);
        process.request_service(tx)?;
        process
            .probes
            .askers
            .enqueue(tx, process.lock_ref(), id, Signals::NONE)
            .map(Attempt::Blocked)
    };
    let finish = |_: &Txn, waiter: &Ref<Waiter>| match waiter.outcome() {
        Outcome::Reply(message) => {
            copy(message.bytes(), bytes);
            Ok(())
        }
        Outcome::Status(status) => Err(status),
        // It is a Linux program that has never made a call.
        _ => Err(Status::ACCESS_DENIED),
    };
    wait::block(ZX_THREAD_STATE_RUNNING, deadline, begin, finish)
}

/// Answers what has been asked of the calling process.
pub(super) fn serve() {
    let answer_one = |tx: &Txn| {
        let process = Process::current(tx);
        process.lock(tx)?;
        let probe = process.probes.queue.first().ok_or(Status::SHOULD_WAIT)?;
        let mut bytes: Vec<u8> = probe.bytes.bytes().iter().map(Cell::get).collect();
        let outcome = match process.probes.asker_of(probe) {
            Some(_) => peek::own(probe.address, &mut bytes, probe.direction),
            None => Err(Status::CANCELED),
        };
        copy(Cell::from_mut(&mut bytes[..]).as_slice_of_cells(), probe.bytes.bytes());
        process.probes.conclude(tx, probe, outcome)
    };
    while transact(answer_one).is_ok() {}
}

impl Probes {
    /// Fails them all, as the program that they were meant for has gone.
    pub fn cancel(&self, tx: &Txn) -> Result<()> {
        self.queue.iter().try_for_each(|probe| self.conclude(tx, probe, Err(Status::BAD_STATE)))
    }

    fn asker_of(&self, probe: &Probe) -> Option<&'static Waiter> {
        self.askers.iter().find(|asker| asker.key() == probe.id)
    }

    fn conclude(&self, tx: &Txn, probe: &Probe, outcome: Result<()>) -> Result<()> {
        self.queue.remove(tx, probe);
        tx.free(probe);
        match (self.asker_of(probe), outcome) {
            (Some(asker), Ok(())) => asker.complete(tx, Outcome::Reply(probe.bytes)),
            (asker, outcome) => {
                asker.inspect(|asker| asker.complete(tx, Outcome::Status(outcome.into())));
                probe.bytes.discard(tx)?;
            }
        }
        Ok(())
    }
}

fn copy(from: &[Cell<u8>], to: &[Cell<u8>]) {
    to.iter().zip(from).for_each(|(to, from)| to.set(from.get()));
}
