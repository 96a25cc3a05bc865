//! The output of `zirconia ps`.

mod json;
mod text;

use zircon_abi::survey::{Process, Watch};

use super::cycles::Cycles;
use super::system::{Koid, System};
use super::threads::{Item, State, Thread};

pub struct View {
    pub system: System,
    pub threads: Vec<Thread>,
    pub cycles: Cycles,
}

impl View {
    fn threads_of(&self, process: Koid) -> impl Iterator<Item = &Thread> {
        self.threads.iter().filter(move |thread| thread.process == process)
    }

    fn watches(&self, port: Koid) -> impl ExactSizeIterator<Item = (u64, Item)> {
        let watches = self.system.watches.get(&port).map(Vec::as_slice).unwrap_or_default();
        let item = |&Watch { key, object, handle, signals, .. }: &Watch| {
            (key, Item { object, handle, signals })
        };
        watches.iter().map(item)
    }

    fn state_of(&self, process: &Process) -> &'static str {
        let all_are = |state: State| {
            self.threads_of(process.koid).all(|it| [state, State::Dead].contains(&it.state))
        };
        match process.pid {
            _ if process.is_ending => "dead",
            0 => "new",
            // A raw process has no threads at first.
            _ if self.threads_of(process.koid).next().is_none() => "running",
            _ if all_are(State::Dead) => "dead",
            _ if all_are(State::Stopped) => "stopped",
            _ => "running",
        }
    }
}

impl State {
    fn name(self) -> &'static str {
        match self {
            Self::Starting => "starting",
            Self::Running => "running",
            Self::Blocked => "blocked",
            Self::Suspended => "suspended",
            Self::Stopped => "stopped",
            Self::Dead => "dead",
        }
    }
}
