//! Intrusive lists.

use std::marker::PhantomData;

use super::{Far, Field, Link, Ref, Txn};

/// A type that can be on a [`List`]. One that can be on several at once has a `Role` for each.
pub trait Linked<Role = ()>: Sized + 'static {
    fn links(&self) -> &Links<Self>;
}

/// A node's place in a list, guarded by that list's lock.
#[repr(transparent)]
pub struct Links<T>(Field<Neighbours<T>>);

/// One word, so that changing both costs one log entry.
#[repr(C, align(8))]
struct Neighbours<T> {
    previous: Option<Ref<T>>,
    next: Option<Ref<T>>,
}

/// A doubly linked list, one word long. The first node's `previous` is the last node.
#[repr(transparent)]
pub struct List<T, Role = ()>(Link<T>, PhantomData<Role>);

impl<T: Linked<Role>, Role> List<T, Role> {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.get().is_none()
    }

    #[inline]
    pub fn first(&self) -> Option<&'static T> {
        #[cfg(test)]
        self.audit(None);
        self.0.target()
    }

    /// The nodes in order. The node just yielded may be removed before the next is asked for.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = &'static T> + use<T, Role> {
        std::iter::successors(self.first(), |node| Self::neighbours(node).next.map(Ref::get))
    }

    #[inline(always)]
    pub fn push_back(&self, tx: &Txn, node: &T) {
        let this = Some(Ref::to(node));
        let Some(first) = self.first() else {
            node.links().0.set(tx, Neighbours { previous: this, next: None });
            return self.0.set(tx, this);
        };
        let last = Self::neighbours(first).previous;
        node.links().0.set(tx, Neighbours { previous: last, next: None });
        Self::set_next(tx, last, this);
        Self::set_previous(tx, first, this);
    }

    #[inline]
    pub fn push_front(&self, tx: &Txn, node: &T) {
        let Some(first) = self.first() else { return self.push_back(tx, node) };
        let last = Self::neighbours(first).previous;
        node.links().0.set(tx, Neighbours { previous: last, next: self.0.get() });
        Self::set_previous(tx, first, Some(Ref::to(node)));
        self.0.point_to(tx, node);
    }

    #[inline]
    pub fn pop_front(&self, tx: &Txn) -> Option<&'static T> {
        self.first().inspect(|node| self.remove(tx, node))
    }

    /// `node` must be on this list.
    #[inline(always)]
    pub fn remove(&self, tx: &Txn, node: &T) {
        #[cfg(test)]
        self.audit(Some(node));
        let Neighbours { previous, next } = Self::neighbours(node);
        if self.0.get() == Some(Ref::to(node)) {
            self.0.set(tx, next);
        } else {
            Self::set_next(tx, previous, next);
        }
        if let Some(successor) = next.or(self.0.get()) {
            Self::set_previous(tx, &successor, previous);
        }
    }

    /// Checks that the links agree in both directions, and that `member` is among the nodes.
    #[cfg(test)]
    fn audit(&self, member: Option<&T>) {
        if !super::audit::checks_each_use() {
            return;
        }
        let (first, mut missing) = (self.0.get(), member.map(Ref::to));
        for node in std::iter::successors(first, |node| Self::neighbours(node).next) {
            let next = Self::neighbours(&node).next;
            let back = next.or(first).and_then(|next| Self::neighbours(&next).previous);
            assert!(next != first && back == Some(node), "a list's links disagree");
            missing.take_if(|member| *member == node);
        }
        assert!(missing.is_none(), "a node is not on its list");
    }

    fn neighbours(node: &T) -> Neighbours<T> {
        node.links().0.get()
    }

    fn set_next(tx: &Txn, node: Option<Ref<T>>, next: Option<Ref<T>>) {
        if let Some(node) = node {
            node.links().0.update(tx, |neighbours| Neighbours { next, ..neighbours });
        }
    }

    fn set_previous(tx: &Txn, node: &T, previous: Option<Ref<T>>) {
        node.links().0.update(tx, |neighbours| Neighbours { previous, ..neighbours });
    }
}

impl<'a, T, Role> Far<'a, List<T, Role>> {
    /// The nodes in order, for as long as each leads back to the one before. So it cannot loop.
    pub fn nodes(self, links: impl Fn(Far<'a, T>) -> Far<'a, Links<T>>) -> Vec<Far<'a, T>> {
        let neighbours = |node| links(node).cast::<[u32; 2]>().read();
        let Some(first) = self.cast::<Link<T>>().target() else { return Vec::new() };
        let (mut nodes, mut last) = (vec![first], first);
        while let [_, next @ (1..)] = neighbours(last) {
            let next = self.at(next);
            if !self.expect(next != first && neighbours(next)[0] == last.offset()) {
                break;
            }
            nodes.push(next);
            last = next;
        }
        self.expect(neighbours(first)[0] == last.offset());
        nodes
    }
}

impl<T, Role> Default for List<T, Role> {
    fn default() -> Self {
        Self(Link::default(), PhantomData)
    }
}

impl<T> Default for Links<T> {
    fn default() -> Self {
        Self(Field::new(Neighbours { previous: None, next: None }))
    }
}

impl<T> Clone for Neighbours<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Neighbours<T> {}
