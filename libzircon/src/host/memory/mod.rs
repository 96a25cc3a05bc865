//! The host's side of VMOs and their mappings.

pub mod barrier;
pub mod extents;
pub mod fault;
pub mod file;
pub mod file_limit;
pub mod hold;
pub mod mapping;
pub mod transfer;
pub mod userfault;
pub mod window;

pub const PAGE: u64 = 4096;
