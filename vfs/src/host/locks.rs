//! Advisory locks on a host file, which the host's other processes see too.

// `rustix` has no locks that belong to a descriptor and cover a range.
#![allow(unsafe_code)]

use std::ops::Range;
use std::os::fd::{AsFd, AsRawFd};

use fio::AdvisoryLockType;
use rustix::fs::{self, FlockOperation};
use rustix::io::Errno;

use super::Held;
use super::errors::IntoStatus;
use crate::prelude::*;

/// The host takes each open descriptor for one owner.
pub struct HostLocker(pub Held);

impl Locker for HostLocker {
    fn try_lock(&self, kind: AdvisoryLockType, range: Option<Range<u64>>) -> Result<()> {
        let (whole, partial) = match kind {
            AdvisoryLockType::Read => (FlockOperation::NonBlockingLockShared, libc::F_RDLCK),
            AdvisoryLockType::Write => (FlockOperation::NonBlockingLockExclusive, libc::F_WRLCK),
            AdvisoryLockType::Unlock => (FlockOperation::NonBlockingUnlock, libc::F_UNLCK),
        };
        let Some(Range { start, end }) = range else {
            return fs::flock(&self.0, whole).into_status();
        };
        let request = libc::flock {
            l_type: partial as i16,
            l_whence: libc::SEEK_SET as i16,
            l_start: start as i64,
            l_len: if end > i64::MAX as u64 { 0 } else { (end - start) as i64 },
            l_pid: 0,
        };
        // SAFETY: the command only reads the record.
        if unsafe { libc::fcntl(self.0.as_fd().as_raw_fd(), libc::F_OFD_SETLK, &request) } == 0 {
            return Ok(());
        }
        Err(Errno::from_io_error(&std::io::Error::last_os_error()).unwrap_or(Errno::IO))
            .into_status()
    }
}

impl Drop for HostLocker {
    /// Closing is not enough: a child of `fork` may have a copy of the descriptor.
    fn drop(&mut self) {
        for range in [None, Some(0..u64::MAX)] {
            let _ = self.try_lock(AdvisoryLockType::Unlock, range);
        }
    }
}
