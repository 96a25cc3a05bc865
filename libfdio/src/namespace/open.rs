//! Opening and examining what a path leads to.

use std::sync::atomic::AtomicU32;

use fio::Flags;
use libc::{
    O_ACCMODE, O_APPEND, O_CREAT, O_DIRECTORY, O_EXCL, O_NONBLOCK, O_PATH, O_RDONLY, O_RDWR,
    O_TMPFILE, O_TRUNC, O_WRONLY,
};

use super::route::Target;
use crate::object::attributes;
use crate::object::remote::{self, Opened, Protocol, Remote};
use crate::prelude::*;

/// A directory passes its rights on to what is opened through it, as far as it has them.
const INHERITING: Flags = Flags::PERM_INHERIT_WRITE.union(Flags::PERM_INHERIT_EXECUTE);
const DIRECTORY: Flags = fio::PERM_READABLE.union(INHERITING).union(Flags::PROTOCOL_DIRECTORY);
const NODE: Flags = Flags::PROTOCOL_NODE.union(Flags::PERM_GET_ATTRIBUTES);

const UNKNOWN_UMASK: u32 = u32::MAX;
static UMASK: AtomicU32 = AtomicU32::new(UNKNOWN_UMASK);

/// The program has changed its mask, or is about to.
pub fn forget_umask() {
    UMASK.store(UNKNOWN_UMASK, Relaxed);
}

/// The options that give a new node `mode`, less the umask.
pub fn creating(mode: u32) -> fio::Options {
    static ASKING: Shared<()> = Shared::new(());
    let mask = ASKING.read(|()| {
        if UMASK.load(Relaxed) == UNKNOWN_UMASK {
            // Linux only tells the mask in exchange for another. The stand-in errs towards privacy.
            let mask = rustix::process::umask(rustix::fs::Mode::from_raw_mode(0o077));
            rustix::process::umask(mask);
            UMASK.store(mask.as_raw_mode(), Relaxed);
        }
        UMASK.load(Relaxed) & 0o777
    });
    let mode = Some(mode & 0o7777 & !mask);
    fio::Options {
        create_attributes: Some(fio::MutableNodeAttributes { mode, ..Default::default() }),
        ..Default::default()
    }
}

fn with_attributes() -> fio::Options {
    fio::Options { attributes: Some(attributes::QUERY), ..Default::default() }
}

fn from_posix(flags: c_int) -> Result<Flags> {
    let has = |flag: c_int| flags & flag == flag;
    let writes = flags & O_ACCMODE != O_RDONLY;
    let mut wanted = INHERITING | Flags::PERM_GET_ATTRIBUTES;
    wanted |= match flags & O_ACCMODE {
        O_RDONLY => fio::PERM_READABLE,
        O_WRONLY => fio::PERM_WRITABLE,
        O_RDWR => fio::PERM_READABLE | fio::PERM_WRITABLE,
        _ => return fail(Errno::INVAL),
    };
    require(!has(O_TMPFILE) || writes, Errno::INVAL)?;
    require(!has(O_CREAT | O_DIRECTORY), Errno::INVAL)?;
    // Giving such a file a name later takes the right to read it.
    if has(O_TMPFILE) {
        wanted |= Flags::FLAG_CREATE_AS_UNNAMED_TEMPORARY | fio::PERM_READABLE;
    }
    wanted.set(Flags::FLAG_MAYBE_CREATE, has(O_CREAT));
    wanted.set(Flags::FLAG_MUST_CREATE, has(O_EXCL) && (has(O_CREAT) || has(O_TMPFILE)));
    wanted.set(Flags::FILE_TRUNCATE, writes && has(O_TRUNC) && !has(O_DIRECTORY));
    wanted.set(Flags::FILE_APPEND, writes && has(O_APPEND));
    let only_files = Flags::FLAG_MAYBE_CREATE | Flags::FILE_TRUNCATE | Flags::FILE_APPEND;
    if has(O_DIRECTORY) && !has(O_TMPFILE) {
        wanted |= Flags::PROTOCOL_DIRECTORY;
    } else if has(O_TMPFILE) || wanted.intersects(only_files) {
        wanted |= Flags::PROTOCOL_FILE;
    }
    Ok(wanted)
}

/// The `O_*` flags that come closest.
pub fn to_posix(flags: Flags) -> c_int {
    let access =
        match (flags.contains(Flags::PERM_READ_BYTES), flags.contains(Flags::PERM_WRITE_BYTES)) {
            _ if flags.contains(Flags::PROTOCOL_NODE) => O_PATH,
            _ if flags.contains(Flags::PROTOCOL_DIRECTORY) => O_RDONLY,
            (true, true) => O_RDWR,
            (false, true) => O_WRONLY,
            _ => O_RDONLY,
        };
    let others = [
        (Flags::PROTOCOL_DIRECTORY, O_DIRECTORY),
        (Flags::FLAG_MAYBE_CREATE, O_CREAT),
        (Flags::FLAG_MUST_CREATE, O_CREAT | O_EXCL),
        (Flags::FILE_TRUNCATE, O_TRUNC),
        (Flags::FILE_APPEND, O_APPEND),
    ];
    others.iter().filter(|pair| flags.contains(pair.0)).fold(access, |all, pair| all | pair.1)
}

impl Target {
    /// What the path leads to, if that is open already and cannot be opened again by name.
    pub fn as_open(&self) -> Option<&Arc<Io>> {
        let base = self.walk.base().ok().filter(|_| self.walk.names().is_empty())?;
        base.remote().is_none_or(|remote| remote.protocol != Protocol::Directory).then_some(base)
    }

    pub fn connect(&mut self, flags: Flags, options: &fio::Options) -> Result<Opened> {
        match self.walk.open(flags, options, self.follows) {
            // The server keeps no modes.
            Err(error)
                if error.status == Status::NOT_SUPPORTED && options.create_attributes.is_some() =>
            {
                self.walk.open(flags, &fio::Options::default(), self.follows)
            }
            other => other,
        }
    }

    fn keep(&self, remote: Remote, status: c_int) -> Arc<Io> {
        Io::opened(Box::new(remote), status, self.walk.place())
    }

    /// `open`, with the flags of `fuchsia.io`.
    pub fn open_with(&mut self, mut flags: Flags) -> Result<Arc<Io>> {
        if let Some(io) = self.as_open() {
            return reopen(io, to_posix(flags));
        }
        if self.must_be_directory {
            flags |= Flags::PROTOCOL_DIRECTORY;
        }
        let opened = self.connect(flags, &fio::Options::default())?;
        let status =
            if opened.remote.protocol == Protocol::Directory { O_RDONLY } else { to_posix(flags) };
        let mut place = self.walk.place();
        place.iter_mut().for_each(|place| {
            place.volume.is_writable &= flags.contains(Flags::PERM_UPDATE_ATTRIBUTES)
        });
        Ok(Io::opened(Box::new(opened.remote), status & (O_ACCMODE | O_APPEND), place))
    }

    pub fn open(&mut self, mut flags: c_int, mode: u32) -> Result<Arc<Io>> {
        if self.must_be_directory {
            match flags & (O_CREAT | O_EXCL) {
                0 | O_EXCL => {}
                _ if self.dots == 0 => return self.walk.refuse_to_create(),
                O_CREAT => return fail(Errno::ISDIR),
                _ => return fail(Errno::EXIST),
            }
            flags |= O_DIRECTORY;
        }
        if let Some(io) = self.as_open() {
            return reopen(io, flags);
        }
        if flags & O_PATH != 0 {
            return self.open_as_path(flags);
        }
        let mut wanted = from_posix(flags)?;
        // `fchmod` and its kind work on a file that is open for reading.
        if self.walk.base()?.volume().is_writable {
            wanted |= Flags::PERM_UPDATE_ATTRIBUTES;
        }
        let creates =
            wanted.intersects(Flags::FLAG_MAYBE_CREATE | Flags::FLAG_CREATE_AS_UNNAMED_TEMPORARY);
        let options = if creates { creating(mode) } else { fio::Options::default() };
        let opened = self.connect(wanted, &options).map_err(|error| {
            let may_be_link =
                !self.follows && flags & O_DIRECTORY == 0 && error.status != Status::ALREADY_EXISTS;
            let is_link =
                may_be_link && self.attributes().is_ok_and(|all| attributes::is_symlink(&all));
            if is_link { Errno::LOOP.into() } else { error }
        })?;
        match opened.remote.protocol {
            Protocol::Symlink => fail(Errno::LOOP),
            Protocol::Directory if flags & O_ACCMODE != O_RDONLY => fail(Errno::ISDIR),
            _ => Ok(self
                .keep(opened.remote, flags & (O_ACCMODE | O_APPEND | O_NONBLOCK | libc::O_SYNC))),
        }
    }

    /// A directory opened so is still used to open others, and a symlink to be read.
    fn open_as_path(&mut self, flags: c_int) -> Result<Arc<Io>> {
        let opened = match self.connect(DIRECTORY | Flags::PROTOCOL_SYMLINK, &with_attributes()) {
            Err(error) if error.status != Status::NOT_FOUND => {
                self.connect(NODE, &with_attributes())
            }
            other => other,
        }?;
        let io = self.keep(opened.remote, O_PATH);
        require(
            flags & O_DIRECTORY == 0 || attributes::is_directory(&io.attributes()?),
            Errno::NOTDIR,
        )?;
        Ok(io)
    }

    pub fn open_directory(&mut self) -> Result<Arc<Io>> {
        if let Some(io) = self.as_open() {
            return reopen(io, O_DIRECTORY);
        }
        let opened = self.connect(DIRECTORY, &fio::Options::default())?;
        Ok(self.keep(opened.remote, O_RDONLY))
    }

    pub fn attributes(&mut self) -> Result<fio::NodeAttributes2> {
        let all = if self.walk.names().is_empty() {
            self.walk.base()?.attributes()?
        } else {
            let opened = self.connect(NODE, &with_attributes())?;
            opened.attributes.map_or_else(|| opened.remote.attributes(), Ok)?
        };
        require(!self.must_be_directory || attributes::is_directory(&all), Errno::NOTDIR)
            .map(|()| all)
    }

    /// The node, with `rights` and no way to its content.
    pub fn open_node(&mut self, rights: Flags) -> Result<Arc<Io>> {
        if let Some(io) = self.as_open() {
            return Ok(io.clone());
        }
        let kind = if self.must_be_directory { Flags::PROTOCOL_DIRECTORY } else { Flags::empty() };
        let opened =
            self.connect(rights | kind | Flags::PERM_GET_ATTRIBUTES, &fio::Options::default())?;
        Ok(self.keep(opened.remote, O_RDONLY))
    }

    pub fn read_link(&mut self) -> Result<Vec<u8>> {
        if self.walk.names().is_empty() {
            let base = self.walk.base()?;
            return match (&base.place, base.remote()) {
                (Some(place), _) if self.is_descriptor_link => Ok(place.path.clone()),
                (None, _) if self.is_descriptor_link => Ok(b"anon_inode:[zircon]".to_vec()),
                (_, remote) => remote.ok_or(Errno::INVAL)?.link_target(),
            };
        }
        match self.connect(Flags::PROTOCOL_SYMLINK, &fio::Options::default()) {
            Ok(opened) => opened.into_link_target(),
            Err(error) if error.status == Status::NOT_FOUND => Err(error),
            // Whatever is wrong with the path comes before its not being a link.
            Err(_) => self.attributes().and_then(|_| fail(Errno::INVAL)),
        }
    }

    /// The absolute path, without symlinks.
    pub fn canonical(&mut self) -> Result<Vec<u8>> {
        self.attributes()?;
        Ok(self.walk.place().ok_or(Errno::NOENT)?.path)
    }
}

/// Opens again what is open already. A file gets a position of its own.
fn reopen(io: &Arc<Io>, flags: c_int) -> Result<Arc<Io>> {
    require(flags & O_DIRECTORY == 0 || io.is_directory(), Errno::NOTDIR)?;
    require(flags & O_ACCMODE == O_RDONLY || !io.is_directory(), Errno::ISDIR)?;
    require(flags & (O_CREAT | O_EXCL) != O_CREAT | O_EXCL, Errno::EXIST)?;
    let Some(file) = io.remote().filter(|remote| remote.protocol == Protocol::File) else {
        return Ok(io.clone());
    };
    let file = Remote::query(remote::clone_channel(&file.channel)?)?;
    let copy = Io::opened(
        Box::new(file),
        flags & O_ACCMODE | io.own_status() & O_APPEND,
        io.place.clone(),
    );
    copy.set_status(flags)?;
    if flags & O_TRUNC != 0 && flags & O_ACCMODE != O_RDONLY {
        copy.object().truncate(0)?;
    }
    Ok(copy)
}
