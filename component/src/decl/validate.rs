//! The rules that a declaration obeys, whether it came from a manifest or from a resolver.

use std::collections::{HashMap, HashSet};

use fidl_bindings::fuchsia_component::MAX_NUM_EVENTS_RECEIVED;

use super::names::{self, alternatives, quoted};
use super::*;

impl Component {
    pub(super) fn validate(&self) -> Result<()> {
        self.check_identifiers()?;
        self.capabilities.iter().try_for_each(|it| self.check_capability(it))?;
        self.uses.iter().try_for_each(|it| self.check_use(it))?;
        self.check_namespace()?;
        self.check_streams()?;
        self.exposes.iter().try_for_each(|it| self.check_expose(it))?;
        self.offers.iter().try_for_each(|it| self.check_offer(it))?;
        check_distinct_targets(self.exposes.iter().chain(&self.offers))?;
        self.environments.iter().try_for_each(|it| self.check_environment(it))?;
        self.check_cycles()
    }

    /// Whatever can follow a `#` shares one namespace, and so do all capabilities.
    fn check_identifiers(&self) -> Result<()> {
        let children = self.children.iter().map(|it| (&it.name, "child", &it.origin));
        let collections = self.collections.iter().map(|it| (&it.name, "collection", &it.origin));
        let environments = self.environments.iter().map(|it| (&it.name, "environment", &it.origin));
        let members = children.chain(collections).chain(environments);
        members.clone().try_for_each(|(name, _, origin)| origin.locate(names::child(name)))?;

        let capabilities =
            self.capabilities.iter().map(|it| (&it.name, it.kind.keyword(), &it.origin));
        let referable = |it: &(_, &str, _)| matches!(it.1, "storage" | "runner" | "resolver");
        check_distinct_names(capabilities.clone())?;
        check_distinct_names(members.chain(capabilities.filter(referable)))?;

        self.children.iter().try_for_each(|it| it.origin.locate(names::url(&it.url)))?;
        let children = self.children.iter().map(|it| (&it.environment, &it.origin));
        let collections = self.collections.iter().map(|it| (&it.environment, &it.origin));
        for (name, origin) in children.chain(collections) {
            if let Some(name) = name.as_ref().filter(|name| self.environment(name).is_none()) {
                return origin.fail(format!("{} is not in `environments`", quoted(name)));
            }
        }
        Ok(())
    }

    fn check_capability(&self, capability: &Capability) -> Result<()> {
        let Capability { kind, name, source, location, terms, origin } = capability;
        origin.locate(names::capability(name))?;
        check_terms(terms, origin)?;
        if *kind == Kind::Directory && terms.rights.is_none() {
            return origin.fail(format!("directory `{name}` needs `rights`"));
        }
        let sources: &[&str] = match kind {
            Kind::Storage | Kind::Runner => &["parent", "self", "#child"],
            _ => &["self"],
        };
        if *kind == Kind::Storage {
            return self.check_source(Kind::Directory, location, source, sources, origin);
        }
        origin.locate(names::path(location))?;
        self.check_source(*kind, name, source, sources, origin)
    }

    fn check_use(&self, used: &Use) -> Result<()> {
        let Use { kind, source, name, target, terms, origin } = used;
        let sources: &[&str] = match kind {
            Kind::Protocol => &["parent", "framework", "debug", "#storage"],
            Kind::Storage | Kind::Runner => &["parent"],
            _ => &["parent", "framework"],
        };
        self.check_source(*kind, name, source, sources, origin)?;
        check_terms(terms, origin)?;
        if *kind == Kind::Directory && terms.rights.is_none() {
            return origin.fail(format!("the use of directory `{name}` needs `rights`"));
        }
        match (kind, target) {
            (Kind::Event, Some(alias)) => origin.locate(names::capability(alias)),
            (_, Some(path)) => origin.locate(names::path(path)),
            (_, None) => Ok(()),
        }
    }

    /// No use hides another. Only protocols and services can share an entry of the namespace.
    fn check_namespace(&self) -> Result<()> {
        let mut targets = HashSet::new();
        for used in &self.uses {
            let target = used.target.as_ref().unwrap_or(&used.name);
            if used.kind == Kind::Runner && !targets.insert((used.kind, "")) {
                return used.origin.fail("a component can only have one runner");
            }
            // A directory cannot take a protocol's path either.
            let group = if used.path().is_some() { Kind::Directory } else { used.kind };
            let is_storage_with_path = used.kind == Kind::Storage && used.path().is_some();
            if !targets.insert((group, target))
                || is_storage_with_path && !targets.insert((used.kind, &used.name))
            {
                return used.origin.fail(format!("duplicate use of {} `{target}`", used.kind));
            }
        }

        let is_shared = |used: &Use| matches!(used.kind, Kind::Protocol | Kind::Service);
        let entries = || self.uses.iter().filter_map(|used| Some((used.namespace_entry()?, used)));
        let mut owners: HashMap<&str, &Use> = HashMap::new();
        entries().for_each(|(entry, used)| _ = owners.entry(entry).or_insert(used));
        for (entry, used) in entries() {
            let path = used.path().unwrap_or(entry);
            let overlap = |other: &str| {
                used.origin.fail(format!("the path {} overlaps {other}", quoted(path)))
            };
            if entry.is_empty() {
                return overlap("`/pkg`; put it in a folder, such as `/svc`");
            }
            for (end, _) in entry.match_indices('/').chain([(entry.len(), "")]) {
                let prefix = &entry[..end];
                if prefix == "/pkg" {
                    return overlap("`/pkg`, which holds the package");
                }
                let Some(&other) = owners.get(prefix) else { continue };
                let may_share = prefix == entry && is_shared(used) && is_shared(other);
                if !may_share && !std::ptr::eq(used, other) {
                    let other_path = quoted(other.path().unwrap_or(prefix));
                    return overlap(&format!(
                        "that of {} `{}`, {other_path}",
                        other.kind, other.name
                    ));
                }
            }
        }
        Ok(())
    }

    fn check_streams(&self) -> Result<()> {
        check_distinct_names(self.streams.iter().map(|it| (&it.path, "event stream", &it.origin)))?;
        for Stream { path, events, origin } in &self.streams {
            origin.locate(names::path(path))?;
            if !(1..=MAX_NUM_EVENTS_RECEIVED as usize).contains(&events.len()) {
                return origin.fail(format!("a stream has 1 to {MAX_NUM_EVENTS_RECEIVED} events"));
            }
            check_distinct_names(events.iter().map(|it| (&it.event, "subscription", origin)))?;
            if let Some(unknown) = events.iter().find(|it| self.event(&it.event).is_none()) {
                return origin.fail(format!("event {} is not in `use`", quoted(&unknown.event)));
            }
        }
        Ok(())
    }

    fn check_expose(&self, expose: &Link) -> Result<()> {
        self.check_link(expose, &["self", "framework", "#child"])?;
        let cause = match expose.target {
            Ref::Parent => return Ok(()),
            Ref::Framework if expose.source != Ref::Myself => {
                "only what comes from `self` can be exposed to `framework`"
            }
            Ref::Framework if expose.terms.subdir.is_some() => {
                "what is exposed to `framework` cannot have a `subdir`"
            }
            Ref::Framework => return Ok(()),
            _ => "a capability can only be exposed to `parent` or `framework`",
        };
        expose.origin.fail(cause)
    }

    fn check_offer(&self, offer: &Link) -> Result<()> {
        let sources: &[&str] = match offer.kind {
            Kind::Storage => &["parent", "self"],
            Kind::Event => &["parent", "framework"],
            _ => &["parent", "self", "framework", "#child"],
        };
        self.check_link(offer, sources)?;
        let Link { kind, source_name, target, origin, .. } = offer;
        let exists = match target {
            Ref::Child(name) => self.child(name).is_some(),
            Ref::Collection(name) => self.collection(name).is_some(),
            _ => false,
        };
        if !exists {
            let target = quoted(&target.to_string());
            return origin
                .fail(format!("the target {target} is not in `children` or `collections`"));
        }
        if offer.source == *target {
            return origin
                .fail(format!("{kind} `{source_name}` is offered to its source, `{target}`"));
        }
        Ok(())
    }

    fn check_link(&self, link: &Link, sources: &[&str]) -> Result<()> {
        let mut sources = sources.to_vec();
        sources.extend((link.kind == Kind::Protocol).then_some("#storage"));
        self.check_source(link.kind, &link.source_name, &link.source, &sources, &link.origin)?;
        link.origin.locate(names::capability(&link.target_name))?;
        check_terms(&link.terms, &link.origin)
    }

    fn check_environment(&self, environment: &Environment) -> Result<()> {
        if !environment.extends_realm && environment.stop_timeout_ms.is_none() {
            let cause = "an environment that does not extend `realm` needs `__stop_timeout_ms`";
            return environment.origin.fail(cause);
        }
        let mut keys = HashSet::new();
        for Registration { kind, source, name, key, origin } in &environment.registrations {
            self.check_source(*kind, name, source, &["parent", "self", "#child"], origin)?;
            let check_key = if *kind == Kind::Resolver { names::scheme } else { names::capability };
            origin.locate(check_key(key))?;
            if !keys.insert((kind, key)) {
                return origin.fail(format!("duplicate {kind} for `{key}` in this environment"));
            }
        }
        Ok(())
    }

    /// `source` is of a sort that `allowed` lists, and is there.
    fn check_source(
        &self,
        kind: Kind,
        name: &str,
        source: &Ref,
        allowed: &[&str],
        origin: &Origin,
    ) -> Result<()> {
        origin.locate(names::capability(name))?;
        let written = source.to_string();
        let sort = match source {
            Ref::Child(_) => "#child",
            Ref::Capability(_) => "#storage",
            Ref::Collection(_) => "#collection",
            _ => &written,
        };
        let flaw = match source {
            _ if !allowed.contains(&sort) => {
                format!("but can only come from {}", alternatives(allowed))
            }
            Ref::Myself if self.capability(kind, name).is_none() => {
                format!("but `capabilities` has no such {kind}")
            }
            Ref::Child(child) if self.child(child).is_none() => "which is not in `children`".into(),
            Ref::Capability(storage) if self.capability(Kind::Storage, storage).is_none() => {
                "which is no storage in `capabilities`".into()
            }
            _ => return Ok(()),
        };
        origin.fail(format!("{kind} `{name}` comes from {}, {flaw}", quoted(&written)))
    }

    fn check_cycles(&self) -> Result<()> {
        let all = dependencies::of(self);
        let Some(cycle) = dependencies::find_cycle(&all) else { return Ok(()) };
        let chain: String = cycle.iter().map(|it| format!("#{} -> ", it.user)).collect();
        cycle[cycle.len() - 1].origin.fail(format!(
            "dependency cycle: {chain}#{}; remove a step, or make an offer `weak_for_migration`",
            cycle[0].user
        ))
    }
}

fn check_terms(terms: &Terms, origin: &Origin) -> Result<()> {
    if terms.rights.is_some_and(|rights| rights.is_empty()) {
        return origin.fail("`rights` must not be empty");
    }
    terms.subdir.iter().try_for_each(|subdir| origin.locate(names::relative_path(subdir)))
}

fn check_distinct_names<'a>(
    named: impl Iterator<Item = (&'a String, &'a str, &'a Origin)>,
) -> Result<()> {
    let mut seen = HashMap::new();
    for (name, what, origin) in named {
        if let Some(earlier) = seen.insert(name, what) {
            return origin
                .fail(format!("duplicate name {}: another {earlier} has it", quoted(name)));
        }
    }
    Ok(())
}

/// A target gets one thing by each name, though a service may have several sources.
fn check_distinct_targets<'a>(links: impl Iterator<Item = &'a Link>) -> Result<()> {
    let mut seen: HashMap<_, Vec<&Link>> = HashMap::new();
    for link in links {
        let earlier = seen.entry((&link.target, &link.target_name)).or_default();
        let clashes = |other: &&Link| match link.kind == other.kind {
            true => link.kind != Kind::Service || link.source == other.source,
            // The storage `data` and the directory `/data` were never the same name.
            false if link.origin.line > 0 => {
                link.target_path.is_some() == other.target_path.is_some()
            }
            // A compiled declaration no longer says which of the two was a path.
            false => !link.kind.may_be_path() && !other.kind.may_be_path(),
        };
        if earlier.iter().any(clashes) {
            let Link { target, target_name, origin, .. } = link;
            return origin.fail(format!("duplicate capability `{target_name}` for `{target}`"));
        }
        earlier.push(link);
    }
    Ok(())
}
