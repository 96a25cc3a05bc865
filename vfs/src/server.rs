//! The server: it binds nodes to channels on an event loop.

use std::collections::BTreeMap;
use std::os::fd::{AsFd, OwnedFd};

use fidl::EventLoop;

use crate::host::Host;
use crate::prelude::*;
use crate::rights::Rights;
use crate::volume::Volume;
use crate::{Lease, OpenRequest, memory};

/// A reference to one thread's server. Other threads reach it through an [`Inbox`](crate::Inbox).
#[derive(Clone)]
pub struct Server(Rc<Shared>);

struct Shared {
    events: EventLoop,
    host: Rc<Host>,
    /// The directory that each token stands for, by the token's koid.
    tokens: RefCell<BTreeMap<zx::Koid, Rc<dyn Node>>>,
}

impl Server {
    /// A server with a loop of its own.
    pub fn new() -> Result<Self> {
        EventLoop::new().map(Self::on)
    }

    /// A server that works whenever `events` is run.
    pub fn on(events: EventLoop) -> Self {
        let host = Host::new(events.clone());
        Self(Rc::new(Shared { events, host, tokens: RefCell::default() }))
    }

    pub fn events(&self) -> &EventLoop {
        &self.0.events
    }

    /// Works until no connection and no inbox is left.
    pub fn run(&self) {
        self.events().run_until(|| self.events().is_empty());
    }

    /// The node for what `fd` refers to: usually a folder, but it may be a file.
    pub fn host_node(&self, fd: OwnedFd) -> Result<Rc<dyn Node>> {
        self.0.host.root(fd)
    }

    /// Connects `channel` to `node`, with the rights and options in `flags`.
    pub fn serve(&self, node: Rc<dyn Node>, flags: Flags, channel: Channel) {
        self.serve_root(node, flags, false, channel);
    }

    /// Like [`Self::serve`], but a connection that may modify directories may also mount on them,
    /// and end all the connections that descend from this one.
    pub fn serve_with_admin(&self, node: Rc<dyn Node>, flags: Flags, channel: Channel) {
        self.serve_root(node, flags, true, channel);
    }

    /// Like [`Self::serve`], but only until the result is dropped.
    pub fn serve_on_lease(&self, node: Rc<dyn Node>, flags: Flags, channel: Channel) -> Lease {
        let (volume, options) = (Volume::new(self.clone()), fio::Options::default());
        let lease = Lease(Rc::downgrade(&volume));
        OpenRequest::new(volume, Rights::from_flags(flags), ".", flags, options, channel)
            .open_in(node);
        lease
    }

    /// Serves a folder or file of the host. An error is also the channel's epitaph.
    pub fn serve_host(&self, fd: impl AsFd, flags: Flags, channel: Channel) -> Result<()> {
        self.serve_made(self.0.host.root(fd), flags, channel)
    }

    /// Serves a new, empty file system in memory.
    pub fn serve_memory(&self, flags: Flags, channel: Channel) {
        // The client learns of a failure from the epitaph.
        let _ = self.serve_made(memory::create(), flags, channel);
    }

    fn serve_made(&self, node: Result<Rc<dyn Node>>, flags: Flags, end: Channel) -> Result<()> {
        match node {
            Ok(node) => self.serve_with_admin(node, flags, end),
            Err(status) => return end.close_with_epitaph(status).and(Err(status)),
        }
        Ok(())
    }

    fn serve_root(&self, node: Rc<dyn Node>, flags: Flags, is_admin: bool, channel: Channel) {
        let granted = Rights { is_admin, ..Rights::from_flags(flags) };
        let (volume, options) = (Volume::new(self.clone()), fio::Options::default());
        OpenRequest::new(volume, granted, ".", flags, options, channel).open_in(node);
    }

    pub(crate) fn issue_token(&self, directory: Rc<dyn Node>) -> Result<Token> {
        let event = zx::Event::try_create()?;
        let koid = event.get_koid()?;
        self.0.tokens.borrow_mut().insert(koid, directory);
        Ok(Token { server: self.clone(), event, koid })
    }

    pub(crate) fn redeem_token(&self, token: &impl AsHandleRef) -> Result<Rc<dyn Node>> {
        self.0.tokens.borrow_mut().get(&token.get_koid()?).cloned().ok_or(Status::NOT_FOUND)
    }
}

/// Stands for a directory that may be modified, until it is dropped.
pub(crate) struct Token {
    server: Server,
    event: zx::Event,
    koid: zx::Koid,
}

impl Token {
    pub fn duplicate(&self) -> Result<zx::Handle> {
        self.event.duplicate_handle(zx::Rights::SAME_RIGHTS).map(Into::into)
    }
}

impl Drop for Token {
    fn drop(&mut self) {
        self.server.0.tokens.borrow_mut().remove(&self.koid);
    }
}
