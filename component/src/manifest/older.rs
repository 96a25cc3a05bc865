//! What only the older manifests say, in today's terms.

use std::collections::HashSet;

use super::clause::Clause;
use super::json5::Value;
use super::routes::reference;
use crate::decl::*;

const STORAGE_TYPES: [&str; 3] = ["data", "cache", "meta"];

/// What a clause calls a capability.
#[derive(Clone)]
pub struct Label {
    pub name: String,
    /// Set if it was written as a path.
    pub path: Option<String>,
}

impl Label {
    pub fn parse(kind: Kind, value: &Value) -> Result<Self> {
        if !kind.may_be_path() || !value.text()?.starts_with('/') {
            return Ok(Self { name: value.checked(names::capability)?, path: None });
        }
        let path = value.checked(names::path)?;
        Ok(Self { name: name_for(kind, &path), path: Some(path) })
    }
}

/// The name that a newer manifest is likely to have for the same thing: `/svc/a.B` is `a.B`, and
/// `/config/data` is `config-data`.
fn name_for(kind: Kind, path: &str) -> String {
    let in_svc = path.strip_prefix("/svc/").filter(|_| kind != Kind::Directory);
    let name = in_svc.unwrap_or(&path[1..]).replace('/', "-");
    if names::capability(&name).is_ok() {
        return name;
    }
    // FNV-1a keeps apart the paths that differ only in what is dropped.
    let hash =
        path.bytes().fold(0x811c9dc5, |hash, it| (hash ^ u32::from(it)).wrapping_mul(0x1000193));
    let kept = name.chars().filter(|it| names::is_name_character(*it)).take(names::MAX_NAME - 9);
    format!("{}-{hash:08x}", String::from_iter(kept))
}

/// The capabilities that older manifests use without declaring them.
#[derive(Default)]
pub struct Implied(Vec<Capability>);

impl Implied {
    /// Notes that the component serves `label`, if that is a path.
    pub fn add(&mut self, kind: Kind, label: &Label, rights: Option<Rights>, origin: &Origin) {
        let Some(location) = label.path.clone() else { return };
        let (name, source, origin) = (label.name.clone(), Ref::Myself, origin.clone());
        let terms = Terms { rights, ..Terms::default() };
        self.0.push(Capability { kind, name, source, location, terms, origin });
    }

    /// The name of the directory that backs `storage`, given its path.
    pub fn backing(&mut self, storage: &str, source: &Ref, path: &Value) -> Result<String> {
        let mut label = Label::parse(Kind::Directory, path)?;
        if *source == Ref::Myself {
            label.name = format!("{storage}.backing");
            self.add(Kind::Directory, &label, Some(rights::READ_WRITE), &path.origin);
        }
        Ok(label.name)
    }

    /// Declares them all, once the rest of `decl` is known.
    pub fn declare(mut self, decl: &mut Decl) {
        for offer in &mut decl.offers {
            self.0.extend(split_storage(offer, &decl.capabilities));
        }
        let mut declared = HashSet::new();
        declared.extend(decl.capabilities.iter().map(|it| (it.kind, &it.name, &it.location)));
        let mut added: Vec<Capability> = Vec::new();
        for it in &self.0 {
            if declared.insert((it.kind, &it.name, &it.location)) {
                added.push(it.clone());
            } else if let Some(rights) = it.terms.rights {
                // Each of the links that name a directory has its own rights.
                let same = added.iter_mut().filter(|other| other.name == it.name);
                same.for_each(|other| *other.terms.rights.get_or_insert(rights) |= rights);
            }
        }
        decl.capabilities.extend(added);
    }
}

/// One older storage capability gives out data, cache and meta storage. For an offer of one of
/// those, this makes a capability of its own.
fn split_storage(offer: &mut Link, declared: &[Capability]) -> Option<Capability> {
    if offer.kind != Kind::Storage || !STORAGE_TYPES.contains(&&*offer.source_name) {
        return None;
    }
    let is_source = |it: &&Capability| Some(&*it.name) == offer.source.name();
    let whole = declared.iter().filter(|it| it.kind == Kind::Storage).find(is_source)?;
    offer.source_name = format!("{}-{}", whole.name, offer.source_name);
    offer.source = Ref::Myself;
    Some(Capability { name: offer.source_name.clone(), ..whole.clone() })
}

/// Where a use of one of the three types of storage appears when it gives no path.
pub fn default_storage_path(name: &str) -> Option<Option<String>> {
    STORAGE_TYPES.contains(&name).then(|| (name != "meta").then(|| format!("/{name}")))
}

/// An item of the section `storage`, `runners` or `resolvers`.
pub fn capability(kind: Kind, clause: &Clause<'_>, implied: &mut Implied) -> Result<Capability> {
    let (name, path) =
        (clause.require("name")?.checked(names::capability)?, clause.require("path")?);
    let source =
        if kind == Kind::Resolver { Ref::Myself } else { reference(clause.require("from")?)? };
    let location = match kind {
        Kind::Storage => implied.backing(&name, &source, path)?,
        _ => path.checked(names::path)?,
    };
    let (terms, origin) = (Terms::default(), clause.origin.clone());
    Ok(Capability { kind, name, source, location, terms, origin })
}
