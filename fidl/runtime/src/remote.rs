//! How other threads reach an event loop.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError, Weak};

use zx::{Packet, Port, Status, UserPacket};

use crate::EventLoop;

/// Names a connection, wait or task in its loop's packets. None is used twice.
pub(crate) type Key = u64;

type Task = Box<dyn FnOnce(&EventLoop) + Send>;

/// The part of a loop that threads share.
pub(crate) struct Inbox {
    pub port: Port,
    tasks: Mutex<Vec<Task>>,
    should_quit: AtomicBool,
}

impl Inbox {
    pub fn new() -> Result<Self, Status> {
        Ok(Self { port: Port::try_create()?, tasks: Mutex::default(), should_quit: false.into() })
    }

    /// Makes the loop look here.
    fn wake(&self) {
        // This fails only if the port is full of such packets.
        let _ = self.port.queue(&Packet::from_user_packet(0, 0, UserPacket::default()));
    }

    pub fn take_tasks(&self) -> Vec<Task> {
        std::mem::take(&mut self.tasks())
    }

    pub fn take_quit(&self) -> bool {
        self.should_quit.load(Ordering::Relaxed) && self.should_quit.swap(false, Ordering::Acquire)
    }

    fn tasks(&self) -> MutexGuard<'_, Vec<Task>> {
        self.tasks.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A reference to an event loop for any thread. Once the loop is gone, it does nothing.
#[derive(Clone)]
pub struct Remote(pub(crate) Weak<Inbox>);

impl Remote {
    /// Runs `task` on the loop's thread.
    pub fn post(&self, task: impl FnOnce(&EventLoop) + Send + 'static) {
        let Some(inbox) = self.0.upgrade() else { return };
        let mut tasks = inbox.tasks();
        tasks.push(Box::new(task));
        // One packet serves all the tasks that gather before it is read.
        if tasks.len() == 1 {
            inbox.wake();
        }
    }

    /// Makes the loop's current run, or else its next, return.
    pub fn quit(&self) {
        let Some(inbox) = self.0.upgrade() else { return };
        inbox.should_quit.store(true, Ordering::Release);
        inbox.wake();
    }
}
