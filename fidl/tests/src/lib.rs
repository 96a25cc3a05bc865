//! One test program for the compiler, the runtime and the code between them.

#![cfg(test)]

mod bindings {
    include!(concat!(env!("OUT_DIR"), "/bindings.rs"));
}

mod allocation;
mod diagnostics;
mod event_loop;
mod language;
mod messaging;
mod values;
mod vectors;

use zx::{AsHandleRef, HandleBased};

/// Tells whether every handle made by `lend` has been closed.
struct Loan(zx::Event);

impl Loan {
    fn new() -> Self {
        Self(zx::Event::create())
    }

    fn lend(&self) -> zx::Event {
        self.0.duplicate_handle(zx::Rights::SAME_RIGHTS).unwrap()
    }

    fn is_repaid(&self) -> bool {
        self.0.count_info().unwrap().handle_count == 1
    }
}
