//! Making children, and keeping count of them.

use super::{Step, Traits, View, Vmo, round_size};
use crate::host::memory::PAGE;
use crate::object::prelude::*;

/// The arguments of `zx_vmo_create_child`.
#[derive(Clone, Copy)]
pub struct ChildRequest {
    pub options: u32,
    pub offset: u64,
    pub size: u64,
}

impl ChildRequest {
    fn has(self, options: u32) -> bool {
        self.options & options == options
    }

    fn kind(self) -> u32 {
        self.options & !(ZX_VMO_CHILD_RESIZABLE | ZX_VMO_CHILD_NO_WRITE)
    }

    /// Whether the child has pages of its own, which [`View::fill_snapshot`] must give it.
    pub fn is_snapshot(self) -> bool {
        matches!(
            self.kind(),
            ZX_VMO_CHILD_SNAPSHOT
                | ZX_VMO_CHILD_SNAPSHOT_AT_LEAST_ON_WRITE
                | ZX_VMO_CHILD_SNAPSHOT_MODIFIED
        )
    }

    /// The rights that the parent's handle must have.
    pub fn rights_needed(self) -> Result<Rights> {
        round_size(self.size)?;
        require(!self.has(ZX_VMO_CHILD_RESIZABLE | ZX_VMO_CHILD_NO_WRITE), Status::INVALID_ARGS)?;
        let mut rights = Rights::DUPLICATE | Rights::READ;
        rights.set(Rights::RESIZE, self.has(ZX_VMO_CHILD_REFERENCE | ZX_VMO_CHILD_RESIZABLE));
        Ok(rights)
    }

    /// The rights of the child's handle, given those of the parent's.
    pub fn rights_granted(self, parent: Rights) -> Rights {
        let mut rights = parent | Rights::GET_PROPERTY | Rights::SET_PROPERTY;
        rights.set(Rights::RESIZE, self.has(ZX_VMO_CHILD_RESIZABLE));
        if self.has(ZX_VMO_CHILD_NO_WRITE) {
            rights - Rights::WRITE
        } else if self.is_snapshot() {
            (rights - Rights::EXECUTE) | Rights::WRITE
        } else {
            rights
        }
    }
}

impl View {
    pub fn create_child(
        &self,
        tx: &Txn,
        request: ChildRequest,
        name: Name,
    ) -> Result<&'static Vmo> {
        let (parent, offset, size) = (self.vmo, request.offset, round_size(request.size)?);
        require(!parent.is(Traits::DISCARDABLE), Status::NOT_SUPPORTED)?;
        self.check_child(request, size)?;
        let lineal_end = parent.lineal_offset.checked_add(offset + size);
        let lineal_offset = lineal_end.ok_or(Status::INVALID_ARGS)? - size;

        let mut traits = parent.traits & (Traits::CONTIGUOUS | Traits::PHYSICAL);
        traits.set(Traits::RESIZABLE, request.has(ZX_VMO_CHILD_RESIZABLE));
        traits.set(Traits::SNAPSHOT, request.is_snapshot());
        traits.set(Traits::IMMUTABLE, request.has(ZX_VMO_CHILD_SNAPSHOT | ZX_VMO_CHILD_NO_WRITE));
        let owner = (!request.is_snapshot()).then(|| Ref::to(parent.owner()));
        let (window, stream_size) = match request.kind() {
            ZX_VMO_CHILD_SLICE => (Some((self.start + offset, size)), request.size),
            ZX_VMO_CHILD_REFERENCE => (parent.window, self.stream_size()),
            _ => (None, request.size),
        };
        let child = Object::create(tx, Signals::VMO_ZERO_CHILDREN, |object| Vmo {
            name: Field::new(name),
            owner,
            window,
            lineal_offset,
            ..Vmo::new(object, traits, size, stream_size)
        })?;
        owner.map_or(Ok(()), |owner| owner.retain(tx))?;
        parent.adopt(tx, child).map(|()| child)
    }

    /// Gives a snapshot that was made at `offset` its contents.
    pub fn fill_snapshot(&self, tx: &Txn, snapshot: &Vmo, offset: u64) -> Step<()> {
        let [start, end] = [offset, offset + snapshot.pages.size.get()]
            .map(|offset| self.start + offset.min(self.size()));
        snapshot.capture(tx, self.vmo.owner(), start..end)
    }

    fn check_child(&self, request: ChildRequest, size: u64) -> Result<()> {
        let (parent, resizable) = (self.vmo, request.has(ZX_VMO_CHILD_RESIZABLE));
        require(request.offset.is_multiple_of(PAGE), Status::INVALID_ARGS)?;
        let end = request.offset.checked_add(size);
        match request.kind() {
            ZX_VMO_CHILD_SLICE => {
                require(
                    !resizable && end.is_some_and(|end| end <= self.size()),
                    Status::INVALID_ARGS,
                )?;
                require(!parent.owner().is(Traits::RESIZABLE), Status::NOT_SUPPORTED)
            }
            ZX_VMO_CHILD_REFERENCE => {
                require(end == Some(0), Status::INVALID_ARGS)?;
                require(!resizable || parent.is(Traits::RESIZABLE), Status::INVALID_ARGS)
            }
            kind => {
                require(request.is_snapshot(), Status::INVALID_ARGS)?;
                require(!parent.is(Traits::PHYSICAL), Status::NOT_SUPPORTED)?;
                require(!parent.is(Traits::CONTIGUOUS), Status::INVALID_ARGS)?;
                require(end.is_some(), Status::OUT_OF_RANGE)?;
                require(parent.is_cached(), Status::BAD_STATE)?;
                let can_be_exact = !self.pages.is_backed();
                require(can_be_exact || kind != ZX_VMO_CHILD_SNAPSHOT, Status::NOT_SUPPORTED)
            }
        }
    }
}

impl Vmo {
    pub(super) fn adopt(&self, tx: &Txn, child: &Self) -> Result<()> {
        self.lock(tx)?;
        child.parent.point_to(tx, self);
        self.children.push_back(tx, child);
        self.update_signals(tx, Signals::VMO_ZERO_CHILDREN, Signals::NONE)
    }

    #[inline]
    pub(super) fn leave_parent(&self, tx: &Txn) -> Result<()> {
        let Some(parent) = self.parent.take(tx) else { return Ok(()) };
        parent.lock(tx)?;
        parent.children.remove(tx, self);
        if parent.children.is_empty() {
            parent.update_signals(tx, Signals::NONE, Signals::VMO_ZERO_CHILDREN)?;
        }
        Ok(())
    }

    /// Whether it is a snapshot of a VMO that is still there, or has one.
    pub(super) fn is_in_snapshot(&self) -> bool {
        (self.is(Traits::SNAPSHOT) && self.parent.get().is_some())
            || self.children.iter().any(|child| child.is(Traits::SNAPSHOT))
    }
}
