//! Taking a request for a capability to its source.

use super::events::Happening;
use super::folders::READ_WRITE;
use super::prelude::*;
use crate::decl::Rights;
use crate::model::Stall;

/// The epitaph of a request that has no route, or whose provider cannot run.
const UNROUTABLE: Status = Status::UNAVAILABLE;

/// Takes the server's end of one connection.
pub type Door = Box<dyn FnOnce(Channel)>;

impl Manager {
    /// Resolves the instances that the route passes through, but starts none of them.
    pub async fn route(&'static self, instance: &Instance, need: Need<'_>) -> Result<Route> {
        loop {
            match self.router.route(instance, need) {
                Ok(route) => return Ok(route),
                Err(Stall::Broken(fault)) => {
                    let place = fault.origin.fault("").to_string();
                    let place = place.strip_suffix(": ").map(|it| format!(" ({it})"));
                    return Err(Failure(fault.cause + &place.unwrap_or_default()));
                }
                Err(Stall::Unresolved(next)) => {
                    Box::pin(self.resolve(&next)).await.map_err(|it| it.because(&next))?;
                }
            }
        }
    }

    /// Serves `user`'s request for the capability that it calls `name`. A failure is logged, and is
    /// the channel's epitaph.
    pub async fn connect(
        &'static self,
        user: &Instance,
        (kind, name): (Kind, &str),
        need: Need<'_>,
        server: Channel,
    ) -> Result<(), Status> {
        let door = match self.route(user, need).await {
            Ok(route) => {
                let route = Rc::new(route);
                let provider = self.offer_for_interception(user, name, &route).await;
                self.reach(user, &route, provider).await
            }
            Err(failure) => {
                let (routed, name) = (fsys::EventType::CapabilityRouted, Some(name.to_owned()));
                self.emit(user, Happening::Failed(routed, name, failure.clone())).wait().await;
                Err(failure)
            }
        };
        enter(door.map_err(|it| it.because(format!("{kind} `{name}`"))), user, server)
    }

    /// A connection of the manager's own, such as to a runner.
    pub async fn connect_to(&'static self, user: &Instance, route: &Route) -> Result<Channel> {
        let (door, (client, server)) =
            (self.reach(user, route, None).await?, Channel::try_create()?);
        door(server);
        Ok(client)
    }

    /// Gets the source ready, unless a subscriber has put `injected` in its place.
    pub async fn reach(
        &'static self,
        user: &Instance,
        route: &Route,
        injected: Option<Channel>,
    ) -> Result<Door> {
        let (user, flags) = (user.clone(), flags_for(route));
        if let Some(provider) = injected {
            return Ok(Box::new(move |server| self.open_injected(provider, flags, server)));
        }
        let directory = match (route.kind, &route.source) {
            (Kind::Storage, _) => self.provision(&user, route).await?,
            (_, Source::Merged(holder, links)) => self.merge_services(holder, links).await,
            (Kind::Directory | Kind::Service, _) => self.subdirectory(route, flags).await?,
            (_, Source::Outgoing(provider, _)) => {
                return self.reach_protocol(user, provider, route).await;
            }
            (_, Source::Storage(declarer, storage)) => {
                let store = self.store_of(declarer, storage).await?;
                let declarer = declarer.clone();
                return Ok(Box::new(move |server| {
                    self.serve_storage_admin(declarer, store, server)
                }));
            }
            (_, Source::Framework(scope)) => return self.builtin(&route.name, user, scope.clone()),
            (_, Source::AboveRoot) => return self.builtin(&route.name, user, self.root.clone()),
        };
        Ok(Box::new(move |server| directory.open(".", flags, server)))
    }

    async fn reach_protocol(
        &'static self,
        user: Instance,
        provider: &Instance,
        route: &Route,
    ) -> Result<Door> {
        let (provider, name) = (provider.clone(), route.name.clone());
        let node = self.source_of(route).await?;
        Ok(Box::new(move |server| {
            if let Some(server) = self.divert_request(&user, &provider, name, server) {
                node.open(".", Flags::PROTOCOL_SERVICE, server);
            }
        }))
    }

    async fn subdirectory(&'static self, route: &Route, flags: Flags) -> Result<Opener> {
        let whole = self.source_of(route).await?;
        let Some(subdir) = &route.terms.subdir else { return Ok(whole) };
        let probe = self.open_surely(&whole, subdir, flags).await;
        probe.map_err(|status| {
            format!("cannot open the subdirectory {}: {status}", quoted(subdir))
        })?;
        Ok(whole.within(subdir))
    }

    /// What the route leads to in a component, which is started for it, or on the host.
    pub async fn source_of(&'static self, route: &Route) -> Result<Opener> {
        let Source::Outgoing(provider, path) = &route.source else {
            let node = self.directories.get(&route.name).ok_or("it is no directory")?;
            return Ok(Opener::local(node.clone(), &self.files));
        };
        let execution = Box::pin(self.start(provider)).await.map_err(|_| {
            let has_left = provider.state.lifecycle().demand() == Demand::GiveUp;
            format!("{provider} {}", if has_left { "has been shut down" } else { "cannot start" })
        })?;
        let outgoing = execution.outgoing.clone();
        Ok(outgoing.ok_or_else(|| format!("{provider} has no program to serve it"))?.within(path))
    }

    fn open_injected(&'static self, provider: Channel, flags: Flags, server: Channel) {
        let is_protocol = flags == Flags::PROTOCOL_SERVICE;
        let bit = |wanted: Flags, older| if flags.contains(wanted) { older } else { 0 };
        let (flags, mode) = match is_protocol {
            true => {
                (fio1::OPEN_RIGHT_READABLE | fio1::OPEN_RIGHT_WRITABLE, fio1::MODE_TYPE_SERVICE)
            }
            false => {
                let rights = bit(Flags::PERM_READ_BYTES, fio1::OPEN_RIGHT_READABLE)
                    | bit(Flags::PERM_WRITE_BYTES, fio1::OPEN_RIGHT_WRITABLE)
                    | bit(Flags::PERM_EXECUTE, fio1::OPEN_RIGHT_EXECUTABLE);
                (rights | fio1::OPEN_FLAG_DIRECTORY, fio1::MODE_TYPE_DIRECTORY)
            }
        };
        if !vfs::pacing::has_room(&provider) {
            return refuse(server, Status::NO_RESOURCES);
        }
        // The answer says nothing, but a provider may take a closed channel for a cancellation.
        let sender =
            fsys::CapabilityProviderProxy::new(&provider).with_deadline(zx::Time::INFINITE_PAST);
        let _ = sender.open(server, flags, mode, "");
        self.tasks.spawn(async move { _ = self.tasks.message(&provider).await });
    }
}

/// Passes `server` through `door`, or says why there is none.
pub fn enter(door: Result<Door>, user: &Instance, server: Channel) -> Result<(), Status> {
    match door {
        Ok(door) => {
            door(server);
            Ok(())
        }
        Err(failure) => {
            failure.log(user);
            refuse(server, UNROUTABLE);
            Err(UNROUTABLE)
        }
    }
}

/// Today's flags for `rights`, which have the same values but for `ADMIN`.
pub fn directory_flags(rights: Rights) -> Flags {
    Flags::from_bits_truncate((rights - Rights::ADMIN).bits()) | Flags::PROTOCOL_DIRECTORY
}

fn flags_for(route: &Route) -> Flags {
    match route.kind {
        Kind::Directory => directory_flags(route.terms.rights.unwrap_or(crate::decl::rights::READ)),
        Kind::Storage => READ_WRITE,
        Kind::Service => Flags::PROTOCOL_DIRECTORY | fio::PERM_READABLE | Flags::PERM_INHERIT_WRITE,
        _ => Flags::PROTOCOL_SERVICE,
    }
}
