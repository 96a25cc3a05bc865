//! A served tree: the connections that descend from one root, and the mounts that they see.

use std::cell::Ref;
use std::collections::BTreeMap;

use fidl::{Control, Message};

use crate::prelude::*;
use crate::{Server, pacing};

pub struct Volume {
    pub server: Server,
    last_key: Cell<u64>,
    connections: RefCell<BTreeMap<u64, Control>>,
    mounts: RefCell<BTreeMap<Identity, Mount>>,
}

struct Mount {
    remote: Channel,
    /// Keeps the identity from being given to another node.
    _point: Rc<dyn Node>,
}

/// Takes a connection off the list when its handler is dropped.
struct Membership(Rc<Volume>, u64);

impl Drop for Membership {
    fn drop(&mut self) {
        let Self(volume, key) = self;
        volume.connections.borrow_mut().remove(key);
        if volume.is_only_mounted_on_itself() {
            volume.mounts.take();
        }
    }
}

impl Volume {
    pub fn new(server: Server) -> Rc<Self> {
        let (last_key, connections, mounts) = Default::default();
        Rc::new(Self { server, last_key, connections, mounts })
    }

    /// Has `handler` answer `channel`, no faster than the client reads the answers.
    pub fn bind(
        self: &Rc<Self>,
        channel: Channel,
        mut handler: impl FnMut(Message<'_>) -> fidl::Result<()> + 'static,
    ) -> Control {
        let key = self.last_key.replace(self.last_key.get() + 1);
        let member = Membership(self.clone(), key);
        let control = self.server.events().serve_messages(channel, move |message| {
            let (control, Membership(volume, _)) = (message.control(), &member);
            handler(message).map(|()| pacing::pause_while_full(volume.server.events(), control))
        });
        if !control.is_closed() {
            self.connections.borrow_mut().insert(key, control.clone());
        }
        control
    }

    /// Ends every connection but the one that is `spared`, and lets go of what is mounted.
    pub fn unmount(&self, spared: &Control) {
        let handle = |control: &Control| control.with_channel(AsHandleRef::raw_handle);
        let others =
            self.connections.take().into_values().filter(|it| handle(it) != handle(spared));
        others.for_each(|control| control.shutdown());
        self.mounts.take();
    }

    /// Ends every connection.
    pub fn close(&self) {
        self.connections.take().into_values().for_each(|control| control.shutdown());
    }

    /// Whether the volume's mounts are all the clients that it has left. It would never end.
    fn is_only_mounted_on_itself(&self) -> bool {
        let (connections, mounts) = (self.connections.borrow(), self.mounts.borrow());
        let is_mounted = |server_end: &Channel| {
            let client = server_end.basic_info().map(|info| info.related_koid);
            mounts.values().any(|mount| mount.remote.get_koid() == client)
        };
        connections.len() <= mounts.len()
            && connections.values().all(|control| control.with_channel(is_mounted) != Some(false))
    }

    pub fn attach(&self, point: Rc<dyn Node>, remote: Channel, replace: bool) -> Result<()> {
        require(replace || self.mounted_on(&*point).is_none(), Status::ALREADY_BOUND)?;
        self.mounts.borrow_mut().insert(point.identity(), Mount { remote, _point: point });
        Ok(())
    }

    pub fn detach(&self, point: &dyn Node) -> Result<Channel> {
        let mount = self.mounts.borrow_mut().remove(&point.identity());
        mount.map(|mount| mount.remote).ok_or(Status::NOT_FOUND)
    }

    pub fn mounted_on(&self, node: &dyn Node) -> Option<Ref<'_, Channel>> {
        Ref::filter_map(self.mounts.borrow(), |all| Some(&all.get(&node.identity())?.remote)).ok()
    }

    /// Fails with `UNAVAILABLE` if something is mounted on that entry.
    pub fn check_not_mounted(&self, parent: &dyn Directory, name: &Name) -> Result<()> {
        if self.mounts.borrow().is_empty() {
            return Ok(());
        }
        let remote = parent.lookup(name).ok().and_then(|node| self.mounted_on(&*node));
        require(remote.is_none(), Status::UNAVAILABLE)
    }
}
