//! Objects taken apart into handles and numbers, to be put together in another program.

use super::log::Log;
use super::remote::{Protocol, Remote};
use super::simple::{Null, Waitable};
use super::socket::Socket;
use super::vmo::Memory;
use crate::prelude::*;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// One handle, which has yet to be looked at.
    Unknown,
    Null,
    Log,
    Socket,
    Memory,
    Waitable,
    Remote(Protocol),
}

impl Kind {
    /// A kind travels as its place in this list.
    pub const ALL: [Self; 11] = [
        Self::Unknown,
        Self::Null,
        Self::Log,
        Self::Socket,
        Self::Memory,
        Self::Waitable,
        Self::Remote(Protocol::Other),
        Self::Remote(Protocol::Node),
        Self::Remote(Protocol::Directory),
        Self::Remote(Protocol::File),
        Self::Remote(Protocol::Symlink),
    ];
}

/// The meaning of each handle and number depends on the kind.
pub struct Parts<H> {
    pub kind: Kind,
    pub handles: [Option<H>; 3],
    pub numbers: [u32; 3],
}

impl<H> Parts<H> {
    pub fn of(kind: Kind, handle: H) -> Self {
        Self { kind, handles: [Some(handle), None, None], numbers: [0; 3] }
    }

    pub fn try_map<G>(self, mut change: impl FnMut(usize, H) -> Result<G>) -> Result<Parts<G>> {
        let mut handles = [None, None, None];
        for (index, handle) in self.handles.into_iter().enumerate() {
            handles[index] = handle.map(|handle| change(index, handle)).transpose()?;
        }
        Ok(Parts { kind: self.kind, handles, numbers: self.numbers })
    }
}

impl Parts<Handle> {
    /// Calls the kernel only for an unknown kind, so that inheriting costs a program nothing.
    pub fn assemble(self) -> Result<Box<dyn Object>> {
        let [first, second, third] = self.handles;
        let first = first.unwrap_or(Handle::invalid());
        Ok(match self.kind {
            Kind::Unknown => super::from_handle(first)?,
            Kind::Null => Box::new(Null),
            Kind::Log => Box::new(Log::new(first.into())),
            Kind::Socket => Box::new(Socket(first.into())),
            Kind::Memory => Box::new(Memory {
                vmo: first.into(),
                stream: second.ok_or(Status::BAD_HANDLE)?.into(),
            }),
            Kind::Waitable => {
                let [readable, writable, is_borrowed] = self.numbers;
                Box::new(Waitable::new(first, readable, writable, is_borrowed != 0))
            }
            Kind::Remote(protocol) => Box::new(Remote::with(
                first.into(),
                protocol,
                second.map(Into::into),
                third.map(Into::into),
            )),
        })
    }
}
