//! Tracing every route of the static tree.

use std::collections::HashSet;
use std::rc::Rc;

use super::{Finding, Survey, Traced};
use crate::decl::{Component, Fault, Kind, Link, Ref};
use crate::model::{Instance, Need, Route, Router, Source, Stall, builtin};

/// Nearly every manifest uses this through an include, and few realms route it. Logs go to standard
/// error here, so its absence harms nobody.
const LOG_SINK: &str = "fuchsia.logger.LogSink";

struct Tracer<'a> {
    survey: &'a mut Survey,
    router: &'a Router,
    /// The causes of the findings so far. Each names an instance, so it stands for one gap.
    gaps: HashSet<String>,
}

impl Survey {
    pub fn trace_routes(&mut self, router: &Router) {
        let instances = self.instances.clone();
        let resolved = || instances.iter().filter_map(|it| Some((it, &**it.component()?)));
        let mut tracer = Tracer { survey: self, router, gaps: HashSet::new() };
        resolved().for_each(|(instance, component)| tracer.trace_needs(instance, component));
        resolved().for_each(|(instance, component)| tracer.trace_links(instance, component));
    }
}

impl Tracer<'_> {
    fn trace_needs(&mut self, instance: &Rc<Instance>, component: &Component) {
        let mut trace = |kind, name: &str, need| self.trace(instance, (kind, name), need);
        component.uses.iter().for_each(|it| trace(it.kind, &it.name, Need::Use(it)));
        if component.program.is_some() && component.uses_of(Kind::Runner).next().is_none() {
            trace(Kind::Runner, builtin::ELF_RUNNER, Need::Runner);
        }
        for storage in component.capabilities.iter().filter(|it| it.kind == Kind::Storage) {
            trace(Kind::Directory, &storage.location, Need::Backing(storage));
        }
        for it in component.environments.iter().flat_map(|it| &it.registrations) {
            trace(it.kind, &it.name, Need::Registration(it));
        }
        // Its users are members that no manifest shows.
        for offer in component.offers.iter().filter(|it| matches!(it.target, Ref::Collection(_))) {
            trace(offer.kind, &offer.source_name, Need::Link(offer));
        }
        for stream in &component.streams {
            let is_async = |name| component.event(name).is_some_and(|it| !it.terms.is_sync);
            for wanted in stream.events.iter().filter(|it| it.is_sync && is_async(&it.event)) {
                let fault = stream.origin.fault("it is not used with the mode `sync`");
                self.report(instance, (Kind::Event, &wanted.event), fault, true);
            }
        }
    }

    /// Finds the gaps that no use has run into. Anyone who binds to a child may use what it
    /// exposes, but an offer to a child that does not use it does no harm.
    fn trace_links(&mut self, instance: &Rc<Instance>, component: &Component) {
        let is_passed_up = |it: &&Link| matches!(it.source, Ref::Child(_));
        for link in component.exposes.iter().filter(is_passed_up).chain(&component.offers) {
            if let Err(Stall::Broken(fault)) = self.router.route(instance, Need::Link(link))
                && !self.gaps.contains(&fault.cause)
            {
                let is_expose = link.target == Ref::Parent;
                self.report(instance, (link.kind, &link.source_name), fault, is_expose);
            }
        }
    }

    fn trace(&mut self, user: &Rc<Instance>, (kind, name): (Kind, &str), need: Need<'_>) {
        let collection = match need {
            Need::Link(Link { target: Ref::Collection(name), .. }) => Some(name.clone()),
            _ => None,
        };
        let mut outcomes = vec![self.router.route(user, need)];
        // Sources that share others could multiply without this.
        let mut merged = HashSet::new();
        while let Some(outcome) = outcomes.pop() {
            let route = match outcome {
                Ok(Route { source: Source::Merged(holder, links), name, .. }) => {
                    if merged.insert((Rc::as_ptr(&holder), name, links[0].target.clone())) {
                        outcomes.extend(
                            links.iter().map(|it| self.router.route(&holder, Need::Link(it))),
                        );
                    }
                    continue;
                }
                Ok(route) => Some(route),
                // That instance has a finding of its own.
                Err(Stall::Unresolved(_)) => continue,
                Err(Stall::Broken(fault)) => {
                    self.report(user, (kind, name), fault, true);
                    None
                }
            };
            let (user, collection, subject) =
                (user.clone(), collection.clone(), format!("{kind} `{name}`"));
            self.survey.routes.push(Traced { user, collection, subject, route });
        }
    }

    fn report(
        &mut self,
        instance: &Rc<Instance>,
        (kind, name): (Kind, &str),
        fault: Fault,
        is_needed: bool,
    ) {
        self.gaps.insert(fault.cause.clone());
        let (is_error, subject) = (is_needed && name != LOG_SINK, format!("{kind} `{name}`"));
        self.survey.findings.push(Finding { is_error, instance: instance.clone(), subject, fault });
    }
}
