//! What passes between `libheapdump` and its collector, besides the two tables.
//!
//! The collector puts [`Settings`] in the environment. Each program that they apply to sends it a
//! [`Message`] with its tables and its [`Ledger`]. Both sides come from one installation, so none of
//! this is kept stable.

mod ledger;
mod message;
mod settings;

pub use ledger::{Ledger, Module};
pub use message::{Message, Vmos};
pub use settings::Settings;

/// A deeper stack trace loses its outer frames, as on Fuchsia.
pub const MOST_FRAMES: usize = 64;
