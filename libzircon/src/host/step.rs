//! The points at which a test may kill a thread, or run another one instead.
//!
//! Outside `cargo test` the functions are empty and a [`Word`] is a plain atomic.

#[cfg(test)]
pub use watched::{Model, Step, Word, model, simulate, watch};

/// An atomic word of the arena, each use of which is a [`shared`] step.
#[cfg(not(test))]
pub type Word = std::sync::atomic::AtomicU32;

/// Comes before a change that other threads only look at once this one has died.
#[inline(always)]
pub fn private() {
    #[cfg(test)]
    watched::report(Step::Private);
}

/// Comes before a use of `_place` that another thread could race with.
#[inline(always)]
#[cfg_attr(test, track_caller)]
pub fn shared<T>(_place: *const T) {
    #[cfg(test)]
    watched::report(Step::Shared(_place.addr(), std::panic::Location::caller()));
}

#[cfg(test)]
mod watched {
    use std::ops::Deref;
    use std::panic::Location;
    use std::sync::OnceLock;
    use std::sync::atomic::AtomicU32;

    use crate::prelude::*;

    #[derive(Clone, Copy, PartialEq)]
    pub enum Step {
        Private,
        /// The address that is used, and the code that uses it.
        Shared(usize, &'static Location<'static>),
    }

    /// What takes the place of Linux when threads are simulated.
    pub trait Model: Sync {
        fn futex_wait(&self, word: &AtomicU32, expected: u32, deadline: zx_time_t) -> Result<()>;
        fn futex_wake(&self, word: &AtomicU32);
        fn monotonic(&self) -> zx_instant_mono_t;
        fn cycles(&self) -> u64;
        fn current_cpu(&self) -> u32;
    }

    #[repr(transparent)]
    pub struct Word(AtomicU32);

    impl Deref for Word {
        type Target = AtomicU32;

        #[track_caller]
        fn deref(&self) -> &AtomicU32 {
            super::shared(self);
            &self.0
        }
    }

    static WATCHER: OnceLock<fn(Step)> = OnceLock::new();
    static MODEL: OnceLock<&dyn Model> = OnceLock::new();

    /// Has `watcher` called before each step of this process, for good.
    pub fn watch(watcher: fn(Step)) {
        WATCHER.set(watcher).expect("a process has one watcher");
    }

    pub fn simulate(model: &'static dyn Model) {
        assert!(MODEL.set(model).is_ok(), "a process has one model");
    }

    pub fn model() -> Option<&'static dyn Model> {
        MODEL.get().copied()
    }

    pub(super) fn report(step: Step) {
        if let Some(watcher) = WATCHER.get() {
            watcher(step);
        }
    }
}
