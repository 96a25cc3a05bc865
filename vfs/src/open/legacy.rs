//! The older protocol's `Open`, in today's terms.

use fio1::*;

use super::{OpenRequest, check_flags};
use crate::name::Path;
use crate::prelude::{Changes, Channel, Flags, Rc, Result, Status, fio, fio1, require};
use crate::rights::{LEGACY_RIGHTS, Rights};
use crate::volume::Volume;

/// The two halves that `OPEN_FLAG_POSIX` was later split into.
const POSIX_WRITABLE: u32 = fio::OpenFlags::POSIX_WRITABLE.bits();
const POSIX_EXECUTABLE: u32 = fio::OpenFlags::POSIX_EXECUTABLE.bits();
const ANY_POSIX: u32 = OPEN_FLAG_POSIX | POSIX_WRITABLE | POSIX_EXECUTABLE;

/// Every flag but the rights. Those that have no counterpart are looked at by themselves.
const COUNTERPARTS: [(u32, Flags); 12] = [
    (OPEN_FLAG_CREATE, Flags::FLAG_MAYBE_CREATE),
    (OPEN_FLAG_TRUNCATE, Flags::FILE_TRUNCATE),
    (OPEN_FLAG_APPEND, Flags::FILE_APPEND),
    (OPEN_FLAG_DIRECTORY, Flags::PROTOCOL_DIRECTORY),
    (OPEN_FLAG_NODE_REFERENCE, Flags::PROTOCOL_NODE),
    (OPEN_FLAG_DESCRIBE, Flags::FLAG_SEND_REPRESENTATION),
    (OPEN_FLAG_POSIX, super::INHERITANCE),
    (POSIX_WRITABLE, Flags::PERM_INHERIT_WRITE),
    (POSIX_EXECUTABLE, Flags::PERM_INHERIT_EXECUTE),
    (OPEN_FLAG_CREATE_IF_ABSENT, Flags::empty()),
    (OPEN_FLAG_NO_REMOTE, Flags::empty()),
    (OPEN_FLAG_NOT_DIRECTORY, Flags::empty()),
];

/// The request as it came.
pub struct Request {
    flags: u32,
    mode: u32,
}

impl Request {
    pub fn has(&self, flag: u32) -> bool {
        self.flags & flag != 0
    }

    pub fn wants_admin(&self) -> bool {
        self.has(OPEN_RIGHT_ADMIN)
    }

    /// Sends it on, to inherit only the rights that `allowed` still has flags for.
    pub fn forward(
        &self,
        to: &Channel,
        allowed: Flags,
        path: &str,
        object: Channel,
    ) -> fidl::Result<()> {
        let posix =
            COUNTERPARTS.iter().find(|(old, new)| old & ANY_POSIX != 0 && allowed.contains(*new));
        let flags = self.flags & !ANY_POSIX | posix.map_or(0, |(old, _)| *old);
        DirectoryProxy::new(to).open(flags, self.mode, path, object.into())
    }

    fn check(&self) -> Result<()> {
        let known = COUNTERPARTS.iter().fold(LEGACY_RIGHTS, |known, (flag, _)| known | flag);
        let types = [
            MODE_TYPE_DIRECTORY,
            MODE_TYPE_BLOCK_DEVICE,
            MODE_TYPE_FILE,
            MODE_TYPE_SOCKET,
            MODE_TYPE_SERVICE,
        ];
        let kind = self.mode & !MODE_PROTECTION_MASK;
        let is_reference = self.has(OPEN_FLAG_NODE_REFERENCE);
        let faults = [
            self.has(!known),
            kind != 0 && !types.contains(&kind),
            is_reference && self.has(!OPEN_FLAGS_ALLOWED_WITH_NODE_REFERENCE),
            !is_reference && !self.has(LEGACY_RIGHTS),
            self.has(OPEN_FLAG_DIRECTORY) && self.has(OPEN_FLAG_NOT_DIRECTORY),
        ];
        require(!faults.contains(&true), Status::INVALID_ARGS)
    }

    fn translate(&self, path: &Path) -> (Flags, fio::Options) {
        let given = COUNTERPARTS.iter().filter(|(old, _)| self.has(*old));
        let mut flags =
            given.fold(Rights::from_legacy(self.flags).to_flags(), |all, (_, new)| all | *new);
        let mut options = fio::Options::default();
        if self.has(OPEN_FLAG_CREATE) {
            let is_directory = self.has(OPEN_FLAG_DIRECTORY)
                || path.is_directory
                || self.mode & MODE_TYPE_MASK == MODE_TYPE_DIRECTORY;
            flags |= if is_directory { Flags::PROTOCOL_DIRECTORY } else { Flags::PROTOCOL_FILE };
            flags.set(Flags::FLAG_MUST_CREATE, self.has(OPEN_FLAG_CREATE_IF_ABSENT));
            let mode = Some(self.mode & MODE_PROTECTION_MASK).filter(|mode| *mode != 0);
            options.create_attributes = Some(Changes { mode, ..Changes::default() });
        }
        (flags, options)
    }
}

impl OpenRequest {
    pub(crate) fn legacy(
        volume: Rc<Volume>,
        ceiling: Rights,
        path: &str,
        (flags, mode): (u32, u32),
        channel: Channel,
    ) -> Self {
        let (request, path) = (Request { flags, mode }, Path::parse(path));
        let verdict = request.check().and(path.as_ref().map(drop).map_err(|status| *status));
        let path = path.unwrap_or_default();
        let (flags, options) = request.translate(&path);
        let verdict = verdict.and(check_flags(flags, &options));
        Self { volume, ceiling, path, flags, options, legacy: Some(request), verdict, channel }
    }
}
