//! Builds a well-formed value of any FIDL type from a series of choices.

use ::fidl_compiler::ir::{Kind, Primitive, Program, Type};

use super::choices::Choices;

/// What the values mean to the server that they are for.
pub trait Supplier {
    /// For a string, or a vector of bytes.
    fn text(&mut self, choices: &mut Choices<'_>) -> String;
    /// For a number or bits of `size` bytes, in the member called `name`.
    fn number(&mut self, choices: &mut Choices<'_>, name: &str, size: u32) -> u64;
    fn handle(&mut self, choices: &mut Choices<'_>, subtype: u32) -> zx::Handle;
}

pub struct Builder<'a, 'c> {
    program: &'a Program,
    choices: &'a mut Choices<'c>,
    supplier: &'a mut dyn Supplier,
    bytes: Vec<u8>,
    handles: Vec<zx::Handle>,
}

/// The body of a message whose payload is of type `ty`.
pub fn build(
    program: &Program,
    ty: &Type,
    choices: &mut Choices<'_>,
    supplier: &mut dyn Supplier,
) -> (Vec<u8>, Vec<zx::Handle>) {
    let mut builder = Builder { program, choices, supplier, bytes: vec![], handles: vec![] };
    builder.object(ty, "", 1);
    (builder.bytes, builder.handles)
}

impl Builder<'_, '_> {
    fn reserve(&mut self, size: usize) -> usize {
        let start = self.bytes.len();
        self.bytes.resize(start + size.next_multiple_of(8), 0);
        start
    }

    fn put(&mut self, at: usize, value: u64, size: u32) {
        self.bytes[at..][..size as usize].copy_from_slice(&value.to_le_bytes()[..size as usize]);
    }

    /// The count and the pointer of a vector or a table.
    fn put_header(&mut self, at: usize, count: usize) {
        self.put(at, count as u64, 8);
        self.put(at + 8, u64::MAX, 8);
    }

    fn object(&mut self, ty: &Type, name: &str, count: usize) {
        let at = self.reserve(self.program.shape(ty).size as usize * count);
        self.values(ty, name, at, count);
    }

    fn values(&mut self, ty: &Type, name: &str, at: usize, count: usize) {
        let size = self.program.shape(ty).size as usize;
        (0..count).for_each(|index| self.value(ty, name, at + index * size));
    }

    fn value(&mut self, ty: &Type, name: &str, at: usize) {
        if ty.is_optional() && !self.choices.flag() {
            return;
        }
        let size = self.program.shape(ty).size;
        let number = match ty {
            Type::Primitive(Primitive::Bool) => self.choices.flag().into(),
            Type::Primitive(_) | Type::Status | Type::FrameworkError => {
                self.supplier.number(self.choices, name, size)
            }
            Type::Handle { .. } | Type::Endpoint { .. } => {
                let (subtype, _) = ty.handle_constraints().unwrap();
                self.handles.push(self.supplier.handle(self.choices, subtype));
                u64::MAX
            }
            Type::Vector { element, .. } if self.program.shape(element).size > 1 => {
                let count = self.choices.below(3);
                self.put_header(at, count);
                return self.object(element, name, count);
            }
            Type::String { .. } | Type::Vector { .. } => {
                let text = self.supplier.text(self.choices);
                self.put_header(at, text.len());
                let start = self.reserve(text.len());
                return self.bytes[start..][..text.len()].copy_from_slice(text.as_bytes());
            }
            Type::Array { element, count } => {
                return self.values(element, name, at, *count as usize);
            }
            Type::Named { id, .. } if self.program.is_box(ty) => {
                self.object(&Type::named(*id), name, 1);
                u64::MAX
            }
            Type::Named { id, .. } => match &self.program[*id].kind {
                Kind::Bits(bits) => {
                    self.supplier.number(self.choices, name, size) & bits.mask() as u64
                }
                Kind::Enum(values) => self.choices.pick(&values.members).value as u64,
                layout => return self.layout(layout, at),
            },
        };
        self.put(at, number, size);
    }

    fn layout(&mut self, kind: &Kind, at: usize) {
        match kind {
            Kind::Struct(record) => {
                for member in &record.members {
                    self.value(&member.ty, &member.name, at + member.offset as usize);
                }
            }
            Kind::Table(record) => {
                let count = record.members.last().map_or(0, |last| last.ordinal as usize);
                self.put_header(at, count);
                let first = self.reserve(8 * count);
                for member in &record.members {
                    if self.choices.below(3) == 1 {
                        let slot = first + 8 * (member.ordinal as usize - 1);
                        self.envelope(&member.ty, &member.name, slot);
                    }
                }
            }
            Kind::Union(record) => {
                let member = self.choices.pick(&record.members);
                self.put(at, member.ordinal, 8);
                self.envelope(&member.ty, &member.name, at + 8);
            }
            other => unreachable!("{other:?} is no layout"),
        }
    }

    fn envelope(&mut self, ty: &Type, name: &str, at: usize) {
        let (bytes, handles) = (self.bytes.len(), self.handles.len());
        if self.program.shape(ty).size <= 4 {
            self.value(ty, name, at);
            self.put(at + 6, 1, 2);
        } else {
            self.object(ty, name, 1);
            self.put(at, (self.bytes.len() - bytes) as u64, 4);
        }
        self.put(at + 4, (self.handles.len() - handles) as u64, 2);
    }
}
