//! The protocols that the manager serves to components.

mod realm;
mod storage_admin;
mod work;

use builtin::Protocol;
use fsys::{BlockingEventSourceRequest, EventSourceRequest, SystemControllerRequest};
pub use work::Work;

use super::connect::Door;
use super::prelude::*;
use crate::decl::Subscription;

impl Manager {
    /// Events are subscribed to as `user`. The other protocols act for `scope`, where their route
    /// begins.
    pub fn builtin(&'static self, name: &str, user: Instance, scope: Instance) -> Result<Door> {
        let protocol = Protocol::named(name).ok_or("the manager does not serve it")?;
        Ok(Box::new(move |channel| match protocol {
            Protocol::Realm => self.serve_realm(scope, channel),
            Protocol::WorkScheduler => self.serve_work_scheduler(scope, channel),
            Protocol::WorkSchedulerControl => self.serve_work_control(channel),
            Protocol::EventSource => self.serve_event_source(user, channel),
            Protocol::BlockingEventSource => self.serve_blocking_event_source(user, channel),
            Protocol::SystemController => self.serve_system_controller(channel),
        }))
    }

    fn serve_system_controller(&'static self, channel: Channel) {
        self.serve::<fsys::SystemControllerMarker, _>(channel, move |request| async move {
            let SystemControllerRequest::Shutdown { responder } = request;
            self.shut_down(self.root.clone()).await;
            responder.send()
        });
    }

    fn serve_event_source(&'static self, user: Instance, channel: Channel) {
        self.serve::<fsys::EventSourceMarker, _>(channel, move |request| {
            let EventSourceRequest::Subscribe { events, stream, responder } = request;
            let result = self.subscribe_on_request(&user, events, stream.into());
            async move { responder.send(result) }
        });
    }

    fn serve_blocking_event_source(&'static self, user: Instance, channel: Channel) {
        self.serve::<fsys::BlockingEventSourceMarker, _>(channel, move |request| {
            let user = user.clone();
            async move {
                match request {
                    BlockingEventSourceRequest::Subscribe { events, stream, responder } => {
                        responder.send(self.subscribe_on_request(&user, events, stream.into()))
                    }
                    BlockingEventSourceRequest::StartComponentTree { responder } => {
                        user.state.set(&user.state.is_holding_tree, false);
                        responder.send()
                    }
                }
            }
        });
    }

    fn subscribe_on_request(
        &'static self,
        user: &Instance,
        events: Vec<fsys::EventSubscription>,
        stream: Channel,
    ) -> Result<(), ComponentError> {
        let events: Result<Vec<_>, _> = events.into_iter().map(Subscription::from_fidl).collect();
        let events = events.map_err(|_| ComponentError::InvalidArguments)?;
        self.subscribe(user, &events, stream).map_err(|failure| {
            failure.log(user);
            ComponentError::ResourceUnavailable
        })
    }
}
