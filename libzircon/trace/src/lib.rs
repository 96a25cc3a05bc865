//! What `libzircon` and `zirconia trace` share.
//!
//! The tracer makes a [`Link`], and leaves in it a [`Plan`] of what to note about each system call.
//! The library follows the plans without knowing what they mean, and sends back a [`Record`] as a
//! call begins and another as it returns.

mod link;
mod plan;
mod record;
mod robust;

pub use link::{Delivery, Link, Refusal};
pub use plan::{Excerpt, Layout, Moment, Plan, Step, Value};
pub use record::{Contents, HandleInfo, Identity, Record};

/// Changes with the layout or the meaning of anything in this crate.
const VERSION: u32 = 1;

/// The most arguments that a system call has.
pub const MAX_ARGUMENTS: usize = 8;
