//! Safe Rust over Zircon's system calls, with the names that Fuchsia's `zx` crate uses.
//!
//! Each kind of kernel object has a type that owns one handle and closes it when dropped. What
//! all of them can do is in [`AsHandleRef`] and [`HandleBased`].

// Every module wraps C calls.
#![allow(unsafe_code)]

#[macro_use]
mod handle;

mod channel;
mod clock;
mod counter;
mod debuglog;
mod event;
mod fifo;
mod futex;
mod info;
mod message;
mod name;
mod port;
mod socket;
mod startup;
mod stream;
mod system;
mod task;
mod time;
mod timer;
mod vmar;
mod vmo;
mod wait;

pub use zircon_abi as sys;
pub use zircon_abi::typed::{Rights, Signals, Status};

pub use self::{
    channel::*, clock::*, counter::*, debuglog::*, event::*, fifo::*, futex::*, handle::*, info::*,
    message::*, name::*, port::*, socket::*, startup::*, stream::*, system::*, task::*, time::*,
    timer::*, vmar::*, vmo::*, wait::*,
};

/// The traits that give objects their common methods.
pub mod prelude {
    pub use crate::{AsHandleRef, ChannelEpitaphExt, DurationNum, HandleBased, Peered, Task};
}

/// `Ok` for `ZX_OK`, and the status as an error otherwise.
pub fn ok(raw: sys::zx_status_t) -> Result<(), Status> {
    Status::ok(raw)
}

/// Makes a call that stores one value, and returns that value.
fn output<T: Default>(call: impl FnOnce(*mut T) -> sys::zx_status_t) -> Result<T, Status> {
    let mut value = T::default();
    ok(call(&raw mut value)).map(|()| value)
}

/// Makes a call that stores one new handle, and takes ownership of it.
fn created<H: HandleBased>(
    call: impl FnOnce(*mut sys::zx_handle_t) -> sys::zx_status_t,
) -> Result<H, Status> {
    // SAFETY: the kernel has just made the handle, so nothing else owns it.
    output(call).map(|raw| unsafe { Handle::from_raw(raw) }.into())
}

/// Makes a call that stores two new handles, and takes ownership of them.
fn created_pair<A: HandleBased, B: HandleBased>(
    call: impl FnOnce(*mut sys::zx_handle_t, *mut sys::zx_handle_t) -> sys::zx_status_t,
) -> Result<(A, B), Status> {
    let mut second = sys::ZX_HANDLE_INVALID;
    let first = created(|first| call(first, &raw mut second))?;
    // SAFETY: the kernel has just made the handle, so nothing else owns it.
    Ok((first, unsafe { Handle::from_raw(second) }.into()))
}
