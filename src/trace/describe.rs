//! A call's arguments, result and outputs as text.

use std::collections::HashMap;

use trace_link::{Contents, Record};
use zircon_abi::*;

use super::call::{self, Call, ObjectId};
use super::messages::{Message, Reader};
use super::signature::{self, CALL_BYTES, CALL_HANDLES, Role, Shape, Signature};
use super::values::{self, Speller};
use super::{Limits, meaning};
use crate::abi::{Parameter, Type};

/// Keys need not be used again, so what is remembered of them is bounded.
const MAX_AWAITED: usize = 1 << 18;

pub type Named = Vec<(&'static str, String)>;

#[derive(Default)]
pub struct Description {
    pub inputs: Named,
    /// Absent unless the call has returned a value.
    pub result: Option<String>,
    pub outputs: Named,
}

/// The FIDL in a call.
#[derive(Default)]
pub struct Messages {
    sent: Option<String>,
    received: Option<String>,
    pub method: Option<String>,
}

/// Remembers what earlier calls say about later ones.
pub struct Describer {
    reader: Reader,
    limits: Limits,
    /// The type of the object that each port awaits under each key.
    awaited: HashMap<(ObjectId, u64), zx_obj_type_t>,
}

impl Describer {
    pub fn new(reader: Reader, limits: Limits) -> Self {
        Self { reader, limits, awaited: HashMap::new() }
    }

    /// Every call comes through here, whether it will be shown or not.
    pub fn study(&mut self, call: &Call) -> Messages {
        if call.name() == "zx_object_wait_async" {
            self.note_wait(call);
        }
        let sent = self.read_message(call, &call.entry);
        let received = call.returned().and_then(|record| self.read_message(call, &record));
        let method = [&sent, &received].into_iter().flatten().find_map(|it| it.method.clone());
        Messages { sent: sent.map(|it| it.text), received: received.map(|it| it.text), method }
    }

    pub fn describe(&self, call: &Call, messages: Messages) -> Description {
        let speller = self.speller(call);
        let returned = call.returned();
        let result = returned.as_ref().and_then(|record| record.words.first().copied());
        let Some(Signature { syscall, roles, .. }) = call.signature else {
            let inputs = call.entry.words.iter().map(|word| ("argument", values::hex(*word)));
            let result = result.map(|word| (word as i64).to_string());
            return Description { inputs: inputs.collect(), result, outputs: Named::new() };
        };
        let (mut sent, mut received) = (messages.sent, messages.received);
        let mut it = Description::default();
        if let (Some(word), Type::Integer { .. }) = (result, syscall.result) {
            it.result = Some(speller.integer(syscall.name, "", syscall.result, word));
        }
        let parts = syscall.parameters.iter().zip(roles).zip(&call.entry.words).zip(0..);
        for (((&Parameter { name, ty }, role), &word), label) in parts {
            let spell = |record: &Record, label: u8, shape: Shape| {
                Some(self.contents(speller, name, shape, call.labelled(record, label)?))
            };
            let spell_output = |label: u8, shape: Shape| spell(returned.as_ref()?, label, shape);
            // What could not be read is shown by its address.
            let address = || values::hex(word);
            match *role {
                Role::Value => {
                    it.inputs.push((name, speller.integer(syscall.name, name, ty, word)))
                }
                Role::Input(shape) | Role::Both(shape) => {
                    let message = sent.take_if(|_| shape == Shape::Message);
                    let text = message.or_else(|| spell(&call.entry, label, shape));
                    it.inputs.push((name, text.unwrap_or_else(address)));
                    if *role == Role::Both(shape) && is_filled(call, name) {
                        it.outputs.extend(spell_output(label, shape).map(|text| (name, text)));
                    }
                }
                Role::Output(shape) if is_filled(call, name) => {
                    let message = received.take_if(|_| shape == Shape::Message);
                    let text = message.or_else(|| spell_output(label, shape));
                    it.outputs.extend(text.map(|text| (name, text)));
                }
                // The pointer may be what was wrong.
                Role::Output(_) if call.status() == Some(ZX_ERR_INVALID_ARGS) => {
                    it.inputs.push((name, address()));
                }
                Role::Output(_) => {}
                Role::Call { sent: offer, received: receipt } => {
                    let handles = spell(&call.entry, CALL_HANDLES, Shape::Many(offer));
                    it.inputs
                        .push(sent.take().map_or((name, address()), |text| ("wr_bytes", text)));
                    it.inputs.extend(handles.map(|text| ("wr_handles", text)));
                    it.outputs.extend(received.take().map(|text| ("rd_bytes", text)));
                    let handles = spell_output(CALL_HANDLES, Shape::Many(receipt));
                    it.outputs.extend(handles.map(|text| ("rd_handles", text)));
                }
            }
        }
        // Most messages have no handles, as their counts say.
        for values in [&mut it.inputs, &mut it.outputs] {
            values.retain(|(name, text)| !(name.ends_with("handles") && text == "[]"));
        }
        it
    }

    fn contents(
        &self,
        speller: Speller,
        name: &'static str,
        shape: Shape,
        it: &Contents,
    ) -> String {
        let (call, bytes, size) = (speller.call, &it.bytes[..], it.size as usize);
        let record_type = call.argument("topic").and_then(meaning::record_type);
        match (shape, record_type, call.argument("property")) {
            (Shape::One(ty), ..) => speller.stored(call.name(), name, ty, bytes),
            (Shape::Many(ty), ..) => speller.array(call.name(), name, ty, bytes, size / ty.size()),
            (_, Some(ty), _) if call.name() == "zx_object_get_info" => {
                speller.array("", "", ty, bytes, call.output("actual").unwrap_or(0) as usize)
            }
            (.., Some(property)) if property == ZX_PROP_NAME.into() => values::c_string(bytes),
            (.., Some(_)) if size <= 8 => call::integer(bytes).to_string(),
            _ if name == "name" => values::c_string(bytes),
            // Its result is the size of what it read.
            _ if call.name() == "zx_debuglog_read" => {
                let size = size.min(call.status().unwrap_or(0) as usize);
                speller.bytes(&bytes[..size.min(bytes.len())], size)
            }
            _ => speller.bytes(bytes, size),
        }
    }

    fn speller<'a>(&self, call: &'a Call) -> Speller<'a> {
        let own = call.subject().map_or(ZX_OBJ_TYPE_NONE, |it| it.object_type);
        Speller { call, limits: self.limits, object_type: self.source_type(call).unwrap_or(own) }
    }

    /// The type of the object whose signals are in the packet that `call` got.
    fn source_type(&self, call: &Call) -> Option<zx_obj_type_t> {
        let key = call.output("packet")?;
        self.awaited.get(&(call.object(call.subject()?.koid), key)).copied()
    }

    fn note_wait(&mut self, call: &Call) -> Option<()> {
        if self.awaited.len() == MAX_AWAITED {
            self.awaited.clear();
        }
        let port = call.object(call.handle(call.argument("port")? as zx_handle_t)?.koid);
        self.awaited.insert((port, call.argument("key")?), call.subject()?.object_type).map(drop)
    }

    fn read_message(&mut self, call: &Call, record: &Record) -> Option<super::messages::Reading> {
        let (contents, handles) = message_in(call, record)?;
        let speller = self.speller(call);
        let handles: Vec<String> = handles.into_iter().map(|it| speller.handle(it)).collect();
        let ends = call.subject().map(|it| [it.koid, it.related_koid].map(|end| call.object(end)));
        let ends = ends.map(|[own, peer]| if record.is_return { [peer, own] } else { [own, peer] });
        let is_request = (contents.label == CALL_BYTES).then_some(!record.is_return);
        Some(self.reader.read(&Message { contents, handles: &handles, ends, is_request }))
    }
}

/// The bytes and the handles of the channel message in one of a call's records.
pub fn message_in<'a>(
    call: &'a Call,
    record: &'a Record,
) -> Option<(&'a Contents, Vec<zx_handle_t>)> {
    let signature = call.signature.filter(|_| call.name().starts_with("zx_channel_"))?;
    let (bytes, handles, ty) = signature.roles.iter().find_map(|role| match *role {
        Role::Call { received, .. } if record.is_return => {
            Some((CALL_BYTES, CALL_HANDLES, received))
        }
        Role::Call { sent, .. } => Some((CALL_BYTES, CALL_HANDLES, sent)),
        Role::Input(Shape::Many(ty))
        | Role::Output(Shape::Many(ty))
        | Role::Both(Shape::Many(ty)) => {
            Some((signature.index_of("bytes")?, signature.index_of("handles")?, ty))
        }
        _ => None,
    })?;
    let elements =
        call.labelled(record, handles).map_or(&[][..], |it| &it.bytes).chunks_exact(ty.size());
    let value = |it: &[u8]| call::field(ty, "handle", it).unwrap_or(call::integer(it)) as u32;
    Some((call.labelled(record, bytes)?, elements.map(value).collect()))
}

/// Whether the call has left something worth seeing in the parameter.
fn is_filled(call: &Call, parameter: &str) -> bool {
    let is_signals = matches!(parameter, "observed" | "items");
    match call.status() {
        None => false,
        // Each disposition has a status, which is all that changes.
        Some(status) if parameter == "handles" && call.name().contains("write") => status < 0,
        Some(ZX_OK..) => true,
        Some(ZX_ERR_TIMED_OUT | ZX_ERR_CANCELED) => is_signals,
        Some(ZX_ERR_BUFFER_TOO_SMALL) => {
            signature::is_count(parameter) && call.manner() != signature::Manner::Calls
        }
        Some(_) => false,
    }
}
