use vfs::pseudo::{Directory, Remote, Service, VmoFile};

use crate::support::*;
use crate::watch::Events;

/// Greets each client, so that it can tell that it was connected.
fn greeter() -> Rc<Service> {
    Service::new(|channel| channel.write(b"hello", &mut []).unwrap())
}

fn greeting(end: &End) -> Vec<u8> {
    let mut message = zx::MessageBuf::new();
    end.await_closing();
    end.0.read(&mut message).unwrap();
    message.bytes().into()
}

fn sample() -> End {
    serve(|_| {
        let (root, vmo) = (Directory::new(), zx::Vmo::create(50_000).unwrap());
        vmo.write(&pattern(50_000), 0).unwrap();
        root.add("data/large", VmoFile::new(vmo)).unwrap();
        root.add("data/small", VmoFile::from_bytes("text")).unwrap();
        root.add("svc/greeter", greeter()).unwrap();
        assert_eq!(root.add("data/small", greeter()), Err(Status::ALREADY_EXISTS));
        assert_eq!(root.add("data/small/below", greeter()), Err(Status::NOT_DIR));
        assert_eq!(root.add("../above", greeter()), Err(Status::INVALID_ARGS));
        root
    })
}

#[test]
fn files_can_only_be_read() {
    let root = sample();
    assert_eq!((root.get("data/small"), root.get("data/large")), (b"text".into(), pattern(50_000)));
    let file = root.old_open("data/small", OLD_R).unwrap();
    assert_eq!(file.old_file().read_at(9, 1), Ok((Status::OK, b"ext".into())));
    assert_eq!(file.old_file().get_attr().unwrap().1.mode, fio1::MODE_TYPE_FILE | 0o444);
    let buffer = file.old_file().get_buffer(fio1::VMO_FLAG_READ).unwrap().1.unwrap();
    assert_eq!(buffer.vmo.read_to_vec(0, buffer.size).unwrap(), b"text");
    assert_eq!(buffer.vmo.write(b"T", 0), Err(Status::ACCESS_DENIED));
    assert!(!file.attributes().1.abilities.unwrap().contains(fio::Operations::WRITE_BYTES));
    assert_eq!(crate::file::lock(&file, fio::AdvisoryLockType::Read, None), Status::NOT_SUPPORTED);
    let stream = root.open("data/large", R).unwrap().file().describe().unwrap().stream.unwrap();
    assert_eq!(stream.read(&mut [0; 60_000]), Ok(50_000));
    assert_eq!(root.try_open("data/small", RW), Status::ACCESS_DENIED);
}

#[test]
fn clients_cannot_change_a_directory() {
    let root = sample();
    let data = root.open("data", RW).unwrap();
    for outcome in [
        data.try_open("new", NEW_FILE),
        data.unlink("small"),
        data.rename("small", &root, "moved"),
        data.link("small", &root, "twin"),
        data.make_symlink("link", "small"),
        data.node().update_attributes(&Default::default()).unwrap().into(),
        data.node().remove_extended_attribute(b"user.a").unwrap().into(),
        data.node().query_filesystem().unwrap().0,
    ] {
        assert_eq!(outcome, Status::NOT_SUPPORTED);
    }
    assert_eq!(data.names(), ["large", "small"]);
}

#[test]
fn a_service_gets_the_channel() {
    let (root, none) = (sample(), fio::Options::default());
    for flags in [Flags::PROTOCOL_SERVICE, Flags::empty()] {
        assert_eq!(greeting(&root.send_open("svc/greeter", flags, &none)), b"hello");
    }
    let (old, info) = root.old_open_with("svc/greeter", OLD_RW, 0).unwrap();
    assert_eq!(
        (info, greeting(&old)),
        (fio1::NodeInfo::Service(fio1::Service {}), b"hello".into())
    );
    let node = root.open("svc/greeter", R | Flags::PROTOCOL_NODE).unwrap();
    assert_eq!(node.attributes().1.protocols, Some(fio::NodeProtocolKinds::CONNECTOR));
    assert_eq!(root.open("svc", R).unwrap().dirents(99).unwrap()[1].1, fio1::DIRENT_TYPE_SERVICE);
    assert_eq!(root.try_open("svc/greeter", R | Flags::PROTOCOL_DIRECTORY), Status::NOT_DIR);
    assert_eq!(root.try_open("svc/greeter/below", R), Status::NOT_DIR);
    let connect = |rights| {
        root.open("svc", rights).unwrap().send_open("greeter", Flags::PROTOCOL_SERVICE, &none)
    };
    assert_eq!(greeting(&connect(Flags::PERM_CONNECT)), b"hello");
    assert_eq!(connect(R - Flags::PERM_CONNECT).epitaph(), Status::ACCESS_DENIED);
}

#[test]
fn entries_come_and_go_while_it_is_served() {
    let root = serve(|_| {
        let root = Directory::new();
        let weak = Rc::downgrade(&root);
        let swap = move |_| {
            let root = weak.upgrade().unwrap();
            root.remove("swap").unwrap();
            root.add("swapped", VmoFile::from_bytes("new")).unwrap();
        };
        root.add("swap", Service::new(swap)).unwrap();
        root
    });
    let mut events = Events::of(&root, fio1::WATCH_MASK_ALL);
    root.send_open("swap", Flags::PROTOCOL_SERVICE, &Default::default());
    events.expect("=. =swap | -swap +swapped");
    assert_eq!(root.get("swapped"), b"new");
}

#[test]
fn a_route_narrows_rights_and_picks_a_subdirectory() {
    let (host, far) = (Folder::new(), memory());
    far.mkdir("sub").put("file", b"inside");
    fs::create_dir(host.at("sub")).unwrap();
    fs::write(host.at("sub/file"), "inside").unwrap();
    let (fd, whole) = (fs::File::open(&host.0).unwrap(), far.duplicate());
    let root = serve(move |server| {
        let (root, folder) = (Directory::new(), server.host_node(fd.into()).unwrap());
        let narrow = |request: vfs::OpenRequest| request.limited_to(fio::R_STAR_DIR).within("sub");
        root.add("near", Remote::routed(move |request| narrow(request).open_in(folder.clone())))
            .unwrap();
        root.add("far", Remote::routed(move |request| narrow(request).forward(&far.0))).unwrap();
        root.add("whole", Remote::new(whole.0)).unwrap();
        root.add("broken", Remote::routed(|request| request.refuse(Status::UNAVAILABLE))).unwrap();
        root
    });
    for name in ["near", "far"] {
        let folder = root.open(name, R | Flags::PERM_INHERIT_WRITE).unwrap();
        assert_eq!(
            (folder.flags(), folder.names()),
            (R | Flags::PROTOCOL_DIRECTORY, vec!["file".into()])
        );
        let path = format!("{name}/file");
        assert_eq!(root.old_open(&path, OLD_R).unwrap().contents(), b"inside");
        assert_eq!(root.try_open(&path, RW), Status::ACCESS_DENIED);
        assert_eq!(root.try_open(&format!("{name}/new"), NEW_FILE - RW), Status::ACCESS_DENIED);
        assert_eq!(
            root.try_old_open(&format!("{name}/new"), OLD_R | fio1::OPEN_FLAG_CREATE),
            Status::ACCESS_DENIED
        );
    }
    root.put("whole/sub/new", b"made");
    assert_eq!(root.get("far/new"), b"made");
    assert_eq!(
        [root.try_open("broken/x", R), root.try_old_open("broken", OLD_R)],
        [Status::UNAVAILABLE; 2]
    );
}
