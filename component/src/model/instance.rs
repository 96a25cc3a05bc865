//! One node of the tree.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;
use std::{fmt, iter, ptr};

use fidl_bindings::fuchsia_component::MAX_MONIKER_LENGTH;

use super::ChildName;
use crate::decl::{Collection, Component, Origin, Result};
use crate::url;

/// `S` is whatever the tree's user keeps for each instance. An instance displays as its moniker:
/// `/`, or `/child/collection:member`.
pub struct Instance<S = ()> {
    pub parent: Option<Rc<Self>>,
    pub name: ChildName,
    /// As the parent gave it.
    pub url: String,
    /// The name of one of the parent's environments.
    pub environment: Option<String>,
    /// Whether it is still there after the manager has restarted.
    pub is_durable: bool,
    pub state: S,
    /// Tells apart the members that have had one name. It is 0 for other children.
    serial: u32,
    last_serial: Cell<u32>,
    /// Of the longest moniker that an event can give for it.
    moniker_length: usize,
    resolution: OnceCell<(String, Rc<Component>)>,
    children: RefCell<BTreeMap<ChildName, Rc<Self>>>,
}

impl<S: Default> Instance<S> {
    pub fn root(url: String) -> Rc<Self> {
        Rc::new(Self::detached(url))
    }

    fn detached(url: String) -> Self {
        Self {
            parent: None,
            name: ChildName::default(),
            url,
            environment: None,
            is_durable: true,
            state: S::default(),
            serial: 0,
            last_serial: Cell::new(0),
            moniker_length: ".".len(),
            resolution: OnceCell::new(),
            children: RefCell::default(),
        }
    }

    /// Gives the instance its declaration, and with that its static children.
    pub fn resolve(self: &Rc<Self>, url: String, component: Rc<Component>) -> Result<()> {
        let statics = self.lineage().take_while(|it| it.name.collection.is_none());
        let mut above = statics.filter_map(|it| it.parent.as_ref());
        if let Some(same) = above.find(|it| it.resolved_url() == Some(&url)) {
            return self
                .origin()
                .fail(format!("endless recursion: it is the same component as {same}"));
        }
        let children = component.children.iter().map(|decl| {
            let child = self.new_child(ChildName::fixed(&decl.name), &decl.url, 0, &decl.origin)?;
            let child = Self { environment: decl.environment.clone(), ..child };
            Ok((child.name.clone(), Rc::new(child)))
        });
        let children = children.collect::<Result<_>>()?;
        if self.resolution.set((url, component)).is_ok() {
            self.children.replace(children);
        }
        Ok(())
    }

    /// Adds a child to one of its collections, which must not have one of that name.
    pub fn add_member(self: &Rc<Self>, to: &Collection, name: &str, url: &str) -> Result<Rc<Self>> {
        let serial = self.last_serial.get().wrapping_add(1).max(1);
        let member = Rc::new(Self {
            environment: to.environment.clone(),
            is_durable: self.is_durable && to.is_persistent,
            ..self.new_child(ChildName::member(&to.name, name), url, serial, &to.origin)?
        });
        self.last_serial.set(serial);
        self.children.borrow_mut().insert(member.name.clone(), member.clone());
        Ok(member)
    }

    fn new_child(
        self: &Rc<Self>,
        name: ChildName,
        url: &str,
        serial: u32,
        at: &Origin,
    ) -> Result<Self> {
        let moniker_length = self.moniker_length + format!("/{name}:{serial}").len();
        if moniker_length > MAX_MONIKER_LENGTH as usize {
            return at.fail(format!(
                "the tree is too deep: a moniker has over {MAX_MONIKER_LENGTH} bytes"
            ));
        }
        let (parent, is_durable) = (Some(self.clone()), self.is_durable);
        Ok(Self { parent, name, is_durable, serial, moniker_length, ..Self::detached(url.into()) })
    }
}

impl<S> Instance<S> {
    /// Absent until it is resolved.
    pub fn component(&self) -> Option<&Rc<Component>> {
        self.resolution.get().map(|(_, component)| component)
    }

    pub fn resolved_url(&self) -> Option<&str> {
        self.resolution.get().map(|(url, _)| &**url)
    }

    /// Its URL, joined to its parent's if it is relative.
    pub fn absolute_url(&self) -> String {
        match self.parent.as_ref().and_then(|parent| parent.resolved_url()) {
            Some(base) if url::scheme(&self.url).is_none() => url::join(base, &self.url),
            _ => self.url.clone(),
        }
    }

    /// Where its parent's manifest declares it.
    pub fn origin(&self) -> Origin {
        let component = self.parent.as_ref().and_then(|parent| parent.component());
        let origin = component.and_then(|component| match &self.name.collection {
            None => component.child(&self.name.name).map(|it| &it.origin),
            Some(collection) => component.collection(collection).map(|it| &it.origin),
        });
        origin.cloned().unwrap_or_default()
    }

    /// Whether it is destroyed when its parent stops.
    pub fn is_transient(&self) -> bool {
        let declaration =
            || self.parent.as_ref()?.component()?.collection(self.name.collection.as_ref()?);
        declaration().is_some_and(|collection| !collection.is_persistent)
    }

    pub fn child(&self, name: &ChildName) -> Option<Rc<Self>> {
        self.children.borrow().get(name).cloned()
    }

    pub fn children(&self) -> Vec<Rc<Self>> {
        self.children.borrow().values().cloned().collect()
    }

    pub fn members(&self, collection: &str) -> Vec<Rc<Self>> {
        let children = self.children.borrow();
        let onward = children.range(ChildName::member(collection, "")..);
        let within = onward.take_while(|(name, _)| name.collection.as_deref() == Some(collection));
        within.map(|(_, member)| member.clone()).collect()
    }

    /// Whether its parent still has it.
    pub fn is_attached(&self) -> bool {
        let namesake = self.parent.as_ref().and_then(|parent| parent.child(&self.name));
        namesake.is_some_and(|it| ptr::eq(&*it, self))
    }

    /// Takes it out of its parent.
    pub fn remove(&self) {
        if let Some(parent) = &self.parent {
            parent.children.borrow_mut().remove(&self.name);
        }
    }

    /// Itself, its parent, and so on to the root.
    pub fn lineage(&self) -> impl Iterator<Item = &Self> {
        iter::successors(Some(self), |instance| instance.parent.as_deref())
    }

    /// Itself and all below it, each before its children.
    pub fn subtree(self: &Rc<Self>) -> impl Iterator<Item = Rc<Self>> + use<S> {
        let mut stack = vec![self.clone()];
        iter::from_fn(move || {
            stack.pop().inspect(|next| stack.extend(next.children.borrow().values().rev().cloned()))
        })
    }

    pub fn is_within(&self, scope: &Self) -> bool {
        self.lineage().any(|it| ptr::eq(it, scope))
    }

    /// The names on the way down from the root.
    pub fn path(&self) -> Vec<&ChildName> {
        let mut names: Vec<_> = self.lineage().map(|it| &it.name).collect();
        names.pop();
        names.reverse();
        names
    }

    /// The way from `scope`: `\NAME:N` for each step up, and `/NAME:N` for each step down.
    pub fn moniker_from(&self, scope: &Self) -> String {
        let (mut up, mut down) = (Vec::from_iter(scope.lineage()), Vec::from_iter(self.lineage()));
        while up.last().zip(down.last()).is_some_and(|(a, b)| ptr::eq(*a, *b)) {
            up.pop();
            down.pop();
        }
        let steps = up.iter().map(|it| ('\\', it)).chain(down.iter().rev().map(|it| ('/', it)));
        steps.fold(".".into(), |text, (way, it)| text + &format!("{way}{}:{}", it.name, it.serial))
    }
}

impl<S> fmt::Display for Instance<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.parent {
            None => f.write_str("/"),
            Some(_) => self.path().iter().try_for_each(|name| write!(f, "/{name}")),
        }
    }
}
