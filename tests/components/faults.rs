//! A component that crashes or hangs takes nothing else down.

use fsys::EventMode::{Async, Sync};

use crate::events::try_subscribe;
use crate::prelude::*;

/// More than the kernel lets a channel hold.
const FLOOD: usize = 3_700;

#[test]
fn a_crash_ends_one_job_and_the_next_request_starts_it_again() {
    act("root", || {
        let children = Children::connect();
        (0..2).for_each(|_| children.run("crashes"));
        children.run("leaves");
        let orphan = format!("/proc/{}/stat", fs::read_to_string("orphan").unwrap().trim());
        wait_until(|| fs::read_to_string(&orphan).map_or(true, |it| it.contains(") Z ")));
    });
    let realm = realm! {
        "root" => "{ program: { @root }, use: [{ protocol: 'fuchsia.sys2.Realm', from: 'framework' }],
            children: [{ name: 'crashes', url: 'crashes.cm' }, { name: 'leaves', url: 'leaves.cm' },
                       { name: 'absent', url: 'absent.cm', startup: 'eager' }] }",
        "crashes" => "{ program: { binary: '/bin/sh', args: ['-c', 'ulimit -c 0; echo up; kill -SEGV $$'] } }",
        "leaves" => "{ program: { binary: '/bin/sh', args: ['-c', 'sleep 100 & echo $! > orphan'] } }",
    };
    assert_has(&realm.run(), &["[/crashes] up", "zirconia: /crashes: ", "[/crashes] up"]);
}

#[test]
fn a_root_that_cannot_start_fails_and_so_does_a_critical_child() {
    let realm = realm! {
        "root" => "{ program: { binary: 'bin/absent' } }",
        "parent" => "{ children: [{ name: 'a', url: 'critical.cm', startup: 'eager' }] }",
        "hollow" => "{ children: [{ name: 'a', url: 'root.cm', startup: 'eager' }] }",
        "critical" => "{ program: { binary: '/bin/sh', args: ['-c', 'exit 3'], main_process_critical: 'true' } }",
    };
    assert_has(
        &realm.expect("run meta/root.cml", 1),
        &["/: cannot start", "bin/absent: No such file"],
    );
    assert_has(&realm.expect("run meta/hollow.cml", 1), &["/a: cannot start"]);
    assert_has(&realm.expect("run meta/parent.cml", 3), &["/a: exited with code 3"]);
}

#[test]
fn components_that_never_read_do_not_end_the_manager() {
    act("root", || {
        let children = Children::connect();
        let unread = try_subscribe(&[("discovered", Async)]).unwrap();
        let (exposed, realm) = (children.bind("deaf").unwrap(), open("/svc/fuchsia.sys2.Realm"));
        let impatient = fsys::RealmProxy::new(&realm).with_deadline(zx::Time::INFINITE_PAST);
        for number in 0..FLOOD {
            children.create(&format!("c:{number}"), "#a").unwrap();
            drop(open_at(&exposed, "test.Name"));
            let _ = impatient.destroy_child(&child_ref("c:none"));
        }
        // An epitaph would be one message too many for this one.
        let (_client, server) = Channel::create();
        (0..3_500).for_each(|_| server.write(b"full", &mut []).unwrap());
        let flags = fio::Flags::PROTOCOL_SERVICE;
        fio::DirectoryProxy::new(&exposed)
            .open("test.Lost", flags, &Default::default(), server)
            .unwrap();
        await_closed(&_client);
        assert_eq!(Requests::<fsys::EventStreamMarker>::new(unread).take(FLOOD).count(), FLOOD);
    });
    let realm = realm! {
        "root" => "{ program: { @root }, children: [{ name: 'deaf', url: 'deaf.cm' }], collections: [{ name: 'c', durability: 'transient' }],
            use: [{ protocol: ['fuchsia.sys2.Realm', 'fuchsia.sys2.EventSource'], from: 'framework' }, { event: 'discovered', from: 'framework' }] }",
        "deaf" => "{ program: { @deaf }, capabilities: [{ protocol: 'test.Name' }],
            expose: [{ protocol: 'test.Name', from: 'self' }, { protocol: 'test.Lost', from: 'framework' }] }",
    };
    realm.run();
}

#[test]
fn a_sync_subscriber_that_hangs_does_not_stop_a_shutdown() {
    act("watcher", || {
        let _unread = try_subscribe(&[("stopped", Sync)]).unwrap();
        println!("watching");
        hang();
    });
    let realm = realm! {
        "root" => "{ environments: [{ name: 'e', extends: 'realm', __stop_timeout_ms: 20 }],
            children: [{ name: 'watcher', url: 'watcher.cm', startup: 'eager', environment: '#e' }] }",
        "watcher" => "{ program: { @watcher }, children: [{ name: 'a', url: 'server.cm', startup: 'eager' }],
            use: [{ protocol: 'fuchsia.sys2.EventSource', from: 'framework' }, { event: 'stopped', from: 'framework', modes: ['sync'] }] }",
        "server" => SERVER,
    };
    let mut manager = realm.start("run meta/root.cml");
    ["watching", "serving"].iter().for_each(|it| manager.await_text(it));
    manager.signal(rustix::process::Signal::INT);
    manager.finish(Some(0));
}
