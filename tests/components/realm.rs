//! A package in a scratch folder, and the command run on it.

use std::io::{BufRead, BufReader};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;
use std::{env, fs, io, process, thread};

use rustix::process::{Pid, Signal, kill_process_group};

/// Takes `"NAME" => "manifest"` for each `meta/NAME.cml`.
macro_rules! realm {
    ($($name:literal => $text:expr),* $(,)?) => {{
        fn here() {}
        $crate::realm::Realm::new(std::any::type_name_of_val(&here), &[$(($name, $text)),*])
    }};
}

/// A leaf that answers each connection to `test.Name` with its process id.
pub const SERVER: &str = "{ program: { @server }, capabilities: [{ protocol: 'test.Name' }],
    expose: [{ protocol: 'test.Name', from: 'self' }] }";

pub struct Realm {
    folder: PathBuf,
    test: String,
}

impl Realm {
    pub fn new(function: &str, manifests: &[(&str, &str)]) -> Self {
        crate::inside::act_common_parts();
        let test = function.split_once("::").unwrap().1.strip_suffix("::here").unwrap().to_owned();
        let name = format!("{}-{} é#%", test.replace("::", "-"), process::id());
        let realm = Self { folder: PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name), test };
        for (name, text) in manifests {
            realm.write(&format!("meta/{name}.cml"), realm.expand(text));
        }
        realm
    }

    fn expand(&self, text: &str) -> String {
        let (program, test) = (env::current_exe().unwrap(), &self.test);
        let mut pieces = text.split('@');
        let first = pieces.next().unwrap().to_owned();
        pieces.fold(first, |text, piece| {
            let (part, rest) = piece.split_at(piece.find([' ', ',']).unwrap());
            let arguments = ["--exact", test, "--nocapture", "--quiet"];
            format!(
                "{text}binary: {program:?}, args: {arguments:?}, env: {{ PART: {part:?} }}{rest}"
            )
        })
    }

    pub fn path(&self, relative: &str) -> PathBuf {
        self.folder.join(relative)
    }

    pub fn write(&self, relative: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(relative).parent().unwrap()).unwrap();
        fs::write(self.path(relative), contents).unwrap();
    }

    pub fn read(&self, relative: &str) -> String {
        fs::read_to_string(self.path(relative)).unwrap()
    }

    /// Starts `zirconia component` in the package, in a process group of its own.
    pub fn start(&self, arguments: &str) -> Running {
        let (reader, writer) = io::pipe().unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_zirconia"));
        command.arg("component").args(arguments.split(' ')).current_dir(&self.folder);
        command.env("XDG_STATE_HOME", self.path("home")).process_group(0).stdin(Stdio::null());
        let child = command.stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
        let (sender, lines) = mpsc::channel();
        thread::spawn(move || {
            BufReader::new(reader).lines().map_while(Result::ok).try_for_each(|it| sender.send(it))
        });
        Running { child, lines, output: String::new() }
    }

    /// The output of a command that must end with `code`.
    #[track_caller]
    pub fn expect(&self, arguments: &str, code: i32) -> String {
        self.start(arguments).finish(Some(code))
    }

    #[track_caller]
    pub fn run(&self) -> String {
        self.expect("run meta/root.cml", 0)
    }
}

impl Drop for Realm {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.folder);
    }
}

pub struct Running {
    child: Child,
    lines: Receiver<String>,
    output: String,
}

impl Running {
    #[track_caller]
    fn read_line(&mut self) -> bool {
        match self.lines.recv_timeout(Duration::from_secs(60)) {
            Ok(line) => self.output += &(line + "\n"),
            Err(mpsc::RecvTimeoutError::Disconnected) => return false,
            Err(_) => panic!("stuck after:\n{}", self.output),
        }
        true
    }

    #[track_caller]
    pub fn await_text(&mut self, text: &str) {
        while !self.output.contains(text) {
            assert!(self.read_line(), "no {text:?} in:\n{}", self.output);
        }
    }

    /// As a terminal does it: to the whole group.
    pub fn signal(&self, signal: Signal) {
        kill_process_group(Pid::from_child(&self.child), signal).unwrap();
    }

    #[track_caller]
    pub fn finish(mut self, code: Option<i32>) -> String {
        while self.read_line() {}
        assert_eq!(self.child.wait().unwrap().code(), code, "{}", self.output);
        assert!(!self.output.contains("panicked"), "{}", self.output);
        std::mem::take(&mut self.output)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

/// `output` has each of `texts`, in that order.
#[track_caller]
pub fn assert_has(output: &str, texts: &[&str]) {
    let mut rest = output;
    for text in texts {
        rest = rest
            .split_once(text)
            .unwrap_or_else(|| panic!("no {text:?} in its place in:\n{output}"))
            .1;
    }
}
