//! What an instance gets from its environment.

use std::rc::Rc;

use super::Instance;
use crate::decl::{Environment, Kind, Registration};

const DEFAULT_STOP_TIMEOUT_MS: u32 = 5_000;

pub enum Lookup<'a, S, T> {
    /// With the instance that declares the environment.
    Found(&'a Rc<Instance<S>>, T),
    /// The search ended at this environment, which extends nothing.
    Closed(&'a Environment),
    /// The search reached the manager's own environment.
    Root,
}

impl<S> Instance<S> {
    pub fn stop_timeout_ms(&self) -> u32 {
        match self.search_environments(|environment| environment.stop_timeout_ms) {
            Lookup::Found(_, timeout) => timeout,
            _ => DEFAULT_STOP_TIMEOUT_MS,
        }
    }

    pub(super) fn registration(&self, kind: Kind, key: &str) -> Lookup<'_, S, &Registration> {
        self.search_environments(|environment| {
            environment.registrations.iter().find(|it| it.kind == kind && it.key == key)
        })
    }

    fn search_environments<'a, T>(
        &'a self,
        find: impl Fn(&'a Environment) -> Option<T>,
    ) -> Lookup<'a, S, T> {
        let assigned = self.lineage().filter_map(|instance| {
            let parent = instance.parent.as_ref()?;
            Some((parent, parent.component()?.environment(instance.environment.as_ref()?)?))
        });
        for (declarer, environment) in assigned {
            match find(environment) {
                Some(found) => return Lookup::Found(declarer, found),
                None if environment.extends_realm => {}
                None => return Lookup::Closed(environment),
            }
        }
        Lookup::Root
    }
}
