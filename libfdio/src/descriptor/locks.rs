//! POSIX record locks, which belong to a process, over `fuchsia.io`'s, which belong to a connection.

use std::ops::Range;

use fio::AdvisoryLockType::{self as Kind, Read, Unlock, Write};

use crate::object::remote::{self, Remote};
use crate::prelude::*;

/// A file's device and inode.
type FileId = (u64, u64);

pub type Locked = (Range<u64>, Kind);

/// Who holds a lock: the process, or one open file, by its address.
#[derive(Clone, Copy, PartialEq)]
pub enum Owner {
    Process,
    OpenFile(usize),
}

struct Holding {
    file: FileId,
    owner: Owner,
    /// The server ties a lock to a connection, so each owner has one of its own.
    connection: Arc<Remote>,
    ranges: Vec<Locked>,
}

static HOLDINGS: Shared<Vec<Holding>> = Shared::new(Vec::new());

fn file_id(io: &Io) -> Result<FileId> {
    Ok((
        io.volume().device,
        io.object().attributes()?.immutable_attributes.id.unwrap_or(fio::INO_UNKNOWN),
    ))
}

/// `ranges`, with `changed` laid over them.
fn overlaid(ranges: &[Locked], changed: &Locked) -> Vec<Locked> {
    let outside = |(range, kind): &Locked| {
        [
            (range.start..range.end.min(changed.0.start), *kind),
            (range.start.max(changed.0.end)..range.end, *kind),
        ]
    };
    ranges
        .iter()
        .flat_map(outside)
        .chain([changed.clone()])
        .filter(|part| !part.0.is_empty())
        .collect()
}

/// The owner's connection and ranges, or new and empty ones.
fn holding(io: &Io, owner: Owner) -> Result<Holding> {
    let remote = io.remote().ok_or(Errno::NOLCK)?;
    let file = file_id(io)?;
    let known = HOLDINGS.read(|all| {
        let held = all.iter().find(|held| held.file == file && held.owner == owner)?;
        Some((held.connection.clone(), held.ranges.clone()))
    });
    let (connection, ranges) = match known {
        Some(known) => known,
        None => (
            Arc::new(Remote::new(remote::clone_channel(&remote.channel)?, remote.protocol)),
            Vec::new(),
        ),
    };
    Ok(Holding { file, owner, connection, ranges })
}

pub fn set(io: &Io, owner: Owner, change: Locked, wait: bool) -> Result<()> {
    let mut held = holding(io, owner)?;
    held.connection.lock(change.1, Some(&change.0), wait)?;
    held.ranges = overlaid(&held.ranges, &change);
    held.ranges.retain(|part| part.1 != Unlock);
    HOLDINGS.write(|all| {
        all.retain(|other| (other.file, other.owner) != (held.file, owner));
        all.extend(Some(held).filter(|held| !held.ranges.is_empty()));
    });
    Ok(())
}

/// A part of `range` in which another owner's lock stands in the way of one of `kind`.
pub fn obstacle(io: &Io, owner: Owner, (range, kind): Locked) -> Result<Option<Locked>> {
    let held = holding(io, owner)?;
    let clipped =
        |(part, own): &Locked| (part.start.max(range.start)..part.end.min(range.end), *own);
    let own_parts = held.ranges.iter().map(clipped).filter(|part| !part.0.is_empty());
    for (part, own) in
        own_parts.fold(vec![(range.clone(), Unlock)], |all, part| overlaid(&all, &part))
    {
        // The protocol has no way to ask but to try, and then to put back what was there.
        let is_refused = |kind: Kind| match held.connection.lock(kind, Some(&part), false) {
            Ok(()) => held.connection.lock(own, Some(&part), false).map(|()| false),
            Err(error) if error.status == Status::SHOULD_WAIT => Ok(true),
            Err(error) => Err(error),
        };
        if own == Unlock && is_refused(Read)? {
            return Ok(Some((part, Write)));
        }
        if own != Write && kind == Write && is_refused(Write)? {
            return Ok(Some((part, Read)));
        }
    }
    Ok(None)
}

/// A descriptor is closing, which ends the process's locks on its file, and those of the open file
/// if that closes too.
pub fn release_for(io: &Arc<Io>) {
    if HOLDINGS.read(Vec::is_empty) || io.remote().is_none() {
        return;
    }
    let Ok(file) = file_id(io) else { return };
    let closing = (Arc::strong_count(io) == 1).then_some(Owner::OpenFile(Arc::as_ptr(io).addr()));
    let ends = |held: &mut Holding| {
        held.file == file && (held.owner == Owner::Process || Some(held.owner) == closing)
    };
    let ended: Vec<Holding> = HOLDINGS.write(|all| all.extract_if(.., ends).collect());
    ended.iter().for_each(|held| _ = held.connection.close());
}

/// The child of a `fork` holds none of its parent's process-wide locks.
pub fn forget_after_fork() {
    HOLDINGS.write(|all| all.retain(|held| held.owner != Owner::Process));
}

/// The handles that the locks depend on.
pub fn handles() -> Vec<zx_handle_t> {
    HOLDINGS.read(|all| all.iter().map(|held| held.connection.channel.raw_handle()).collect())
}
