//! The markers of protocols and methods, and the templates that send and dispatch messages.

use super::spelling::value_name;
use super::{Generator, write_doc};
use crate::code::{Code, commas, emit};
use crate::ir::{Id, Kind, Method, MethodKind, Protocol, Type};
use crate::names;

/// A payload as a function takes it.
struct Arguments {
    parameters: String,
    /// A statement that gathers the parameters, and a pointer to what it made.
    gather: String,
    pointer: &'static str,
}

impl Generator<'_> {
    pub(super) fn markers(&self, code: &mut Code) {
        self.in_namespace(code, "", |code| {
            for (id, protocol) in self.protocols() {
                let name = self.name(id);
                code.add("");
                write_doc(code, &self.program[id].doc);
                emit!(
                    code,
                    "class {name} final {{
                        public:
                        {name}() = delete;
                        using Transport = ::fidl::internal::ChannelTransport;
                        static constexpr auto kOpenness = ::fidl::internal::Openness::k{:?};",
                    protocol.openness
                );
                if let Some(discoverable) = &protocol.discoverable_name {
                    emit!(code, "static constexpr char kDiscoverableName[] = \"{discoverable}\";");
                }
                for method in &protocol.methods {
                    emit!(code, "class {};", self.marker_name(id, method));
                }
                code.add(
                    "template <typename Sender_> class Calls_;
                    template <typename Sender_> class Events_;
                    template <typename Server_, typename Request_>
                    static void Dispatch_(Server_& server, Request_& request);
                    template <typename Handler_, typename Message_>
                    static auto DispatchEvent_(Handler_* handler, Message_& message);
                    };",
                );
            }
            for (id, kind) in self.declarations() {
                if let Kind::Service(_) = kind {
                    emit!(code, "class {};", self.name(id));
                }
            }
        });
    }

    fn marker_name(&self, protocol: Id, method: &Method) -> String {
        let reserved = format!("{} Protocol Transport", self.name(protocol));
        names::escape(names::camel(&method.name), &reserved)
    }

    /// The full name of the class that stands for `method` in `protocol`.
    pub(super) fn marker(&self, protocol: Id, method: &Method) -> String {
        format!("{}::{}", self.path(protocol), self.marker_name(protocol, method))
    }

    /// Defines the markers of all methods. That of a composed one derives from its original.
    pub(super) fn method_markers(&self, code: &mut Code) {
        let all =
            self.protocols().flat_map(|(id, all)| all.methods.iter().map(move |one| (id, one)));
        let (own, composed): (Vec<_>, Vec<_>) = all.partition(|(id, method)| method.owner == *id);
        for (id, method) in own.into_iter().chain(composed) {
            let name = format!("{}::{}", self.name(id), self.marker_name(id, method));
            let base = match method.owner == id {
                true => String::new(),
                false => format!(" : public {}", self.marker(method.owner, method)),
            };
            emit!(code, "\nclass {name}{base} {{\npublic:\nusing Protocol = {};", self.path(id));
            if method.owner == id {
                self.describe_method(code, method);
            }
            code.add("};");
        }
    }

    fn describe_method(&self, code: &mut Code, method: &Method) {
        let table = |id: Option<Id>| {
            id.map_or("nullptr".to_owned(), |id| format!("&{}", self.coding(&Type::named(id))))
        };
        let capacity = |body| self.program.message_extent(body).bytes;
        let (request, response) = (method.request, method.response_body());
        let is_two_way = method.kind == MethodKind::TwoWay;
        emit!(
            code,
            "using Request_ = {};
            using Response_ = {};
            using Payload_ = {};
            using Error_ = {};
            static constexpr uint64_t kOrdinal = {:#x};
            static constexpr ::fidl::internal::Method kMethod_ = {{kOrdinal, {}, {is_two_way}, {}, {}, {}, {}, {}}};",
            self.path_or_void(request),
            self.path_or_void(response),
            self.path_or_void(method.response),
            method.error.as_ref().map_or("void".to_owned(), |error| self.ty(error)),
            method.ordinal,
            !method.is_strict,
            method.result.is_some(),
            table(request),
            table(response),
            capacity(request),
            capacity(response)
        );
        if is_two_way {
            let Arguments { parameters, gather, pointer } = self.arguments(method.response);
            emit!(
                code,
                "template <typename Replier_>
                class Replies_ : public Replier_ {{
                    public:
                    using Replier_::Replier_;
                    void Reply{}({parameters}) {{
                        {gather}this->Succeed_({pointer});
                    }}
                }};",
                if method.error.is_some() { "Success" } else { "" }
            );
        }
    }

    /// A struct's members are separate parameters; a table or union is one.
    fn arguments(&self, payload: Option<Id>) -> Arguments {
        let Some(id) = payload else {
            return Arguments {
                parameters: String::new(),
                gather: String::new(),
                pointer: "nullptr",
            };
        };
        let Some(members) = self.program.struct_members(id) else {
            let parameters = format!("{} payload", self.path(id));
            return Arguments { parameters, gather: String::new(), pointer: "&payload" };
        };
        let parameters = members.iter().map(|member| {
            let is_bulky = matches!(member.ty, Type::Array { .. })
                || member
                    .ty
                    .held_by_value()
                    .is_some_and(|id| self.program.struct_members(id).is_some());
            let (ty, name) = (self.ty(&member.ty), value_name(&member.name));
            match is_bulky && !self.program.is_resource(&member.ty) {
                true => format!("const {ty}& {name}"),
                false => format!("{ty} {name}"),
            }
        });
        let values = members.iter().map(|member| match self.program.is_resource(&member.ty) {
            true => format!("::std::move({})", value_name(&member.name)),
            false => value_name(&member.name),
        });
        let gather = format!("{} _payload{{{}}};\n", self.path(id), commas(values));
        Arguments { parameters: commas(parameters), gather, pointer: "&_payload" }
    }

    pub(super) fn protocol(&self, code: &mut Code, id: Id, protocol: &Protocol) {
        self.senders(code, id, "Calls_", protocol.calls());
        self.senders(code, id, "Events_", protocol.events());

        let (name, path) = (self.name(id), self.path(id));
        let cases = |methods: &mut dyn Iterator<Item = &Method>, call: &str, receiver: &str| {
            let case = |method: &Method| {
                let (marker, function) = (self.marker(id, method), names::camel(&method.name));
                format!(
                    "case {marker}::kOrdinal: return {call}, {marker}::kMethod_, {receiver}::{function});\n"
                )
            };
            methods.map(case).collect::<String>()
        };
        emit!(
            code,
            "
            template <typename Server_, typename Request_>
            void {name}::Dispatch_(Server_& server, Request_& request) {{
                switch (request.ordinal()) {{
                    {}default: return ::fidl::internal::DeliverUnknown(request, server);
                }}
            }}
            template <typename Handler_, typename Message_>
            auto {name}::DispatchEvent_(Handler_* handler, Message_& message) {{
                switch (message.ordinal()) {{
                    {}default: return ::fidl::internal::DeliverUnknownEvent<{path}>(message, handler);
                }}
            }}",
            cases(&mut protocol.calls(), "::fidl::internal::Deliver(request", "server, &Server_"),
            cases(&mut protocol.events(), "::fidl::internal::DeliverEvent(message", "handler, &Handler_")
        );
    }

    /// A class with a function for each of `methods`, which gives the message to its base.
    fn senders<'m>(
        &self,
        code: &mut Code,
        id: Id,
        class: &str,
        methods: impl Iterator<Item = &'m Method>,
    ) {
        emit!(
            code,
            "
            template <typename Sender_>
            class {}::{class} : public Sender_ {{
                public:
                explicit {class}(const auto&... parts) : Sender_(parts...) {{}}",
            self.name(id)
        );
        for method in methods {
            let Arguments { parameters, gather, pointer } = self.arguments(method.request);
            let marker = self.marker(id, method);
            let send = match method.kind {
                MethodKind::TwoWay => format!("template Call_<{marker}>({pointer})"),
                _ => format!("Send_({marker}::kMethod_, {pointer})"),
            };
            write_doc(code, &method.doc);
            emit!(
                code,
                "auto {}({parameters}) {{
                    {gather}return this->{send};
                }}",
                names::camel(&method.name)
            );
        }
        code.add("};");
    }
}
