//! The running manager: it carries out, with processes and channels, what the model decides.
//!
//! It is one thread, on which everything that waits is a task. Nothing that a component does or
//! fails to do blocks that thread.

mod channels;
mod connect;
mod elf;
mod events;
mod folders;
mod host;
mod merge;
mod namespace;
mod protocols;
mod resolve;
mod runner;
mod start;
mod state_folder;
mod stop;
mod storage;
mod tasks;

use std::cell::OnceCell;
use std::collections::{HashMap, VecDeque};
use std::error::Error;
use std::ffi::OsString;
use std::fs::File;
use std::path::PathBuf;

use self::host::{Output, Sentinel};
use self::prelude::*;
use self::state_folder::StateFolder;
use crate::decl::{Component, Rights, rights};
use crate::model::Router;
use crate::packages::Packages;
use crate::survey::Survey;

mod prelude {
    pub use std::cell::{Cell, RefCell};
    pub use std::rc::Rc;

    pub use fidl_bindings::fuchsia_component::Error as ComponentError;
    pub use fidl_bindings::fuchsia_io::{self as fio, Flags};
    pub use fidl_bindings::{fuchsia_io1 as fio1, fuchsia_sys2 as fsys};
    pub use zx::prelude::*;
    pub use zx::{Channel, Signals, Status};

    pub(super) use super::channels::{Opener, Outbox, refuse};
    pub(super) use super::tasks::{Latch, Notifier, Tasks, race};
    pub(super) use super::{Failure, Instance, Manager, Result, Route};
    pub use crate::decl::names::quoted;
    pub use crate::decl::{Kind, Ref};
    pub use crate::model::lifecycle::{Demand, Destruction, Lifecycle, Phase, Shutdown};
    pub use crate::model::{ChildName, Need, Source, builtin};
}

pub struct Options {
    pub root_url: String,
    pub packages: Packages,
    pub directories: Vec<HostDirectory>,
    /// Without it, the root has a folder of its own in the user's state directory.
    pub state: Option<PathBuf>,
    /// What every program finds in its environment.
    pub environment: Vec<(OsString, OsString)>,
}

/// A folder that the root is offered.
#[derive(Clone, Debug)]
pub struct HostDirectory {
    pub name: String,
    pub path: PathBuf,
    pub is_read_only: bool,
}

impl HostDirectory {
    pub fn rights(&self) -> Rights {
        if self.is_read_only { rights::READ_EXECUTE } else { Rights::all() }
    }
}

type Instance = Rc<crate::model::Instance<State>>;
type Route = crate::model::Route<State>;
type Result<T, E = Failure> = std::result::Result<T, E>;

/// It lasts as long as the process, so tasks and servers hold it as `&'static`.
struct Manager {
    root: Instance,
    router: Router,
    packages: RefCell<Packages>,
    tasks: Tasks,
    files: vfs::Server,
    directories: HashMap<String, Rc<dyn vfs::Node>>,
    memory_storage: Rc<dyn vfs::Node>,
    state_path: Option<PathBuf>,
    state_folder: OnceCell<Result<StateFolder>>,
    subscriptions: RefCell<Vec<Rc<events::Subscription>>>,
    work: protocols::Work,
    /// Holds the job of each program.
    job: zx::Job,
    output: Output,
    environment: Vec<(OsString, OsString)>,
    startup: start::Startup,
    exit_code: Cell<u8>,
}

/// What the manager keeps for each instance.
#[derive(Default)]
struct State {
    lifecycle: Cell<Lifecycle>,
    /// Notified when the lifecycle or one of the flags changes.
    changed: Notifier,
    /// Its `DISCOVERED` event is over.
    is_discovered: Cell<bool>,
    is_resolving: Cell<bool>,
    /// Its descendants wait for it to call `StartComponentTree`.
    is_holding_tree: Cell<bool>,
    /// It has been too slow with `SYNC` events while it was being shut down.
    is_out_of_time: Cell<bool>,
    /// It was read from the state folder.
    is_restored: Cell<bool>,
    package: RefCell<Option<Rc<resolve::Package>>>,
    execution: RefCell<Option<Rc<start::Execution>>>,
    /// Static event streams, to be opened at these paths when it next starts.
    parked_streams: RefCell<Vec<(String, Channel)>>,
    stores: RefCell<Vec<storage::Provision>>,
    /// The work that is due, and first that which is being done.
    due_work: RefCell<VecDeque<String>>,
}

impl State {
    fn lifecycle(&self) -> Lifecycle {
        self.lifecycle.get()
    }

    fn change(&self, change: impl FnOnce(&mut Lifecycle)) {
        let mut lifecycle = self.lifecycle();
        change(&mut lifecycle);
        self.set(&self.lifecycle, lifecycle);
    }

    fn set<T>(&self, field: &Cell<T>, value: T) {
        field.set(value);
        self.changed.notify();
    }

    async fn until(&self, holds: impl Fn(Lifecycle) -> bool) {
        self.changed.until(|| holds(self.lifecycle())).await;
    }
}

/// Why something could not be done, for the log and for events.
#[derive(Clone, Debug)]
struct Failure(String);

impl<E: std::fmt::Display> From<E> for Failure {
    fn from(error: E) -> Self {
        Self(error.to_string())
    }
}

impl Failure {
    fn because(self, what: impl std::fmt::Display) -> Self {
        Self(format!("{what}: {}", self.0))
    }

    fn log(&self, instance: &Instance) {
        host::log(format_args!("{instance}: {}", self.0));
    }
}

/// Runs the tree until it has shut down, and returns the exit code. The process must not have
/// started a thread.
pub fn run(mut options: Options) -> Result<u8, Box<dyn Error>> {
    // A tree that has no end is refused before any of it runs.
    Survey::of(options.root_url.clone(), &mut options.packages)?;
    let root = options.packages.resolve(&options.root_url)?;
    options.root_url = root.url;
    let needs_state = options.state.is_some() || keeps_state(&root.component);

    host::raise_descriptor_limit();
    let job = zx::job_default().create_child_job()?;
    let _sentinel = Sentinel::post(&job)?;
    let signals = host::block_termination_signals();
    let manager = Manager::new(options, job)?;
    if needs_state {
        manager.state_folder().map_err(|Failure(cause)| cause)?;
    }
    manager.tasks.spawn(async move {
        manager.tasks.blocking(move || host::await_termination_signal(signals)).await.ok();
        manager.begin_shutdown(0);
    });
    manager.tasks.spawn(manager.start_root());
    manager.tasks.run_until(|| manager.root.state.lifecycle().shutdown == Shutdown::Complete);
    manager.output.drain_all();
    Ok(manager.exit_code.get())
}

/// Whether the root is sure to need the state folder, so that a problem with it should show first.
fn keeps_state(root: &Component) -> bool {
    let used = root.uses.iter().map(|it| (it.kind, &it.source, &it.name));
    let offered = root.offers.iter().map(|it| (it.kind, &it.source, &it.source_name));
    root.collections.iter().any(|it| it.is_persistent)
        || used.chain(offered).any(|(kind, source, name)| {
            (kind, source) == (Kind::Storage, &Ref::Parent) && name != builtin::MEMORY_STORAGE
        })
}

impl Manager {
    fn new(options: Options, job: zx::Job) -> Result<&'static Self, Box<dyn Error>> {
        let tasks = Tasks::new()?;
        let files = vfs::Server::on(tasks.events().clone());
        let mut directories = HashMap::new();
        for HostDirectory { name, path, .. } in &options.directories {
            let folder =
                File::open(path).map_err(|error| format!("{}: {error}", path.display()))?;
            directories.insert(name.clone(), files.host_node(folder.into())?);
        }
        let rights = options.directories.iter().map(|it| (it.name.clone(), it.rights()));
        Ok(Box::leak(Box::new(Self {
            state_path: options.state.or_else(|| state_folder::default_path(&options.root_url)),
            root: crate::model::Instance::root(options.root_url),
            router: Router { directories: Some(rights.collect()) },
            packages: RefCell::new(options.packages),
            tasks,
            files,
            directories,
            memory_storage: vfs::memory::create()?,
            state_folder: OnceCell::new(),
            subscriptions: RefCell::default(),
            work: protocols::Work::default(),
            job,
            output: Output::start()?,
            environment: options.environment,
            startup: start::Startup::default(),
            exit_code: Cell::new(0),
        })))
    }

    async fn start_root(&'static self) {
        self.root.state.change(|it| it.is_single_run = true);
        self.announce(&self.root);
        if self.start(&self.root).await.is_err() && !self.root.state.lifecycle().is_leaving() {
            self.begin_shutdown(1);
        }
    }

    /// The first code that is not 0 is the one that the manager exits with.
    fn begin_shutdown(&'static self, exit_code: u8) {
        if self.exit_code.get() == 0 {
            self.exit_code.set(exit_code);
        }
        self.tasks.spawn(self.shut_down(self.root.clone()));
    }

    /// Opens it on first use. Rather than run without its state, the tree shuts down.
    fn state_folder(&'static self) -> Result<&'static StateFolder> {
        let open = || {
            let path =
                self.state_path.as_ref().ok_or("there is no home folder; give `--state DIR`");
            let opened = path.map_err(Failure::from).and_then(|path| StateFolder::open(path));
            opened.inspect_err(|_| self.begin_shutdown(1))
        };
        self.state_folder.get_or_init(open).as_ref().map_err(Failure::clone)
    }
}
