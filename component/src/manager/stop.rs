//! Shutting instances down, and destroying them.

use super::events::Happening;
use super::prelude::*;
use crate::decl::Component;
use crate::model::lifecycle::StopOrder;

impl Manager {
    /// Stops the instance and all below it, for good: first its children, then its own program.
    pub async fn shut_down(&'static self, instance: Instance) {
        let state = &instance.state;
        if state.lifecycle().shutdown != Shutdown::NotBegun {
            return state.until(|it| it.shutdown == Shutdown::Complete).await;
        }
        state.change(|it| it.shutdown = Shutdown::Children);
        self.limit_sync_subscribers(&instance);
        if let Some(component) = instance.component() {
            self.shut_down_children(&instance, component).await;
        }
        state.change(|it| it.shutdown = Shutdown::Itself);
        state.until(|it| it.is_idle()).await;
        self.end_subscriptions(&instance);
        self.cancel_work(&instance);
        state.is_holding_tree.set(false);
        state.change(|it| it.shutdown = Shutdown::Complete);
    }

    async fn shut_down_children(&'static self, instance: &Instance, component: &Component) {
        let mut order = StopOrder::new(component);
        let stopped = Rc::new((RefCell::new(Vec::<String>::new()), Notifier::default()));
        while !order.is_finished() {
            for name in order.take_ready() {
                let mut group = instance.members(name);
                group.extend(instance.child(&ChildName::fixed(name)));
                let (name, stopped) = (name.to_owned(), stopped.clone());
                self.spawn_boxed(Box::pin(async move {
                    self.tasks.join(group.into_iter().map(|child| self.retire(child))).await;
                    stopped.0.borrow_mut().push(name);
                    stopped.1.notify();
                }));
            }
            stopped.1.until(|| !stopped.0.borrow().is_empty()).await;
            stopped.0.take().iter().for_each(|name| order.note_stopped(name));
        }
    }

    fn spawn_boxed(&self, task: std::pin::Pin<Box<dyn Future<Output = ()>>>) {
        self.tasks.spawn(task);
    }

    /// Takes a child out of service at its turn, while those that it depends on still run.
    async fn retire(&'static self, child: Instance) {
        if child.is_transient() || child.lineage().any(|it| it.state.lifecycle().is_marked()) {
            self.destroy(child).await;
        } else {
            self.shut_down(child).await;
        }
    }

    async fn destroy(&'static self, instance: Instance) {
        self.begin_destruction(&instance);
        instance.state.until(|it| it.destruction == Destruction::Complete).await;
    }

    /// From here on its parent no longer sees it, though it keeps its name until it is gone.
    pub fn begin_destruction(&'static self, instance: &Instance) {
        if !instance.state.lifecycle().is_marked() {
            instance.state.change(|it| it.destruction = Destruction::Marked);
            self.spawn_boxed(Box::pin(self.carry_out_destruction(instance.clone())));
        }
    }

    async fn carry_out_destruction(&'static self, instance: Instance) {
        let state = &instance.state;
        self.limit_sync_subscribers(&instance);
        self.emit(&instance, Happening::MarkedForDestruction).wait().await;
        let is_from_earlier_run = instance.lineage().any(|it| it.state.is_restored.get());
        if is_from_earlier_run && state.lifecycle().shutdown == Shutdown::NotBegun {
            // Only its manifest tells what it may have stored, and where.
            self.tasks.within(5.seconds(), self.resolve_detached(&instance)).await;
        }
        self.shut_down(instance.clone()).await;
        // There are some left only if it had been shut down before it was marked.
        self.tasks.join(instance.children().into_iter().map(|child| self.destroy(child))).await;
        let is_clean = self.delete_storage(&instance, is_from_earlier_run).await;
        if is_clean && instance.is_durable && instance.name.collection.is_some() {
            let forgotten = self.state_folder().and_then(|it| it.forget(&instance.path()));
            forgotten.unwrap_or_else(|failure| failure.log(&instance));
        }
        instance.remove();
        state.changed.notify();
        self.emit(&instance, Happening::Destroyed).wait().await;
        state.change(|it| it.destruction = Destruction::Complete);
    }

    /// Unlike resolving itself, waiting for this can be given up.
    async fn resolve_detached(&'static self, instance: &Instance) {
        let instance = instance.clone();
        self.tasks.join([async move { drop(self.resolve(&instance).await) }].into_iter()).await;
    }
}
