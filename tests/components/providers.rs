//! Runners and resolvers that components provide.

use fidl_bindings::fuchsia_component_runner as frunner;
use frunner::{ComponentControllerRequest, ComponentRunnerRequest};

use crate::prelude::*;

#[test]
fn a_component_runs_the_programs_of_others() {
    act("runner", || {
        let runner = serving::<frunner::ComponentRunnerMarker>(|request| {
            let ComponentRunnerRequest::Start { start_info: info, controller } = request;
            let (namespace, program) = (info.ns.unwrap(), info.program.unwrap().entries.unwrap());
            let paths = Vec::from_iter(namespace.iter().map(|entry| entry.path.as_ref().unwrap()));
            let can_reach =
                hear(open_at(namespace[1].directory.as_ref().unwrap().channel(), "test.Name"))
                    .is_ok();
            println!("{} {paths:?} {can_reach} {}", program[0].key, info.resolved_url.unwrap());
            let mut requests =
                Requests::<frunner::ComponentControllerMarker>::new(controller.into());
            assert!(matches!(requests.next(), Some(ComponentControllerRequest::Stop {})));
            assert!(matches!(requests.next(), Some(ComponentControllerRequest::Kill {})));
            println!("stop, then kill");
            requests.close_with_epitaph(Status::OK);
            Ok(())
        });
        serve(vec![("svc/run", runner)], |_| ());
    });
    let realm = realm! {
        "root" => "{ children: [{ name: 'runner', url: 'runner.cm' }, { name: 'server', url: 'server.cm' },
                { name: 'page', url: 'page.cm', startup: 'eager', environment: '#e' }],
            environments: [{ name: 'e', extends: 'none', __stop_timeout_ms: 10, runners: [{ runner: 'r', from: '#runner', as: 'web' }] }],
            offer: [{ protocol: 'test.Name', from: '#server', to: '#page' }] }",
        "runner" => "{ program: { @runner }, capabilities: [{ runner: 'r', path: '/svc/run' }], expose: [{ runner: 'r', from: 'self' }] }",
        "page" => "{ program: { runner: 'web', page: 'index' }, use: [{ protocol: 'test.Name' }] }",
        "server" => SERVER,
    };
    let mut manager = realm.start("run meta/root.cml");
    manager.await_text(r#"[/runner] page ["/pkg", "/svc"] true file:///"#);
    manager.signal(rustix::process::Signal::INT);
    assert_has(&manager.finish(Some(0)), &["#meta/page.cm", "/page: killed"]);
}

#[test]
fn a_component_resolves_urls_and_serves_their_packages() {
    act("resolver", || {
        let resolver = serving::<fsys::ComponentResolverMarker>(|request| {
            let fsys::ComponentResolverRequest::Resolve { component_url: url, responder } = request;
            let text = match &*url {
                "test://box#outer" => {
                    "{ children: [{ name: 'inner', url: '#inner', startup: 'eager' }] }"
                }
                "test://box#inner" => "{ program: { binary: 'bin/cat', args: ['/pkg/note'] } }",
                _ => return responder.send(Status::NOT_FOUND, Default::default()),
            };
            let decl = component::manifest::compile(text, "m.cml".as_ref()).unwrap().to_fidl();
            let (directory, server) = Channel::create();
            std::thread::spawn(|| {
                let (files, package) = (vfs::Server::new().unwrap(), vfs::pseudo::Directory::new());
                package.add("note", vfs::pseudo::VmoFile::from_bytes("from the box\n")).unwrap();
                let cat = files.host_node(fs::File::open("/bin/cat").unwrap().into()).unwrap();
                package.add("bin/cat", cat).unwrap();
                files.serve(package, ALL_RIGHTS, server);
                files.run();
            });
            let package =
                Some(fsys::Package { package_url: None, package_dir: Some(directory.into()) });
            responder.send(
                Status::OK,
                fsys::Component { resolved_url: Some(url), decl: Some(decl), package },
            )
        });
        serve(vec![("svc/resolve", resolver)], |_| ());
    });
    let realm = realm! {
        "root" => "{ program: { @resolver }, capabilities: [{ resolver: 'r', path: '/svc/resolve' }],
            environments: [{ name: 'e', extends: 'realm', resolvers: [{ resolver: 'r', from: 'self', scheme: 'test' }] }],
            children: [{ name: 'outer', url: 'test://box#outer', startup: 'eager', environment: '#e' },
                       { name: 'lost', url: 'test://lost', startup: 'eager', environment: '#e' }] }",
    };
    let mut manager = realm.start("run meta/root.cml");
    manager.await_text("[/outer/inner] from the box");
    manager.await_text("/lost: cannot resolve `test://lost`: its resolver answered");
    manager.signal(rustix::process::Signal::INT);
    manager.finish(Some(0));
}

#[test]
fn a_service_has_the_instances_of_all_its_sources() {
    act("source", || {
        serve(
            vec![("svc/test.Service/default/id", answering(std::process::id().to_string()))],
            |_| (),
        )
    });
    act("client", || {
        assert_eq!(fs::read_dir("/svc/test.Service").unwrap().count(), 2);
        let ids = ["default", "b,default"]
            .map(|it| hear(open(&format!("/svc/test.Service/{it}/id"))).unwrap());
        assert_ne!(ids[0], ids[1]);
        println!("merged");
    });
    let realm = realm! {
        "root" => "{ children: [{ name: 'a', url: 'source.cm' }, { name: 'b', url: 'source.cm' },
                       { name: 'client', url: 'client.cm', startup: 'eager' }],
            offer: [{ service: 'test.Service', from: ['#a', '#b'], to: '#client' }] }",
        "source" => "{ program: { @source }, capabilities: [{ service: 'test.Service' }],
            expose: [{ service: 'test.Service', from: 'self' }] }",
        "client" => "{ program: { @client }, use: [{ service: 'test.Service' }] }",
    };
    assert_eq!(realm.expect("check meta/root.cml", 0), "ok: 4 components, 5 routes\n");
    let mut manager = realm.start("run meta/root.cml");
    manager.await_text("[/client] merged");
    manager.signal(rustix::process::Signal::INT);
    manager.finish(Some(0));
}
