//! Making, finding and emptying folders over `fuchsia.io`, whoever serves them.

use super::channels::send_open;
use super::prelude::*;

pub const READ_WRITE: Flags =
    Flags::PROTOCOL_DIRECTORY.union(fio::PERM_READABLE).union(fio::PERM_WRITABLE);

/// How long a component may take over one answer.
pub const PATIENCE: zx::Duration = zx::Duration::from_seconds(30);

/// Listing and deleting must not hold up a shutdown for long if the folder's server hangs.
const DELETION_PATIENCE: zx::Duration = zx::Duration::from_seconds(5);

impl Manager {
    /// Opens `path`, and waits to hear that that worked.
    pub async fn open_surely(
        &self,
        root: &Opener,
        path: &str,
        flags: Flags,
    ) -> Result<Channel, Status> {
        let channel = root.connect(path, flags | Flags::FLAG_SEND_REPRESENTATION)?;
        self.tasks.within(PATIENCE, self.tasks.message(&channel)).await.ok_or(Status::TIMED_OUT)?;
        fio::NodeProxy::new(&channel).with_deadline(zx::Time::INFINITE_PAST).wait_for_event()?;
        Ok(channel)
    }

    /// Opens the folder at the end of `names`, and with `creates` makes those that are missing.
    pub async fn descend(
        &self,
        root: &Opener,
        names: &[String],
        creates: bool,
    ) -> Result<Opener, Status> {
        let flags = if creates { READ_WRITE | Flags::FLAG_MAYBE_CREATE } else { READ_WRITE };
        let mut folder = root.clone();
        for name in names {
            folder = Opener::remote(self.open_surely(&folder, name, flags).await?, &self.tasks);
        }
        Ok(folder)
    }

    /// Deletes all that is in `folder`.
    pub async fn empty(&self, folder: &Opener) -> Result<()> {
        let channel = folder.connect(".", READ_WRITE)?;
        Ok(self.tasks.blocking(move || delete_contents(channel)).await??)
    }

    /// Deletes the folder at the end of `names`, if there is one, and all that is in it.
    pub async fn delete(&self, root: &Opener, names: &[String]) -> Result<()> {
        let Some((last, above)) = names.split_last() else { return Ok(()) };
        let find = async {
            let parent = self.descend(root, above, false).await?;
            let folder = self.open_surely(&parent, last, READ_WRITE).await?;
            Ok((parent.connect(".", READ_WRITE)?, folder))
        };
        let found = self.tasks.within(DELETION_PATIENCE, find).await;
        let ((parent, folder), last) = match found.unwrap_or(Err(Status::TIMED_OUT)) {
            Err(Status::NOT_FOUND) => return Ok(()),
            found => (found?, last.clone()),
        };
        let delete = move || delete_contents(folder).and_then(|()| unlink(&parent, &last));
        Ok(self.tasks.blocking(delete).await??)
    }
}

fn proxy(folder: &Channel) -> fio::DirectoryProxy<&Channel> {
    fio::DirectoryProxy::new(folder).with_deadline(zx::Time::after(DELETION_PATIENCE))
}

fn unlink(folder: &Channel, name: &str) -> Result<(), Status> {
    match proxy(folder).unlink(name, &fio::UnlinkOptions::default())? {
        Err(Status::NOT_FOUND) => Ok(()),
        unlinked => unlinked,
    }
}

/// A component may have taken away its own permission to empty a folder.
fn make_accessible(parent: &Channel, name: &str) -> Result<(), Status> {
    let (node, server) = Channel::try_create()?;
    let flags = Flags::PERM_GET_ATTRIBUTES | Flags::PERM_UPDATE_ATTRIBUTES;
    send_open(parent, name, flags, server);
    let change = fio::MutableNodeAttributes { mode: Some(0o700), ..Default::default() };
    proxy(&node).update_attributes(&change)?
}

/// A component chose how deep the folders go, so the stack is on the heap.
fn delete_contents(top: Channel) -> Result<(), Status> {
    let mut stack = vec![(list(&top)?, top)];
    while let Some((entries, folder)) = stack.last_mut() {
        match entries.pop() {
            None => drop(stack.pop()),
            Some((name, false)) => unlink(folder, &name)?,
            Some((name, true)) => {
                // If this fails, the folder may be open to the manager all the same.
                let _ = make_accessible(folder, &name);
                let (inner, server) = Channel::try_create()?;
                send_open(folder, &name, READ_WRITE, server);
                entries.push((name, false));
                stack.push((list(&inner)?, inner));
            }
        }
    }
    Ok(())
}

/// The name of each entry, and whether it is a folder.
pub fn list(folder: &Channel) -> Result<Vec<(String, bool)>, Status> {
    let mut entries = Vec::new();
    loop {
        let (status, bytes) = proxy(folder).read_dirents(fio::MAX_BUF)?;
        Status::ok(status.into_raw())?;
        if bytes.is_empty() {
            return Ok(entries);
        }
        let mut rest = &bytes[..];
        while let Some((&[.., length, kind], after)) = rest.split_first_chunk::<10>() {
            let (name, after) = after.split_at_checked(length.into()).ok_or(Status::IO)?;
            if name != b"." && name != b".." {
                entries.push((vfs::name::escape(name).into_owned(), kind == libc::DT_DIR));
            }
            rest = after;
        }
    }
}
