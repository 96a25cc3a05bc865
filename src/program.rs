//! Finding a program, and telling whether the loader will preload anything into it.

use std::env;
use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use crate::advice;
use crate::console::say;

/// The exit codes that shells have for these cases.
const CANNOT_RUN: u8 = 126;
const NOT_FOUND: u8 = 127;

const DEFAULT_PATH: &str = "/bin:/usr/bin";

/// Linux reads a `#!` line, and in practice ELF's program headers, from the first page.
const HEAD_SIZE: u64 = 4096;
const MAX_INTERPRETERS: usize = 4;

const PT_INTERP: u64 = 3;
const ET_DYN: u64 = 3;
const SET_USER_ID: u32 = 0o4000;

/// The file to run for `name`. If there is none that `library` can be preloaded into, it says why.
pub fn locate(name: &OsStr, library: &str) -> Result<PathBuf, ExitCode> {
    let path = find_or_complain(name)?;
    check_reachable(&path, library).map_err(|cause| cannot_run(name, cause)).map(|()| path)
}

pub fn find_or_complain(name: &OsStr) -> Result<PathBuf, ExitCode> {
    find(name).ok_or_else(|| {
        let cause = if name.as_bytes().contains(&b'/') {
            "no such file: check the path, and that the program has been built".into()
        } else if Path::new(name).is_file() {
            format!("command not found: for the file in this folder, say ./{}", name.display())
        } else {
            "command not found: put its folder on PATH, or give its path".into()
        };
        say(&format!("{}: {cause}", name.display()));
        NOT_FOUND.into()
    })
}

/// Says why Linux would not start the program.
pub fn cannot_start(name: &OsStr, error: &io::Error) -> ExitCode {
    let cause = advice::cause(error);
    let Some(file) = find(name).and_then(|path| fs::metadata(path).ok()) else {
        return cannot_run(name, cause);
    };
    let advice = match error.kind() {
        ErrorKind::PermissionDenied if file.is_dir() => "it is a folder, so name a program in it",
        ErrorKind::PermissionDenied => "if it is a program, allow it to run with chmod +x",
        ErrorKind::NotFound => "its interpreter is missing, and `file` tells which that is",
        _ => return cannot_run(name, cause),
    };
    cannot_run(name, format!("{cause}: {advice}"))
}

fn cannot_run(name: &OsStr, cause: String) -> ExitCode {
    say(&format!("{}: {cause}", name.display()));
    CANNOT_RUN.into()
}

/// The file that a shell would run for `name`, or complain of.
fn find(name: &OsStr) -> Option<PathBuf> {
    if name.as_bytes().contains(&b'/') {
        return Some(PathBuf::from(name)).filter(|path| path.try_exists().unwrap_or(true));
    }
    let folders = env::var_os("PATH").unwrap_or(DEFAULT_PATH.into());
    let files = || {
        let paths = env::split_paths(&folders).map(|folder| Path::new(".").join(folder).join(name));
        paths.filter(|path| path.is_file())
    };
    files()
        .find(|path| fs::metadata(path).is_ok_and(|it| it.mode() & 0o111 != 0))
        .or_else(|| files().next())
}

/// Says why `library` could not reach the program. What cannot be read is left for `exec` to judge.
fn check_reachable(program: &Path, library: &str) -> Result<(), String> {
    let mut path = program.to_owned();
    for _ in 0..=MAX_INTERPRETERS {
        let Some(head) = read_head(&path) else { break };
        if let Some(interpreter) = interpreter(&head) {
            path = interpreter.into();
            if !path.exists() {
                return Err(format!("its interpreter {path:?} is missing"));
            }
        } else if let Some(fault) = fault_of_binary(&path, &head) {
            let subject =
                if path == program { "it".into() } else { format!("its interpreter {path:?}") };
            return Err(format!("{subject} is {fault}, so {library} cannot be preloaded into it"));
        } else {
            break;
        }
    }
    Ok(())
}

fn read_head(path: &Path) -> Option<Vec<u8>> {
    // Opening a FIFO would block.
    let (file, mut head) = (path.is_file().then(|| File::open(path))?.ok()?, Vec::new());
    file.take(HEAD_SIZE).read_to_end(&mut head).ok().map(|_| head)
}

fn interpreter(head: &[u8]) -> Option<&OsStr> {
    let line = head.strip_prefix(b"#!")?.split(|byte| *byte == b'\n').next()?;
    line.split(|byte| b" \t".contains(byte)).find(|word| !word.is_empty()).map(OsStr::from_bytes)
}

fn fault_of_binary(path: &Path, head: &[u8]) -> Option<&'static str> {
    let field = |offset: u64, size: usize| {
        let bytes = head.get(offset as usize..)?.get(..size)?;
        Some(bytes.iter().rev().fold(0, |value, byte| value << 8 | u64::from(*byte)))
    };
    if *head.strip_prefix(b"\x7fELF")?.first()? == 1 {
        return Some("a 32-bit program");
    }
    let (kind, table, stride, count) = (field(16, 2)?, field(32, 8)?, field(54, 2)?, field(56, 2)?);
    let segments: Vec<u64> = (0..count)
        .map(|index| field(table.checked_add(index * stride)?, 4))
        .collect::<Option<_>>()?;
    // The loader has no loader of its own, but does preload when it is run by name.
    let is_loader = kind == ET_DYN && path.file_name()?.as_bytes().starts_with(b"ld");
    if !segments.is_empty() && !segments.contains(&PT_INTERP) && !is_loader {
        return Some("a statically linked program");
    }
    let (file, this_process) = (fs::metadata(path).ok()?, fs::metadata("/proc/self").ok()?);
    (file.mode() & SET_USER_ID != 0 && file.uid() != this_process.uid())
        .then_some("a set-user-ID program")
}
