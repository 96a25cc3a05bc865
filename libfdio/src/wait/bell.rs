//! An eventfd that becomes readable on a Zircon signal.
//!
//! One thread, started when first needed, takes the packets from one port and rings the bells.

use std::collections::BTreeMap;
use std::sync::atomic::AtomicU64;

use rustix::event::{EventfdFlags, PollFd, PollFlags};

use crate::descriptor::Hidden;
use crate::host;
use crate::prelude::*;

static PORT: Shared<Option<Arc<zx::Port>>> = Shared::new(None);
static BELLS: Shared<BTreeMap<u64, Arc<Hidden>>> = Shared::new(BTreeMap::new());

pub struct Bell {
    key: u64,
    fd: Arc<Hidden>,
}

impl Bell {
    pub fn new() -> Result<Self> {
        static KEYS: AtomicU64 = AtomicU64::new(0);
        let fd = Arc::new(Hidden::copy_of(rustix::event::eventfd(0, EventfdFlags::CLOEXEC)?)?);
        let key = KEYS.fetch_add(1, Relaxed);
        BELLS.write(|bells| bells.insert(key, fd.clone()));
        Ok(Self { key, fd })
    }

    /// Has the bell rung once `object` has one of the `poll` events.
    pub fn ring_for(&self, object: &dyn Object, events: i16) -> Result<()> {
        self.ring_for_only(object, events | libc::POLLHUP | libc::POLLERR)
    }

    pub fn ring_for_only(&self, object: &dyn Object, events: i16) -> Result<()> {
        let Some((handle, signals)) = super::begin(object, events) else { return Ok(()) };
        Ok(handle.wait_async_handle(&*port()?, self.key, signals, zx::WaitAsyncOpts::empty())?)
    }

    pub fn ring(&self) {
        ring(&self.fd);
    }

    /// Ends the waits, and takes back a ring.
    pub fn silence(&self) {
        self.cancel();
        let mut entry = [PollFd::new(self, PollFlags::IN)];
        if rustix::event::poll(&mut entry, Some(&host::timespec(zx::Duration::ZERO))) == Ok(1) {
            let _ = self.sleep();
        }
    }

    /// Blocks until the bell rings, or a signal interrupts.
    pub fn sleep(&self) -> Result<()> {
        Ok(rustix::io::read(self, &mut [0; 8]).map(drop)?)
    }

    fn cancel(&self) {
        if let Some(port) = PORT.get() {
            let _ = port.cancel_key(self.key);
        }
    }
}

impl AsFd for Bell {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.fd.as_fd()
    }
}

impl Drop for Bell {
    fn drop(&mut self) {
        self.cancel();
        drop(BELLS.write(|bells| bells.remove(&self.key)));
    }
}

fn ring(fd: &Hidden) {
    let _ = rustix::io::write(fd, &1u64.to_ne_bytes());
}

fn port() -> Result<Arc<zx::Port>> {
    PORT.write(|known| {
        if let Some(port) = known {
            return Ok(port.clone());
        }
        let port = Arc::new(zx::Port::try_create()?);
        let served = port.clone();
        host::start_thread(c"fdio-bells", move || {
            while let Ok(packet) = served.wait(Time::INFINITE) {
                BELLS.read(|bells| bells.get(&packet.key()).map(|fd| ring(fd)));
            }
        })?;
        Ok(known.insert(port).clone())
    })
}

/// The child of a `fork` has no thread to ring its bells, and must not use its parent's port.
pub fn forget_after_fork() {
    PORT.replace(None);
}

pub fn port_handle() -> Option<zx_handle_t> {
    PORT.get().map(|port| port.raw_handle())
}
