//! When an instance may start, and the order in which children stop.

use std::collections::BTreeMap;

use crate::decl::{Component, dependencies};

/// Of the instance's program, which may run many times.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Phase {
    #[default]
    NeverStarted,
    Starting,
    Running,
    Stopping,
    Stopped,
}

/// Of the instance's shutdown, which only goes forward.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shutdown {
    #[default]
    NotBegun,
    /// Its children are stopping. They may still need it, so it may still be started.
    Children,
    /// Nothing from here down starts again.
    Itself,
    Complete,
}

/// Of the instance's destruction, which includes a shutdown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Destruction {
    #[default]
    NotBegun,
    Marked,
    Complete,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Lifecycle {
    pub phase: Phase,
    pub shutdown: Shutdown,
    pub destruction: Destruction,
    /// Its program runs once only.
    pub is_single_run: bool,
}

/// What someone who needs the instance to be running must do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Demand {
    Launch,
    /// Ask again after the next change.
    Wait,
    Proceed,
    GiveUp,
}

impl Lifecycle {
    pub fn demand(&self) -> Demand {
        match self.phase {
            _ if self.shutdown >= Shutdown::Itself => Demand::GiveUp,
            Phase::Stopping | Phase::Stopped if self.is_single_run => Demand::GiveUp,
            Phase::NeverStarted | Phase::Stopped => Demand::Launch,
            Phase::Starting | Phase::Stopping => Demand::Wait,
            Phase::Running => Demand::Proceed,
        }
    }

    pub fn is_idle(&self) -> bool {
        matches!(self.phase, Phase::NeverStarted | Phase::Stopped)
    }

    pub fn is_marked(&self) -> bool {
        self.destruction != Destruction::NotBegun
    }

    /// Whether it is being shut down or destroyed, or has been.
    pub fn is_leaving(&self) -> bool {
        self.shutdown != Shutdown::NotBegun || self.is_marked()
    }
}

/// Hands out a component's children, collections and environments, each as soon as all that depend
/// on it have stopped.
#[derive(Default)]
pub struct StopOrder<'a> {
    nodes: BTreeMap<&'a str, Node<'a>>,
    ready: Vec<&'a str>,
}

#[derive(Default)]
struct Node<'a> {
    running_users: usize,
    providers: Vec<&'a str>,
}

impl<'a> StopOrder<'a> {
    pub fn new(component: &'a Component) -> Self {
        let children = component.children.iter().map(|it| &*it.name);
        let names = children.chain(component.collections.iter().map(|it| &*it.name));
        let mut nodes: BTreeMap<_, _> = names.map(|name| (name, Node::default())).collect();
        for dependency in dependencies::of(component) {
            nodes.entry(dependency.user).or_default().providers.push(dependency.provider);
            nodes.entry(dependency.provider).or_default().running_users += 1;
        }
        let unused = nodes.iter().filter(|(_, node)| node.running_users == 0);
        Self { ready: unused.map(|(name, _)| *name).collect(), nodes }
    }

    /// The names that may stop now, and have not been handed out before.
    pub fn take_ready(&mut self) -> Vec<&'a str> {
        std::mem::take(&mut self.ready)
    }

    pub fn note_stopped(&mut self, name: &str) {
        for provider in self.nodes.remove(name).into_iter().flat_map(|node| node.providers) {
            let Some(node) = self.nodes.get_mut(provider) else { continue };
            node.running_users -= 1;
            self.ready.extend((node.running_users == 0).then_some(provider));
        }
    }

    pub fn is_finished(&self) -> bool {
        self.nodes.is_empty()
    }
}
