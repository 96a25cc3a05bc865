//! Mappings, and making Linux show what they should.

use std::mem::offset_of;
use std::ops::Range;

use super::{Access, Moment, Region, Space, Vmar, fault};
use crate::host::descriptors::Internal;
use crate::host::memory::hold::Target;
use crate::host::memory::mapping::{self as host, Backing, Spot};
use crate::host::tools;
use crate::object::prelude::*;
use crate::object::vmo::range_map::{length, overlap, shifted};
use crate::object::vmo::{Appetite, PAGE, Piece, Place, Step, View, Vmo};

/// The most pieces that are given to Linux at once, and half of the most that a mapping may get to.
/// A process has only some 65,000 in all.
const MOST_PIECES: u32 = 4096;

/// Changing one takes the lock of its VMO's pages as well as that of its space.
#[repr(C)]
pub struct Mapping {
    region: Region,
    of_pages: Links<Mapping>,
    of_stale: Links<Mapping>,
    space: Ref<Space>,
    terms: Terms,
    access: Field<Access>,
    presence: Field<Presence>,
    /// How many pieces Linux has been given since it was last given the whole.
    pieces: Field<u32>,
    /// The addresses that must be renewed, if there are any.
    stale: Field<Option<(u64, u64)>>,
}

const _: () = assert!(offset_of!(Mapping, region) == 0);

/// What is settled when a mapping is made.
#[repr(C)]
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Terms {
    /// The mapping holds a reference to it.
    pub vmo: Ref<Vmo>,
    /// An object that counts as open while the mapping lasts.
    pub keeps_open: Option<Ref<Object>>,
    /// What must be added to an address to get its offset in the VMO.
    pub shift: u64,
    pub most_access: Access,
    /// Whether it ends where the stream does.
    pub follows_stream: bool,
}

/// How much of a mapping Linux has.
#[repr(u8)]
#[derive(Clone, Copy, PartialEq, PartialOrd, Eq, Ord)]
pub(super) enum Presence {
    /// None: the process has not started.
    Unplaced,
    Whole,
    /// All of it now, but a thread may yet report a fault from before.
    WholeAgain,
    /// Some pages or some access are withheld, until a fault asks for them.
    Partial,
}

pub struct OfPages;
pub(super) struct OfStale;

impl Linked<OfPages> for Mapping {
    fn links(&self) -> &Links<Self> {
        &self.of_pages
    }
}

impl Linked<OfStale> for Mapping {
    fn links(&self) -> &Links<Self> {
        &self.of_stale
    }
}

impl Terms {
    /// Where `offsets` of the VMO are among its pages, as far as a mapping can reach them.
    pub fn reachable(&self, view: &View, offsets: Range<u64>) -> Range<u64> {
        let stream_end = self.follows_stream.then(|| view.stream_size().next_multiple_of(PAGE));
        let end = stream_end.unwrap_or(view.capacity());
        shifted(&(offsets.start.min(end)..offsets.end.min(end)), view.start)
    }
}

impl Mapping {
    /// Makes a mapping, which the caller must put in its parent's tree.
    pub(super) fn create(
        tx: &Txn,
        space: &Space,
        addresses: Range<u64>,
        terms: Terms,
        (access, presence): (Access, Presence),
    ) -> Result<&'static Self> {
        let pages = terms.vmo.lock_pages(tx)?;
        terms.vmo.retain(tx)?;
        terms.keeps_open.map_or(Ok(()), |object| object.add_handle(tx))?;
        let mapping = tx.alloc(Self {
            region: Region::new(addresses),
            of_pages: Links::default(),
            of_stale: Links::default(),
            space: Ref::to(space),
            terms,
            access: Field::new(access),
            presence: Field::new(presence),
            pieces: Field::new(0),
            stale: Field::new(None),
        })?;
        pages.mappings.push_back(tx, mapping);
        Ok(mapping)
    }

    /// Puts in `parent` a mapping that is the same as this one from `start` on.
    pub(super) fn copy_into(&self, tx: &Txn, parent: &Vmar, start: u64) -> Result<()> {
        let (addresses, state) =
            (start..self.addresses().end, (self.access(), self.presence.get()));
        let copy = Self::create(tx, parent.space(), addresses, self.terms, state)?;
        parent.children.insert(tx, &copy.region);
        copy.pieces.set(tx, self.pieces.get());
        self.stale.get().map_or(Ok(()), |(start, end)| copy.mark_stale(tx, start..end).map(drop))
    }

    /// Cuts this in two at `address`, if that is inside it.
    pub(super) fn split(&self, tx: &Txn, parent: &Vmar, address: u64) -> Result<()> {
        if self.addresses().contains(&address) && address != self.region.start {
            self.copy_into(tx, parent, address)?;
            self.region.end.set(tx, address);
        }
        Ok(())
    }

    /// Takes in the mapping that follows this one, if it is really the rest of it. The pages of both
    /// must be locked, and then this cannot fail.
    pub(super) fn absorb(&self, tx: &Txn, parent: &Vmar, next: &Self) -> Result<bool> {
        let state = |of: &Self| (of.terms, of.access(), of.stale.get(), of.terms.keeps_open);
        let is_rest = self.addresses().end == next.region.start
            && [self, next].iter().all(|of| state(of) == (self.terms, self.access(), None, None));
        if is_rest {
            self.region.end.set(tx, next.addresses().end);
            self.presence.update(tx, |presence| presence.max(next.presence.get()));
            next.release(tx)?;
            parent.children.remove(tx, &next.region);
            tx.free(next);
        }
        Ok(is_rest)
    }

    /// Lets go of everything but the place in its parent and its own block.
    pub(super) fn release(&self, tx: &Txn) -> Result<()> {
        self.vmo().lock_pages(tx)?.mappings.remove(tx, self);
        if self.stale.get().is_some() {
            self.space.stale.remove(tx, self);
        }
        self.terms.keeps_open.map_or(Ok(()), |object| object.drop_handle(tx))?;
        self.vmo().release(tx)
    }

    pub(super) fn region(&self) -> &Region {
        &self.region
    }

    pub(super) fn terms(&self) -> &Terms {
        &self.terms
    }

    pub(super) fn space(&self) -> &'static Space {
        self.space.get()
    }

    pub fn space_koid(&self) -> zx_koid_t {
        self.space.root().koid()
    }

    pub fn vmo(&self) -> &'static Vmo {
        self.terms.vmo.get()
    }

    pub fn kept_open(&self) -> Option<&'static Object> {
        self.terms.keeps_open.map(Ref::get)
    }

    pub fn shows(&self, vmo: &Vmo) -> bool {
        self.terms.vmo == Ref::to(vmo)
    }

    pub fn addresses(&self) -> Range<u64> {
        self.region.range()
    }

    /// The offsets in the VMO that `addresses` show.
    pub fn offsets_of(&self, addresses: &Range<u64>) -> Range<u64> {
        shifted(addresses, self.terms.shift)
    }

    pub fn access(&self) -> Access {
        self.access.get()
    }

    pub fn follows_stream(&self) -> bool {
        self.terms.follows_stream
    }

    /// Whether a thread may be writing to `range` of the pages through this.
    pub fn can_write(&self, range: &Range<u64>) -> bool {
        self.access().contains(Access::WRITE) && self.addresses_of(range).is_some()
    }

    /// Notes that `range` of the pages has changed in a way that Linux must be told of.
    pub fn invalidate(&self, tx: &Txn, range: &Range<u64>) -> Result<Moment> {
        self.addresses_of(range).map_or(Ok(Moment::PAST), |stale| self.mark_stale(tx, stale))
    }

    pub(super) fn hold_target(&self, range: &Range<u64>) -> Target {
        let access = (self.presence.get() != Presence::Partial).then(|| self.access());
        Target { range: self.addresses_of(range).unwrap_or_default(), access }
    }

    /// Where Linux shows `range` of the pages, if it does.
    fn addresses_of(&self, range: &Range<u64>) -> Option<Range<u64>> {
        let start = self.vmo().view_as_last_seen().start;
        let offsets = range.start.saturating_sub(start)..range.end.saturating_sub(start);
        let shown = overlap(&offsets, &self.offsets_of(&self.addresses()))?;
        let is_placed = self.presence.get() != Presence::Unplaced;
        is_placed.then(|| shifted(&shown, self.terms.shift.wrapping_neg()))
    }

    fn mark_stale(&self, tx: &Txn, addresses: Range<u64>) -> Result<Moment> {
        self.space.lock(tx)?;
        let (start, end) = self.stale.get().unwrap_or_else(|| {
            self.space.stale.push_back(tx, self);
            (addresses.start, addresses.end)
        });
        self.stale.set(tx, Some((start.min(addresses.start), end.max(addresses.end))));
        self.space.fall_behind(tx)
    }

    /// A split may have left the stale addresses to the other half.
    fn stale_addresses(&self) -> Option<Range<u64>> {
        self.stale.get().and_then(|(start, end)| overlap(&(start..end), &self.addresses()))
    }

    /// The pages that `addresses` can reach. They must be locked.
    pub(super) fn pages_at(&self, addresses: &Range<u64>) -> Range<u64> {
        self.terms.reachable(&self.vmo().view_as_last_seen(), self.offsets_of(addresses))
    }

    pub(super) fn furnish_stale(&self, tx: &Txn) -> Step<()> {
        let pages = self.stale_addresses().map(|stale| self.pages_at(&stale));
        pages.map_or(Ok(()), |pages| self.vmo().pages().furnish(tx, pages))
    }

    pub(super) fn renew(&self, tx: &Txn) {
        if let Some(stale) = self.stale_addresses()
            && self.show(tx, stale).is_err()
        {
            // Linux is short of mappings. This takes only one, and faults will fill it in.
            self.withhold(tx);
            let _ = host::map(Spot::Over(self.region.start), length(&self.addresses()), None);
        }
        self.stale.set(tx, None);
        self.space.stale.remove(tx, self);
    }

    pub(super) fn set_access(&self, tx: &Txn, access: Access) {
        self.access.set(tx, access);
    }

    /// Tells Linux of the access that [`Self::set_access`] gave.
    pub(super) fn show_access(&self, tx: &Txn) -> Result<()> {
        let mut pieces = self.vmo().pages().pieces(self.pages_at(&self.addresses()));
        let is_plain = self.presence.get() != Presence::Partial && self.stale.get().is_none();
        if is_plain && pieces.all(|piece| self.access_to(&piece) == Some(self.access())) {
            return host::protect(self.addresses(), self.access());
        }
        self.show(tx, self.addresses())
    }

    /// Gives Linux a mapping that was made before its process started. Its addresses are reserved.
    pub(super) fn place(&self, tx: &Txn) -> Result<()> {
        self.presence.set(tx, Presence::Whole);
        self.show(tx, self.addresses())
    }

    /// Has Linux show as much of `addresses` as needs no fault.
    pub(super) fn show(&self, tx: &Txn, mut addresses: Range<u64>) -> Result<()> {
        if self.pieces.get() > 2 * MOST_PIECES {
            addresses = self.addresses();
        }
        if addresses == self.addresses() {
            self.pieces.set(tx, 0);
            self.presence.update(tx, |presence| presence.min(Presence::WholeAgain));
        }
        for piece in self.vmo().pages().pieces(self.pages_at(&addresses)).take(MOST_PIECES as usize)
        {
            self.show_piece(tx, addresses.start, &piece)?;
            addresses.start += length(&piece.range);
        }
        if !addresses.is_empty() {
            self.withhold(tx);
            host::map(Spot::Over(addresses.start), length(&addresses), None)?;
            tools::note_withheld(addresses, false, self.access());
        }
        Ok(())
    }

    /// Does what a fault at `address` asks for, and returns how far the pages that follow will do.
    pub(super) fn resolve(&self, tx: &Txn, address: u64, access: Access) -> Step<u64> {
        require(self.presence.get() >= Presence::WholeAgain, Status::NOT_FOUND)?;
        require(self.access().contains(access), Status::ACCESS_DENIED)?;
        let (pages, address) = (self.vmo().view(tx)?.pages, address - address % PAGE);
        let rest = self.pages_at(&(address..self.addresses().end));
        require(!rest.is_empty(), Status::OUT_OF_RANGE)?;
        let page = rest.start..rest.start + PAGE;
        if access.contains(Access::WRITE) {
            pages.make_writable(tx, page)?;
        } else {
            pages.make_readable(tx, page.clone(), Appetite::OnePage)?;
            pages.furnish(tx, page)?;
        }
        if self.pieces.get() > 2 * MOST_PIECES {
            self.show(tx, self.addresses())?;
        }
        let piece = pages.piece(rest);
        self.show_piece(tx, address, &piece)?;
        Ok(address + length(&piece.range))
    }

    /// Spares `addresses` every fault that it can be spared without committing anything.
    pub(super) fn bring_in(&self, tx: &Txn, addresses: Range<u64>) -> Result<()> {
        if self.presence.get() == Presence::Partial {
            self.show(tx, addresses.clone())?;
        }
        self.populate(addresses);
        Ok(())
    }

    /// Gives page-table entries to those pages of `addresses` that are committed.
    pub(super) fn populate(&self, addresses: Range<u64>) {
        let (pages, mut address) = (self.vmo().pages(), addresses.start);
        for piece in pages.pieces(self.pages_at(&addresses)) {
            if let Place::Extent(position) = piece.place {
                host::populate_committed(address, position..position + length(&piece.range));
            }
            address += length(&piece.range);
        }
    }

    fn access_to(&self, piece: &Piece) -> Option<Access> {
        let denied = if piece.is_writable { Access::empty() } else { Access::WRITE };
        matches!(piece.place, Place::Extent(_) | Place::File(..)).then(|| self.access() - denied)
    }

    fn show_piece(&self, tx: &Txn, address: u64, piece: &Piece) -> Result<()> {
        let granted = self.access_to(piece);
        if granted != Some(self.access()) {
            self.withhold(tx);
        }
        self.pieces.update(tx, |count| count + 1);
        let access = granted.unwrap_or(Access::empty());
        let map = |backing: Option<Backing<'_>>| {
            host::map(Spot::Over(address), length(&piece.range), backing).map(drop)
        };
        match piece.place {
            Place::Extent(position) => {
                map(Some(Backing { file: Internal::Memory.fd(), position, access }))
            }
            Place::File(file, position) => {
                file.with(|file| map(Some(Backing { file, position, access })))
            }
            Place::Nowhere | Place::Absent => map(None),
        }?;
        if granted != Some(self.access()) {
            let addresses = address..address + length(&piece.range);
            tools::note_withheld(addresses, granted.is_some(), self.access());
        }
        Ok(())
    }

    fn withhold(&self, tx: &Txn) {
        fault::expect_faults();
        self.presence.set(tx, Presence::Partial);
    }
}
