//! Programs, whether the built-in runner has them or a component does.

use fidl_bindings::fuchsia_component_runner as frunner;

use super::elf;
use super::prelude::*;
use crate::decl::{Component, dictionary_to_fidl};

/// A program that is ready to be run.
pub enum Prepared {
    Elf(elf::Launch),
    /// A connection to its `ComponentRunner`.
    Remote(Channel),
}

pub enum Program {
    Elf(elf::Process),
    /// Its `ComponentController`.
    Remote(Channel),
}

/// How a program ended.
pub struct Exit {
    /// For the `STOPPED` event.
    pub status: Status,
    /// What the manager exits with, if it does for this.
    pub code: u8,
    /// For the log.
    pub complaint: Option<Failure>,
}

impl Exit {
    pub const SUCCESS: Self = Self { status: Status::OK, code: 0, complaint: None };

    pub fn failed(error: ComponentError) -> Self {
        Self { status: Status::from_raw(error.into_primitive() as i32), code: 1, complaint: None }
    }
}

impl Manager {
    /// Does all that can fail before the `STARTED` event. There is nothing to do without a program.
    pub async fn prepare_program(
        &'static self,
        instance: &Instance,
        component: &Component,
    ) -> Result<Option<Prepared>> {
        let Some(program) = &component.program else { return Ok(None) };
        let route = self.route(instance, Need::Runner).await?;
        Ok(Some(match route.source {
            Source::AboveRoot => Prepared::Elf(self.prepare_elf(instance, program).await?),
            _ => Prepared::Remote(self.connect_to(instance, &route).await?),
        }))
    }

    /// Returns the program and its outgoing directory.
    pub fn run_program(
        &'static self,
        instance: &Instance,
        component: &Component,
        prepared: Prepared,
    ) -> Result<(Program, Opener)> {
        let namespace = self.namespace(instance, component)?;
        let (outgoing, outgoing_server) = Channel::try_create()?;
        let outgoing = Opener::remote(outgoing, &self.tasks);
        let runner = match prepared {
            Prepared::Remote(runner) => frunner::ComponentRunnerProxy::new(runner),
            Prepared::Elf(launch) => {
                let process = self.run_elf(instance, launch, namespace, outgoing_server)?;
                return Ok((Program::Elf(process), outgoing));
            }
        };
        let entries = namespace.into_iter().map(|(path, directory)| {
            frunner::ComponentNamespaceEntry { path: Some(path), directory: Some(directory.into()) }
        });
        let info = frunner::ComponentStartInfo {
            resolved_url: instance.resolved_url().map(str::to_owned),
            program: component.program.as_ref().map(dictionary_to_fidl),
            ns: Some(entries.collect()),
            outgoing_dir: Some(outgoing_server.into()),
            runtime_dir: None,
        };
        let (controller, controller_server) = Channel::try_create()?;
        let sent = runner.start(info, controller_server.into());
        sent.map_err(|error| format!("cannot hand it to its runner: {error}"))?;
        Ok((Program::Remote(controller), outgoing))
    }
}

impl Program {
    pub async fn ended(&self, tasks: &Tasks) -> Exit {
        let controller = match self {
            Self::Elf(process) => return process.ended(tasks).await,
            Self::Remote(controller) => controller,
        };
        tasks.message(controller).await;
        let client = fidl::Client { channel: controller, deadline: zx::Time::INFINITE_PAST };
        let status = client.next_event().map_or_else(
            |error| if let fidl::Error::Closed(status) = error { status } else { error.into() },
            |_| Status::NOT_SUPPORTED,
        );
        let complaint =
            Some(format!("its runner ended it with status {}", status.into_raw()).into());
        if status == Status::OK { Exit::SUCCESS } else { Exit { status, code: 1, complaint } }
    }

    /// Asks it to stop, and waits for as long as that takes.
    pub async fn stop(&self, tasks: &Tasks) -> Exit {
        match self {
            Self::Elf(process) => return process.stop(tasks).await,
            // If the runner has gone, `ended` says so.
            Self::Remote(it) => _ = frunner::ComponentControllerProxy::new(it).stop(),
        }
        self.ended(tasks).await
    }

    pub async fn kill(&self, tasks: &Tasks) -> Exit {
        match self {
            Self::Elf(process) => process.kill(),
            Self::Remote(it) => _ = frunner::ComponentControllerProxy::new(it).kill(),
        }
        self.ended(tasks).await
    }

    /// Ends whatever it has left behind.
    pub async fn clean_up(&self, manager: &Manager) {
        if let Self::Elf(process) = self {
            process.clean_up(manager).await;
        }
    }

    pub fn is_critical(&self) -> bool {
        matches!(self, Self::Elf(process) if process.is_critical)
    }
}
