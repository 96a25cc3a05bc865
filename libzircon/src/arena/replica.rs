//! Looking at another system's arena, without its knowing.
//!
//! Pages are copied out of its file as they are needed, which takes no lock and commits no memory.
//! Open transactions are undone in the copy, so a system that stands still is seen exactly as it was
//! last committed. One that is running gives pages of different ages, in which any offset may lead
//! anywhere. So no reference into the copy is ever made: a [`Far`] yields only checked integers.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::marker::PhantomData;
use std::mem::MaybeUninit;
use std::os::fd::BorrowedFd;
use std::slice;
use std::sync::atomic::{AtomicI32, AtomicI64, AtomicU32};

use super::region::Header;
use super::{Field, Link, Ref, Slice};
use crate::host::system_file;
use crate::prelude::*;

const PAGE: usize = 4096;

pub struct Replica<'a> {
    file: BorrowedFd<'a>,
    size: u64,
    pages: RefCell<BTreeMap<usize, Vec<u8>>>,
    is_torn: Cell<bool>,
}

/// The place of what is thought to be a `T`, in a [`Replica`].
pub struct Far<'a, T> {
    replica: &'a Replica<'a>,
    offset: u32,
    _type: PhantomData<fn() -> T>,
}

/// A type that can be read from anywhere.
///
/// # Safety
/// Any bytes must be a value of it.
pub unsafe trait Plain {}

/// An enum whose variants can be told apart without reading one.
///
/// # Safety
/// It must be `#[repr(C, u32)]`.
pub unsafe trait Tagged {}

macro_rules! plain {
    ($($type:ty),*) => {$(
        // SAFETY: it is an integer.
        unsafe impl Plain for $type {}
    )*};
}

plain!(u8, i16, u16, i32, u32, u64, AtomicI32, AtomicI64, AtomicU32, Rights, Signals);

// SAFETY: an array is its elements.
unsafe impl<T: Plain, const N: usize> Plain for [T; N] {}

/// The [`Far`] of a field: `field!(thread, Thread.object.koid)`.
macro_rules! field {
    ($far:expr, $type:ident $(.$name:ident)+) => {
        $far.project(std::mem::offset_of!($type, $($name).+), |it: &$type| &it$(.$name)+)
    };
}
pub(crate) use field;

impl<'a> Replica<'a> {
    pub fn of(file: BorrowedFd<'a>) -> Result<Self> {
        let size = system_file::arena_size_of(file)?;
        let replica = Self { file, size, pages: RefCell::default(), is_torn: Cell::new(false) };
        replica.header().contexts().for_each(Far::undo_transaction);
        Ok(replica)
    }

    /// The object layer's record of the whole system.
    pub fn root<T>(&self) -> Far<'_, T> {
        field!(self.header(), Header.root).cast()
    }

    /// Whether something has been read that was not as a whole arena would have it.
    pub fn is_torn(&self) -> bool {
        self.is_torn.get()
    }

    /// Changes the copy.
    pub(super) fn overwrite(&self, offset: u32, bytes: &[u8]) {
        self.visit(offset, bytes.len(), |done, part| {
            part.copy_from_slice(&bytes[done..][..part.len()]);
        });
    }

    /// Reads a part of the file that lies beyond the arena.
    pub(super) fn read_spill<T: Plain>(&self, position: u64) -> T {
        from_bytes(|bytes| self.read_file(position, bytes))
    }

    fn header(&self) -> Far<'_, Header> {
        Far { replica: self, offset: 0, _type: PhantomData }
    }

    /// Lends a range of the copy, a page at a time.
    fn visit(&self, offset: u32, len: usize, mut visit: impl FnMut(usize, &mut [u8])) {
        if u64::from(offset) + len as u64 > self.size {
            return self.is_torn.set(true);
        }
        let (mut pages, mut done) = (self.pages.borrow_mut(), 0);
        while done < len {
            let at = offset as usize + done;
            let page = pages.entry(at / PAGE).or_insert_with(|| {
                let mut page = vec![0; PAGE];
                self.read_file((at - at % PAGE) as u64, &mut page);
                page
            });
            let count = (len - done).min(PAGE - at % PAGE);
            visit(done, &mut page[at % PAGE..][..count]);
            done += count;
        }
    }

    fn read_file(&self, position: u64, bytes: &mut [u8]) {
        if system_file::read_from(self.file, position, bytes).is_err() {
            self.is_torn.set(true);
        }
    }
}

fn from_bytes<T: Plain>(fill: impl FnOnce(&mut [u8])) -> T {
    let mut value = MaybeUninit::<T>::zeroed();
    // SAFETY: the bytes are initialized, and whatever they become is a `T`.
    unsafe {
        fill(slice::from_raw_parts_mut(value.as_mut_ptr().cast(), size_of::<T>()));
        value.assume_init()
    }
}

impl<'a, T> Far<'a, T> {
    pub fn offset(self) -> u32 {
        self.offset
    }

    /// What is out of bounds reads as zeros.
    pub fn read(self) -> T
    where
        T: Plain,
    {
        from_bytes(|bytes| {
            self.replica.visit(self.offset, bytes.len(), |done, part| {
                bytes[done..][..part.len()].copy_from_slice(part);
            });
        })
    }

    pub fn cast<U>(self) -> Far<'a, U> {
        self.at(self.offset)
    }

    /// The `U` that lies `bytes` further on.
    pub fn moved_by<U>(self, bytes: isize) -> Far<'a, U> {
        self.at(self.offset.wrapping_add(bytes as u32))
    }

    /// For [`field`]. The function only names the type.
    pub fn project<U>(self, offset: usize, _: fn(&T) -> &U) -> Far<'a, U> {
        self.moved_by(offset as isize)
    }

    /// Passes on whether something holds that always does in a whole arena.
    pub fn expect(self, holds: bool) -> bool {
        self.replica.is_torn.set(self.replica.is_torn() || !holds);
        holds
    }

    pub(super) fn replica(self) -> &'a Replica<'a> {
        self.replica
    }

    pub(super) fn at<U>(self, offset: u32) -> Far<'a, U> {
        Far { replica: self.replica, offset, _type: PhantomData }
    }

    pub(super) fn run_of(self, len: u32) -> impl Iterator<Item = Self> {
        (0..len as usize).map(move |index| self.moved_by((index * size_of::<T>()) as isize))
    }
}

impl<'a, T> Far<'a, Field<T>> {
    pub fn value(self) -> Far<'a, T> {
        self.cast()
    }

    pub fn get(self) -> T
    where
        T: Plain,
    {
        self.value().read()
    }

    /// Whether it holds the same variant as `sample`.
    pub fn is_like(self, sample: T) -> bool
    where
        T: Tagged,
    {
        // SAFETY: a tagged enum starts with its tag.
        self.cast::<u32>().read() == unsafe { (&raw const sample).cast::<u32>().read() }
    }

    /// The first field of its variant.
    pub fn payload<U>(self) -> Far<'a, U>
    where
        T: Tagged,
    {
        self.moved_by(align_of::<T>() as isize)
    }
}

impl<'a, T> Far<'a, Ref<T>> {
    pub fn follow(self) -> Far<'a, T> {
        self.at(self.cast::<u32>().read())
    }
}

impl<'a, T> Far<'a, Option<Ref<T>>> {
    pub fn follow(self) -> Option<Far<'a, T>> {
        Some(self.cast::<Ref<T>>().follow()).filter(|target| target.offset != 0)
    }
}

impl<'a, T> Far<'a, Link<T>> {
    pub fn target(self) -> Option<Far<'a, T>> {
        self.value().follow()
    }
}

impl<'a, T, const N: usize> Far<'a, [T; N]> {
    pub fn elements(self) -> impl Iterator<Item = Far<'a, T>> {
        self.cast().run_of(N as u32)
    }
}

impl<'a, T> Far<'a, Slice<T>> {
    /// No more than `most` of them.
    pub fn elements(self, most: u32) -> impl Iterator<Item = Far<'a, T>> {
        let [first, len] = self.cast::<[u32; 2]>().read();
        self.at(first).run_of(len.min(most))
    }
}

impl<T> Clone for Far<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Far<'_, T> {}

impl<T> PartialEq for Far<'_, T> {
    fn eq(&self, other: &Self) -> bool {
        self.offset == other.offset
    }
}
