use std::os::unix::fs::{MetadataExt, symlink};
use std::sync::atomic::{AtomicBool, Ordering};

use fio::AdvisoryLockType::Write;
use rustix::fs::{CWD, FileType, FlockOperation, Mode, RenameFlags};

use crate::file::lock;
use crate::support::*;

/// A folder to serve, `in`, beside one that must stay out of reach.
fn beside_a_secret() -> (Folder, End) {
    let host = Folder::new();
    fs::create_dir_all(host.at("in/real")).unwrap();
    fs::create_dir(host.at("out")).unwrap();
    fs::write(host.at("in/real/file"), "public").unwrap();
    fs::write(host.at("out/file"), "secret").unwrap();
    symlink("../out", host.at("in/folder-link")).unwrap();
    symlink(host.at("out/file"), host.at("in/file-link")).unwrap();
    symlink("../out/new", host.at("in/dangling")).unwrap();
    let root = host.serve("in");
    (host, root)
}

#[test]
fn a_write_is_in_the_host_file_when_it_is_answered() {
    let host = Folder::new();
    let file = host.serve(".").put("file", b"inside");
    assert_eq!(fs::read(host.at("file")).unwrap(), b"inside");
    fs::write(host.at("file"), "from outside").unwrap();
    assert_eq!(file.contents(), b"from outside");
    assert_eq!(file.attributes().1.id, Some(fs::metadata(host.at("file")).unwrap().ino()));
    fs::rename(host.at("file"), host.at("moved")).unwrap();
    assert_eq!(file.file().resize(4), Ok(Ok(())));
    assert_eq!(host.serve("moved").contents(), b"from");
}

#[test]
fn no_method_follows_a_link_out() {
    let (host, root) = beside_a_secret();
    let facts = || {
        fs::metadata(host.at("out/file"))
            .map(|it| (it.len(), it.mode(), it.mtime(), it.nlink()))
            .unwrap()
    };
    let (before, overwrite) = (facts(), RW | Flags::FILE_TRUNCATE);
    assert_eq!(root.try_open("folder-link/file", R), Status::NOT_DIR);
    assert_eq!(root.try_open("file-link", overwrite | Flags::PROTOCOL_FILE), Status::NOT_FILE);
    assert_eq!(
        root.try_open("dangling", RW | Flags::PROTOCOL_FILE | Flags::FLAG_MAYBE_CREATE),
        Status::NOT_FILE
    );
    assert_eq!(root.try_old_open("file-link", OLD_R), Status::NOT_SUPPORTED);
    assert_eq!(root.old_directory().unlink("folder-link/file"), Ok(Status::NOT_DIR));
    assert_eq!(
        root.old_directory().mount_and_create(memory().0.into(), "folder-link", 0),
        Ok(Status::NOT_DIR)
    );
    assert_eq!(root.link("file-link", &root, "twin"), Status::OK);
    assert!(fs::symlink_metadata(host.at("in/twin")).unwrap().is_symlink());
    let link = root.open("file-link", overwrite).unwrap();
    let update = |changes| link.node().update_attributes(&changes).unwrap();
    assert_eq!(
        update(fio::MutableNodeAttributes { mode: Some(0), ..Default::default() }),
        Err(Status::NOT_SUPPORTED)
    );
    assert_eq!(
        update(fio::MutableNodeAttributes { modification_time: Some(0), ..Default::default() }),
        Ok(())
    );
    let value = fio::ExtendedAttributeValue::Bytes(vec![1]);
    assert!(
        link.node()
            .set_extended_attribute(b"user.a", value, fio::SetExtendedAttributeMode::Set)
            .unwrap()
            .is_err()
    );
    assert_eq!((facts(), fs::read_dir(host.at("out")).unwrap().count()), (before, 1));
}

#[test]
fn swapping_a_link_in_leads_nowhere() {
    let ((host, root), is_done) = (beside_a_secret(), AtomicBool::new(false));
    let outcomes: Vec<_> = std::thread::scope(|scope| {
        scope.spawn(|| {
            let (real, link) = (host.at("in/real"), host.at("in/folder-link"));
            while !is_done.load(Ordering::Relaxed) {
                rustix::fs::renameat_with(CWD, &real, CWD, &link, RenameFlags::EXCHANGE).unwrap();
            }
        });
        let read = |_| root.open("real/file", R).and_then(|file| file.file().read(9)?);
        let outcomes = (0..500).map(read).collect();
        is_done.store(true, Ordering::Relaxed);
        outcomes
    });
    for outcome in outcomes {
        assert!(outcome == Ok(b"public".into()) || outcome == Err(Status::NOT_DIR), "{outcome:?}");
    }
}

#[test]
fn special_files_are_described_but_never_opened() {
    let host = Folder::new();
    rustix::fs::mknodat(CWD, host.at("fifo"), FileType::Fifo, Mode::RWXU, 0).unwrap();
    let root = host.serve(".");
    for flags in [R, fio::PERM_WRITABLE, RW | Flags::PROTOCOL_FILE | Flags::FILE_TRUNCATE] {
        assert_eq!(root.try_open("fifo", flags), Status::NOT_SUPPORTED);
    }
    assert_eq!(root.try_old_open("fifo", OLD_R), Status::NOT_SUPPORTED);
    let node =
        root.open("fifo", Flags::PERM_GET_ATTRIBUTES | Flags::PERM_UPDATE_ATTRIBUTES).unwrap();
    let private = fio::MutableNodeAttributes { mode: Some(0o600), ..Default::default() };
    assert_eq!(node.node().update_attributes(&private), Ok(Ok(())));
    assert_eq!(
        (node.attributes().0.mode, node.node().sync()),
        (Some(0o010_600), Ok(Err(Status::BAD_HANDLE)))
    );
    assert_eq!(root.dirents(99).unwrap()[1].1, libc::DT_FIFO);
    assert_eq!(root.unlink("fifo"), Status::OK);

    let devices = serve(|server| server.host_node(fs::File::open("/dev").unwrap().into()).unwrap());
    assert_eq!(devices.try_open("zero", R), Status::NOT_SUPPORTED);
    let zero = devices.open("zero", R | Flags::PROTOCOL_NODE).unwrap();
    assert_eq!(zero.attributes().0.rdev, Some(fs::metadata("/dev/zero").unwrap().rdev()));
}

#[test]
fn locks_are_shared_with_the_host() {
    let host = Folder::new();
    let (inside, outside) =
        (host.serve(".").put("file", b""), fs::File::open(host.at("file")).unwrap());
    rustix::fs::flock(&outside, FlockOperation::LockShared).unwrap();
    assert_eq!(lock(&inside, Write, None), Status::BAD_STATE);
    rustix::fs::flock(&outside, FlockOperation::Unlock).unwrap();
    assert_eq!(lock(&inside, Write, None), Status::OK);
    assert_eq!(
        rustix::fs::flock(&outside, FlockOperation::NonBlockingLockShared),
        Err(rustix::io::Errno::AGAIN)
    );
}
