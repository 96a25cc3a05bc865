//! What FIDL's Rust bindings run on.
//!
//! For a protocol `Echo` the compiler writes `EchoMarker`, the synchronous client `EchoProxy`,
//! and the enums `EchoRequest` and `EchoEvent`. A server is a closure over requests that an
//! [`EventLoop`] calls.
//!
//! This crate is loaded into other people's processes, so it starts no thread, keeps no global
//! state and puts no buffer on the stack.

mod client;
mod endpoints;
mod error;
mod event_loop;
mod message;
mod remote;
mod server;
pub mod wire;

pub use client::Client;
pub use endpoints::{
    ClientEnd, Discoverable, Protocol, ServerEnd, Service, ServiceMember, create_endpoints,
};
pub use error::{Error, Result};
pub use event_loop::{EventLoop, Pending};
pub use message::{Header, Method, Openness, Outgoing, Sink};
pub use remote::Remote;
pub use server::{Control, Message, Responder};

/// For generated code, whose crate then needs no dependency but this one.
#[doc(hidden)]
pub use {bitflags, zx};
