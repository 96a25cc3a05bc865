//! Events and event pairs: objects that are nothing but their signals.

use super::prelude::*;

#[repr(C)]
pub struct Event {
    pub(super) object: Object,
}

#[repr(C)]
pub struct EventPair {
    pub(super) object: Object,
}

impl Event {
    pub fn create(tx: &Txn) -> Result<&'static Self> {
        Object::create(tx, Signals::NONE, |object| Self { object })
    }
}

impl EventPair {
    pub fn create(tx: &Txn) -> Result<&'static [Self; 2]> {
        Object::create_pair(tx, Signals::NONE, |object| Self { object })
    }
}

impl Behavior for Event {
    fn user_signals(&self) -> Signals {
        Signals::USER_ALL | Signals::EVENT_SIGNALED
    }
}

impl Behavior for EventPair {
    fn user_signals(&self) -> Signals {
        Signals::USER_ALL | Signals::EVENTPAIR_SIGNALED
    }
}
