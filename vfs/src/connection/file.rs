//! What a connection to a file does.

use std::io::SeekFrom;

use fio::{SeekOrigin, VmoFlags};
use zx::{StreamOptions, VmoChildOptions};

use crate::prelude::*;
use crate::rights::Rights;

const MAX_OFFSET: u64 = i64::MAX as u64;

pub struct OpenFile {
    contents: Rc<dyn Contents>,
    rights: Rights,
    is_appending: bool,
    position: Position,
}

enum Position {
    At(u64),
    /// The client has the stream too, and moves it without telling us.
    InStream(zx::Stream),
}

impl OpenFile {
    pub fn open(file: &dyn File, rights: Rights, flags: Flags) -> Result<Self> {
        let contents = file.open(rights.access())?;
        if flags.contains(Flags::FILE_TRUNCATE) {
            contents.resize(0)?;
        }
        let is_appending = flags.contains(Flags::FILE_APPEND);
        Ok(Self { contents, rights, is_appending, position: Position::At(0) })
    }

    pub fn duplicate(&self, rights: Rights) -> Self {
        Self { contents: self.contents.clone(), rights, position: Position::At(0), ..*self }
    }

    pub fn describe(&mut self) -> fio::FileInfo {
        fio::FileInfo {
            is_append: Some(self.is_appending),
            stream: self.stream(),
            ..Default::default()
        }
    }

    fn stream(&mut self) -> Option<zx::Stream> {
        if let Position::At(offset) = self.position {
            let mut options = StreamOptions::empty();
            options.set(StreamOptions::MODE_READ, self.rights.allow(Operations::READ_BYTES));
            options.set(StreamOptions::MODE_WRITE, self.rights.allow(Operations::WRITE_BYTES));
            let vmo = (!options.is_empty()).then(|| self.contents.vmo_for_stream())??;
            options.set(StreamOptions::MODE_APPEND, self.is_appending);
            self.position = Position::InStream(zx::Stream::create(options, &vmo, offset).ok()?);
        }
        let Position::InStream(stream) = &self.position else { return None };
        stream.duplicate_handle(zx::Rights::SAME_RIGHTS).ok()
    }

    pub fn is_appending(&self) -> bool {
        self.is_appending
    }

    pub fn set_appending(&mut self, is_appending: bool) -> Result<()> {
        if let Position::InStream(stream) = &self.position {
            stream.set_mode_append(&is_appending.into())?;
        }
        self.is_appending = is_appending;
        Ok(())
    }

    fn position(&self) -> Result<u64> {
        match &self.position {
            Position::At(offset) => Ok(*offset),
            Position::InStream(stream) => stream.seek(SeekFrom::Current(0)),
        }
    }

    fn move_to(&mut self, offset: u64) -> Result<u64> {
        if let Position::InStream(stream) = &self.position {
            return stream.seek(SeekFrom::Start(offset));
        }
        self.position = Position::At(offset);
        Ok(offset)
    }

    /// The distance from the start of the place that lies `offset` from `origin`.
    pub fn locate(&self, origin: SeekOrigin, offset: i64) -> Result<u64> {
        let base = match origin {
            SeekOrigin::Start => 0,
            SeekOrigin::Current => self.position()?,
            SeekOrigin::End => self.contents.size()?,
        };
        base.checked_add_signed(offset)
            .filter(|place| *place <= MAX_OFFSET)
            .ok_or(Status::INVALID_ARGS)
    }

    pub fn seek(&mut self, origin: SeekOrigin, offset: i64) -> Result<u64> {
        self.move_to(self.locate(origin, offset)?)
    }

    pub fn read(&mut self, count: u64) -> Result<Vec<u8>> {
        let offset = self.position()?;
        let data = self.read_at(offset, count)?;
        self.move_to(offset + data.len() as u64).map(|_| data)
    }

    pub fn read_at(&self, offset: u64, count: u64) -> Result<Vec<u8>> {
        require(self.rights.allow(Operations::READ_BYTES), Status::BAD_HANDLE)?;
        require(count <= fio::MAX_TRANSFER_SIZE, Status::OUT_OF_RANGE)?;
        match count.min(MAX_OFFSET.saturating_sub(offset)) {
            0 => Ok(Vec::new()),
            count => self.contents.read_at(offset, count as usize),
        }
    }

    fn writable(&self) -> Result<&dyn Contents> {
        require(self.rights.allow(Operations::WRITE_BYTES), Status::BAD_HANDLE)?;
        Ok(&*self.contents)
    }

    pub fn write(&mut self, data: &[u8]) -> Result<u64> {
        let written = if self.is_appending && !data.is_empty() {
            self.writable()?.append(data)?
        } else {
            let offset = if self.is_appending { self.contents.size()? } else { self.position()? };
            offset..self.write_at(offset, data)? + offset
        };
        self.move_to(written.end).map(|end| end - written.start)
    }

    pub fn write_at(&self, offset: u64, data: &[u8]) -> Result<u64> {
        let contents = self.writable()?;
        if data.is_empty() {
            return Ok(0);
        }
        require(offset <= MAX_OFFSET - data.len() as u64, Status::FILE_BIG)?;
        contents.write_at(offset, data)
    }

    pub fn resize(&self, size: u64) -> Result<()> {
        let contents = self.writable()?;
        require(size <= MAX_OFFSET, Status::INVALID_ARGS).and_then(|()| contents.resize(size))
    }

    pub fn allocate(&self, offset: u64, length: u64, mode: fio::AllocateMode) -> Result<()> {
        let contents = self.writable()?;
        require(length > 0, Status::INVALID_ARGS)?;
        require(fio::AllocateMode::all().contains(mode), Status::NOT_SUPPORTED)?;
        let end = offset.checked_add(length).filter(|end| *end <= MAX_OFFSET);
        contents.allocate(offset..end.ok_or(Status::FILE_BIG)?, mode)
    }

    /// A VMO of the file, and the file's size.
    pub fn backing_memory(&self, flags: VmoFlags) -> Result<(zx::Vmo, u64)> {
        require(
            !flags.contains(VmoFlags::PRIVATE_CLONE | VmoFlags::SHARED_BUFFER),
            Status::INVALID_ARGS,
        )?;
        let mut rights = zx::Rights::BASIC | zx::Rights::MAP | zx::Rights::GET_PROPERTY;
        for (flag, needed, right) in [
            (VmoFlags::READ, Operations::READ_BYTES, zx::Rights::READ),
            (VmoFlags::WRITE, Operations::WRITE_BYTES, zx::Rights::WRITE),
            (VmoFlags::EXECUTE, Operations::EXECUTE, zx::Rights::EXECUTE),
        ] {
            require(!flags.contains(flag) || self.rights.allow(needed), Status::ACCESS_DENIED)?;
            rights.set(right, flags.contains(flag));
        }
        require(self.rights.access() != Access::None, Status::ACCESS_DENIED)?;
        let writes_file =
            flags.contains(VmoFlags::WRITE) && !flags.contains(VmoFlags::PRIVATE_CLONE);
        let (mut vmo, size) = (self.contents.vmo(writes_file)?, self.contents.size()?);
        if flags.contains(VmoFlags::PRIVATE_CLONE) {
            let mut options = VmoChildOptions::SNAPSHOT_AT_LEAST_ON_WRITE;
            options.set(VmoChildOptions::NO_WRITE, !flags.contains(VmoFlags::WRITE));
            vmo = vmo.create_child(options, 0, size)?;
            rights |= zx::Rights::SET_PROPERTY & vmo.basic_info()?.rights;
        }
        if flags.contains(VmoFlags::EXECUTE)
            && !vmo.basic_info()?.rights.contains(zx::Rights::EXECUTE)
        {
            vmo = vmo.replace_as_executable(&zx::Handle::invalid().into())?;
        }
        Ok((vmo.replace_handle(rights)?, size))
    }
}
