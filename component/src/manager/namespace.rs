//! The directories through which capabilities are asked for. Nothing is routed until it is.

use std::collections::BTreeMap;

use vfs::node::{self, Attributes, Identity, Listing, Role, Subscription, Watcher};
use vfs::{Node, pseudo};

use super::folders::READ_WRITE;
use super::prelude::*;
use super::start::Execution;
use crate::decl::{Component, Link, Use};

/// A path, and the directory that a program finds there.
pub type Entry = (String, Channel);

/// What an entry of one of these directories stands for.
enum Wanted {
    Used(Use),
    Exposed(Link),
}

impl Manager {
    pub fn namespace(
        &'static self,
        instance: &Instance,
        component: &Component,
    ) -> Result<Vec<Entry>> {
        let mut entries = Vec::new();
        if let Some(package) = instance.state.package.borrow().clone() {
            let flags = Flags::PROTOCOL_DIRECTORY | fio::PERM_READABLE | fio::PERM_EXECUTABLE;
            let open = async move |server| package.contents.open(".", flags, server);
            entries.push(("/pkg".into(), self.on_first_use(open)?));
        }
        let mut shared: BTreeMap<&str, Rc<pseudo::Directory>> = BTreeMap::new();
        for used in &component.uses {
            let Some((entry, path)) = used.namespace_entry().zip(used.path()) else { continue };
            let (user, wanted) = (instance.clone(), Wanted::Used(used.clone()));
            if let Some(name) = path[entry.len()..].strip_prefix('/') {
                let directory = shared.entry(entry).or_insert_with(pseudo::Directory::new);
                directory.add(name, self.node_for(used.kind, user, wanted))?;
            } else {
                let open = async move |server| _ = self.fulfil(&user, &wanted, server).await;
                entries.push((entry.into(), self.on_first_use(open)?));
            }
        }
        for (path, directory) in shared {
            let (client, server) = Channel::try_create()?;
            self.files.serve(directory, READ_WRITE, server);
            entries.push((path.into(), client));
        }
        Ok(entries)
    }

    /// Serves what `child` exposes to its parent, for as long as `execution` lasts.
    pub fn serve_exposed(&'static self, child: &Instance, execution: &Execution, server: Channel) {
        let exposed =
            Exposed { named: pseudo::Directory::new(), by_path: pseudo::Directory::new() };
        let links = child.component().into_iter().flat_map(|component| &component.exposes);
        for link in links.filter(|it| it.target == Ref::Parent) {
            let in_svc =
                || (link.kind != Kind::Directory).then(|| format!("/svc/{}", link.target_name));
            if matches!(link.kind, Kind::Runner | Kind::Resolver) {
                continue;
            }
            let node = self.node_for(link.kind, child.clone(), Wanted::Exposed(link.clone()));
            // A name that no directory can hold, such as `..`, can only be reached by an offer.
            let _ = exposed.named.add(&link.target_name, node.clone());
            let _ = link
                .target_path
                .clone()
                .or_else(in_svc)
                .map(|it| exposed.by_path.add(&it[1..], node));
        }
        let lease =
            self.files.serve_on_lease(Rc::new(exposed), READ_WRITE | Flags::PERM_EXECUTE, server);
        let mut leases = execution.leases.borrow_mut();
        leases.retain(vfs::Lease::is_in_use);
        leases.push(lease);
    }

    /// A channel whose other end goes to `open` once something has been written to it.
    fn on_first_use(&'static self, open: impl AsyncFnOnce(Channel) + 'static) -> Result<Channel> {
        let (client, server) = Channel::try_create()?;
        self.tasks.spawn(async move {
            if self.tasks.message(&server).await {
                Box::pin(open(server)).await;
            }
        });
        Ok(client)
    }

    fn node_for(&'static self, kind: Kind, user: Instance, wanted: Wanted) -> Rc<dyn Node> {
        let asker = Rc::new((user, wanted));
        if kind == Kind::Protocol {
            return pseudo::Service::new(move |server| {
                let asker = asker.clone();
                self.tasks.spawn(async move { _ = self.fulfil(&asker.0, &asker.1, server).await });
            });
        }
        pseudo::Remote::routed(move |request| {
            let asker = asker.clone();
            self.tasks.spawn(async move {
                let directory = async {
                    let (client, server) = Channel::try_create()?;
                    self.fulfil(&asker.0, &asker.1, server).await.map(|()| client)
                };
                match directory.await {
                    Ok(directory) => request.forward(&directory),
                    Err(status) => request.refuse(status),
                }
            });
        })
    }

    async fn fulfil(
        &'static self,
        user: &Instance,
        wanted: &Wanted,
        server: Channel,
    ) -> Result<(), Status> {
        let (subject, need) = match wanted {
            Wanted::Used(it) => ((it.kind, &*it.name), Need::Use(it)),
            Wanted::Exposed(it) => ((it.kind, &*it.target_name), Need::Link(it)),
        };
        self.connect(user, subject, need, server).await
    }
}

/// Lists capabilities by name, and also has each at the path that older clients know it by.
struct Exposed {
    named: Rc<pseudo::Directory>,
    by_path: Rc<pseudo::Directory>,
}

impl Node for Exposed {
    fn role(&self) -> Role<'_> {
        Role::Directory(self)
    }

    fn identity(&self) -> Identity {
        self.named.identity()
    }

    fn attributes(&self) -> vfs::Result<Attributes> {
        self.named.attributes()
    }
}

impl node::Directory for Exposed {
    fn lookup(&self, name: &vfs::name::Name) -> vfs::Result<Rc<dyn Node>> {
        self.named.lookup(name).or_else(|_| self.by_path.lookup(name))
    }

    fn list(&self) -> vfs::Result<Listing> {
        self.named.list()
    }

    fn watch(&self, watcher: Watcher) -> vfs::Result<Subscription> {
        self.named.watch(watcher)
    }
}
