//! Starting programs, and carrying descriptors and the namespace into them.

pub mod daemon;
mod elf;
pub mod exec;
mod handover;
pub mod launch;
pub mod preload;
pub mod program;
pub mod spawn;
pub mod startup;
