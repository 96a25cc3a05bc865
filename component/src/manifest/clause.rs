//! Taking values apart, with a fault for each that is not as expected.

use std::cell::RefCell;
use std::collections::HashSet;

use super::json5::{Data, Member, Value};
use crate::decl::names::{alternatives, quoted};
use crate::decl::{Origin, Result};

impl Value {
    pub fn expected<T>(&self, what: &str) -> Result<T> {
        let found = match &self.data {
            Data::Null => "null".into(),
            Data::Bool(value) => value.to_string(),
            Data::Integer(value) => value.to_string(),
            Data::Float(value) => value.to_string(),
            Data::Text(text) => quoted(text),
            Data::Array(items) if items.is_empty() => "an empty array".into(),
            Data::Array(_) => "an array".into(),
            Data::Object(_) => "an object".into(),
        };
        self.origin.fail(format!("expected {what}, but found {found}"))
    }

    pub fn text(&self) -> Result<&str> {
        match &self.data {
            Data::Text(text) => Ok(text),
            _ => self.expected("a string"),
        }
    }

    /// A string that passes one of the checks in `names`.
    pub fn checked(&self, check: fn(&str) -> Result<(), String>) -> Result<String> {
        let text = self.text()?;
        self.origin.locate(check(text)).map(|()| text.to_owned())
    }

    /// The meaning of one of the words in `choices`.
    pub fn choice<T: Clone>(&self, choices: &[(&str, T)]) -> Result<T> {
        let word = self.text().ok();
        match choices.iter().find(|(choice, _)| Some(*choice) == word) {
            Some((_, meaning)) => Ok(meaning.clone()),
            None => self.expected(&alternatives(&Vec::from_iter(choices.iter().map(|it| it.0)))),
        }
    }

    pub fn array(&self) -> Result<&[Value]> {
        match &self.data {
            Data::Array(items) => Ok(items),
            _ => self.expected("an array"),
        }
    }

    /// One string, or an array of different ones.
    pub fn several(&self) -> Result<&[Value]> {
        let items = match &self.data {
            Data::Text(_) => return Ok(std::slice::from_ref(self)),
            Data::Array(items) if !items.is_empty() => items,
            _ => return self.expected("a string, or an array of some"),
        };
        let mut seen = HashSet::new();
        for item in items {
            if !seen.insert(item.text()?) {
                return item
                    .origin
                    .fail(format!("duplicate {} in this array", quoted(item.text()?)));
            }
        }
        Ok(items)
    }

    pub fn members(&self) -> Result<&[Member]> {
        match &self.data {
            Data::Object(members) => Ok(members),
            _ => self.expected("an object"),
        }
    }

    /// Has `read` take an object apart. A key that it does not ask for is a fault.
    pub fn clause<'a, T>(&'a self, read: impl FnOnce(&Clause<'a>) -> Result<T>) -> Result<T> {
        let members = self.members()?;
        let clause = Clause { members, origin: self.origin.clone(), asked: RefCell::default() };
        let result = read(&clause)?;
        let asked = clause.asked.into_inner();
        match members.iter().find(|member| !asked.contains(&&*member.key)) {
            None => Ok(result),
            Some(Member { key, origin, .. }) => origin.fail(format!(
                "unknown key {}; expected {}",
                quoted(key),
                alternatives(&asked)
            )),
        }
    }
}

pub struct Clause<'a> {
    members: &'a [Member],
    pub origin: Origin,
    asked: RefCell<Vec<&'static str>>,
}

impl<'a> Clause<'a> {
    /// Looks at a key without making it a known one.
    pub fn peek(&self, key: &str) -> Option<&'a Value> {
        self.members.iter().find(|member| member.key == key).map(|member| &member.value)
    }

    pub fn get(&self, key: &'static str) -> Option<&'a Value> {
        let mut asked = self.asked.borrow_mut();
        if !asked.contains(&key) {
            asked.push(key);
        }
        self.peek(key)
    }

    /// Like [`Self::get`], for a key of older manifests that messages do not suggest.
    pub fn get_older(&self, key: &'static str) -> Option<&'a Value> {
        self.peek(key).and_then(|_| self.get(key))
    }

    pub fn require(&self, key: &'static str) -> Result<&'a Value> {
        self.get(key).ok_or_else(|| self.missing(&[key]))
    }

    pub fn missing(&self, keys: &[&str]) -> crate::decl::Fault {
        let present: Vec<String> = self.members.iter().take(10).map(|it| quoted(&it.key)).collect();
        let beside = if present.is_empty() { "" } else { " beside " };
        self.origin.fault(format!("missing {}{beside}{}", alternatives(keys), present.join(", ")))
    }

    pub fn optional<T>(
        &self,
        key: &'static str,
        read: impl FnOnce(&'a Value) -> Result<T>,
    ) -> Result<Option<T>> {
        self.get(key).map(read).transpose()
    }

    /// The items of an array that may be left out.
    pub fn list(&self, key: &'static str) -> Result<&'a [Value]> {
        self.get(key).map_or(Ok(&[]), Value::array)
    }
}
