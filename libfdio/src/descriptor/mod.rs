//! Open files, and the numbers that they go by.

mod io;
pub mod listing;
pub mod locks;
pub mod table;

pub use self::io::{Io, Place, Volume};
pub use self::table::Hidden;
