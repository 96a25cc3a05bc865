//! Finding out what an instance is.

use std::fs::File;
use std::path::PathBuf;

use super::events::Happening;
use super::folders::PATIENCE;
use super::prelude::*;
use crate::decl::Component;

pub struct Package {
    pub contents: Opener,
    /// Where it is, if it is a folder of the host.
    pub path: Option<PathBuf>,
}

struct Resolution {
    url: String,
    component: Rc<Component>,
    package: Option<Package>,
}

impl Manager {
    /// Tells subscribers of a new instance. It cannot be resolved until they are done.
    pub fn announce(&'static self, instance: &Instance) {
        let (instance, resumptions) =
            (instance.clone(), self.emit(instance, Happening::Discovered));
        if resumptions.is_empty() {
            return instance.state.set(&instance.state.is_discovered, true);
        }
        self.tasks.spawn(async move {
            resumptions.wait().await;
            instance.state.set(&instance.state.is_discovered, true);
        });
    }

    /// A failure is not remembered, so the next request tries again.
    pub async fn resolve(&'static self, instance: &Instance) -> Result<Rc<Component>> {
        let state = &instance.state;
        if instance.component().is_none() {
            self.await_release(instance).await;
        }
        state.changed.until(|| state.is_discovered.get() && !state.is_resolving.get()).await;
        if let Some(component) = instance.component() {
            return Ok(component.clone());
        }
        state.is_resolving.set(true);
        let resolved = match Box::pin(self.fetch(instance)).await {
            Ok(resolution) => self.adopt(instance, resolution),
            Err(failure) => Err(failure),
        };
        let resolved =
            resolved.map_err(|it| it.because(format!("cannot resolve {}", quoted(&instance.url))));
        let happening = match &resolved {
            Ok(_) => Happening::Resolved,
            Err(failure) => Happening::Failed(fsys::EventType::Resolved, None, failure.clone()),
        };
        self.emit(instance, happening).wait().await;
        state.set(&state.is_resolving, false);
        let is_new = |child: &&Instance| !child.state.is_discovered.get();
        instance.children().iter().filter(is_new).for_each(|child| self.announce(child));
        resolved
    }

    /// Waits for each ancestor that uses `BlockingEventSource` to start its tree.
    async fn await_release(&'static self, instance: &Instance) {
        let mut below = instance;
        while let Some(above) = &below.parent {
            if above.state.is_holding_tree.get() {
                self.start_soon(above);
                above.state.changed.until(|| !above.state.is_holding_tree.get()).await;
            }
            below = above;
        }
    }

    async fn fetch(&'static self, instance: &Instance) -> Result<Resolution> {
        let url = instance.absolute_url();
        let route = self.route(instance, Need::Resolver).await?;
        if matches!(route.source, Source::AboveRoot) {
            let found = self.packages.borrow_mut().resolve(&url)?;
            let package = Some(self.host_package(found.package));
            return Ok(Resolution { url: found.url, component: found.component, package });
        }
        let (resolver, asked) = (self.connect_to(instance, &route).await?, url.clone());
        let call = move || {
            let resolver = fsys::ComponentResolverProxy::new(resolver);
            resolver.with_deadline(zx::Time::after(PATIENCE)).resolve(&asked)
        };
        let called = self.tasks.blocking(call).await?;
        let (status, answer) = called.map_err(|it| format!("its resolver failed: {it}"))?;
        Status::ok(status.into_raw()).map_err(|it| format!("its resolver answered {it}"))?;
        let decl = answer.decl.ok_or("its resolver gave no declaration")?;
        let directory = answer.package.and_then(|package| package.package_dir);
        let contents = directory.map(|it| Opener::remote(it.into(), &self.tasks));
        Ok(Resolution {
            url: answer.resolved_url.unwrap_or(url),
            component: Rc::new(Component::from_fidl(decl)?),
            package: contents.map(|contents| Package { contents, path: None }),
        })
    }

    /// It costs no descriptor until it is opened.
    fn host_package(&'static self, path: PathBuf) -> Package {
        let folder = path.clone();
        let contents = Opener::new(move |path, flags, object| {
            let folder = File::open(&folder).map_err(|_| Status::NOT_FOUND);
            match folder.and_then(|folder| self.files.host_node(folder.into())) {
                Ok(node) => Opener::local(node, &self.files).open(path, flags, object),
                Err(status) => refuse(object, status),
            }
        });
        Package { contents, path: Some(path) }
    }

    fn adopt(&'static self, instance: &Instance, resolution: Resolution) -> Result<Rc<Component>> {
        let (Resolution { url, component, package }, state) = (resolution, &instance.state);
        if state.lifecycle().shutdown != Shutdown::NotBegun {
            return Err("it has been shut down".into());
        }
        let has_records =
            instance.is_durable && component.collections.iter().any(|it| it.is_persistent);
        let records =
            if has_records { self.state_folder()?.members(&instance.path())? } else { Vec::new() };
        instance.resolve(url, component.clone())?;
        state.package.replace(package.map(Rc::new));
        let blocks = |it: &crate::decl::Use| it.name == builtin::BLOCKING_EVENT_SOURCE;
        let can_release = component.program.is_some() && !state.lifecycle().is_marked();
        state.is_holding_tree.set(can_release && component.uses_of(Kind::Protocol).any(blocks));
        self.open_static_streams(instance, &component);

        for record in records {
            // A record of a collection that the manifest no longer has is left for one that does.
            let collection = record.name.collection.and_then(|it| component.collection(&it));
            let Some(collection) = collection.filter(|it| it.is_persistent) else { continue };
            let Ok(member) = instance.add_member(collection, &record.name.name, &record.url) else {
                continue;
            };
            member.state.is_restored.set(true);
            if record.is_being_destroyed {
                self.begin_destruction(&member);
            }
        }
        Ok(component)
    }
}
