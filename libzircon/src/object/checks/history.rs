//! Where each of a process's handles was made, and where the latest ones were closed.

use zircon_checks::HandleStory;

use super::stack::{Module, Stack, Translator, unless_full};
use crate::arena::{Branches, Ordered, Tree};
use crate::host::checker;
use crate::host::process::own_pid;
use crate::object::prelude::*;

/// How many closed handles are remembered.
const MOST_CLOSED: u32 = 16_384;

/// That of the program which the process is running now. Guarded by the process's lock.
///
/// An open handle has no entry if the program started with it, or the library lends it out.
#[repr(C)]
#[derive(Default)]
pub struct History {
    entries: Tree<Entry>,
    /// Oldest first.
    closed: List<Entry>,
    closed_count: Field<u32>,
    pub(super) modules: List<Module>,
    /// The process that was running the same program before a `fork`.
    pub forked_from: Field<zx_koid_t>,
}

#[repr(C)]
pub(super) struct Entry {
    branches: Branches<Entry>,
    links: Links<Entry>,
    value: zx_handle_t,
    object_type: zx_obj_type_t,
    koid: zx_koid_t,
    state: Field<State>,
    made: Option<Ref<Stack>>,
    closed: Link<Stack>,
}

#[repr(u32)]
#[derive(Clone, Copy, PartialEq)]
enum State {
    /// The program is to close it.
    Programs,
    /// One of our libraries holds it, until the process ends if need be.
    Librarys,
    Closed,
}

impl Ordered for Entry {
    type Key = zx_handle_t;

    fn key(&self) -> zx_handle_t {
        self.value
    }

    fn branches(&self) -> &Branches<Self> {
        &self.branches
    }
}

impl Linked for Entry {
    fn links(&self) -> &Links<Self> {
        &self.links
    }
}

impl Entry {
    pub fn is_closed(&self) -> bool {
        self.state.get() == State::Closed
    }

    pub fn story(&self, translator: &mut Translator) -> HandleStory {
        HandleStory {
            value: self.value,
            object_type: self.object_type,
            koid: self.koid,
            object_name: Vec::new(),
            made: translator.frames(self.made),
            closed: translator.frames(self.closed.get()),
        }
    }
}

impl History {
    pub(super) fn entry(&self, value: zx_handle_t) -> Option<&'static Entry> {
        self.entries.floor(value).filter(|entry| entry.value == value)
    }

    pub(super) fn open_and_the_programs(&self) -> impl Iterator<Item = &'static Entry> {
        self.entries.iter().filter(|entry| entry.state.get() == State::Programs)
    }

    /// For when the program has gone, by `exec` or for good.
    pub fn clear(&self, tx: &Txn) {
        self.entries.iter().for_each(|entry| self.forget(tx, entry));
        while let Some(module) = self.modules.pop_front(tx) {
            tx.free(module);
        }
        self.forked_from.set(tx, ZX_KOID_INVALID);
    }

    /// Replaces any entry that `value` has. Without memory for one, it goes unrecorded.
    fn add(
        &self,
        tx: &Txn,
        value: zx_handle_t,
        object: &Object,
        (made, state): (Option<Ref<Stack>>, State),
    ) -> Result<Option<&'static Entry>> {
        self.entry(value).inspect(|earlier| self.forget(tx, earlier));
        let entry = unless_full(tx.alloc(Entry {
            branches: Branches::default(),
            links: Links::default(),
            value,
            object_type: object.object_type(),
            koid: object.koid(),
            state: Field::new(state),
            made,
            closed: Link::default(),
        }))?;
        match entry {
            Some(entry) => self.entries.insert(tx, entry),
            None => made.into_iter().for_each(|stack| tx.free(stack.get())),
        }
        Ok(entry)
    }

    fn forget(&self, tx: &Txn, entry: &Entry) {
        if entry.is_closed() {
            self.closed.remove(tx, entry);
            self.closed_count.update(tx, |count| count - 1);
        }
        self.entries.remove(tx, entry);
        entry.made.into_iter().chain(entry.closed.get()).for_each(|stack| tx.free(stack.get()));
        tx.free(entry);
    }
}

/// The process must be locked for the first two, which are all that a call pays for.
impl Process {
    #[inline]
    pub(in crate::object) fn note_made(
        &self,
        tx: &Txn,
        value: zx_handle_t,
        handle: Handle,
    ) -> Result<()> {
        if checker::is_present() {
            self.record_made(tx, value, &handle.object, false)
        } else {
            Ok(())
        }
    }

    #[inline]
    pub(in crate::object) fn note_closed(
        &self,
        tx: &Txn,
        value: zx_handle_t,
        object: &Object,
    ) -> Result<()> {
        if checker::is_present() { self.record_closed(tx, value, object) } else { Ok(()) }
    }

    /// Notes that a library is handing one of its handles to the program, here.
    pub fn note_given(&self, tx: &Txn, value: zx_handle_t) -> Result<()> {
        if !checker::is_present() {
            return Ok(());
        }
        self.lock(tx)?;
        self.record_made(tx, value, self.find_handle(tx, value)?.object, true)
    }

    /// Notes that the program has handed a handle to a library.
    pub fn note_taken(&self, tx: &Txn, value: zx_handle_t) -> Result<()> {
        self.lock(tx)?;
        if let Some(entry) = self.history.entry(value).filter(|entry| !entry.is_closed()) {
            entry.state.set(tx, State::Librarys);
        }
        Ok(())
    }

    #[cold]
    fn record_made(
        &self,
        tx: &Txn,
        value: zx_handle_t,
        object: &Object,
        is_given: bool,
    ) -> Result<()> {
        if !self.is_running_here() {
            return Ok(());
        }
        let made = self.history.capture(tx)?;
        let is_programs = is_given || made.is_some_and(|stack| !stack.is_a_librarys);
        let state = if is_programs { State::Programs } else { State::Librarys };
        self.history.add(tx, value, object, (made, state)).map(drop)
    }

    #[cold]
    fn record_closed(&self, tx: &Txn, value: zx_handle_t, object: &Object) -> Result<()> {
        let history = &self.history;
        let open = history.entry(value).filter(|entry| !entry.is_closed());
        if !self.is_running_here() || !checker::settings().checks_bad_handles() {
            open.inspect(|entry| history.forget(tx, entry));
            return Ok(());
        }
        let entry = match open {
            Some(entry) => Some(entry),
            None => history.add(tx, value, object, (None, State::Librarys))?,
        };
        let Some(entry) = entry else { return Ok(()) };
        entry.closed.set(tx, history.capture(tx)?);
        entry.state.set(tx, State::Closed);
        history.closed.push_back(tx, entry);
        history.closed_count.update(tx, |count| count + 1);
        if history.closed_count.get() > MOST_CLOSED {
            history.closed.first().inspect(|oldest| history.forget(tx, oldest));
        }
        Ok(())
    }

    /// Otherwise the caller is starting or burying it, and its stack means nothing there.
    fn is_running_here(&self) -> bool {
        self.host().is_some_and(|host| host.pid == own_pid())
    }
}
