//! The headers in `lib/fdio`.

mod directory;
mod fd;
mod io;
mod limits;
mod namespace;
mod object;
mod private;
mod processargs;
mod spawn;
mod r#unsafe;
mod watcher;

pub use self::{
    directory::*, fd::*, io::*, limits::*, namespace::*, object::*, private::*, processargs::*,
    spawn::*, r#unsafe::*, watcher::*,
};
