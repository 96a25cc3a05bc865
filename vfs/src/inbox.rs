//! Giving a server work from other threads.

use std::os::fd::AsFd;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};

use zx::{EventPair, Signals};

use crate::Server;
use crate::prelude::*;

type Task = Box<dyn FnOnce(&Server) + Send>;

/// Reaches a server from any thread, and keeps [`Server::run`] from returning.
#[derive(Clone)]
pub struct Inbox {
    tasks: Sender<Task>,
    bell: Arc<EventPair>,
}

impl Inbox {
    /// Has the server's thread run `task`.
    pub fn post(&self, task: impl FnOnce(&Server) + Send + 'static) -> Result<()> {
        self.tasks.send(Box::new(task)).map_err(|_| Status::PEER_CLOSED)?;
        self.bell.signal_peer(Signals::NONE, Signals::USER_0)
    }

    /// See [`Server::serve_host`].
    pub fn serve_host(
        &self,
        fd: impl AsFd + Send + 'static,
        flags: Flags,
        channel: Channel,
    ) -> Result<()> {
        // The client learns of a failure from the epitaph.
        self.post(move |server| server.serve_host(fd, flags, channel).unwrap_or(()))
    }
}

impl Server {
    pub fn inbox(&self) -> Result<Inbox> {
        let ((sender, receiver), (bell, clapper)) = (mpsc::channel(), EventPair::try_create()?);
        self.await_tasks(receiver, Rc::new(clapper))?;
        Ok(Inbox { tasks: sender, bell: Arc::new(bell) })
    }

    fn await_tasks(&self, tasks: Receiver<Task>, bell: Rc<EventPair>) -> Result<()> {
        let (server, signals) = (self.clone(), Signals::USER_0 | Signals::OBJECT_PEER_CLOSED);
        let wait = self.events().on_signals(&*bell.clone(), signals, move |seen| {
            let cleared = bell.signal_handle(Signals::USER_0, Signals::NONE);
            tasks.try_iter().for_each(|task| task(&server));
            if cleared.is_ok() && !seen.contains(Signals::OBJECT_PEER_CLOSED) {
                // A failure drops the receiver, which the next `post` reports.
                let _ = server.await_tasks(tasks, bell);
            }
        });
        wait.map(fidl::Pending::detach)
    }
}
