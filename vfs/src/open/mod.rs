//! A request to open something, from its arrival to the node or the other server that takes it.

mod legacy;
mod resolve;

use crate::name::Path;
use crate::pacing::has_room;
use crate::prelude::*;
use crate::rights::{LEGACY_FREE, Rights};
use crate::volume::Volume;

const CREATION: Flags = Flags::FLAG_MAYBE_CREATE
    .union(Flags::FLAG_MUST_CREATE)
    .union(Flags::FLAG_CREATE_AS_UNNAMED_TEMPORARY);

const FILE_OPTIONS: Flags = Flags::FILE_APPEND.union(Flags::FILE_TRUNCATE);

/// A flag that `fuchsia.io` leaves unused. It crosses a mount point with a request from a connection
/// that is no administrator, so that one of our servers on the far side does not make it one.
const NOT_ADMIN: Flags = Flags::from_bits_retain(1 << 62);

/// Dropping it closes its channel.
pub struct OpenRequest {
    volume: Rc<Volume>,
    /// The rights of the connection that it came on, and of the routes that it has taken since.
    ceiling: Rights,
    path: Path,
    /// In today's terms, whichever protocol it came in.
    flags: Flags,
    options: fio::Options,
    legacy: Option<legacy::Request>,
    /// Why it is going to be refused.
    verdict: Result<()>,
    channel: Channel,
}

impl OpenRequest {
    pub(crate) fn new(
        volume: Rc<Volume>,
        mut ceiling: Rights,
        path: &str,
        flags: Flags,
        options: fio::Options,
        channel: Channel,
    ) -> Self {
        ceiling.is_admin &= !flags.contains(NOT_ADMIN);
        let (path, verdict) = match Path::parse(path) {
            Ok(path) => (path, check_flags(flags, &options)),
            Err(_) => (Path::default(), Err(Status::BAD_PATH)),
        };
        Self { volume, ceiling, path, flags, options, legacy: None, verdict, channel }
    }

    /// What is left of the path: `.` if nothing is.
    pub fn path(&self) -> String {
        self.path.to_text()
    }

    pub fn flags(&self) -> Flags {
        self.flags
    }

    /// Lets the request have no rights but `operations`. Asking for more is `ACCESS_DENIED`.
    pub fn limited_to(self, operations: Operations) -> Self {
        Self { ceiling: self.ceiling.limited_to(operations), ..self }
    }

    /// Has the path start in `subdirectory`.
    pub fn within(mut self, subdirectory: &str) -> Self {
        match Path::parse(subdirectory) {
            Ok(Path { mut names, .. }) => {
                names.append(&mut self.path.names);
                self.path.names = names;
            }
            Err(status) => self.verdict = Err(status),
        }
        self
    }

    /// Closes the channel, and tells the client why.
    pub fn refuse(self, status: Status) {
        let wants_on_open = self.legacy.is_some() && self.wants_event();
        refuse(self.channel, status, wants_on_open);
    }

    /// Passes the request on to the server of `directory`, in the protocol that it came in.
    pub fn forward(self, directory: &Channel) {
        let path = self.path();
        // The other server would judge this by the rights of `directory`.
        let may_create = self.ceiling.allow(Operations::MODIFY_DIRECTORY);
        let can_be_sent = self
            .check()
            .and(require(may_create || !self.flags.intersects(CREATION), Status::ACCESS_DENIED))
            .and(require(path.len() as u64 <= fio::MAX_PATH_LENGTH, Status::BAD_PATH))
            .and(require(directory.is_closed() == Ok(false), Status::PEER_CLOSED))
            .and(require(has_room(directory), Status::NO_RESOURCES));
        if let Err(status) = can_be_sent {
            return self.refuse(status);
        }
        let flags = self.flags - (INHERITANCE - self.inheritance());
        // A failure closes the channel, which is all that can still be done for the client.
        let _ = match &self.legacy {
            Some(legacy) => legacy.forward(directory, flags, &path, self.channel),
            None => {
                fio::DirectoryProxy::new(directory).open(&path, flags, &self.options, self.channel)
            }
        };
    }

    /// The channel itself, for a protocol other than `fuchsia.io`.
    pub fn into_channel(self) -> Option<Channel> {
        if let Err(status) = self.check() {
            self.refuse(status);
            return None;
        }
        if self.legacy.is_some() && self.wants_event() && has_room(&self.channel) {
            let info = Some(Box::new(fio1::NodeInfo::Service(fio1::Service {})));
            fio1::NodeEvent::OnOpen { s: Status::OK, info }.send(&self.channel).ok()?;
        }
        Some(self.channel)
    }

    /// Opens the path in `node`.
    pub fn open_in(mut self, node: Rc<dyn Node>) {
        match self.check().and_then(|()| self.walk(node)) {
            Ok(destination) => self.arrive(destination),
            Err(status) => self.refuse(status),
        }
    }

    fn check(&self) -> Result<()> {
        self.verdict?;
        require(self.ceiling.include(self.demanded_rights()), Status::ACCESS_DENIED)
    }

    fn wants_event(&self) -> bool {
        self.flags.contains(Flags::FLAG_SEND_REPRESENTATION)
    }

    fn demanded_rights(&self) -> Rights {
        let is_admin = self.legacy.as_ref().is_some_and(legacy::Request::wants_admin);
        Rights { is_admin, ..Rights::from_flags(self.flags) }
    }

    /// Those of the request's `PERM_INHERIT_*` flags that can be honoured.
    fn inheritance(&self) -> Flags {
        let honoured = INHERITED.iter().filter(|(_, rights)| self.ceiling.allow(*rights));
        self.flags & honoured.map(|(flag, _)| *flag).collect()
    }

    /// The rights of the new connection, before they are cut down to what suits its kind.
    fn granted_rights(&self, is_directory: bool) -> Rights {
        let mut rights = self.demanded_rights();
        // A file opened to be read stays so, but `fchmod` works on any descriptor.
        let inheritable = match (is_directory, &self.legacy) {
            (true, _) => Operations::all(),
            (false, None) => Operations::UPDATE_ATTRIBUTES,
            (false, Some(_)) => Operations::empty(),
        };
        for (flag, inherited) in INHERITED {
            if self.inheritance().contains(flag) {
                rights.operations |= inherited & inheritable;
            }
        }
        match self.legacy {
            Some(_) => rights.operations |= self.ceiling.operations & LEGACY_FREE,
            None => {
                rights.is_admin =
                    self.ceiling.is_admin && rights.allow(Operations::MODIFY_DIRECTORY)
            }
        }
        rights
    }
}

const INHERITANCE: Flags = Flags::PERM_INHERIT_WRITE.union(Flags::PERM_INHERIT_EXECUTE);

const INHERITED: [(Flags, Operations); 2] = [
    (Flags::PERM_INHERIT_WRITE, fio::INHERITED_WRITE_PERMISSIONS),
    (Flags::PERM_INHERIT_EXECUTE, Operations::EXECUTE),
];

/// Closes the server's end of a connection that did not come about.
pub(crate) fn refuse(channel: Channel, status: Status, wants_on_open: bool) {
    // If nothing can be written, the client still sees the channel close.
    match (has_room(&channel), wants_on_open) {
        (false, _) => {}
        (true, true) => {
            fio1::NodeEvent::OnOpen { s: status, info: None }.send(&channel).unwrap_or(())
        }
        (true, false) => channel.close_with_epitaph(status).unwrap_or(()),
    }
}

/// Refuses flags that contradict each other.
fn check_flags(flags: Flags, options: &fio::Options) -> Result<()> {
    let (protocols, creates) = (flags & fio::MASK_KNOWN_PROTOCOLS, flags.intersects(CREATION));
    let faults = [
        creates && protocols.bits().count_ones() != 1,
        !creates && options.create_attributes.is_some(),
        flags.contains(Flags::FILE_TRUNCATE) && !flags.contains(Flags::PERM_WRITE_BYTES),
        protocols == Flags::PROTOCOL_DIRECTORY && flags.intersects(FILE_OPTIONS),
        protocols.contains(Flags::PROTOCOL_NODE) && flags.intersects(CREATION | FILE_OPTIONS),
        protocols.contains(Flags::PROTOCOL_SERVICE)
            && !protocols.contains(Flags::PROTOCOL_NODE)
            && !(Flags::PROTOCOL_SERVICE | fio::MASK_KNOWN_PERMISSIONS | NOT_ADMIN).contains(flags),
    ];
    require(!faults.contains(&true), Status::INVALID_ARGS)
}
