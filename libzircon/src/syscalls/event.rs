//! `zx_event_create` and `zx_eventpair_create`.

use super::prelude::*;
use crate::object::event::{Event, EventPair};

#[syscall]
fn event_create(options: u32, out: UserOut<zx_handle_t>) -> Result<()> {
    require(options == 0, Status::INVALID_ARGS)?;
    transact(|tx| {
        policy::enforce(tx, ZX_POL_NEW_EVENT)?;
        Event::create(tx)?.install(tx, out)
    })
}

#[syscall]
fn eventpair_create(
    options: u32,
    out0: UserOut<zx_handle_t>,
    out1: UserOut<zx_handle_t>,
) -> Result<()> {
    require(options == 0, Status::NOT_SUPPORTED)?;
    transact(|tx| {
        policy::enforce(tx, ZX_POL_NEW_EVENTPAIR)?;
        let [first, second] = EventPair::create(tx)?;
        first.install(tx, out0)?;
        second.install(tx, out1)
    })
}
