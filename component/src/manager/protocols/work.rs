//! `WorkScheduler` and `WorkSchedulerControl`, and the calls to each `Worker`.

use std::cmp::Ordering;

use fsys::{WorkSchedulerControlRequest as ControlRequest, WorkSchedulerRequest};

use crate::manager::prelude::*;
use crate::model::schedule::Schedule;

#[derive(Default)]
pub struct Work {
    schedule: RefCell<Schedule<(Owner, String)>>,
    next_batch: RefCell<Option<fidl::Pending>>,
}

/// An instance, compared by identity.
#[derive(Clone)]
struct Owner(Instance);

impl Ord for Owner {
    fn cmp(&self, other: &Self) -> Ordering {
        Rc::as_ptr(&self.0).cmp(&Rc::as_ptr(&other.0))
    }
}

impl PartialOrd for Owner {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Owner {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Owner {}

fn now() -> i64 {
    zx::Time::get_monotonic().into_nanos()
}

impl Manager {
    pub(super) fn serve_work_scheduler(&'static self, owner: Instance, channel: Channel) {
        self.serve::<fsys::WorkSchedulerMarker, _>(channel, move |request| {
            let owner = owner.clone();
            async move {
                match request {
                    WorkSchedulerRequest::ScheduleWork { responder, .. }
                        if owner.state.lifecycle().shutdown == Shutdown::Complete =>
                    {
                        responder.send(Err(ComponentError::InstanceDied))
                    }
                    WorkSchedulerRequest::ScheduleWork { work_id, work_request, responder } => {
                        let key = (Owner(owner), work_id);
                        responder.send(self.reschedule(|it| it.add(key, &work_request, now())))
                    }
                    WorkSchedulerRequest::CancelWork { work_id, responder } => {
                        responder.send(self.cancel_item(owner, work_id))
                    }
                }
            }
        });
    }

    pub(super) fn serve_work_control(&'static self, channel: Channel) {
        self.serve::<fsys::WorkSchedulerControlMarker, _>(channel, move |request| async move {
            match request {
                ControlRequest::GetBatchPeriod { responder } => {
                    responder.send(Ok(self.work.schedule.borrow().batch_period()))
                }
                ControlRequest::SetBatchPeriod { batch_period, responder } => {
                    responder.send(self.reschedule(|it| it.set_batch_period(batch_period)))
                }
            }
        });
    }

    /// An item that is due can be cancelled until its call is made.
    fn cancel_item(&'static self, owner: Instance, id: String) -> Result<(), ComponentError> {
        let mut due = owner.state.due_work.borrow_mut();
        let waiting = due.iter().skip(1).position(|it| *it == id);
        let was_due = waiting.and_then(|position| due.remove(position + 1)).is_some();
        let cancelled = self.reschedule(|it| it.cancel(&(Owner(owner.clone()), id)));
        if was_due { Ok(()) } else { cancelled }
    }

    pub fn cancel_work(&'static self, owner: &Instance) {
        self.reschedule(|schedule| schedule.retain(|(it, _)| !Rc::ptr_eq(&it.0, owner)));
    }

    /// Changes the schedule, and sets the timer to suit.
    fn reschedule<T>(&'static self, change: impl FnOnce(&mut Schedule<(Owner, String)>) -> T) -> T {
        let mut schedule = self.work.schedule.borrow_mut();
        let outcome = change(&mut schedule);
        let set_timer = |time| {
            self.tasks.events().post_at(zx::Time::from_nanos(time), || self.dispatch_batch())
        };
        self.work.next_batch.replace(schedule.next_batch().map(set_timer));
        outcome
    }

    /// A worker gets one call at a time, so an item that is still due is not queued again.
    fn dispatch_batch(&'static self) {
        for (Owner(owner), id) in self.reschedule(|schedule| schedule.take_batch(now())) {
            let mut due = owner.state.due_work.borrow_mut();
            if due.is_empty() {
                self.tasks.spawn(self.work_off(owner.clone()));
            }
            if !due.iter().skip(1).any(|waiting| *waiting == id) {
                due.push_back(id);
            }
        }
    }

    async fn work_off(&'static self, owner: Instance) {
        let next = || owner.state.due_work.borrow().front().cloned();
        while let Some(id) = next() {
            let outcome = self.do_work(&owner, id.clone()).await;
            if let (Err(failure), false) = (outcome, owner.state.lifecycle().is_leaving()) {
                failure.because(format!("work {}", quoted(&id))).log(&owner);
            }
            owner.state.due_work.borrow_mut().pop_front();
        }
    }

    async fn do_work(&'static self, owner: &Instance, id: String) -> Result<()> {
        let component = self.resolve(owner).await?;
        let expose = component.links(&Ref::Framework, Kind::Protocol, builtin::WORKER).next();
        let route = self.route(owner, Need::Link(expose.ok_or("it exposes no worker")?)).await?;
        let worker = fsys::WorkerProxy::new(self.connect_to(owner, &route).await?);
        let answer = self.tasks.blocking(move || worker.do_work(&id)).await??;
        Ok(answer.map_err(|error| format!("its worker answered {error:?}"))?)
    }
}
