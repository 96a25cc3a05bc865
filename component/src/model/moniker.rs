//! What an instance is called within its parent.

use std::fmt;

use crate::decl::{Ref, names};

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ChildName {
    /// Absent for a child that the manifest declares.
    pub collection: Option<String>,
    pub name: String,
}

impl ChildName {
    pub fn fixed(name: &str) -> Self {
        Self { collection: None, name: name.to_owned() }
    }

    pub fn member(collection: &str, name: &str) -> Self {
        Self { collection: Some(collection.to_owned()), name: name.to_owned() }
    }

    pub fn is_valid(&self) -> bool {
        self.collection.iter().chain([&self.name]).all(|name| names::child(name).is_ok())
    }

    /// What an offer to this child has as its target.
    pub fn as_target(&self) -> Ref {
        self.collection.clone().map_or_else(|| Ref::Child(self.name.clone()), Ref::Collection)
    }

    /// The name of its folder. The suffix keeps it from being `..`, or like any name that is ours.
    pub fn folder(&self) -> String {
        format!("{self}:0")
    }

    /// Takes `[COLLECTION:]NAME[:NUMBER]`, and ignores the number.
    pub fn parse(text: &str) -> Option<Self> {
        let is_number = |part: &str| part.parse::<u32>().is_ok();
        let parsed = match Vec::from_iter(text.split(':'))[..] {
            [name] => Self::fixed(name),
            [name, number] if is_number(number) => Self::fixed(name),
            [collection, name] => Self::member(collection, name),
            [collection, name, number] if is_number(number) => Self::member(collection, name),
            _ => return None,
        };
        parsed.is_valid().then_some(parsed)
    }

    /// The steps down of a relative moniker, such as `./a:0/b:0`.
    pub fn parse_descent(moniker: &str) -> Option<Vec<Self>> {
        match moniker {
            "." => Some(Vec::new()),
            _ => moniker.strip_prefix("./")?.split('/').map(Self::parse).collect(),
        }
    }
}

impl fmt::Display for ChildName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.collection.iter().try_for_each(|collection| write!(f, "{collection}:"))?;
        f.write_str(&self.name)
    }
}
