//! A VMO as a file, and files as VMOs.

use std::io::SeekFrom;

use zx::{StreamOptions, VmoChildOptions};

use super::parts::{Kind, Parts};
use super::{Source, attributes};
use crate::prelude::*;

pub struct Memory {
    pub vmo: zx::Vmo,
    pub stream: zx::Stream,
}

impl Memory {
    pub fn new(vmo: zx::Vmo, rights: Rights) -> Result<Self> {
        let mut options = StreamOptions::empty();
        options.set(StreamOptions::MODE_READ, rights.contains(Rights::READ));
        options.set(StreamOptions::MODE_WRITE, rights.contains(Rights::WRITE));
        Ok(Self { stream: zx::Stream::create(options, &vmo, 0)?, vmo })
    }
}

impl Object for Memory {
    fn read(&self, buffer: &mut [u8], source: Source) -> Result<usize> {
        read_stream(&self.stream, buffer, source)
    }

    fn write(&self, bytes: &[u8], offset: Option<u64>) -> Result<usize> {
        write_stream(&self.stream, bytes, offset)
    }

    fn seek(&self, origin: fio::SeekOrigin, offset: i64) -> Result<u64> {
        seek_stream(&self.stream, origin, offset)
    }

    fn truncate(&self, length: u64) -> Result<()> {
        if length > self.vmo.get_size()? {
            self.vmo.set_size(length)?;
        }
        Ok(self.vmo.set_stream_size(length)?)
    }

    fn sync(&self) -> Result<()> {
        Ok(())
    }

    fn attributes(&self) -> Result<fio::NodeAttributes2> {
        let info = self.vmo.basic_info()?;
        let writable = if info.rights.contains(Rights::WRITE) { 0o200 } else { 0 };
        let mut all = attributes::with_mode(libc::S_IFREG | 0o400 | writable);
        all.immutable_attributes.id = Some(info.koid.raw_koid());
        all.immutable_attributes.content_size = Some(self.vmo.get_stream_size()?);
        all.immutable_attributes.storage_size = Some(self.vmo.get_size()?);
        Ok(all)
    }

    fn object_type(&self) -> zxio_object_type_t {
        ZXIO_OBJECT_TYPE_VMO
    }

    fn flags(&self) -> Result<fio::Flags> {
        let mut flags = attributes::flags_for(self.vmo.basic_info()?.rights);
        flags.set(fio::Flags::FILE_APPEND, self.stream.get_mode_append()? != 0);
        Ok(flags)
    }

    fn set_flags(&self, flags: fio::Flags) -> Result<()> {
        Ok(self.stream.set_mode_append(&flags.contains(fio::Flags::FILE_APPEND).into())?)
    }

    fn vmo(&self, flags: fio::VmoFlags) -> Result<zx::Vmo> {
        derive(&self.vmo, flags)
    }

    fn handle(&self) -> Result<zx::HandleRef<'_>> {
        Ok(self.vmo.as_handle_ref())
    }

    fn into_handle(self: Box<Self>) -> Result<Handle> {
        Ok(self.vmo.into())
    }

    fn parts(&self) -> Option<Parts<zx::HandleRef<'_>>> {
        let handles = [Some(self.vmo.as_handle_ref()), Some(self.stream.as_handle_ref()), None];
        Some(Parts { kind: Kind::Memory, handles, numbers: [0; 3] })
    }
}

/// A stream that lacks a right stands for a descriptor opened without it.
fn stream_error(status: Status) -> Error {
    Error::from(status).reporting(Status::ACCESS_DENIED, Errno::BADF)
}

pub fn read_stream(stream: &zx::Stream, buffer: &mut [u8], source: Source) -> Result<usize> {
    match source {
        Source::Next => stream.read(buffer),
        Source::At(offset) => stream.read_at(offset, buffer),
        Source::Peek => Err(Status::NOT_SUPPORTED),
    }
    .map_err(stream_error)
}

pub fn write_stream(stream: &zx::Stream, bytes: &[u8], offset: Option<u64>) -> Result<usize> {
    match offset {
        None => stream.write(zx::StreamWriteOptions::empty(), bytes),
        Some(offset) => stream.write_at(offset, bytes),
    }
    // The VMO cannot grow so far.
    .map_err(|status| stream_error(status).reporting(Status::OUT_OF_RANGE, Errno::NOSPC))
}

pub fn seek_stream(stream: &zx::Stream, origin: fio::SeekOrigin, offset: i64) -> Result<u64> {
    Ok(stream.seek(match origin {
        fio::SeekOrigin::Start => SeekFrom::Start(offset.try_into().or(Err(Status::INVALID_ARGS))?),
        fio::SeekOrigin::Current => SeekFrom::Current(offset),
        fio::SeekOrigin::End => SeekFrom::End(offset),
    })?)
}

fn rights_for(flags: fio::VmoFlags) -> Rights {
    let mut rights = Rights::BASIC | Rights::MAP | Rights::GET_PROPERTY;
    rights.set(Rights::READ, flags.contains(fio::VmoFlags::READ));
    rights.set(Rights::WRITE, flags.contains(fio::VmoFlags::WRITE));
    rights.set(Rights::EXECUTE, flags.contains(fio::VmoFlags::EXECUTE));
    rights.set(Rights::SET_PROPERTY, flags.contains(fio::VmoFlags::PRIVATE_CLONE));
    rights
}

/// The file's VMO itself or a child of it, as `flags` ask, with no more rights than they do.
pub fn derive(vmo: &zx::Vmo, flags: fio::VmoFlags) -> Result<zx::Vmo> {
    let both = fio::VmoFlags::PRIVATE_CLONE | fio::VmoFlags::SHARED_BUFFER;
    require(!flags.contains(both), Status::INVALID_ARGS)?;
    let derived = if flags.contains(fio::VmoFlags::PRIVATE_CLONE) {
        let mut options = VmoChildOptions::SNAPSHOT_AT_LEAST_ON_WRITE;
        options.set(VmoChildOptions::NO_WRITE, !flags.contains(fio::VmoFlags::WRITE));
        vmo.create_child(options, 0, vmo.get_stream_size()?)?
    } else {
        vmo.duplicate_handle(Rights::SAME_RIGHTS)?
    };
    let (wanted, held) = (rights_for(flags), derived.basic_info()?.rights);
    require(held.contains(wanted & (Rights::IO | Rights::EXECUTE)), Status::ACCESS_DENIED)?;
    Ok(derived.replace_handle(wanted & held)?)
}

/// A read-only VMO with a file's content: a clone if the file has one to give, and else a copy.
pub fn snapshot(file: &dyn Object) -> Result<zx::Vmo> {
    let flags = fio::VmoFlags::READ | fio::VmoFlags::PRIVATE_CLONE;
    file.vmo(flags).or_else(|_| {
        let size =
            file.attributes()?.immutable_attributes.content_size.ok_or(Status::NOT_SUPPORTED)?;
        let vmo = zx::Vmo::create(size)?;
        let copied = read_in_pieces(file, size, |piece, offset| Ok(vmo.write(piece, offset)?))?;
        vmo.set_stream_size(copied)?;
        Ok(vmo.replace_handle(rights_for(flags))?)
    })
}

/// Passes on up to `limit` bytes from the start of `file`, and returns how many there were.
pub fn read_in_pieces(
    file: &dyn Object,
    limit: u64,
    mut take: impl FnMut(&[u8], u64) -> Result<()>,
) -> Result<u64> {
    let (mut piece, mut offset) = (vec![0; 1 << 16], 0);
    loop {
        let room = (limit - offset).min(piece.len() as u64) as usize;
        match file.read(&mut piece[..room], Source::At(offset))? {
            0 => return Ok(offset),
            count => {
                take(&piece[..count], offset)?;
                offset += count as u64;
            }
        }
    }
}
