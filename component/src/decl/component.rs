//! A declaration that obeys every rule, indexed so that each step of a route is one look-up.

use std::collections::HashMap;
use std::ops::Deref;

use super::*;

#[derive(Debug)]
pub struct Component {
    decl: Decl,
    /// By target, kind and target name. Only a service can have several.
    links: HashMap<(Ref, Kind, String), Vec<usize>>,
    capabilities: HashMap<String, usize>,
    children: HashMap<String, usize>,
    collections: HashMap<String, usize>,
    environments: HashMap<String, usize>,
}

fn index<T>(records: &[T], name: impl Fn(&T) -> &String) -> HashMap<String, usize> {
    records.iter().map(|record| name(record).clone()).zip(0..).collect()
}

impl Component {
    pub fn new(decl: Decl) -> Result<Self> {
        let mut links: HashMap<_, Vec<usize>> = HashMap::new();
        for (position, link) in decl.offers.iter().chain(&decl.exposes).enumerate() {
            let key = (link.target.clone(), link.kind, link.target_name.clone());
            links.entry(key).or_default().push(position);
        }
        let component = Self {
            links,
            capabilities: index(&decl.capabilities, |it| &it.name),
            children: index(&decl.children, |it| &it.name),
            collections: index(&decl.collections, |it| &it.name),
            environments: index(&decl.environments, |it| &it.name),
            decl,
        };
        component.validate().map(|()| component)
    }

    /// The offers or exposes that give `target` the capability `name`.
    pub fn links(&self, target: &Ref, kind: Kind, name: &str) -> impl Iterator<Item = &Link> {
        let positions = self.links.get(&(target.clone(), kind, name.to_owned()));
        positions.into_iter().flatten().map(|&position| {
            self.offers.get(position).unwrap_or_else(|| &self.exposes[position - self.offers.len()])
        })
    }

    pub fn capability(&self, kind: Kind, name: &str) -> Option<&Capability> {
        Some(&self.decl.capabilities[*self.capabilities.get(name)?]).filter(|it| it.kind == kind)
    }

    pub fn child(&self, name: &str) -> Option<&Child> {
        Some(&self.decl.children[*self.children.get(name)?])
    }

    pub fn collection(&self, name: &str) -> Option<&Collection> {
        Some(&self.decl.collections[*self.collections.get(name)?])
    }

    pub fn environment(&self, name: &str) -> Option<&Environment> {
        Some(&self.decl.environments[*self.environments.get(name)?])
    }

    pub fn uses_of(&self, kind: Kind) -> impl Iterator<Item = &Use> {
        self.uses.iter().filter(move |it| it.kind == kind)
    }

    /// The use of the event that is subscribed to as `name`.
    pub fn event(&self, name: &str) -> Option<&Use> {
        self.uses_of(Kind::Event).find(|it| it.target.as_deref() == Some(name))
    }
}

impl Deref for Component {
    type Target = Decl;

    fn deref(&self) -> &Decl {
        &self.decl
    }
}
