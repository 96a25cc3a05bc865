//! From the documents of a manifest and its includes to one declaration.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::hash::Hash;

use fidl_bindings::{fuchsia_data as fdata, fuchsia_sys2 as fsys};

use super::clause::Clause;
use super::json5::{Data, Member, Value};
use super::older::{self, Implied};
use super::routes::{self, reference};
use crate::decl::names::quoted;
use crate::decl::*;

pub fn lower(documents: &[Value]) -> Result<Decl> {
    let (mut decl, mut implied) = (Decl::default(), Implied::default());
    for document in documents {
        document.clause(|top| add_document(top, &mut decl, &mut implied))?;
    }
    if documents.len() > 1 {
        drop_repeats(&mut decl.uses, |it| &it.origin);
        drop_repeats(&mut decl.streams, |it| &it.origin);
        drop_repeats(&mut decl.exposes, |it| &it.origin);
        drop_repeats(&mut decl.offers, |it| &it.origin);
        drop_repeats(&mut decl.capabilities, |it| &it.origin);
        drop_repeats(&mut decl.children, |it| &it.origin);
        drop_repeats(&mut decl.collections, |it| &it.origin);
        drop_repeats(&mut decl.environments, |it| &it.origin);
    }
    implied.declare(&mut decl);
    settle_references(&mut decl);
    Ok(decl)
}

fn add_document(top: &Clause<'_>, decl: &mut Decl, implied: &mut Implied) -> Result<()> {
    top.get("include");
    top.optional("program", |program| add_program(program, decl))?;
    each(top.list("use")?, |it| routes::add_use(it, decl))?;
    each(top.list("expose")?, |it| routes::add_expose(it, decl, implied))?;
    each(top.list("offer")?, |it| routes::add_offer(it, decl, implied))?;
    each(top.list("capabilities")?, |it| routes::add_capability(it, decl, implied))?;
    decl.children.extend(each(top.list("children")?, child)?);
    decl.collections.extend(each(top.list("collections")?, collection)?);
    decl.environments.extend(each(top.list("environments")?, environment)?);
    top.optional("facets", |it| add_facets(it.members()?, decl))?;
    let older =
        [("storage", Kind::Storage), ("runners", Kind::Runner), ("resolvers", Kind::Resolver)];
    for (key, kind) in older {
        let items = top.get_older(key).map_or(Ok(&[][..]), Value::array)?;
        decl.capabilities.extend(each(items, |it| older::capability(kind, it, implied))?);
    }
    Ok(())
}

fn each<T>(items: &[Value], mut read: impl FnMut(&Clause<'_>) -> Result<T>) -> Result<Vec<T>> {
    items.iter().map(|item| item.clause(&mut read)).collect()
}

/// Several files may say the same thing. One file that says it twice is left to be refused.
fn drop_repeats<T: Clone + Eq + Hash>(records: &mut Vec<T>, origin: impl Fn(&T) -> &Origin) {
    let mut first_files = HashMap::new();
    records.retain(|record| {
        let file = &origin(record).file;
        first_files.entry(record.clone()).or_insert_with(|| file.clone()) == file
    });
}

/// Finds out which of the references by name are not to children after all.
fn settle_references(decl: &mut Decl) {
    let collections: HashSet<&str> = decl.collections.iter().map(|it| &*it.name).collect();
    let storage = decl.capabilities.iter().filter(|it| it.kind == Kind::Storage);
    let storage: HashSet<&str> = storage.map(|it| &*it.name).collect();
    let links = decl.offers.iter_mut().chain(&mut decl.exposes);
    let ends = links.flat_map(|link| [&mut link.source, &mut link.target]);
    for reference in ends.chain(decl.uses.iter_mut().map(|it| &mut it.source)) {
        match reference.name() {
            Some(name) if collections.contains(name) => *reference = Ref::Collection(name.into()),
            Some(name) if storage.contains(name) => *reference = Ref::Capability(name.into()),
            _ => {}
        }
    }
}

fn add_program(value: &Value, decl: &mut Decl) -> Result<()> {
    let program = decl.program.get_or_insert_default();
    for Member { key, origin, value } in value.members()? {
        if key != "runner" {
            add_entries(key, value, program)?;
            continue;
        }
        let (name, origin) = (value.checked(names::capability)?, origin.clone());
        let (source, terms) = (Ref::Parent, Terms::default());
        let used = Use { kind: Kind::Runner, source, name, target: None, terms, origin };
        if !decl.uses.contains(&used) {
            decl.uses.push(used);
        }
    }
    Ok(())
}

/// A dictionary is flat, so `a: { b: "c" }` becomes `"a.b": "c"`.
fn add_entries(key: &str, value: &Value, dictionary: &mut Dictionary) -> Result<()> {
    let within = |value: &Value, what: &str, count: usize, most: u32| match count > most as usize {
        true => value.origin.fail(format!("too many {what}: {count}, of {most}")),
        false => Ok(()),
    };
    let text = |value: &Value| {
        let text = value.text()?;
        within(value, "bytes in a string", text.len(), fdata::MAX_VALUE_LENGTH).and(Ok(text.into()))
    };
    let entry = match &value.data {
        Data::Null => None,
        Data::Text(_) => Some(DictionaryValue::Str(text(value)?)),
        Data::Array(items) => {
            within(value, "strings in an array", items.len(), fdata::MAX_NUM_VALUE_ITEMS)?;
            Some(DictionaryValue::StrVec(items.iter().map(text).collect::<Result<_>>()?))
        }
        Data::Object(members) => {
            return (members.iter()).try_for_each(|it| {
                add_entries(&format!("{key}.{}", it.key), &it.value, dictionary)
            });
        }
        _ => return value.expected("a string, an array of strings or an object"),
    };
    if dictionary.insert(key.to_owned(), entry.clone()).is_some_and(|earlier| earlier != entry) {
        return value.origin.fail(format!("the program already has another {}", quoted(key)));
    }
    within(value, "bytes in a key", key.len(), fdata::MAX_KEY_LENGTH)?;
    within(value, "keys", dictionary.len(), fdata::MAX_NUM_ENTRIES)
}

fn assigned_environment(clause: &Clause<'_>) -> Result<Option<String>> {
    clause.optional("environment", |value| match value.text()?.strip_prefix('#') {
        Some(name) => Ok(name.to_owned()),
        None => value.expected("`#` and the name of an environment"),
    })
}

fn child(clause: &Clause<'_>) -> Result<Child> {
    let modes = [("lazy", false), ("eager", true)];
    Ok(Child {
        name: clause.require("name")?.checked(names::child)?,
        url: clause.require("url")?.checked(names::url)?,
        is_eager: clause.optional("startup", |it| it.choice(&modes))? == Some(true),
        environment: assigned_environment(clause)?,
        origin: clause.origin.clone(),
    })
}

fn collection(clause: &Clause<'_>) -> Result<Collection> {
    let durabilities = [("transient", false), ("persistent", true)];
    Ok(Collection {
        name: clause.require("name")?.checked(names::child)?,
        is_persistent: clause.require("durability")?.choice(&durabilities)?,
        environment: assigned_environment(clause)?,
        origin: clause.origin.clone(),
    })
}

fn environment(clause: &Clause<'_>) -> Result<Environment> {
    let name = clause.require("name")?.checked(names::child)?;
    let extends =
        clause.optional("extends", |it| it.choice(&[("realm", true), ("none", false)]))?;
    let mut registrations = Vec::new();
    let lists =
        [("runners", Kind::Runner), ("resolvers", Kind::Resolver), ("debug", Kind::Protocol)];
    for (key, kind) in lists {
        registrations.extend(each(clause.list(key)?, |it| registration(kind, it))?.concat());
    }
    let timeout = clause.get("__stop_timeout_ms").or_else(|| clause.get_older("stop_timeout_ms"));
    let milliseconds = |value: &Value| match value.data {
        Data::Integer(count @ 0..=0xffff_ffff) => Ok(count as u32),
        _ => value.expected("a whole number from 0 to 4294967295"),
    };
    Ok(Environment {
        name,
        extends_realm: extends == Some(true),
        registrations,
        stop_timeout_ms: timeout.map(milliseconds).transpose()?,
        origin: clause.origin.clone(),
    })
}

fn registration(kind: Kind, clause: &Clause<'_>) -> Result<Vec<Registration>> {
    let (_, labels) = routes::subject(clause, &[kind])?;
    let source = reference(clause.require("from")?)?;
    let key = match kind {
        Kind::Resolver => Some(clause.require("scheme")?.checked(names::scheme)?),
        _ => clause.optional("as", |it| it.checked(names::capability))?,
    };
    let registrations = labels.into_iter().map(|label| Registration {
        kind,
        source: source.clone(),
        key: key.clone().unwrap_or_else(|| label.name.clone()),
        name: label.name,
        origin: clause.origin.clone(),
    });
    Ok(registrations.collect())
}

fn add_facets(members: &[Member], decl: &mut Decl) -> Result<()> {
    let earlier = decl.facets.take().into_iter().flat_map(|it| it.entries);
    let mut entries: BTreeMap<_, _> = earlier.map(|it| (it.key, it.value)).collect();
    for Member { key, origin, value } in members {
        let value = facet(value);
        if entries.insert(key.clone(), value.clone()).is_some_and(|earlier| earlier != value) {
            return origin.fail(format!("there is already another facet {}", quoted(key)));
        }
    }
    decl.facets = Some(object(entries));
    Ok(())
}

fn object(entries: BTreeMap<String, Option<Box<fsys::Value>>>) -> fsys::Object {
    let entries = entries.into_iter().map(|(key, value)| fsys::Entry { key, value });
    fsys::Object { entries: entries.collect() }
}

fn facet(value: &Value) -> Option<Box<fsys::Value>> {
    Some(Box::new(match &value.data {
        Data::Null => return None,
        Data::Bool(bit) => fsys::Value::Bit(*bit),
        Data::Integer(number) => fsys::Value::Inum(*number),
        Data::Float(number) => fsys::Value::Fnum(*number),
        Data::Text(text) => fsys::Value::Str(text.clone()),
        Data::Array(items) => {
            fsys::Value::Vec(fsys::Vector { values: items.iter().map(facet).collect() })
        }
        Data::Object(members) => {
            let entries = members.iter().map(|it| (it.key.clone(), facet(&it.value)));
            fsys::Value::Obj(object(entries.collect()))
        }
    }))
}
