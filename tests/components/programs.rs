//! Starting, routing and stopping.

use std::os::unix::fs::PermissionsExt;

use rustix::process::Signal;

use crate::prelude::*;

#[test]
fn a_server_starts_on_demand_and_a_broken_route_says_why() {
    act("client", || {
        println!("asking");
        let first = hear(open("/svc/test.Name")).unwrap();
        assert_eq!(hear(open("/svc/test.Name")), Ok(first));
        assert_eq!(hear(open("/svc/test.Lost")), Err(Status::UNAVAILABLE));
        assert_eq!(hear(open("/svc/test.Unused")), Err(Status::NOT_FOUND));
        assert_eq!(hear(open("/svc/test.Service/default/name")).as_deref(), Ok("member"));
        assert_eq!(hear(open("/svc/test.Debug")).as_deref(), Ok("debug"));
        let mut names =
            Vec::from_iter(fs::read_dir("/svc").unwrap().map(|it| it.unwrap().file_name()));
        names.sort();
        assert_eq!(names, ["test.Debug", "test.Lost", "test.Name", "test.Service"]);
    });
    act("root", || {
        std::thread::spawn(|| {
            Children::connect().run("client");
            std::process::exit(7)
        });
        let member = ("svc/test.Service/default/name", answering("member".into()));
        serve(vec![member, ("svc/test.Debug", answering("debug".into()))], |_| ());
    });
    let realm = realm! {
        "root" => "{ program: { @root }, use: [{ protocol: 'fuchsia.sys2.Realm', from: 'framework' }],
            capabilities: [{ service: 'test.Service' }, { protocol: 'test.Debug' }],
            environments: [{ name: 'e', extends: 'realm', debug: [{ protocol: 'test.Debug', from: 'self' }] }],
            children: [{ name: 'client', url: '#meta/client.cm', environment: '#e' },
                       { name: 'server', url: 'server.cml' }, { name: 'idle', url: 'server.cml' }],
            offer: [{ protocol: ['test.Name', 'test.Lost'], from: '#server', to: '#client' },
                    { protocol: 'test.Name', as: 'test.Unused', from: '#idle', to: '#client' },
                    { service: 'test.Service', from: 'self', to: '#client' }] }",
        "client" => "{ program: { @client }, use: [{ protocol: ['test.Name', 'test.Lost'] },
            { service: 'test.Service' }, { protocol: 'test.Debug', from: 'debug' }] }",
        "server" => SERVER,
    };
    let output = realm.expect("run meta/root.cml", 7);
    assert_has(&output, &["[/client] asking\n", "[/server] serving\n"]);
    let why =
        "/client: protocol `test.Lost`: /server does not expose protocol `test.Lost` to `parent`";
    assert_has(&output, &[why, "(meta/root.cml:6:21)", "zirconia: /: exited with code 7"]);
    assert!(!output.contains("/idle"));
}

#[test]
fn a_plain_program_has_its_arguments_variables_and_folders() {
    let realm = realm! {
        "root" => r#"{ program: { binary: "bin/tool", args: ["a b", "$c"], env: { A: "1" }, environ: ["B=2=3"] },
            use: [{ directory: "in", path: "/in", rights: ["r*"], subdir: "sub" },
                  { directory: "out", path: "/deep/out", rights: ["rw*"] },
                  { directory: "in", path: "/lost", rights: ["r*"], subdir: "lost" }] }"#,
    };
    realm.write(
        "bin/tool",
        "#!/bin/sh\necho \"$1|$2|$A|$B|$HOME\"\ncat /in/file /pkg/asset > /deep/out/copy\n\
         echo x > /in/new || echo x > /pkg/new || ls /lost || printf 'read only'",
    );
    fs::set_permissions(realm.path("bin/tool"), PermissionsExt::from_mode(0o755)).unwrap();
    for (path, text) in [("in/sub/file", "one "), ("asset", "two"), ("out/copy", "old")] {
        realm.write(path, text);
    }
    let output = realm.expect("run meta/root.cml --dir in=in --dir out=out", 0);
    assert_has(&output, &["[/] a b|$c|1|2=3|\n", "[/] read only\n"]);
    assert_has(&output, &["directory `in`: cannot open the subdirectory `lost`"]);
    assert_eq!(realm.read("out/copy"), "one two");
    assert!(!realm.path("home").exists());
}

#[test]
fn ctrl_c_stops_users_before_providers_and_kills_what_hangs() {
    act("polite", || {
        serve(vec![("svc/test.Name", answering("here".into()))], |_| println!("up"));
        println!("down, {:?}", hear(open("/svc/test.Name")));
    });
    let realm = realm! {
        "root" => "{ program: { @polite, lifecycle: { stop_event: 'notify' } }, use: [{ protocol: 'test.Name' }],
            environments: [{ name: 'hasty', extends: 'realm', __stop_timeout_ms: 50 }],
            children: [{ name: 'a', url: '#meta/polite.cm' }, { name: 'b', url: '#meta/polite.cm', startup: 'eager' },
                       { name: 'c', url: '#meta/polite.cm', startup: 'eager' },
                       { name: 'deaf', url: '#meta/deaf.cm', startup: 'eager', environment: '#hasty' }],
            offer: [{ protocol: 'test.Name', from: '#a', to: '#b' }, { protocol: 'test.Name', from: '#b', to: ['#c', '#deaf'] },
                    { protocol: 'test.Name', from: '#c', to: '#a', dependency: 'weak_for_migration' }] }",
        "polite" => "{ program: { @polite, lifecycle: { stop_event: 'notify' } }, use: [{ protocol: 'test.Name' }],
            capabilities: [{ protocol: 'test.Name' }], expose: [{ protocol: 'test.Name', from: 'self' }] }",
        "deaf" => "{ program: { @deaf, lifecycle: { stop_event: 'notify' } } }",
    };
    let mut manager = realm.start("run meta/root.cml");
    ["[/] up", "[/b] up", "[/c] up", "[/deaf] deaf"].iter().for_each(|it| manager.await_text(it));
    manager.signal(Signal::INT);
    let output = manager.finish(Some(0));
    let order = ["[/c] down, Ok", "[/b] down, Ok", "[/a] down, Err", "[/] down"];
    assert_has(&output, &order);
    assert_has(&output, &["/deaf: killed, as it had not stopped after 50 ms", order[1]]);
}

#[test]
fn a_component_can_shut_the_system_down() {
    act("admin", || _ = connect::<fsys::SystemControllerMarker>().shutdown());
    let realm = realm! {
        "root" => "{ children: [{ name: 'admin', url: '#meta/admin.cm', startup: 'eager' }],
            offer: [{ protocol: 'fuchsia.sys2.SystemController', from: 'parent', to: '#admin' }] }",
        "admin" => "{ program: { @admin }, use: [{ protocol: 'fuchsia.sys2.SystemController' }] }",
    };
    assert!(!realm.run().contains("zirconia:"));
}

#[test]
fn scheduled_work_starts_its_worker() {
    act("worker", || {
        let scheduler = connect::<fsys::WorkSchedulerMarker>();
        let request = |delay: i64, period| fsys::WorkRequest {
            start: Some(fsys::Start::Delay(delay)),
            period,
        };
        let schedule = |id, request| scheduler.schedule_work(id, &request).unwrap();
        if schedule("never", request(i64::MAX, None)) == Ok(()) {
            assert_eq!(schedule("bad", request(-1, None)), Err(Error::InvalidArguments));
            assert_eq!(scheduler.cancel_work("bad").unwrap(), Err(Error::InstanceNotFound));
            let control = connect::<fsys::WorkSchedulerControlMarker>();
            assert_eq!(control.set_batch_period(-1).unwrap(), Err(Error::InvalidArguments));
            assert_eq!(control.set_batch_period(5).unwrap(), Ok(()));
            assert_eq!(control.get_batch_period().unwrap(), Ok(5));
            return schedule("tick", request(0, Some(5_000_000))).unwrap();
        }
        assert_eq!(scheduler.cancel_work("never").unwrap(), Ok(()));
        let worker =
            serving::<fsys::WorkerMarker>(|fsys::WorkerRequest::DoWork { work_id, responder }| {
                static CALLS: std::sync::atomic::AtomicU32 = std::sync::atomic::AtomicU32::new(1);
                println!("{work_id} {}", CALLS.fetch_add(1, std::sync::atomic::Ordering::Relaxed));
                responder.send(Ok(()))
            });
        serve(vec![("svc/fuchsia.sys2.Worker", worker)], |_| ());
    });
    let realm = realm! {
        "root" => "{ children: [{ name: 'worker', url: '#meta/worker.cm', startup: 'eager' }],
            offer: [{ protocol: 'fuchsia.sys2.WorkSchedulerControl', from: 'parent', to: '#worker' }] }",
        "worker" => "{ program: { @worker }, capabilities: [{ protocol: 'fuchsia.sys2.Worker' }],
            expose: [{ protocol: 'fuchsia.sys2.Worker', from: 'self', to: 'framework' }],
            use: [{ protocol: 'fuchsia.sys2.WorkScheduler', from: 'framework' }, { protocol: 'fuchsia.sys2.WorkSchedulerControl' }] }",
    };
    let mut manager = realm.start("run meta/root.cml");
    manager.await_text("[/worker] tick 3");
    manager.signal(Signal::TERM);
    assert_has(&manager.finish(Some(0)), &["tick 1", "tick 2"]);
}

#[test]
fn each_instance_has_work_of_its_own() {
    let never =
        fsys::WorkRequest { start: Some(fsys::Start::MonotonicTime(i64::MAX)), period: None };
    act("root", || {
        let scheduler = connect::<fsys::WorkSchedulerMarker>();
        assert_eq!(scheduler.schedule_work("same", &never).unwrap(), Ok(()));
        Children::connect().run("other");
        let again = scheduler.schedule_work("same", &never).unwrap();
        assert_eq!(again, Err(Error::InstanceAlreadyExists));
    });
    act("other", || {
        let scheduler = connect::<fsys::WorkSchedulerMarker>();
        assert_eq!(scheduler.cancel_work("same").unwrap(), Err(Error::InstanceNotFound));
        assert_eq!(scheduler.schedule_work("same", &never).unwrap(), Ok(()));
        assert_eq!(scheduler.cancel_work("same").unwrap(), Ok(()));
        println!("cancelled");
    });
    let realm = realm! {
        "root" => "{ program: { @root }, children: [{ name: 'other', url: '#meta/other.cm' }],
            capabilities: [{ protocol: 'fuchsia.sys2.Worker' }],
            expose: [{ protocol: 'fuchsia.sys2.Worker', from: 'self', to: 'framework' }],
            use: [{ protocol: ['fuchsia.sys2.Realm', 'fuchsia.sys2.WorkScheduler'], from: 'framework' }] }",
        "other" => "{ program: { @other }, capabilities: [{ protocol: 'fuchsia.sys2.Worker' }],
            expose: [{ protocol: 'fuchsia.sys2.Worker', from: 'self', to: 'framework' }],
            use: [{ protocol: 'fuchsia.sys2.WorkScheduler', from: 'framework' }] }",
    };
    assert_has(&realm.run(), &["[/other] cancelled"]);
}
