//! The memory that all the processes of a system share, and the only way to change it.
//!
//! A process may die at any instruction, so every change is part of a [`Txn`], which logs the old
//! value first. Whoever finds a lock held by a dead thread plays that thread's log backwards. The
//! code above this layer therefore never sees half an operation, and has no recovery logic.
//!
//! Whatever lives here is `#[repr(C)]` and holds offsets ([`Ref`]), never pointers. What can change
//! is wrapped in a [`Field`].
//!
//! # Lock order
//!
//! Ascending arena offset. Callers need not know it: a transaction that wants a lock out of order
//! and finds it taken rolls back, waits with empty hands, and runs again.

#![allow(unsafe_code)]

#[cfg(test)]
pub mod audit;
mod cache;
mod context;
mod doorbell;
mod field;
mod heap;
mod journal;
mod list;
mod lock;
mod pacing;
mod reference;
mod region;
mod replica;
#[cfg(test)]
mod tests;
mod tree;
mod txn;

pub use context::Context;
pub use field::{Field, Link};
pub use list::{Linked, Links, List};
pub use lock::Lock;
pub use reference::{Ref, Slice};
pub use region::{attach, root, usage};
pub(crate) use replica::field;
pub use replica::{Far, Replica, Tagged};
pub use tree::{Branches, Ordered, Tree};
pub use txn::Txn;
