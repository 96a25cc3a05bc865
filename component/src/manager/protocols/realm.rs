//! `Realm` and `ChildIterator`.

use ComponentError as Error;
use fsys::{ChildIteratorRequest, RealmRequest};

use crate::decl::{Child, Collection, names};
use crate::manager::prelude::*;

/// So many references of the greatest length fit in a message.
const BATCH: usize = 128;

/// `DestroyChild` answers when the child is gone, or after this long: what holds it up may be the
/// caller itself, as a `SYNC` subscriber.
const DESTRUCTION_WAIT: zx::Duration = zx::Duration::from_millis(250);

impl Manager {
    pub(super) fn serve_realm(&'static self, realm: Instance, channel: Channel) {
        self.serve_messages(channel, move |mut message| {
            let objection = message.handles().first_mut().and_then(replace_if_unfit);
            Ok(self.answer_realm(realm.clone(), RealmRequest::decode(message)?, objection))
        });
    }

    async fn answer_realm(
        &'static self,
        realm: Instance,
        request: RealmRequest,
        objection: Option<Error>,
    ) -> fidl::Result<()> {
        match request {
            RealmRequest::ListChildren { responder, .. } if objection.is_some() => {
                responder.send(objection.map_or(Ok(()), Err))
            }
            RealmRequest::BindChild { responder, .. } if objection.is_some() => {
                responder.send(Err(Error::InvalidArguments))
            }
            RealmRequest::BindChild { child, exposed_dir, responder } => {
                responder.send(self.bind_child(&realm, child, exposed_dir.into()).await)
            }
            RealmRequest::CreateChild { collection, decl, responder } => {
                responder.send(self.create_child(&realm, &collection.name, decl).await)
            }
            RealmRequest::DestroyChild { child, responder } => {
                responder.send(self.destroy_child(&realm, child).await)
            }
            RealmRequest::ListChildren { collection, iter, responder } => {
                responder.send(self.list_children(&realm, collection.name, iter.into()))
            }
        }
    }

    async fn bind_child(
        &'static self,
        realm: &Instance,
        child: fsys::ChildRef,
        exposed: Channel,
    ) -> Result<(), Error> {
        let child = find_child(realm, &child_name(child)?)?;
        let execution = self.start(&child).await?;
        self.serve_exposed(&child, &execution, exposed);
        Ok(())
    }

    async fn create_child(
        &'static self,
        realm: &Instance,
        collection: &str,
        decl: fsys::ChildDecl,
    ) -> Result<(), Error> {
        let decl =
            Child::from_fidl(decl).ok().filter(|it| !it.is_eager && it.environment.is_none());
        let decl = decl.ok_or(Error::InvalidArguments)?;
        let collection = find_collection(realm, collection)?;
        while let Some(earlier) = realm.child(&ChildName::member(&collection.name, &decl.name)) {
            if !earlier.state.lifecycle().is_marked() {
                return Err(Error::InstanceAlreadyExists);
            }
            earlier.state.changed.until(|| !earlier.is_attached()).await;
        }
        if realm.state.lifecycle().is_leaving() {
            return Err(Error::InstanceDied);
        }
        let unavailable = |failure: Failure| {
            failure.because(format!("cannot create `{}`", decl.name)).log(realm);
            Error::ResourceUnavailable
        };
        let member = realm
            .add_member(collection, &decl.name, &decl.url)
            .map_err(|it| unavailable(it.into()))?;
        if member.is_durable {
            let recorded = self.state_folder().and_then(|it| it.record(&member.path(), &decl.url));
            recorded.map_err(unavailable).inspect_err(|_| member.remove())?;
        }
        self.announce(&member);
        Ok(())
    }

    async fn destroy_child(
        &'static self,
        realm: &Instance,
        child: fsys::ChildRef,
    ) -> Result<(), Error> {
        let name = child_name(child)?;
        find_collection(realm, name.collection.as_ref().ok_or(Error::InvalidArguments)?)?;
        let member = find_child(realm, &name)?;
        if member.is_durable {
            self.state_folder().and_then(|it| it.doom(&member.path())).map_err(|failure| {
                failure.because("cannot be destroyed").log(&member);
                Error::Internal
            })?;
        }
        self.begin_destruction(&member);
        let is_gone = member.state.until(|it| it.destruction == Destruction::Complete);
        self.tasks.within(DESTRUCTION_WAIT, is_gone).await;
        Ok(())
    }

    fn list_children(
        &'static self,
        realm: &Instance,
        collection: String,
        iterator: Channel,
    ) -> Result<(), Error> {
        find_collection(realm, &collection)?;
        let members =
            realm.members(&collection).into_iter().filter(|it| !it.state.lifecycle().is_marked());
        let references = members.map(|it| fsys::ChildRef {
            name: it.name.name.clone(),
            collection: Some(collection.clone()),
        });
        let mut rest = Vec::from_iter(references).into_iter();
        self.serve::<fsys::ChildIteratorMarker, _>(iterator, move |request| {
            let ChildIteratorRequest::Next { responder } = request;
            let batch = Vec::from_iter(rest.by_ref().take(BATCH));
            async move { responder.send(&batch) }
        });
        Ok(())
    }
}

/// A channel that lacks rights would fail to decode, which ends the connection. To answer with an
/// error instead, this puts a stand-in in its place.
fn replace_if_unfit(given: &mut zx::HandleInfo) -> Option<Error> {
    let usual = zx::Rights::from_bits_retain(zx::sys::ZX_DEFAULT_CHANNEL_RIGHTS);
    if given.object_type != zx::ObjectType::CHANNEL || given.rights.contains(usual) {
        return None;
    }
    let can_wait = given.rights.contains(zx::Rights::WAIT);
    (given.handle, given.rights) = (Channel::try_create().ok()?.0.into(), usual);
    Some(if can_wait { Error::AccessDenied } else { Error::InvalidArguments })
}

fn child_name(fsys::ChildRef { name, collection }: fsys::ChildRef) -> Result<ChildName, Error> {
    Some(ChildName { collection, name }).filter(ChildName::is_valid).ok_or(Error::InvalidArguments)
}

/// A component may still tidy its realm while it is asked to stop.
fn check_alive(realm: &Instance) -> Result<(), Error> {
    let lifecycle = realm.state.lifecycle();
    let is_gone = lifecycle.is_marked() || lifecycle.shutdown == Shutdown::Complete;
    if is_gone { Err(Error::InstanceDied) } else { Ok(()) }
}

fn find_child(realm: &Instance, name: &ChildName) -> Result<Instance, Error> {
    check_alive(realm)?;
    realm.child(name).filter(|it| !it.state.lifecycle().is_marked()).ok_or(Error::InstanceNotFound)
}

fn find_collection<'a>(realm: &'a Instance, name: &str) -> Result<&'a Collection, Error> {
    names::child(name).map_err(|_| Error::InvalidArguments)?;
    check_alive(realm)?;
    realm.component().and_then(|it| it.collection(name)).ok_or(Error::CollectionNotFound)
}
