//! Printing the reports of leaked and misused handles.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use heapdump_collector::symbols::{Line, Symbolizer};
use zircon_checks::{Frame, HandleStory, Misuse, Report};

use crate::console::show;
use crate::names;
use crate::terminal::{Palette, Style, count, escape, quote};

/// How many of the handles that one stack made are named.
const MOST_NAMED: usize = 4;

/// Below these, a stack has nothing of the program's.
const OUTERMOST: [&str; 2] = ["__libc_start_call_main", "start_thread"];

#[derive(Default)]
pub struct Findings {
    leaked_handles: usize,
    leaking_processes: usize,
    /// The pids of those that misused a handle.
    stopped: Vec<i32>,
}

#[derive(Default)]
pub struct Symbols(Symbolizer);

impl Findings {
    pub fn add(&mut self, pid: i32, report: &Report, symbols: &mut Symbols) {
        let who = format!("{} (pid {pid})", quote(&report.process_name));
        let mut stack = |frames: &[Frame]| symbols.stack(report, frames);
        if let Some(misuse) = &report.misuse {
            self.stopped.push(pid);
            show(&describe_misuse(&who, misuse, &mut stack));
        }
        if !report.leaks.is_empty() {
            self.leaked_handles += report.leaks.len();
            self.leaking_processes += 1;
            show(&describe_leaks(&who, &report.leaks, &mut stack));
        }
    }

    /// Sums them up, and says whether there were any.
    pub fn conclude(&self) -> bool {
        let processes = |number| count(number, "process");
        if self.leaked_handles > 0 {
            let (handles, places) =
                (count(self.leaked_handles, "handle"), processes(self.leaking_processes));
            show(&heading(&format!("failed: {handles} leaked in {places}")));
        }
        if !self.stopped.is_empty() {
            show(&heading(&format!("failed: {} used a bad handle", processes(self.stopped.len()))));
        }
        self.leaked_handles + self.stopped.len() > 0
    }

    pub fn has_stopped(&self, pid: i32) -> bool {
        self.stopped.contains(&pid)
    }
}

fn heading(text: &str) -> String {
    format!("zirconia: {}\n", Palette::of(&io::stderr()).paint(Style::Red, text))
}

fn describe_leaks(
    who: &str,
    leaks: &[HandleStory],
    stack: &mut impl FnMut(&[Frame]) -> Vec<String>,
) -> String {
    let mut by_stack: BTreeMap<&[Frame], Vec<&HandleStory>> = BTreeMap::new();
    leaks.iter().for_each(|leak| by_stack.entry(&leak.made).or_default().push(leak));
    // Stacks that differ may still read the same.
    let mut by_text: BTreeMap<String, Vec<&HandleStory>> = BTreeMap::new();
    for (frames, leaks) in by_stack {
        by_text.entry(indented(stack(frames))).or_default().extend(leaks);
    }
    let mut groups: Vec<_> = by_text.into_iter().collect();
    groups.iter_mut().for_each(|(_, leaks)| leaks.sort_by_key(|leak| leak.koid));
    groups.sort_by_key(|(_, leaks)| (usize::MAX - leaks.len(), leaks[0].koid));

    let mut text = heading(&format!("{who} leaked {}", count(leaks.len(), "handle")));
    for (stack, leaks) in groups {
        text += &format!("\n  {} made by:\n{stack}", count(leaks.len(), "handle"));
        text.extend(leaks.iter().take(MOST_NAMED).map(|leak| format!("  - {}\n", label(leak))));
        if leaks.len() > MOST_NAMED {
            text += &format!("  - and {} more\n", leaks.len() - MOST_NAMED);
        }
    }
    text + "\n"
}

fn describe_misuse(
    who: &str,
    misuse: &Misuse,
    stack: &mut impl FnMut(&[Frame]) -> Vec<String>,
) -> String {
    let is_close =
        |stack: &[String]| stack.first().is_some_and(|call| call.starts_with("zx_handle_close"));
    let call = stack(&misuse.call);
    let (offence, rest) = match &misuse.story {
        Some(story) => {
            let (closed, made) = (stack(&story.closed), stack(&story.made));
            let offence = if is_close(&call) { "double close" } else { "use after close" };
            let how = if is_close(&closed) { "closed" } else { "closed, by being consumed," };
            let mut rest = format!("\n  It was {how} in:\n{}", indented(closed));
            if !made.is_empty() {
                rest += &format!("\n  It was made by:\n{}", indented(made));
            }
            (format!("{offence} of {}", label(story)), rest)
        }
        None => (
            format!("bad handle {:#010x}", misuse.value),
            "\n  That was never a handle in this process, or was closed long ago.\n".into(),
        ),
    };
    let (heading, thread) = (heading(&format!("{who}: {offence}")), quote(&misuse.thread_name));
    format!("{heading}\n  Thread {thread} called:\n{}{rest}\n", indented(call))
}

/// Such as `handle 0x1a200007 (vmo 1031 "pages")`.
fn label(story: &HandleStory) -> String {
    let name = match &story.object_name[..] {
        [] => String::new(),
        name => format!(" {}", quote(name)),
    };
    let kind = names::object_type(story.object_type);
    format!("handle {:#010x} ({kind} {}{name})", story.value, story.koid)
}

fn indented(stack: Vec<String>) -> String {
    if stack.is_empty() {
        return "    (a stack that could not be recorded)\n".into();
    }
    stack.iter().enumerate().map(|(depth, frame)| format!("    #{depth} {frame}\n")).collect()
}

impl Symbols {
    /// One line for each function, inlined or not.
    fn stack(&mut self, report: &Report, frames: &[Frame]) -> Vec<String> {
        let mut lines = Vec::new();
        for (depth, frame) in frames.iter().enumerate() {
            let Some(module) = frame.module.and_then(|index| report.modules.get(index as usize))
            else {
                lines.push(format!("{:#x}", frame.address));
                continue;
            };
            let path = Path::new(OsStr::from_bytes(&module.path));
            let found = self.0.lines_in(path, &module.build_id, frame.address);
            let function = found.last().map(|line| &line.function[..]).unwrap_or_default();
            if depth == 0 {
                lines.push(entry_point(function, path));
            } else if OUTERMOST.contains(&function) {
                break;
            } else {
                lines.extend(found.iter().map(|line| place(line, &module.path)));
            }
            if function == "main" {
                break;
            }
        }
        lines
    }
}

/// libzircon's are named for their calls, behind a Rust path and underscores.
fn entry_point(function: &str, library: &Path) -> String {
    let name =
        function.rsplit_once("::_").map_or(function, |(_, name)| name.trim_start_matches('_'));
    // One that ended in a jump has left only the frame of some helper.
    if name.contains(':') {
        let library = library.file_name().unwrap_or_default();
        return format!("a call into {}", escape(library.as_bytes()));
    }
    escape(name.as_bytes())
}

fn place(line: &Line, module: &[u8]) -> String {
    let function = escape(line.function.as_bytes());
    if line.file.is_empty() {
        // Without a symbol, the function is the module and an offset already.
        let module = module.rsplit(|&byte| byte == b'/').next().filter(|_| !line.symbol.is_empty());
        return function + &module.map(|it| format!(" in {}", escape(it))).unwrap_or_default();
    }
    let file = Path::new(&line.file);
    let near = std::env::current_dir().ok().and_then(|here| file.strip_prefix(here).ok());
    let file = escape(near.unwrap_or(file).as_os_str().as_bytes());
    format!("{function} at {file}:{}", line.number)
}
