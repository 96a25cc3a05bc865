//! Finding threads that wait for one another.
//!
//! A lock or a join waits for one thread. A call waits for the processes that hold the other end,
//! and as nothing says which of their threads serves it, any of them might. So a process is stuck
//! only when none of its threads could answer, and a cycle counts only among what is stuck.

use std::collections::{BTreeMap, BTreeSet};

use super::system::{Koid, System};
use super::threads::{State, Thread, Wait};
use crate::procfs::Call;

/// Each cycle is a list of indices of threads.
pub struct Cycles {
    pub deadlocks: Vec<Vec<usize>>,
    pub suspects: Vec<Suspect>,
}

/// Threads that are deadlocked, unless one of those that wait for something else answers a call.
pub struct Suspect {
    pub threads: Vec<usize>,
    pub unless: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Node {
    Thread(usize),
    Process(Koid),
}

/// What each node waits for.
type Graph = BTreeMap<Node, Vec<Node>>;

impl Cycles {
    /// A survey is not of one instant, so only the waits that `before` has too are believed.
    pub fn find(system: &System, before: &[Thread], threads: &[Thread]) -> Self {
        let before: BTreeMap<_, _> = before.iter().map(|thread| (thread.tid, thread)).collect();
        let is_still = |thread: &Thread| {
            before.get(&thread.tid).is_some_and(|earlier| thread.is_unchanged_since(earlier))
        };
        let is_idle_for_good = |thread: &Thread| match thread.wait {
            Some(Wait::Sleep) => thread.time_left.is_none(),
            Some(Wait::Linux(Call::Pause)) => true,
            _ => thread.state == State::Dead,
        };
        let graph = waits_for(system, threads, is_still);

        let hopeless = stuck(&graph, threads, |it| is_still(it) && is_idle_for_good(it));
        let deadlocks = cycles(&hopeless, threads);
        let is_elsewhere = |thread: &Thread| {
            is_still(thread) && matches!(thread.state, State::Blocked | State::Dead)
        };
        let doubtful = stuck(&graph, threads, is_elsewhere);
        let suspect = |cycle: Vec<usize>| {
            let could_answer = |&index: &usize| {
                let thread = &threads[index];
                cycle.iter().any(|&member| threads[member].process == thread.process)
                    && !doubtful.contains_key(&Node::Thread(index))
                    && !is_idle_for_good(thread)
            };
            Suspect { unless: (0..threads.len()).filter(could_answer).collect(), threads: cycle }
        };
        // One call alone is just a client of a slow server in the same process.
        let is_suspicious = |cycle: &Vec<usize>| {
            let is_join = |index: usize| {
                let wait = &threads[index].wait;
                matches!(wait, Some(Wait::Linux(Call::Join { .. }) | Wait::Signals { .. }))
            };
            cycle.iter().filter(|&&index| !is_join(index)).count() > 1
                && !deadlocks.iter().flatten().any(|index| cycle.contains(index))
        };
        let suspects = cycles(&doubtful, threads).into_iter().filter(is_suspicious).map(suspect);
        Self { suspects: suspects.filter(|it| !it.unless.is_empty()).collect(), deadlocks }
    }
}

fn waits_for(system: &System, threads: &[Thread], is_still: impl Fn(&Thread) -> bool) -> Graph {
    let by_tid: BTreeMap<_, _> = threads.iter().map(|thread| thread.tid).zip(0..).collect();
    let mut graph = Graph::new();
    for (index, thread) in threads.iter().enumerate().filter(|(_, thread)| is_still(thread)) {
        let awaited: Vec<Node> = match &thread.wait {
            Some(Wait::Call { channel, .. }) => {
                let holders = system.holders(system.object(*channel).peer);
                holders.iter().map(|holder| Node::Process(holder.process)).collect()
            }
            Some(wait) => {
                let index = wait.awaited_tid(system).and_then(|tid| by_tid.get(&Some(tid)));
                index.map(|&index| Node::Thread(index)).into_iter().collect()
            }
            None => Vec::new(),
        };
        if !awaited.is_empty() {
            graph.insert(Node::Thread(index), awaited);
            graph.entry(Node::Process(thread.process)).or_default().push(Node::Thread(index));
        }
    }
    graph
}

/// The part of `graph` that waits only for itself. `will_not_answer` judges the other threads.
fn stuck(graph: &Graph, threads: &[Thread], will_not_answer: impl Fn(&Thread) -> bool) -> Graph {
    let mut graph = graph.clone();
    loop {
        let is_stuck = |node: &Node| graph.contains_key(node);
        let could_answer = |&(index, thread): &(usize, &Thread)| {
            !is_stuck(&Node::Thread(index)) && !will_not_answer(thread)
        };
        let responsive: BTreeSet<Koid> =
            threads.iter().enumerate().filter(could_answer).map(|it| it.1.process).collect();
        let is_free = |(node, awaited): &(&Node, &Vec<Node>)| match node {
            Node::Thread(_) => !awaited.iter().all(is_stuck),
            Node::Process(koid) => responsive.contains(koid) || !awaited.iter().any(is_stuck),
        };
        let free: Vec<Node> = graph.iter().filter(is_free).map(|(&node, _)| node).collect();
        if free.is_empty() {
            return graph;
        }
        free.iter().for_each(|node| _ = graph.remove(node));
    }
}

/// The threads of each strongly connected part, in the order in which they wait for each other.
fn cycles(graph: &Graph, threads: &[Thread]) -> Vec<Vec<usize>> {
    let (mut forwards, mut backwards) = (Graph::new(), Graph::new());
    for (&from, awaited) in graph {
        // After a `fork`, a caller often still holds the end that another process serves.
        let is_leftover = |to: Node| match from {
            Node::Thread(index) => awaited.len() > 1 && to == Node::Process(threads[index].process),
            Node::Process(_) => false,
        };
        for &to in awaited.iter().filter(|&&to| graph.contains_key(&to) && !is_leftover(to)) {
            forwards.entry(from).or_default().push(to);
            backwards.entry(to).or_default().push(from);
        }
    }
    let (mut cycles, mut placed) = (Vec::new(), BTreeSet::new());
    for &start in graph.keys() {
        let behind: BTreeSet<Node> =
            reachable(&backwards, start, |node| !placed.contains(node)).into_iter().collect();
        if placed.insert(start) && behind.contains(&start) {
            let mut part = reachable(&forwards, start, |node| behind.contains(node));
            part.retain(|&node| node != start);
            placed.extend(&part);
            let index = |node| if let Node::Thread(index) = node { Some(index) } else { None };
            cycles.push([start].into_iter().chain(part).filter_map(index).collect());
        }
    }
    cycles
}

/// What can be reached in one step or more, through nodes that are `allowed`.
fn reachable(graph: &Graph, start: Node, allowed: impl Fn(&Node) -> bool) -> Vec<Node> {
    let (mut found, mut seen, mut pending) = (Vec::new(), BTreeSet::new(), vec![start]);
    while let Some(node) = pending.pop() {
        for &next in graph.get(&node).into_iter().flatten() {
            if allowed(&next) && seen.insert(next) {
                found.push(next);
                pending.push(next);
            }
        }
    }
    found
}
