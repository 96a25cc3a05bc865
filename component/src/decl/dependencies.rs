//! Which of a component's children rely on which.

use std::collections::HashMap;

use super::*;

/// `user` needs `provider` for as long as it runs. Both name a child, a collection or an
/// environment, which share one namespace.
pub struct Dependency<'a> {
    pub user: &'a str,
    pub provider: &'a str,
    pub origin: &'a Origin,
}

/// Those that are strong. A weak offer makes none.
pub fn of(component: &Component) -> Vec<Dependency<'_>> {
    let providing_child = |kind, source, name| {
        let source = match (source, component.capability(kind, name)) {
            (&Ref::Myself, Some(capability)) => &capability.source,
            _ => source,
        };
        matches!(source, Ref::Child(_)).then(|| source.name()).flatten()
    };
    let offers = component.offers.iter().filter(|it| !it.is_weak).map(|it| {
        (it.target.name(), providing_child(it.kind, &it.source, &it.source_name), &it.origin)
    });
    let registrations = component.environments.iter().flat_map(|environment| {
        let needed = environment.registrations.iter().filter(|it| it.kind != Kind::Protocol);
        needed.map(|it| {
            (Some(&*environment.name), providing_child(it.kind, &it.source, &it.name), &it.origin)
        })
    });
    let children = component.children.iter().map(|it| (&it.name, &it.environment, &it.origin));
    let collections =
        component.collections.iter().map(|it| (&it.name, &it.environment, &it.origin));
    let assignments = children
        .chain(collections)
        .map(|(name, environment, origin)| (Some(&**name), environment.as_deref(), origin));
    (offers.chain(registrations).chain(assignments))
        .filter_map(|(user, provider, origin)| {
            Some(Dependency { user: user?, provider: provider?, origin })
        })
        .collect()
}

/// A chain in which each one's provider is the next one's user, and the last leads to the first.
pub fn find_cycle<'a>(all: &'a [Dependency<'a>]) -> Option<Vec<&'a Dependency<'a>>> {
    let mut untried: HashMap<&str, Vec<&Dependency>> = HashMap::new();
    all.iter().rev().for_each(|it| untried.entry(it.user).or_default().push(it));
    for start in all {
        let mut chain: Vec<&Dependency> = Vec::new();
        let mut positions = HashMap::from([(start.user, 0)]);
        loop {
            let tip = chain.last().map_or(start.user, |last| last.provider);
            if let Some(next) = untried.get_mut(tip).and_then(Vec::pop) {
                chain.push(next);
                if let Some(position) = positions.insert(next.provider, chain.len()) {
                    return Some(chain.split_off(position));
                }
            } else if chain.pop().is_some() {
                positions.remove(tip);
            } else {
                break;
            }
        }
    }
    None
}
