//! Rust for protocols: markers, proxies, requests with their responders, and events.

use super::spelling::{value_name, variant_name};
use super::{Generator, write_doc};
use crate::code::{Code, commas, emit};
use crate::ir::{Id, Member, Method, MethodKind, Openness, Protocol, Type};
use crate::names;

/// The methods that every proxy has.
const PROXY_METHODS: &str = "new with_deadline as_channel into_channel wait_for_event";

/// A payload as bindings show it: a struct's members one by one, and anything else whole.
struct Payload {
    /// The name, type and offset of each part.
    parts: Vec<(String, Type, u32)>,
    /// The `Wire` type, and a pattern that binds the parts of its value.
    wire: String,
    pattern: String,
}

impl Payload {
    fn names(&self) -> impl Iterator<Item = String> {
        self.parts.iter().map(|(name, ..)| name.clone())
    }

    /// Each part as `name: type`, followed by a comma.
    fn declarations(&self, spell: impl Fn(&Type) -> String) -> String {
        self.parts.iter().map(|(name, ty, _)| format!("{name}: {}, ", spell(ty))).collect()
    }

    fn tuple_type(&self, spell: impl Fn(&Type) -> String) -> String {
        tuple(self.parts.iter().map(|(_, ty, _)| spell(ty)))
    }
}

/// A tuple of the items, or the only one by itself.
fn tuple(items: impl Iterator<Item = String>) -> String {
    match items.collect::<Vec<_>>() {
        items if items.len() == 1 => commas(items),
        items => format!("({})", commas(items)),
    }
}

impl Generator<'_> {
    pub(super) fn protocol(&self, code: &mut Code, id: Id, protocol: &Protocol) {
        let [marker, proxy, request] =
            ["Marker", "Proxy", "Request"].map(|part| self.companion(id, part));
        write_doc(code, &self.program[id].doc);
        emit!(
            code,
            "#[derive(Clone, Copy, Debug)]
            pub struct {marker};
            impl ::fidl::Protocol for {marker} {{
                const NAME: &'static str = {:?};
                type Proxy = {proxy};
                type Request = {request};
                #[inline]
                fn decode_request(message: ::fidl::Message<'_>) -> ::fidl::Result<{request}> {{
                    {request}::decode(message)
                }}
            }}",
            self.program[id].full_name()
        );
        if let Some(name) = &protocol.discoverable_name {
            emit!(
                code,
                "impl ::fidl::Discoverable for {marker} {{
                    const PROTOCOL_NAME: &'static str = {name:?};
                }}"
            );
        }
        self.proxy(code, id, protocol);
        self.requests(code, id, protocol);
        self.events(code, id, protocol);
        // A composed method shares the responder of the protocol that declares it.
        for method in protocol.calls().filter(|method| method.owner == id) {
            if method.kind == MethodKind::TwoWay {
                self.responder(code, method);
            }
        }
    }

    pub(super) fn service(&self, code: &mut Code, id: Id, members: &[Member]) {
        let (service, marker) = (&self.program[id], self.companion(id, "Marker"));
        write_doc(code, &service.doc);
        emit!(
            code,
            "pub struct {marker};
            impl ::fidl::Service for {marker} {{
                const SERVICE_NAME: &'static str = \"{}.{}\";
            }}
            impl {marker} {{",
            service.library,
            service.name
        );
        for Member { name, doc, ty, .. } in members {
            let Type::Endpoint { protocol, .. } = ty else { continue };
            write_doc(code, doc);
            emit!(
                code,
                "pub const {}: ::fidl::ServiceMember<{}> = ::fidl::ServiceMember::new({name:?});",
                names::screaming(name),
                self.companion(*protocol, "Marker")
            );
        }
        code.add("}");
    }

    fn payload(&self, payload: Option<Id>) -> Payload {
        let Some(id) = payload else {
            return Payload {
                parts: vec![],
                wire: "wire::Nothing".to_owned(),
                pattern: "()".to_owned(),
            };
        };
        let wire = self.path(id);
        let Some(members) = self.program.struct_members(id) else {
            let name = "payload".to_owned();
            return Payload {
                parts: vec![(name.clone(), Type::named(id), 0)],
                wire,
                pattern: name,
            };
        };
        let parts =
            members.iter().map(|each| (value_name(&each.name), each.ty.clone(), each.offset));
        let pattern = format!("{wire} {{ {} }}", commas(parts.clone().map(|(name, ..)| name)));
        Payload { parts: parts.collect(), wire, pattern }
    }

    /// A closure that encodes the parts of `payload`, which are parameters or else owned.
    fn encoder(&self, payload: &Payload, are_parameters: bool) -> String {
        let steps = payload.parts.iter().map(|(name, ty, offset)| {
            let how = match self.program.is_resource(ty) {
                true => "encode(",
                false if are_parameters => "encode_ref(",
                false => "encode_lent(&",
            };
            format!("<{}>::{how}{name}, _encoder, _at.plus({offset}))?;\n", self.wire(ty))
        });
        format!("|_encoder, _at| {{\n{}Ok(())\n}}", steps.collect::<String>())
    }

    /// An expression for the message of `method` whose `body` is written by `encoder`.
    fn outgoing(&self, method: &Method, body: Option<Id>, encoder: &str) -> String {
        let strictness = if method.is_strict { "strict" } else { "flexible" };
        let (ordinal, size) = (method.ordinal, self.size(body));
        format!(
            "::fidl::Outgoing::new(::fidl::Method::{strictness}({ordinal:#x}), {size}, {encoder})?"
        )
    }

    fn size(&self, body: Option<Id>) -> u32 {
        body.map_or(0, |id| self.program[id].shape.size)
    }

    fn proxy(&self, code: &mut Code, id: Id, protocol: &Protocol) {
        let (proxy, event) = (self.companion(id, "Proxy"), self.companion(id, "Event"));
        let mut arms = String::new();
        for method in protocol.events() {
            let payload = self.payload(method.request);
            let (variant, fields) = (variant_name(&method.name), commas(payload.names()));
            let Payload { wire, pattern, .. } = &payload;
            arms += &format!(
                "{:#x} => _event.decode::<{wire}>().map(|{pattern}| {event}::{variant} {{ {fields} }}),\n",
                method.ordinal
            );
        }
        let unknown = match protocol.openness {
            Openness::Closed => "Err(::fidl::Error::UnknownOrdinal(_event.ordinal()))".to_owned(),
            open => format!(
                "_event.unknown(::fidl::Openness::{open:?}).map(|ordinal| {event}::_Unknown {{ ordinal }})"
            ),
        };
        emit!(
            code,
            "/// A synchronous client, which owns or borrows its channel.
            #[derive(Debug)]
            pub struct {proxy}<_C = zx::Channel> {{
                channel: _C,
                deadline: zx::Time,
            }}
            impl From<zx::Channel> for {proxy} {{
                #[inline]
                fn from(channel: zx::Channel) -> Self {{ Self::new(channel) }}
            }}
            impl<_C: AsRef<zx::Channel>> {proxy}<_C> {{
                pub fn new(channel: _C) -> Self {{ Self {{ channel, deadline: zx::Time::INFINITE }} }}
                /// Makes calls and waits give up at `deadline`.
                pub fn with_deadline(self, deadline: zx::Time) -> Self {{ Self {{ deadline, ..self }} }}
                pub fn as_channel(&self) -> &zx::Channel {{ self.channel.as_ref() }}
                pub fn into_channel(self) -> _C {{ self.channel }}
                fn _client(&self) -> ::fidl::Client<'_> {{
                    ::fidl::Client {{ channel: self.as_channel(), deadline: self.deadline }}
                }}
                /// Waits for the next event. An epitaph is `Error::Closed`.
                pub fn wait_for_event(&self) -> ::fidl::Result<{event}> {{
                    let _event = self._client().next_event()?;
                    match _event.ordinal() {{
                        {arms}_ => {unknown},
                    }}
                }}"
        );
        for method in protocol.calls() {
            self.proxy_method(code, method);
        }
        code.add("}");
    }

    fn proxy_method(&self, code: &mut Code, method: &Method) {
        let request = self.payload(method.request);
        let name = names::escape(value_name(&method.name), PROXY_METHODS);
        let parameters = request.declarations(|ty| self.parameter(ty));
        let message = self.outgoing(method, method.request, &self.encoder(&request, true));

        let response = self.payload(method.response);
        let mut returned = response.tuple_type(|ty| self.owned(ty));
        let mut unpack = format!("|{}| {}", response.pattern, tuple(response.names()));
        let success = if method.response.is_some() { &response.wire } else { "wire::Empty" };
        let wire = match &method.error {
            Some(error) => {
                returned = format!("Result<{returned}, {}>", self.owned(error));
                unpack = format!("|_result| _result.map({unpack})");
                format!("wire::Outcome<{success}, {}, {}>", self.wire(error), !method.is_strict)
            }
            None if method.is_strict => response.wire,
            None => format!("wire::Flexible<{success}>"),
        };
        let room = self.program.message_extent(method.response_body());
        let exchange = match method.kind {
            MethodKind::TwoWay => format!(
                "call(_request, {}, {})?.decode::<{wire}>().map({unpack})",
                room.bytes, room.handles
            ),
            _ => "send(_request)".to_owned(),
        };
        write_doc(code, &method.doc);
        emit!(
            code,
            "pub fn {name}(&self, {parameters}) -> ::fidl::Result<{returned}> {{
                let _request = {message};
                self._client().{exchange}
            }}"
        );
    }

    fn responder_name(&self, method: &Method) -> String {
        self.companion(method.owner, &(names::camel(&method.name) + "Responder"))
    }

    fn requests(&self, code: &mut Code, id: Id, protocol: &Protocol) {
        let name = self.companion(id, "Request");
        emit!(code, "#[derive(Debug)]\npub enum {name} {{");
        let mut arms = String::new();
        for method in protocol.calls() {
            let payload = self.payload(method.request);
            let (variant, Payload { wire, pattern, .. }) = (variant_name(&method.name), &payload);
            let mut fields = payload.declarations(|ty| self.owned(ty));
            let values: String = payload.names().map(|name| name + ", ").collect();
            let decoded = if method.kind == MethodKind::TwoWay {
                let responder = self.responder_name(method);
                fields += &format!("responder: {responder}");
                format!(
                    "two_way::<{wire}>().map(|({pattern}, _duty)| \
                     Self::{variant} {{ {values}responder: {responder}(_duty) }})"
                )
            } else {
                format!("one_way::<{wire}>().map(|{pattern}| Self::{variant} {{ {values}}})")
            };
            write_doc(code, &method.doc);
            emit!(code, "{variant} {{ {fields} }},");
            arms += &format!("{:#x} => _message.{decoded},\n", method.ordinal);
        }
        let mut unknown = "Err(::fidl::Error::UnknownOrdinal(_message.ordinal()))".to_owned();
        if protocol.openness != Openness::Closed {
            code.add(
                "/// A flexible method that only a newer client knows. It is already answered.
                _Unknown { ordinal: u64, is_two_way: bool },",
            );
            unknown = format!(
                "_message.unknown(::fidl::Openness::{:?}).map(|(ordinal, is_two_way)| \
                 Self::_Unknown {{ ordinal, is_two_way }})",
                protocol.openness
            );
        }
        let known: String =
            protocol.calls().map(|call| format!("{:#x} => true,\n", call.ordinal)).collect();
        emit!(
            code,
            "}}
            impl {name} {{
                /// Whether a method of this protocol has `ordinal`.
                pub fn knows(ordinal: u64) -> bool {{
                    match ordinal {{
                        {known}_ => false,
                    }}
                }}
                #[inline]
                pub fn decode(_message: ::fidl::Message<'_>) -> ::fidl::Result<Self> {{
                    match _message.ordinal() {{
                        {arms}_ => {unknown},
                    }}
                }}
            }}"
        );
    }

    fn responder(&self, code: &mut Code, method: &Method) {
        let (name, response) = (self.responder_name(method), self.payload(method.response));
        let mut parameters = response.declarations(|ty| self.parameter(ty));
        let mut encoder = self.encoder(&response, true);
        if method.result.is_some() {
            let size = self.size(method.response).max(1);
            let mut body = format!("_encoder.variant(_at, wire::SUCCESS, {size}, {encoder})");
            if let Some(error) = &method.error {
                let success = response.tuple_type(|ty| self.parameter(ty));
                parameters = format!("result: Result<{success}, {}>", self.owned(error));
                body = format!(
                    "match result {{
                        Ok({}) => {body},
                        Err(_error) => <wire::Outcome<wire::Empty, {}, false>>::encode(Err(_error), _encoder, _at),
                    }}",
                    tuple(response.names()),
                    self.wire(error)
                );
            }
            encoder = format!("|_encoder, _at| {body}");
        }
        emit!(
            code,
            "/// Answers one request. Dropping it unanswered ends the connection.
            #[derive(Debug)]
            #[must_use]
            pub struct {name}(pub ::fidl::Responder);
            impl {name} {{
                #[inline]
                pub fn control(&self) -> &::fidl::Control {{ self.0.control() }}
                #[inline]
                pub fn send(self, {parameters}) -> ::fidl::Result<()> {{
                    self.0.reply({})
                }}
            }}",
            self.outgoing(method, method.response_body(), &encoder)
        );
    }

    fn events(&self, code: &mut Code, id: Id, protocol: &Protocol) {
        let name = self.companion(id, "Event");
        emit!(code, "#[derive(Debug, PartialEq)]\npub enum {name} {{");
        let mut arms = String::new();
        for method in protocol.events() {
            let (variant, payload) = (variant_name(&method.name), self.payload(method.request));
            write_doc(code, &method.doc);
            emit!(code, "{variant} {{ {} }},", payload.declarations(|ty| self.owned(ty)));
            let message = self.outgoing(method, method.request, &self.encoder(&payload, false));
            arms += &format!(
                "Self::{variant} {{ {} }} => _sink.post({message}),\n",
                commas(payload.names())
            );
        }
        if protocol.openness != Openness::Closed {
            code.add(
                "/// A flexible event that only a newer server knows.\n_Unknown { ordinal: u64 },",
            );
            arms += "Self::_Unknown { ordinal } => Err(::fidl::Error::UnknownOrdinal(ordinal)),\n";
        }
        emit!(
            code,
            "}}
            impl {name} {{
                /// Sends the event on a channel, a server end or a connection's `Control`.
                pub fn send(self, _sink: &impl ::fidl::Sink) -> ::fidl::Result<()> {{
                    match self {{
                    {arms}}}
                }}
            }}"
        );
    }
}
