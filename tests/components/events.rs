//! The ten events.

use fidl_bindings::fuchsia_io1 as fio1;
use fsys::EventMode::{Async, Sync};
use fsys::{EventPayload as Payload, EventResult, EventStreamRequest};

use crate::prelude::*;

type Stream = Requests<fsys::EventStreamMarker>;

fn wanted(events: &[(&str, fsys::EventMode)]) -> Vec<fsys::EventSubscription> {
    let subscription = |(name, mode): &(&str, _)| fsys::EventSubscription {
        event_name: Some(name.to_string()),
        mode: Some(*mode),
    };
    events.iter().map(subscription).collect()
}

pub fn try_subscribe(events: &[(&str, fsys::EventMode)]) -> Result<Channel, Error> {
    let (client, server) = Channel::create();
    let source = connect::<fsys::EventSourceMarker>();
    source.subscribe(&wanted(events), client.into()).unwrap().map(|()| server)
}

fn subscribe(events: &[(&str, fsys::EventMode)]) -> Stream {
    Stream::new(try_subscribe(events).unwrap())
}

/// The next event, whose type and moniker must be as in `expected`.
#[track_caller]
fn next(stream: &mut Stream, expected: &str) -> (EventResult, Option<fsys::HandlerProxy>) {
    let EventStreamRequest::OnEvent { event } = stream.next().unwrap();
    let header = event.header.unwrap();
    assert_eq!(format!("{:?} {}", header.event_type.unwrap(), header.moniker.unwrap()), expected);
    assert!(header.timestamp.unwrap() > 0 && header.component_url.unwrap().contains("meta/"));
    (event.event_result.unwrap(), event.handler.map(|it| it.into_proxy()))
}

#[test]
fn a_life_is_reported_from_discovery_to_destruction() {
    act("root", || {
        assert_eq!(try_subscribe(&[("capability_ready", Async)]), Err(Error::ResourceUnavailable));
        assert_eq!(try_subscribe(&[("running", Sync)]), Err(Error::ResourceUnavailable));
        let mut first = subscribe(&[("discovered", Async), ("resolved", Async)]);
        let mut runs = subscribe(&[("began", Sync), ("stopped", Async)]);
        let mut last = subscribe(&[("marked_for_destruction", Sync), ("destroyed", Async)]);
        let children = Children::connect();

        children.create("c:a", "#meta/fails.cm").unwrap();
        assert!(next(&mut first, "Discovered ./c:a:1").1.is_none());
        let binder = std::thread::spawn(|| Children::connect().run("c:a"));
        next(&mut first, "Resolved ./c:a:1");
        let held = next(&mut runs, "Started ./c:a:1").1.unwrap();
        let mut running = subscribe(&[("running", Async)]);
        let EventResult::Payload(Payload::Running(root)) = next(&mut running, "Running .").0 else {
            panic!()
        };
        assert!(root.started_timestamp.is_some() && !binder.is_finished());
        held.resume().unwrap();
        let EventResult::Payload(Payload::Stopped(end)) = next(&mut runs, "Stopped ./c:a:1").0
        else {
            panic!()
        };
        assert_eq!(end.status, Some(Status::from_raw(11)));

        children.destroy("c:a").unwrap();
        next(&mut last, "MarkedForDestruction ./c:a:1");
        next(&mut last, "Destroyed ./c:a:1");

        children.create("c:a", "#meta/lost.cm").unwrap();
        assert_eq!(children.bind("c:a"), Err(Error::InstanceCannotResolve));
        next(&mut first, "Discovered ./c:a:2");
        let EventResult::Error(error) = next(&mut first, "Resolved ./c:a:2").0 else { panic!() };
        assert!(error.description.unwrap().starts_with("cannot resolve"));
    });
    let realm = realm! {
        "root" => "{ program: { @root }, collections: [{ name: 'c', durability: 'transient' }], use: [
            { protocol: ['fuchsia.sys2.Realm', 'fuchsia.sys2.EventSource'], from: 'framework' },
            { event: ['discovered', 'resolved', 'running', 'stopped', 'destroyed'], from: 'framework' },
            { event: 'started', as: 'began', from: 'framework', modes: ['sync'] },
            { event: 'marked_for_destruction', from: 'parent', modes: ['sync', 'async'] }] }",
        "fails" => "{ program: { binary: '/bin/false' } }",
    };
    assert_has(&realm.run(), &["/c:a: exited with code 1"]);
}

#[test]
fn a_held_tree_lets_its_routes_be_mocked_and_interposed() {
    act("client", || {
        let heard =
            ["Mocked", "Wrapped", "Name", "Lost"].map(|it| hear(open(&format!("/svc/test.{it}"))));
        assert_eq!(heard[0].as_deref(), Ok("mock"));
        assert_eq!(heard[1], Ok(format!("wrapped {}", heard[2].as_ref().unwrap())));
    });
    act("root", || {
        let (client, server) = Channel::create();
        let source = connect::<fsys::BlockingEventSourceMarker>();
        let events = wanted(&[("capability_routed", Sync), ("stopped", Async)]);
        source.subscribe(&events, client.into()).unwrap().unwrap();
        (0..2).for_each(|_| source.start_component_tree().unwrap());
        let mut stream = Stream::new(server);
        for name in ["test.Mocked", "test.Wrapped"] {
            let (result, handler) = next(&mut stream, "CapabilityRouted ./client:0");
            let EventResult::Payload(Payload::CapabilityRouted(routed)) = result else { panic!() };
            let Some(fsys::CapabilitySource::Component(from)) = routed.source else { panic!() };
            assert_eq!(
                (&*routed.name.unwrap(), &*from.source_moniker.unwrap()),
                (name, "./server:0")
            );
            let (routing, (provider, requests)) =
                (routed.routing_protocol.unwrap().into_proxy(), Channel::create());
            let answer = if name == "test.Mocked" {
                routing.set_provider(provider.into()).unwrap();
                "mock".into()
            } else {
                let (original, server) = Channel::create();
                routing.replace_and_open(provider.into(), server).unwrap();
                format!("wrapped {}", hear(original).unwrap())
            };
            handler.unwrap().resume().unwrap();
            let mut requests = Requests::<fsys::CapabilityProviderMarker>::new(requests);
            let fsys::CapabilityProviderRequest::Open { server_end, flags, mode, path, responder } =
                requests.next().unwrap();
            assert_eq!(flags, fio1::OPEN_RIGHT_READABLE | fio1::OPEN_RIGHT_WRITABLE);
            assert_eq!((mode, &*path), (fio1::MODE_TYPE_SERVICE, ""));
            responder.send().unwrap();
            server_end.write(answer.as_bytes(), &mut []).unwrap();
        }
        assert!(matches!(
            next(&mut stream, "CapabilityRouted ./client:0").0,
            EventResult::Error(_)
        ));
        next(&mut stream, "Stopped ./client:0");
    });
    let realm = realm! {
        "root" => "{ program: { @root },
            use: [{ protocol: 'fuchsia.sys2.BlockingEventSource', from: 'framework' }, { event: 'stopped', from: 'framework' },
                { event: 'capability_routed', from: 'framework', modes: ['sync'],
                  filter: { name: ['test.Mocked', 'test.Wrapped', 'test.Lost'] } }],
            children: [{ name: 'client', url: '#meta/client.cm', startup: 'eager' }, { name: 'server', url: '#meta/server.cm' }],
            offer: [{ protocol: 'test.Name', from: '#server', to: '#client' },
                    { protocol: 'test.Name', as: 'test.Mocked', from: '#server', to: '#client' },
                    { protocol: 'test.Name', as: 'test.Wrapped', from: '#server', to: '#client' }] }",
        "client" => "{ program: { @client }, use: [{ protocol: ['test.Mocked', 'test.Wrapped', 'test.Name', 'test.Lost'] }] }",
        "server" => SERVER,
    };
    realm.run();
}

#[test]
fn a_static_stream_gets_requests_and_ready_directories() {
    act("client", || {
        println!("heard {:?}", hear(open("/svc/test.Log")));
        let file = || -> std::rc::Rc<dyn vfs::Node> { vfs::pseudo::VmoFile::from_bytes("") };
        serve(vec![("out/report", file()), ("filtered/file", file())], |_| ());
    });
    act("collector", || {
        let stream = serving::<fsys::EventStreamMarker>(|EventStreamRequest::OnEvent { event }| {
            let moniker = event.header.unwrap().moniker.unwrap();
            match event.event_result.unwrap() {
                EventResult::Payload(Payload::CapabilityRequested(request)) => {
                    let answer = format!("{} for {moniker}", request.name.unwrap());
                    request.capability.unwrap().write(answer.as_bytes(), &mut []).unwrap();
                }
                EventResult::Payload(Payload::CapabilityReady(ready)) => {
                    let (_, entries) =
                        fio::DirectoryProxy::new(ready.node.unwrap()).read_dirents(1000)?;
                    println!(
                        "{} of {moniker}: {}",
                        ready.name.unwrap(),
                        entries.ends_with(b"report")
                    );
                }
                other => println!("{other:?}"),
            }
            Ok(())
        });
        serve(vec![("svc/Events", stream)], |_| ());
    });
    let realm = realm! {
        "root" => "{ children: [{ name: 'client', url: '#meta/client.cm', startup: 'eager' }, { name: 'collector', url: '#meta/collector.cm' }],
            offer: [{ protocol: 'test.Log', from: '#collector', to: '#client' },
                    { event: 'capability_requested', from: 'framework', to: '#collector' },
                    { event: 'capability_ready', from: 'framework', to: '#collector', filter: { name: ['diagnostics', 'absent'] } }] }",
        "client" => "{ program: { @client }, use: [{ protocol: 'test.Log' }],
            capabilities: [{ directory: 'diagnostics', path: '/out', rights: ['connect'] },
                { directory: 'filtered', path: '/filtered', rights: ['r*'] }, { directory: 'absent', path: '/absent', rights: ['r*'] }],
            expose: [{ directory: ['filtered', 'diagnostics', 'absent'], from: 'self', to: 'framework' }] }",
        "collector" => "{ program: { @collector }, capabilities: [{ protocol: 'test.Log' }], expose: [{ protocol: 'test.Log', from: 'self' }],
            use: [{ event: 'capability_ready', from: 'parent' }, { event: 'capability_requested', from: 'parent', filter: { name: 'test.Log' } },
                  { event_stream: 'Events', subscriptions: [{ event: ['capability_ready', 'capability_requested'] }] }] }",
    };
    let mut manager = realm.start("run meta/root.cml");
    manager.await_text(r#"[/client] heard Ok("test.Log for ./client:0")"#);
    manager.await_text("[/collector] diagnostics of ./client:0: true");
    manager.await_text(r#"CapabilityReadyError { name: Some("absent") }"#);
    manager.signal(rustix::process::Signal::INT);
    assert!(!manager.finish(Some(0)).contains("filtered"));
}

#[test]
fn a_tree_is_discovered_and_resolved_once_and_stops_before_it_is_destroyed() {
    act("root", || {
        let mut found = subscribe(&[("discovered", Async), ("resolved", Async)]);
        let mut starts = subscribe(&[("started", Async)]);
        let mut ends = subscribe(&[("stopped", Async), ("destroyed", Async)]);
        let children = Children::connect();
        children.create("c:broken", "#meta/broken.cm").unwrap();
        (0..2).for_each(|_| assert_eq!(children.bind("c:broken"), Err(Error::InstanceCannotStart)));
        children.create("c:a", "#meta/server.cm").unwrap();
        next(&mut found, "Discovered ./c:broken:1");
        next(&mut found, "Resolved ./c:broken:1");
        next(&mut found, "Discovered ./c:broken:1/inner:0");
        next(&mut found, "Discovered ./c:a:2");
        let EventResult::Error(error) = next(&mut starts, "Started ./c:broken:1").0 else {
            panic!()
        };
        assert!(matches!(error.error_payload, Some(fsys::EventErrorPayload::Started(_))));
        assert!(error.description.unwrap().len() as u64 <= fsys::MAX_ERROR_DESCRIPTION_LENGTH);

        children.bind("c:a").unwrap();
        children.destroy("c:a").unwrap();
        next(&mut ends, "Stopped ./c:a:2");
        next(&mut ends, "Destroyed ./c:a:2");
    });
    let realm = realm! {
        "root" => "{ program: { @root }, collections: [{ name: 'c', durability: 'transient' }], use: [
            { protocol: ['fuchsia.sys2.Realm', 'fuchsia.sys2.EventSource'], from: 'framework' },
            { event: ['discovered', 'resolved', 'started', 'stopped', 'destroyed'], from: 'framework' }] }",
        "broken" => "{ program: { binary: 'bin/absent' }, children: [{ name: 'inner', url: '#meta/server.cm' }] }",
        "server" => SERVER,
    };
    realm.run();
}

#[test]
fn an_async_route_names_its_source_and_cannot_be_changed() {
    act("root", || {
        let mut stream = subscribe(&[("capability_routed", Async)]);
        let mut source_of = |protocol: &str| {
            let _connection = open(&format!("/svc/{protocol}"));
            let (result, handler) = next(&mut stream, "CapabilityRouted .");
            let EventResult::Payload(Payload::CapabilityRouted(routed)) = result else { panic!() };
            assert_eq!(routed.name.unwrap(), protocol);
            assert!(handler.is_none() && routed.routing_protocol.is_none());
            routed.source.unwrap()
        };
        let scope = fsys::FrameworkCapability { scope_moniker: Some(".".into()) };
        assert_eq!(source_of("fuchsia.sys2.Realm"), fsys::CapabilitySource::Framework(scope));
        let above = fsys::CapabilitySource::AboveRoot(Default::default());
        assert_eq!(source_of("fuchsia.sys2.SystemController"), above);
    });
    let realm = realm! {
        "root" => "{ program: { @root }, use: [{ protocol: 'fuchsia.sys2.SystemController' },
            { protocol: ['fuchsia.sys2.Realm', 'fuchsia.sys2.EventSource'], from: 'framework' },
            { event: 'capability_routed', from: 'framework' }] }",
    };
    realm.run();
}
