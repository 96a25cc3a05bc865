use fio::{
    ExtendedAttributeValue as Value, MutableNodeAttributes as Changes,
    SetExtendedAttributeMode as Mode,
};

use crate::support::*;

on_both!(
    each_connection_names_its_protocol,
    attributes_are_given_as_asked,
    attributes_can_be_changed,
    changes_move_the_times,
    extended_attributes_are_kept,
    the_file_system_describes_itself,
    an_unknown_method_ends_only_its_connection,
);

fn each_connection_names_its_protocol(root: &End) {
    root.put("file", b"");
    root.make_symlink("link", "file");
    let rights = Flags::PERM_GET_ATTRIBUTES;
    for (path, protocol, name) in [
        (".", Flags::PROTOCOL_DIRECTORY, "fuchsia.io.Directory"),
        ("file", Flags::PROTOCOL_FILE, "fuchsia.io.File"),
        ("link", Flags::PROTOCOL_SYMLINK, "fuchsia.io.Symlink"),
        ("file", Flags::PROTOCOL_NODE, "fuchsia.io.Node"),
    ] {
        let original = root.open(path, rights | protocol).unwrap();
        let clone = original.duplicate();
        assert_eq!(original.node().close(), Ok(Ok(())));
        original.await_closing();
        assert_eq!(clone.node().query().unwrap(), name.as_bytes());
        assert_eq!(clone.flags(), rights | protocol);
        let synced =
            if protocol == Flags::PROTOCOL_NODE { Err(Status::BAD_HANDLE) } else { Ok(()) };
        assert_eq!(clone.node().sync(), Ok(synced));
    }
    assert_eq!(root.node().set_flags(Flags::FILE_APPEND), Ok(Err(Status::NOT_SUPPORTED)));
}

fn attributes_are_given_as_asked(root: &End) {
    let file = root.put("file", b"12345");
    let (mutable, fixed) = file.node().get_attributes(Query::CONTENT_SIZE).unwrap().unwrap();
    assert_eq!(mutable, Changes::default());
    assert_eq!(fixed, fio::ImmutableNodeAttributes { content_size: Some(5), ..Default::default() });
    let (mutable, fixed) = file.attributes();
    assert_eq!(mutable.mode.unwrap() & fio1::MODE_TYPE_MASK, fio1::MODE_TYPE_FILE);
    assert_eq!(mutable.uid, Some(rustix::process::geteuid().as_raw()));
    assert_eq!((fixed.protocols, fixed.link_count), (Some(fio::NodeProtocolKinds::FILE), Some(1)));
    assert!(
        fixed
            .abilities
            .unwrap()
            .contains(fio::Operations::READ_BYTES | fio::Operations::WRITE_BYTES)
    );
    assert_eq!(root.attributes().1.protocols, Some(fio::NodeProtocolKinds::DIRECTORY));
    assert_ne!(fixed.id, root.attributes().1.id);
    let blind = root.open("file", Flags::PERM_READ_BYTES).unwrap();
    assert_eq!(blind.node().get_attributes(Query::ID), Ok(Err(Status::BAD_HANDLE)));
}

fn attributes_can_be_changed(root: &End) {
    root.put("file", b"");
    root.make_symlink("link", "file");
    let only_attributes = Flags::PERM_UPDATE_ATTRIBUTES | Flags::PERM_GET_ATTRIBUTES;
    let change = |path, changes: &Changes| {
        root.open(path, only_attributes).unwrap().node().update_attributes(changes).unwrap()
    };
    let read = |path, query| {
        root.open(path, only_attributes).unwrap().node().get_attributes(query).unwrap().unwrap().0
    };
    for mode in [0, 0o4751] {
        assert_eq!(change("file", &Changes { mode: Some(mode), ..Default::default() }), Ok(()));
        assert_eq!(read("file", Query::MODE).mode, Some(fio1::MODE_TYPE_FILE | mode));
    }
    let times = |at: i64| Changes {
        modification_time: Some(at as u64),
        access_time: Some(7),
        ..Default::default()
    };
    let both = Query::MODIFICATION_TIME | Query::ACCESS_TIME;
    assert_eq!(
        (change("file", &times(-1_500_000_000)), change("link", &times(3))),
        (Ok(()), Ok(()))
    );
    assert_eq!(read("file", both), times(-1_500_000_000));
    assert_eq!(read("link", Query::MODIFICATION_TIME).modification_time, Some(3));
    assert_eq!(change("file", &read("file", Query::UID | Query::GID)), Ok(()));
    let folded = Changes { casefold: Some(true), ..times(9) };
    assert_eq!(change("file", &folded), Err(Status::NOT_SUPPORTED));
    assert_eq!(
        root.open("file", R).unwrap().node().update_attributes(&times(9)),
        Ok(Err(Status::BAD_HANDLE))
    );
    assert_eq!(read("file", both), times(-1_500_000_000));
}

fn changes_move_the_times(root: &End) {
    let file = root.put("file", b"");
    let moves = |node: &End, action: &dyn Fn()| {
        let long_ago = Changes { modification_time: Some(1), ..Default::default() };
        node.node().update_attributes(&long_ago).unwrap().unwrap();
        action();
        node.attributes().0.modification_time != Some(1)
    };
    assert!(moves(&file, &|| assert_eq!(file.file().write(b"x"), Ok(Ok(1)))));
    assert!(moves(&file, &|| assert_eq!(file.file().resize(9), Ok(Ok(())))));
    assert!(!moves(&file, &|| assert_eq!(file.file().write(b""), Ok(Ok(0)))));
    assert!(!moves(&file, &|| assert_eq!(root.rename("file", root, "moved"), Status::OK)));
    assert!(moves(root, &|| drop(root.mkdir("new"))));
    assert!(moves(root, &|| assert_eq!(root.unlink("new"), Status::OK)));
}

fn list_extended(node: &End) -> Result<Vec<Vec<u8>>> {
    let (client, server) = Channel::create();
    node.node().list_extended_attributes(server.into())?;
    let (iterator, mut names) = (fio::ExtendedAttributeIteratorProxy::new(&client), Vec::new());
    loop {
        let Ok(next) = iterator.get_next() else { return Err(End(client).epitaph()) };
        let (chunk, is_last) = next?;
        names.extend(chunk.into_iter().filter(|name| name.starts_with(b"user.")));
        if is_last {
            End(client).await_closing();
            return Ok(names);
        }
    }
}

fn extended_attributes_are_kept(root: &End) {
    let file = root.put("file", b"");
    let set = |node: &End, value: &[u8], mode| {
        node.node().set_extended_attribute(b"user.a", Value::Bytes(value.into()), mode).unwrap()
    };
    match set(&file, b"1", Mode::Replace) {
        Err(Status::NOT_SUPPORTED) if root.attributes().0.rdev.is_some() => return,
        outcome => assert_eq!(outcome, Err(Status::NOT_FOUND)),
    }
    assert_eq!(set(&file, b"2", Mode::Create), Ok(()));
    assert_eq!(set(&file, b"3", Mode::Create), Err(Status::ALREADY_EXISTS));
    assert_eq!(set(&file, b"4", Mode::Set), Ok(()));
    let reader = root.open("file", R).unwrap();
    assert_eq!(set(&reader, b"5", Mode::Set), Err(Status::BAD_HANDLE));
    assert_eq!(reader.node().get_extended_attribute(b"user.a"), Ok(Ok(Value::Bytes(b"4".into()))));
    assert_eq!(list_extended(&reader), Ok(vec![b"user.a".into()]));
    assert_eq!(list_extended(&root.open("file", Flags::empty()).unwrap()), Err(Status::BAD_HANDLE));
    assert_eq!(file.node().get_extended_attribute(b"user.\0"), Ok(Err(Status::INVALID_ARGS)));
    assert_eq!(file.node().remove_extended_attribute(b"user.a"), Ok(Ok(())));
    assert_eq!(file.node().remove_extended_attribute(b"user.a"), Ok(Err(Status::NOT_FOUND)));
    assert_eq!(file.node().get_extended_attribute(b"user.a"), Ok(Err(Status::NOT_FOUND)));
}

#[test]
fn many_and_large_extended_attributes_come_in_parts() {
    let (root, large) = (memory(), pattern(40_000));
    let names: Vec<Vec<u8>> = (100..400).map(|index| format!("user.{index}").into()).collect();
    for name in &names {
        root.node().set_extended_attribute(name, Value::Bytes(vec![]), Mode::Set).unwrap().unwrap();
    }
    assert_eq!(list_extended(&root), Ok(names));
    let vmo = zx::Vmo::create(40_000).unwrap();
    vmo.write(&large, 0).unwrap();
    assert_eq!(
        root.node().set_extended_attribute(b"large", Value::Buffer(vmo), Mode::Set),
        Ok(Ok(()))
    );
    let Ok(Ok(Value::Buffer(vmo))) = root.node().get_extended_attribute(b"large") else { panic!() };
    assert_eq!(vmo.read_to_vec(0, vmo.get_stream_size().unwrap()), Ok(large));
}

fn the_file_system_describes_itself(root: &End) {
    let (status, info) = root.node().query_filesystem().unwrap();
    let info = info.unwrap();
    assert_eq!((status, info.max_filename_size), (Status::OK, 255));
    assert!(info.block_size.is_power_of_two() && info.used_bytes <= info.total_bytes);
    let name: Vec<u8> = info.name.iter().map(|&it| it as u8).take_while(|it| *it != 0).collect();
    assert!(name == b"hostfs" || name == b"memfs");
    assert_eq!(
        root.put("file", b"").node().query_filesystem().unwrap().1.unwrap().fs_id,
        info.fs_id
    );
    assert_eq!(root.old_directory().query_filesystem().unwrap().1.unwrap().fs_id, info.fs_id);
    assert_ne!(memory().node().query_filesystem().unwrap().1.unwrap().fs_id, info.fs_id);
}

fn an_unknown_method_ends_only_its_connection(root: &End) {
    let folder = root.duplicate();
    let verity = folder.file().enable_verity(&fio::VerificationOptions::default());
    assert_eq!(verity, Err(fidl::Error::UnsupportedMethod));
    assert_eq!(folder.names().len(), 0);
    assert_eq!(folder.file().read(1), Err(fidl::Error::Closed(Status::PEER_CLOSED)));
    let garbled = root.duplicate();
    garbled.0.write(b"not a message", &mut []).unwrap();
    garbled.await_closing();
    assert_eq!(root.names().len(), 0);
}
