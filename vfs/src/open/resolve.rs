//! Walking a request's path, and agreeing on a protocol with the node at its end.

use super::{CREATION, NOT_ADMIN, OpenRequest};
use crate::connection::{self, Connection, Greeting, Protocol};
use crate::prelude::*;
use crate::rights::FILE_OPERATIONS;

/// Where a walk ends.
pub enum Destination {
    Node {
        node: Rc<dyn Node>,
        is_new: bool,
    },
    /// A remote, or a directory with something mounted on it. Part of the path may be left.
    Border(Rc<dyn Node>),
}

impl OpenRequest {
    pub(super) fn walk(&mut self, mut node: Rc<dyn Node>) -> Result<Destination> {
        let is_unnamed = self.flags.contains(Flags::FLAG_CREATE_AS_UNNAMED_TEMPORARY);
        let creates_entry = self.flags.intersects(CREATION) && !is_unnamed;
        while !self.is_border(&*node) {
            let Some(name) = self.path.names.pop_front() else {
                if is_unnamed {
                    return self.create_unnamed(node.role().directory()?);
                }
                require(!self.flags.contains(Flags::FLAG_MUST_CREATE), Status::ALREADY_EXISTS)?;
                return Ok(Destination::Node { node, is_new: false });
            };
            let directory = node.role().directory()?;
            let may_enter = Operations::TRAVERSE | Operations::CONNECT;
            let needed = if self.flags.contains(Flags::PROTOCOL_SERVICE) {
                may_enter
            } else {
                Operations::TRAVERSE
            };
            require(self.ceiling.operations.intersects(needed), Status::ACCESS_DENIED)?;
            node = match directory.lookup(&name) {
                Err(Status::NOT_FOUND) if creates_entry && self.path.names.is_empty() => {
                    match self.create(directory, &name) {
                        // Another process of the host came in between.
                        Err(Status::ALREADY_EXISTS) => directory.lookup(&name)?,
                        made => return made.map(|node| Destination::Node { node, is_new: true }),
                    }
                }
                found => found?,
            };
        }
        Ok(Destination::Border(node))
    }

    pub(super) fn arrive(mut self, destination: Destination) {
        match destination {
            Destination::Border(node) => {
                if let Role::Remote(remote) = node.role() {
                    return (remote.route)(self);
                }
                self.flags.set(NOT_ADMIN, !self.ceiling.is_admin);
                if let Some(remote) = self.volume.clone().mounted_on(&*node) {
                    self.forward(&remote);
                }
            }
            Destination::Node { node, is_new } => {
                match (self.negotiate(node.role()), node.role()) {
                    (Err(status), _) => self.refuse(status),
                    (Ok(Some(protocol)), _) => self.connect(node, protocol, is_new),
                    (Ok(None), Role::Service(service)) => {
                        self.into_channel().into_iter().for_each(&service.connect)
                    }
                    (Ok(None), _) => self.refuse(Status::NOT_SUPPORTED),
                }
            }
        }
    }

    fn has_legacy_flag(&self, flag: u32) -> bool {
        self.legacy.as_ref().is_some_and(|legacy| legacy.has(flag))
    }

    fn is_border(&self, node: &dyn Node) -> bool {
        let stays_local =
            self.path.names.is_empty() && self.has_legacy_flag(fio1::OPEN_FLAG_NO_REMOTE);
        matches!(node.role(), Role::Remote(_))
            || !stays_local && self.volume.mounted_on(node).is_some()
    }

    fn create(&mut self, directory: &dyn Directory, name: &Name) -> Result<Rc<dyn Node>> {
        let kind = match self.flags & fio::MASK_KNOWN_PROTOCOLS {
            Flags::PROTOCOL_DIRECTORY => NewNode::Directory,
            Flags::PROTOCOL_FILE if self.path.is_directory => return Err(Status::NOT_FILE),
            Flags::PROTOCOL_FILE => NewNode::File,
            _ => return Err(Status::INVALID_ARGS),
        };
        directory.create(name, kind, &self.permit_creation()?)
    }

    fn create_unnamed(&mut self, directory: &dyn Directory) -> Result<Destination> {
        require(self.flags.contains(Flags::PROTOCOL_FILE), Status::NOT_SUPPORTED)?;
        self.path.is_directory = false;
        let is_linkable = !self.flags.contains(fio::FLAG_TEMPORARY_AS_NOT_LINKABLE);
        let node = directory.create_unnamed(is_linkable, &self.permit_creation()?)?;
        Ok(Destination::Node { node, is_new: true })
    }

    /// The attributes that the new node is to have.
    fn permit_creation(&mut self) -> Result<Changes> {
        require(self.ceiling.allow(Operations::MODIFY_DIRECTORY), Status::ACCESS_DENIED)?;
        let changes = self.options.create_attributes.take().unwrap_or_default();
        connection::check_changes(&changes).map(|()| changes)
    }

    /// The protocol that the connection will speak, or none if that is the node's own affair.
    fn negotiate(&self, role: Role<'_>) -> Result<Option<Protocol>> {
        let (flag, native) = match role {
            Role::Directory(_) | Role::Remote(_) => {
                (Flags::PROTOCOL_DIRECTORY, Some(Protocol::Directory))
            }
            Role::File(_) => (Flags::PROTOCOL_FILE, Some(Protocol::File)),
            // The older protocol has no symbolic links.
            Role::Symlink(_) => {
                (Flags::PROTOCOL_SYMLINK, self.legacy.is_none().then_some(Protocol::Symlink))
            }
            Role::Service(_) => (Flags::PROTOCOL_SERVICE, None),
            Role::Special => (Flags::PROTOCOL_FILE, None),
        };
        if native == Some(Protocol::Directory) {
            let is_unwanted = self.has_legacy_flag(fio1::OPEN_FLAG_NOT_DIRECTORY)
                || self.flags.contains(Flags::FILE_TRUNCATE);
            require(!is_unwanted, Status::NOT_FILE)?;
        } else {
            require(!self.path.is_directory, Status::NOT_DIR)?;
        }
        let accepted = self.flags & (fio::MASK_KNOWN_PROTOCOLS - Flags::PROTOCOL_NODE);
        if !accepted.is_empty() && !accepted.contains(flag) {
            require(!accepted.contains(Flags::PROTOCOL_DIRECTORY), Status::NOT_DIR)?;
            require(!accepted.contains(Flags::PROTOCOL_FILE), Status::NOT_FILE)?;
            return Err(Status::WRONG_TYPE);
        }
        let is_service = matches!(role, Role::Service(_));
        match native {
            _ if self.flags.contains(Flags::PROTOCOL_NODE) => Ok(Some(Protocol::Node)),
            Some(_) => Ok(native),
            None if is_service && (self.legacy.is_some() || !self.wants_event()) => {
                require(self.ceiling.allow(Operations::CONNECT), Status::ACCESS_DENIED)
                    .map(|()| None)
            }
            // Its attributes can be had, though its bytes cannot.
            None if self.demanded_rights().access() == Access::None => Ok(Some(Protocol::Node)),
            None => Err(Status::NOT_SUPPORTED),
        }
    }

    fn connect(self, node: Rc<dyn Node>, protocol: Protocol, is_new: bool) {
        let rights =
            self.granted_rights(protocol == Protocol::Directory).limited_to(match protocol {
                Protocol::Directory => Operations::all(),
                _ if self.flags.contains(Flags::PROTOCOL_NODE) => Operations::GET_ATTRIBUTES,
                _ => FILE_OPERATIONS,
            });
        let greeting = match self.wants_event() {
            false => Greeting::None,
            true if self.legacy.is_some() => Greeting::OnOpen,
            true => Greeting::Representation(self.options.attributes),
        };
        let flags = if is_new { self.flags - Flags::FILE_TRUNCATE } else { self.flags };
        let opened = Connection::open(self.volume.clone(), node, protocol, rights, flags).and_then(
            |mut connection| connection.greet(greeting, &self.channel).map(|()| connection),
        );
        match opened {
            Ok(connection) => connection.bind(self.channel),
            Err(status) => self.refuse(status),
        }
    }
}
