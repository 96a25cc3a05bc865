//! Writing to components safely.
//!
//! The kernel ends a process that leaves too many messages unread in a channel. So every message
//! that the manager sends on a channel it did not just make goes through this module.

use std::collections::VecDeque;

use fidl::{EventLoop, Message, Protocol};
use vfs::pacing::{has_room, retry};

use super::prelude::*;

/// How many messages may wait for room in one channel.
const MAX_QUEUED: usize = 10_000;

/// Closes the server's end of a connection, and tells the client why.
pub fn refuse(channel: Channel, status: Status) {
    if has_room(&channel) {
        // If the client has gone, nobody needs to be told.
        let _ = channel.close_with_epitaph(status);
    }
}

/// Writes one message, or learns why it cannot.
type Letter = Box<dyn FnOnce(Result<&Channel, Status>)>;

/// A channel whose reader may be slow, or may never read at all.
pub struct Outbox {
    channel: Channel,
    queue: RefCell<VecDeque<Letter>>,
    events: EventLoop,
}

impl Outbox {
    pub fn new(channel: Channel, tasks: &Tasks) -> Rc<Self> {
        Rc::new(Self { channel, queue: RefCell::default(), events: tasks.events().clone() })
    }

    pub fn is_closed(&self) -> bool {
        self.channel.is_closed() != Ok(false)
    }

    pub fn is_full(&self) -> bool {
        self.queue.borrow().len() == MAX_QUEUED
    }

    pub fn send(self: &Rc<Self>, letter: impl FnOnce(Result<&Channel, Status>) + 'static) {
        if self.is_full() {
            return letter(Err(Status::NO_RESOURCES));
        }
        let was_idle = self.queue.borrow().is_empty();
        self.queue.borrow_mut().push_back(Box::new(letter));
        if was_idle && !self.flush() {
            let outbox = self.clone();
            retry(&self.events, move || outbox.flush());
        }
    }

    /// Returns whether the queue is now empty.
    fn flush(&self) -> bool {
        while !self.queue.borrow().is_empty() {
            let is_closed = self.is_closed();
            if !is_closed && !has_room(&self.channel) {
                return false;
            }
            let Some(letter) = self.queue.borrow_mut().pop_front() else { break };
            letter(if is_closed { Err(Status::PEER_CLOSED) } else { Ok(&self.channel) });
        }
        true
    }
}

/// A directory, wherever it is served.
#[derive(Clone)]
pub struct Opener(Rc<OpenFn>);

type OpenFn = dyn Fn(&str, Flags, Channel);

impl Opener {
    pub fn new(open: impl Fn(&str, Flags, Channel) + 'static) -> Self {
        Self(Rc::new(open))
    }

    /// The one at the other end of `directory`.
    pub fn remote(directory: Channel, tasks: &Tasks) -> Self {
        let outbox = Outbox::new(directory, tasks);
        Self::new(move |path, flags, object| {
            let path = path.to_owned();
            outbox.send(move |directory| match directory {
                Ok(directory) => send_open(directory, &path, flags, object),
                Err(status) => refuse(object, status),
            });
        })
    }

    /// One that the manager serves.
    pub fn local(node: Rc<dyn vfs::Node>, files: &'static vfs::Server) -> Self {
        Self::new(move |path, flags, object| match Channel::try_create() {
            Ok((directory, server)) => {
                let all = fio::PERM_READABLE | fio::PERM_WRITABLE | fio::PERM_EXECUTABLE;
                files.serve(node.clone(), all, server);
                send_open(&directory, path, flags, object);
            }
            Err(status) => refuse(object, status),
        })
    }

    pub fn within(self, subdirectory: &str) -> Self {
        let prefix = subdirectory.trim_start_matches('/').to_owned();
        Self::new(move |path, flags, object| match path {
            "." => self.open(&prefix, flags, object),
            _ => self.open(&format!("{prefix}/{path}"), flags, object),
        })
    }

    pub fn open(&self, path: &str, flags: Flags, object: Channel) {
        (self.0)(path, flags, object);
    }

    pub fn connect(&self, path: &str, flags: Flags) -> Result<Channel, Status> {
        let (client, server) = Channel::try_create()?;
        self.open(path, flags, server);
        Ok(client)
    }
}

pub fn send_open(directory: &Channel, path: &str, flags: Flags, object: Channel) {
    // A failure closes `object`, which is how its client learns of it.
    let _ = fio::DirectoryProxy::new(directory).open(path, flags, &fio::Options::default(), object);
}

impl Manager {
    /// Has `handler` take the requests one after another, each once there is room for its answer.
    /// It is dropped when the connection ends.
    pub fn serve<P: Protocol, F: Future<Output = fidl::Result<()>> + 'static>(
        &'static self,
        channel: Channel,
        mut handler: impl FnMut(P::Request) -> F + 'static,
    ) {
        self.serve_messages(channel, move |message| P::decode_request(message).map(&mut handler));
    }

    /// Like [`Self::serve`], but `handler` does the decoding.
    pub fn serve_messages<F: Future<Output = fidl::Result<()>> + 'static>(
        &'static self,
        channel: Channel,
        mut handler: impl FnMut(Message<'_>) -> fidl::Result<F> + 'static,
    ) {
        self.tasks.events().serve_messages(channel, move |message| {
            let (control, answer) = (message.control().clone(), handler(message)?);
            control.pause();
            self.tasks.spawn(async move {
                while control.with_channel(has_room) == Some(false) {
                    self.tasks.sleep(20.millis()).await;
                }
                match answer.await {
                    Ok(()) => control.resume(),
                    Err(_) => control.shutdown(),
                }
            });
            Ok(())
        });
    }
}
