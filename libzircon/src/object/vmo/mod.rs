//! Virtual memory objects. `docs/memory.md` describes the design.
//!
//! A [`Vmo`] is an identity with a place in a family. What it holds is [`Pages`]: its own, or for a
//! slice or a reference those of its owner. A [`View`] is the two together, locked.

mod access;
mod census;
mod child;
mod device;
mod extents;
pub mod file;
mod info;
mod pages;
pub mod range_map;
mod sharing;
mod step;
mod view;

pub use access::Appetite;
pub use census::Census;
pub use child::ChildRequest;
pub use extents::Extents;
pub use info::{Attribution, Usage};
pub use pages::{ALL, Backing, Pages, Piece, Place, pages_around};
pub use step::{Halt, Step, drive, drive_with_answers};
pub use view::{RangeOp, View};

use super::prelude::*;
pub use crate::host::memory::PAGE;

/// The size of an unbounded VMO.
const MAX_SIZE: u64 = u64::MAX - (16 * PAGE - 1);

#[repr(C)]
pub struct Vmo {
    pub(super) object: Object,
    pub(super) name: Field<Name>,
    traits: Traits,
    /// Not even a debugger may write to the vDSO.
    is_vdso: bool,
    cache_policy: Field<u32>,
    /// The VMO whose pages this one shows, if not its own. It holds a reference to that.
    owner: Option<Ref<Vmo>>,
    /// The offset and size of a slice among those pages.
    window: Option<(u64, u64)>,
    /// A reference uses its owner's.
    stream_size: Field<u64>,
    /// The sum of the offsets at which it and its ancestors were made.
    lineal_offset: u64,
    /// `ZX_VMO_OP_LOCK`s that have not been undone.
    lock_count: Field<u32>,
    /// Changing it takes the parent's lock too. Children of one that dies go to its parent.
    parent: Link<Vmo>,
    children: List<Vmo>,
    siblings: Links<Vmo>,
    fellow_clones: Links<Vmo>,
    fellow_borrowers: Links<Vmo>,
    /// Whether it is on the system's list of those that have had borrowed pages.
    has_borrowed: Field<bool>,
    pages: Pages,
}

struct OfOrigin;
struct OfBorrowers;

bitflags::bitflags! {
    /// What a VMO is for good.
    #[repr(transparent)]
    #[derive(Clone, Copy)]
    pub struct Traits: u32 {
        const RESIZABLE = ZX_INFO_VMO_RESIZABLE;
        const SNAPSHOT = ZX_INFO_VMO_IS_COW_CLONE;
        const DISCARDABLE = ZX_INFO_VMO_DISCARDABLE;
        const IMMUTABLE = ZX_INFO_VMO_IMMUTABLE;
        const CONTIGUOUS = ZX_INFO_VMO_CONTIGUOUS;
        /// Its pages are device memory, which it only shows. It is contiguous too.
        const PHYSICAL = 1 << 31;
    }
}

impl Linked for Vmo {
    fn links(&self) -> &Links<Self> {
        &self.siblings
    }
}

impl Linked<OfOrigin> for Vmo {
    fn links(&self) -> &Links<Self> {
        &self.fellow_clones
    }
}

impl Linked<OfBorrowers> for Vmo {
    fn links(&self) -> &Links<Self> {
        &self.fellow_borrowers
    }
}

/// `size` in whole pages, if a VMO can be that large.
pub fn round_size(size: u64) -> Result<u64> {
    size.checked_next_multiple_of(PAGE).filter(|&size| size <= MAX_SIZE).ok_or(Status::OUT_OF_RANGE)
}

impl Vmo {
    /// Takes the options of `zx_vmo_create`.
    #[inline]
    pub fn create(tx: &Txn, stream_size: u64, options: u32) -> Result<&'static Self> {
        const CONTRADICTION: u32 = ZX_VMO_RESIZABLE | ZX_VMO_UNBOUNDED;
        require(options & CONTRADICTION != CONTRADICTION, Status::INVALID_ARGS)?;
        let size = round_size(stream_size)?;
        require(options & !(CONTRADICTION | ZX_VMO_DISCARDABLE) == 0, Status::INVALID_ARGS)?;
        let size = if options & ZX_VMO_UNBOUNDED != 0 { MAX_SIZE } else { size };
        let mut traits = Traits::empty();
        traits.set(Traits::RESIZABLE, options & ZX_VMO_RESIZABLE != 0);
        traits.set(Traits::DISCARDABLE, options & ZX_VMO_DISCARDABLE != 0);
        Object::create(tx, Signals::VMO_ZERO_CHILDREN, |object| {
            Self::new(object, traits, size, stream_size)
        })
    }

    pub fn create_vdso(tx: &Txn, size: u64, name: Name) -> Result<&'static Self> {
        Object::create(tx, Signals::VMO_ZERO_CHILDREN, |object| Self {
            name: Field::new(name),
            is_vdso: true,
            ..Self::new(object, Traits::empty(), size, size)
        })
    }

    pub fn is_vdso(&self) -> bool {
        self.owner().is_vdso
    }

    #[inline]
    fn new(object: Object, traits: Traits, size: u64, stream_size: u64) -> Self {
        Self {
            object,
            name: Field::default(),
            traits,
            is_vdso: false,
            cache_policy: Field::new(ZX_CACHE_POLICY_CACHED),
            owner: None,
            window: None,
            stream_size: Field::new(stream_size),
            lineal_offset: 0,
            lock_count: Field::new(0),
            parent: Link::default(),
            children: List::default(),
            siblings: Links::default(),
            fellow_clones: Links::default(),
            fellow_borrowers: Links::default(),
            has_borrowed: Field::new(false),
            pages: Pages { size: Field::new(size), ..Pages::default() },
        }
    }

    /// Gives a VMO that was just created the pager or the file that is behind it.
    pub fn set_backing(&self, tx: &Txn, backing: Backing) {
        self.pages.backing.set(tx, backing);
    }

    pub fn is(&self, traits: Traits) -> bool {
        self.traits.contains(traits)
    }

    /// The rights of the first handle.
    pub fn initial_rights(&self) -> Rights {
        let resize = if self.is(Traits::RESIZABLE) { Rights::RESIZE } else { Rights::NONE };
        Self::DEFAULT_RIGHTS | resize
    }

    /// The VMO whose lock guards this one's pages.
    #[inline]
    fn owner(&self) -> &'static Self {
        self.owner.unwrap_or(Ref::to(self)).get()
    }

    /// The pages, for a caller that holds their lock already.
    #[inline]
    pub fn pages(&self) -> &'static Pages {
        &self.owner().pages
    }

    /// Locks everything that it takes to use the pages.
    #[inline]
    pub fn lock_pages(&self, tx: &Txn) -> Result<&'static Pages> {
        self.owner().lock(tx)?;
        if let Backing::Origin(origin, _) = self.pages().backing.get() {
            origin.lock(tx)?;
        }
        if self.owner.is_some() {
            self.lock(tx)?;
        }
        Ok(self.pages())
    }

    pub fn set_cache_policy(&self, tx: &Txn, policy: u32) -> Result<()> {
        let pages = self.lock_pages(tx)?;
        if self.is(Traits::PHYSICAL) && policy == self.cache_policy() {
            return Ok(());
        }
        let is_alone =
            self.owner.is_none() && self.parent.get().is_none() && self.children.is_empty();
        require(is_alone && pages.mappings.is_empty() && pages.pins.is_empty(), Status::BAD_STATE)?;
        require(
            self.is_cached() || self.is(Traits::PHYSICAL) || pages.usage(tx, ALL)?.committed == 0,
            Status::BAD_STATE,
        )?;
        self.cache_policy.set(tx, policy);
        Ok(())
    }

    #[inline]
    fn is_cached(&self) -> bool {
        self.owner().cache_policy.get() == ZX_CACHE_POLICY_CACHED
    }
}

impl Behavior for Vmo {
    fn name(&self) -> Option<&Field<Name>> {
        Some(&self.name)
    }

    fn tear_down(&self, tx: &Txn) -> Result<Progress> {
        if let Some(child) = self.children.first() {
            child.lock(tx)?;
            child.leave_parent(tx)?;
            self.parent.target().map_or(Ok(()), |parent| parent.adopt(tx, child))?;
            return Ok(Progress::More);
        }
        if self.is(Traits::PHYSICAL) {
            self.pages.home.pop(tx);
        }
        if self.pages.tear_down(tx)? == Progress::More {
            return Ok(Progress::More);
        }
        match self.pages.backing.get() {
            Backing::Zeros => {}
            Backing::Pager(source) => source.tear_down(tx)?,
            Backing::File(file) => file.tear_down(tx)?,
            Backing::Origin(origin, _) => {
                origin.release(tx)?;
                origin.pages.clones.remove(tx, self);
            }
        }
        if self.has_borrowed.get() {
            Extents::locked(tx)?.borrowers.remove(tx, self);
        }
        self.leave_parent(tx)?;
        self.owner.map_or(Ok(()), |owner| owner.release(tx)).map(|()| Progress::Done)
    }
}
