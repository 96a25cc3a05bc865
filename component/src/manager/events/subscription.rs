//! Who listens for what, and where.

use fsys::EventType;

use super::Happening;
use crate::decl::{self, Component, Filter};
use crate::manager::prelude::*;

pub struct Subscription {
    pub subscriber: Instance,
    pub interests: Vec<Interest>,
    /// Where the subscriber serves a static stream, which is opened anew for each of its runs.
    static_path: Option<String>,
    outbox: RefCell<Option<Rc<Outbox>>>,
    /// Its subscriber is on its way out, and has been given a deadline.
    pub is_limited: Cell<bool>,
}

#[derive(Clone)]
pub struct Interest {
    pub event_type: EventType,
    /// It sees this instance and those below it.
    pub scope: Instance,
    pub is_sync: bool,
    filter: Option<Filter>,
}

impl Interest {
    /// `name` is that of the capability, for the events that are about one.
    pub fn covers(&self, target: &Instance, event_type: EventType, name: Option<&str>) -> bool {
        let names = self.filter.as_ref().and_then(|filter| filter.get("name"));
        self.event_type == event_type
            && names.zip(name).is_none_or(|(names, name)| names.contains(name))
            && target.is_within(&self.scope)
    }
}

impl Subscription {
    pub fn is_sync(&self) -> bool {
        self.interests.iter().any(|interest| interest.is_sync)
    }

    pub fn has_ended(&self) -> bool {
        self.static_path.is_none() && self.open_outbox().is_none()
    }

    /// A static stream is only read once its component runs, which may in turn wait for `target`.
    pub fn can_hold_up(&self, target: &Instance, is_being_started: bool) -> bool {
        let is_running = self.subscriber.state.execution.borrow().is_some();
        self.static_path.is_none()
            || is_running
            || is_being_started && !self.subscriber.is_within(target)
    }

    fn open_outbox(&self) -> Option<Rc<Outbox>> {
        self.outbox.borrow().clone().filter(|outbox| !outbox.is_closed())
    }
}

impl Manager {
    /// Subscribes to all of `events`, or to none.
    pub fn subscribe(
        &'static self,
        subscriber: &Instance,
        events: &[decl::Subscription],
        stream: Channel,
    ) -> Result<()> {
        let interests =
            events.iter().map(|it| self.interest(subscriber, it)).collect::<Result<_>>()?;
        self.add_subscription(subscriber, interests, None, Some(Outbox::new(stream, &self.tasks)));
        Ok(())
    }

    pub fn open_static_streams(&'static self, subscriber: &Instance, component: &Component) {
        for stream in &component.streams {
            let interests = stream.events.iter().map(|it| self.interest(subscriber, it));
            let interests = interests.filter_map(|it| it.inspect_err(|it| it.log(subscriber)).ok());
            self.add_subscription(subscriber, interests.collect(), Some(stream.path.clone()), None);
        }
    }

    pub fn end_subscriptions(&self, subscriber: &Instance) {
        self.subscriptions.borrow_mut().retain(|it| !Rc::ptr_eq(&it.subscriber, subscriber));
        subscriber.state.parked_streams.take();
    }

    fn interest(&self, subscriber: &Instance, wanted: &decl::Subscription) -> Result<Interest> {
        let failure =
            |cause: &str| Failure::from(cause).because(format!("event {}", quoted(&wanted.event)));
        let used = subscriber.component().and_then(|component| component.event(&wanted.event));
        let used = used.ok_or_else(|| failure("it is not in `use`"))?;
        if wanted.is_sync && !used.terms.is_sync {
            return Err(failure("it is not used with the mode `sync`"));
        }
        // The route of an event only leads up, where all is resolved.
        let route =
            self.router.route(subscriber, Need::Use(used)).map_err(|stall| match stall {
                crate::model::Stall::Broken(fault) => failure(&fault.cause),
                crate::model::Stall::Unresolved(_) => failure("its route is not resolved"),
            })?;
        Ok(Interest {
            event_type: builtin::event_type(&route.name).ok_or_else(|| failure("it is unknown"))?,
            scope: if let Source::Framework(scope) = route.source {
                scope
            } else {
                self.root.clone()
            },
            is_sync: wanted.is_sync,
            filter: route.terms.filter,
        })
    }

    fn add_subscription(
        &'static self,
        subscriber: &Instance,
        interests: Vec<Interest>,
        static_path: Option<String>,
        outbox: Option<Rc<Outbox>>,
    ) {
        let (subscriber, outbox, is_limited) = (subscriber.clone(), outbox.into(), false.into());
        let subscription =
            Rc::new(Subscription { subscriber, interests, static_path, outbox, is_limited });
        self.subscriptions.borrow_mut().push(subscription.clone());
        if subscription.subscriber.lineage().any(|it| it.state.lifecycle().is_leaving()) {
            self.limit_sync_subscribers(&subscription.subscriber);
        }
        subscription.interests.iter().for_each(|interest| self.catch_up(&subscription, interest));
    }

    /// Tells a new subscriber of what is already running, or ready.
    fn catch_up(&'static self, subscription: &Rc<Subscription>, interest: &Interest) {
        if ![EventType::Running, EventType::CapabilityReady].contains(&interest.event_type) {
            return;
        }
        for instance in interest.scope.subtree() {
            let Some(started) = instance.state.execution.borrow().as_ref().map(|it| it.started)
            else {
                continue;
            };
            if interest.event_type == EventType::Running {
                // It has happened already, so there is nothing to hold up.
                let _ = self.deliver(
                    subscription,
                    interest,
                    &instance,
                    Happening::Running(started).result(),
                );
            } else {
                self.report_ready_directories_to(subscription, interest, &instance);
            }
        }
    }

    /// Where to send an event. For a static stream, this starts the subscriber if it may.
    pub(super) fn outbox_for(
        &'static self,
        subscription: &Subscription,
        may_start: bool,
    ) -> Option<Rc<Outbox>> {
        let subscriber = &subscription.subscriber;
        if subscription.open_outbox().is_some_and(|outbox| outbox.is_full()) {
            Failure::from("closing an event stream, as it has too many unread events")
                .log(subscriber);
            subscription.outbox.take();
        }
        let Some(path) = &subscription.static_path else { return subscription.open_outbox() };
        if subscriber.state.execution.borrow().is_none() {
            if subscriber.lineage().any(|it| it.state.lifecycle().is_leaving()) {
                return None;
            }
            if may_start {
                self.start_soon(subscriber);
            }
        }
        subscription.open_outbox().or_else(|| {
            let (client, server) = Channel::try_create().ok()?;
            subscriber.state.parked_streams.borrow_mut().push((path.clone(), server));
            self.connect_parked_streams(subscriber);
            subscription.outbox.replace(Some(Outbox::new(client, &self.tasks)));
            subscription.outbox.borrow().clone()
        })
    }

    pub fn connect_parked_streams(&self, subscriber: &Instance) {
        let Some(execution) = subscriber.state.execution.borrow().clone() else { return };
        for (path, stream) in subscriber.state.parked_streams.take() {
            if let Some(outgoing) = &execution.outgoing {
                outgoing.open(&path[1..], Flags::PROTOCOL_SERVICE, stream);
            }
        }
    }
}
