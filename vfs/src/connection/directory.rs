//! What a connection to a directory does.

use std::iter::Peekable;

use super::{Connection, Protocol};
use crate::prelude::*;
use crate::rights::FILE_READ_WRITE;
use crate::server::Token;

/// An entry's id, the length of its name, and its type.
const DIRENT_HEADER: usize = 10;

#[derive(Default)]
pub struct DirectoryState {
    /// Absent until "." has been given.
    listing: Option<Peekable<Listing>>,
    token: Option<Token>,
}

/// Adds an entry to `dirents`, unless that would outgrow `limit`.
fn pack(dirents: &mut Vec<u8>, limit: usize, id: u64, kind: u8, name: &[u8]) -> bool {
    let fits = dirents.len() + DIRENT_HEADER + name.len() <= limit;
    if fits {
        dirents.extend(id.to_le_bytes());
        dirents.extend([name.len() as u8, kind]);
        dirents.extend(name);
    }
    fits
}

impl Connection {
    /// The directory, if the connection may do `operations` to it.
    pub(super) fn directory(
        &self,
        operations: Operations,
        otherwise: Status,
    ) -> Result<&dyn Directory> {
        require(self.protocol == Protocol::Directory, Status::BAD_HANDLE)?;
        self.need(operations, otherwise)?;
        self.node.role().directory()
    }

    pub(super) fn modifiable(&self) -> Result<&dyn Directory> {
        self.directory(Operations::MODIFY_DIRECTORY, Status::ACCESS_DENIED)
    }

    fn enumerable(&self) -> Result<&dyn Directory> {
        self.directory(Operations::ENUMERATE, Status::BAD_HANDLE)
    }

    pub(super) fn read_dirents(&mut self, max_bytes: u64) -> Result<Vec<u8>> {
        let (limit, mut dirents) = (max_bytes.min(fio::MAX_BUF) as usize, Vec::new());
        let listing = match &mut self.directory.listing {
            Some(listing) => listing,
            None => {
                let (listing, id) = (self.enumerable()?.list()?, self.node.identity().id);
                let fits = pack(&mut dirents, limit, id, fio1::DIRENT_TYPE_DIRECTORY, b".");
                require(fits, Status::BUFFER_TOO_SMALL)?;
                self.directory.listing.insert(listing.peekable())
            }
        };
        while let Some(Ok(Entry { name, id, kind })) = listing.peek()
            && pack(&mut dirents, limit, *id, *kind, name.as_bytes())
        {
            listing.next();
        }
        // What stopped the loop is reported only by a call that has no entries to give.
        if dirents.is_empty() {
            listing.next_if(Result::is_err).transpose()?;
            require(listing.peek().is_none(), Status::BUFFER_TOO_SMALL)?;
        }
        Ok(dirents)
    }

    pub(super) fn rewind(&mut self) -> Result<()> {
        self.enumerable()?;
        self.directory.listing = None;
        Ok(())
    }

    pub(super) fn token(&mut self) -> Result<zx::Handle> {
        self.directory(Operations::MODIFY_DIRECTORY, Status::BAD_HANDLE)?;
        let issue = || self.volume.server.issue_token(self.node.clone());
        let token = self.directory.token.take().map_or_else(issue, Ok)?;
        self.directory.token.insert(token).duplicate()
    }

    pub(super) fn watch(&self, mask: u32, options: u32, channel: Channel) -> Result<()> {
        let directory = self.enumerable()?;
        let mask =
            fio::WatchMask::from_bits(mask).filter(|_| options == 0).ok_or(Status::INVALID_ARGS)?;
        let subscription = Rc::new(Cell::new(None));
        let held = subscription.clone();
        // The protocol has no requests. The handler only holds the subscription while the client stays.
        let control = self.volume.bind(channel, move |message| {
            held.take();
            Err(fidl::Error::UnknownOrdinal(message.ordinal()))
        });
        let watcher = Watcher::new(self.volume.server.events().clone(), control.clone(), mask);
        subscription.set(Some(directory.watch(watcher).inspect_err(|_| control.shutdown())?));
        Ok(())
    }

    pub(super) fn unlink(&self, name: &str, options: &fio::UnlinkOptions) -> Result<()> {
        let directory = self.modifiable()?;
        let name = Name::parse(name).map_err(|_| Status::BAD_PATH)?;
        let flags = options.flags.unwrap_or_default();
        self.volume.check_not_mounted(directory, &name)?;
        directory.unlink(&name, flags.contains(fio::UnlinkFlags::MUST_BE_DIRECTORY))
    }

    pub(super) fn rename(&self, name: &str, token: &zx::Handle, new_name: &str) -> Result<()> {
        let directory = self.modifiable()?;
        let (name, new_name) = (Name::parse(name)?, Name::parse(new_name)?);
        let new_parent = self.volume.server.redeem_token(token)?;
        // Otherwise a client could gain rights over an entry by moving it to where it has them.
        if new_parent.identity() != self.node.identity() {
            self.need(fio::RW_STAR_DIR, Status::ACCESS_DENIED)?;
        }
        self.volume.check_not_mounted(directory, &name)?;
        self.volume.check_not_mounted(new_parent.role().directory()?, &new_name)?;
        directory.rename(&name, &*new_parent, &new_name)
    }

    pub(super) fn link(&self, name: &str, token: &zx::Handle, new_name: &str) -> Result<()> {
        let directory = self.directory(fio::RW_STAR_DIR, Status::BAD_HANDLE)?;
        self.link_node(&*directory.lookup(&Name::parse(name)?)?, token, new_name)
    }

    pub(super) fn link_into(&self, token: &zx::Handle, name: &str) -> Result<()> {
        self.need(FILE_READ_WRITE, Status::ACCESS_DENIED)?;
        self.link_node(&*self.node, token, name)
    }

    fn link_node(&self, node: &dyn Node, token: &zx::Handle, name: &str) -> Result<()> {
        let (name, parent) = (Name::parse(name)?, self.volume.server.redeem_token(token)?);
        let parent = parent.role().directory()?;
        if node.role().directory().is_ok() {
            // In the order in which `link` looks at the two.
            require(parent.lookup(&name).is_err(), Status::ALREADY_EXISTS)?;
            return Err(Status::NOT_FILE);
        }
        parent.link(&name, node)
    }

    pub(super) fn create_symlink(
        &self,
        name: &str,
        target: &[u8],
        channel: Option<Channel>,
    ) -> Result<()> {
        let (directory, name) = (self.modifiable()?, Name::parse(name)?);
        require(!target.is_empty(), Status::NOT_FOUND)?;
        require(!target.contains(&0), Status::INVALID_ARGS)?;
        let node = directory.create(&name, NewNode::Symlink { target }, &Changes::default())?;
        if let Some(channel) = channel {
            let rights = self.rights.limited_to(FILE_READ_WRITE);
            Self { node, protocol: Protocol::Symlink, ..self.duplicate(rights) }.bind(channel);
        }
        Ok(())
    }
}
