//! Streams: reading and writing a VMO as if it were a file.
//!
//! A call is one transaction under the VMO's lock, so no other can see half of it or come between.

use std::cell::Cell;
use std::ops::Range;

use super::prelude::*;
use super::vmo::file::HostFile;
use super::vmo::range_map::{length, shifted};
use super::vmo::{Appetite, Place, Step, View, Vmo};
use crate::host::memory::{file, transfer};

#[repr(C)]
pub struct Stream {
    pub(super) object: Object,
    /// The stream holds a reference to it.
    vmo: Ref<Vmo>,
    modes: Field<u32>,
    seek: Field<u64>,
}

/// Where a read or a write begins.
#[derive(Clone, Copy, PartialEq)]
pub enum Start {
    Seek,
    At(u64),
    End,
}

/// Whether a call asks the pager for the pages it lacks, or makes do with those that are ready.
#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    Whole,
    WhatIsReady,
}

/// The program's array of buffers.
#[derive(Clone, Copy)]
pub struct Buffers {
    pub vector: UserIn<zx_iovec_t>,
    pub count: usize,
}

impl Buffers {
    pub fn capacity(self) -> Result<u64> {
        (0..self.count).try_fold(0u64, |total, index| {
            let capacity = self.vector.skip(index).read()?.capacity;
            total.checked_add(capacity as u64).ok_or(Status::INVALID_ARGS)
        })
    }

    /// Hands `copy` each buffer with its share of `range`, until one falls short or fails. That is an
    /// error only if nothing has been copied. A bad buffer is `NOT_FOUND`, as on Zircon.
    #[inline]
    fn spread(
        self,
        range: Range<u64>,
        mut copy: impl FnMut(Range<u64>, UserOut<u8>) -> Result<u64>,
    ) -> Result<u64> {
        let mut offset = range.start;
        for index in 0..self.count {
            if offset == range.end {
                break;
            }
            let zx_iovec_t { buffer, capacity } = self.vector.skip(index).read()?;
            let share = offset..offset + (capacity as u64).min(range.end - offset);
            match copy(share.clone(), UserOut::new(buffer.cast())) {
                Ok(count) => offset += count,
                Err(status) if offset == range.start || status == Status::INTERNAL_INTR_RETRY => {
                    return Err(if status == Status::INVALID_ARGS {
                        Status::NOT_FOUND
                    } else {
                        status
                    });
                }
                Err(_) => {}
            }
            if offset < share.end {
                break;
            }
        }
        Ok(offset - range.start)
    }

    /// The first `len` bytes, or as many of them as can be read.
    pub fn gather(self, len: u64) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(len as usize).map_err(|_| Status::NO_MEMORY)?;
        let count = self.spread(0..len, |share, from| {
            bytes.resize(share.end as usize, 0);
            let room = Cell::from_mut(&mut bytes[share.start as usize..]).as_slice_of_cells();
            from.input().read_into(room).map(|()| length(&share))
        })?;
        bytes.truncate(count as usize);
        Ok(bytes)
    }
}

impl Stream {
    pub fn create(tx: &Txn, vmo: &Vmo, modes: u32, seek: u64) -> Result<&'static Self> {
        vmo.retain(tx)?;
        let (vmo, modes, seek) = (Ref::to(vmo), Field::new(modes), Field::new(seek));
        Object::create(tx, Signals::NONE, |object| Self { object, vmo, modes, seek })
    }

    pub fn is_appending(&self) -> bool {
        self.modes.get() & ZX_STREAM_MODE_APPEND != 0
    }

    pub fn set_appending(&self, tx: &Txn, appending: bool) {
        let mode = if appending { ZX_STREAM_MODE_APPEND } else { 0 };
        self.modes.update(tx, |modes| modes & !ZX_STREAM_MODE_APPEND | mode);
    }

    pub fn info(&self, tx: &Txn) -> Result<zx_info_stream_t> {
        let (options, seek) = (self.modes.get(), self.seek.get());
        let content_size = self.vmo.view(tx)?.stream_size();
        Ok(zx_info_stream_t { options, seek, content_size, ..Default::default() })
    }

    pub fn seek(&self, tx: &Txn, origin: zx_stream_seek_origin_t, offset: i64) -> Result<u64> {
        let base = match origin {
            ZX_STREAM_SEEK_ORIGIN_START => 0,
            ZX_STREAM_SEEK_ORIGIN_CURRENT => self.seek.get(),
            ZX_STREAM_SEEK_ORIGIN_END => self.vmo.view(tx)?.stream_size(),
            _ => return Err(Status::INVALID_ARGS),
        };
        let seek = base.checked_add_signed(offset).ok_or(Status::INVALID_ARGS)?;
        self.seek.set(tx, seek);
        Ok(seek)
    }

    pub fn read(&self, tx: &Txn, start: Start, buffers: Buffers, reach: Reach) -> Step<u64> {
        let offset = if let Start::At(offset) = start { offset } else { self.seek.get() };
        let wanted = offset..offset.saturating_add(buffers.capacity()?);
        let count = match self.whole_file(tx)? {
            // Reading finds the end of a file, so its size need not be asked for.
            Some((file, end)) => file.with(|file| {
                let wanted = wanted.start.min(end)..wanted.end.min(end);
                buffers.spread(wanted, |share, to| {
                    transfer::read(file, share.start, to, length(&share))
                })
            })?,
            None => {
                let view = self.vmo.view(tx)?;
                view.check_cached()?;
                let [start, end] = [wanted.start, wanted.end].map(|at| at.min(view.stream_size()));
                let range =
                    within(reach, &view, start..end, |place, _| !matches!(place, Place::Absent));
                view.pages.make_readable(tx, range.clone(), Appetite::OnePage)?;
                buffers.spread(range, |share, to| {
                    view.pages.read(tx, share.clone(), to).map(|()| length(&share))
                })?
            }
        };
        self.advance(tx, start, offset + count);
        Ok(count)
    }

    pub fn write(&self, tx: &Txn, start: Start, buffers: Buffers, reach: Reach) -> Step<u64> {
        let start = if start == Start::Seek && self.is_appending() { Start::End } else { start };
        let len = buffers.capacity()?;
        if len == 0 {
            return Ok(0);
        }
        let view = match self.whole_file(tx)? {
            Some((file, _)) if start == Start::End => {
                let bytes = buffers.gather(len)?;
                let (count, end) = file.with(|file| file::append(file, &bytes))?;
                self.advance(tx, start, end);
                return Ok(count);
            }
            Some(_) => self.vmo.view_as_last_seen(),
            None => self.vmo.view(tx)?,
        };
        let offset = match start {
            Start::Seek => self.seek.get(),
            Start::At(offset) => offset,
            Start::End => view.stream_size(),
        };
        let end = offset.checked_add(len).ok_or(Status::FILE_BIG)?.min(view.capacity());
        require(offset < end, Status::OUT_OF_RANGE)?;
        view.check_cached()?;

        // A file sees to its own size, and to the zeros before a write past its end.
        let keeps_size = view.pages.file().is_none() || view.is_slice();
        let range = within(reach, &view, offset..end, |_, is_writable| is_writable);
        if keeps_size && view.stream_size() < offset && !range.is_empty() {
            view.pages.zero(tx, shifted(&(view.stream_size()..offset), view.start))?;
        }
        view.pages.make_writable(tx, range.clone())?;
        let count = buffers.spread(range, |share, from| {
            view.pages.write(tx, share.clone(), from.input()).map(|()| length(&share))
        })?;
        if keeps_size && count > 0 && view.stream_size() < offset + count {
            view.note_stream_size(tx, offset + count)?;
        }
        self.advance(tx, start, offset + count);
        Ok(count)
    }

    fn advance(&self, tx: &Txn, start: Start, to: u64) {
        if !matches!(start, Start::At(_)) {
            self.seek.set(tx, to);
        }
    }

    /// Locks the pages. If they are all of a host file, returns it and how long it could get.
    #[inline]
    fn whole_file(&self, tx: &Txn) -> Result<Option<(&'static HostFile, u64)>> {
        let (pages, view) = (self.vmo.lock_pages(tx)?, self.vmo.view_as_last_seen());
        Ok(pages.file().filter(|_| !view.is_slice()).map(|file| (file, view.capacity())))
    }
}

/// Where `offsets` are among the pages, cut short at the first that is not ready if `reach` says so.
#[inline]
fn within(
    reach: Reach,
    view: &View,
    offsets: Range<u64>,
    is_ready: impl Fn(Place, bool) -> bool,
) -> Range<u64> {
    let range = shifted(&offsets, view.start);
    if reach == Reach::Whole {
        return range;
    }
    let unready = view.pages.pieces(range.clone()).find(|it| !is_ready(it.place, it.is_writable));
    range.start..unready.map_or(range.end, |piece| piece.range.start)
}

impl Behavior for Stream {
    fn tear_down(&self, tx: &Txn) -> Result<Progress> {
        self.vmo.lock_pages(tx)?.file().inspect(|file| file.put_away());
        self.vmo.release(tx).map(|()| Progress::Done)
    }
}
