//! Watching host directories through `inotify`, so that changes from outside are seen too.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use fidl::{EventLoop, Pending};
use rustix::event::{self, EventfdFlags, epoll};
use rustix::fs::inotify::{self, CreateFlags, ReadFlags, WatchFlags};
use rustix::io::Errno;
use zx::Signals;

use super::descriptors::path_of;
use super::errors::IntoStatus;
use super::held::{Held, hold};
use super::{Host, HostNode};
use crate::prelude::*;

/// What `inotify` calls a directory that it watches.
type Mark = i32;

pub struct Notifier {
    events: EventLoop,
    inotify: Held,
    relay: Relay,
    wait: Cell<Option<Pending>>,
    watches: RefCell<BTreeMap<u64, Watch>>,
    last_key: Cell<u64>,
    /// The watches that need each mark.
    marks: RefCell<BTreeMap<Mark, BTreeSet<u64>>>,
}

struct Watch {
    directory: HostNode,
    watcher: Watcher,
    /// What the watcher believes to be there. It weeds out the events that the first listing has
    /// covered, and stands in for those that the host drops when its queue is full.
    names: BTreeSet<Name>,
    own: Mark,
    /// The host says nothing to a directory that is removed while it is open, only to its parent.
    parent: Option<Mark>,
    is_deleted: bool,
}

/// Ends a watch when dropped.
struct Registration(Rc<Notifier>, u64);

impl Drop for Registration {
    fn drop(&mut self) {
        let Self(notifier, key) = &*self;
        let watch = notifier.watches.borrow_mut().remove(key);
        let marks = watch.into_iter().flat_map(|watch| [Some(watch.own), watch.parent]);
        marks.flatten().for_each(|mark| notifier.unmark(mark, *key));
    }
}

impl Notifier {
    pub fn of(host: &Host) -> Result<Rc<Self>> {
        if let Some(existing) = host.notifier.borrow().upgrade() {
            return Ok(existing);
        }
        let inotify =
            host.pool.open(|| inotify::init(CreateFlags::CLOEXEC | CreateFlags::NONBLOCK))?;
        let (events, relay) = (host.events.clone(), Relay::start(&inotify)?);
        let (wait, watches, last_key, marks) = Default::default();
        let notifier = Rc::new(Self { events, inotify, relay, wait, watches, last_key, marks });
        notifier.listen()?;
        host.notifier.replace(Rc::downgrade(&notifier));
        Ok(notifier)
    }

    pub fn subscribe(
        self: Rc<Self>,
        directory: HostNode,
        watcher: Watcher,
    ) -> Result<Subscription> {
        self.deliver();
        let key = self.last_key.replace(self.last_key.get() + 1);
        let own = self.mark(&directory, ".", key)?;
        let names = names_in(&directory).inspect_err(|_| self.unmark(own, key))?;
        let parent = self.mark(&directory, "..", key).ok();
        watcher.existing(&names);
        let watch = Watch { directory, watcher, names, own, parent, is_deleted: false };
        self.watches.borrow_mut().insert(key, watch);
        Ok(Box::new(Registration(self, key)))
    }

    /// Passes on the events that the host has queued.
    pub fn deliver(&self) {
        let mut buffer = Vec::with_capacity(16 * 1024);
        let mut reader = inotify::Reader::new(&self.inotify, buffer.spare_capacity_mut());
        let mut watches = self.watches.borrow_mut();
        for count in 0.. {
            // A busy folder must not keep the loop from its connections.
            if count > 1024 && reader.is_buffer_empty() {
                return self.relay.bell.signal_handle(Signals::NONE, Signals::USER_0).unwrap_or(());
            }
            let Ok(event) = reader.next() else { return };
            if event.events().contains(ReadFlags::QUEUE_OVERFLOW) {
                watches.values_mut().for_each(Watch::catch_up);
            }
            let keys = self.marks.borrow().get(&event.wd()).cloned();
            for key in keys.into_iter().flatten() {
                watches.entry(key).and_modify(|watch| self.apply(&event, key, watch));
            }
        }
    }

    fn apply(&self, event: &inotify::Event<'_>, key: u64, watch: &mut Watch) {
        let (flags, is_own) = (event.events(), event.wd() == watch.own);
        let name = event.file_name().and_then(|name| Name::from_bytes(name.to_bytes()).ok());
        match name {
            Some(name) if is_own => {
                // A name that is moved onto loses what it stood for.
                if !flags.contains(ReadFlags::CREATE) {
                    watch.remove(&name);
                }
                if flags.intersects(ReadFlags::CREATE | ReadFlags::MOVED_TO) {
                    watch.add(name);
                }
            }
            None if is_own && flags.contains(ReadFlags::MOVE_SELF) => {
                watch.parent.inspect(|&mark| self.unmark(mark, key));
                watch.parent = self.mark(&watch.directory, "..", key).ok();
                watch.check_deleted();
            }
            Some(_) if flags.contains(ReadFlags::CREATE) || !flags.contains(ReadFlags::ISDIR) => {}
            _ => watch.check_deleted(),
        }
    }

    fn listen(self: &Rc<Self>) -> Result<()> {
        let this = Rc::downgrade(self);
        let wait = self.events.on_signals(&*self.relay.bell, Signals::USER_0, move |_| {
            let Some(this) = this.upgrade() else { return };
            // These are calls on our own event, which cannot fail.
            let _ = this.relay.bell.signal_handle(Signals::USER_0, Signals::NONE);
            this.deliver();
            let _ = this.listen();
        })?;
        self.wait.set(Some(wait));
        Ok(())
    }

    fn mark(&self, directory: &HostNode, which: &str, key: u64) -> Result<Mark> {
        let path = format!("{}/{which}", path_of(&directory.fd()?));
        let flags =
            WatchFlags::CREATE | WatchFlags::DELETE | WatchFlags::MOVE | WatchFlags::MOVE_SELF;
        let mark = inotify::add_watch(&self.inotify, path, flags).into_status()?;
        self.marks.borrow_mut().entry(mark).or_default().insert(key);
        Ok(mark)
    }

    fn unmark(&self, mark: Mark, key: u64) {
        let mut marks = self.marks.borrow_mut();
        if marks.get_mut(&mark).is_some_and(|keys| keys.remove(&key) && keys.is_empty()) {
            marks.remove(&mark);
            // It fails if the host has dropped the mark along with its directory.
            let _ = inotify::remove_watch(&self.inotify, mark);
        }
    }
}

fn names_in(directory: &HostNode) -> Result<BTreeSet<Name>> {
    directory.list()?.map(|entry| entry.map(|entry| entry.name)).collect()
}

impl Watch {
    fn add(&mut self, name: Name) {
        if self.names.insert(name.clone()) {
            self.watcher.added(&name);
        }
    }

    fn remove(&mut self, name: &Name) {
        if self.names.remove(name) {
            self.watcher.removed(name);
        }
    }

    fn check_deleted(&mut self) {
        if !self.is_deleted && self.directory.attributes().is_ok_and(|it| it.link_count == 0) {
            // This may have run ahead of the events about its last entries.
            std::mem::take(&mut self.names).iter().for_each(|name| self.watcher.removed(name));
            self.is_deleted = true;
            self.watcher.deleted();
        }
    }

    /// Tells the watcher how the directory differs from what it believes.
    fn catch_up(&mut self) {
        if let Ok(present) = names_in(&self.directory) {
            (&self.names - &present).iter().for_each(|name| self.remove(name));
            present.into_iter().for_each(|name| self.add(name));
        }
        self.check_deleted();
    }
}

/// A thread that signals an event when a descriptor has news, as a port cannot wait for one.
struct Relay {
    bell: Arc<zx::Event>,
    stop: Arc<Held>,
}

impl Relay {
    const NEWS: u64 = 0;
    const STOP: u64 = 1;

    fn start(source: &Held) -> Result<Self> {
        let stop = Arc::new(event::eventfd(0, EventfdFlags::CLOEXEC).and_then(hold).into_status()?);
        let poller = epoll::create(epoll::CreateFlags::CLOEXEC).and_then(hold).into_status()?;
        for (fd, tag) in [(source, Self::NEWS), (&stop, Self::STOP)] {
            let flags = epoll::EventFlags::IN | epoll::EventFlags::ET;
            epoll::add(&poller, fd, epoll::EventData::new_u64(tag), flags).into_status()?;
        }
        let bell = Arc::new(zx::Event::try_create()?);
        let shared = (bell.clone(), stop.clone());
        let relay = move || {
            let (bell, _open_until_seen) = shared;
            let mut seen = [epoll::Event {
                flags: epoll::EventFlags::empty(),
                data: epoll::EventData::new_u64(0),
            }];
            while let Ok(_) | Err(Errno::INTR) = epoll::wait(&poller, &mut seen, None) {
                let tag = seen[0].data;
                if tag.u64() == Self::STOP {
                    break;
                }
                let _ = bell.signal_handle(Signals::NONE, Signals::USER_0);
            }
        };
        let is_started = sanitizers::thread::spawn(c"vfs-inotify", relay);
        is_started.then(|| Self { bell, stop }).ok_or(Status::NO_RESOURCES)
    }
}

impl Drop for Relay {
    fn drop(&mut self) {
        // An event counter that is zero takes any write.
        let _ = rustix::io::write(&self.stop, &1u64.to_ne_bytes());
    }
}
