use std::rc::Rc;

use component::decl::rights;
use component::model::{ChildName, Instance, Need, Route, Router, Source, Stall};

use crate::compile;

/// The first manifest is the root's. A child's URL is `#` and its manifest's name, and one whose
/// manifest is not given stays unresolved.
pub fn tree(manifests: &[(&str, &str)]) -> Rc<Instance> {
    let root = Instance::root(format!("file:///p#{}", manifests[0].0));
    let mut stack = vec![root.clone()];
    while let Some(instance) = stack.pop() {
        let url = instance.absolute_url();
        if let Some((_, text)) =
            manifests.iter().find(|(name, _)| url.ends_with(&format!("#{name}")))
        {
            instance.resolve(url, Rc::new(compile(text))).unwrap();
            stack.extend(instance.children());
        }
    }
    root
}

fn find(root: &Rc<Instance>, moniker: &str) -> Rc<Instance> {
    root.subtree().find(|instance| instance.to_string() == moniker).unwrap()
}

fn describe(instance: &Rc<Instance>, need: Need<'_>) -> String {
    let router = Router { directories: Some([("host".into(), rights::READ)].into()) };
    let Route { source, name, terms, .. } = match router.route(instance, need) {
        Ok(route) => route,
        Err(Stall::Unresolved(next)) => return format!("resolve {next}"),
        Err(Stall::Broken(fault)) => return fault.cause,
    };
    let source = match source {
        Source::Outgoing(provider, path) => format!("{provider}:{path}"),
        Source::Storage(declarer, storage) => format!("{declarer}:#{}", storage.name),
        Source::Framework(scope) => format!("framework:{name} for {scope}"),
        Source::Merged(holder, links) => format!("{holder} merges {}", links.len()),
        Source::AboveRoot => format!("manager:{name}"),
    };
    let subdir = terms.subdir.map(|it| format!(" in {it}")).unwrap_or_default();
    let rights = terms.rights.map(|it| format!(" [{}]", rights::describe(it))).unwrap_or_default();
    let filter = terms.filter.map(|it| format!(" {:?}", it["name"])).unwrap_or_default();
    source + &subdir + &rights + &filter
}

/// Where the use of `name` leads, or why it leads nowhere.
pub fn route(root: &Rc<Instance>, user: &str, name: &str) -> String {
    let user = find(root, user);
    let used = user.component().unwrap().uses.iter().find(|it| it.name == name).unwrap();
    describe(&user, Need::Use(used))
}

#[test]
fn a_route_goes_up_across_and_down_under_each_name() {
    let root = tree(&[
        ("root", "{ children: [{ name: 'left', url: '#left' }, { name: 'right', url: '#right' }, { name: 'far', url: '#far' }],
            offer: [{ protocol: 'c', as: 'd', from: '#right', to: '#left' },
                    { protocol: 'hidden', from: '#right', to: '#left' },
                    { protocol: 'late', from: '#far', to: '#left' },
                    { protocol: ['fuchsia.sys2.SystemController', 'x'], from: 'parent', to: '#left' },
                    { protocol: 'fuchsia.sys2.Realm', from: 'framework', to: '#left' }] }"),
        ("left", "{ use: [{ protocol: ['d', 'hidden', 'late', 'none', 'x', 'fuchsia.sys2.Realm', 'fuchsia.sys2.SystemController'] },
            { service: 'd', path: '/svc/s' }, { protocol: 'fuchsia.sys2.WorkScheduler', from: 'framework' }] }"),
        ("right", "{ children: [{ name: 'leaf', url: '#leaf' }], expose: [{ protocol: 'b', as: 'c', from: '#leaf' }] }"),
        ("leaf", "{ capabilities: [{ protocol: 'a' }], expose: [{ protocol: 'a', as: 'b', from: 'self' }] }"),
    ]);
    let route = |name| route(&root, "/left", name);
    assert_eq!(route("d"), "/right/leaf:/svc/a");
    assert_eq!(route("late"), "resolve /far");
    assert_eq!(route("hidden"), "/right does not expose protocol `hidden` to `parent`");
    assert_eq!(route("none"), "/ does not offer protocol `none` to `#left`");
    assert_eq!(route("x"), "the manager does not offer protocol `x` to /");
    assert_eq!(route("fuchsia.sys2.Realm"), "framework:fuchsia.sys2.Realm for /");
    assert_eq!(route("fuchsia.sys2.SystemController"), "manager:fuchsia.sys2.SystemController");
    assert!(
        route("fuchsia.sys2.WorkScheduler")
            .contains("does not expose protocol `fuchsia.sys2.Worker`")
    );
    let left = find(&root, "/left");
    let service = left.component().unwrap().uses.iter().rfind(|it| it.name == "d").unwrap();
    assert_eq!(describe(&left, Need::Use(service)), "/ does not offer service `d` to `#left`");
}

#[test]
fn rights_only_narrow_and_subdirectories_add_up() {
    let root = tree(&[
        ("root", "{ children: [{ name: 'fs', url: '#fs' }, { name: 'user', url: '#user' }],
            offer: [{ directory: 'd', from: '#fs', to: '#user', subdir: 'b' },
                    { directory: 'd', as: 'narrow', from: '#fs', to: '#user', rights: ['r*'] },
                    { directory: 'd', as: 'wide', from: '#fs', to: '#user', rights: ['rx*'] },
                    { directory: ['host', 'other'], from: 'parent', to: '#user' }] }"),
        ("fs", "{ capabilities: [{ directory: 'd', path: '/out', rights: ['rw*'] }],
            expose: [{ directory: 'd', from: 'self', subdir: 'a' }] }"),
        ("user", "{ use: [{ directory: 'd', path: '/d', rights: ['r*'], subdir: 'c' },
            { directory: 'narrow', path: '/n', rights: ['rw*'] }, { directory: 'wide', path: '/w', rights: ['r*'] },
            { directory: 'host', path: '/h', rights: ['rw*'] }, { directory: 'other', path: '/o', rights: ['r*'] }] }"),
    ]);
    let route = |name| route(&root, "/user", name);
    assert_eq!(route("d"), "/fs:/out in a/b/c [r*]");
    assert_eq!(
        route("narrow"),
        "/ offers directory `narrow` with the rights `r*`, but `rw*` are needed"
    );
    assert_eq!(
        route("wide"),
        "/fs declares directory `d` with the rights `rw*`, but `rx*` are needed"
    );
    assert_eq!(
        route("host"),
        "`--dir` offers directory `host` with the rights `r*`, but `rw*` are needed"
    );
    assert_eq!(route("other"), "no `--dir other=DIR` offers it to /");
}

#[test]
fn storage_leads_to_its_declarer_and_members_share_their_collections_offers() {
    let root = tree(&[(
        "root",
        "{ capabilities: [{ storage: 's', from: 'parent', backing_dir: 'host' }],
        use: [{ protocol: 'fuchsia.sys2.StorageAdmin', from: '#s' }],
        collections: [{ name: 'c', durability: 'transient' }],
        offer: [{ storage: 's', as: 'data', from: 'self', to: '#c' }] }",
    )]);
    let component = root.component().unwrap();
    let member = root.add_member(&component.collections[0], "m", "#m").unwrap();
    member.resolve("m".into(), Rc::new(compile("{ use: [{ storage: 'data' }] }"))).unwrap();
    assert_eq!(route(&root, "/c:m", "data"), "/:#s");
    assert_eq!(route(&root, "/", "fuchsia.sys2.StorageAdmin"), "/:#s");
    assert!(
        describe(&root, Need::Backing(&component.capabilities[0])).ends_with("`rw*` are needed")
    );
}

#[test]
fn an_events_mode_and_filter_only_narrow() {
    let root = tree(&[
        ("root", "{ children: [{ name: 'a', url: '#a' }], offer: [
            { event: 'started', from: 'framework', to: '#a', modes: ['sync'] },
            { event: 'stopped', from: 'parent', to: '#a' },
            { event: 'capability_ready', as: 'all', from: 'framework', to: '#a', filter: { name: ['x', 'y'] } },
            { event: 'capability_ready', as: 'some', from: 'framework', to: '#a', filter: { name: ['x', 'y'] } },
            { event: 'capability_ready', as: 'more', from: 'framework', to: '#a', filter: { name: 'x' } }] }"),
        ("a", "{ use: [{ event: ['started', 'stopped'], from: 'parent', modes: ['sync'] },
            { event: 'all', from: 'parent' }, { event: 'some', from: 'parent', filter: { name: 'y' } },
            { event: 'more', from: 'parent', filter: { name: 'y' } }, { event: 'born', from: 'framework' }] }"),
    ]);
    let route = |name| route(&root, "/a", name);
    assert_eq!(route("started"), "framework:started for /");
    assert_eq!(route("stopped"), "/ offers event `stopped` without the mode `sync`");
    assert_eq!(route("all"), r#"framework:capability_ready for / {"x", "y"}"#);
    assert_eq!(route("some"), r#"framework:capability_ready for / {"y"}"#);
    assert_eq!(route("more"), "/ offers event `more` with a filter that lacks `y`");
    assert_eq!(route("born"), "the framework has no event `born`");
}

#[test]
fn environments_are_inherited_extended_or_closed() {
    let root = tree(&[
        ("root", "{ capabilities: [{ runner: 'r', path: '/r' }, { resolver: 'q', path: '/q' }, { protocol: 'p' }],
            environments: [
              { name: 'wide', extends: 'realm', __stop_timeout_ms: 10, runners: [{ runner: 'r', from: 'self', as: 'web' }],
                resolvers: [{ resolver: 'q', from: 'self', scheme: 'x' }], debug: [{ protocol: 'p', from: 'self' }] }],
            children: [{ name: 'mid', url: '#mid', environment: '#wide' }, { name: 'out', url: '#web' }] }"),
        ("mid", "{ environments: [{ name: 'bare', extends: 'none', __stop_timeout_ms: 20 }, { name: 'same', extends: 'realm' }],
            children: [{ name: 'web', url: '#web', environment: '#same' }, { name: 'elf', url: '#elf' },
                       { name: 'shut', url: '#elf', environment: '#bare' }, { name: 'far', url: 'x://far' },
                       { name: 'file', url: 'file:///far', environment: '#bare' }] }"),
        ("web", "{ program: { runner: 'web' }, use: [{ protocol: 'p', from: 'debug' }] }"),
        ("elf", "{ program: {} }"),
    ]);
    let ask = |moniker, need| describe(&find(&root, moniker), need);
    assert_eq!(ask("/mid/web", Need::Runner), "/:/r");
    assert_eq!(ask("/mid/elf", Need::Runner), "manager:elf");
    assert_eq!(ask("/out", Need::Runner), "the environment of /out has no runner `web`");
    assert!(
        ask("/mid/shut", Need::Runner).ends_with("no runner `elf`, as `#bare` extends nothing")
    );
    assert_eq!(ask("/mid/far", Need::Resolver), "/:/q");
    assert_eq!(ask("/mid/shut", Need::Resolver), "manager:file_resolver");
    assert!(ask("/mid/file", Need::Resolver).contains("no resolver for `file`"));
    assert_eq!(route(&root, "/mid/web", "p"), "/:/svc/p");
    assert_eq!(route(&root, "/out", "p"), "the environment of /out lacks it in `debug`");
    let timeouts = ["/out", "/mid/web", "/mid/shut"].map(|it| find(&root, it).stop_timeout_ms());
    assert_eq!(timeouts, [5000, 10, 20]);
}

#[test]
fn monikers_are_written_and_read() {
    let root = tree(&[
        ("root", "{ children: [{ name: 'a', url: '#a' }, { name: 'b', url: '#b' }] }"),
        ("a", "{ collections: [{ name: 'c', durability: 'transient' }] }"),
    ]);
    let (a, b) = (find(&root, "/a"), find(&root, "/b"));
    let add = || a.add_member(&a.component().unwrap().collections[0], "m", "#m").unwrap();
    add().remove();
    let member = add();
    assert_eq!(member.moniker_from(&root), "./a:0/c:m:2");
    assert_eq!(b.moniker_from(&member), ".\\c:m:2\\a:0/b:0");
    assert_eq!(a.moniker_from(&a), ".");
    let expected = vec![ChildName::fixed("a"), ChildName::member("c", "m")];
    assert_eq!(ChildName::parse_descent("./a:0/c:m:2"), Some(expected.clone()));
    assert_eq!(ChildName::parse_descent("./a/c:m"), Some(expected));
    for bad in ["", "/a", "./", "./a//b", ".\\a:0", "./a:b:c"] {
        assert_eq!(ChildName::parse_descent(bad), None, "{bad}");
    }
}
