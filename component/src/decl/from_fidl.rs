//! From a `ComponentDecl`, in which any field may be missing, to a [`Decl`].

use fidl_bindings::fuchsia_data as fdata;

use super::names::quoted;
use super::*;

/// The value of a field that must be set.
macro_rules! required {
    ($table:ident . $field:ident) => {
        $table.$field.ok_or_else(|| fault(concat!("`", stringify!($field), "` is missing")))?
    };
}

fn fault(cause: impl Into<String>) -> Fault {
    Origin::default().fault(cause)
}

fn unknown<T>(what: &str) -> Result<T> {
    Err(fault(format!("unknown kind of {what}")))
}

/// Converts each of `items`. A fault says which one it is in.
fn each<T, U>(
    list: &str,
    items: Option<Vec<T>>,
    mut convert: impl FnMut(T) -> Result<U>,
) -> Result<Vec<U>> {
    let numbered = items.into_iter().flatten().enumerate();
    numbered
        .map(|(index, item)| convert(item).map_err(|it| fault(format!("{list}[{index}]: {it}"))))
        .collect()
}

impl Component {
    pub fn from_fidl(decl: fsys::ComponentDecl) -> Result<Self> {
        let mut streams = Vec::new();
        let uses = each("uses", decl.uses, |used| match used {
            fsys::UseDecl::EventStream(it) => stream(it).map(|it| streams.push(it)).and(Ok(None)),
            other => use_decl(other).map(Some),
        })?;
        Self::new(Decl {
            program: decl.program.map(dictionary).transpose()?,
            uses: uses.into_iter().flatten().collect(),
            streams,
            exposes: each("exposes", decl.exposes, expose)?,
            offers: each("offers", decl.offers, offer)?,
            capabilities: each("capabilities", decl.capabilities, capability)?,
            children: each("children", decl.children, Child::from_fidl)?,
            collections: each("collections", decl.collections, collection)?,
            environments: each("environments", decl.environments, environment)?,
            facets: decl.facets,
        })
    }
}

impl Child {
    pub fn from_fidl(child: fsys::ChildDecl) -> Result<Self> {
        let (name, url) = (required!(child.name), required!(child.url));
        names::child(&name).and(names::url(&url)).map_err(fault)?;
        let is_eager = required!(child.startup) == fsys::StartupMode::Eager;
        Ok(Self { name, url, is_eager, environment: child.environment, origin: Origin::default() })
    }
}

impl Subscription {
    pub fn from_fidl(subscription: fsys::EventSubscription) -> Result<Self> {
        Ok(Self { event: required!(subscription.event_name), is_sync: is_sync(subscription.mode) })
    }
}

fn is_sync(mode: Option<fsys::EventMode>) -> bool {
    mode == Some(fsys::EventMode::Sync)
}

fn dictionary(given: fdata::Dictionary) -> Result<Dictionary> {
    let mut dictionary = Dictionary::new();
    for fdata::DictionaryEntry { key, value } in given.entries.into_iter().flatten() {
        if dictionary.insert(key.clone(), value.map(|value| *value)).is_some() {
            return Err(fault(format!("duplicate key {}", quoted(&key))));
        }
    }
    Ok(dictionary)
}

fn reference(reference: fsys::Ref) -> Result<Ref> {
    Ok(match reference {
        fsys::Ref::Parent(_) => Ref::Parent,
        fsys::Ref::Self_(_) => Ref::Myself,
        fsys::Ref::Framework(_) => Ref::Framework,
        fsys::Ref::Debug(_) => Ref::Debug,
        fsys::Ref::Child(fsys::ChildRef { name, collection: None }) => Ref::Child(name),
        fsys::Ref::Child(_) => return Err(fault("a member of a collection cannot be named here")),
        fsys::Ref::Collection(it) => Ref::Collection(it.name),
        fsys::Ref::Capability(it) => Ref::Capability(it.name),
        fsys::Ref::_Unknown { .. } => return unknown("reference"),
    })
}

fn directory_terms(rights: Option<Rights>, subdir: Option<String>) -> Terms {
    Terms { rights, subdir, ..Terms::default() }
}

fn event_terms(filter: Option<fdata::Dictionary>, mode: Option<fsys::EventMode>) -> Result<Terms> {
    let values = |value| match value {
        Some(DictionaryValue::Str(one)) => BTreeSet::from([one]),
        Some(DictionaryValue::StrVec(many)) => many.into_iter().collect(),
        None => BTreeSet::new(),
    };
    let fields = filter.map(dictionary).transpose()?;
    let filter = fields.map(|it| it.into_iter().map(|(key, it)| (key, values(it))).collect());
    Ok(Terms { filter, is_sync: is_sync(mode), ..Terms::default() })
}

fn use_decl(decl: fsys::UseDecl) -> Result<Use> {
    use fsys::UseDecl as U;
    let origin = Origin::default();
    macro_rules! sourced {
        ($kind:ident, $it:ident.$target:ident, $terms:expr) => {{
            let (source, name) = (reference(required!($it.source))?, required!($it.source_name));
            let target = Some(required!($it.$target));
            Use { kind: Kind::$kind, source, name, target, terms: $terms, origin }
        }};
    }
    let (source, terms) = (Ref::Parent, Terms::default());
    Ok(match decl {
        U::Service(it) => sourced!(Service, it.target_path, terms),
        U::Protocol(it) => sourced!(Protocol, it.target_path, terms),
        U::Directory(it) => {
            sourced!(Directory, it.target_path, directory_terms(it.rights, it.subdir))
        }
        U::Event(it) => sourced!(Event, it.target_name, event_terms(it.filter, it.mode)?),
        U::Storage(it) => {
            let name = required!(it.source_name);
            let target =
                if name == "meta" { it.target_path } else { Some(required!(it.target_path)) };
            Use { kind: Kind::Storage, source, name, target, terms, origin }
        }
        U::Runner(it) => {
            let name = required!(it.source_name);
            Use { kind: Kind::Runner, source, name, target: None, terms, origin }
        }
        _ => return unknown("use"),
    })
}

fn stream(stream: fsys::UseEventStreamDecl) -> Result<Stream> {
    let events = each("events", stream.events, Subscription::from_fidl)?;
    Ok(Stream { path: required!(stream.target_path), events, origin: Origin::default() })
}

/// A link with the four fields that every offer and expose has.
macro_rules! link {
    ($kind:ident, $it:ident) => {
        Link {
            kind: Kind::$kind,
            source: reference(required!($it.source))?,
            source_name: required!($it.source_name),
            target: reference(required!($it.target))?,
            target_name: required!($it.target_name),
            target_path: None,
            terms: Terms::default(),
            is_weak: false,
            origin: Origin::default(),
        }
    };
}

fn expose(decl: fsys::ExposeDecl) -> Result<Link> {
    use fsys::ExposeDecl as E;
    Ok(match decl {
        E::Service(it) => link!(Service, it),
        E::Protocol(it) => link!(Protocol, it),
        E::Directory(it) => {
            Link { terms: directory_terms(it.rights, it.subdir), ..link!(Directory, it) }
        }
        E::Runner(it) => link!(Runner, it),
        E::Resolver(it) => link!(Resolver, it),
        E::_Unknown { .. } => return unknown("expose"),
    })
}

fn offer(decl: fsys::OfferDecl) -> Result<Link> {
    use fsys::OfferDecl as O;
    let weak = Some(fsys::DependencyType::WeakForMigration);
    Ok(match decl {
        O::Service(it) => link!(Service, it),
        O::Protocol(it) => Link { is_weak: it.dependency_type == weak, ..link!(Protocol, it) },
        O::Directory(it) => {
            let terms = directory_terms(it.rights, it.subdir);
            Link { terms, is_weak: it.dependency_type == weak, ..link!(Directory, it) }
        }
        O::Storage(it) => link!(Storage, it),
        O::Runner(it) => link!(Runner, it),
        O::Resolver(it) => link!(Resolver, it),
        O::Event(it) => Link { terms: event_terms(it.filter, it.mode)?, ..link!(Event, it) },
        O::_Unknown { .. } => return unknown("offer"),
    })
}

fn capability(decl: fsys::CapabilityDecl) -> Result<Capability> {
    use fsys::CapabilityDecl as C;
    macro_rules! capability {
        ($kind:ident, $it:ident.$location:ident, $source:expr, $terms:expr) => {{
            let (name, location) = (required!($it.name), required!($it.$location));
            let origin = Origin::default();
            Capability { kind: Kind::$kind, name, source: $source, location, terms: $terms, origin }
        }};
    }
    let (myself, terms) = (Ref::Myself, Terms::default());
    Ok(match decl {
        C::Service(it) => capability!(Service, it.source_path, myself, terms),
        C::Protocol(it) => capability!(Protocol, it.source_path, myself, terms),
        C::Resolver(it) => capability!(Resolver, it.source_path, myself, terms),
        C::Directory(it) => {
            capability!(Directory, it.source_path, myself, directory_terms(it.rights, None))
        }
        C::Runner(it) => {
            capability!(Runner, it.source_path, it.source.map_or(Ok(myself), reference)?, terms)
        }
        C::Storage(it) => {
            let source = reference(required!(it.source))?;
            capability!(Storage, it.backing_dir, source, directory_terms(None, it.subdir))
        }
        C::_Unknown { .. } => return unknown("capability"),
    })
}

fn collection(collection: fsys::CollectionDecl) -> Result<Collection> {
    Ok(Collection {
        name: required!(collection.name),
        is_persistent: required!(collection.durability) == fsys::Durability::Persistent,
        environment: collection.environment,
        origin: Origin::default(),
    })
}

fn environment(decl: fsys::EnvironmentDecl) -> Result<Environment> {
    macro_rules! registration {
        ($kind:ident, $it:ident, $name:ident, $key:ident) => {{
            let (name, key) = (required!($it.$name), required!($it.$key));
            let (source, origin) = (reference(required!($it.source))?, Origin::default());
            Ok(Registration { kind: Kind::$kind, source, name, key, origin })
        }};
    }
    let registrations = [
        each("runners", decl.runners, |it| registration!(Runner, it, source_name, target_name))?,
        each("resolvers", decl.resolvers, |it| registration!(Resolver, it, resolver, scheme))?,
        each("debug_capabilities", decl.debug_capabilities, |debug| match debug {
            fsys::DebugRegistration::Protocol(it) => {
                registration!(Protocol, it, source_name, target_name)
            }
            fsys::DebugRegistration::_Unknown { .. } => unknown("debug capability"),
        })?,
    ];
    Ok(Environment {
        name: required!(decl.name),
        extends_realm: required!(decl.extends) == fsys::EnvironmentExtends::Realm,
        registrations: registrations.concat(),
        stop_timeout_ms: decl.stop_timeout_ms,
        origin: Origin::default(),
    })
}
