//! Counters: an integer whose sign can be waited for.

use super::prelude::*;

#[repr(C)]
pub struct Counter {
    pub(super) object: Object,
    value: Field<i64>,
}

impl Counter {
    pub fn create(tx: &Txn) -> Result<&'static Self> {
        Object::create(tx, Signals::COUNTER_NON_POSITIVE, |object| Self {
            object,
            value: Field::new(0),
        })
    }

    pub fn value(&self) -> i64 {
        self.value.get()
    }

    pub fn set(&self, tx: &Txn, value: i64) -> Result<()> {
        self.value.set(tx, value);
        let sign =
            if value > 0 { Signals::COUNTER_POSITIVE } else { Signals::COUNTER_NON_POSITIVE };
        self.update_signals(tx, Signals::COUNTER_POSITIVE | Signals::COUNTER_NON_POSITIVE, sign)
    }

    pub fn add(&self, tx: &Txn, amount: i64) -> Result<()> {
        self.set(tx, self.value().checked_add(amount).ok_or(Status::OUT_OF_RANGE)?)
    }
}

impl Behavior for Counter {
    fn user_signals(&self) -> Signals {
        Signals::USER_ALL | Signals::COUNTER_SIGNALED
    }
}
