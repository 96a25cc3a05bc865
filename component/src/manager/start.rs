//! Starting an instance, and seeing its program through to its end.

use std::future::pending;

use super::events::Happening;
use super::prelude::*;
use super::runner::{Exit, Program};
use crate::decl::Component;

/// How long a runner has to report that it has killed a program.
const KILL_TIMEOUT: zx::Duration = zx::Duration::from_seconds(1);

/// One run of an instance.
pub struct Execution {
    pub started: zx::Time,
    /// Absent if there is no program.
    pub outgoing: Option<Opener>,
    /// The connections from `BindChild`, which end with the run.
    pub leases: RefCell<Vec<vfs::Lease>>,
}

/// How the eager starts are going. If one fails and no program runs at all, nothing is ever going to
/// happen, so the manager need not wait for it.
#[derive(Default)]
pub struct Startup {
    pending: Cell<usize>,
    has_failure: Cell<bool>,
    has_run_program: Cell<bool>,
}

impl Manager {
    /// Gets the instance running, if it is not. A failure has been logged.
    pub async fn start(
        &'static self,
        instance: &Instance,
    ) -> Result<Rc<Execution>, ComponentError> {
        let state = &instance.state;
        let component = self.resolve(instance).await.map_err(|failure| {
            failure.log(instance);
            ComponentError::InstanceCannotResolve
        })?;
        if state.lifecycle().phase == Phase::NeverStarted {
            self.start_ancestors(instance).await;
        }
        state.until(|it| it.demand() != Demand::Wait).await;
        if state.lifecycle().demand() == Demand::Launch {
            state.change(|it| it.phase = Phase::Starting);
            Box::pin(self.launch(instance, &component)).await;
        }
        let execution = state.execution.borrow().clone();
        execution.ok_or(ComponentError::InstanceCannotStart)
    }

    pub fn start_soon(&'static self, instance: &Instance) {
        let instance = instance.clone();
        self.tasks.spawn(async move { drop(self.start(&instance).await) });
    }

    fn start_eagerly(&'static self, child: Instance) {
        let Startup { pending, has_failure, has_run_program } = &self.startup;
        pending.set(pending.get() + 1);
        self.tasks.spawn(async move {
            if self.start(&child).await.is_err() && !child.state.lifecycle().is_leaving() {
                has_failure.set(true);
            }
            pending.set(pending.get() - 1);
            if pending.get() == 0 && has_failure.get() && !has_run_program.get() {
                self.begin_shutdown(1);
            }
        });
    }

    /// A realm starts along with the first thing in it. One that has run and ended is left so.
    async fn start_ancestors(&'static self, instance: &Instance) {
        let ancestors = std::iter::successors(instance.parent.clone(), |it| it.parent.clone());
        let is_new = |it: &Instance| it.state.lifecycle().phase == Phase::NeverStarted;
        for ancestor in Vec::from_iter(ancestors.take_while(is_new)).iter().rev() {
            // Its failure is its own.
            let _ = Box::pin(self.start(ancestor)).await;
        }
    }

    async fn launch(&'static self, instance: &Instance, component: &Component) {
        let state = &instance.state;
        let prepared = match self.prepare_program(instance, component).await {
            Ok(prepared) => prepared,
            Err(failure) => {
                failure.clone().because("cannot start").log(instance);
                self.emit(instance, Happening::Failed(fsys::EventType::Started, None, failure))
                    .wait()
                    .await;
                state.parked_streams.take();
                return self.note_stopped(instance);
            }
        };
        let started = zx::Time::get_monotonic();
        self.emit(instance, Happening::Started).wait().await;
        let launched = prepared.map(|prepared| self.run_program(instance, component, prepared));
        let (program, outgoing) = match launched.transpose() {
            Ok(launched) => launched.unzip(),
            Err(failure) => {
                failure.because("cannot start").log(instance);
                let exit = Exit::failed(ComponentError::InstanceCannotStart);
                self.finish(instance, exit).await;
                return drop(state.parked_streams.take());
            }
        };
        if program.is_some() {
            self.startup.has_run_program.set(true);
        }
        let execution = Rc::new(Execution { started, outgoing, leases: RefCell::default() });
        state.execution.replace(Some(execution));
        state.change(|it| it.phase = Phase::Running);
        self.connect_parked_streams(instance);
        self.report_ready_directories(instance);
        self.tasks.spawn(self.supervise(instance.clone(), program));

        if !state.lifecycle().is_leaving() {
            let eager = component.children.iter().filter(|it| it.is_eager);
            let eager = eager.filter_map(|it| instance.child(&ChildName::fixed(&it.name)));
            eager.for_each(|child| self.start_eagerly(child));
        }
    }

    async fn supervise(&'static self, instance: Instance, program: Option<Program>) {
        let told_to_stop = async {
            instance.state.until(|it| it.shutdown >= Shutdown::Itself).await;
            None
        };
        let ended = async {
            match &program {
                Some(program) => Some(program.ended(&self.tasks).await),
                None => pending().await,
            }
        };
        let ended = race(ended, told_to_stop).await;
        instance.state.change(|it| it.phase = Phase::Stopping);
        instance.state.execution.take();
        let Some(program) = program else { return self.finish(&instance, Exit::SUCCESS).await };
        let exit = match ended {
            Some(exit) => exit,
            None => self.stop_program(&instance, &program).await,
        };
        self.tasks.within(KILL_TIMEOUT, program.clean_up(self)).await;
        exit.complaint.iter().for_each(|complaint| complaint.log(&instance));
        if exit.code != 0 && program.is_critical() {
            self.begin_shutdown(exit.code);
        }
        self.finish(&instance, exit).await;
    }

    async fn stop_program(&self, instance: &Instance, program: &Program) -> Exit {
        let timeout = i64::from(instance.stop_timeout_ms());
        if let Some(exit) = self.tasks.within(timeout.millis(), program.stop(&self.tasks)).await {
            return exit;
        }
        let killed = self.tasks.within(KILL_TIMEOUT, program.kill(&self.tasks)).await;
        let complaint = Some(format!("killed, as it had not stopped after {timeout} ms").into());
        Exit { complaint, ..killed.unwrap_or(Exit::failed(ComponentError::InstanceDied)) }
    }

    async fn finish(&'static self, instance: &Instance, exit: Exit) {
        if instance.parent.is_none() {
            self.begin_shutdown(exit.code);
        }
        let resumptions = self.emit(instance, Happening::Stopped(exit.status));
        instance.state.set(&instance.state.is_holding_tree, false);
        resumptions.wait().await;
        self.note_stopped(instance);
    }

    fn note_stopped(&'static self, instance: &Instance) {
        let state = &instance.state;
        state.is_holding_tree.set(false);
        state.change(|it| it.phase = Phase::Stopped);
        if state.lifecycle().shutdown == Shutdown::NotBegun {
            let transient = instance.children().into_iter().filter(|it| it.is_transient());
            transient.for_each(|member| self.begin_destruction(&member));
        }
    }
}
