//! A host descriptor, for the parts of fdio that want an object or a handle for it.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU32};

use rustix::event::{EventfdFlags, PollFd, PollFlags};
use rustix::fs::{FileType, OFlags, SeekFrom};

use super::{SignalMap, Source, attributes, vmo};
use crate::descriptor::Hidden;
use crate::prelude::*;
use crate::{host, upward};

const SIGNALS: SignalMap<'_> = SignalMap(&[
    (ZXIO_SIGNAL_READABLE, Signals::USER_0),
    (ZXIO_SIGNAL_WRITABLE, Signals::USER_1),
    (ZXIO_SIGNAL_READ_DISABLED, Signals::USER_2),
    (ZXIO_SIGNAL_PEER_CLOSED, Signals::USER_3),
    (ZXIO_SIGNAL_ERROR, Signals::USER_4),
    (ZXIO_SIGNAL_OUT_OF_BAND, Signals::USER_5),
]);

const EVENTS: [(zxio_signals_t, PollFlags); 6] = [
    (ZXIO_SIGNAL_READABLE, PollFlags::IN),
    (ZXIO_SIGNAL_WRITABLE, PollFlags::OUT),
    (ZXIO_SIGNAL_READ_DISABLED, PollFlags::RDHUP),
    (ZXIO_SIGNAL_PEER_CLOSED, PollFlags::HUP),
    (ZXIO_SIGNAL_ERROR, PollFlags::ERR),
    (ZXIO_SIGNAL_OUT_OF_BAND, PollFlags::PRI),
];

pub struct Host {
    fd: BorrowedFd<'static>,
    /// What `fd` is, unless that is the program's own descriptor.
    copy: Option<Arc<Hidden>>,
    sentry: OnceLock<Option<Arc<Sentry>>>,
    /// Made when the program first asks to borrow a channel.
    served: OnceLock<Result<Handle>>,
}

impl Host {
    /// Works on a copy of `fd`, so that the object can outlive the number.
    pub fn new(fd: impl AsFd) -> Result<Self> {
        let copy = Arc::new(Hidden::copy_of(fd)?);
        let mut host = Self::lent(copy.as_fd().as_raw_fd())?;
        host.copy = Some(copy);
        Ok(host)
    }

    /// For the length of one call. Closing a copy would end the process's record locks on the file.
    pub fn lent(fd: RawFd) -> Result<Self> {
        Ok(Self {
            fd: host::borrow(fd)?,
            copy: None,
            sentry: OnceLock::new(),
            served: OnceLock::new(),
        })
    }

    pub fn fd(&self) -> BorrowedFd<'_> {
        self.fd
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        if let Some(Some(sentry)) = self.sentry.get() {
            sentry.is_dismissed.store(true, Release);
            sentry.wake();
        }
    }
}

impl Object for Host {
    fn read(&self, buffer: &mut [u8], source: Source) -> Result<usize> {
        Ok(match source {
            Source::Next => rustix::io::read(self.fd(), buffer)?,
            Source::At(offset) => rustix::io::pread(self.fd(), buffer, offset)?,
            Source::Peek => rustix::net::recv(self.fd(), buffer, rustix::net::RecvFlags::PEEK)?.0,
        })
    }

    fn write(&self, bytes: &[u8], offset: Option<u64>) -> Result<usize> {
        Ok(match offset {
            None => rustix::io::write(self.fd(), bytes)?,
            Some(offset) => rustix::io::pwrite(self.fd(), bytes, offset)?,
        })
    }

    fn seek(&self, origin: fio::SeekOrigin, offset: i64) -> Result<u64> {
        let to = match origin {
            fio::SeekOrigin::Start => SeekFrom::Start(offset as u64),
            fio::SeekOrigin::Current => SeekFrom::Current(offset),
            fio::SeekOrigin::End => SeekFrom::End(offset),
        };
        Ok(rustix::fs::seek(self.fd(), to)?)
    }

    fn truncate(&self, length: u64) -> Result<()> {
        Ok(rustix::fs::ftruncate(self.fd(), length)?)
    }

    fn sync(&self) -> Result<()> {
        Ok(rustix::fs::fsync(self.fd())?)
    }

    fn attributes(&self) -> Result<fio::NodeAttributes2> {
        let stat = rustix::fs::fstat(self.fd())?;
        let mut all = attributes::with_mode(stat.st_mode);
        all.immutable_attributes.id = Some(stat.st_ino);
        all.immutable_attributes.link_count = Some(stat.st_nlink);
        all.immutable_attributes.content_size = Some(stat.st_size as u64);
        all.immutable_attributes.storage_size = Some(stat.st_blocks as u64 * 512);
        Ok(all)
    }

    fn flags(&self) -> Result<fio::Flags> {
        let status = rustix::fs::fcntl_getfl(self.fd())?;
        let mut flags = fio::Flags::empty();
        flags.set(fio::Flags::PERM_READ_BYTES, status & OFlags::RWMODE != OFlags::WRONLY);
        flags.set(fio::Flags::PERM_WRITE_BYTES, status & OFlags::RWMODE != OFlags::RDONLY);
        flags.set(fio::Flags::FILE_APPEND, status.contains(OFlags::APPEND));
        Ok(flags)
    }

    fn vmo(&self, flags: fio::VmoFlags) -> Result<zx::Vmo> {
        require(host::file_type(self.fd())? == FileType::RegularFile, Status::NOT_SUPPORTED)?;
        let mut file = zx::Vmo::from_host_file(self.fd())?;
        if flags.contains(fio::VmoFlags::EXECUTE) {
            require(rustix::fs::fstat(self.fd())?.st_mode & 0o111 != 0, Status::ACCESS_DENIED)?;
            file = file.replace_as_executable(&Handle::invalid().into())?;
        }
        vmo::derive(&file, flags)
    }

    fn available(&self) -> Result<usize> {
        Ok(rustix::io::ioctl_fionread(self.fd())? as usize)
    }

    fn shut_down(&self, directions: zxio_shutdown_options_t) -> Result<()> {
        let how = match directions {
            ZXIO_SHUTDOWN_OPTIONS_READ => rustix::net::Shutdown::Read,
            ZXIO_SHUTDOWN_OPTIONS_WRITE => rustix::net::Shutdown::Write,
            _ => rustix::net::Shutdown::Both,
        };
        Ok(rustix::net::shutdown(self.fd(), how)?)
    }

    fn is_terminal(&self) -> bool {
        rustix::termios::isatty(self.fd())
    }

    fn wait_begin(&self, signals: zxio_signals_t) -> Option<(zx::HandleRef<'_>, Signals)> {
        let sentry = self.sentry.get_or_init(|| Sentry::post(self.copy.clone()?).ok()).as_ref()?;
        let signals = signals | ZXIO_SIGNAL_PEER_CLOSED | ZXIO_SIGNAL_ERROR;
        sentry.watch_for(signals);
        Some((sentry.event.as_handle_ref(), SIGNALS.to_zircon(signals)))
    }

    fn wait_end(&self, observed: Signals) -> zxio_signals_t {
        SIGNALS.to_zxio(observed)
    }

    fn handle(&self) -> Result<zx::HandleRef<'_>> {
        require(host::is_node(self.fd())?, Status::NOT_SUPPORTED)?;
        let served = self.served.get_or_init(|| self.clone_handle());
        served.as_ref().map(AsHandleRef::as_handle_ref).map_err(|error| *error)
    }

    fn clone_handle(&self) -> Result<Handle> {
        upward::as_handle(self.fd())
    }
}

/// A thread that polls a host descriptor, and shows what it finds as the signals of an event.
struct Sentry {
    fd: Arc<Hidden>,
    event: zx::Event,
    /// What to wait for. It is cleared once seen, as the descriptor would stay ready.
    wanted: AtomicU32,
    alarm: Hidden,
    is_dismissed: AtomicBool,
}

impl Sentry {
    fn post(fd: Arc<Hidden>) -> Result<Arc<Self>> {
        let alarm = Hidden::copy_of(rustix::event::eventfd(
            0,
            EventfdFlags::CLOEXEC | EventfdFlags::NONBLOCK,
        )?)?;
        let event = zx::Event::try_create()?;
        let sentry = Arc::new(Self {
            fd,
            event,
            wanted: AtomicU32::new(0),
            alarm,
            is_dismissed: AtomicBool::new(false),
        });
        let posted = sentry.clone();
        host::start_thread(c"fdio-sentry", move || posted.keep_watch()).map(|()| sentry)
    }

    fn wake(&self) {
        let _ = rustix::io::write(&self.alarm, &1u64.to_ne_bytes());
    }

    fn watch_for(&self, signals: zxio_signals_t) {
        let _ = self.event.signal_handle(SIGNALS.to_zircon(signals), Signals::NONE);
        let mut entry = [self.entry(signals)];
        let _ = rustix::event::poll(&mut entry, Some(&host::timespec(zx::Duration::ZERO)));
        match Self::seen(&entry[0]) {
            0 => {
                self.wanted.fetch_or(signals, Release);
                self.wake();
            }
            seen => self.report(seen),
        }
    }

    fn entry(&self, signals: zxio_signals_t) -> PollFd<'_> {
        PollFd::new(
            &self.fd,
            EVENTS.iter().filter(|pair| signals & pair.0 != 0).map(|pair| pair.1).collect(),
        )
    }

    fn seen(entry: &PollFd<'_>) -> zxio_signals_t {
        EVENTS.iter().filter(|pair| entry.revents().contains(pair.1)).map(|pair| pair.0).sum()
    }

    fn report(&self, seen: zxio_signals_t) {
        let _ = self.event.signal_handle(Signals::NONE, SIGNALS.to_zircon(seen));
    }

    fn keep_watch(&self) {
        while !self.is_dismissed.load(Acquire) {
            let wanted = self.wanted.load(Acquire);
            let mut entries = [PollFd::new(&self.alarm, PollFlags::IN), self.entry(wanted)];
            let _ = rustix::event::poll(&mut entries[..if wanted == 0 { 1 } else { 2 }], None);
            let _ = rustix::io::read(&self.alarm, &mut [0; 8]);
            let seen = Self::seen(&entries[1]);
            // The wish goes before the signal, or a wait that the signal prompts could lose its own.
            let ends_all = seen & (ZXIO_SIGNAL_PEER_CLOSED | ZXIO_SIGNAL_ERROR) != 0;
            self.wanted.fetch_and(if ends_all { 0 } else { !seen }, Release);
            self.report(seen);
        }
    }
}
