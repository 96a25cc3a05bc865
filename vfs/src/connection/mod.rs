//! One client's connection to one node, which answers both protocols.

mod attributes;
mod directory;
mod file;
mod legacy;
mod locks;
mod requests;

pub use attributes::check_changes;
use directory::DirectoryState;
use fidl::Discoverable;
use file::OpenFile;

use crate::pacing::has_room;
use crate::prelude::*;
use crate::rights::Rights;
use crate::volume::Volume;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Protocol {
    Node,
    Directory,
    File,
    Symlink,
}

/// The event that a new connection starts with.
#[derive(Clone, Copy)]
pub enum Greeting {
    None,
    Representation(Option<fio::NodeAttributesQuery>),
    OnOpen,
}

pub struct Connection {
    volume: Rc<Volume>,
    node: Rc<dyn Node>,
    protocol: Protocol,
    rights: Rights,
    /// Present if the protocol is `File`.
    file: Option<OpenFile>,
    directory: DirectoryState,
    /// Made for the first lock.
    locker: Option<Rc<dyn Locker>>,
}

impl Connection {
    pub fn open(
        volume: Rc<Volume>,
        node: Rc<dyn Node>,
        protocol: Protocol,
        rights: Rights,
        flags: Flags,
    ) -> Result<Self> {
        let file = match (protocol, node.role()) {
            (Protocol::File, Role::File(file)) => Some(OpenFile::open(file, rights, flags)?),
            _ => None,
        };
        Ok(Self {
            volume,
            node,
            protocol,
            rights,
            file,
            directory: Default::default(),
            locker: None,
        })
    }

    pub fn greet(&mut self, greeting: Greeting, channel: &Channel) -> Result<()> {
        let sent = match greeting {
            Greeting::None => return Ok(()),
            _ if !has_room(channel) => return Err(Status::NO_RESOURCES),
            Greeting::OnOpen => {
                let info = Some(Box::new(self.legacy_info()));
                fio1::NodeEvent::OnOpen { s: Status::OK, info }.send(channel)
            }
            Greeting::Representation(query) => {
                fio::NodeEvent::OnRepresentation { payload: self.representation(query)? }
                    .send(channel)
            }
        };
        Ok(sent?)
    }

    pub fn bind(self, channel: Channel) {
        let (volume, mut open) = (self.volume.clone(), Some(self));
        volume.bind(channel, move |message| {
            let control = message.control();
            let closing =
                open.as_mut().map(|connection| connection.dispatch(message)).transpose()?;
            if let Some(Some(farewell)) = closing {
                // Its locks and descriptors are gone by the time that the client hears of it.
                open = None;
                farewell.send()?;
                control.shutdown();
            }
            Ok(())
        });
    }

    /// Another connection to the same node, with a position, token and locks of its own.
    fn duplicate(&self, rights: Rights) -> Self {
        Self {
            volume: self.volume.clone(),
            node: self.node.clone(),
            protocol: self.protocol,
            rights,
            file: self.file.as_ref().map(|file| file.duplicate(rights)),
            directory: DirectoryState::default(),
            locker: None,
        }
    }

    fn need(&self, operations: Operations, otherwise: Status) -> Result<()> {
        require(self.rights.allow(operations), otherwise)
    }

    fn file(&mut self) -> Result<&mut OpenFile> {
        self.file.as_mut().ok_or(Status::BAD_HANDLE)
    }

    fn protocol_name(&self) -> &'static str {
        match self.protocol {
            Protocol::Node => fio::NodeMarker::PROTOCOL_NAME,
            Protocol::Directory => fio::DirectoryMarker::PROTOCOL_NAME,
            Protocol::File => fio::FileMarker::PROTOCOL_NAME,
            Protocol::Symlink => fio::SymlinkMarker::PROTOCOL_NAME,
        }
    }

    fn representation(
        &mut self,
        query: Option<fio::NodeAttributesQuery>,
    ) -> Result<fio::Representation> {
        let query = query.filter(|query| !query.is_empty());
        let attributes = query.map(|query| self.attributes(query)).transpose()?;
        Ok(match self.protocol {
            Protocol::Node => fio::Representation::Node(fio::NodeInfo { attributes }),
            Protocol::Directory => {
                fio::Representation::Directory(fio::DirectoryInfo { attributes })
            }
            Protocol::File => {
                fio::Representation::File(fio::FileInfo { attributes, ..self.file()?.describe() })
            }
            Protocol::Symlink => fio::Representation::Symlink(fio::SymlinkInfo {
                attributes,
                ..self.describe_symlink()?
            }),
        })
    }

    fn describe_symlink(&self) -> Result<fio::SymlinkInfo> {
        let Role::Symlink(symlink) = self.node.role() else { return Err(Status::WRONG_TYPE) };
        Ok(fio::SymlinkInfo { target: Some(symlink.target()?), attributes: None })
    }

    fn is_appending(&self) -> bool {
        self.file.as_ref().is_some_and(OpenFile::is_appending)
    }

    fn flags(&self) -> Flags {
        let mut flags = self.rights.to_flags();
        flags.set(Flags::FILE_APPEND, self.is_appending());
        flags
            | match self.protocol {
                Protocol::Node => Flags::PROTOCOL_NODE,
                Protocol::Directory => Flags::PROTOCOL_DIRECTORY,
                Protocol::File => Flags::PROTOCOL_FILE,
                Protocol::Symlink => Flags::PROTOCOL_SYMLINK,
            }
    }

    fn set_flags(&mut self, flags: Flags) -> Result<()> {
        let file = self.file.as_mut().ok_or(Status::NOT_SUPPORTED)?;
        require(Flags::FILE_APPEND.contains(flags), Status::INVALID_ARGS)?;
        file.set_appending(!flags.is_empty())
    }

    fn sync(&self) -> Result<()> {
        require(self.protocol != Protocol::Node, Status::BAD_HANDLE)?;
        if self.protocol == Protocol::Symlink { Ok(()) } else { self.node.sync() }
    }
}

/// The reply to a `Close`, which waits until the connection has been dropped.
enum Farewell {
    Current(fidl_bindings::fuchsia_unknown::CloseableCloseResponder),
    Legacy(fio1::NodeCloseResponder),
}

impl Farewell {
    fn send(self) -> fidl::Result<()> {
        match self {
            Self::Current(responder) => responder.send(Ok(())),
            Self::Legacy(responder) => responder.send(Status::OK),
        }
    }
}

/// A result as the older methods give it: a status, and a value that is empty on failure.
fn split<T: Default>(result: Result<T>) -> (Status, T) {
    result.map_or_else(|status| (status, T::default()), |value| (Status::OK, value))
}
