//! A position in the tokens, and the small parts of the grammar: names, constants, attributes.

use super::ast::{Attribute, Attributes, Constant, ConstantKind, Name};
use super::lexer::{self, Kind, Token};
use crate::names;
use crate::source::{Result, Span};

/// Bounds the recursion of every pass over a type.
pub const MAX_NESTING: usize = 64;

pub struct Cursor<'a> {
    tokens: Vec<Token<'a>>,
    position: usize,
    nesting: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(tokens: Vec<Token<'a>>) -> Self {
        Self { tokens, position: 0, nesting: 0 }
    }

    pub fn peek(&self, ahead: usize) -> Token<'a> {
        self.tokens[(self.position + ahead).min(self.tokens.len() - 1)]
    }

    pub fn advance(&mut self) -> Token<'a> {
        let token = self.peek(0);
        self.position += 1;
        token
    }

    /// Where the token last taken stands.
    pub fn previous(&self) -> Span {
        self.tokens[self.position.clamp(1, self.tokens.len()) - 1].span
    }

    pub fn at(&self, text: &str) -> bool {
        self.peek(0).text == text
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.at(text);
        self.position += usize::from(found);
        found
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        match text {
            _ if self.eat(text) => Ok(()),
            // The next token is usually on a later line, far from the mistake.
            ";" => self.previous().error("expected `;` after this"),
            _ => self.expected(&format!("`{text}`")),
        }
    }

    pub fn expected<T>(&self, what: &str) -> Result<T> {
        let Token { kind, text, span } = self.peek(0);
        span.error(match kind {
            Kind::End => format!("expected {what}, but the file ends"),
            Kind::DocComment => format!("expected {what}, found a doc comment"),
            _ => format!("expected {what}, found `{text}`"),
        })
    }

    /// Parses with `parse` if the next token is `introducer`.
    pub fn after<T>(
        &mut self,
        introducer: &str,
        parse: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        self.eat(introducer).then(|| parse(self)).transpose()
    }

    /// One or more items with commas between them, then `close`.
    pub fn list<T>(&mut self, close: &str, item: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        self.expect(close)?;
        Ok(items)
    }

    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.peek(0).span.require(self.nesting < MAX_NESTING, "types are nested too deeply")?;
        self.nesting += 1;
        let parsed = parse(self);
        self.nesting -= 1;
        parsed
    }

    pub fn identifier(&mut self) -> Result<Name> {
        if self.peek(0).kind != Kind::Identifier {
            return self.expected("a name");
        }
        let token = self.advance();
        Ok(Name { text: token.text.to_owned(), span: token.span })
    }

    pub fn dotted_name(&mut self) -> Result<Name> {
        let mut name = self.identifier()?;
        while let Some(next) = self.after(".", Self::identifier)? {
            name = Name { text: name.text + "." + &next.text, span: name.span.to(next.span) };
        }
        Ok(name)
    }

    pub fn constant(&mut self) -> Result<Constant> {
        let mut operands = vec![self.operand()?];
        while let Some(next) = self.after("|", Self::operand)? {
            operands.push(next);
        }
        let span = operands[0].span.to(self.previous());
        Ok(match operands.len() {
            1 => operands.remove(0),
            _ => Constant { kind: ConstantKind::Or(operands), span },
        })
    }

    pub fn operand(&mut self) -> Result<Constant> {
        let first = self.peek(0);
        let kind = match first.kind {
            Kind::Number => ConstantKind::Number(self.advance().text.to_owned()),
            Kind::Text => ConstantKind::Text(lexer::unescape(self.advance())?),
            Kind::Identifier => ConstantKind::Reference(self.dotted_name()?.text),
            _ => return self.expected("a constant"),
        };
        Ok(Constant { kind, span: first.span.to(self.previous()) })
    }

    pub fn attributes(&mut self) -> Result<Attributes> {
        let mut attributes = Attributes::default();
        loop {
            if self.peek(0).kind == Kind::DocComment {
                attributes.doc.push(self.advance().text["///".len()..].trim_end().to_owned());
            } else if let Some(attribute) = self.after("@", Self::attribute)? {
                let Name { text, span } = &attribute.name;
                let same = |other: &Attribute| names::snake(&other.name.text) == names::snake(text);
                span.require(!attributes.list.iter().any(same), format!("`@{text}` is repeated"))?;
                attributes.list.push(attribute);
            } else {
                return Ok(attributes);
            }
        }
    }

    /// An attribute after its `@`, or a modifier.
    pub fn attribute(&mut self) -> Result<Attribute> {
        let name = self.identifier()?;
        let arguments = self.after("(", Self::arguments)?.unwrap_or_default();
        for (index, (Name { text, span }, _)) in arguments.iter().enumerate() {
            let is_new = arguments[..index].iter().all(|(earlier, _)| earlier.text != *text);
            span.require(is_new, format!("the argument `{text}` is repeated"))?;
        }
        Ok(Attribute { name, arguments })
    }

    fn arguments(&mut self) -> Result<Vec<(Name, Constant)>> {
        if self.peek(1).text != "=" {
            let value = self.constant()?;
            self.expect(")")?;
            return Ok(vec![(Name { text: "value".to_owned(), span: value.span }, value)]);
        }
        self.list(")", |cursor| {
            let name = cursor.identifier()?;
            cursor.expect("=")?;
            Ok((name, cursor.constant()?))
        })
    }
}
