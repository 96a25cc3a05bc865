//! The built-in `elf` runner: a Linux process, in a job of its own.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::Path;

use fidl_bindings::fuchsia_process_lifecycle::LifecycleProxy;
use rustix::fs::Access;

use super::folders::PATIENCE;
use super::host::{self, Executable, Tap};
use super::namespace::Entry;
use super::prelude::*;
use super::runner::Exit;
use crate::decl::{Dictionary, DictionaryValue, names};

/// Closing its lifecycle channel says that a program is done, but it may still be on its way out.
const EXIT_GRACE: zx::Duration = zx::Duration::from_seconds(1);

pub struct Launch {
    executable: Executable,
    arguments: Vec<String>,
    environment: BTreeMap<OsString, OsString>,
    wants_stop_event: bool,
    is_critical: bool,
}

pub struct Process {
    job: zx::Job,
    process: zx::Process,
    lifecycle: Option<Channel>,
    output: Tap,
    pub is_critical: bool,
}

fn text<'a>(program: &'a Dictionary, key: &str) -> Result<Option<&'a str>> {
    match program.get(key) {
        None | Some(None) => Ok(None),
        Some(Some(DictionaryValue::Str(text))) => Ok(Some(text)),
        Some(Some(_)) => Err(format!("the program's `{key}` must be a string").into()),
    }
}

fn list<'a>(program: &'a Dictionary, key: &str) -> Result<&'a [String]> {
    match program.get(key) {
        None | Some(None) => Ok(&[]),
        Some(Some(DictionaryValue::StrVec(list))) => Ok(list),
        Some(Some(_)) => Err(format!("the program's `{key}` must be an array of strings").into()),
    }
}

fn switch(program: &Dictionary, key: &str, [off, on]: [&str; 2]) -> Result<bool> {
    match text(program, key)?.unwrap_or(off) {
        word if word == off || word == on => Ok(word == on),
        _ => Err(format!("the program's `{key}` must be `{off}` or `{on}`").into()),
    }
}

/// From `env: { NAME: VALUE }`, and from `env` or `environ` as `["NAME=VALUE"]`.
fn variables(program: &Dictionary) -> Result<Vec<(&str, &str)>> {
    let mut variables = Vec::new();
    for setting in list(program, "env")?.iter().chain(list(program, "environ")?) {
        let variable = setting.split_once('=').filter(|(name, _)| !name.is_empty());
        variables.push(variable.ok_or_else(|| format!("{} is not `NAME=VALUE`", quoted(setting)))?);
    }
    for (key, name) in program.keys().filter_map(|key| Some((key, key.strip_prefix("env.")?))) {
        variables.push((name, text(program, key)?.unwrap_or_default()));
    }
    Ok(variables)
}

impl Manager {
    pub async fn prepare_elf(&self, instance: &Instance, program: &Dictionary) -> Result<Launch> {
        let binary = text(program, "binary")?.ok_or("the program has no `binary`")?;
        let name =
            if binary.starts_with('/') { binary.to_owned() } else { format!("/pkg/{binary}") };
        let mut environment = BTreeMap::from_iter(self.environment.iter().cloned());
        environment
            .extend(variables(program)?.into_iter().map(|(name, it)| (name.into(), it.into())));
        let arguments = [std::slice::from_ref(&name), list(program, "args")?].concat();
        let wants_stop_event = switch(program, "lifecycle.stop_event", ["ignore", "notify"])?;
        let is_critical = switch(program, "main_process_critical", ["false", "true"])?;
        let executable = self.find_executable(instance, &name).await?;
        Ok(Launch { executable, arguments, environment, wants_stop_event, is_critical })
    }

    /// `path` is in the package if it starts with `/pkg/`, and otherwise on the host.
    async fn find_executable(&self, instance: &Instance, path: &str) -> Result<Executable> {
        let on_host = |path: &Path| match rustix::fs::access(path, Access::EXEC_OK) {
            Ok(()) if path.is_dir() => Err(format!("{} is a folder", path.display()).into()),
            Ok(()) => Ok(Executable::Path(path.into())),
            Err(error) => Err(format!("{}: {error}", path.display()).into()),
        };
        let Some(binary) = path.strip_prefix("/pkg/") else { return on_host(path.as_ref()) };
        let binary = binary.trim_start_matches("./");
        names::relative_path(binary)?;
        let package = instance.state.package.borrow().clone().ok_or("it has no package")?;
        if let Some(folder) = &package.path {
            return on_host(&folder.join(binary));
        }
        let flags = Flags::PROTOCOL_FILE | Flags::PERM_READ_BYTES | Flags::PERM_EXECUTE;
        let unloadable =
            |status| format!("cannot load {} from its package: {status}", quoted(binary));
        let file = self.open_surely(&package.contents, binary, flags).await.map_err(unloadable)?;
        let load = move || {
            let file = fio::FileProxy::new(file).with_deadline(zx::Time::after(PATIENCE));
            file.get_backing_memory(fio::VmoFlags::READ | fio::VmoFlags::EXECUTE)?
        };
        Ok(Executable::Vmo(self.tasks.blocking(load).await?.map_err(unloadable)?))
    }

    pub fn run_elf(
        &self,
        instance: &Instance,
        launch: Launch,
        namespace: Vec<Entry>,
        outgoing: Channel,
    ) -> Result<Process> {
        let Launch { executable, arguments, environment, wants_stop_event, is_critical } = launch;
        let (lifecycle, lifecycle_server) =
            wants_stop_event.then(Channel::try_create).transpose()?.unzip();
        let mut handles = vec![(zx::sys::PA_DIRECTORY_REQUEST, outgoing)];
        handles.extend(lifecycle_server.map(|server| (zx::sys::PA_LIFECYCLE, server)));
        let (output, stdio) = self.output.tap(instance.to_string())?;
        let job = self.job.create_child_job()?;
        let name = quoted(&arguments[0]);
        let command =
            host::Command { executable, arguments, environment, stdio, namespace, handles };
        let process = command.spawn(&job).map_err(|failure| failure.because(name))?;
        Ok(Process { job, process, lifecycle, output, is_critical })
    }
}

impl Process {
    pub async fn ended(&self, tasks: &Tasks) -> Exit {
        tasks.signals(&self.process, Signals::TASK_TERMINATED).await;
        let code = self.process.info().map_or(1, |info| info.return_code);
        let complaint = match code {
            0 => return Exit::SUCCESS,
            zx::sys::ZX_TASK_RETCODE_EXCEPTION_KILL => "crashed".into(),
            zx::sys::ZX_TASK_RETCODE_CRITICAL_PROCESS_KILL
                ..=zx::sys::ZX_TASK_RETCODE_SYSCALL_KILL => {
                format!("was killed (code {code})")
            }
            _ => format!("exited with code {code}"),
        };
        let (code, complaint) = (u8::try_from(code).unwrap_or(1), Some(complaint.into()));
        Exit { code, complaint, ..Exit::failed(ComponentError::InstanceDied) }
    }

    /// A program that has not asked to be told is killed at once, which is no failure of its own.
    pub async fn stop(&self, tasks: &Tasks) -> Exit {
        let may_be_killed = async {
            if let Some(lifecycle) = &self.lifecycle {
                // If it has closed the channel, the wait ends at once.
                let _ = LifecycleProxy::new(lifecycle).stop();
                tasks.signals(lifecycle, Signals::CHANNEL_PEER_CLOSED).await;
                tasks.sleep(EXIT_GRACE).await;
            }
            Exit::SUCCESS
        };
        race(self.ended(tasks), may_be_killed).await
    }

    pub fn kill(&self) {
        // The job is the manager's own, so this cannot be refused.
        let _ = self.job.kill();
    }

    pub async fn clean_up(&self, manager: &Manager) {
        self.kill();
        manager.tasks.signals(&self.job, Signals::TASK_TERMINATED).await;
        manager.output.drain(&self.output);
    }
}
