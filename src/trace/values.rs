//! Integers, structures and bytes as text.

use std::fmt::Write;

use zircon_abi::*;

use super::Limits;
use super::call::{self, Call};
use super::meaning::{self, Meaning};
use crate::abi::Type;
use crate::{names, terminal};

/// Spells the values of one call.
#[derive(Clone, Copy)]
pub struct Speller<'a> {
    pub call: &'a Call,
    pub limits: Limits,
    /// The type of the object that signals and rights are about.
    pub object_type: zx_obj_type_t,
}

impl Speller<'_> {
    pub fn integer(self, owner: &'static str, name: &'static str, ty: Type, word: u64) -> String {
        let unused = u64::BITS - 8 * ty.size() as u32;
        let (value, signed) = (word << unused >> unused, (word << unused) as i64 >> unused);
        match meaning::of(owner, name, ty) {
            Meaning::Number if matches!(ty, Type::Integer { is_signed: true, .. }) => {
                signed.to_string()
            }
            Meaning::Number => value.to_string(),
            Meaning::Hex => hex(value),
            Meaning::Handle => self.handle(value as zx_handle_t),
            Meaning::Status => names::status(signed as zx_status_t),
            Meaning::Rights => names::rights(value as zx_rights_t),
            Meaning::Signals if value == 0 => "0".into(),
            Meaning::Signals => names::signals(self.object_type, value as zx_signals_t),
            Meaning::Deadline => deadline(signed, self.call.entry.time),
            Meaning::Duration => duration(signed),
            Meaning::Named { mask: 0, flags, .. } => flags.flags(value),
            Meaning::Named { mask, choices, flags } => {
                let choice = choices.name(value & mask).map(str::to_owned);
                let rest = if choice.is_some() { value & !mask } else { value };
                let parts: Vec<String> = choice.into_iter().chain(flags.bits(rest)).collect();
                if parts.is_empty() { "0".into() } else { parts.join("|") }
            }
        }
    }

    /// The value, and then the object's type and koid if it is valid.
    pub fn handle(self, value: zx_handle_t) -> String {
        match self.call.handle(value) {
            Some(it) => format!("{value:#x}<{}:{}>", names::object_type(it.object_type), it.koid),
            None if value == ZX_HANDLE_INVALID => "ZX_HANDLE_INVALID".into(),
            None => hex(value.into()),
        }
    }

    /// A `ty` that was in memory.
    pub fn stored(self, owner: &'static str, name: &'static str, ty: Type, bytes: &[u8]) -> String {
        let Some(bytes) = bytes.get(..ty.size()) else { return self.bytes(bytes, bytes.len()) };
        match ty {
            Type::Integer { .. } | Type::Pointer { .. } => {
                self.integer(owner, name, ty, call::integer(bytes))
            }
            Type::Array(element, _) if element.name() == "c_char" => c_string(bytes),
            Type::Array(element, count) => self.array(owner, name, *element, bytes, count),
            Type::Struct(_) => self.structure(ty, bytes),
            _ => self.bytes(bytes, bytes.len()),
        }
    }

    /// `count` elements, of which `bytes` holds the first.
    pub fn array(
        self,
        owner: &'static str,
        name: &'static str,
        element: Type,
        bytes: &[u8],
        count: usize,
    ) -> String {
        let elements = bytes.chunks_exact(element.size()).take(count.min(self.limits.elements));
        let mut parts: Vec<String> =
            elements.map(|it| self.stored(owner, name, element, it)).collect();
        if parts.len() < count {
            parts.push(format!("...{} more", count - parts.len()));
        }
        format!("[{}]", parts.join(", "))
    }

    pub fn bytes(self, bytes: &[u8], size: usize) -> String {
        self::bytes(bytes, size, self.limits.bytes)
    }

    fn structure(mut self, ty: Type, bytes: &[u8]) -> String {
        let value_of = |name: &str| call::field(ty, name, bytes).map(|it| it as u32);
        let handle = value_of("handle").and_then(|value| self.call.handle(value));
        self.object_type = handle.map_or(self.object_type, |it| it.object_type);
        // Every handle of a FIDL message has one of these, so they say only what is unusual.
        let is_terse = matches!(ty.name(), "zx_handle_disposition_t" | "zx_handle_info_t");
        let is_dull = |name: &str| match (name, value_of(name)) {
            ("operation", Some(ZX_HANDLE_OP_MOVE))
            | ("rights", Some(ZX_RIGHT_SAME_RIGHTS))
            | ("result", Some(0)) => is_terse,
            ("type", Some(it)) if is_terse => [ZX_OBJ_TYPE_NONE, self.object_type].contains(&it),
            _ => ["reserved", "padding", "unused"].iter().any(|it| name.starts_with(it)),
        };
        let fields = ty.fields().iter().filter(|field| !is_dull(field.name)).map(|field| {
            let (name, field_type) = match field.name {
                "payload" => payload_of(value_of("type")),
                name => (name, field.ty),
            };
            let rights = value_of(name).filter(|_| is_terse && name == "rights");
            let text = match rights.and_then(|it| names::default_rights(self.object_type, it)) {
                Some(usual) => usual.into(),
                None => self.stored(ty.name(), name, field_type, &bytes[field.offset..]),
            };
            format!("{name}: {text}")
        });
        format!("{{{}}}", fields.collect::<Vec<_>>().join(", "))
    }
}

/// The member of a port packet's union that a type of packet has.
fn payload_of(packet_type: Option<u32>) -> (&'static str, Type) {
    const WORD: Type = Type::Integer { alias: "u64", size: 8, is_signed: false };
    let name = match packet_type {
        Some(ZX_PKT_TYPE_SIGNAL_ONE) => "signal",
        Some(ZX_PKT_TYPE_INTERRUPT) => "interrupt",
        Some(ZX_PKT_TYPE_PAGE_REQUEST) => "page_request",
        _ => return ("user", Type::Array(&WORD, 4)),
    };
    (name, Type::of_struct(&format!("zx_packet_{name}_t")).expect("it is in the ABI"))
}

/// At most `limit` of `size` bytes: quoted if they are mostly text, and otherwise in hexadecimal.
pub fn bytes(bytes: &[u8], size: usize, limit: usize) -> String {
    let shown = &bytes[..bytes.len().min(limit)];
    let characters = shown.utf8_chunks().flat_map(|chunk| chunk.valid().chars());
    let legible = characters.filter(|it| !it.is_control() || it.is_ascii_whitespace());
    let mut text = if legible.map(char::len_utf8).sum::<usize>() * 3 >= shown.len() * 2 {
        terminal::quote(shown)
    } else {
        let mut text = String::from("<");
        for (index, byte) in shown.iter().enumerate() {
            let gap = if index > 0 && index % 4 == 0 { " " } else { "" };
            _ = write!(text, "{gap}{byte:02x}");
        }
        text + ">"
    };
    if shown.len() < size {
        _ = write!(text, "...{} more", size - shown.len());
    }
    text
}

pub fn c_string(bytes: &[u8]) -> String {
    terminal::quote(bytes.split(|&byte| byte == 0).next().unwrap_or_default())
}

pub fn hex(value: u64) -> String {
    if value == 0 { "0".into() } else { format!("{value:#x}") }
}

/// To about three figures.
pub fn duration(nanoseconds: zx_duration_t) -> String {
    let units = [(1e9, "s"), (1e6, "ms"), (1e3, "us")];
    let exact = nanoseconds as f64;
    match units.into_iter().find(|(unit, _)| exact.abs() >= *unit) {
        _ if nanoseconds == ZX_TIME_INFINITE => "ZX_TIME_INFINITE".into(),
        None => format!("{nanoseconds}ns"),
        Some((unit, name)) => {
            let decimals = 2 - (exact.abs() / unit).log10().min(2.0) as usize;
            let scale = 10f64.powi(decimals as i32);
            format!("{}{name}", (exact / unit * scale).round() / scale)
        }
    }
}

fn deadline(instant: zx_time_t, now: zx_time_t) -> String {
    match instant {
        ZX_TIME_INFINITE => "ZX_TIME_INFINITE".into(),
        ZX_TIME_INFINITE_PAST => "ZX_TIME_INFINITE_PAST".into(),
        _ if instant <= 0 => instant.to_string(),
        _ if instant < now => format!("now-{}", duration(now - instant)),
        _ => format!("now+{}", duration(instant - now)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bytes_are_bounded_and_legible() {
        assert_eq!(bytes(b"hi\n\0", 4, 8), r#""hi\n\x00""#);
        assert_eq!(bytes(&[1, 2, 3, 4, 255, 6], 100, 5), "<01020304 ff>...95 more");
    }

    #[test]
    fn times_are_short() {
        assert_eq!(
            [999, 1500, 99_996_000, 7_200_000_000_000].map(duration),
            ["999ns", "1.5us", "100ms", "7200s"]
        );
        assert_eq!(
            [deadline(5, 7), deadline(0, 7), deadline(2007, 7)],
            ["now-2ns", "0", "now+2us"]
        );
    }
}
