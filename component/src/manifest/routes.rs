//! The clauses of `use`, `offer`, `expose` and `capabilities`.

use std::collections::BTreeSet;

use super::clause::Clause;
use super::json5::{Data, Value};
use super::older::{self, Implied, Label};
use crate::decl::Kind::{Directory, Event, Protocol, Resolver, Runner, Service, Storage};
use crate::decl::*;

/// One clause can stand for the product of three lists.
const MAX_LINKS: usize = 500_000;

const MODES: [(&str, bool); 2] = [("async", false), ("sync", true)];

/// A `#name` is taken for a child's until all the names are known.
pub fn reference(value: &Value) -> Result<Ref> {
    match value.text()? {
        "parent" | "realm" => Ok(Ref::Parent),
        "self" => Ok(Ref::Myself),
        "framework" => Ok(Ref::Framework),
        "debug" => Ok(Ref::Debug),
        other => match other.strip_prefix('#') {
            Some(name) => {
                value.origin.locate(names::capability(name)).and(Ok(Ref::Child(name.into())))
            }
            None => value.expected("`parent`, `self`, `framework`, `debug` or `#NAME`"),
        },
    }
}

/// Which of `kinds` the clause is about, and the capabilities that it names.
pub fn subject(clause: &Clause<'_>, kinds: &[Kind]) -> Result<(Kind, Vec<Label>)> {
    let mut present = kinds.iter().filter(|kind| clause.peek(kind.keyword()).is_some());
    let Some(&kind) = present.next() else {
        return Err(clause.missing(&Vec::from_iter(kinds.iter().map(|kind| kind.keyword()))));
    };
    if let Some(other) = present.next() {
        return clause
            .origin
            .fail(format!("`{kind}` and `{other}` each need a clause of their own"));
    }
    let values = clause.require(kind.keyword())?.several()?;
    for key in ["as", "path", "filter"] {
        if let Some(value) = clause.peek(key).filter(|_| values.len() > 1) {
            return value.origin.fail(format!("`{key}` can only go with a single {kind}"));
        }
    }
    Ok((kind, values.iter().map(|it| Label::parse(kind, it)).collect::<Result<_>>()?))
}

pub fn add_use(clause: &Clause<'_>, decl: &mut Decl) -> Result<()> {
    if clause.peek("event_stream").is_some() {
        return stream(clause).map(|stream| decl.streams.push(stream));
    }
    let (kind, labels) = subject(clause, &[Protocol, Service, Directory, Storage, Event, Runner])?;
    let source = match kind {
        Storage | Runner => Ref::Parent,
        Event => reference(clause.require("from")?)?,
        _ => clause.optional("from", reference)?.unwrap_or(Ref::Parent),
    };
    let terms = terms(clause, kind)?;
    for label in labels {
        let target = use_target(clause, kind, &label)?;
        let (source, terms, origin) = (source.clone(), terms.clone(), clause.origin.clone());
        decl.uses.push(Use { kind, source, name: label.name, target, terms, origin });
    }
    Ok(())
}

fn use_target(clause: &Clause<'_>, kind: Kind, label: &Label) -> Result<Option<String>> {
    match kind {
        Runner => return Ok(None),
        Event => {
            let alias = clause.optional("as", |it| it.checked(names::capability))?;
            return Ok(alias.or_else(|| Some(label.name.clone())));
        }
        _ => {}
    }
    let older_default = match kind {
        Storage => older::default_storage_path(&label.name),
        _ => label.path.clone().map(Some),
    };
    let older_path = || older_default.as_ref().and_then(|_| clause.get_older("as"));
    match (clause.get("path").or_else(older_path), older_default) {
        (Some(path), _) => path.checked(names::path).map(Some),
        (None, Some(default)) => Ok(default),
        (None, None) if matches!(kind, Protocol | Service) => {
            Ok(Some(format!("/svc/{}", label.name)))
        }
        (None, None) => Err(clause.missing(&["path"])),
    }
}

/// Either `event_stream: NAME` with `subscriptions`, or the older `event_stream: [EVENT, ...]`.
fn stream(clause: &Clause<'_>) -> Result<Stream> {
    let (subject, mut events) = (clause.require("event_stream")?, Vec::new());
    let mut subscribe = |names: &Value, is_sync| {
        names.several()?.iter().try_for_each(|name| {
            name.checked(names::capability)
                .map(|event| events.push(Subscription { event, is_sync }))
        })
    };
    let name = if matches!(subject.data, Data::Array(_)) {
        subscribe(subject, false)?;
        "fuchsia.sys2.EventStream".into()
    } else {
        for subscription in clause.require("subscriptions")?.array()? {
            subscription.clause(|it| {
                let is_sync = it.optional("mode", |mode| mode.choice(&MODES))? == Some(true);
                subscribe(it.require("event")?, is_sync)
            })?;
        }
        subject.checked(names::capability)?
    };
    let path = clause.get("path").or_else(|| clause.get_older("as"));
    let path = path.map_or(Ok(format!("/svc/{name}")), |it| it.checked(names::path))?;
    Ok(Stream { path, events, origin: clause.origin.clone() })
}

pub fn add_expose(clause: &Clause<'_>, decl: &mut Decl, implied: &mut Implied) -> Result<()> {
    let subject = subject(clause, &[Protocol, Service, Directory, Runner, Resolver])?;
    let target = clause.optional("to", reference)?.unwrap_or(Ref::Parent);
    add_links(clause, subject, &[target], false, &mut decl.exposes, implied)
}

pub fn add_offer(clause: &Clause<'_>, decl: &mut Decl, implied: &mut Implied) -> Result<()> {
    let subject =
        subject(clause, &[Protocol, Service, Directory, Storage, Runner, Resolver, Event])?;
    let targets = references(clause.require("to")?)?;
    let strengths = [("strong", false), ("weak_for_migration", true), ("weak", true)];
    let is_weak = matches!(subject.0, Protocol | Directory)
        && clause.optional("dependency", |it| it.choice(&strengths))? == Some(true);
    add_links(clause, subject, &targets, is_weak, &mut decl.offers, implied)
}

fn references(value: &Value) -> Result<Vec<Ref>> {
    value.several()?.iter().map(reference).collect()
}

fn add_links(
    clause: &Clause<'_>,
    (kind, labels): (Kind, Vec<Label>),
    targets: &[Ref],
    is_weak: bool,
    links: &mut Vec<Link>,
    implied: &mut Implied,
) -> Result<()> {
    let from = clause.require("from")?;
    let (sources, terms) = (references(from)?, terms(clause, kind)?);
    if sources.len() > 1 && kind != Service {
        return from.origin.fail("only a service can have several sources");
    }
    if links.len() + labels.len() * sources.len() * targets.len() > MAX_LINKS {
        return clause.origin.fail(format!("the manifest routes over {MAX_LINKS} capabilities"));
    }
    let alias = clause.optional("as", |it| Label::parse(kind, it))?;
    for label in &labels {
        if sources.contains(&Ref::Myself) {
            implied.add(kind, label, terms.rights, &clause.origin);
        }
        let Label { name: target_name, path: target_path } = alias.as_ref().unwrap_or(label);
        for source in &sources {
            links.extend(targets.iter().map(|target| Link {
                kind,
                source: source.clone(),
                source_name: label.name.clone(),
                target: target.clone(),
                target_name: target_name.clone(),
                target_path: target_path.clone(),
                terms: terms.clone(),
                is_weak,
                origin: clause.origin.clone(),
            }));
        }
    }
    Ok(())
}

pub fn add_capability(clause: &Clause<'_>, decl: &mut Decl, implied: &mut Implied) -> Result<()> {
    let (kind, labels) =
        subject(clause, &[Protocol, Service, Directory, Storage, Runner, Resolver])?;
    let source = match kind {
        Storage => reference(clause.require("from")?)?,
        _ => clause.get_older("from").map_or(Ok(Ref::Myself), reference)?,
    };
    let terms = Terms {
        rights: (kind == Directory).then(|| rights(clause.require("rights")?)).transpose()?,
        subdir: if kind == Storage { subdir(clause)? } else { None },
        ..Terms::default()
    };
    for Label { name, path: older_path } in labels {
        let location = match (kind, clause.peek("path")) {
            (Storage, Some(_)) if clause.peek("backing_dir").is_none() => {
                implied.backing(&name, &source, clause.require("path")?)?
            }
            (Storage, _) => Label::parse(Directory, clause.require("backing_dir")?)?.name,
            (Protocol | Service, None) => older_path.unwrap_or_else(|| format!("/svc/{name}")),
            _ => clause.require("path")?.checked(names::path)?,
        };
        let (source, terms, origin) = (source.clone(), terms.clone(), clause.origin.clone());
        decl.capabilities.push(Capability { kind, name, source, location, terms, origin });
    }
    Ok(())
}

fn terms(clause: &Clause<'_>, kind: Kind) -> Result<Terms> {
    let mut terms = Terms::default();
    if kind == Directory {
        (terms.rights, terms.subdir) = (clause.optional("rights", rights)?, subdir(clause)?);
    } else if kind == Event {
        terms.filter = clause.optional("filter", filter)?;
        let modes = clause.get("modes").or_else(|| clause.get_older("mode"));
        for mode in modes.map_or(Ok(&[][..]), Value::several)? {
            terms.is_sync |= mode.choice(&MODES)?;
        }
    }
    Ok(terms)
}

fn subdir(clause: &Clause<'_>) -> Result<Option<String>> {
    clause.optional("subdir", |it| it.checked(names::relative_path))
}

fn rights(value: &Value) -> Result<Rights> {
    value.several()?.iter().try_fold(Rights::empty(), |all, word| {
        let rights = word.choice(&rights::WORDS)?;
        if all.intersects(rights) {
            return word
                .origin
                .fail(format!("duplicate rights: {}", rights::describe(all & rights)));
        }
        Ok(all | rights)
    })
}

/// The older key `path` holds the paths that are now names.
fn filter(value: &Value) -> Result<Filter> {
    let mut filter = Filter::new();
    for member in value.members()? {
        let is_older = member.key == "path";
        let values = member.value.several()?.iter().map(|it| match it.text()? {
            text if is_older && text.starts_with("/svc/") => Ok(Label::parse(Protocol, it)?.name),
            _ if is_older => Ok(Label::parse(Directory, it)?.name),
            text => Ok(text.to_owned()),
        });
        let key = if is_older { "name" } else { &member.key };
        filter.entry(key.to_owned()).or_default().extend(values.collect::<Result<BTreeSet<_>>>()?);
    }
    Ok(filter)
}
