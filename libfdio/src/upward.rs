//! All that any layer takes from one above it.

/// An open node remembers the namespace that it was found in, where `..` leads.
pub use crate::namespace::Namespace;
/// glibc's standard streams bypass `read` and `write`, so they are replaced once a descriptor is ours.
pub use crate::posix::take_over_streams;
/// A bind's server is started at its first use.
pub use crate::process::daemon::serve_pending;
/// The library starts at its first use, which may come before its constructor has run.
pub use crate::process::startup::{activate, is_active};
/// A host descriptor becomes a handle by being served.
pub use crate::serve::as_handle;
