//! Clocks: timelines of a program's own, which it can set and slew and others can read.

mod mapped;
mod state;
pub mod utc;

pub use state::{State, Update};

use super::prelude::*;
use super::vmo::Vmo;
use crate::host::clock;

#[repr(C)]
pub struct Clock {
    pub(super) object: Object,
    pub(super) name: Field<Name>,
    state: Field<State>,
    /// What its mappings show, once there has been one. It holds a reference to that.
    page: Link<Vmo>,
    /// Whether it shows the host's calendar time, having nobody else to maintain it.
    follows_host: bool,
}

impl Clock {
    pub fn create(tx: &Txn, state: State) -> Result<&'static Self> {
        Self::with(tx, state, false)
    }

    pub fn read(&self) -> zx_time_t {
        if self.follows_host { clock::utc() } else { self.state.get().read() }
    }

    pub fn details(&self, tx: &Txn) -> Result<zx_clock_details_v1_t> {
        self.follow_host(tx).map(|()| self.state.get().details())
    }

    pub fn update(&self, tx: &Txn, update: Update) -> Result<()> {
        self.state.set(tx, self.state.get().updated(update)?);
        // A pulse: those who are waiting now see it, and nobody else does.
        self.update_signals(tx, Signals::NONE, Signals::CLOCK_STARTED | Signals::CLOCK_UPDATED)?;
        self.update_signals(tx, Signals::CLOCK_UPDATED, Signals::NONE)
    }

    /// The rights of the handle that a clock is created with.
    pub fn full_rights(&self) -> Rights {
        let mut rights = Self::DEFAULT_RIGHTS;
        rights.set(Rights::MAP, self.state.get().has(ZX_CLOCK_OPT_MAPPABLE));
        rights
    }

    fn with(tx: &Txn, state: State, follows_host: bool) -> Result<&'static Self> {
        let signals = if state.is_started() { Signals::CLOCK_STARTED } else { Signals::NONE };
        Object::create(tx, signals, |object| Self {
            object,
            name: Field::default(),
            state: Field::new(state),
            page: Link::default(),
            follows_host,
        })
    }

    fn follow_host(&self, tx: &Txn) -> Result<()> {
        let correction = self.follows_host.then(|| self.state.get().correction_to_host());
        correction.flatten().map_or(Ok(()), |update| self.update(tx, update))
    }
}

impl Behavior for Clock {
    fn name(&self) -> Option<&Field<Name>> {
        Some(&self.name)
    }

    fn tear_down(&self, tx: &Txn) -> Result<Progress> {
        self.page.take(tx).map_or(Ok(()), |page| page.release(tx)).map(|()| Progress::Done)
    }
}
