//! Turns the calls into lines, and hands them to the timeline.

use std::collections::HashMap;
use std::fmt::Write;
use std::io;

use trace_link::Record;

use super::call::{Call, Ending, Progress};
use super::describe::{Describer, Description, Named};
use super::filter::Filter;
use super::output::Output;
use super::sequence::{Point, acts_first};
use super::timeline::Timeline;
use super::values;
use crate::terminal::{Palette, Style, escape};

/// A call that takes this long has its duration shown.
const NOTABLE: i64 = 1_000_000;

const PROCESS_STYLES: [Style; 4] = [Style::Green, Style::Magenta, Style::Blue, Style::Yellow];

pub struct Report {
    lines: Output,
    timeline: Option<Timeline>,
    describer: Describer,
    filter: Filter,
    palette: Palette,
    /// The time that the others count from.
    origin: i64,
    processes: HashMap<i32, Process>,
}

/// The latest names, for the calls that come without.
#[derive(Default)]
struct Process {
    /// How many processes were seen before it.
    rank: usize,
    image: u64,
    name: Vec<u8>,
    threads: HashMap<i32, Vec<u8>>,
}

pub struct Who<'a> {
    pub process: &'a [u8],
    pub thread: &'a [u8],
}

impl Report {
    pub fn new(
        lines: Output,
        timeline: Option<Timeline>,
        describer: Describer,
        filter: Filter,
        origin: i64,
    ) -> Self {
        let (palette, processes) = (lines.palette(), HashMap::new());
        Self { lines, timeline, describer, filter, palette, origin, processes }
    }

    pub fn tell(&mut self, point: Point, call: &Call) {
        let is_due = match point {
            Point::Began => acts_first(call),
            Point::Overdue => call.is_pending(),
            Point::Ended => call.progress.get() != Progress::Everything,
        };
        if is_due {
            let time = call.end_time().filter(|_| point == Point::Ended);
            self.show(call, time.unwrap_or(call.entry.time));
        }
        match (&mut self.timeline, point) {
            (Some(timeline), Point::Began) if acts_first(call) => timeline.begin(call),
            (Some(timeline), Point::Ended) => timeline.end(call, self.origin),
            _ => {}
        }
    }

    pub fn flush(&mut self) {
        self.lines.flush();
        self.timeline.iter_mut().for_each(Timeline::flush);
    }

    pub fn finish(self) -> io::Result<()> {
        self.lines.finish().and(self.timeline.map_or(Ok(()), Timeline::finish))
    }

    fn show(&mut self, call: &Call, time: i64) {
        if !call.is_pending() {
            call.progress.set(Progress::Everything);
        }
        let messages = self.describer.study(call);
        let method = messages.method.clone();
        call.is_selected.set(self.filter.selects(call.name(), method.as_deref()));
        if !call.is_selected.get() {
            return;
        }
        let mut what = self.describer.describe(call, messages);
        what.result = self.result(call, what.result);

        let Record { pid, tid, .. } = call.entry;
        let process = &self.processes[&pid];
        let thread = process.threads.get(&tid).map_or(&[][..], Vec::as_slice);
        let who = Who { process: &process.name, thread };
        let style = PROCESS_STYLES[process.rank % PROCESS_STYLES.len()];
        let elapsed = (time - self.origin).max(0) / 1000;
        self.lines.line(&format!(
            "{} {} {}",
            self.palette.paint(
                Style::Dim,
                format_args!("{}.{:06}", elapsed / 1_000_000, elapsed % 1_000_000)
            ),
            self.palette.paint(style, format_args!("{} {pid}:{tid}", who.label())),
            self.statement(call, &what),
        ));
        if let (Some(timeline), false) = (&mut self.timeline, call.is_pending()) {
            timeline.add(call, &who, &what, method.as_deref(), self.origin);
        }
    }

    fn result(&self, call: &Call, value: Option<String>) -> Option<String> {
        let paint = |style: Style, text: &str| Some(self.palette.paint(style, text));
        match &*call.ending.borrow() {
            Ending::Pending => paint(Style::Yellow, "? (blocked)"),
            Ending::Left => Some("? (does not return)".into()),
            Ending::Lost(_, reason) => paint(Style::Red, &format!("? (never returned: {reason})")),
            Ending::Returned(_) if call.status().is_some_and(|it| it < 0) => {
                paint(Style::Red, &value?)
            }
            Ending::Returned(_) => value,
        }
    }

    fn statement(&self, call: &Call, what: &Description) -> String {
        let list = |values: &Named| {
            values
                .iter()
                .map(|(name, text)| format!("{name}={text}"))
                .collect::<Vec<_>>()
                .join(", ")
        };
        let name = self.palette.paint(Style::Bold, escape(&call.entry.syscall));
        let mut text = format!("{name}({})", list(&what.inputs));
        what.result.iter().for_each(|result| _ = write!(text, " = {result}"));
        if !what.outputs.is_empty() {
            _ = write!(text, " ({})", list(&what.outputs));
        }
        if let Some(taken @ NOTABLE..) = call.end_time().map(|end| end - call.entry.time) {
            let taken = format_args!("<{}>", values::duration(taken)).to_string();
            _ = write!(text, " {}", self.palette.paint(Style::Dim, taken));
        }
        text
    }

    pub fn note_names(&mut self, record: &Record) {
        let rank = self.processes.len();
        let process =
            self.processes.entry(record.pid).or_insert(Process { rank, ..Process::default() });
        let is_new_image = std::mem::replace(&mut process.image, record.image) != record.image;
        if is_new_image {
            process.threads.clear();
        }
        if is_new_image || record.identity.system != 0 {
            process.name.clone_from(&record.identity.process);
        }
        if record.identity.system != 0 {
            process.threads.entry(record.tid).or_default().clone_from(&record.identity.thread);
        }
    }
}

impl Who<'_> {
    /// The thread's name is left out if it says nothing.
    fn label(&self) -> String {
        let is_telling = ![b"", self.process, b"initial-thread"].contains(&self.thread);
        let process = escape(self.process);
        if is_telling { format!("{process}/{}", escape(self.thread)) } else { process }
    }
}
