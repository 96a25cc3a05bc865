//! Following the program from its start to its end, and deciding when to take a profile.

use std::collections::BTreeMap;
use std::os::unix::process::CommandExt;
use std::process::{Command, ExitStatus};
use std::sync::Arc;
use std::{fmt, io};

use heapdump_link::{Ledger, Message, Settings, Vmos};
use program_wrapper::{Orphans, Program};
use zx::sys::zx_handle_t;
use zx::{AsHandleRef, Channel, Koid, Packet, Port, Signals, Status, Time, Vmo, WaitAsyncOpts};

use crate::files::{self, Files};
use crate::profile::Profile;
use crate::report::summary;
use crate::symbols::Symbolizer;
use crate::{Options, Result, say};

/// The keys of packets. Any other is the koid of a process that has ended.
const MAIL: u64 = 0;
const PROGRAM_ENDED: u64 = u64::MAX;

/// The program could not be started.
#[derive(Debug)]
pub struct LaunchError(pub io::Error);

pub struct Ending {
    pub status: ExitStatus,
    /// Whether every profile was written. What went wrong has been said.
    pub is_complete: bool,
}

/// A program that is recording, or was until it ended.
struct Subject {
    /// The wait for its end lasts as long as this handle.
    _process: zx::Process,
    koid: Koid,
    vmos: Vmos,
}

enum Occasion {
    Tick(u32),
    Requested(Vec<u8>, Vmo),
    Ended,
    /// A descendant is still running when the program ends.
    Outlived,
}

struct Watch<'a> {
    options: &'a Options,
    program: i32,
    port: &'a Port,
    subjects: BTreeMap<i32, Subject>,
    files: Files<'a>,
    symbolizer: Symbolizer,
    is_complete: bool,
}

/// Runs `command`, which must see to it that `libheapdump` is loaded.
pub fn run(mut command: Command, options: &Options) -> Result<Ending> {
    let files = Files::new(options)?;
    let (port, (mailbox, inbox)) = (Arc::new(Port::try_create()?), Channel::try_create()?);
    let settings = Settings {
        collector_pid: std::process::id() as i32,
        collector: zx::process_self().get_koid()?,
        inbox: inbox.raw_handle(),
        children: options.children,
        max_blocks: options.max_blocks,
    };
    command.env(Settings::VARIABLE, settings.to_string());
    withhold(&mut command, [port.raw_handle(), mailbox.raw_handle(), inbox.raw_handle()]);
    let bell = port.clone();
    let on_end =
        move || _ = bell.queue(&Packet::from_user_packet(PROGRAM_ENDED, 0, Default::default()));
    let program = Program::start(command, Orphans::Left, on_end).map_err(LaunchError)?;

    let mut watch = Watch {
        options,
        program: program.pid,
        port: &port,
        subjects: BTreeMap::new(),
        files,
        symbolizer: Symbolizer::default(),
        is_complete: true,
    };
    let followed = watch.follow(&mailbox);
    // Whatever went wrong here, the program must not be left waiting for a reader.
    drop(mailbox);
    watch.check(followed);
    Ok(Ending { status: program.wait(), is_complete: watch.is_complete })
}

/// The program starts by `fork`, and so with all of this process's handles but these.
#[allow(unsafe_code)]
fn withhold(command: &mut Command, handles: [zx_handle_t; 3]) {
    // SAFETY: after `fork`, the child's handles are its own to close.
    unsafe {
        command.pre_exec(move || {
            handles.iter().for_each(|&handle| _ = zx::sys::zx_handle_close(handle));
            Ok(())
        });
    }
}

impl Watch<'_> {
    fn follow(&mut self, mailbox: &Channel) -> Result<()> {
        let period = self.options.every.map_or(zx::Duration::INFINITE, zx::Duration::from);
        let (mut due, mut ticks) = (Time::after(period), 0);
        let await_mail = |port| {
            mailbox.wait_async_handle(port, MAIL, Signals::CHANNEL_READABLE, WaitAsyncOpts::empty())
        };
        await_mail(self.port)?;
        loop {
            let key = match self.port.wait(due) {
                Err(Status::TIMED_OUT) => None,
                other => Some(other?.key()),
            };
            // What a process wrote comes before its end, in whichever order the packets are.
            self.read_mail(mailbox)?;
            match key {
                Some(MAIL) => await_mail(self.port)?,
                Some(PROGRAM_ENDED) => return self.finish(),
                Some(koid) => self.bury(Koid::from_raw(koid)),
                None => {
                    ticks += u32::from(!self.subjects.is_empty());
                    self.pids().into_iter().for_each(|pid| self.take(pid, Occasion::Tick(ticks)));
                    // When a profile takes longer than the period, the program still gets to run.
                    due = Some(due + period)
                        .filter(|&due| due > Time::get_monotonic())
                        .unwrap_or_else(|| Time::after(period));
                }
            }
        }
    }

    fn read_mail(&mut self, mailbox: &Channel) -> Result<()> {
        loop {
            match Message::receive(mailbox) {
                Err(Status::SHOULD_WAIT) => return Ok(()),
                Err(status) => return Err(status.into()),
                Ok(Message::Started { pid, process, vmos }) => self.admit(pid, process, vmos)?,
                Ok(Message::Snapshot { pid, name, allocations }) => {
                    self.take(pid, Occasion::Requested(name, allocations));
                }
            }
        }
    }

    fn admit(&mut self, pid: i32, process: zx::Process, vmos: Vmos) -> Result<()> {
        let koid = process.get_koid()?;
        if pid != self.program {
            if !self.options.children {
                return Ok(());
            }
            if let Some(namesake) = self.subjects.get(&pid).filter(|earlier| earlier.koid != koid) {
                self.bury(namesake.koid);
            }
            let (key, ended) = (koid.raw_koid(), Signals::PROCESS_TERMINATED);
            process.wait_async_handle(self.port, key, ended, WaitAsyncOpts::empty())?;
        }
        self.subjects.insert(pid, Subject { _process: process, koid, vmos });
        Ok(())
    }

    fn bury(&mut self, koid: Koid) {
        if let Some((&pid, _)) = self.subjects.iter().find(|(_, subject)| subject.koid == koid) {
            self.take(pid, Occasion::Ended);
            self.subjects.remove(&pid);
        }
    }

    fn finish(&mut self) -> Result<()> {
        for pid in self.pids() {
            if pid != self.program {
                self.take(pid, Occasion::Outlived);
            }
        }
        if !self.subjects.contains_key(&self.program) {
            return Err("there is no profile: the program never started libheapdump".into());
        }
        self.take(self.program, Occasion::Ended);
        Ok(())
    }

    fn pids(&self) -> Vec<i32> {
        self.subjects.keys().copied().collect()
    }

    fn take(&mut self, pid: i32, occasion: Occasion) {
        let taken = self.try_take(pid, occasion);
        self.check(taken.map_err(|error| format!("no profile of process {pid}: {error}").into()));
    }

    fn try_take(&mut self, pid: i32, occasion: Occasion) -> Result<()> {
        let Some(Subject { vmos, .. }) = self.subjects.get(&pid) else { return Ok(()) };
        let ledger = Ledger::new(&vmos.ledger)?;
        let allocations = match &occasion {
            Occasion::Tick(_) | Occasion::Outlived => &ledger.paused(|| vmos.snapshot())?,
            Occasion::Requested(_, snapshot) => snapshot,
            Occasion::Ended => &vmos.allocations,
        };
        let mut profile =
            Profile::read(allocations, &vmos.resources, &ledger, &mut self.symbolizer)?;
        // What the program asked for is of that program, whatever has happened since.
        profile.is_replaced &= !matches!(occasion, Occasion::Requested(..));

        let is_program = pid == self.program;
        let mut labels = Vec::from_iter((!is_program).then(|| format!("pid{pid}")));
        match &occasion {
            Occasion::Tick(number) => labels.push(format!("{number:04}")),
            Occasion::Requested(name, _) => labels.push(files::label_of(name)),
            // Most children of a shell are like that.
            _ if !is_program && profile.samples.is_empty() => return Ok(()),
            _ => {}
        }
        let is_last = labels.is_empty();
        if is_program && matches!(occasion, Occasion::Tick(_)) {
            self.files.write_latest(&profile)?;
        }
        let written = if is_last {
            self.files.write_latest(&profile)
        } else {
            self.files.write_labelled(&profile, &labels.join("."))
        };
        // The figures are worth having even if the file could not be written.
        let path = written.as_deref().unwrap_or("the profile".as_ref());
        say(&summary::render(&profile, path, if is_last { self.options.top } else { 0 }));
        written.map(drop)
    }

    fn check(&mut self, result: Result<()>) {
        if let Err(error) = result {
            say(&format!("zirconia: {error}\n"));
            self.is_complete = false;
        }
    }
}

impl fmt::Display for LaunchError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for LaunchError {}
