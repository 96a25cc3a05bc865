//! The facts of one survey, gathered so that they can be looked up.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::c_void;
use std::fs::File;
use std::os::fd::AsRawFd;
use std::time::{Duration, Instant};

use zircon_abi::survey::{self, Awaited, Fact, Handle, Job, Object, Process, Thread, Watch};
use zircon_abi::typed::Status;
use zircon_abi::*;

pub type Koid = zx_koid_t;

/// How long to go on trying for a survey that nothing changed under.
const PATIENCE: Duration = Duration::from_millis(500);

#[derive(Default)]
pub struct System {
    /// Each before its children.
    pub jobs: Vec<Job>,
    pub processes: Vec<Process>,
    pub threads: Vec<Thread>,
    pub handles: Vec<Handle>,
    /// By thread.
    pub waits: BTreeMap<Koid, Vec<Awaited>>,
    /// By port.
    pub watches: BTreeMap<Koid, Vec<Watch>>,
    /// By thread.
    pub exceptions: BTreeMap<Koid, Koid>,
    /// Whether every list could be followed to its end.
    pub is_complete: bool,
    objects: BTreeMap<Koid, Object>,
    /// By object, the indices of its handles.
    handles_to: BTreeMap<Koid, Vec<usize>>,
    /// By object, the channels whose unread messages have a handle to it.
    carriers: BTreeMap<Koid, Vec<Koid>>,
}

/// A process that has a handle to some object, or will once it has read a message.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Holder {
    pub process: Koid,
    pub is_in_message: bool,
}

impl System {
    pub fn survey(memory: &File) -> Result<Self, Status> {
        let start = Instant::now();
        loop {
            let system = Self::survey_once(memory)?;
            if system.is_complete || start.elapsed() > PATIENCE {
                return Ok(system);
            }
        }
    }

    #[allow(unsafe_code)]
    fn survey_once(memory: &File) -> Result<Self, Status> {
        extern "C" fn listen(system: *mut c_void, fact: &Fact) {
            // SAFETY: it is the system below, which nothing else uses during the call.
            unsafe { &mut *system.cast::<System>() }.note(*fact);
        }
        let mut system = Self::default();
        // SAFETY: the descriptor is open, and `listen` gets the context that it expects.
        let status = unsafe {
            survey::zirconia_survey(memory.as_raw_fd(), listen, (&raw mut system).cast())
        };
        match status {
            ZX_OK | ZX_ERR_SHOULD_WAIT => Ok(Self { is_complete: status == ZX_OK, ..system }),
            _ => Err(Status::from_raw(status)),
        }
    }

    fn note(&mut self, fact: Fact) {
        match fact {
            Fact::Object(object) => _ = self.objects.insert(object.koid, object),
            Fact::Job(job) => self.jobs.push(job),
            Fact::Process(process) => self.processes.push(process),
            Fact::Thread(thread) => self.threads.push(thread),
            Fact::Handle(handle) => {
                self.handles_to.entry(handle.object).or_default().push(self.handles.len());
                self.handles.push(handle);
            }
            Fact::Wait(wait) => self.waits.entry(wait.thread).or_default().push(wait.on),
            Fact::Watch(watch) => self.watches.entry(watch.port).or_default().push(watch),
            Fact::Enclosed { object, carrier } => {
                self.carriers.entry(object).or_default().push(carrier);
            }
            Fact::Excepted { thread, exception } => _ = self.exceptions.insert(thread, exception),
        }
    }

    pub fn object(&self, koid: Koid) -> Object {
        self.objects.get(&koid).copied().unwrap_or_default()
    }

    pub fn name(&self, koid: Koid) -> &[u8] {
        let name = self.objects.get(&koid).map(|object| &object.name[..]).unwrap_or_default();
        name.split(|&byte| byte == 0).next().unwrap_or_default()
    }

    /// The other end, open or not, if the object is one of a pair.
    pub fn peer(&self, koid: Koid) -> Option<Object> {
        self.objects.get(&self.object(koid).peer).copied()
    }

    pub fn process_with(&self, pid: i32) -> Option<&Process> {
        // One that died unnoticed may have had the same pid.
        self.processes.iter().filter(|process| process.pid == pid).max_by_key(|it| it.koid)
    }

    pub fn pid(&self, process: Koid) -> Option<i32> {
        let process = self.processes.iter().find(|it| it.koid == process)?;
        Some(process.pid).filter(|&pid| pid != 0)
    }

    pub fn handles_to(&self, object: Koid) -> impl Iterator<Item = &Handle> {
        self.handles_to.get(&object).into_iter().flatten().map(|&index| &self.handles[index])
    }

    pub fn holders(&self, object: Koid) -> BTreeSet<Holder> {
        let (mut holders, mut seen) = (BTreeSet::new(), BTreeSet::from([object]));
        let mut pending = vec![object];
        while let Some(next) = pending.pop() {
            let is_in_message = next != object;
            let processes = self.handles_to(next).map(|handle| handle.process);
            holders.extend(processes.map(|process| Holder { process, is_in_message }));
            let carriers = self.carriers.get(&next).into_iter().flatten();
            pending.extend(carriers.filter(|&&carrier| seen.insert(carrier)));
        }
        holders
    }
}
