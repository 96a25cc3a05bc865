//! Telling subscribers what happens, and waiting for those that asked to be waited for.

mod capabilities;
mod happening;
mod subscription;

pub use happening::Happening;
pub use subscription::Subscription;

use self::subscription::Interest;
use super::prelude::*;

/// The `SYNC` subscribers that have yet to resume an event.
#[must_use]
#[derive(Default)]
pub struct Resumptions(Vec<(Instance, Latch)>);

impl Resumptions {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub async fn wait(self) {
        for (subscriber, resumed) in self.0 {
            let state = &subscriber.state;
            race(resumed.wait(), state.changed.until(|| state.is_out_of_time.get())).await;
        }
    }
}

/// Resumes an event when its `Handler` is closed, if not before.
struct Resumer(Latch);

impl Drop for Resumer {
    fn drop(&mut self) {
        self.0.set(());
    }
}

impl Manager {
    /// Sends the event to all who may see it.
    pub fn emit(&'static self, target: &Instance, happening: Happening) -> Resumptions {
        let mut resumptions = Resumptions::default();
        for (subscription, interest) in
            self.audience(target, happening.event_type(), happening.name())
        {
            resumptions
                .0
                .extend(self.deliver(&subscription, &interest, target, happening.result()).0);
        }
        resumptions
    }

    fn audience(
        &self,
        target: &Instance,
        event_type: fsys::EventType,
        name: Option<&str>,
    ) -> Vec<(Rc<Subscription>, Interest)> {
        let mut subscriptions = self.subscriptions.borrow_mut();
        subscriptions.retain(|subscription| !subscription.has_ended());
        let interested = |subscription: &Rc<Subscription>| {
            let mut interests = subscription.interests.iter();
            Some((
                subscription.clone(),
                interests.find(|it| it.covers(target, event_type, name))?.clone(),
            ))
        };
        subscriptions.iter().filter_map(interested).collect()
    }

    fn deliver(
        &'static self,
        subscription: &Rc<Subscription>,
        interest: &Interest,
        target: &Instance,
        result: fsys::EventResult,
    ) -> Resumptions {
        let subscriber = &subscription.subscriber;
        // Its own life is no reason to start a component. Nor is a failure, which may be the next
        // subscriber's, nor the past.
        let is_news = matches!(result, fsys::EventResult::Payload(_))
            && interest.event_type != fsys::EventType::Running;
        let may_start = is_news && !Rc::ptr_eq(subscriber, target);
        let Some(outbox) = self.outbox_for(subscription, may_start) else {
            return Resumptions::default();
        };
        let mut resumptions = Resumptions::default();
        let handler = interest.is_sync.then(Channel::try_create).and_then(Result::ok);
        let handler = handler.map(|(client, server)| {
            let resumed = self.serve_handler(server);
            if subscription.can_hold_up(target, may_start) {
                resumptions.0.push((subscriber.clone(), resumed));
            }
            client.into()
        });
        let header = fsys::EventHeader {
            event_type: Some(interest.event_type),
            moniker: Some(target.moniker_from(&interest.scope)),
            component_url: Some(target.url.clone()),
            timestamp: Some(zx::Time::get_monotonic().into_nanos()),
        };
        let event = fsys::Event { header: Some(header), event_result: Some(result), handler };
        // An event that cannot be sent closes its handler, so nothing waits for it.
        outbox.send(|stream| _ = stream.map(|it| fsys::EventStreamProxy::new(it).on_event(event)));
        resumptions
    }

    fn serve_handler(&'static self, channel: Channel) -> Latch {
        let resumed = Latch::new();
        let resumer = Resumer(resumed.clone());
        self.serve::<fsys::HandlerMarker, _>(channel, move |request| {
            let (fsys::HandlerRequest::Resume { responder }, Resumer(resumed)) =
                (request, &resumer);
            resumed.set(());
            async { responder.send() }
        });
        resumed
    }

    /// Gives the `SYNC` subscribers within `realm` their stop timeouts, in all, to deal with the
    /// events of its shutdown. Otherwise one that hangs would never get to be stopped.
    pub fn limit_sync_subscribers(&'static self, realm: &Instance) {
        for subscription in self.subscriptions.borrow().iter() {
            let subscriber = subscription.subscriber.clone();
            if subscription.is_sync()
                && subscriber.is_within(realm)
                && !subscription.is_limited.replace(true)
            {
                self.start_deadline(subscriber);
            }
        }
    }

    fn start_deadline(&'static self, subscriber: Instance) {
        self.tasks.spawn(async move {
            self.tasks.sleep(i64::from(subscriber.stop_timeout_ms()).millis()).await;
            subscriber.state.set(&subscriber.state.is_out_of_time, true);
        });
    }
}
