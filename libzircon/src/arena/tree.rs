//! Intrusive ordered trees.
//!
//! A tree is a treap whose priorities are a hash of where each node lies in the arena. Its depth is
//! logarithmic whatever the keys are, and a change takes about two rotations, so it logs little.

use std::marker::PhantomData;

use super::{Link, Ref, Txn};

/// A type that can be in a [`Tree`]. One that can be in several at once has a `Role` for each.
pub trait Ordered<Role = ()>: Sized + 'static {
    type Key: Ord + Copy;

    /// While the node is in a tree, this may change only in ways that keep the order.
    fn key(&self) -> Self::Key;

    fn branches(&self) -> &Branches<Self>;
}

/// A node's place in a tree, guarded by that tree's lock.
#[repr(C)]
pub struct Branches<T> {
    parent: Link<T>,
    children: [Link<T>; 2],
}

const LEFT: usize = 0;
const RIGHT: usize = 1;

/// Nodes in the order of their keys, and of their insertion where keys are equal. One word long.
#[repr(transparent)]
pub struct Tree<T, Role = ()>(Link<T>, PhantomData<Role>);

impl<T: Ordered<Role>, Role> Tree<T, Role> {
    pub fn is_empty(&self) -> bool {
        self.0.get().is_none()
    }

    pub fn first(&self) -> Option<&'static T> {
        #[cfg(test)]
        self.audit();
        self.0.target().map(|root| Self::outermost(root, LEFT))
    }

    /// The last node whose key is at most `key`.
    pub fn floor(&self, key: T::Key) -> Option<&'static T> {
        self.boundary(|node| node.key() <= key)[LEFT]
    }

    /// The first node whose key is at least `key`.
    pub fn ceiling(&self, key: T::Key) -> Option<&'static T> {
        self.boundary(|node| node.key() < key)[RIGHT]
    }

    /// The node after `node`, which must be in this tree.
    pub fn successor(&self, node: &T) -> Option<&'static T> {
        Self::next(node)
    }

    /// The nodes in order. The node just yielded may be removed before the next is asked for.
    pub fn iter(&self) -> impl Iterator<Item = &'static T> + use<T, Role> {
        self.iter_from(self.first())
    }

    /// Like `iter`, from a node that one of the other methods found.
    pub fn iter_from(
        &self,
        first: Option<&'static T>,
    ) -> impl Iterator<Item = &'static T> + use<T, Role> {
        std::iter::successors(first, |node| Self::next(node))
    }

    pub fn insert(&self, tx: &Txn, node: &T) {
        #[cfg(test)]
        self.audit();
        let (mut parent, mut slot) = (None, &self.0);
        while let Some(above) = slot.target() {
            parent = slot.get();
            slot = &above.branches().children[usize::from(above.key() <= node.key())];
        }
        slot.point_to(tx, node);
        let branches = node.branches();
        branches.parent.set(tx, parent);
        for child in branches.children.iter().filter(|child| child.get().is_some()) {
            child.set(tx, None);
        }
        while let Some(parent) =
            branches.parent.target().filter(|&parent| priority(parent) < priority(node))
        {
            self.rotate(tx, node, parent);
        }
    }

    /// `node` must be in this tree.
    pub fn remove(&self, tx: &Txn, node: &T) {
        #[cfg(test)]
        self.audit();
        let Branches { parent, children: [left, right] } = node.branches();
        while let (Some(left), Some(right)) = (left.target(), right.target()) {
            self.rotate(tx, if priority(left) > priority(right) { left } else { right }, node);
        }
        let heir = left.get().or(right.get());
        self.slot_of(node).set(tx, heir);
        if let Some(heir) = heir {
            heir.branches().parent.set(tx, parent.get());
        }
    }

    /// Checks that the links agree in both directions, and that keys and priorities are in order.
    #[cfg(test)]
    fn audit(&self) {
        if super::audit::checks_each_use() {
            Self::audit_below(&self.0, None, &mut None);
        }
    }

    #[cfg(test)]
    fn audit_below(link: &Link<T>, parent: Option<Ref<T>>, last_key: &mut Option<T::Key>) {
        let Some(node) = link.target() else { return };
        assert!(node.branches().parent.get() == parent, "a tree's links disagree");
        assert!(
            parent.is_none_or(|parent| priority(&*parent) >= priority(node)),
            "a tree is askew"
        );
        Self::audit_below(&node.branches().children[LEFT], link.get(), last_key);
        assert!(last_key.replace(node.key()) <= Some(node.key()), "a tree is out of order");
        Self::audit_below(&node.branches().children[RIGHT], link.get(), last_key);
    }

    /// The nodes on either side of the place where `is_before` stops holding.
    fn boundary(&self, is_before: impl Fn(&T) -> bool) -> [Option<&'static T>; 2] {
        #[cfg(test)]
        self.audit();
        let (mut sides, mut next) = ([None; 2], self.0.target());
        while let Some(node) = next {
            let before = is_before(node);
            sides[usize::from(!before)] = Some(node);
            next = node.branches().children[usize::from(before)].target();
        }
        sides
    }

    /// Puts `node` in the place of its parent, keeping the order.
    fn rotate(&self, tx: &Txn, node: &T, parent: &T) {
        let side = Self::side_of(node, parent);
        let inner = &node.branches().children[1 - side];
        self.slot_of(parent).point_to(tx, node);
        node.branches().parent.set(tx, parent.branches().parent.get());
        parent.branches().children[side].set(tx, inner.get());
        if let Some(moved) = inner.target() {
            moved.branches().parent.point_to(tx, parent);
        }
        inner.point_to(tx, parent);
        parent.branches().parent.point_to(tx, node);
    }

    /// The link that leads down to `node`.
    fn slot_of(&self, node: &T) -> &Link<T> {
        match node.branches().parent.target() {
            Some(parent) => &parent.branches().children[Self::side_of(node, parent)],
            None => &self.0,
        }
    }

    fn side_of(node: &T, parent: &T) -> usize {
        usize::from(parent.branches().children[RIGHT].get() == Some(Ref::to(node)))
    }

    fn outermost(mut node: &'static T, side: usize) -> &'static T {
        while let Some(child) = node.branches().children[side].target() {
            node = child;
        }
        node
    }

    fn next(mut node: &T) -> Option<&'static T> {
        if let Some(right) = node.branches().children[RIGHT].target() {
            return Some(Self::outermost(right, LEFT));
        }
        loop {
            let parent = node.branches().parent.target()?;
            if Self::side_of(node, parent) == LEFT {
                return Some(parent);
            }
            node = parent;
        }
    }
}

/// Blocks lie at regular distances, so their offsets need a thorough mixing.
fn priority<T>(node: &T) -> u32 {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    let once = u64::from(Ref::to(node).offset()).wrapping_mul(ODD);
    ((once ^ once >> 32).wrapping_mul(ODD) >> 32) as u32
}

impl<T, Role> Default for Tree<T, Role> {
    fn default() -> Self {
        Self(Link::default(), PhantomData)
    }
}

impl<T> Default for Branches<T> {
    fn default() -> Self {
        Self { parent: Link::default(), children: Default::default() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::object::prelude::*;

    struct Node {
        branches: Branches<Node>,
        key: u32,
    }

    impl Ordered for Node {
        type Key = u32;

        fn key(&self) -> u32 {
            self.key
        }

        fn branches(&self) -> &Branches<Self> {
            &self.branches
        }
    }

    fn new_tree() -> &'static Tree<Node> {
        transact(|tx| tx.alloc(Tree::default())).unwrap()
    }

    fn add(tx: &Txn, tree: &Tree<Node>, key: u32) -> Result<&'static Node> {
        tx.alloc(Node { branches: Branches::default(), key }).inspect(|node| tree.insert(tx, node))
    }

    fn place(node: &Node) -> u32 {
        Ref::to(node).offset()
    }

    #[test]
    fn agrees_with_a_sorted_vector() {
        let (tree, mut model) = (new_tree(), Vec::<&Node>::new());
        let mut state = 1u64;
        let mut random = |bound: usize| {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            (state >> 33) as usize % bound
        };
        for _ in 0..3000 {
            let key = random(100) as u32;
            let [before, after] =
                [key, key + 1].map(|bound| model.partition_point(|node| node.key < bound));
            assert_eq!(tree.ceiling(key).map(place), model.get(before).map(|node| place(node)));
            assert_eq!(tree.floor(key).map(place), model[..after].last().map(|node| place(node)));
            match random(8) {
                0 => {
                    let undone = transact::<()>(|tx| {
                        tree.iter().step_by(3).for_each(|node| tree.remove(tx, node));
                        add(tx, tree, key).and(Err(Status::CANCELED))
                    });
                    assert_eq!(undone, Err(Status::CANCELED));
                }
                1..4 if !model.is_empty() => {
                    let index = random(model.len());
                    let node = model.remove(index);
                    assert_eq!(tree.successor(node).map(place), model.get(index).map(|n| place(n)));
                    let remove = |tx: &Txn| {
                        tree.remove(tx, node);
                        tx.free(node);
                        Ok(())
                    };
                    transact(remove).unwrap();
                }
                _ => model.insert(after, transact(|tx| add(tx, tree, key)).unwrap()),
            }
            assert!(tree.iter().map(place).eq(model.iter().map(|node| place(node))));
            assert_eq!(tree.is_empty(), model.is_empty());
        }
    }

    #[test]
    fn stays_shallow_when_keys_arrive_in_order() {
        let tree = new_tree();
        for key in 0..1 << 14 {
            transact(|tx| add(tx, tree, key)).unwrap();
        }
        let depth =
            |node| std::iter::successors(Some(node), |node: &&Node| node.branches.parent.target());
        assert!(tree.iter().all(|node| depth(node).count() <= 4 * 14));
    }
}
