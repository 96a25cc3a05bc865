//! The working directory, while it is not the host's.

use std::sync::atomic::AtomicBool;

use crate::prelude::*;
use crate::upward;

static DIRECTORY: Shared<Option<Arc<Io>>> = Shared::new(None);
static IS_ZIRCON: AtomicBool = AtomicBool::new(false);

/// Where Linux is told to stand meanwhile, so that a relative path which gets past this library
/// finds nothing and can create nothing.
const NOWHERE: &CStr = c"/proc/self/fdinfo";

#[inline]
pub fn is_zircon() -> bool {
    upward::is_active() && IS_ZIRCON.load(Acquire)
}

pub fn get() -> Option<Arc<Io>> {
    is_zircon().then(|| DIRECTORY.get())?
}

pub fn enter(directory: Arc<Io>) -> Result<()> {
    require(directory.is_directory(), Errno::NOTDIR)?;
    upward::activate();
    DIRECTORY.replace(Some(directory));
    IS_ZIRCON.store(true, Release);
    let _ = rustix::process::chdir(NOWHERE);
    Ok(())
}

/// The host's working directory has been set.
pub fn leave() {
    if is_zircon() {
        IS_ZIRCON.store(false, Release);
        DIRECTORY.replace(None);
    }
}
