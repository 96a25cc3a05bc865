//! Jobs, processes and threads, and how they follow their Linux counterparts.

pub mod exception;
pub mod fork;
mod job;
pub mod launch;
pub mod membership;
mod process;
pub mod service;
pub mod startup;
mod thread;
mod warden;

pub use job::Job;
pub use process::{OfSystem, Process, Verdict};
pub use thread::Thread;
