//! A process's handles, and the values by which its program knows them.
//!
//! A value is `generation:12 index:18 1 1`. Slots are reused oldest first and the generation moves on
//! each time, so a stale value stays invalid for as long as the format allows.
//!
//! A slot changes only under the process's lock, and is emptied only under its object's lock as well.
//! A lookup therefore needs just the object's, and threads that use different objects share nothing.

use super::checks;
use super::prelude::*;
use crate::arena::Lock;

const INDEX_SHIFT: u32 = 2;
const GENERATION_SHIFT: u32 = 20;
const CAPACITY: u32 = 1 << (GENERATION_SHIFT - INDEX_SHIFT);
const CHUNK_LEN: usize = 256;

type Chunk = [Slot; CHUNK_LEN];
type Directory = [Link<Chunk>; CAPACITY as usize / CHUNK_LEN];

#[repr(C)]
pub struct HandleTable {
    pub(super) directory: Ref<Directory>,
    /// Slots from here on have never been used.
    pub(super) high_water: Field<u32>,
    vacant: Field<Option<Vacancies>>,
    /// Varies the first generation, so that a value from another process is unlikely to be valid.
    salt: u32,
}

/// The ends of the queue of vacant slots, as indices.
#[repr(C)]
#[derive(Clone, Copy)]
struct Vacancies {
    oldest: u32,
    newest: u32,
}

#[repr(C)]
pub(super) struct Slot {
    pub key: Field<Key>,
    pub entry: Field<Entry>,
}

/// One word, which a lookup reads before it holds any lock.
#[repr(C, align(8))]
#[derive(Clone, Copy, PartialEq, Default)]
pub(super) struct Key {
    /// The handle's value, or the last one that the slot had.
    pub value: zx_handle_t,
    /// The object's lock, unless the slot is vacant.
    pub lock: Option<Ref<Lock>>,
}

#[repr(C, align(8))]
#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    pub object: Option<Ref<Object>>,
    /// The rights, or the index of the next vacant slot.
    pub word: u32,
}

/// Tells a handle from every other in the system, including later ones in the same slot.
#[repr(C)]
#[derive(Clone, Copy, PartialEq)]
pub struct HandleId {
    slot: Ref<Slot>,
    pub value: zx_handle_t,
}

/// A handle in a table, whose object has been locked.
#[derive(Clone, Copy)]
pub struct Held {
    pub object: &'static Object,
    pub rights: Rights,
    pub id: HandleId,
}

/// Finds one of the caller's handles, checks its type and rights, and locks its object.
#[inline(always)]
pub fn get<T: Kind>(tx: &Txn, value: zx_handle_t, rights: Rights) -> Result<&'static T> {
    let held = Process::current(tx).find_handle(tx, value)?;
    let object = held.object.downcast()?;
    held.require(rights).map(|_| object)
}

/// Like [`get`], for an object of any type.
#[inline(always)]
pub fn get_any(tx: &Txn, value: zx_handle_t, rights: Rights) -> Result<Held> {
    Process::current(tx).find_handle(tx, value)?.require(rights)
}

impl HandleId {
    pub fn as_key(self) -> u64 {
        u64::from(self.slot.offset()) << 32 | u64::from(self.value)
    }
}

impl Held {
    #[inline(always)]
    pub fn require(self, rights: Rights) -> Result<Self> {
        require(self.rights.contains(rights), Status::ACCESS_DENIED)?;
        self.object.note_use(rights);
        Ok(self)
    }
}

impl Slot {
    #[inline]
    fn held(&self) -> Option<Held> {
        let Entry { object, word } = self.entry.get();
        let id = HandleId { slot: Ref::to(self), value: self.key.get().value };
        Some(Held { object: object?.get(), rights: Rights::from_bits_retain(word), id })
    }

    fn fill(&self, tx: &Txn, value: zx_handle_t, handle: Handle) {
        self.entry.set(tx, Entry { object: Some(handle.object), word: handle.rights.bits() });
        self.key.set(tx, Key { value, lock: Some(handle.object.lock_ref()) });
    }
}

impl HandleTable {
    pub fn new(tx: &Txn, salt: u32) -> Result<Self> {
        let directory: &Directory = tx.alloc(std::array::from_fn(|_| Link::default()))?;
        Ok(Self {
            directory: Ref::to(directory),
            high_water: Field::new(0),
            vacant: Field::new(None),
            salt,
        })
    }

    /// One more than the highest index that has ever been used.
    pub fn high_water(&self) -> u32 {
        self.high_water.get()
    }

    /// The handle at `index`. The process must be locked; the object is not locked by this.
    pub fn at(&self, index: u32) -> Option<Held> {
        self.slot(index)?.held()
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Held> {
        (0..self.high_water()).filter_map(|index| self.at(index))
    }

    /// Frees a table that holds no handles.
    pub fn free(&self, tx: &Txn) {
        self.directory.iter().filter_map(Link::target).for_each(|chunk| tx.free(chunk));
        tx.free(self.directory.get());
    }

    /// Extends this table with its next slot as `original` has it. Both processes must be locked.
    pub fn copy_next(&self, tx: &Txn, original: &Self) -> Result<()> {
        let (index, slot) = self.fresh_slot(tx)?;
        match original.at(index) {
            Some(held) => slot.fill(tx, held.id.value, Handle::new(tx, held.object, held.rights)?),
            None => {
                let last = original.slot(index).map_or(0, |slot| slot.key.get().value);
                self.vacate(tx, slot, last);
            }
        }
        Ok(())
    }

    #[inline]
    fn slot(&self, index: u32) -> Option<&'static Slot> {
        let index = (index % CAPACITY) as usize;
        Some(&self.directory[index / CHUNK_LEN].peek()?.get()[index % CHUNK_LEN])
    }

    /// Picks a slot, and returns it with its next value.
    fn claim(&self, tx: &Txn) -> Result<(zx_handle_t, &'static Slot)> {
        // A chunk is used up before any slot is reused, which puts off the wrap of a generation.
        let at_chunk_end = (self.high_water() as usize).is_multiple_of(CHUNK_LEN);
        let Some(Vacancies { oldest, newest }) = self.vacant.get().filter(|_| at_chunk_end) else {
            let (index, slot) = self.fresh_slot(tx)?;
            let value =
                self.salt << GENERATION_SHIFT | index << INDEX_SHIFT | ZX_HANDLE_FIXED_BITS_MASK;
            return Ok((value, slot));
        };
        let slot = self.slot(oldest).ok_or(Status::INTERNAL)?;
        let rest = Vacancies { oldest: slot.entry.get().word, newest };
        self.vacant.set(tx, (oldest != newest).then_some(rest));
        Ok((slot.key.get().value.wrapping_add(1 << GENERATION_SHIFT), slot))
    }

    fn fresh_slot(&self, tx: &Txn) -> Result<(u32, &'static Slot)> {
        let index = self.high_water();
        let chunk = self
            .directory
            .get()
            .as_slice()
            .get(index as usize / CHUNK_LEN)
            .ok_or(Status::NO_MEMORY)?;
        if chunk.get().is_none() {
            let empty = |_| Slot { key: Field::default(), entry: Field::default() };
            chunk.point_to(tx, tx.alloc::<Chunk>(std::array::from_fn(empty))?);
        }
        self.high_water.set(tx, index + 1);
        Ok((index, self.slot(index).ok_or(Status::INTERNAL)?))
    }

    fn vacate(&self, tx: &Txn, slot: &Slot, value: zx_handle_t) {
        let index = (value >> INDEX_SHIFT) % CAPACITY;
        slot.key.set(tx, Key { value, lock: None });
        slot.entry.set(tx, Entry::default());
        let vacant = self.vacant.get();
        if let Some(previous) = vacant.and_then(|vacant| self.slot(vacant.newest)) {
            previous.entry.set(tx, Entry { object: None, word: index });
        }
        let oldest = vacant.map_or(index, |vacant| vacant.oldest);
        self.vacant.set(tx, Some(Vacancies { oldest, newest: index }));
    }
}

impl Process {
    #[inline(always)]
    pub fn find_handle(&self, tx: &Txn, value: zx_handle_t) -> Result<Held> {
        let slot = self.handles.slot(value >> INDEX_SHIFT).ok_or_else(|| checks::miss(value))?;
        let key = slot.key.peek();
        if let Some(lock) = key.lock.filter(|_| key.value == value) {
            tx.lock(lock)?;
            if slot.key.peek() == key {
                return slot.held().ok_or(Status::BAD_HANDLE);
            }
        }
        self.find_handle_slowly(tx, slot, value)
    }

    /// The slot may only have looked wrong because of a transaction that is about to be undone.
    #[cold]
    fn find_handle_slowly(&self, tx: &Txn, slot: &Slot, value: zx_handle_t) -> Result<Held> {
        self.lock(tx)?;
        let held = slot.held().filter(|held| held.id.value == value);
        let held = held.ok_or_else(|| checks::miss(value))?;
        held.object.lock(tx).map(|()| held)
    }

    pub fn add_handle(&self, tx: &Txn, handle: Handle) -> Result<zx_handle_t> {
        let value = self.add_lasting_handle(tx, handle)?;
        self.note_made(tx, value, handle).map(|()| value)
    }

    /// Adds a handle that the program starts with or is lent, and so need not close.
    #[inline]
    pub fn add_lasting_handle(&self, tx: &Txn, handle: Handle) -> Result<zx_handle_t> {
        self.lock(tx)?;
        let (value, slot) = self.handles.claim(tx)?;
        slot.fill(tx, value, handle);
        Ok(value)
    }

    /// Takes a handle out of the table, and cancels the waits that were made through it.
    pub fn remove_handle(&self, tx: &Txn, held: Held) -> Result<Handle> {
        held.object.cancel_waits(tx, held.id)?;
        self.detach_handle(tx, held)
    }

    /// Takes a handle out of the table. Its waits go on, and are the caller's to cancel.
    pub fn detach_handle(&self, tx: &Txn, held: Held) -> Result<Handle> {
        self.lock(tx)?;
        self.note_closed(tx, held.id.value, held.object)?;
        held.object.note_change();
        self.handles.vacate(tx, &held.id.slot, held.id.value);
        Ok(Handle { object: Ref::to(held.object), rights: held.rights })
    }

    pub fn close_handle(&self, tx: &Txn, value: zx_handle_t) -> Result<()> {
        self.remove_handle(tx, self.find_handle(tx, value)?)?.close(tx)
    }

    /// The value in `lent`, first making it a handle to `object` if it is not one yet.
    pub fn lend_handle(
        &self,
        tx: &Txn,
        lent: &Field<zx_handle_t>,
        object: &Object,
    ) -> Result<zx_handle_t> {
        self.lock(tx)?;
        if lent.get() == ZX_HANDLE_INVALID {
            lent.set(tx, self.add_lasting_handle(tx, Handle::with_default_rights(tx, object)?)?);
        }
        Ok(lent.get())
    }

    /// Points a lent handle that was copied from the parent at the child's own `object`, so that a
    /// value which the program saved before `fork` still means "mine".
    pub fn take_over_handle(
        &self,
        tx: &Txn,
        value: zx_handle_t,
        lent: &Field<zx_handle_t>,
        object: &Object,
    ) -> Result<()> {
        self.lock(tx)?;
        if let Some(held) =
            self.handles.at(value >> INDEX_SHIFT).filter(|held| held.id.value == value)
        {
            self.retarget_handle(tx, held, object)?;
            lent.set(tx, value);
        }
        Ok(())
    }

    /// Points a handle of a process that has not run yet at another object.
    pub fn retarget_handle(&self, tx: &Txn, held: Held, object: &Object) -> Result<()> {
        held.object.drop_handle(tx)?;
        held.id.slot.fill(tx, held.id.value, Handle::new(tx, object, held.rights)?);
        Ok(())
    }
}
