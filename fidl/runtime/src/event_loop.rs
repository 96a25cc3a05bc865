//! An event loop over a port: it serves connections, waits for signals and runs tasks.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::{Rc, Weak};
use std::sync::Arc;

use zx::{
    AsHandleRef, Channel, MessageBufEtc, PacketContents, Signals, Status, Time, WaitAsyncOpts,
};

use crate::remote::{Inbox, Key, Remote};
use crate::{Control, Message, Protocol, Result, ServerEnd};

/// A reference to one thread's loop. Other threads reach it through a [`Remote`].
///
/// Connections take turns, a message at a time, and tasks that are due go in between.
#[derive(Clone)]
pub struct EventLoop(Rc<Shared>);

struct Shared {
    inbox: Arc<Inbox>,
    state: RefCell<State>,
}

/// Entries are never called or dropped while this is borrowed, since both may use the loop.
#[derive(Default)]
struct State {
    last_key: Key,
    /// An entry is taken out of here for its turn.
    entries: BTreeMap<Key, Entry>,
    deadlines: BTreeSet<(Time, Key)>,
}

enum Entry {
    Wait(Box<dyn FnOnce(Signals)>),
    Task(Time, Box<dyn FnOnce()>),
    Binding(Binding),
}

type Handler = dyn FnMut(Message<'_>) -> Result<()>;

struct Binding {
    // First, so that a client that sees the channel close knows the handler to be gone.
    handler: Box<Handler>,
    control: Closer,
    /// Whether the port is waiting for the channel.
    is_armed: bool,
}

/// Ends a connection when dropped.
struct Closer(Control);

impl Drop for Closer {
    fn drop(&mut self) {
        self.0.shutdown();
    }
}

/// A wait or a task that has yet to run. Dropping it cancels that.
#[must_use = "dropping it cancels the work; call `detach` to let that run"]
pub struct Pending(Weak<Shared>, Key);

impl Pending {
    pub fn detach(mut self) {
        self.0 = Weak::new();
    }
}

impl Drop for Pending {
    fn drop(&mut self) {
        let Some(shared) = self.0.upgrade() else { return };
        if let Some(Entry::Wait(_)) = shared.remove(self.1) {
            // It fails if the handle was closed, which has ended the wait already.
            let _ = shared.inbox.port.cancel_key(self.1);
        }
    }
}

impl EventLoop {
    pub fn new() -> std::result::Result<Self, Status> {
        Ok(Self(Rc::new(Shared { inbox: Arc::new(Inbox::new()?), state: RefCell::default() })))
    }

    pub fn remote(&self) -> Remote {
        Remote(Arc::downgrade(&self.0.inbox))
    }

    /// Calls `handler` with each request of protocol `P`. See [`Self::serve_messages`].
    pub fn serve<P: Protocol>(
        &self,
        server_end: ServerEnd<P>,
        mut handler: impl FnMut(P::Request, &Control) -> Result<()> + 'static,
    ) -> Control {
        self.serve_messages(server_end.into_channel(), move |message| {
            let control = message.control();
            handler(P::decode_request(message)?, control)
        })
    }

    /// Calls `handler` with each message, which it can decode as one of several protocols.
    ///
    /// The connection ends, and `handler` is dropped, when the client has gone and its requests
    /// are read, when a message is malformed or `handler` fails, or through the [`Control`].
    pub fn serve_messages(
        &self,
        channel: Channel,
        handler: impl FnMut(Message<'_>) -> Result<()> + 'static,
    ) -> Control {
        let key = self.0.new_key();
        let control = Control::new(channel, self.remote(), key);
        let (handler, closer) = (Box::new(handler), Closer(control.clone()));
        self.0.listen(key, Binding { handler, control: closer, is_armed: false });
        control
    }

    /// Calls `action` once, when `object` has any of `signals`, unless its handle is closed first.
    pub fn on_signals(
        &self,
        object: &impl AsHandleRef,
        signals: Signals,
        action: impl FnOnce(Signals) + 'static,
    ) -> std::result::Result<Pending, Status> {
        let key = self.0.new_key();
        self.0.arm(key, object, signals)?;
        self.0.insert(key, Entry::Wait(Box::new(action)));
        Ok(Pending(Rc::downgrade(&self.0), key))
    }

    /// Runs `task` soon, after those posted before it.
    pub fn post(&self, task: impl FnOnce() + 'static) {
        self.post_at(Time::INFINITE_PAST, task).detach();
    }

    /// Runs `task` once `deadline` has passed.
    pub fn post_at(&self, deadline: Time, task: impl FnOnce() + 'static) -> Pending {
        let key = self.0.new_key();
        self.0.insert(key, Entry::Task(deadline, Box::new(task)));
        self.0.state.borrow_mut().deadlines.insert((deadline, key));
        Pending(Rc::downgrade(&self.0), key)
    }

    /// Whether no connection, wait or task is waiting for a turn.
    pub fn is_empty(&self) -> bool {
        self.0.state.borrow().entries.is_empty()
    }

    /// Works until [`Self::quit`].
    pub fn run(&self) {
        self.work(Time::INFINITE, &mut || false);
    }

    /// Works until [`Self::quit`] or `is_done`, which is asked before each turn.
    pub fn run_until(&self, mut is_done: impl FnMut() -> bool) {
        self.work(Time::INFINITE, &mut is_done);
    }

    /// Works until nothing is ready.
    pub fn run_until_idle(&self) {
        self.work(Time::INFINITE_PAST, &mut || false);
    }

    /// Makes the current run, or else the next, return.
    pub fn quit(&self) {
        self.remote().quit();
    }

    /// Ends every connection and drops all work, even if that holds references to the loop.
    pub fn clear(&self) {
        let mut state = self.0.state.borrow_mut();
        let entries = std::mem::take(&mut state.entries);
        state.deadlines.clear();
        drop(state);
        drop(entries);
    }

    fn work(&self, limit: Time, is_done: &mut dyn FnMut() -> bool) {
        let mut buffer = MessageBufEtc::new();
        let mut is_tasks_turn = true;
        while !self.0.inbox.take_quit() && !is_done() {
            let next_task = self.0.state.borrow().deadlines.first().copied();
            let due = next_task.filter(|(deadline, _)| *deadline <= Time::get_monotonic());
            if let Some((_, key)) = due.filter(|_| is_tasks_turn) {
                is_tasks_turn = false;
                self.take_turn(key, Signals::NONE, &mut buffer);
                continue;
            }
            is_tasks_turn = true;
            let deadline = next_task.map_or(limit, |(deadline, _)| deadline.min(limit));
            match self.0.inbox.port.wait(deadline).map(|packet| (packet.key(), packet.contents())) {
                Ok((key, PacketContents::SignalOne(seen))) => {
                    self.take_turn(key, seen.observed(), &mut buffer);
                }
                Ok(_) => self.0.inbox.take_tasks().into_iter().for_each(|task| task(self)),
                Err(Status::TIMED_OUT) if due.is_some() || deadline < limit => {}
                Err(_) => return,
            }
        }
    }

    fn take_turn(&self, key: Key, observed: Signals, buffer: &mut MessageBufEtc) {
        match self.0.remove(key) {
            Some(Entry::Wait(action)) => action(observed),
            Some(Entry::Task(_, task)) => task(),
            Some(Entry::Binding(mut binding)) => {
                binding.is_armed = false;
                if binding.handle_message(buffer) {
                    self.0.listen(key, binding);
                }
            }
            None => {}
        }
    }

    /// Takes notice that a connection has ended or been resumed.
    pub(crate) fn revisit(&self, key: Key) {
        if let Some(Entry::Binding(binding)) = self.0.remove(key) {
            self.0.listen(key, binding);
        }
    }
}

impl Binding {
    /// Returns whether the connection carries on.
    fn handle_message(&mut self, buffer: &mut MessageBufEtc) -> bool {
        let control = &self.control.0;
        if control.is_paused() {
            return true;
        }
        let carries_on = match control.with_channel(|channel| channel.read_etc(buffer)) {
            Some(Ok(())) => Message::new(buffer, control).and_then(&mut self.handler).is_ok(),
            read => read == Some(Err(Status::SHOULD_WAIT)),
        };
        buffer.clear();
        carries_on
    }
}

impl Shared {
    fn new_key(&self) -> Key {
        let mut state = self.state.borrow_mut();
        state.last_key += 1;
        state.last_key
    }

    fn insert(&self, key: Key, entry: Entry) {
        self.state.borrow_mut().entries.insert(key, entry);
    }

    fn remove(&self, key: Key) -> Option<Entry> {
        let mut state = self.state.borrow_mut();
        let entry = state.entries.remove(&key)?;
        if let Entry::Task(deadline, _) = entry {
            state.deadlines.remove(&(deadline, key));
        }
        Some(entry)
    }

    fn arm(
        &self,
        key: Key,
        object: &impl AsHandleRef,
        on: Signals,
    ) -> std::result::Result<(), Status> {
        object.wait_async_handle(&self.inbox.port, key, on, WaitAsyncOpts::empty())
    }

    /// Keeps a connection until its next turn, or drops it if it has ended.
    fn listen(&self, key: Key, mut binding: Binding) {
        let control = &binding.control.0;
        let must_arm = !binding.is_armed && !control.is_paused();
        let signals = Signals::CHANNEL_READABLE | Signals::CHANNEL_PEER_CLOSED;
        let is_live =
            control.with_channel(|channel| !must_arm || self.arm(key, channel, signals).is_ok());
        if is_live == Some(true) {
            binding.is_armed |= must_arm;
            self.insert(key, Entry::Binding(binding));
        }
    }
}
