//! The stacks in which a transaction notes what it has done.

use std::cell::{Cell, UnsafeCell};
use std::mem::{self, MaybeUninit};
use std::slice;
use std::sync::atomic::{Ordering, compiler_fence};

use super::Far;
use super::reference::offset_of;
use super::replica::Plain;
use crate::host::step;
use crate::host::system_file::{self, SPILL};

/// A stack that is whole at every instruction, so that another thread can take it over.
///
/// It has no bound. Each time its buffer of `N` entries fills, that goes to the system's file, so
/// entry `i` is in the buffer if it is past the last multiple of `N`, and in the file otherwise.
/// The buffer is a thread's alone: death is the only interruption, hence the compiler fences.
#[repr(C)]
pub(super) struct Journal<T, const N: usize> {
    len: Cell<u32>,
    /// Whether the file may hold pages of it.
    has_spilled: Cell<bool>,
    buffer: UnsafeCell<[MaybeUninit<T>; N]>,
}

impl<T: Copy, const N: usize> Journal<T, N> {
    /// Bytes of the file for each byte of the arena, which gives every journal a range of its own.
    const SPILL_SCALE: u64 = ((SPILL.end - SPILL.start) >> 32) & !0xfff;

    #[inline]
    pub fn len(&self) -> usize {
        self.len.get() as usize
    }

    #[inline(always)]
    pub fn push(&self, entry: T) {
        let index = self.len();
        // SAFETY: the index is inside the buffer.
        unsafe { self.slot(index).write(entry) };
        if index % N == N - 1 {
            self.spill(index / N);
        }
        self.set_len(index + 1);
    }

    #[inline]
    pub fn get(&self, index: usize) -> T {
        if index / N < self.len() / N {
            return self.read_spilled(index);
        }
        // SAFETY: the entry was pushed, and is still in the buffer.
        unsafe { self.slot(index).read() }
    }

    #[inline]
    pub fn pop(&self) {
        let len = self.len();
        if len.is_multiple_of(N) {
            self.unspill(len / N - 1);
        }
        self.set_len(len - 1);
    }

    /// Takes the entries off, newest first, each only once `action` is done with it. After a death,
    /// one entry may therefore be acted on twice.
    #[inline(always)]
    pub fn unwind(&self, mut action: impl FnMut(T)) {
        let len = self.len();
        if len >= N {
            return self.unwind_spilled(&mut action);
        }
        for index in (0..len).rev() {
            // SAFETY: the entry was pushed, and is still in the buffer.
            action(unsafe { self.slot(index).read() });
            self.set_len(index);
        }
    }

    #[cold]
    fn unwind_spilled(&self, action: &mut dyn FnMut(T)) {
        while let Some(last) = self.len().checked_sub(1) {
            action(self.get(last));
            self.pop();
        }
    }

    /// Drops every entry with one store.
    #[inline]
    pub fn clear(&self) {
        let chunks = self.len() / N;
        self.set_len(0);
        if chunks > 1 {
            self.release_spill();
        }
    }

    /// Gives back the file pages of a journal that is empty.
    #[cold]
    pub fn release_spill(&self) {
        if self.has_spilled.get() {
            let size = size_of_val(&self.buffer) as u64 * Self::SPILL_SCALE;
            system_file::punch(self.position(0)..self.position(0) + size);
            self.has_spilled.set(false);
        }
    }

    #[inline]
    fn set_len(&self, len: usize) {
        step::private();
        compiler_fence(Ordering::SeqCst);
        self.len.set(len as u32);
        compiler_fence(Ordering::SeqCst);
    }

    #[inline]
    fn slot(&self, index: usize) -> *mut T {
        self.buffer.get().cast::<T>().wrapping_add(index % N)
    }

    fn position(&self, index: usize) -> u64 {
        Self::position_in(offset_of(self), index)
    }

    fn position_in(journal: u32, index: usize) -> u64 {
        SPILL.start + u64::from(journal) * Self::SPILL_SCALE + (index * size_of::<T>()) as u64
    }

    #[cold]
    fn spill(&self, chunk: usize) {
        self.has_spilled.set(true);
        // SAFETY: the buffer is arena memory, all of whose bytes are initialized.
        let bytes = unsafe { slice::from_raw_parts(self.slot(0).cast(), size_of::<[T; N]>()) };
        system_file::write(self.position(chunk * N), bytes)
            .expect("the host has memory for a journal");
    }

    #[cold]
    fn unspill(&self, chunk: usize) {
        // SAFETY: the buffer holds no live entry while the length is a multiple of `N`.
        unsafe { self.read_file(chunk * N, self.slot(0), N) };
    }

    #[cold]
    fn read_spilled(&self, index: usize) -> T {
        let mut entry = MaybeUninit::<T>::zeroed();
        // SAFETY: there is room for one entry, and the file holds what `push` was given.
        unsafe {
            self.read_file(index, entry.as_mut_ptr(), 1);
            entry.assume_init()
        }
    }

    /// # Safety
    /// `to` must be valid for writing `count` entries.
    unsafe fn read_file(&self, index: usize, to: *mut T, count: usize) {
        // SAFETY: the caller's promise.
        let bytes = unsafe { slice::from_raw_parts_mut(to.cast(), count * size_of::<T>()) };
        system_file::read(self.position(index), bytes).expect("a journal can be read back");
    }
}

impl<T: Copy, const N: usize> Far<'_, Journal<T, N>> {
    pub(super) fn len(self) -> usize {
        self.moved_by::<u32>(mem::offset_of!(Journal<T, N>, len) as isize).read() as usize
    }

    /// The entries, each as the integers that it is made of.
    pub(super) fn newest_first<Raw: Plain>(self) -> impl Iterator<Item = Raw> {
        const { assert!(size_of::<Raw>() == size_of::<T>()) };
        let (len, buffer) = (self.len(), mem::offset_of!(Journal<T, N>, buffer));
        (0..len).rev().map(move |index| {
            if index / N < len / N {
                self.replica().read_spill(Journal::<T, N>::position_in(self.offset(), index))
            } else {
                self.moved_by((buffer + index % N * size_of::<T>()) as isize).read()
            }
        })
    }
}
