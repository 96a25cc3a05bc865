//! The headers in `lib/zxio`.

mod calls;
mod null;
mod ops;
mod types;

pub use self::{calls::*, null::*, ops::*, types::*};
