//! Virtual memory address regions. `docs/memory.md` describes the design.
//!
//! The records here say what a process's address space should hold, and that process makes Linux
//! agree. All the regions of one [`Space`] are guarded by the lock of its root.

mod change;
mod errand;
mod exit;
pub mod fault;
pub mod fork;
mod hold;
mod info;
mod lag;
mod mapping;
mod place;
pub mod posix;
mod realize;
mod space;
mod stats;

use std::ops::Range;

pub use change::{MapRequest, MapSource};
pub use errand::{Change, Made, Order, carry_out};
pub use exit::LastWish;
pub use hold::with_writers_held;
pub use info::{Entry, Shown};
pub use lag::{Laggards, Moment, settle};
pub use mapping::{Mapping, OfPages};
pub use place::{Placement, Position};
pub use space::{Space, serve};

use super::prelude::*;
use crate::arena::{Branches, Ordered, Tree};
pub use crate::host::memory::mapping::Access;

/// Until it is destroyed, its parent or its process holds a reference to it.
#[repr(C)]
pub struct Vmar {
    pub(super) object: Object,
    region: Region,
    /// A VMAR holds a reference to the root, which owns this.
    space: Link<Space>,
    parent: Option<Ref<Vmar>>,
    limits: Limits,
    is_alive: Field<bool>,
    children: Tree<Region>,
    /// Where the search for room begins.
    cursor: Field<u64>,
}

/// What may be put in a VMAR.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Limits {
    pub access: Access,
    pub can_map_specific: bool,
}

/// The addresses that a VMAR or a mapping takes in its parent.
#[repr(C)]
struct Region {
    branches: Branches<Region>,
    start: u64,
    end: Field<u64>,
    /// Without one, this is the start of a [`Mapping`].
    vmar: Link<Vmar>,
}

/// A region that [`Vmar::walk`] has come to.
#[derive(Clone, Copy)]
struct Visit {
    parent: &'static Vmar,
    region: &'static Region,
    /// One for a child of the VMAR that is being walked.
    depth: usize,
}

impl Ordered for Region {
    type Key = u64;

    fn key(&self) -> u64 {
        self.start
    }

    fn branches(&self) -> &Branches<Self> {
        &self.branches
    }
}

impl Region {
    fn new(range: Range<u64>) -> Self {
        let (start, end) = (range.start, Field::new(range.end));
        Self { branches: Branches::default(), start, end, vmar: Link::default() }
    }

    fn range(&self) -> Range<u64> {
        self.start..self.end.get()
    }

    fn mapping(&self) -> Option<&'static Mapping> {
        self.vmar.get().is_none().then(|| Ref::to(self).cast::<Mapping>().get())
    }
}

/// The rights that it takes to give `access`.
pub fn rights_for(access: Access) -> Rights {
    let mut rights = Rights::NONE;
    rights.set(Rights::READ, access.contains(Access::READ));
    rights.set(Rights::WRITE, access.contains(Access::WRITE));
    rights.set(Rights::EXECUTE, access.contains(Access::EXECUTE));
    rights
}

/// The access that `rights` can give.
pub fn access_for(rights: Rights) -> Access {
    Access::all().iter().filter(|&access| rights.contains(rights_for(access))).collect()
}

impl Vmar {
    fn create(
        tx: &Txn,
        parent: Option<&Self>,
        range: Range<u64>,
        limits: Limits,
    ) -> Result<&'static Self> {
        let vmar = Object::create(tx, Signals::NONE, |object| Self {
            object,
            cursor: Field::new(range.start),
            region: Region::new(range),
            space: Field::new(parent.and_then(|parent| parent.space.get())),
            parent: parent.map(Ref::to),
            limits,
            is_alive: Field::new(true),
            children: Tree::default(),
        })?;
        vmar.region.vmar.point_to(tx, vmar);
        vmar.retain(tx)?;
        parent.map_or(Ok(()), |parent| parent.space().root().retain(tx)).map(|()| vmar)
    }

    pub fn space(&self) -> &'static Space {
        self.space.target().expect("a VMAR is given its space as it is made")
    }

    pub fn range(&self) -> Range<u64> {
        self.region.range()
    }

    /// Gives the caller the first handle, whose rights match what may be mapped.
    pub fn new_handle(&self, tx: &Txn) -> Result<Handle> {
        Handle::new(tx, self, Self::DEFAULT_RIGHTS | rights_for(self.limits.access))
    }

    /// Locks the address space, and fails if this VMAR has been destroyed.
    fn enter(&self, tx: &Txn) -> Result<&'static Space> {
        self.space().lock(tx)?;
        require(self.is_alive.get(), Status::BAD_STATE).map(|()| self.space())
    }

    /// The addresses of a call's arguments, in whole pages, if they are all inside this VMAR.
    fn locate(&self, address: u64, len: u64) -> Option<Range<u64>> {
        let end = address.checked_add(len.checked_next_multiple_of(super::vmo::PAGE)?)?;
        (self.range().start <= address && end <= self.range().end).then_some(address..end)
    }

    /// The child that `address` is in, or else the first one above it.
    fn first_from(&self, address: u64) -> Option<&'static Region> {
        let around = self.children.floor(address).filter(|region| address < region.end.get());
        around.or_else(|| self.children.ceiling(address))
    }

    /// The children that overlap `range`. The one just yielded may be removed.
    fn children_in(&self, range: Range<u64>) -> impl Iterator<Item = &'static Region> + use<> {
        let children = self.children.iter_from(self.first_from(range.start));
        children.take_while(move |region| region.start < range.end)
    }

    /// Every region below this one that overlaps `range`, each before those inside it.
    fn walk(&self, range: Range<u64>) -> impl Iterator<Item = Visit> + use<> {
        let (mut parent, mut depth) = (Ref::to(self).get(), 1);
        let mut next = self.first_from(range.start);
        std::iter::from_fn(move || {
            loop {
                if let Some(region) = next.filter(|region| region.start < range.end) {
                    let visit = Visit { parent, region, depth };
                    match region.vmar.target() {
                        Some(vmar) => {
                            (parent, depth, next) = (vmar, depth + 1, vmar.first_from(range.start))
                        }
                        None => next = parent.children.successor(region),
                    }
                    return Some(visit);
                }
                let above = parent.parent.filter(|_| depth > 1)?.get();
                (parent, depth, next) =
                    (above, depth - 1, above.children.successor(&parent.region));
            }
        })
    }

    /// The mappings that overlap `range`, however deep, each with the VMAR that it is in.
    fn mappings_in(
        &self,
        range: Range<u64>,
    ) -> impl Iterator<Item = (&'static Self, &'static Mapping)> + use<> {
        self.walk(range).filter_map(|visit| Some((visit.parent, visit.region.mapping()?)))
    }
}

impl Behavior for Vmar {
    fn tear_down(&self, tx: &Txn) -> Result<Progress> {
        match self.parent {
            Some(_) => self.space().root().release(tx)?,
            None => {
                self.space().hold.free_notes(tx);
                tx.free(self.space());
            }
        }
        Ok(Progress::Done)
    }
}
