//! A file system in memory. As `fuchsia.io` asks, it stores modes and owners without enforcing them.

mod inodes;
mod locks;

use std::ops::Range;

use fio::{AllocateMode, SetExtendedAttributeMode};
use inodes::{Inodes, ROOT};

use crate::buffer::{Buffer, PAGE_SIZE};
use crate::prelude::*;

/// The type that Fuchsia's own memfs reports.
const MAGIC: u32 = 0x3e69_4d21;

/// The root of a new file system that may fill half of the machine's memory, as `tmpfs` may.
pub fn create() -> Result<Rc<dyn Node>> {
    let machine = rustix::system::sysinfo();
    with_capacity(machine.totalram / 2 * u64::from(machine.mem_unit))
}

/// The root of a new file system whose files may take up `bytes`.
pub fn with_capacity(bytes: u64) -> Result<Rc<dyn Node>> {
    // A koid is unique in the system, and the high bit keeps it apart from the host's devices.
    let id = zx::Event::try_create()?.get_koid()?.raw_koid() | 1 << 62;
    let memory = Rc::new(Memory { id, inodes: RefCell::new(Inodes::new(bytes)) });
    Ok(memory.open(&mut memory.inodes.borrow_mut(), ROOT))
}

struct Memory {
    id: u64,
    inodes: RefCell<Inodes>,
}

impl Memory {
    fn open(self: &Rc<Self>, inodes: &mut Inodes, id: u64) -> Rc<MemoryNode> {
        inodes[id].users += 1;
        let kind = inodes[id].attributes.mode & libc::S_IFMT;
        Rc::new(MemoryNode { memory: self.clone(), id, kind })
    }
}

/// Keeps an inode alive, whether or not it still has a name.
struct MemoryNode {
    memory: Rc<Memory>,
    id: u64,
    kind: u32,
}

impl Drop for MemoryNode {
    fn drop(&mut self) {
        let mut inodes = self.inodes();
        inodes[self.id].users -= 1;
        inodes.free_if_unused(self.id);
    }
}

impl MemoryNode {
    fn inodes(&self) -> std::cell::RefMut<'_, Inodes> {
        self.memory.inodes.borrow_mut()
    }

    fn duplicate(&self) -> Rc<Self> {
        self.memory.open(&mut self.inodes(), self.id)
    }

    /// The inode of `other`, if that is in the same file system.
    fn neighbour(&self, other: &dyn Node) -> Result<u64> {
        let other = downcast::<Self>(other)?;
        require(Rc::ptr_eq(&self.memory, &other.memory), Status::NOT_SUPPORTED).map(|()| other.id)
    }
}

impl Node for MemoryNode {
    fn role(&self) -> Role<'_> {
        match self.kind {
            libc::S_IFDIR => Role::Directory(self),
            libc::S_IFLNK => Role::Symlink(self),
            _ => Role::File(self),
        }
    }

    fn identity(&self) -> Identity {
        Identity { filesystem: self.memory.id, id: self.id }
    }

    fn attributes(&self) -> Result<Attributes> {
        self.inodes()[self.id].current_attributes()
    }

    fn update(&self, changes: &Changes) -> Result<()> {
        self.inodes()[self.id].update(changes);
        Ok(())
    }

    fn filesystem(&self) -> Result<Filesystem> {
        let inodes = self.inodes();
        Ok(Filesystem {
            name: "memfs",
            magic: MAGIC,
            block_size: PAGE_SIZE as u32,
            total_bytes: inodes.capacity,
            used_bytes: inodes.used_bytes(),
            total_nodes: u32::MAX.into(),
            used_nodes: inodes.count(),
        })
    }

    fn extended_attributes(&self) -> Result<&dyn ExtendedAttributes> {
        Ok(self)
    }

    fn locker(&self, _access: Access) -> Result<Rc<dyn Locker>> {
        let owner = self.inodes()[self.id].locks.new_owner();
        Ok(Rc::new(MemoryLocker { node: self.duplicate(), owner }))
    }
}

impl Directory for MemoryNode {
    fn lookup(&self, name: &Name) -> Result<Rc<dyn Node>> {
        let mut inodes = self.inodes();
        let id = inodes.lookup(self.id, name)?;
        Ok(self.memory.open(&mut inodes, id))
    }

    fn list(&self) -> Result<Listing> {
        let mut cursor = self.inodes()[self.id].entries()?.cursor();
        let directory = self.duplicate();
        Ok(Box::new(std::iter::from_fn(move || {
            let mut inodes = directory.inodes();
            let (name, &id) = inodes[directory.id].entries().ok()?.next(&mut cursor)?;
            let name = name.clone();
            Some(Ok(Entry { name, id, kind: Entry::kind_of(inodes[id].attributes.mode) }))
        })))
    }

    fn watch(&self, watcher: Watcher) -> Result<Subscription> {
        self.inodes()[self.id].entries()?.watch(watcher);
        Ok(Box::new(self.duplicate()))
    }

    fn create(&self, name: &Name, kind: NewNode<'_>, with: &Changes) -> Result<Rc<dyn Node>> {
        let mut inodes = self.inodes();
        let id = inodes.create(self.id, name, kind, with)?;
        Ok(self.memory.open(&mut inodes, id))
    }

    fn create_unnamed(&self, is_linkable: bool, with: &Changes) -> Result<Rc<dyn Node>> {
        let mut inodes = self.inodes();
        let id = inodes.allocate(NewNode::File, with);
        inodes[id].awaits_name = is_linkable;
        Ok(self.memory.open(&mut inodes, id))
    }

    fn link(&self, name: &Name, node: &dyn Node) -> Result<()> {
        self.inodes().link(self.id, name, self.neighbour(node)?)
    }

    fn unlink(&self, name: &Name, must_be_directory: bool) -> Result<()> {
        self.inodes().unlink(self.id, name, must_be_directory)
    }

    fn rename(&self, name: &Name, new_parent: &dyn Node, new_name: &Name) -> Result<()> {
        self.inodes().rename((self.id, name), (self.neighbour(new_parent)?, new_name))
    }
}

impl Symlink for MemoryNode {
    fn target(&self) -> Result<Vec<u8>> {
        self.inodes()[self.id].buffer()?.read_at(0, fio::MAX_PATH_LENGTH as usize)
    }
}

impl File for MemoryNode {
    fn open(&self, access: Access) -> Result<Rc<dyn Contents>> {
        Ok(Rc::new(MemoryFile { node: self.duplicate(), access }))
    }
}

impl ExtendedAttributes for MemoryNode {
    fn names(&self) -> Result<Vec<Vec<u8>>> {
        Ok(self.inodes()[self.id].extended.keys().cloned().collect())
    }

    fn get(&self, name: &[u8]) -> Result<Vec<u8>> {
        self.inodes()[self.id].extended.get(name).cloned().ok_or(Status::NOT_FOUND)
    }

    fn set(&self, name: &[u8], value: &[u8], mode: SetExtendedAttributeMode) -> Result<()> {
        // Stored, an access control list would claim a meaning that it does not have here.
        require(!name.starts_with(b"system.posix_acl_"), Status::NOT_SUPPORTED)?;
        let inode = &mut self.inodes()[self.id];
        match (mode, inode.extended.contains_key(name)) {
            (SetExtendedAttributeMode::Create, true) => return Err(Status::ALREADY_EXISTS),
            (SetExtendedAttributeMode::Replace, false) => return Err(Status::NOT_FOUND),
            _ => inode.extended.insert(name.into(), value.into()),
        };
        inode.mark_changed();
        Ok(())
    }

    fn remove(&self, name: &[u8]) -> Result<()> {
        let inode = &mut self.inodes()[self.id];
        inode.extended.remove(name).ok_or(Status::NOT_FOUND)?;
        inode.mark_changed();
        Ok(())
    }
}

struct MemoryFile {
    node: Rc<MemoryNode>,
    access: Access,
}

impl MemoryFile {
    fn with_buffer<T>(&self, action: impl FnOnce(&mut Buffer) -> Result<T>) -> Result<T> {
        action(self.node.inodes()[self.node.id].buffer()?)
    }

    /// Makes a change that takes up at most `growth` more bytes.
    fn modify<T>(&self, growth: u64, change: impl FnOnce(&mut Buffer) -> Result<T>) -> Result<T> {
        let mut inodes = self.node.inodes();
        inodes.reserve(growth)?;
        let inode = &mut inodes[self.node.id];
        change(inode.buffer()?).inspect(|_| inode.mark_modified())
    }
}

impl Contents for MemoryFile {
    fn size(&self) -> Result<u64> {
        self.with_buffer(|buffer| buffer.size())
    }

    fn read_at(&self, offset: u64, count: usize) -> Result<Vec<u8>> {
        self.with_buffer(|buffer| buffer.read_at(offset, count))
    }

    fn vmo(&self, _is_for_writing: bool) -> Result<zx::Vmo> {
        self.with_buffer(Buffer::vmo)
    }

    /// Writes through a stream would pass by the modification time and the capacity.
    fn vmo_for_stream(&self) -> Option<zx::Vmo> {
        let vmo = || self.with_buffer(|buffer| Ok(buffer.vmo_for_stream())).ok()?;
        (self.access == Access::Read).then(vmo)?
    }

    fn write_at(&self, offset: u64, data: &[u8]) -> Result<u64> {
        let count = data.len() as u64;
        self.modify(count, |buffer| buffer.write_at(offset, data)).map(|()| count)
    }

    fn append(&self, data: &[u8]) -> Result<Range<u64>> {
        let count = data.len() as u64;
        self.modify(count, |buffer| {
            let end = buffer.size()?;
            buffer.write_at(end, data).map(|()| end..end + count)
        })
    }

    fn resize(&self, size: u64) -> Result<()> {
        self.modify(0, |buffer| buffer.resize(size))
    }

    fn allocate(&self, range: Range<u64>, mode: AllocateMode) -> Result<()> {
        let (keeps_size, rest) =
            (mode.contains(AllocateMode::KEEP_SIZE), mode - AllocateMode::KEEP_SIZE);
        let is_hole = rest == AllocateMode::PUNCH_HOLE && keeps_size;
        let clears = is_hole || rest == AllocateMode::ZERO_RANGE;
        require(clears || rest.is_empty(), Status::NOT_SUPPORTED)?;
        self.modify(if is_hole { 0 } else { range.end - range.start }, |buffer| {
            if !keeps_size && range.end > buffer.size()? {
                buffer.resize(range.end)?;
            }
            if clears { buffer.zero(range) } else { Ok(()) }
        })
    }
}

struct MemoryLocker {
    node: Rc<MemoryNode>,
    owner: u64,
}

impl Locker for MemoryLocker {
    fn try_lock(&self, kind: fio::AdvisoryLockType, range: Option<Range<u64>>) -> Result<()> {
        self.node.inodes()[self.node.id].locks.try_lock(self.owner, kind, range)
    }
}

impl Drop for MemoryLocker {
    fn drop(&mut self) {
        self.node.inodes()[self.node.id].locks.release(self.owner, &(0..u64::MAX));
    }
}
