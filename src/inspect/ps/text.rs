//! For people: a tree of tasks, and then the cycles.

use std::collections::BTreeMap;

use super::View;
use crate::inspect::system::Koid;
use crate::inspect::threads::{Item, State, Thread, Wait};
use crate::inspect::words::INCOMPLETE;
use crate::names;
use crate::procfs::Call;
use crate::terminal::{Palette, Style, count, quote};

/// How many of a port's watches are listed.
const MOST_WATCHES: usize = 16;

impl View {
    pub fn text(&self, palette: Palette) -> String {
        let mut lines = self.tree(palette);
        for cycle in &self.cycles.deadlocks {
            let is_timed = cycle.iter().any(|&index| self.threads[index].time_left.is_some());
            let end = if is_timed { ", until a deadline passes" } else { "" };
            let heading = format!("Deadlock: a cycle of {}{end}", count(cycle.len(), "thread"));
            lines.extend([String::new(), palette.paint(Style::Red, heading)]);
            lines.extend(cycle.iter().flat_map(|&index| self.in_full(index)));
        }
        for suspect in &self.cycles.suspects {
            let heading = "These threads are waiting for each other's processes:";
            lines.extend([String::new(), palette.paint(Style::Yellow, heading)]);
            lines.extend(suspect.threads.iter().flat_map(|&index| self.in_full(index)));
            lines.push("They will go on when one of these answers:".into());
            lines.extend(suspect.unless.iter().flat_map(|&index| self.in_full(index)));
        }
        lines.join("\n") + "\n" + if self.system.is_complete { "" } else { INCOMPLETE }
    }

    fn tree(&self, palette: Palette) -> Vec<String> {
        let (system, mut lines, mut depths) = (&self.system, Vec::new(), BTreeMap::new());
        for job in &system.jobs {
            let depth: usize = depths.get(&job.parent).map_or(0, |above| above + 1);
            depths.insert(job.koid, depth);
            let mut add = |below: usize, line: String| {
                lines.push("  ".repeat(depth + below) + &line);
            };
            add(0, system.object_label(job.koid));
            for process in system.processes.iter().filter(|process| process.job == job.koid) {
                let mut line = system.object_label(process.koid);
                line.extend(system.pid(process.koid).map(|pid| format!(", pid {pid}")));
                let state = Some(self.state_of(process)).filter(|&state| state != "running");
                line.extend(state.map(|state| format!(": {state}")));
                add(1, palette.paint(Style::Bold, line));
                for thread in self.threads_of(process.koid) {
                    let koid = thread.koid.map(|koid| format!("{koid} ")).unwrap_or_default();
                    let tid = thread.tid.map(|tid| format!(", tid {tid}")).unwrap_or_default();
                    let (doing, details) = self.doing(thread);
                    let doing = palette.paint(Style::Cyan, doing);
                    add(2, format!("thread {koid}{}{tid}: {doing}", quote(&thread.name)));
                    details.into_iter().for_each(|detail| add(3, detail));
                }
            }
        }
        lines
    }

    fn in_full(&self, index: usize) -> Vec<String> {
        let thread = &self.threads[index];
        let process = self.system.process_label(thread.process);
        let (doing, details) = self.doing(thread);
        let first = format!("  {} of {process}: {doing}", self.thread_label(thread.tid));
        [first].into_iter().chain(details.iter().map(|detail| format!("    {detail}"))).collect()
    }

    fn thread_label(&self, tid: Option<i32>) -> String {
        let thread = self.threads.iter().find(|thread| thread.tid == tid);
        let name = quote(thread.map(|thread| &thread.name[..]).unwrap_or_default());
        format!("thread {name} (tid {})", tid.unwrap_or(0))
    }

    /// A summary, and the lines to go under it.
    fn doing(&self, thread: &Thread) -> (String, Vec<String>) {
        let mut parts = Vec::new();
        if thread.state == State::Stopped && thread.is_in_transaction {
            parts.push("stopped inside the kernel, holding up those who need its locks".into());
        } else if thread.state != State::Blocked {
            parts.push(thread.state.name().into());
        }
        let (summary, details) = thread.wait.as_ref().map(|wait| self.wait(wait)).unzip();
        parts.extend(summary);
        parts.extend(thread.time_left.map(|left| format!("{:.1} s left", left as f64 / 1e9)));
        (parts.join(", "), details.unwrap_or_default())
    }

    fn wait(&self, wait: &Wait) -> (String, Vec<String>) {
        let system = &self.system;
        let alone = |summary: String| (summary, Vec::new());
        match *wait {
            Wait::Call { channel, is_request_read, .. } => {
                let request = if is_request_read { "has been read" } else { "is unread" };
                let detail = format!("the request {request}{}", self.other_end(channel));
                (format!("zx_channel_call on {}", system.object_label(channel)), vec![detail])
            }
            Wait::Signals { is_many, ref items } => {
                let call = if is_many { "zx_object_wait_many" } else { "zx_object_wait_one" };
                (call.into(), items.iter().map(|&item| self.item(item)).collect())
            }
            Wait::Port(port) => {
                let watch = |(key, item)| format!("key {key:#x}: {}", self.item(item));
                let mut details: Vec<_> =
                    self.watches(port).take(MOST_WATCHES).map(watch).collect();
                match self.watches(port).len() - details.len() {
                    0 => {}
                    rest => details.push(format!("and {rest} more, which --json lists")),
                }
                (format!("zx_port_wait on {}", system.object_label(port)), details)
            }
            Wait::Interrupt(it) => {
                alone(format!("zx_interrupt_wait on {}", system.object_label(it)))
            }
            Wait::Futex { address, owner: None } => alone(format!("futex {address:#x}")),
            Wait::Futex { address, owner } => {
                alone(format!("futex {address:#x}, owned by {}", self.thread_label(owner)))
            }
            Wait::Exception(exception) => {
                alone(format!("in an exception {}", system.whereabouts(system.object(exception))))
            }
            Wait::Pager => alone("waiting for a pager".into()),
            Wait::Sleep | Wait::Linux(Call::Sleep) => alone("sleeping".into()),
            Wait::Linux(Call::Join { tid }) => {
                alone(format!("joining {}", self.thread_label(Some(tid))))
            }
            Wait::Linux(Call::Mutex { address, owner }) => {
                alone(format!("mutex {address:#x}, owned by {}", self.thread_label(Some(owner))))
            }
            Wait::Linux(Call::Pause) => alone("in Linux's pause".into()),
            Wait::Linux(Call::Other(Some(name))) => alone(format!("in Linux's {name}")),
            Wait::Linux(Call::Other(None)) => alone("in a Linux call".into()),
        }
    }

    fn item(&self, Item { object, signals, .. }: Item) -> String {
        let kind = self.system.object(object).object_type;
        let (signals, label) = (names::signals(kind, signals), self.system.object_label(object));
        format!("{signals} on {label}{}", self.other_end(object))
    }

    fn other_end(&self, object: Koid) -> String {
        let whereabouts = self.system.peer(object).map(|peer| self.system.whereabouts(peer));
        whereabouts.map(|it| format!("; the other end is {it}")).unwrap_or_default()
    }
}
