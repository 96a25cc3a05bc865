//! `--perfetto`: the calls as a timeline, in Chrome's JSON trace format.

use std::collections::HashMap;
use std::fmt::Arguments;
use std::io;
use std::ops::Range;

use super::arrows::Arrows;
use super::call::Call;
use super::describe::Description;
use super::output::Output;
use super::report::Who;
use crate::terminal::{json_string, unpainted};

/// A viewer ties an arrow to the slice that holds its end, so each end lies this far inside its call.
const INSET: i64 = 10;
const MIN_DURATION: i64 = 5 * INSET;

pub struct Timeline {
    output: Output,
    arrows: Arrows,
    arrow_count: u64,
    /// The names that have been given out, by pid and tid. A process's own has no tid.
    names: HashMap<(i32, Option<i32>), Vec<u8>>,
    is_empty: bool,
}

impl Timeline {
    pub fn new(mut output: Output) -> Self {
        output.line(r#"{"displayTimeUnit":"ns","traceEvents":["#);
        let (arrows, names) = Default::default();
        Self { output, arrows, arrow_count: 0, names, is_empty: true }
    }

    /// Draws a call that has ended, one way or another. Times count from `origin`.
    pub fn add(
        &mut self,
        call: &Call,
        who: &Who,
        what: &Description,
        method: Option<&str>,
        origin: i64,
    ) {
        let (pid, tid) = (call.entry.pid, call.entry.tid);
        self.name(pid, None, who.process);
        self.name(pid, Some(tid), if who.thread.is_empty() { who.process } else { who.thread });
        let text = |text: &str| json_string(unpainted(text).as_bytes());
        let inputs = what.inputs.iter().map(|(name, it)| format!("\"{name}\":{}", text(it)));
        let outputs = what.outputs.iter().map(|(name, it)| format!("\"out {name}\":{}", text(it)));
        let result = what.result.iter().map(|it| format!("\"result\":{}", text(it)));
        let arguments = inputs.chain(result).chain(outputs).collect::<Vec<_>>().join(",");

        let mut name = call.entry.syscall.clone();
        method.inspect(|method| name.extend(format!(" {method}").bytes()));
        let times = call.entry.time - origin..end_of(call) - origin;
        self.slice(call, "syscall", &name, times, &arguments);
    }

    pub fn begin(&mut self, call: &Call) {
        self.arrows.begin(call);
    }

    /// Draws the arrows that lead to a call.
    pub fn end(&mut self, call: &Call, origin: i64) {
        let mut writes = self.arrows.end(call).unwrap_or_default();
        writes.retain(|write| write.is_selected && call.is_selected.get());
        let arrival = end_of(call) - 2 * INSET;
        // Perfetto points an arrow at whichever slice starts later. So a call that was already
        // waiting gets a small one at its end.
        if writes.iter().any(|write| write.time >= call.entry.time) {
            let times = arrival - INSET - origin..arrival + INSET - origin;
            self.slice(call, "arrival", b"arrival", times, "");
        }
        for write in writes {
            self.arrow_count += 1;
            let id = self.arrow_count;
            for (phase, pid, tid, time) in [
                (r#""s""#, write.pid, write.tid, write.time + INSET),
                (r#""f","bp":"e""#, call.entry.pid, call.entry.tid, arrival),
            ] {
                let ts = microseconds(time - origin);
                self.event(format_args!(
                    r#""ph":{phase},"cat":"flow","name":"message","id":{id},"pid":{pid},"tid":{tid},"ts":{ts}"#
                ));
            }
        }
    }

    pub fn flush(&mut self) {
        self.output.flush();
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.output.line("]}");
        self.output.finish()
    }

    fn slice(&mut self, call: &Call, kind: &str, name: &[u8], times: Range<i64>, arguments: &str) {
        let (pid, tid, name) = (call.entry.pid, call.entry.tid, json_string(name));
        let (ts, dur) = (microseconds(times.start), microseconds(times.end - times.start));
        let place = format!(r#""pid":{pid},"tid":{tid},"ts":{ts},"dur":{dur}"#);
        self.event(format_args!(
            r#""ph":"X","cat":"{kind}","name":{name},{place},"args":{{{arguments}}}"#
        ));
    }

    fn name(&mut self, pid: i32, tid: Option<i32>, name: &[u8]) {
        if self.names.get(&(pid, tid)).is_none_or(|known| known != name) {
            self.names.insert((pid, tid), name.into());
            let kind = if tid.is_some() { "thread_name" } else { "process_name" };
            let (tid, name) = (tid.unwrap_or(pid), json_string(name));
            self.event(format_args!(
                r#""ph":"M","name":"{kind}","pid":{pid},"tid":{tid},"args":{{"name":{name}}}"#
            ));
        }
    }

    fn event(&mut self, members: Arguments) {
        let separator = if std::mem::take(&mut self.is_empty) { ' ' } else { ',' };
        self.output.line(&format!("{separator}{{{members}}}"));
    }
}

fn end_of(call: &Call) -> i64 {
    call.end_time().unwrap_or(0).max(call.entry.time + MIN_DURATION)
}

fn microseconds(nanoseconds: i64) -> String {
    let nanoseconds = nanoseconds.max(0);
    format!("{}.{:03}", nanoseconds / 1000, nanoseconds % 1000)
}
