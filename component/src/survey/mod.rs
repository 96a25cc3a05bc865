//! Looking over the static tree without running anything.

mod graph;
mod routes;

use std::collections::HashMap;
use std::fmt;
use std::rc::Rc;

use crate::decl::names::quoted;
use crate::decl::{Fault, Result};
use crate::model::{Instance, Need, Route, Router, Source, Stall};
use crate::packages::{Packages, Resolved};

/// A few manifests can declare a tree that doubles at every level.
const MAX_INSTANCES: usize = 200_000;

#[derive(Default)]
pub struct Survey {
    /// Each before its children.
    pub instances: Vec<Rc<Instance>>,
    pub routes: Vec<Traced>,
    pub findings: Vec<Finding>,
}

/// The route of something that an instance needs, or the lack of one.
pub struct Traced {
    pub user: Rc<Instance>,
    /// Set if it is for the members of one of the user's collections.
    pub collection: Option<String>,
    /// As in "protocol `a.B`".
    pub subject: String,
    pub route: Option<Route>,
}

pub struct Finding {
    /// Otherwise it is a warning.
    pub is_error: bool,
    pub instance: Rc<Instance>,
    pub subject: String,
    pub fault: Fault,
}

impl Survey {
    /// Resolves all that it can, and traces no route yet. It fails only if there is no tree to
    /// speak of: the root does not resolve, or the tree has no end.
    pub fn of(root_url: String, packages: &mut Packages) -> Result<Self> {
        let resolved = packages.resolve(&root_url)?;
        let root = Instance::root(root_url);
        root.resolve(resolved.url, resolved.component)?;
        let (mut survey, mut stack) = (Self::default(), vec![root]);
        // The host is asked about each URL once, however many instances have it.
        let mut known = HashMap::new();
        let mut fetch =
            |url| known.entry(url).or_insert_with_key(|it: &String| packages.resolve(it)).clone();
        while let Some(instance) = stack.pop() {
            if survey.instances.len() + stack.len() >= MAX_INSTANCES {
                let cause = format!("the tree has over {MAX_INSTANCES} components");
                return instance.origin().fail(cause);
            }
            if instance.parent.is_some() {
                survey.resolve(&instance, &mut fetch)?;
            }
            stack.extend(instance.children().into_iter().rev());
            survey.instances.push(instance);
        }
        Ok(survey)
    }

    pub fn count_errors(&self) -> usize {
        self.findings.iter().filter(|finding| finding.is_error).count()
    }

    fn resolve(
        &mut self,
        instance: &Rc<Instance>,
        fetch: impl FnOnce(String) -> Result<Resolved>,
    ) -> Result<()> {
        let declared = |cause: String| instance.origin().fault(cause);
        let (is_error, fault) = match Router::default().route(instance, Need::Resolver) {
            Ok(Route { source: Source::AboveRoot, .. }) => match fetch(instance.absolute_url()) {
                Ok(found) => {
                    let named = |it: Fault| it.origin.fault(format!("{instance}: {}", it.cause));
                    return instance.resolve(found.url, found.component).map_err(named);
                }
                Err(fault) if fault.origin.line > 0 => (true, fault),
                Err(fault) => (true, declared(fault.to_string())),
            },
            Err(Stall::Broken(fault)) => (true, fault),
            // The resolver's own route is traced with the environment that registers it.
            _ => (false, declared("not checked, as only a running component resolves it".into())),
        };
        let subject = format!("URL {}", quoted(&instance.url));
        self.findings.push(Finding { is_error, instance: instance.clone(), subject, fault });
        Ok(())
    }
}

impl Drop for Survey {
    /// Parents and children hold each other.
    fn drop(&mut self) {
        self.instances.iter().for_each(|instance| instance.remove());
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { instance, subject, fault, .. } = self;
        let level = if self.is_error { "error" } else { "warning" };
        fault.origin.fault(format!("{level}: {instance}: {subject}: {}", fault.cause)).fmt(f)
    }
}
