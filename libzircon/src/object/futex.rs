//! Futexes: queues of threads, each named by the address of a word in their process.
//!
//! A futex exists only as its waiters. Each of them carries the owner's koid, so the owner goes
//! when the last one does, however that comes about, and waking never allocates.

use super::handle_table::get;
use super::prelude::*;
use super::task::Thread;
use super::wait::{self, Attempt, Outcome, WaitQueue, Waiter};
use crate::host::thread::Tid;
use crate::host::tools::tsan::SyncPoint;

const QUEUE_BITS: u32 = 6;

/// A process's futex waiters, hashed by address and guarded by the process's lock.
#[repr(C)]
pub struct FutexTable([WaitQueue; 1 << QUEUE_BITS]);

/// One futex of the caller's process, whose table is locked.
#[derive(Clone, Copy)]
pub struct Futex {
    process: &'static Process,
    word: UserIn<zx_futex_t>,
}

/// Who a wake is for, and who owns the futex after it.
#[derive(Clone, Copy)]
pub enum Wake {
    /// Up to this many threads, and nobody owns it.
    Threads(u32),
    /// One thread, which becomes the owner.
    NewOwner,
}

impl Default for FutexTable {
    fn default() -> Self {
        Self(std::array::from_fn(|_| WaitQueue::default()))
    }
}

/// Blocks until a wake reaches the waiter that `enqueue` makes, or until `deadline`.
pub fn block(
    deadline: zx_instant_mono_t,
    mut enqueue: impl FnMut(&Txn) -> Result<Ref<Waiter>>,
) -> Result<()> {
    wait::block(
        ZX_THREAD_STATE_BLOCKED_FUTEX,
        deadline,
        |tx| enqueue(tx).map(Attempt::Blocked),
        |_, waiter| require(waiter.outcome() != Outcome::Pending, Status::TIMED_OUT),
    )
}

/// The koid of the thread that the caller names as an owner, if it names one.
pub fn owner_named_by(tx: &Txn, handle: zx_handle_t) -> Result<zx_koid_t> {
    if handle == ZX_HANDLE_INVALID {
        return Ok(ZX_KOID_INVALID);
    }
    let thread = get::<Thread>(tx, handle, Rights::NONE)?;
    let started = Signals::THREAD_RUNNING | Signals::THREAD_SUSPENDED | Signals::THREAD_TERMINATED;
    let is_ours = Behavior::related_koid(thread) == Process::current(tx).koid();
    require(is_ours && thread.signals().intersects(started), Status::INVALID_ARGS)?;
    Ok(thread.koid())
}

impl Futex {
    pub fn at(tx: &Txn, word: UserIn<zx_futex_t>) -> Result<Self> {
        let aligned = word.address().is_multiple_of(align_of::<zx_futex_t>());
        require(aligned && !word.is_null(), Status::INVALID_ARGS)?;
        let process = Process::current(tx);
        process.lock(tx).map(|()| Self { process, word })
    }

    /// Whoever changes the word wakes afterwards, and must wait for this transaction to do so.
    pub fn expect(self, value: zx_futex_t) -> Result<()> {
        let is_unchanged = self.word.read()? == value;
        // A wake that came too soon to be heard orders the caller all the same.
        require(is_unchanged, Status::BAD_STATE).inspect_err(|_| self.sync_point().acquire())
    }

    /// Adds the calling thread to the waiters, and makes `owner` the owner.
    pub fn enqueue(self, tx: &Txn, owner: zx_koid_t) -> Result<Ref<Waiter>> {
        let waiter =
            self.queue().enqueue(tx, self.process.lock_ref(), self.key(), Waiter::RESTARTABLE)?;
        self.check_is_no_waiter(owner)?;
        self.set_owner(tx, owner);
        Ok(waiter)
    }

    /// Like `enqueue`, for an owner that is named by its tid and may be unfit to be one.
    pub fn enqueue_behind(self, tx: &Txn, owner: Option<Tid>) -> Result<Ref<Waiter>> {
        let other = owner.filter(|&tid| tid != Thread::current(tx).map_or(0, Thread::tid));
        let owner = other.and_then(|tid| self.process.threads().find(|it| it.tid() == tid));
        let owner = owner.map(|it| it.koid()).filter(|&koid| self.check_is_no_waiter(koid).is_ok());
        self.enqueue(tx, owner.unwrap_or(ZX_KOID_INVALID))
    }

    /// Wakes the threads that have waited longest.
    pub fn wake(self, tx: &Txn, wake: Wake) {
        self.sync_point().release();
        let (count, owner) = match wake {
            Wake::Threads(count) => (count, ZX_KOID_INVALID),
            Wake::NewOwner => {
                (1, self.waiters().next().map_or(ZX_KOID_INVALID, Waiter::thread_koid))
            }
        };
        for waiter in self.waiters().take(count as usize) {
            waiter.complete(tx, Outcome::Status(Status::OK));
        }
        self.set_owner(tx, owner);
    }

    /// Wakes, then moves up to `count` of the other waiters to `target`, which `owner` then owns.
    pub fn requeue(
        self,
        tx: &Txn,
        wake: Wake,
        target: Self,
        count: u32,
        owner: zx_koid_t,
    ) -> Result<()> {
        self.check_is_no_waiter(owner)?;
        target.check_is_no_waiter(owner)?;
        self.wake(tx, wake);
        // The two may share a queue, so a move would upset a walk along it.
        for waiter in std::iter::from_fn(|| self.waiters().next()).take(count as usize) {
            waiter.requeue(tx, target.queue(), target.key());
        }
        target.set_owner(tx, owner);
        Ok(())
    }

    /// The owner's koid. A thread that has ended owns nothing.
    pub fn owner(self) -> zx_koid_t {
        let named = self.waiters().next().map(|waiter| waiter.futex_owner.get());
        named
            .filter(|&koid| self.process.threads().any(|thread| thread.koid() == koid))
            .unwrap_or(ZX_KOID_INVALID)
    }

    fn set_owner(self, tx: &Txn, owner: zx_koid_t) {
        for waiter in self.waiters().filter(|waiter| waiter.futex_owner.get() != owner) {
            waiter.futex_owner.set(tx, owner);
        }
    }

    /// A thread cannot own a futex that it waits for.
    fn check_is_no_waiter(self, thread: zx_koid_t) -> Result<()> {
        let waits = thread != ZX_KOID_INVALID
            && self.waiters().any(|waiter| waiter.thread_koid() == thread);
        require(!waits, Status::INVALID_ARGS)
    }

    /// The threads of a program that `exec` has replaced may still be queued, and do not count.
    fn waiters(self) -> impl Iterator<Item = &'static Waiter> {
        self.queue()
            .iter()
            .filter(move |waiter| waiter.key() == self.key() && !waiter.is_abandoned())
    }

    fn sync_point(self) -> SyncPoint {
        SyncPoint::hashed(self.key())
    }

    fn key(self) -> u64 {
        self.word.address() as u64
    }

    fn queue(self) -> &'static WaitQueue {
        let hash = self.key().wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (u64::BITS - QUEUE_BITS);
        &self.process.futexes.0[hash as usize]
    }
}
