//! The headers under `lib/sync`. Their types have C++ constructors, so each is also written in C.

mod completion;
mod condition;
mod mutex;

pub use self::{completion::*, condition::*, mutex::*};
