//! The bytes that wait at one end of a socket: a chain of blocks, and none when it is empty.

use std::cell::Cell;

use crate::arena::Slice;
use crate::host::user::outbound;
use crate::object::prelude::*;

const SMALLEST_CHUNK: usize = 64;
const LARGEST_CHUNK: usize = 32 * 1024;

/// It holds either a stream or datagrams, never both.
#[repr(C)]
#[derive(Default)]
pub struct Buffer {
    chunks: List<Chunk>,
    /// The last of `chunks`, unless there are none.
    newest: Link<Chunk>,
    /// Chunks that have been read, kept until the buffer empties so that a flow avoids the heap.
    spares: List<Chunk>,
    pub(in crate::object) len: Field<u32>,
}

#[repr(C)]
struct Chunk {
    links: Links<Chunk>,
    /// The part of `room` that has been written and not yet read. What lies after it belongs to
    /// nobody, so filling that in needs no undo log.
    start: Field<u32>,
    end: Field<u32>,
    /// The length of the datagram that begins with this chunk, if one does.
    datagram_len: u32,
    room: Slice<Cell<u8>>,
}

impl Linked for Chunk {
    fn links(&self) -> &Links<Self> {
        &self.links
    }
}

impl Chunk {
    fn create(tx: &Txn, size: usize, datagram_len: usize) -> Result<&'static Self> {
        tx.alloc_with_room(size, |room| Self {
            links: Links::default(),
            start: Field::new(0),
            end: Field::new(0),
            datagram_len: datagram_len as u32,
            room: room.take(size),
        })
    }

    fn emptied(&self, tx: &Txn) -> &Self {
        self.start.set(tx, 0);
        self.end.set(tx, 0);
        self
    }

    fn unread(&self) -> &[Cell<u8>] {
        &self.room[self.start.get() as usize..self.end.get() as usize]
    }

    /// Takes in as much of `len` bytes as fits, and says how much that was.
    fn fill(&self, tx: &Txn, from: UserIn<u8>, len: usize) -> Result<usize> {
        let spare = &self.room[self.end.get() as usize..];
        let count = len.min(spare.len());
        outbound::copy(from, &spare[..count])?;
        self.end.update(tx, |end| end + count as u32);
        Ok(count)
    }
}

impl Buffer {
    pub fn len(&self) -> usize {
        self.len.get() as usize
    }

    pub fn is_empty(&self) -> bool {
        self.chunks.is_empty()
    }

    /// The most that one read could return: the oldest datagram, or all of a stream.
    pub fn readable_len(&self) -> usize {
        match self.chunks.first() {
            Some(chunk) if chunk.datagram_len > 0 => chunk.datagram_len as usize,
            _ => self.len(),
        }
    }

    pub fn push_stream(&self, tx: &Txn, from: UserIn<u8>, len: usize) -> Result<()> {
        let mut done = match self.newest.target().filter(|_| !self.is_empty()) {
            Some(newest) => newest.fill(tx, from, len)?,
            None => 0,
        };
        // Small writes share chunks, which grow with the backlog.
        let least = self.len().clamp(SMALLEST_CHUNK, LARGEST_CHUNK);
        while done < len {
            let size = (len - done).clamp(least, LARGEST_CHUNK).next_power_of_two();
            done += self.add_chunk(tx, size, 0)?.fill(tx, from.skip(done), len - done)?;
        }
        self.len.update(tx, |total| total + len as u32);
        Ok(())
    }

    pub fn push_datagram(&self, tx: &Txn, from: UserIn<u8>, len: usize) -> Result<()> {
        for done in (0..len).step_by(LARGEST_CHUNK) {
            let size = LARGEST_CHUNK.min(len - done);
            let datagram_len = if done == 0 { len } else { 0 };
            self.add_chunk(tx, size, datagram_len)?.fill(tx, from.skip(done), size)?;
        }
        self.len.update(tx, |total| total + len as u32);
        Ok(())
    }

    /// Makes this empty buffer hold `len` bytes of no value yet, in chunks that suit `destination`.
    pub fn reserve(&self, tx: &Txn, destination: &Self, len: usize) -> Result<()> {
        for done in (0..len).step_by(LARGEST_CHUNK) {
            let count = LARGEST_CHUNK.min(len - done);
            let chunk = destination.new_chunk(tx, count.next_power_of_two(), 0)?;
            chunk.end.set(tx, count as u32);
            self.chunks.push_back(tx, chunk);
        }
        self.len.set(tx, len as u32);
        Ok(())
    }

    /// Moves all of another stream to the end of this one.
    pub fn append(&self, tx: &Txn, other: &Self) {
        while let Some(chunk) = other.chunks.pop_front(tx) {
            self.push_chunk(tx, chunk);
        }
        self.len.update(tx, |total| total + other.len.get());
        other.len.set(tx, 0);
    }

    /// The oldest `len` bytes, piece by piece.
    pub fn parts(&self, mut len: usize) -> impl Iterator<Item = &'static [Cell<u8>]> {
        self.chunks.iter().map_while(move |chunk| {
            let part = &chunk.unread()[..chunk.unread().len().min(len)];
            len -= part.len();
            (!part.is_empty()).then_some(part)
        })
    }

    /// Copies out as much as one read returns into `size` bytes, and says how much that was.
    pub fn peek(&self, to: UserOut<u8>, size: usize) -> Result<usize> {
        self.parts(size.min(self.readable_len()))
            .try_fold(0, |done, part| to.skip(done).write_from(part).map(|()| done + part.len()))
    }

    /// Drops bytes that have been read. The rest of a datagram goes with its beginning.
    pub fn discard(&self, tx: &Txn, count: usize) {
        let Some(first) = self.chunks.first().filter(|_| count > 0) else { return };
        let mut left = count.max(first.datagram_len as usize);
        self.len.update(tx, |total| total - left as u32);
        while let Some(chunk) = self.chunks.first() {
            let Some(rest) = left.checked_sub(chunk.unread().len()) else {
                return chunk.start.update(tx, |start| start + left as u32);
            };
            self.chunks.remove(tx, chunk);
            if is_reusable(chunk.room.len(), chunk.datagram_len as usize) {
                self.spares.push_back(tx, chunk);
            } else {
                tx.free(chunk);
            }
            left = rest;
        }
        while let Some(spare) = self.spares.pop_front(tx) {
            tx.free(spare);
        }
    }

    /// Frees one chunk of a buffer that nobody will read again.
    pub fn tear_down(&self, tx: &Txn) -> Progress {
        let chunk = self.spares.pop_front(tx).or_else(|| self.chunks.pop_front(tx));
        chunk.inspect(|&chunk| tx.free(chunk)).map_or(Progress::Done, |_| Progress::More)
    }

    fn add_chunk(&self, tx: &Txn, size: usize, datagram_len: usize) -> Result<&'static Chunk> {
        self.new_chunk(tx, size, datagram_len).inspect(|chunk| self.push_chunk(tx, chunk))
    }

    fn new_chunk(&self, tx: &Txn, size: usize, datagram_len: usize) -> Result<&'static Chunk> {
        match is_reusable(size, datagram_len).then(|| self.spares.pop_front(tx)).flatten() {
            Some(spare) => Ok(spare.emptied(tx)),
            None => Chunk::create(tx, size, datagram_len),
        }
    }

    fn push_chunk(&self, tx: &Txn, chunk: &Chunk) {
        self.chunks.push_back(tx, chunk);
        self.newest.point_to(tx, chunk);
    }
}

fn is_reusable(size: usize, datagram_len: usize) -> bool {
    size == LARGEST_CHUNK && datagram_len == 0
}
