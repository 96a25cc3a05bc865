//! The three events about capabilities, each of which hands its subscriber a channel.

use fsys::{EventPayload as Payload, EventResult, EventType, RoutingProtocolRequest};

use super::{Happening, Interest, Subscription};
use crate::manager::connect::{directory_flags, enter};
use crate::manager::prelude::*;

/// The provider that a subscriber has put in the place of a route's source.
type Injected = Rc<Cell<Option<Channel>>>;

impl Manager {
    /// `CAPABILITY_READY`, for the directories that a new run exposes to the framework.
    pub fn report_ready_directories(&'static self, instance: &Instance) {
        for subscription in self.subscriptions.borrow().iter() {
            for interest in &subscription.interests {
                self.report_ready_directories_to(subscription, interest, instance);
            }
        }
    }

    pub(super) fn report_ready_directories_to(
        &'static self,
        subscription: &Rc<Subscription>,
        interest: &Interest,
        instance: &Instance,
    ) {
        let exposes = instance.component().into_iter().flat_map(|component| &component.exposes);
        for expose in exposes.filter(|it| it.kind == Kind::Directory && it.target == Ref::Framework)
        {
            let name = expose.target_name.clone();
            let outgoing =
                instance.state.execution.borrow().as_ref().and_then(|it| it.outgoing.clone());
            let is_wanted = interest.covers(instance, EventType::CapabilityReady, Some(&name));
            let Some(outgoing) = outgoing.filter(|_| is_wanted) else { continue };
            let route = self.router.route(instance, Need::Link(expose));
            let Ok(Route { source: Source::Outgoing(_, path), terms, .. }) = route else {
                continue;
            };
            let flags = fio::PERM_READABLE | terms.rights.map_or(Flags::empty(), directory_flags);
            let (subscription, interest, instance) =
                (subscription.clone(), interest.clone(), instance.clone());
            self.tasks.spawn(async move {
                let result = match self.open_surely(&outgoing, &path[1..], flags).await {
                    Ok(node) => {
                        let ready = fsys::CapabilityReadyPayload {
                            name: Some(name),
                            node: Some(node.into()),
                        };
                        EventResult::Payload(Payload::CapabilityReady(ready))
                    }
                    Err(status) => {
                        let failure = format!("cannot open {}: {status}", quoted(&path)).into();
                        Happening::Failed(EventType::CapabilityReady, Some(name), failure).result()
                    }
                };
                self.deliver(&subscription, &interest, &instance, result).wait().await;
            });
        }
    }

    /// The provider's own subscription to the requests for `name` that `user` makes.
    fn request_taker(
        &self,
        user: &Instance,
        provider: &Instance,
        name: &str,
    ) -> Option<(Rc<Subscription>, Interest)> {
        let audience = self.audience(user, EventType::CapabilityRequested, Some(name));
        audience
            .into_iter()
            .find(|(subscription, _)| Rc::ptr_eq(&subscription.subscriber, provider))
    }

    /// `CAPABILITY_REQUESTED`. If the provider does not take requests that way, `server` is returned.
    pub fn divert_request(
        &'static self,
        user: &Instance,
        provider: &Instance,
        name: String,
        server: Channel,
    ) -> Option<Channel> {
        let Some((subscription, interest)) = self.request_taker(user, provider, &name) else {
            return Some(server);
        };
        let request =
            fsys::CapabilityRequestedPayload { name: Some(name), capability: Some(server) };
        let result = EventResult::Payload(Payload::CapabilityRequested(request));
        // The subscriber has the channel, so whatever waits, waits for it already.
        let _ = self.deliver(&subscription, &interest, user, result);
        None
    }

    /// `CAPABILITY_ROUTED`. Returns the provider that a subscriber wants used instead, if one does.
    pub async fn offer_for_interception(
        &'static self,
        user: &Instance,
        name: &str,
        route: &Rc<Route>,
    ) -> Option<Channel> {
        let injected = Injected::default();
        // One after another, so that each can wrap what the one before it chose.
        for (subscription, interest) in self.audience(user, EventType::CapabilityRouted, Some(name))
        {
            let protocol = interest.is_sync.then(Channel::try_create).and_then(Result::ok);
            let routing_protocol = protocol.map(|(client, server)| {
                self.serve_routing(server, user.clone(), route.clone(), injected.clone());
                client.into()
            });
            let source = Some(describe(&route.source, &interest.scope));
            let routed =
                fsys::CapabilityRoutedPayload { routing_protocol, name: Some(name.into()), source };
            let result = EventResult::Payload(Payload::CapabilityRouted(routed));
            self.deliver(&subscription, &interest, user, result).wait().await;
        }
        injected.take()
    }

    fn serve_routing(
        &'static self,
        channel: Channel,
        user: Instance,
        route: Rc<Route>,
        injected: Injected,
    ) {
        self.serve::<fsys::RoutingProtocolMarker, _>(channel, move |request| {
            let (user, route, injected) = (user.clone(), route.clone(), injected.clone());
            async move {
                match request {
                    RoutingProtocolRequest::SetProvider { client_end, responder } => {
                        injected.set(Some(client_end.into()));
                        responder.send()
                    }
                    RoutingProtocolRequest::ReplaceAndOpen {
                        client_end,
                        server_end,
                        responder,
                    } => {
                        let displaced = injected.replace(Some(client_end.into()));
                        // The subscriber may have to resume the events of the source's start.
                        self.tasks.spawn(async move {
                            _ = enter(
                                self.reach(&user, &route, displaced).await,
                                &user,
                                server_end,
                            );
                        });
                        responder.send()
                    }
                }
            }
        });
    }
}

fn describe(source: &Source<crate::manager::State>, scope: &Instance) -> fsys::CapabilitySource {
    match source {
        Source::Outgoing(provider, _)
        | Source::Storage(provider, _)
        | Source::Merged(provider, _) => {
            let source_moniker = Some(provider.moniker_from(scope));
            fsys::CapabilitySource::Component(fsys::ComponentCapability { source_moniker })
        }
        Source::Framework(realm) => {
            let scope_moniker = Some(realm.moniker_from(scope));
            fsys::CapabilitySource::Framework(fsys::FrameworkCapability { scope_moniker })
        }
        Source::AboveRoot => fsys::CapabilitySource::AboveRoot(Default::default()),
    }
}
