//! Paths and symbolic links in a namespace, which must lead where they do under Linux.
//!
//! The namespace has one folder at its root, and so is what `RESOLVE_IN_ROOT` makes of that folder.

#![allow(unsafe_code)]

use std::ffi::CString;
use std::mem::MaybeUninit;
use std::os::fd::{AsRawFd, OwnedFd, RawFd};
use std::sync::OnceLock;
use std::{fs, io, ptr};

use rustix::fs::{Mode, OFlags, ResolveFlags};
use rustix::io::Errno;

use super::choices::Choices;
use super::{Scratch, Target, random_seeds};

pub const TARGET: Target =
    Target { name: "fdio_paths", seeds, run, most_mebibytes: 1, brief_runs: 500 };

const LINKS: [&str; 4] = ["k", "l", "d/l", "d/d/k"];

/// `root` is the name of the bound folder, and `outside` that of a file beside it.
const NAMES: [&str; 14] =
    ["d", "d", "f", "k", "k", "l", "l", "..", "..", ".", "", "root", "outside", "missing"];

/// The bound folder, as the host and as the namespace have it.
static ROOTS: OnceLock<(OwnedFd, RawFd)> = OnceLock::new();

fn seeds() -> Vec<Vec<u8>> {
    random_seeds(32, 64)
}

fn set_up(scratch: &Scratch) -> (OwnedFd, RawFd) {
    scratch.emptied("root/d/d");
    for file in ["outside", "root/f", "root/d/f"] {
        fs::write(scratch.at(file), "").unwrap();
    }
    let (folder, mut namespace) = (fs::File::open(scratch.at("root")).unwrap(), ptr::null_mut());
    // SAFETY: the pointers are valid, and the namespace is never destroyed.
    unsafe {
        assert_eq!(fdio_abi::fdio_ns_create(&mut namespace), 0);
        assert_eq!(fdio_abi::fdio_ns_bind_fd(namespace, c"/".as_ptr(), folder.as_raw_fd()), 0);
        (folder.into(), fdio_abi::fdio_ns_opendir(namespace))
    }
}

fn run(input: &[u8], scratch: &Scratch) -> bool {
    let (host, bound) = ROOTS.get_or_init(|| set_up(scratch));
    let (mut choices, mut any_found) = (Choices(input), false);
    let long = "n".repeat(256);
    let names = [&NAMES[..], &NAMES, &[&long]].concat();
    for link in LINKS {
        let _ = rustix::fs::unlinkat(host, link, rustix::fs::AtFlags::empty());
        // Linux refuses an empty target.
        let _ = rustix::fs::symlinkat(choices.path(&names), host, link);
    }
    while !choices.is_spent() {
        // An absolute path would not start from the namespace's descriptor.
        let (path, follows) = (choices.path(&names), choices.flag());
        let path = path.trim_start_matches('/');
        let found = in_namespace(*bound, path, follows);
        match on_host(host, path, follows) {
            // Linux is unsure of `..` while anything is renamed, and a container may refuse.
            Err(Errno::AGAIN | Errno::NOSYS | Errno::PERM) => {}
            expected => {
                let targets = || LINKS.map(|link| fs::read_link(scratch.at("root").join(link)));
                assert_eq!(found, expected, "{path}, following: {follows}, in {:?}", targets());
            }
        }
        any_found |= found.is_ok();
    }
    any_found
}

/// The number of the inode.
fn on_host(root: &OwnedFd, path: &str, follows: bool) -> Result<u64, Errno> {
    let flags = if follows { OFlags::PATH } else { OFlags::PATH | OFlags::NOFOLLOW };
    let opened = rustix::fs::openat2(root, path, flags, Mode::empty(), ResolveFlags::IN_ROOT)?;
    Ok(rustix::fs::fstat(opened)?.st_ino)
}

fn in_namespace(root: RawFd, path: &str, follows: bool) -> Result<u64, Errno> {
    let (path, mut status) = (CString::new(path).unwrap(), MaybeUninit::uninit());
    let flags = if follows { 0 } else { libc::AT_SYMLINK_NOFOLLOW };
    // SAFETY: the pointers are valid, and a success fills `status`.
    unsafe {
        match libc::fstatat(root, path.as_ptr(), status.as_mut_ptr(), flags) {
            0 => Ok(status.assume_init().st_ino),
            _ => Err(Errno::from_io_error(&io::Error::last_os_error()).unwrap()),
        }
    }
}
