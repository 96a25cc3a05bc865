use fio1::{OPEN_FLAG_NO_REMOTE, OPEN_FLAG_POSIX, OPEN_RIGHT_ADMIN};

use crate::support::*;

on_both!(
    requests_cross_a_mount_until_it_is_detached,
    rights_do_not_grow_across_a_mount,
    mounting_can_create_and_replace,
    only_an_administrator_may_mount,
    unmounting_ends_every_connection,
);

const ADMIN: u32 = OLD_RW | OPEN_RIGHT_ADMIN;

fn holding(name: &str) -> End {
    let remote = memory();
    remote.put(name, name.as_bytes());
    remote
}

fn mount(root: &End, name: &str, remote: End, flags: u32) -> Status {
    root.old_directory().mount_and_create(remote.0.into(), name, flags).unwrap()
}

fn requests_cross_a_mount_until_it_is_detached(root: &End) {
    root.mkdir("point").put("hidden", b"");
    let point = root.old_open("point", ADMIN).unwrap();
    assert_eq!(point.old_directory().mount(holding("far").0.into()), Ok(Status::OK));
    assert_eq!(point.old_directory().mount(memory().0.into()), Ok(Status::ALREADY_BOUND));
    assert_eq!(root.get("point/far"), b"far");
    assert_eq!(root.old_open("point/far", OLD_R).unwrap().contents(), b"far");
    assert_eq!(root.open("point", R).unwrap().names(), ["far"]);
    assert_eq!(root.try_open("point/hidden", R), Status::NOT_FOUND);
    let local = root.old_open("point", ADMIN | OPEN_FLAG_NO_REMOTE).unwrap();
    assert_eq!(local.names(), ["hidden"]);
    assert_eq!([root.unlink("point"), root.rename("point", root, "x")], [Status::UNAVAILABLE; 2]);
    assert_eq!(root.old_directory().unlink("point"), Ok(Status::UNAVAILABLE));

    let (status, remote) = local.old_directory().unmount_node().unwrap();
    assert_eq!((status, End(remote.unwrap().into()).get("far")), (Status::OK, b"far".into()));
    assert_eq!(local.old_directory().unmount_node(), Ok((Status::NOT_FOUND, None)));
    assert_eq!(root.open("point", R).unwrap().names(), ["hidden"]);
}

fn rights_do_not_grow_across_a_mount(root: &End) {
    assert_eq!(mount(root, "point", holding("far"), 0), Status::OK);
    let inherit = R | Flags::PERM_INHERIT_WRITE | Flags::PERM_INHERIT_EXECUTE;
    for rights in [R, RW, R | Flags::PERM_EXECUTE, ALL] {
        let (parent, expected) =
            (root.open(".", rights).unwrap(), rights | Flags::PROTOCOL_DIRECTORY);
        assert_eq!(parent.open("point", inherit).unwrap().flags(), expected);
        assert_eq!(parent.old_open("point", OLD_R | OPEN_FLAG_POSIX).unwrap().flags(), expected);
    }
    assert_eq!(root.open(".", R).unwrap().try_open("point/far", RW), Status::ACCESS_DENIED);
    let beyond = root.old_open(".", OLD_RW).unwrap().open("point", RW).unwrap();
    assert_eq!(beyond.old_directory().unmount(), Ok(Status::ACCESS_DENIED));
}

fn mounting_can_create_and_replace(root: &End) {
    root.put("file", b"");
    assert_eq!(mount(root, "point", holding("first"), 0), Status::OK);
    assert_eq!(mount(root, "point", holding("second"), 0), Status::ALREADY_BOUND);
    assert_eq!(mount(root, "point", holding("third"), fio1::MOUNT_CREATE_FLAG_REPLACE), Status::OK);
    assert_eq!(root.open("point", R).unwrap().names(), ["third"]);
    assert_eq!(mount(root, "file", memory(), 0), Status::NOT_DIR);
    assert_eq!(
        [mount(root, "a/b", memory(), 0), mount(root, "a", memory(), 2)],
        [Status::INVALID_ARGS; 2]
    );
    assert_eq!(mount(root, "dead", End::pair().0, 0), Status::OK);
    assert_eq!(root.try_open("dead/file", R), Status::PEER_CLOSED);
}

fn only_an_administrator_may_mount(root: &End) {
    assert_eq!(root.old_directory().get_device_path(), Ok((Status::NOT_SUPPORTED, None)));
    let plain = root.old_open(".", OLD_RW).unwrap();
    for end in [plain.open(".", RW).unwrap(), root.open(".", R).unwrap(), plain] {
        let admin = end.old_directory();
        assert_eq!(admin.mount(memory().0.into()), Ok(Status::ACCESS_DENIED));
        assert_eq!(mount(&end, "point", memory(), 0), Status::ACCESS_DENIED);
        assert_eq!(admin.unmount_node(), Ok((Status::ACCESS_DENIED, None)));
        assert_eq!(admin.unmount(), Ok(Status::ACCESS_DENIED));
        assert_eq!(admin.get_device_path(), Ok((Status::ACCESS_DENIED, None)));
    }
}

fn unmounting_ends_every_connection(root: &End) {
    let (file, (remote, mounted)) = (root.put("file", b""), End::pair());
    assert_eq!(mount(root, "point", End(mounted), 0), Status::OK);
    let (watcher, admin) = (crate::watch::Events::of(root, 0), root.old_open(".", ADMIN).unwrap());
    assert_eq!(admin.old_directory().unmount(), Ok(Status::OK));
    assert_eq!([root, &file, &remote, &watcher.end].map(|end| end.0.is_closed()), [Ok(true); 4]);
    admin.await_closing();
}

#[test]
fn a_server_ends_with_its_last_client_though_it_is_mounted_on_itself() {
    let ((root, channel), (alive, token)) = (End::pair(), End::pair());
    std::thread::spawn(move || {
        let server = Server::new().unwrap();
        server.serve_memory(ALL, channel);
        server.run();
        drop(token);
    });
    root.mkdir("real").put("file", b"twice");
    assert_eq!(mount(&root, "alias", root.open("real", ALL).unwrap(), 0), Status::OK);
    assert_eq!(root.get("alias/file"), b"twice");
    drop(root);
    alive.await_closing();
}
