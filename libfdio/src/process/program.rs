//! Finding what Linux is to run for a path or a VMO: through binds, `#!` and `#!resolve`.

use fidl_bindings::fuchsia_process::{MAX_RESOLVE_NAME_SIZE, ResolverProxy};
use rustix::fs::{Access, FileType, MemfdFlags, OFlags};

use super::elf::{self, Linking};
use crate::host;
use crate::namespace::{Namespace, connect, path, route};
use crate::object::{attributes, vmo};
use crate::prelude::*;

const RESOLVE: &[u8] = b"#!resolve ";
const MAX_LINE: usize = RESOLVE.len() + MAX_RESOLVE_NAME_SIZE as usize;
const MAX_DEPTH: usize = 255;
const PIECE: u64 = 1 << 20;

/// An error, and what `fdio_spawn_etc` says about it.
pub struct Failure {
    pub error: Error,
    pub message: String,
}

impl<E: Into<Error>> From<E> for Failure {
    fn from(error: E) -> Self {
        Self { error: error.into(), message: String::new() }
    }
}

pub fn failure(error: impl Into<Error>, message: impl Into<String>) -> Failure {
    Failure { error: error.into(), message: message.into() }
}

/// For `map_err`: says what could not be done, and with which status.
pub fn failed_to<E: Into<Error>>(what: impl std::fmt::Display) -> impl FnOnce(E) -> Failure {
    move |error| {
        let error: Error = error.into();
        failure(error, format!("failed to {what}: {} ({})", error.status.into_raw(), error.status))
    }
}

pub struct Program {
    /// The host's path. Without one, `file` is a copy in memory.
    pub path: Option<CString>,
    /// A file that may be run but not read has none.
    pub file: Option<OwnedFd>,
    /// The loader service that a resolver gave with it.
    pub loader: Option<Handle>,
}

/// Copies a file to where Linux can run or load it.
pub fn copy_to_host(file: &dyn Object, name: &[u8]) -> Result<OwnedFd> {
    fill_host_file(name, |store| vmo::read_in_pieces(file, u64::MAX, store).map(drop))
}

type Store<'a> = &'a dyn Fn(&[u8], u64) -> Result<()>;

fn fill_host_file(name: &[u8], fill: impl FnOnce(Store<'_>) -> Result<()>) -> Result<OwnedFd> {
    let name = path::names(name).next_back().unwrap_or(b"program");
    let copy = rustix::fs::memfd_create(&name[..name.len().min(200)], MemfdFlags::CLOEXEC)?;
    fill(&|piece, offset| {
        require(rustix::io::pwrite(&copy, piece, offset)? == piece.len(), Errno::NOSPC)
    })?;
    // Linux refuses to run what is open for writing.
    host::open(format!("/proc/thread-self/fd/{}", copy.as_raw_fd()), OFlags::RDONLY)
}

impl Program {
    pub fn at(dirfd: RawFd, path: &CStr, flags: c_int) -> Result<Self> {
        let path = match route::resolve(dirfd, path, flags)? {
            Ok(mut target) => {
                let all = target.attributes()?;
                let may_run = all.mutable_attributes.mode.is_none_or(|mode| mode & 0o111 != 0);
                require(
                    may_run && attributes::mode(&all) & libc::S_IFMT == libc::S_IFREG,
                    Errno::ACCESS,
                )?;
                let file = copy_to_host(target.open(libc::O_RDONLY, 0)?.object(), path.to_bytes())?;
                return Ok(Self { path: None, file: Some(file), loader: None });
            }
            Err(path) if dirfd == libc::AT_FDCWD || path.as_bytes().starts_with(b"/") => path,
            Err(path) if path.is_empty() => host::c_string(format!("/proc/self/fd/{dirfd}"))?,
            Err(path) => host::c_string(
                [format!("/proc/self/fd/{dirfd}/").as_bytes(), path.as_bytes()].concat(),
            )?,
        };
        let is_file =
            FileType::from_raw_mode(rustix::fs::stat(&path)?.st_mode) == FileType::RegularFile;
        require(is_file, Error { status: Status::NOT_FILE, errno: Errno::ACCESS })?;
        rustix::fs::access(&path, Access::EXEC_OK)?;
        Ok(Self { file: host::open(&path, OFlags::RDONLY).ok(), path: Some(path), loader: None })
    }

    pub fn in_vmo(vmo: zx::Vmo) -> Result<Self, Failure> {
        let copy = || {
            vmo.read(&mut [0; MAX_LINE], 0)?;
            let name = vmo.get_name().unwrap_or_default();
            // Whoever filled it may not have said how much of it is content.
            let size = vmo.get_size()?;
            fill_host_file(name.as_bytes(), |store| {
                (0..size)
                    .step_by(PIECE as usize)
                    .try_for_each(|at| store(&vmo.read_to_vec(at, PIECE.min(size - at))?, at))
            })
        };
        let file = copy().map_err(failed_to("read executable vmo"))?;
        Ok(Self { path: None, file: Some(file), loader: None })
    }

    /// The first line, if this is a script.
    fn directive(&self) -> Result<Option<Vec<u8>>, Failure> {
        let mut line = vec![0; MAX_LINE];
        let Some(file) = &self.file else { return Ok(None) };
        rustix::io::pread(file, &mut line, 0).map_err(failed_to("read executable"))?;
        if !line.starts_with(b"#!") {
            return Ok(None);
        }
        let too_long = Error { status: Status::OUT_OF_RANGE, errno: Errno::NOEXEC };
        let end = line.iter().position(|byte| b"\n\0".contains(byte));
        line.truncate(end.ok_or_else(|| failure(too_long, "first line of script is too long"))?);
        Ok(Some(line))
    }

    /// Follows `#!` lines to a binary. Each interpreter goes in front of `arguments`, of which the
    /// first gives way to `script`, the path by which the interpreter can read it.
    pub fn interpret(
        mut self,
        script: Option<&CStr>,
        arguments: &mut Vec<CString>,
    ) -> Result<Self, Failure> {
        let (mut has_resolved, mut has_interpreter) = (false, false);
        for _ in 0..=MAX_DEPTH {
            let Some(line) = self.directive()? else { return Ok(self) };
            let name = line.strip_prefix(RESOLVE);
            if if name.is_some() { has_interpreter } else { has_resolved } {
                return Err(failure(
                    Errno::NOEXEC,
                    "a #! directive and a #!resolve directive cannot be mixed",
                ));
            }
            if let Some(name) = name {
                (self, has_resolved) = (resolve(name)?, true);
                continue;
            }

            let is_blank = |byte: &u8| b" \t".contains(byte);
            let mut words = line[2..]
                .trim_ascii()
                .splitn(2, is_blank)
                .map(<[u8]>::trim_ascii)
                .filter(|word| !word.is_empty());
            let invalid = Error { status: Status::INVALID_ARGS, errno: Errno::NOEXEC };
            let interpreter = host::c_string(
                words.next().ok_or_else(|| failure(invalid, "invalid #! interpreter spec"))?,
            )?;
            self = Self::at(libc::AT_FDCWD, &interpreter, 0).map_err(failed_to(format!(
                "load script interpreter '{}'",
                interpreter.to_string_lossy()
            )))?;
            if let Some(script) = script.filter(|_| !has_interpreter) {
                arguments.splice(..arguments.len().min(1), [script.to_owned()]);
            }
            arguments.splice(
                ..0,
                [interpreter].into_iter().chain(words.next().map(host::c_string).transpose()?),
            );
            has_interpreter = true;
        }
        Err(failure(Errno::LOOP, "hit recursion limit resolving interpreters"))
    }

    pub fn linking(&self) -> Linking {
        let Some(file) = &self.file else { return Linking::default() };
        let mut linking = elf::linking(file.as_fd());
        linking.is_copy = self.path.is_none();
        // The loader ignores `LD_PRELOAD` in a program that gains privileges.
        linking.bypasses_glibc |= rustix::fs::fstat(file).is_ok_and(|stat| {
            stat.st_mode & libc::S_ISUID != 0 && stat.st_uid != rustix::process::getuid().as_raw()
                || stat.st_mode & libc::S_ISGID != 0
                    && stat.st_gid != rustix::process::getgid().as_raw()
        });
        linking
    }

    /// The path to give Linux, in this process or in a child, for as long as this value lives.
    pub fn host_path(&self) -> Result<CString> {
        let in_memory = |file: &OwnedFd| {
            host::c_string(format!("/proc/{}/fd/{}", host::own_pid(), file.as_raw_fd()))
        };
        self.path.clone().map_or_else(|| in_memory(self.file.as_ref().ok_or(Status::INTERNAL)?), Ok)
    }
}

/// Asks `fuchsia.process.Resolver` for the program called `name`.
fn resolve(name: &[u8]) -> Result<Program, Failure> {
    let name = String::from_utf8_lossy(name);
    let ask = || -> Result<_> {
        let (client, request) = Channel::try_create()?;
        connect::service(Namespace::installed(), b"/svc/fuchsia.process.Resolver", request)?;
        Ok(ResolverProxy::new(client).resolve(&name)?)
    };
    let unreachable = |error: Error| Failure {
        error: Status::INTERNAL.into(),
        ..failed_to("reach the resolver service")(error)
    };
    let (status, executable, loader) = ask().map_err(unreachable)?;
    let executable = zx::ok(status.into_raw())
        .and(executable.ok_or(Status::BAD_HANDLE))
        .map_err(failed_to(format!("resolve {name}")))?;
    Ok(Program { loader: loader.map(Handle::from), ..Program::in_vmo(executable)? })
}
