//! Servers on threads of their own, and short ways to talk to them.

pub use std::fs;
pub use std::path::PathBuf;
pub use std::rc::Rc;
use std::sync::atomic::{AtomicU32, Ordering};

pub use fidl_bindings::fuchsia_io::{self as fio, Flags, NodeAttributesQuery as Query};
pub use fidl_bindings::fuchsia_io1 as fio1;
pub use vfs::{Node, Result, Server};
pub use zx::prelude::*;
pub use zx::{Channel, Status};

pub const R: Flags = fio::PERM_READABLE;
pub const RW: Flags = R.union(fio::PERM_WRITABLE);
pub const ALL: Flags = RW.union(fio::PERM_EXECUTABLE);
pub const NEW_FILE: Flags = RW.union(Flags::PROTOCOL_FILE).union(Flags::FLAG_MUST_CREATE);
pub const NEW_DIRECTORY: Flags = RW.union(Flags::PROTOCOL_DIRECTORY).union(Flags::FLAG_MUST_CREATE);

pub const OLD_R: u32 = fio1::OPEN_RIGHT_READABLE;
pub const OLD_RW: u32 = OLD_R | fio1::OPEN_RIGHT_WRITABLE;

/// A fault ends a test with an error rather than a hang.
pub fn deadline() -> zx::Time {
    zx::Time::after(60.seconds())
}

/// A client's end, which can speak any of the protocols.
#[derive(Debug)]
pub struct End(pub Channel);

macro_rules! proxies {
    ($($name:ident: $library:ident::$proxy:ident,)*) => {
        $(pub fn $name(&self) -> $library::$proxy<&Channel> {
            $library::$proxy::new(&self.0).with_deadline(deadline())
        })*
    };
}

impl End {
    proxies! {
        node: fio::NodeProxy,
        file: fio::FileProxy,
        directory: fio::DirectoryProxy,
        symlink: fio::SymlinkProxy,
        old_file: fio1::FileProxy,
        old_directory: fio1::DirectoryAdminProxy,
    }

    pub fn pair() -> (Self, Channel) {
        let (client, server) = Channel::create();
        (Self(client), server)
    }

    /// Sends an `Open`, and waits for nothing.
    pub fn send_open(&self, path: &str, flags: Flags, options: &fio::Options) -> End {
        let (end, server) = Self::pair();
        self.directory().open(path, flags, options, server).unwrap();
        end
    }

    pub fn open_with(
        &self,
        path: &str,
        flags: Flags,
        options: &fio::Options,
    ) -> Result<(End, fio::Representation)> {
        let end = self.send_open(path, flags | Flags::FLAG_SEND_REPRESENTATION, options);
        match end.node().wait_for_event()? {
            fio::NodeEvent::OnRepresentation { payload } => Ok((end, payload)),
            other => panic!("{other:?}"),
        }
    }

    pub fn open(&self, path: &str, flags: Flags) -> Result<End> {
        self.open_with(path, flags, &fio::Options::default()).map(|(end, _)| end)
    }

    /// How opening ends.
    pub fn try_open(&self, path: &str, flags: Flags) -> Status {
        self.open(path, flags).map(drop).into()
    }

    pub fn epitaph(&self) -> Status {
        self.node().wait_for_event().unwrap_err().into()
    }

    pub fn on_open(self) -> Result<(End, fio1::NodeInfo)> {
        let fio1::NodeEvent::OnOpen { s, info } = self.old_file_event()?;
        assert_eq!(info.is_some(), s == Status::OK);
        info.map(|info| (self, *info)).ok_or(s)
    }

    fn old_file_event(&self) -> fidl::Result<fio1::NodeEvent> {
        fio1::NodeProxy::new(&self.0).with_deadline(deadline()).wait_for_event()
    }

    pub fn old_open_with(
        &self,
        path: &str,
        flags: u32,
        mode: u32,
    ) -> Result<(End, fio1::NodeInfo)> {
        let (end, server) = Self::pair();
        self.old_directory().open(flags | fio1::OPEN_FLAG_DESCRIBE, mode, path, server.into())?;
        end.on_open()
    }

    pub fn old_open(&self, path: &str, flags: u32) -> Result<End> {
        self.old_open_with(path, flags, 0).map(|(end, _)| end)
    }

    pub fn try_old_open(&self, path: &str, flags: u32) -> Status {
        self.old_open(path, flags).map(drop).into()
    }

    pub fn duplicate(&self) -> End {
        let (end, server) = Self::pair();
        self.node().clone(server.into()).unwrap();
        end
    }

    pub fn put(&self, path: &str, bytes: &[u8]) -> End {
        let file = self.open(path, NEW_FILE).unwrap();
        for (index, chunk) in bytes.chunks(8192).enumerate() {
            assert_eq!(
                file.file().write_at(chunk, index as u64 * 8192),
                Ok(Ok(chunk.len() as u64))
            );
        }
        file
    }

    pub fn mkdir(&self, path: &str) -> End {
        self.open(path, NEW_DIRECTORY).unwrap()
    }

    pub fn contents(&self) -> Vec<u8> {
        let chunks = (0..).map(|index| self.file().read_at(8192, index * 8192).unwrap().unwrap());
        chunks.take_while(|chunk| !chunk.is_empty()).flatten().collect()
    }

    pub fn get(&self, path: &str) -> Vec<u8> {
        self.open(path, R).unwrap().contents()
    }

    pub fn attributes(&self) -> (fio::MutableNodeAttributes, fio::ImmutableNodeAttributes) {
        self.node().get_attributes(Query::all()).unwrap().unwrap()
    }

    pub fn flags(&self) -> Flags {
        self.node().get_flags().unwrap().unwrap()
    }

    pub fn token(&self) -> zx::Handle {
        let (status, token) = self.directory().get_token().unwrap();
        assert_eq!(status, Status::OK);
        token.unwrap()
    }

    pub fn unlink(&self, name: &str) -> Status {
        self.directory().unlink(name, &fio::UnlinkOptions::default()).unwrap().into()
    }

    pub fn rename(&self, name: &str, to: &End, new_name: &str) -> Status {
        self.directory().rename(name, to.token().into(), new_name).unwrap().into()
    }

    pub fn link(&self, name: &str, to: &End, new_name: &str) -> Status {
        self.directory().link(name, to.token(), new_name).unwrap()
    }

    pub fn make_symlink(&self, name: &str, target: &str) -> Status {
        self.directory().create_symlink(name, target.as_bytes(), None).unwrap().into()
    }

    /// The name, type and id of each entry that one `ReadDirents` gives.
    pub fn dirents(&self, max_bytes: u64) -> Result<Vec<(String, u8, u64)>> {
        let (status, bytes) = self.directory().read_dirents(max_bytes)?;
        Status::ok(status.into_raw())?;
        assert!(bytes.len() as u64 <= max_bytes);
        let (mut rest, mut entries) = (&bytes[..], Vec::new());
        while let Some((&[ref id @ .., length, kind], tail)) = rest.split_first_chunk::<10>() {
            let (name, tail) = tail.split_at(length.into());
            entries.push((vfs::name::escape(name).into(), kind, u64::from_le_bytes(*id)));
            rest = tail;
        }
        assert_eq!(rest, []);
        Ok(entries)
    }

    /// All the names but ".", sorted.
    pub fn names(&self) -> Vec<String> {
        assert_eq!(self.directory().rewind(), Ok(Status::OK));
        let batches = std::iter::repeat_with(|| self.dirents(8192).unwrap());
        let entries = batches.take_while(|batch| !batch.is_empty()).flatten();
        let mut names: Vec<_> = entries.map(|entry| entry.0).collect();
        assert_eq!(names.remove(0), ".");
        names.sort();
        names
    }

    pub fn await_closing(&self) {
        self.0.wait_handle(zx::Signals::CHANNEL_PEER_CLOSED, deadline()).unwrap();
    }
}

/// Serves the node that `root` makes, with every right.
pub fn serve(root: impl FnOnce(&Server) -> Rc<dyn Node> + Send + 'static) -> End {
    let (end, channel) = End::pair();
    std::thread::spawn(move || {
        let server = Server::new().unwrap();
        server.serve_with_admin(root(&server), ALL, channel);
        server.run();
    });
    end
}

pub fn memory() -> End {
    serve(|_| vfs::memory::create().unwrap())
}

/// A new folder of the host, which is removed when this is dropped.
pub struct Folder(pub PathBuf);

impl Folder {
    pub fn new() -> Self {
        Self::under(env!("CARGO_TARGET_TMPDIR"))
    }

    pub fn under(parent: &str) -> Self {
        static COUNT: AtomicU32 = AtomicU32::new(0);
        let name = format!("vfs-{}-{}", std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed));
        let path = PathBuf::from(parent).join(name);
        fs::create_dir_all(&path).unwrap();
        Self(path)
    }

    pub fn at(&self, path: &str) -> PathBuf {
        self.0.join(path)
    }

    pub fn serve(&self, path: &str) -> End {
        let fd = fs::File::open(self.at(path)).unwrap().into();
        serve(move |server| server.host_node(fd).unwrap())
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
    }
}

pub fn pattern(size: usize) -> Vec<u8> {
    (0..size).map(|index| (index % 251) as u8).collect()
}

/// Makes each function two tests: of an empty host folder, and of an empty file system in memory.
macro_rules! on_both {
    ($($name:ident),* $(,)?) => {
        mod on_host {
            $(#[test]
            fn $name() {
                let folder = $crate::support::Folder::new();
                super::$name(&folder.serve("."));
            })*
        }

        mod in_memory {
            $(#[test]
            fn $name() {
                super::$name(&$crate::support::memory());
            })*
        }
    };
}

pub(crate) use on_both;
