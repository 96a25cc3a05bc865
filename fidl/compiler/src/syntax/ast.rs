//! The syntax tree: a file as it was written.

use crate::source::Span;

/// An identifier, or several with dots between them.
#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Debug)]
pub struct File {
    pub attributes: Attributes,
    pub library: Name,
    pub imports: Vec<Import>,
    pub declarations: Vec<Declaration>,
}

#[derive(Debug)]
pub struct Import {
    pub library: Name,
    pub alias: Option<Name>,
}

#[derive(Debug, Default)]
pub struct Attributes {
    /// The lines of the doc comment, without their slashes.
    pub doc: Vec<String>,
    pub list: Vec<Attribute>,
}

impl Attributes {
    pub fn get(&self, name: &str) -> Option<&Attribute> {
        self.list.iter().find(|attribute| attribute.name.text == name)
    }
}

/// `@name(arguments)`, or a modifier such as `strict(removed=2)`.
#[derive(Debug)]
pub struct Attribute {
    pub name: Name,
    /// A lone argument without a name is called `value`.
    pub arguments: Vec<(Name, Constant)>,
}

impl Attribute {
    pub fn argument(&self, name: &str) -> Option<&Constant> {
        self.arguments.iter().find(|(key, _)| key.text == name).map(|(_, value)| value)
    }
}

pub type Modifier = Attribute;

#[derive(Clone, Debug)]
pub struct Constant {
    pub kind: ConstantKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ConstantKind {
    Number(String),
    Text(String),
    Reference(String),
    Or(Vec<Constant>),
}

#[derive(Debug)]
pub struct Declaration {
    pub attributes: Attributes,
    pub name: Name,
    pub kind: DeclarationKind,
}

#[derive(Debug)]
pub enum DeclarationKind {
    Const(Type, Constant),
    Alias(Type),
    Layout(Layout),
    Protocol(Protocol),
    Service(Vec<Member>),
    /// A `resource_definition` and its properties.
    Resource(Vec<Member>),
}

/// `base<parameters>:<constraints>`.
#[derive(Debug)]
pub struct Type {
    pub base: TypeBase,
    pub parameters: Vec<Type>,
    pub constraints: Vec<Constant>,
    pub span: Span,
}

#[derive(Debug)]
pub enum TypeBase {
    /// The name of a type or, as an array's length, a constant.
    Named(Constant),
    Inline(Box<Layout>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LayoutKind {
    Bits,
    Enum,
    Struct,
    Table,
    Union,
}

#[derive(Debug)]
pub struct Layout {
    pub attributes: Attributes,
    pub modifiers: Vec<Modifier>,
    pub kind: LayoutKind,
    pub underlying: Option<Type>,
    pub members: Vec<Member>,
    /// Where the keyword stands.
    pub span: Span,
}

/// `ordinal: name type = value`, with the parts that its layout has.
#[derive(Debug)]
pub struct Member {
    pub attributes: Attributes,
    pub ordinal: Option<Constant>,
    pub name: Name,
    pub ty: Option<Type>,
    pub value: Option<Constant>,
}

#[derive(Debug)]
pub struct Protocol {
    pub modifiers: Vec<Modifier>,
    pub composed: Vec<Compose>,
    pub methods: Vec<Method>,
}

#[derive(Debug)]
pub struct Compose {
    pub attributes: Attributes,
    pub protocol: Name,
}

#[derive(Debug)]
pub struct Method {
    pub attributes: Attributes,
    pub modifiers: Vec<Modifier>,
    pub name: Name,
    /// The name as written, which a rename does not change.
    pub selector: String,
    pub kind: crate::ir::MethodKind,
    /// The payload of a request or an event.
    pub request: Option<Type>,
    pub response: Option<Type>,
    pub error: Option<Type>,
}
