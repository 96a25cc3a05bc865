//! The folder that each user of a storage capability has to itself.

use std::fs::File;

use super::prelude::*;
use crate::decl::Capability;

/// A storage capability, with its route followed to the end.
#[derive(Clone)]
pub struct Store {
    name: String,
    /// Absent for the storage that the manager provides.
    backing: Option<Rc<Route>>,
}

/// A store that an instance has opened.
#[derive(Clone)]
pub struct Provision {
    store: Store,
    /// Set once anything that an earlier instance left there is gone.
    is_clean: Latch<bool>,
}

impl Store {
    /// The way from the backing directory to the folder of the instance at `path`. It follows the
    /// whole moniker, so that two capabilities over one directory cannot give out the same folder.
    fn instance_folder(&self, path: &[&ChildName]) -> Vec<String> {
        let subdir = self.backing.iter().filter_map(|route| route.terms.subdir.as_ref());
        let subdir = subdir.flat_map(|it| it.split('/')).map(str::to_owned);
        let steps = path.iter().flat_map(|name| ["children".to_owned(), name.folder()]);
        subdir.chain(steps.skip(1)).collect()
    }

    /// The way to what that instance sees.
    pub fn data_folder(&self, path: &[&ChildName]) -> Vec<String> {
        let leaf = if self.name == "data" { "data".into() } else { format!("data-{}", self.name) };
        [self.instance_folder(path), vec![leaf]].concat()
    }

    fn provider(&self) -> Option<&Instance> {
        match &self.backing.as_ref()?.source {
            Source::Outgoing(provider, _) => Some(provider),
            _ => None,
        }
    }

    fn is_same_as(&self, other: &Self) -> bool {
        let identity = |store: &'_ Self| {
            let backing =
                store.backing.as_ref().map(|it| (it.name.clone(), it.terms.subdir.clone()));
            (store.name.clone(), backing, store.provider().map(Rc::as_ptr))
        };
        identity(self) == identity(other)
    }
}

impl Manager {
    pub async fn store_of(
        &'static self,
        declarer: &Instance,
        storage: &Capability,
    ) -> Result<Store> {
        let backing = self.route(declarer, Need::Backing(storage)).await?;
        Ok(Store { name: storage.name.clone(), backing: Some(Rc::new(backing)) })
    }

    async fn store_at(&'static self, route: &Route) -> Result<Store> {
        match &route.source {
            Source::Storage(declarer, storage) => self.store_of(declarer, storage).await,
            _ => Ok(Store { name: route.name.clone(), backing: None }),
        }
    }

    pub async fn open_backing(&'static self, store: &Store) -> Result<Opener> {
        let node = match &store.backing {
            Some(route) => return self.source_of(route).await,
            None if store.name == builtin::MEMORY_STORAGE => self.memory_storage.clone(),
            None => self.files.host_node(File::open(self.state_folder()?.storage()?)?.into())?,
        };
        Ok(Opener::local(node, &self.files))
    }

    /// The user's folder at the end of `route`, which is made if it is not there.
    pub async fn provision(&'static self, user: &Instance, route: &Route) -> Result<Opener> {
        let store = self.store_at(route).await?;
        let (backing, folder) = (self.open_backing(&store).await?, store.data_folder(&user.path()));
        if user.state.lifecycle().destruction == Destruction::Complete {
            return Err("it has been destroyed".into());
        }
        let known =
            user.state.stores.borrow().iter().find(|it| it.store.is_same_as(&store)).cloned();
        if let Some(Provision { is_clean, .. }) = known {
            is_clean.wait().await.then_some(()).ok_or("the folder could not be cleared")?;
        } else {
            let is_clean = Latch::new();
            user.state.stores.borrow_mut().push(Provision { store, is_clean: is_clean.clone() });
            // A manager that was killed leaves the folders of its transient instances behind.
            let cleared =
                if user.is_durable { Ok(()) } else { self.delete(&backing, &folder).await };
            is_clean.set(cleared.is_ok());
            cleared.map_err(|it| it.because("cannot clear the folder"))?;
        }
        let made = self.descend(&backing, &folder, true).await;
        Ok(made.map_err(|status| format!("cannot make its folder: {status}"))?)
    }

    /// Deletes what a destroyed instance has stored, and returns whether all of that worked.
    pub async fn delete_storage(
        &'static self,
        instance: &Instance,
        is_from_earlier_run: bool,
    ) -> bool {
        let mut stores =
            Vec::from_iter(instance.state.stores.take().into_iter().map(|it| it.store));
        if let Some(parent) = instance.parent.as_ref().filter(|_| is_from_earlier_run) {
            let offers = parent.component().into_iter().flat_map(|it| &it.offers);
            let target = instance.name.as_target();
            for offer in offers.filter(|it| it.kind == Kind::Storage && it.target == target) {
                // What has no route has never been used.
                let Ok(route) = self.route(parent, Need::Link(offer)).await else { continue };
                stores.extend(self.store_at(&route).await);
            }
        }
        let mut is_clean = true;
        for store in &stores {
            // It is not worth starting a provider for what would be cleared before its next use.
            let is_idle = store.provider().is_some_and(|it| it.state.execution.borrow().is_none());
            if is_idle && !instance.is_durable {
                continue;
            }
            let folder = store.instance_folder(&instance.path());
            let deletion = async { self.delete(&self.open_backing(store).await?, &folder).await };
            if let Err(failure) = deletion.await {
                failure
                    .because(format!("cannot delete its storage `{}`", store.name))
                    .log(instance);
                is_clean = false;
            }
        }
        self.prune_later(instance, stores);
        is_clean
    }

    /// The folder of a destroyed instance lies in its parent's, which must go when that does even
    /// if the parent has stored nothing itself.
    fn prune_later(&self, instance: &Instance, stores: Vec<Store>) {
        let Some(parent) = &instance.parent else { return };
        if parent.state.lifecycle().is_marked() {
            let is_clean = Latch::new();
            is_clean.set(true);
            let mut known = parent.state.stores.borrow_mut();
            for store in stores {
                let outlives_parent = store.provider().is_none_or(|it| !it.is_within(parent));
                if outlives_parent && !known.iter().any(|it| it.store.is_same_as(&store)) {
                    known.push(Provision { store, is_clean: is_clean.clone() });
                }
            }
        }
    }
}
