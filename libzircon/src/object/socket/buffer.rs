//! The bytes that wait at one end of a socket: a chain of blocks, and none when it is empty.

use std::cell::Cell;

use crate::arena::Slice;
use crate::object::prelude::*;

const SMALLEST_CHUNK: usize = 64;
const LARGEST_CHUNK: usize = 32 * 1024;

/// Small writes to a stream share chunks, which grow with the backlog up to this size.
const LARGEST_SHARED_CHUNK: usize = 4096;

/// It holds either a stream or datagrams, never both.
#[repr(C)]
#[derive(Default)]
pub struct Buffer {
    chunks: List<Chunk>,
    /// The last of `chunks`, unless there are none.
    newest: Link<Chunk>,
    len: Field<u32>,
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
    fn unread(&self) -> &[Cell<u8>] {
        &self.room[self.start.get() as usize..self.end.get() as usize]
    }

    /// Takes in as much of `len` bytes as fits, and says how much that was.
    fn fill(&self, tx: &Txn, from: UserIn<u8>, len: usize) -> Result<usize> {
        let spare = &self.room[self.end.get() as usize..];
        let count = len.min(spare.len());
        from.read_into(&spare[..count])?;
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
        let least = self.len().clamp(SMALLEST_CHUNK, LARGEST_SHARED_CHUNK);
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

    /// Copies out as much as one read returns into `size` bytes, and says how much that was.
    pub fn peek(&self, to: UserOut<u8>, size: usize) -> Result<usize> {
        let (count, mut done) = (size.min(self.readable_len()), 0);
        for chunk in self.chunks.iter() {
            let part = &chunk.unread()[..chunk.unread().len().min(count - done)];
            to.skip(done).write_from(part)?;
            done += part.len();
            if done == count {
                break;
            }
        }
        Ok(count)
    }

    /// Like `peek`, but takes the bytes away. The rest of a datagram goes with its beginning.
    pub fn pop(&self, tx: &Txn, to: UserOut<u8>, size: usize) -> Result<usize> {
        let count = self.peek(to, size)?;
        let datagram_len = self.chunks.first().map_or(0, |chunk| chunk.datagram_len as usize);
        if count > 0 {
            self.discard(tx, count.max(datagram_len));
        }
        Ok(count)
    }

    /// Frees one chunk of a buffer that nobody will read again.
    pub fn tear_down(&self, tx: &Txn) -> Progress {
        self.chunks.pop_front(tx).map_or(Progress::Done, |chunk| {
            tx.free(chunk);
            Progress::More
        })
    }

    fn discard(&self, tx: &Txn, mut count: usize) {
        self.len.update(tx, |total| total - count as u32);
        while let Some(chunk) = self.chunks.first().filter(|_| count > 0) {
            let Some(rest) = count.checked_sub(chunk.unread().len()) else {
                return chunk.start.update(tx, |start| start + count as u32);
            };
            self.chunks.remove(tx, chunk);
            tx.free(chunk);
            count = rest;
        }
    }

    fn add_chunk(&self, tx: &Txn, size: usize, datagram_len: usize) -> Result<&'static Chunk> {
        let chunk = tx.alloc_with_room(size, |room| Chunk {
            links: Links::default(),
            start: Field::new(0),
            end: Field::new(0),
            datagram_len: datagram_len as u32,
            room: room.take(size),
        })?;
        self.chunks.push_back(tx, chunk);
        self.newest.point_to(tx, chunk);
        Ok(chunk)
    }
}
