//! The `zirconia run` that checks this process's handles, if there is one.

use std::sync::atomic::{AtomicU64, Ordering};

use rustix::io::retry_on_intr;
use rustix::net::{self, AddressFamily, SendFlags, Shutdown, SocketFlags, SocketType};
use zircon_checks::{Report, Settings};

static SETTINGS: AtomicU64 = AtomicU64::new(0);

pub fn discover() {
    SETTINGS.store(Settings::inherited().0, Ordering::Relaxed);
}

#[inline]
pub fn is_present() -> bool {
    settings().0 != 0
}

#[inline]
pub fn settings() -> Settings {
    Settings(SETTINGS.load(Ordering::Relaxed))
}

/// Returns once the report has been printed, so that nothing of the program's comes before it.
pub fn send(report: &Report) -> rustix::io::Result<()> {
    let (address, flags) = (settings().address()?, SocketFlags::CLOEXEC);
    let socket = net::socket_with(AddressFamily::UNIX, SocketType::STREAM, flags, None)?;
    retry_on_intr(|| net::connect(&socket, &address))?;
    let bytes = report.encode();
    let mut rest = &bytes[..];
    while !rest.is_empty() {
        rest = &rest[retry_on_intr(|| net::send(&socket, rest, SendFlags::NOSIGNAL))?..];
    }
    net::shutdown(&socket, Shutdown::Write)?;
    retry_on_intr(|| rustix::io::read(&socket, &mut [0u8])).map(drop)
}
