//! The body of a FIDL message as text, checked as a receiver would check it.

use std::fmt::{Display, Write};

use fidl_compiler::ir::{Enumeration, Id, Kind, Member, Primitive, Program, Record, Type};

use super::call::integer;
use super::{Limits, values};
use crate::{names, terminal};

const MAX_DEPTH: u32 = 32;
const INLINED: u64 = 1;

/// The error says what is wrong with the message.
type Result<T = ()> = std::result::Result<T, &'static str>;

/// `handles` are the message's, already spelled.
pub fn decode(
    program: &Program,
    layout: Option<Id>,
    bytes: &[u8],
    handles: &[String],
    limits: Limits,
) -> Result<String> {
    let mut it =
        Decoder { program, bytes, handles, limits, next: 0, depth: 0, text: String::new() };
    layout.map_or(Ok(()), |id| it.out_of_line(&Type::named(id)))?;
    require(it.next == bytes.len(), "too many bytes")?;
    require(it.handles.is_empty(), "too many handles")?;
    if let Some((end, _)) = it.text.char_indices().nth(limits.message) {
        it.text.replace_range(end.., "...");
    }
    Ok(it.text)
}

struct Decoder<'a> {
    program: &'a Program,
    bytes: &'a [u8],
    /// Those that have yet to be met.
    handles: &'a [String],
    limits: Limits,
    /// Where the next out-of-line object starts.
    next: usize,
    depth: u32,
    text: String,
}

impl<'a> Decoder<'a> {
    fn value(&mut self, ty: &Type, at: &'a [u8]) -> Result {
        let at = &at[..self.program.shape(ty).size as usize];
        match ty {
            Type::Primitive(primitive) => return self.primitive(*primitive, at),
            Type::Status | Type::FrameworkError => self.say(names::status(integer(at) as i32)),
            Type::Handle { optional, .. } | Type::Endpoint { optional, .. } => {
                if self.is_present(at, *optional)? {
                    let handle = self.handles.split_off_first().ok_or("too few handles")?;
                    self.say(handle);
                }
            }
            Type::String { bound, optional } => {
                if let Some(count) = self.count(at, *bound, *optional)? {
                    self.check_depth()?;
                    let text = str::from_utf8(self.claim(count)?).or(Err("invalid UTF-8"))?;
                    let end = text.char_indices().nth(self.limits.string).map_or(count, |it| it.0);
                    self.say(terminal::quote(&text.as_bytes()[..end]));
                    self.say_more(count - end);
                }
            }
            Type::Vector { element, bound, optional } => {
                if let Some(count) = self.count(at, *bound, *optional)? {
                    let body = self.claim(count * self.program.shape(element).size as usize)?;
                    return self.deeper(|it| it.elements(element, body));
                }
            }
            Type::Array { element, .. } => return self.elements(element, at),
            Type::Named { id, .. } if self.program.is_box(ty) => {
                if self.is_present(at, true)? {
                    return self.deeper(|it| it.out_of_line(&Type::named(*id)));
                }
            }
            Type::Named { id, optional } => {
                return match &self.program[*id].kind {
                    Kind::Bits(bits) => self.bits(bits, at),
                    Kind::Enum(choices) => self.choice(choices, at),
                    Kind::Struct(record) => self.structure(record, at),
                    Kind::Table(record) => self.table(record, at),
                    Kind::Union(record) => self.union(record, *optional, at),
                    _ => unreachable!("the compiler names only layouts"),
                };
            }
        }
        Ok(())
    }

    fn primitive(&mut self, primitive: Primitive, at: &[u8]) -> Result {
        match (primitive, integer(at)) {
            (Primitive::Bool, 2..) => return Err("an invalid bool"),
            (Primitive::Bool, value) => self.say(value == 1),
            (Primitive::Float(4), bits) => self.say(format!("{:?}", f32::from_bits(bits as u32))),
            (Primitive::Float(_), bits) => self.say(format!("{:?}", f64::from_bits(bits))),
            _ => self.say(number(primitive, at)),
        }
        Ok(())
    }

    fn choice(&mut self, choices: &Enumeration, at: &[u8]) -> Result {
        let value = number(choices.underlying, at);
        match choices.members.iter().find(|member| member.value == value) {
            Some(member) => self.say(&member.name),
            None if choices.is_strict => return Err("an unknown value of a strict enum"),
            None => self.say(value),
        }
        Ok(())
    }

    fn bits(&mut self, bits: &Enumeration, at: &[u8]) -> Result {
        let value = number(bits.underlying, at);
        let unknown = value & !bits.mask();
        require(unknown == 0 || !bits.is_strict, "an unknown bit of strict bits")?;
        let known = bits.members.iter().filter(|member| value & member.value != 0);
        let rest = (unknown != 0 || value == 0).then(|| values::hex(unknown as u64));
        self.say(known.map(|it| it.name.clone()).chain(rest).collect::<Vec<_>>().join("|"));
        Ok(())
    }

    fn elements(&mut self, element: &Type, body: &'a [u8]) -> Result {
        if *element == Type::Primitive(Primitive::Uint(1)) {
            self.say(values::bytes(body, body.len(), self.limits.bytes));
            return Ok(());
        }
        let elements = body.chunks_exact(self.program.shape(element).size as usize);
        let hidden = elements.len().saturating_sub(self.limits.elements);
        self.say('[');
        for (index, at) in elements.enumerate() {
            let start = self.text.len();
            self.separate();
            self.value(element, at)?;
            if index >= self.limits.elements {
                self.text.truncate(start);
            }
        }
        if hidden > 0 {
            self.separate();
            self.say_more(hidden);
        }
        self.say(']');
        Ok(())
    }

    fn structure(&mut self, record: &Record, at: &'a [u8]) -> Result {
        for (offset, length) in self.program.padding(record, at.len() as u32) {
            check_padding(&at[offset as usize..][..length as usize])?;
        }
        self.say('{');
        for member in &record.members {
            self.label(&member.name);
            self.value(&member.ty, &at[member.offset as usize..])?;
        }
        self.say('}');
        Ok(())
    }

    fn table(&mut self, record: &Record, at: &[u8]) -> Result {
        let count = self.count(at, u32::MAX, false)?.unwrap_or(0);
        let envelopes = self.claim(count * 8)?.chunks_exact(8).zip(1..);
        self.say('{');
        self.deeper(|it| {
            for (envelope, ordinal) in envelopes.filter(|(envelope, _)| integer(envelope) != 0) {
                let member = record.members.iter().find(|member| member.ordinal == ordinal);
                it.envelope(member, ordinal, envelope)?;
            }
            Ok(())
        })?;
        self.say('}');
        Ok(())
    }

    fn union(&mut self, record: &Record, is_optional: bool, at: &'a [u8]) -> Result {
        let (ordinal, envelope) = (integer(&at[..8]), &at[8..]);
        require((ordinal == 0) == (integer(envelope) == 0), "half of a union is missing")?;
        if ordinal == 0 {
            return self.is_present(envelope, is_optional).map(drop);
        }
        let member = record.members.iter().find(|member| member.ordinal == ordinal);
        require(member.is_some() || !record.is_strict, "an unknown member of a strict union")?;
        // A successful result is shown as just its payload.
        if let (Some(member), true) = (member, record.is_synthetic && ordinal == 1) {
            return self.enveloped(Some(member), envelope);
        }
        self.say('{');
        self.envelope(member, ordinal, envelope)?;
        self.say('}');
        Ok(())
    }

    fn envelope(&mut self, member: Option<&Member>, ordinal: u64, envelope: &'a [u8]) -> Result {
        match member {
            Some(member) => self.label(&member.name),
            None => self.label(format!("#{ordinal}")),
        }
        self.enveloped(member, envelope)
    }

    fn enveloped(&mut self, member: Option<&Member>, envelope: &'a [u8]) -> Result {
        let (word, flags) = (&envelope[..4], integer(&envelope[6..]));
        let (size, handle_count) = (integer(word) as usize, integer(&envelope[4..6]) as usize);
        let (start, handles) = (self.next, self.handles.len());
        require(flags <= INLINED, "unknown flags in an envelope")?;
        require(flags == INLINED || size > 0, "an envelope has the wrong size")?;
        // Even what lies in the envelope counts as one level deeper.
        self.check_depth()?;
        match member.map(|it| (&it.ty, self.program.shape(&it.ty).size as usize)) {
            Some((ty, size @ ..=4)) if flags == INLINED => {
                check_padding(&word[size..])?;
                self.value(ty, word)?;
            }
            Some((ty, 5..)) if flags != INLINED => self.deeper(|it| it.out_of_line(ty))?,
            Some(_) => return Err("an envelope is inlined wrongly"),
            None => {
                let unknown = if flags == INLINED { word } else { self.claim(size)? };
                self.say(values::bytes(unknown, unknown.len(), self.limits.bytes));
                self.handles.split_off(..handle_count).ok_or("too few handles")?;
            }
        }
        require(flags == INLINED || self.next - start == size, "an envelope has the wrong size")?;
        require(handles - self.handles.len() == handle_count, "an envelope miscounts its handles")
    }

    fn out_of_line(&mut self, ty: &Type) -> Result {
        let at = self.claim(self.program.shape(ty).size as usize)?;
        self.value(ty, at)
    }

    fn claim(&mut self, size: usize) -> Result<&'a [u8]> {
        let padded =
            self.bytes[self.next..].get(..size.next_multiple_of(8)).ok_or("too few bytes")?;
        self.next += padded.len();
        check_padding(&padded[size..]).map(|()| &padded[..size])
    }

    fn check_depth(&self) -> Result {
        require(self.depth < MAX_DEPTH, "nested too deeply")
    }

    fn deeper(&mut self, work: impl FnOnce(&mut Self) -> Result) -> Result {
        self.check_depth()?;
        self.depth += 1;
        work(self)?;
        self.depth -= 1;
        Ok(())
    }

    /// The length in the header of a vector, a string or a table, unless it is absent.
    fn count(&mut self, header: &[u8], bound: u32, is_optional: bool) -> Result<Option<usize>> {
        let (count, is_present) = (integer(header), self.is_present(&header[8..], is_optional)?);
        require(count <= if is_present { bound.into() } else { 0 }, "a length is out of bounds")?;
        Ok(is_present.then_some(count as usize))
    }

    fn is_present(&mut self, marker: &[u8], is_optional: bool) -> Result<bool> {
        if marker.iter().all(|&byte| byte == 0xff) {
            return Ok(true);
        }
        require(integer(marker) == 0, "an invalid presence marker")?;
        self.say("null");
        require(is_optional, "a required value is absent").map(|()| false)
    }

    fn label(&mut self, name: impl Display) {
        self.separate();
        self.say(format_args!("{name}: "));
    }

    fn separate(&mut self) {
        if !self.text.ends_with(['{', '[']) {
            self.say(", ");
        }
    }

    fn say_more(&mut self, count: usize) {
        if count > 0 {
            self.say(format_args!("...{count} more"));
        }
    }

    fn say(&mut self, text: impl Display) {
        _ = write!(self.text, "{text}");
    }
}

fn number(primitive: Primitive, at: &[u8]) -> i128 {
    let (value, unused) = (i128::from(integer(at)), i128::BITS - 8 * primitive.size());
    if matches!(primitive, Primitive::Int(_)) { value << unused >> unused } else { value }
}

fn check_padding(bytes: &[u8]) -> Result {
    require(bytes.iter().all(|&byte| byte == 0), "padding that is not zero")
}

fn require(condition: bool, fault: &'static str) -> Result {
    if condition { Ok(()) } else { Err(fault) }
}
