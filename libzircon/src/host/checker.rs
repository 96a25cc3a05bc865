//! The `zirconia run` that checks this process's handles, if there is one.

use std::os::fd::{AsRawFd, OwnedFd};
use std::sync::atomic::{AtomicU64, Ordering};

use rustix::io::{Errno, retry_on_intr};
use rustix::net::{self, AddressFamily, SendFlags, Shutdown, SocketFlags, SocketType};
use rustix::process::{geteuid, getuid};
use zircon_checks::{Report, Settings};

use super::arch;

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
    // Once the command has ended, anybody may take the name of its socket.
    if ![0, getuid().as_raw(), geteuid().as_raw()].contains(&user_behind(&socket)?) {
        return Err(Errno::ACCESS);
    }
    let bytes = report.encode();
    let mut rest = &bytes[..];
    while !rest.is_empty() {
        rest = &rest[retry_on_intr(|| net::send(&socket, rest, SendFlags::NOSIGNAL))?..];
    }
    net::shutdown(&socket, Shutdown::Write)?;
    retry_on_intr(|| rustix::io::read(&socket, &mut [0u8])).map(drop)
}

/// rustix's own way cannot hold the zero pid of a peer that is outside this pid namespace.
fn user_behind(socket: &OwnedFd) -> rustix::io::Result<libc::uid_t> {
    let (mut peer, mut len) =
        (libc::ucred { pid: 0, uid: !0, gid: !0 }, size_of::<libc::ucred>() as u32);
    let [fd, level, option] =
        [socket.as_raw_fd(), libc::SOL_SOCKET, libc::SO_PEERCRED].map(|it| it as usize);
    let arguments = [fd, level, option, &raw mut peer as usize, &raw mut len as usize];
    // SAFETY: `peer` has the size that `len` says.
    unsafe { arch::syscall(libc::SYS_getsockopt, arguments) }.map(|_| peer.uid)
}
