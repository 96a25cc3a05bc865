//! Standing between a program and whoever started it, as nearly unnoticed as can be.
//!
//! `program` starts it and collects it, and `relay` passes signals on to it, unless the `witness`
//! says that it has had them. `signals` has the calls into glibc.

mod program;
mod relay;
mod signals;
mod witness;

pub use program::{Orphans, Program, end_like};
pub use relay::stop_requests;
pub use signals::keep_sigpipe;
