//! From a [`Decl`] to a `ComponentDecl`.

use fidl_bindings::fuchsia_data as fdata;

use super::*;

impl Component {
    pub fn to_fidl(&self) -> fsys::ComponentDecl {
        fn list<T>(items: impl Iterator<Item = T>) -> Option<Vec<T>> {
            Some(items.collect::<Vec<T>>()).filter(|items| !items.is_empty())
        }
        let streams = self.streams.iter().map(stream);
        fsys::ComponentDecl {
            program: self.program.as_ref().map(dictionary_to_fidl),
            uses: list(self.uses.iter().filter_map(use_decl).chain(streams)),
            exposes: list(self.exposes.iter().filter_map(expose)),
            offers: list(self.offers.iter().map(offer)),
            capabilities: list(self.capabilities.iter().filter_map(capability)),
            children: list(self.children.iter().map(child)),
            collections: list(self.collections.iter().map(collection)),
            environments: list(self.environments.iter().map(environment)),
            facets: self.facets.clone(),
        }
    }
}

pub fn dictionary_to_fidl(dictionary: &Dictionary) -> fdata::Dictionary {
    let entries = dictionary.iter().map(|(key, value)| fdata::DictionaryEntry {
        key: key.clone(),
        value: value.clone().map(Box::new),
    });
    fdata::Dictionary { entries: Some(entries.collect()) }
}

fn reference(reference: &Ref) -> Option<fsys::Ref> {
    Some(match reference.clone() {
        Ref::Parent => fsys::Ref::Parent(fsys::ParentRef {}),
        Ref::Myself => fsys::Ref::Self_(fsys::SelfRef {}),
        Ref::Framework => fsys::Ref::Framework(fsys::FrameworkRef {}),
        Ref::Debug => fsys::Ref::Debug(fsys::DebugRef {}),
        Ref::Child(name) => fsys::Ref::Child(fsys::ChildRef { name, collection: None }),
        Ref::Collection(name) => fsys::Ref::Collection(fsys::CollectionRef { name }),
        Ref::Capability(name) => fsys::Ref::Capability(fsys::CapabilityRef { name }),
    })
}

fn mode(is_sync: bool) -> Option<fsys::EventMode> {
    Some(if is_sync { fsys::EventMode::Sync } else { fsys::EventMode::Async })
}

fn filter(terms: &Terms) -> Option<fdata::Dictionary> {
    let fields = terms.filter.as_ref()?.iter().map(|(field, values)| {
        (field.clone(), Some(DictionaryValue::StrVec(values.iter().cloned().collect())))
    });
    Some(dictionary_to_fidl(&fields.collect()))
}

fn use_decl(used: &Use) -> Option<fsys::UseDecl> {
    use fsys::{UseDecl as U, *};
    let (source, source_name) = (reference(&used.source), Some(used.name.clone()));
    let (target_path, terms) = (used.target.clone(), &used.terms);
    Some(match used.kind {
        Kind::Service => U::Service(UseServiceDecl { source, source_name, target_path }),
        Kind::Protocol => U::Protocol(UseProtocolDecl { source, source_name, target_path }),
        Kind::Directory => {
            let (rights, subdir) = (terms.rights, terms.subdir.clone());
            U::Directory(UseDirectoryDecl { source, source_name, target_path, rights, subdir })
        }
        Kind::Storage => U::Storage(UseStorageDecl { source_name, target_path }),
        Kind::Runner => U::Runner(UseRunnerDecl { source_name }),
        Kind::Event => {
            let (filter, mode) = (filter(terms), mode(terms.is_sync));
            U::Event(UseEventDecl { source, source_name, target_name: target_path, filter, mode })
        }
        Kind::Resolver => return None,
    })
}

fn stream(stream: &Stream) -> fsys::UseDecl {
    let events = stream.events.iter().map(|it| fsys::EventSubscription {
        event_name: Some(it.event.clone()),
        mode: mode(it.is_sync),
    });
    let (target_path, events) = (Some(stream.path.clone()), Some(events.collect()));
    fsys::UseDecl::EventStream(fsys::UseEventStreamDecl { target_path, events })
}

/// A table with the four fields that every offer and expose has, and any others.
macro_rules! link {
    ($table:ident, $link:ident $(, $field:ident)*) => {
        fsys::$table {
            source: reference(&$link.source),
            source_name: Some($link.source_name.clone()),
            target: reference(&$link.target),
            target_name: Some($link.target_name.clone()),
            $($field),*
        }
    };
}

fn expose(link: &Link) -> Option<fsys::ExposeDecl> {
    use fsys::ExposeDecl as E;
    let (rights, subdir) = (link.terms.rights, link.terms.subdir.clone());
    Some(match link.kind {
        Kind::Service => E::Service(link!(ExposeServiceDecl, link)),
        Kind::Protocol => E::Protocol(link!(ExposeProtocolDecl, link)),
        Kind::Directory => E::Directory(link!(ExposeDirectoryDecl, link, rights, subdir)),
        Kind::Runner => E::Runner(link!(ExposeRunnerDecl, link)),
        Kind::Resolver => E::Resolver(link!(ExposeResolverDecl, link)),
        Kind::Storage | Kind::Event => return None,
    })
}

fn offer(link: &Link) -> fsys::OfferDecl {
    use fsys::DependencyType::{Strong, WeakForMigration};
    use fsys::OfferDecl as O;
    let (rights, subdir) = (link.terms.rights, link.terms.subdir.clone());
    let (filter, mode) = (filter(&link.terms), mode(link.terms.is_sync));
    let dependency_type = Some(if link.is_weak { WeakForMigration } else { Strong });
    match link.kind {
        Kind::Service => O::Service(link!(OfferServiceDecl, link)),
        Kind::Protocol => O::Protocol(link!(OfferProtocolDecl, link, dependency_type)),
        Kind::Directory => {
            O::Directory(link!(OfferDirectoryDecl, link, rights, subdir, dependency_type))
        }
        Kind::Storage => O::Storage(link!(OfferStorageDecl, link)),
        Kind::Runner => O::Runner(link!(OfferRunnerDecl, link)),
        Kind::Resolver => O::Resolver(link!(OfferResolverDecl, link)),
        Kind::Event => O::Event(link!(OfferEventDecl, link, mode, filter)),
    }
}

fn capability(capability: &Capability) -> Option<fsys::CapabilityDecl> {
    use fsys::{CapabilityDecl as C, *};
    let (name, source_path) = (Some(capability.name.clone()), Some(capability.location.clone()));
    let (source, terms) = (reference(&capability.source), capability.terms.clone());
    Some(match capability.kind {
        Kind::Service => C::Service(ServiceDecl { name, source_path }),
        Kind::Protocol => C::Protocol(ProtocolDecl { name, source_path }),
        Kind::Directory => C::Directory(DirectoryDecl { name, source_path, rights: terms.rights }),
        Kind::Storage => {
            C::Storage(StorageDecl { name, source, backing_dir: source_path, subdir: terms.subdir })
        }
        Kind::Runner => C::Runner(RunnerDecl { name, source, source_path }),
        Kind::Resolver => C::Resolver(ResolverDecl { name, source_path }),
        Kind::Event => return None,
    })
}

fn child(child: &Child) -> fsys::ChildDecl {
    use fsys::StartupMode::{Eager, Lazy};
    fsys::ChildDecl {
        name: Some(child.name.clone()),
        url: Some(child.url.clone()),
        startup: Some(if child.is_eager { Eager } else { Lazy }),
        environment: child.environment.clone(),
    }
}

fn collection(collection: &Collection) -> fsys::CollectionDecl {
    use fsys::Durability::{Persistent, Transient};
    fsys::CollectionDecl {
        name: Some(collection.name.clone()),
        durability: Some(if collection.is_persistent { Persistent } else { Transient }),
        environment: collection.environment.clone(),
    }
}

fn environment(environment: &Environment) -> fsys::EnvironmentDecl {
    use fsys::EnvironmentExtends as Extends;
    let mut decl = fsys::EnvironmentDecl {
        name: Some(environment.name.clone()),
        extends: Some(if environment.extends_realm { Extends::Realm } else { Extends::None }),
        stop_timeout_ms: environment.stop_timeout_ms,
        ..Default::default()
    };
    for it in &environment.registrations {
        let source = reference(&it.source);
        let (source_name, target_name) = (Some(it.name.clone()), Some(it.key.clone()));
        match it.kind {
            Kind::Runner => {
                let runner = fsys::RunnerRegistration { source_name, source, target_name };
                decl.runners.get_or_insert_default().push(runner);
            }
            Kind::Resolver => {
                let (resolver, scheme) = (source_name, target_name);
                let resolver = fsys::ResolverRegistration { resolver, source, scheme };
                decl.resolvers.get_or_insert_default().push(resolver);
            }
            _ => {
                let protocol = fsys::DebugProtocolRegistration { source, source_name, target_name };
                let debug = fsys::DebugRegistration::Protocol(protocol);
                decl.debug_capabilities.get_or_insert_default().push(debug);
            }
        }
    }
    decl
}
