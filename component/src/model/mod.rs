//! The tree of component instances, and everything that can be decided about it without a process
//! or a channel.

pub mod builtin;
mod environment;
mod instance;
pub mod lifecycle;
mod moniker;
mod routing;
pub mod schedule;

pub use instance::Instance;
pub use moniker::ChildName;
pub use routing::{Need, Route, Router, Source, Stall};
