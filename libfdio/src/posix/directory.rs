//! Directory streams.

use std::mem::offset_of;

use libc::{DIR, dirent64 as Dirent};

use super::prelude::*;
use super::transfer::numbered;
use crate::descriptor::listing::{Entry, Reader};
use crate::host::slice_mut;

/// Our `DIR`. glibc's begins with its descriptor, which is never negative.
#[repr(C)]
struct Stream {
    tag: c_int,
    fd: RawFd,
    entry: Dirent,
}

const TAG: c_int = -0x7a78_696f;
const NAME_OFFSET: usize = offset_of!(Dirent, d_name);

impl Stream {
    fn open(fd: RawFd) -> *mut DIR {
        // SAFETY: an entry is plain integers.
        Box::into_raw(Box::new(Self { tag: TAG, fd, entry: unsafe { std::mem::zeroed() } })).cast()
    }

    /// # Safety
    /// `directory` is null, or an open stream of either kind.
    unsafe fn at<'a>(directory: *mut DIR) -> Option<&'a mut Self> {
        // SAFETY: the caller's promise.
        unsafe {
            (directory.cast::<c_int>().as_ref() == Some(&TAG)).then(|| &mut *directory.cast())
        }
    }

    fn with_reader<T>(&self, work: impl FnOnce(&mut Reader<'_>) -> Result<T>) -> Result<T> {
        work(&mut Reader::of(&*table::get(self.fd).ok_or(Errno::BADF)?)?)
    }
}

fn record_length(entry: &Entry) -> usize {
    (NAME_OFFSET + entry.name.len() + 1).next_multiple_of(8)
}

fn next_record(reader: &mut Reader<'_>) -> Result<Option<Dirent>> {
    let Some(entry) = reader.next()? else { return Ok(None) };
    let mut d_name = [0; 256];
    d_name.iter_mut().zip(&entry.name).for_each(|(slot, &byte)| *slot = byte as c_char);
    let (d_off, d_reclen) = (reader.position() as i64, record_length(&entry) as u16);
    Ok(Some(Dirent { d_ino: entry.inode, d_off, d_reclen, d_type: entry.kind, d_name }))
}

fn bytes_of(record: &Dirent) -> &[u8] {
    // SAFETY: the fields up to the name's end have no padding between them.
    unsafe {
        std::slice::from_raw_parts(
            std::ptr::from_ref(record).cast(),
            usize::from(record.d_reclen).min(NAME_OFFSET + 256),
        )
    }
}

fn fill(io: &Io, room: &mut [u8]) -> Result<usize> {
    let (mut reader, mut used) = (Reader::of(io)?, 0);
    while let Some(length) = reader.peek()?.map(record_length) {
        let Some(slot) = room.get_mut(used..used + length) else {
            return require(used > 0, Errno::INVAL).map(|()| used);
        };
        let record = next_record(&mut reader)?.ok_or(Errno::IO)?;
        slot[..bytes_of(&record).len()].copy_from_slice(bytes_of(&record));
        used += length;
    }
    Ok(used)
}

type Filter = Option<unsafe extern "C" fn(*const Dirent) -> c_int>;
type Order = Option<unsafe extern "C" fn(*const c_void, *const c_void) -> c_int>;

/// # Safety
/// The arguments are as `scandir` requires.
unsafe fn scan(
    target: &mut Target,
    out: *mut *mut *mut Dirent,
    filter: Filter,
    order: Order,
) -> Result<c_int> {
    let directory = target.open_directory()?;
    let mut reader = Reader::of(&directory)?;
    let mut records: Vec<Dirent> =
        std::iter::from_fn(|| next_record(&mut reader).transpose()).collect::<Result<_>>()?;
    // SAFETY: the caller's promise. The program frees each record, and then the list.
    unsafe {
        records.retain(|record| filter.is_none_or(|filter| filter(record) != 0));
        let list: *mut *mut Dirent =
            libc::calloc(records.len() + 1, size_of::<*mut Dirent>()).cast();
        require(!list.is_null(), Errno::NOMEM)?;
        for (index, record) in records.iter().enumerate() {
            let copy: *mut u8 = libc::calloc(1, record.d_reclen.into()).cast();
            if copy.is_null() {
                (0..index).for_each(|index| libc::free(list.add(index).read().cast()));
                libc::free(list.cast());
                return fail(Errno::NOMEM);
            }
            copy.copy_from_nonoverlapping(bytes_of(record).as_ptr(), bytes_of(record).len());
            list.add(index).write(copy.cast());
        }
        if order.is_some() {
            libc::qsort(list.cast(), records.len(), size_of::<*mut Dirent>(), order);
        }
        out.write(list);
    }
    Ok(records.len() as c_int)
}

interpose! {
    fn opendir(path: Text) -> *mut DIR {
        on_path(path, |path| next(path), |target| table::insert(true, || target.open_directory()).map(Stream::open))
    }

    fn fdopendir(fd: c_int) -> *mut DIR {
        on_fd(fd, || next(fd), |io| Reader::of(io).map(|_| Stream::open(fd)))
    }

    fn closedir(directory: *mut DIR) -> c_int {
        match Stream::at(directory) {
            Some(stream) => super::open::close(Box::from_raw(stream).fd),
            None => next(directory),
        }
    }

    fn dirfd(directory: *mut DIR) -> c_int {
        Stream::at(directory).map_or_else(|| next(directory), |stream| stream.fd)
    }

    fn readdir | readdir64 (directory: *mut DIR) -> *mut Dirent {
        let Some(stream) = Stream::at(directory) else { return next(directory) };
        answer(|| {
            let Some(record) = stream.with_reader(next_record)? else { return Ok(null_mut()) };
            stream.entry = record;
            Ok(&raw mut stream.entry)
        })
    }

    fn readdir_r | readdir64_r (directory: *mut DIR, entry: *mut Dirent, out: *mut *mut Dirent) -> c_int {
        let Some(stream) = Stream::at(directory) else { return next(directory, entry, out) };
        *out = null_mut();
        numbered(|| {
            if let Some(record) = stream.with_reader(next_record)? {
                entry.cast::<u8>().copy_from_nonoverlapping(bytes_of(&record).as_ptr(), bytes_of(&record).len());
                *out = entry;
            }
            Ok(())
        })
    }

    fn telldir(directory: *mut DIR) -> c_long {
        let Some(stream) = Stream::at(directory) else { return next(directory) };
        answer(|| stream.with_reader(|reader| Ok(reader.position() as c_long)))
    }

    fn seekdir(directory: *mut DIR, position: c_long) -> () {
        let Some(stream) = Stream::at(directory) else { return next(directory, position) };
        numbered(|| stream.with_reader(|reader| reader.seek(position as u64)));
    }

    fn rewinddir(directory: *mut DIR) -> () {
        if Stream::at(directory).is_some() { seekdir(directory, 0) } else { next(directory) }
    }

    fn getdents64(fd: c_int, room: *mut u8, size: usize) -> isize {
        on_fd(fd, || next(fd, room, size), |io| fill(io, slice_mut(room, size)?))
    }

    fn scandir | scandir64 (path: Text, out: *mut *mut *mut Dirent, filter: Filter, order: Order) -> c_int {
        on_path(path, |path| next(path, out, filter, order), |target| scan(target, out, filter, order))
    }

    fn scandirat | scandirat64 (
        fd: c_int, path: Text, out: *mut *mut *mut Dirent, filter: Filter, order: Order,
    ) -> c_int {
        let host = |path| next(fd, path, out, filter, order);
        on_path(at(fd, path, 0), host, |target| scan(target, out, filter, order))
    }
}
