//! Storage, and the state folder.

use std::os::unix::fs::PermissionsExt;

use fidl_bindings::fuchsia_io1 as fio1;
use rustix::process::Signal;

use crate::prelude::*;

/// Adds a mark to a file of its own, and shows all that it sees.
const COUNTER: &str = "{ use: [{ storage: 'data' }],
    program: { binary: '/bin/sh', args: ['-c', 'printf x >> /data/marks; echo $(ls /data) $(cat /data/marks)'] } }";

#[test]
fn state_survives_sigkill_and_admits_one_manager() {
    act("root", || {
        let children = Children::connect();
        let known = children.list("kept").unwrap();
        println!("knows {known:?} {:?}", children.list("lost").unwrap());
        for child in ["kept:a", "kept:gone", "lost:a"] {
            let _ = children.create(child, "#meta/counter.cm");
            children.run(child);
        }
        if known.is_empty() {
            children.destroy("kept:gone").unwrap();
            children.bind("deaf").unwrap();
            hang();
        }
    });
    let realm = realm! {
        "root" => "{ program: { @root }, use: [{ protocol: 'fuchsia.sys2.Realm', from: 'framework' }],
            children: [{ name: 'deaf', url: '#meta/deaf.cm' }],
            collections: [{ name: 'kept', durability: 'persistent' }, { name: 'lost', durability: 'transient' }],
            offer: [{ storage: 'data', from: 'parent', to: ['#kept', '#lost'] }] }",
        "counter" => COUNTER,
        "deaf" => "{ program: { @deaf } }",
    };
    let run = "run meta/root.cml --state state";
    let mut first = realm.start(run);
    first.await_text("deaf as ");
    assert_has(&realm.expect(run, 1), &["the state folder state is in use by another manager"]);
    first.signal(Signal::KILL);
    let output = first.finish(None);
    let orphan = output.split_once("deaf as ").unwrap().1.lines().next().unwrap();
    wait_until(|| {
        fs::read_to_string(format!("/proc/{orphan}/stat")).map_or(true, |it| it.contains(") Z "))
    });

    let expected = [
        r#"knows ["a"] []"#,
        "[/kept:a] marks xx\n",
        "[/kept:gone] marks x\n",
        "[/lost:a] marks x\n",
    ];
    assert_has(&realm.expect(run, 0), &expected);
    assert!(!realm.path("state/storage/lost:a:0").exists());
    realm.write("state/version", "zirconia component state 2\n");
    assert_has(&realm.expect(run, 1), &["has version 2, and this release knows 1"]);
}

/// These paths and contents are the format that has been released.
#[test]
fn a_state_folder_of_version_1_opens() {
    act("root", || {
        let children = Children::connect();
        assert_eq!(children.list("kept").unwrap(), ["a"]);
        children.run("kept:a");
    });
    let realm = realm! {
        "root" => "{ program: { @root }, use: [{ protocol: 'fuchsia.sys2.Realm', from: 'framework' }],
            collections: [{ name: 'kept', durability: 'persistent' }],
            offer: [{ storage: 'data', from: 'parent', to: '#kept' }] }",
        "counter" => COUNTER,
    };
    realm.write("state/version", "zirconia component state 1\n");
    realm.write("state/instances/kept:a:0/url", "#meta/counter.cm\n");
    realm.write("state/instances/kept:b:0/destroyed", "#meta/vanished.cm\n");
    realm.write("state/instances/kept:c:0/url.new", "#me");
    realm.write("state/storage/kept:a:0/data/marks", "old");
    realm.write("state/storage/kept:b:0/data/deep/er/file", "old");
    let locked = realm.path("state/storage/kept:b:0/data/deep");
    fs::set_permissions(locked, PermissionsExt::from_mode(0o0)).unwrap();
    assert_has(&realm.expect("run meta/root.cml --state state", 0), &["[/kept:a] marks oldx\n"]);
    assert!(
        !realm.path("state/storage/kept:b:0").exists()
            && !realm.path("state/instances/kept:b:0").exists()
    );
}

#[test]
fn no_name_leads_to_anothers_storage() {
    act("root", || {
        fs::write("/data/secret", "").unwrap();
        let children = Children::connect();
        let inner =
            |realm| Children(open_at(&children.bind(realm).unwrap(), "fuchsia.sys2.Realm").into());
        [".", "..", "data", "children"].iter().for_each(|name| children.run(name));
        ["left", "right"].iter().for_each(|realm| inner(realm).run("same"));
    });
    let realm = realm! {
        "root" => "{ program: { @root }, use: [{ protocol: 'fuchsia.sys2.Realm', from: 'framework' }, { storage: 'data' }],
            children: [{ name: '.', url: 'counter.cm' }, { name: '..', url: 'counter.cm' }, { name: 'data', url: 'counter.cm' },
                { name: 'children', url: 'counter.cm' }, { name: 'left', url: 'own.cm' }, { name: 'right', url: 'own.cm' }],
            offer: [{ storage: 'data', from: 'parent', to: ['#.', '#..', '#data', '#children'] },
                    { directory: 'disk', from: 'parent', to: ['#left', '#right'] }] }",
        "own" => "{ capabilities: [{ storage: 'data', from: 'parent', backing_dir: 'disk' }],
            children: [{ name: 'same', url: 'counter.cm' }], offer: [{ storage: 'data', from: 'self', to: '#same' }],
            expose: [{ protocol: 'fuchsia.sys2.Realm', from: 'framework' }] }",
        "counter" => COUNTER,
    };
    fs::create_dir(realm.path("disk")).unwrap();
    for marks in ["] marks x\n", "] marks xx\n"] {
        let output = realm.expect("run meta/root.cml --dir disk=disk", 0);
        assert_eq!(output.matches(marks).count(), 6, "{output}");
    }
}

#[test]
fn an_admin_opens_and_empties_storage_that_a_component_backs() {
    act("disk", || serve(vec![("disk", vfs::memory::create().unwrap())], |_| ()));
    act("root", || {
        let (children, admin) = (Children::connect(), connect::<fsys::StorageAdminMarker>());
        let has_marks = || {
            let (folder, server) = Channel::create();
            admin
                .open_component_storage("./user:0", fio1::OPEN_RIGHT_READABLE, 0, server.into())
                .unwrap();
            let listed = fio::DirectoryProxy::new(folder).read_dirents(1000).ok();
            listed.map(|(_, entries)| entries.ends_with(b"marks"))
        };
        let delete = |moniker| admin.delete_component_storage(moniker).unwrap();
        assert_eq!((has_marks(), delete("./user:0")), (None, Err(Error::InstanceNotFound)));
        assert_eq!(delete("../user:0"), Err(Error::InvalidArguments));
        (0..2).for_each(|_| children.run("user"));
        assert_eq!(
            (has_marks(), delete("./user:0"), has_marks()),
            (Some(true), Ok(()), Some(false))
        );
        children.run("user");
    });
    let realm = realm! {
        "root" => "{ program: { @root },
            use: [{ protocol: 'fuchsia.sys2.Realm', from: 'framework' }, { protocol: 'fuchsia.sys2.StorageAdmin', from: '#s' }],
            capabilities: [{ storage: 's', from: '#disk', backing_dir: 'disk', subdir: 'a/b' }],
            children: [{ name: 'disk', url: 'disk.cm' }, { name: 'user', url: 'counter.cm' }],
            offer: [{ storage: 's', as: 'data', from: 'self', to: '#user' }] }",
        "disk" => "{ program: { @disk }, capabilities: [{ directory: 'disk', path: '/disk', rights: ['rw*'] }],
            expose: [{ directory: 'disk', from: 'self' }] }",
        "counter" => COUNTER,
    };
    assert_has(&realm.run(), &["marks x\n", "marks xx\n", "marks x\n"]);
}
