//! What every kernel object has: an identity, a lock, signals and a lifetime.

use super::caller::Caller;
use super::prelude::*;
use super::signals::SignalState;
use super::system::System;
use crate::arena::Lock;

/// The reference count of an object that has been torn down.
const GONE: u32 = u32::MAX;

/// The start of every kernel object.
///
/// An object lives while it has handles or references. References are the kernel's own, from one
/// object to another; a thread holds none, so it must not keep an object between transactions.
#[repr(C)]
pub struct Object {
    pub(super) koid: zx_koid_t,
    pub(super) lock: Ref<Lock>,
    pub(super) object_type: u16,
    /// The distance in bytes to the other end of a pair, or zero.
    pub(super) to_sibling: i16,
    pub(super) signal_state: SignalState,
    pub(super) handles: Field<u32>,
    references: Field<u32>,
    pub(super) next_chore: Link<Object>,
}

/// Whether work that is done a transaction at a time is finished.
#[derive(PartialEq)]
pub enum Progress {
    More,
    Done,
}

/// Where object types differ. Each method is called with the object locked.
pub trait Behavior {
    /// The signals that `zx_object_signal` may change.
    fn user_signals(&self) -> Signals {
        Signals::USER_ALL
    }

    /// The koid of the parent or owner. The ends of a pair need not say.
    fn related_koid(&self) -> zx_koid_t {
        ZX_KOID_INVALID
    }

    /// The value of `ZX_PROP_NAME`, for a type that has one.
    fn name(&self) -> Option<&Field<Name>> {
        None
    }

    /// The last handle has closed. The object may be doomed already, so this must not retain it.
    fn on_zero_handles(&self, _: &Txn) -> Result<()> {
        Ok(())
    }

    /// The other end of the pair has lost its last handle, and this one has been signalled.
    fn on_peer_closed(&self, _: &Txn) -> Result<()> {
        Ok(())
    }

    /// Does a step of the work that [`Object::defer`] asked for.
    fn continue_deferred(&self, _: &Txn) -> Result<Progress> {
        Ok(Progress::Done)
    }

    /// Lets go of some of what a dead object holds, and is called until it says `Done`.
    ///
    /// The object's death has been committed by now, so a step may do what cannot be undone, as long
    /// as it bears repeating. It must not allocate, as nobody is left to hear of a failure.
    fn tear_down(&self, _: &Txn) -> Result<Progress> {
        Ok(Progress::Done)
    }
}

impl Object {
    /// Makes an object. The same transaction must give it a handle or a reference.
    pub fn create<T: Kind>(
        tx: &Txn,
        signals: Signals,
        make: impl FnOnce(Self) -> T,
    ) -> Result<&'static T> {
        tx.alloc_with_lock(|lock| make(Self::new::<T>(System::new_koids(1), lock, 0, signals)))
    }

    /// Makes the two ends of a pair, which share one block and one lock.
    pub fn create_pair<T: Kind>(
        tx: &Txn,
        signals: Signals,
        mut make: impl FnMut(Self) -> T,
    ) -> Result<&'static [T; 2]> {
        let (koid, size) = (System::new_koids(2), size_of::<T>() as i16);
        tx.alloc_with_lock(|lock| {
            [
                make(Self::new::<T>(koid, lock, size, signals)),
                make(Self::new::<T>(koid + 1, lock, -size, signals)),
            ]
        })
    }

    fn new<T: Kind>(koid: zx_koid_t, lock: Ref<Lock>, to_sibling: i16, signals: Signals) -> Self {
        Self {
            koid,
            lock,
            object_type: T::TYPE as u16,
            to_sibling,
            signal_state: SignalState::new(signals),
            handles: Field::new(0),
            references: Field::new(0),
            next_chore: Link::default(),
        }
    }

    pub fn koid(&self) -> zx_koid_t {
        self.koid
    }

    pub fn related_koid(&self) -> zx_koid_t {
        self.sibling().map_or_else(|| self.behavior().related_koid(), Self::koid)
    }

    #[inline]
    pub fn object_type(&self) -> zx_obj_type_t {
        self.object_type.into()
    }

    #[inline]
    pub fn downcast<T: Kind>(&self) -> Result<&'static T> {
        require(self.object_type() == T::TYPE, Status::WRONG_TYPE)?;
        Ok(Ref::to(self).cast::<T>().get())
    }

    #[inline]
    pub fn lock(&self, tx: &Txn) -> Result<()> {
        tx.lock(self.lock)
    }

    /// The lock itself, which may still be taken after the object is gone.
    #[inline]
    pub fn lock_ref(&self) -> Ref<Lock> {
        self.lock
    }

    pub fn handle_count(&self) -> u32 {
        self.handles.get()
    }

    /// The type, handles and references of the object, and then of the other end of its pair.
    #[cfg(test)]
    pub fn counts(&self) -> Vec<[u32; 3]> {
        let ends = [self].into_iter().chain(self.sibling());
        ends.map(|end| [end.object_type(), end.handles.get(), end.references.get()]).collect()
    }

    /// The other end of a pair, whether it is open or not.
    #[inline]
    pub(super) fn sibling(&self) -> Option<&'static Self> {
        (self.to_sibling != 0).then(|| Ref::to(self).moved_by(self.to_sibling.into()).get())
    }

    /// Takes a reference, for the caller to store in another object.
    pub fn retain(&self, tx: &Txn) -> Result<()> {
        self.lock(tx)?;
        self.references.update(tx, |count| count + 1);
        Ok(())
    }

    pub fn release(&self, tx: &Txn) -> Result<()> {
        self.lock(tx)?;
        self.references.update(tx, |count| count - 1);
        self.doom_if_unused(tx);
        Ok(())
    }

    /// Has this thread call `continue_deferred` after the transaction, until it is done. If the
    /// thread dies, its reaper carries on. An object can be deferred only once at a time.
    pub fn defer(&self, tx: &Txn) -> Result<()> {
        self.retain(tx)?;
        Caller::of(tx).add_chore(tx, self);
        Ok(())
    }

    pub(super) fn add_handle(&self, tx: &Txn) -> Result<()> {
        self.lock(tx)?;
        self.handles.update(tx, |count| count + 1);
        Ok(())
    }

    pub(super) fn drop_handle(&self, tx: &Txn) -> Result<()> {
        self.lock(tx)?;
        self.handles.update(tx, |count| count - 1);
        if self.handles.get() == 0 {
            self.doom_if_unused(tx);
            self.behavior().on_zero_handles(tx)?;
            if let Some(peer) = self.open_peer() {
                peer.update_signals(tx, Signals::OBJECT_WRITABLE, Signals::OBJECT_PEER_CLOSED)?;
                peer.behavior().on_peer_closed(tx)?;
            }
        }
        Ok(())
    }

    /// Does one step of this object's entry in the calling thread's chores.
    pub(super) fn do_chore(&self, tx: &Txn) -> Result<()> {
        self.lock(tx)?;
        if self.is_unused() {
            if self.behavior().tear_down(tx)? == Progress::Done {
                Caller::of(tx).remove_chore(tx, self);
                self.free(tx);
            }
        } else if self.behavior().continue_deferred(tx)? == Progress::Done {
            Caller::of(tx).remove_chore(tx, self);
            self.release(tx)?;
        }
        Ok(())
    }

    /// Whether the object is dead, and only waiting to be torn down.
    pub fn is_unused(&self) -> bool {
        self.handles.get() == 0 && self.references.get() == 0
    }

    /// Tearing down is a chore, not a call, so that no chain of objects can overflow a stack.
    fn doom_if_unused(&self, tx: &Txn) {
        if self.is_unused() {
            Caller::of(tx).add_chore(tx, self);
        }
    }

    fn free(&self, tx: &Txn) {
        match self.sibling() {
            Some(sibling) if sibling.references.get() != GONE => self.references.set(tx, GONE),
            Some(sibling) if self.to_sibling < 0 => tx.free(sibling),
            _ => tx.free(self),
        }
    }
}
