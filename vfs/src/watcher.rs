//! Sending a directory's events to a client, however slowly it reads them.

use std::collections::VecDeque;

use fidl::{Control, EventLoop};
use fio::{WatchEvent, WatchMask};

use crate::pacing::{self, has_room};
use crate::prelude::*;

/// A watcher that is this many full messages behind, beyond what its channel holds, is closed.
const MAX_HELD_MESSAGES: usize = 4096;

#[derive(Clone)]
pub struct Watcher(Rc<Shared>);

struct Shared {
    events: EventLoop,
    control: Control,
    mask: WatchMask,
    outbox: RefCell<Outbox>,
}

#[derive(Default)]
struct Outbox {
    messages: VecDeque<Vec<u8>>,
    is_retrying: bool,
}

impl Watcher {
    pub(crate) fn new(events: EventLoop, control: Control, mask: WatchMask) -> Self {
        Self(Rc::new(Shared { events, control, mask, outbox: RefCell::default() }))
    }

    /// Sends the entries that the directory has at the start.
    pub fn existing<'a>(&self, names: impl IntoIterator<Item = &'a Name>) {
        let mut outbox = self.0.outbox.borrow_mut();
        for name in [&b"."[..]].into_iter().chain(names.into_iter().map(Name::as_bytes)) {
            self.pack(&mut outbox, WatchEvent::Existing, name);
        }
        self.flush(&mut outbox);
        self.pack(&mut outbox, WatchEvent::Idle, b"");
        self.flush(&mut outbox);
    }

    pub fn added(&self, name: &Name) {
        self.send(WatchEvent::Added, name.as_bytes());
    }

    pub fn removed(&self, name: &Name) {
        self.send(WatchEvent::Removed, name.as_bytes());
    }

    /// The directory itself is gone.
    pub fn deleted(&self) {
        self.send(WatchEvent::Deleted, b".");
    }

    pub fn is_closed(&self) -> bool {
        self.0.control.is_closed()
    }

    fn send(&self, event: WatchEvent, name: &[u8]) {
        let mut outbox = self.0.outbox.borrow_mut();
        self.pack(&mut outbox, event, name);
        self.flush(&mut outbox);
        if outbox.messages.len() > MAX_HELD_MESSAGES {
            outbox.messages.clear();
            self.0.control.shutdown();
        }
    }

    fn pack(&self, outbox: &mut Outbox, event: WatchEvent, name: &[u8]) {
        let code = event.into_primitive();
        if self.0.mask.bits() & (1 << code) == 0 {
            return;
        }
        let record = [&[code, name.len() as u8], name].concat();
        match outbox.messages.back_mut() {
            Some(last) if last.len() + record.len() <= fio::MAX_BUF as usize => last.extend(record),
            _ => outbox.messages.push_back(record),
        }
    }

    fn flush(&self, outbox: &mut Outbox) {
        while let Some(message) = outbox.messages.front() {
            let write =
                |channel: &Channel| has_room(channel).then(|| channel.write(message, &mut []));
            match self.0.control.with_channel(write) {
                Some(Some(Ok(()))) => drop(outbox.messages.pop_front()),
                Some(None) => return self.retry_later(outbox),
                _ => {
                    outbox.messages.clear();
                    self.0.control.shutdown();
                }
            }
        }
    }

    fn retry_later(&self, outbox: &mut Outbox) {
        if std::mem::replace(&mut outbox.is_retrying, true) {
            return;
        }
        let watcher = self.clone();
        pacing::retry(&self.0.events, move || {
            let mut outbox = watcher.0.outbox.borrow_mut();
            watcher.flush(&mut outbox);
            outbox.is_retrying = !outbox.messages.is_empty();
            !outbox.is_retrying
        });
    }
}
