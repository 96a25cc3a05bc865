//! Jobs, processes and threads, and how they follow their Linux counterparts.

pub mod critical;
pub mod exception;
pub mod fork;
mod job;
pub mod launch;
pub mod lifetime;
pub mod membership;
pub mod peek;
pub mod policy;
mod process;
mod profile;
pub mod raw_process;
pub mod raw_thread;
pub mod restricted;
pub mod rounds;
pub mod runtime;
pub mod service;
pub mod startup;
pub mod stop;
mod suspend;
mod thread;
pub mod vdso;
pub mod warden;

pub use job::Job;
pub(super) use process::Stage as ProcessStage;
pub use process::{OfSystem, Process, Verdict};
pub use profile::Profile;
pub use suspend::SuspendToken;
pub use thread::Thread;
