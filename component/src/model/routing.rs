//! Following a capability from its user to its source.

use std::collections::HashMap;
use std::rc::Rc;

use super::environment::Lookup;
use super::{ChildName, Instance, builtin};
use crate::decl::*;
use crate::url;

/// What a route is wanted for.
#[derive(Clone, Copy)]
pub enum Need<'a> {
    Use(&'a Use),
    /// An offer or expose, from its source on.
    Link(&'a Link),
    Registration(&'a Registration),
    /// The directory behind a storage capability.
    Backing(&'a Capability),
    /// The runner of the instance's program.
    Runner,
    /// The resolver of the instance's URL.
    Resolver,
}

pub struct Route<S = ()> {
    pub kind: Kind,
    /// What the source calls it.
    pub name: String,
    pub source: Source<S>,
    /// The narrowest of those on the way, with all the subdirectories joined.
    pub terms: Terms,
    pub is_weak: bool,
}

pub enum Source<S = ()> {
    /// At this path in the instance's outgoing directory.
    Outgoing(Rc<Instance<S>>, String),
    /// Storage that the instance declares or, for a protocol, that storage's `StorageAdmin`.
    Storage(Rc<Instance<S>>, Capability),
    /// A service that the instance offers or exposes from each of these sources.
    Merged(Rc<Instance<S>>, Vec<Link>),
    /// The manager, with this instance as the scope.
    Framework(Rc<Instance<S>>),
    /// The manager, as the root's parent.
    AboveRoot,
}

/// Why there is no route yet.
pub enum Stall<S = ()> {
    /// It passes through this instance. Resolve that, and ask again.
    Unresolved(Rc<Instance<S>>),
    /// The fault lies at the last step that exists.
    Broken(Fault),
}

impl<S> From<Fault> for Stall<S> {
    fn from(fault: Fault) -> Self {
        Self::Broken(fault)
    }
}

#[derive(Default)]
pub struct Router {
    /// The directories that the root is offered, with their rights. If they are not known yet, any
    /// is assumed to be there.
    pub directories: Option<HashMap<String, Rights>>,
}

/// A route as far as it is known. The next step is to `source`, as seen from `at`.
struct Walk<S> {
    kind: Kind,
    at: Rc<Instance<S>>,
    source: Ref,
    name: String,
    origin: Origin,
    /// What the user gets.
    terms: Terms,
    /// What the steps so far need the next one to allow.
    demand: Terms,
    is_weak: bool,
}

type Found<S> = Result<Source<S>, Stall<S>>;

impl Router {
    pub fn route<S>(
        &self,
        instance: &Rc<Instance<S>>,
        need: Need<'_>,
    ) -> Result<Route<S>, Stall<S>> {
        let mut walk = Walk::begin(instance, need)?;
        let source = self.follow(&mut walk)?;
        let Walk { kind, name, terms, is_weak, .. } = walk;
        Ok(Route { kind, name, source, terms, is_weak })
    }

    fn follow<S>(&self, walk: &mut Walk<S>) -> Found<S> {
        loop {
            let (at, kind) = (walk.at.clone(), walk.kind);
            let (holder, target) = match walk.source.clone() {
                Ref::Parent => match &at.parent {
                    Some(parent) => (parent.clone(), at.name.as_target()),
                    None => return self.above_root(walk),
                },
                Ref::Child(name) => match at.child(&ChildName::fixed(&name)) {
                    Some(child) => (child, Ref::Parent),
                    None => return walk.broken(format!("{at} has no child `{name}`")),
                },
                Ref::Debug => match at.registration(kind, &walk.name) {
                    Lookup::Found(declarer, registration) => {
                        walk.jump(declarer, registration);
                        continue;
                    }
                    _ => {
                        return walk.broken(format!("the environment of {at} lacks it in `debug`"));
                    }
                },
                Ref::Framework => return walk.framework(),
                Ref::Capability(storage) => return walk.storage_admin(&storage),
                Ref::Collection(_) => return walk.broken("a collection provides nothing".into()),
                Ref::Myself => {
                    let Some(found) = component_of(&at)?.capability(kind, &walk.name) else {
                        return walk.broken(format!("{at} does not declare {}", walk.subject()));
                    };
                    if kind == Kind::Storage {
                        return Ok(Source::Storage(at.clone(), found.clone()));
                    }
                    walk.narrow(&found.terms, &format!("{at} declares"), &found.origin)?;
                    if found.source == Ref::Myself {
                        return Ok(Source::Outgoing(at.clone(), found.location.clone()));
                    }
                    // A runner that is someone else's protocol.
                    let name = found.location.rsplit('/').next().unwrap_or_default();
                    (walk.kind, walk.name) = (Kind::Protocol, name.to_owned());
                    walk.source = found.source.clone();
                    continue;
                }
            };
            match Vec::from_iter(component_of(&holder)?.links(&target, kind, &walk.name))[..] {
                [] => {
                    let (verb, subject) = (verb_for(&target), walk.subject());
                    return walk
                        .broken(format!("{holder} does not {verb} {subject} to `{target}`"));
                }
                [link] => walk.take_link(&holder, link)?,
                ref several => {
                    let links = several.iter().copied().cloned().collect();
                    return Ok(Source::Merged(holder.clone(), links));
                }
            }
        }
    }

    fn above_root<S>(&self, walk: &mut Walk<S>) -> Found<S> {
        let name = &*walk.name.clone();
        let is_offered = match walk.kind {
            Kind::Protocol => builtin::Protocol::named(name).is_some_and(|it| it.is_above_root()),
            Kind::Storage => builtin::STORAGE.contains(&name),
            Kind::Runner => name == builtin::ELF_RUNNER,
            Kind::Resolver => builtin::RESOLVERS.iter().any(|(_, resolver)| *resolver == name),
            Kind::Event => builtin::event_type(name).is_some(),
            Kind::Service => false,
            Kind::Directory => match self.directories.as_ref().map(|known| known.get(name)) {
                Some(None) => return walk.broken(format!("no `--dir {name}=DIR` offers it to /")),
                Some(rights) => {
                    let terms = Terms { rights: rights.copied(), ..Terms::default() };
                    walk.narrow(&terms, "`--dir` offers", &walk.origin.clone()).map(|()| true)?
                }
                None => true,
            },
        };
        match is_offered {
            true => Ok(Source::AboveRoot),
            false => walk.broken(format!("the manager does not offer {} to /", walk.subject())),
        }
    }
}

fn component_of<S>(instance: &Rc<Instance<S>>) -> Result<&Component, Stall<S>> {
    instance.component().map(|it| &**it).ok_or_else(|| Stall::Unresolved(instance.clone()))
}

impl<S> Walk<S> {
    fn new(at: &Rc<Instance<S>>, kind: Kind, source: &Ref, name: &str, origin: &Origin) -> Self {
        let (at, source, name, origin) = (at.clone(), source.clone(), name.into(), origin.clone());
        let (terms, demand) = Default::default();
        Self { kind, at, source, name, origin, terms, demand, is_weak: false }
    }

    fn with(self, terms: &Terms) -> Self {
        Self { terms: terms.clone(), demand: terms.clone(), ..self }
    }

    fn begin(at: &Rc<Instance<S>>, need: Need<'_>) -> Result<Self, Stall<S>> {
        Ok(match need {
            Need::Use(it) if it.kind == Kind::Runner => Self::to_runner(at, &it.name, &it.origin)?,
            Need::Use(it) => {
                Self::new(at, it.kind, &it.source, &it.name, &it.origin).with(&it.terms)
            }
            Need::Link(it) => {
                Self::new(at, it.kind, &it.source, &it.source_name, &it.origin).with(&it.terms)
            }
            Need::Registration(it) => Self::new(at, it.kind, &it.source, &it.name, &it.origin),
            Need::Backing(it) => {
                Self::new(at, Kind::Directory, &it.source, &it.location, &it.origin)
                    .with(&Terms { rights: Some(rights::READ_WRITE), ..it.terms.clone() })
            }
            Need::Runner => match component_of(at)?.uses_of(Kind::Runner).next() {
                Some(used) => Self::to_runner(at, &used.name, &used.origin)?,
                None => Self::to_runner(at, builtin::ELF_RUNNER, &at.origin())?,
            },
            Need::Resolver => Self::to_resolver(at)?,
        })
    }

    /// A runner comes from the environment or, as it once did, from an offer.
    fn to_runner(at: &Rc<Instance<S>>, name: &str, origin: &Origin) -> Result<Self> {
        let mut walk = Self::new(at, Kind::Runner, &Ref::Parent, name, origin);
        let offerer = at.parent.as_ref().and_then(|parent| parent.component());
        let is_offered = offerer
            .is_some_and(|it| it.links(&at.name.as_target(), Kind::Runner, name).count() > 0);
        match at.registration(Kind::Runner, name) {
            Lookup::Found(declarer, registration) => walk.jump(declarer, registration),
            _ if is_offered => {}
            Lookup::Root if name == builtin::ELF_RUNNER => walk.at = root_of(at),
            lookup => return origin.fail(lacks(at, &lookup, &format!("runner `{name}`"))),
        }
        Ok(walk)
    }

    /// A relative URL goes to the resolver that the URL which it is relative to went to.
    fn to_resolver(mut at: &Rc<Instance<S>>) -> Result<Self> {
        while let (None, Some(parent)) = (url::scheme(&at.url), &at.parent) {
            at = parent;
        }
        let (scheme, origin) = (url::scheme(&at.url).unwrap_or_default(), at.origin());
        let builtin = builtin::RESOLVERS.iter().find(|(known, _)| *known == scheme);
        match (at.registration(Kind::Resolver, scheme), builtin) {
            (Lookup::Found(declarer, it), _) => {
                Ok(Self::new(declarer, it.kind, &it.source, &it.name, &it.origin))
            }
            (Lookup::Root, Some((_, name))) => {
                Ok(Self::new(&root_of(at), Kind::Resolver, &Ref::Parent, name, &origin))
            }
            (lookup, _) => origin.fail(lacks(at, &lookup, &format!("resolver for `{scheme}`"))),
        }
    }

    fn subject(&self) -> String {
        format!("{} `{}`", self.kind, self.name)
    }

    fn broken<T>(&self, cause: String) -> Result<T, Stall<S>> {
        Err(self.origin.fault(cause).into())
    }

    fn jump(&mut self, declarer: &Rc<Instance<S>>, to: &Registration) {
        (self.at, self.origin) = (declarer.clone(), to.origin.clone());
        (self.source, self.name) = (to.source.clone(), to.name.clone());
    }

    fn take_link(&mut self, holder: &Rc<Instance<S>>, link: &Link) -> Result<()> {
        if link.terms != Terms::default() || self.demand.is_sync {
            self.narrow(
                &link.terms,
                &format!("{holder} {}s", verb_for(&link.target)),
                &link.origin,
            )?;
        }
        (self.at, self.origin) = (holder.clone(), link.origin.clone());
        (self.source, self.name) = (link.source.clone(), link.source_name.clone());
        self.is_weak |= link.is_weak;
        Ok(())
    }

    /// Passes a step that allows only `given`. `giver` is the start of a sentence about it.
    fn narrow(&mut self, given: &Terms, giver: &str, origin: &Origin) -> Result<()> {
        let refuse = |what: String| origin.fail(format!("{giver} {} {what}", self.subject()));
        if let Some((needed, held)) = self.demand.rights.zip(given.rights)
            && !held.contains(needed)
        {
            let (held, needed) = (rights::describe(held), rights::describe(needed));
            return refuse(format!("with the rights `{held}`, but `{needed}` are needed"));
        }
        if self.demand.is_sync && !given.is_sync {
            return refuse("without the mode `sync`".into());
        }
        let wanted = self.demand.filter.iter().flatten();
        for (field, value) in wanted.flat_map(|(field, all)| all.iter().map(move |it| (field, it)))
        {
            let passes = |filter: &Filter| filter.get(field).is_some_and(|it| it.contains(value));
            if !given.filter.as_ref().is_none_or(passes) {
                return refuse(format!("with a filter that lacks {}", names::quoted(value)));
            }
        }
        self.demand.rights = given.rights.or(self.demand.rights);
        self.demand.filter = given.filter.clone().or(self.demand.filter.take());
        self.terms.rights = self.terms.rights.or(given.rights);
        for (field, values) in given.filter.iter().flatten() {
            let filter = self.terms.filter.get_or_insert_default();
            filter.entry(field.clone()).or_insert_with(|| values.clone());
        }
        if let Some(outer) = &given.subdir {
            let inner = self.terms.subdir.take();
            self.terms.subdir = Some(inner.map_or(outer.clone(), |it| format!("{outer}/{it}")));
        }
        Ok(())
    }

    fn framework(&self) -> Found<S> {
        let protocol = builtin::Protocol::named(&self.name).filter(|_| self.kind == Kind::Protocol);
        let is_event = self.kind == Kind::Event && builtin::event_type(&self.name).is_some();
        if !is_event && !protocol.is_some_and(|it| it.is_from_framework()) {
            return self.broken(format!("the framework has no {}", self.subject()));
        }
        let (scope, worker) = (&self.at, builtin::WORKER);
        if protocol == Some(builtin::Protocol::WorkScheduler)
            && component_of(scope)?.links(&Ref::Framework, Kind::Protocol, worker).count() == 0
        {
            return self
                .broken(format!("{scope} does not expose protocol `{worker}` to `framework`"));
        }
        Ok(Source::Framework(scope.clone()))
    }

    fn storage_admin(&self, storage: &str) -> Found<S> {
        match component_of(&self.at)?.capability(Kind::Storage, storage) {
            Some(found) if self.name == builtin::STORAGE_ADMIN => {
                Ok(Source::Storage(self.at.clone(), found.clone()))
            }
            _ => self.broken(format!("`#{storage}` only provides `{}`", builtin::STORAGE_ADMIN)),
        }
    }
}

fn verb_for(target: &Ref) -> &'static str {
    if *target == Ref::Parent { "expose" } else { "offer" }
}

fn root_of<S>(mut instance: &Rc<Instance<S>>) -> Rc<Instance<S>> {
    while let Some(parent) = &instance.parent {
        instance = parent;
    }
    instance.clone()
}

fn lacks<S, T>(instance: &Instance<S>, lookup: &Lookup<'_, S, T>, what: &str) -> String {
    let reason = match lookup {
        Lookup::Closed(environment) => format!(", as `#{}` extends nothing", environment.name),
        _ => String::new(),
    };
    format!("the environment of {instance} has no {what}{reason}")
}
