//! The classes that users derive from: servers, event handlers, and their test bases.

use super::{Generator, write_doc};
use crate::code::{Code, emit};
use crate::ir::{Id, Method, MethodKind, Openness, Protocol};
use crate::names::camel;

impl Generator<'_> {
    /// The further base class of a handler whose protocol is not closed.
    fn unknown_handler(&self, id: Id, protocol: &Protocol, what: &str) -> String {
        match protocol.openness {
            Openness::Closed => String::new(),
            _ => format!(", public ::fidl::Unknown{what}Handler<{}>", self.path(id)),
        }
    }

    pub(super) fn server(&self, code: &mut Code, id: Id, protocol: &Protocol) {
        let (path, unknown) = (self.path(id), self.unknown_handler(id, protocol, "Method"));
        emit!(
            code,
            "
            template <>
            class fidl::WireServer<{path}> : public ::fidl::internal::ServerBase<{path}>{unknown} {{
                public:"
        );
        for method in protocol.calls() {
            let (name, marker) = (camel(&method.name), self.marker(id, method));
            let replies = match method.kind {
                MethodKind::TwoWay => {
                    format!("{marker}::Replies_<::fidl::internal::Replier<{marker}>>")
                }
                _ => String::new(),
            };
            emit!(code, "using {name}Completer = ::fidl::Completer<{replies}>;");
            let mut request = String::new();
            if let Some(payload) = method.request {
                emit!(code, "using {name}RequestView = {}*;", self.path(payload));
                request = format!("{name}RequestView request, ");
            }
            write_doc(code, &method.doc);
            emit!(code, "virtual void {name}({request}{name}Completer::Sync& completer) = 0;");
        }
        code.add("};");
    }

    /// `void Name(Payload*)`, for an event.
    fn event_signature(&self, event: &Method) -> String {
        let parameter = event.request.map_or(String::new(), |payload| self.path(payload) + "*");
        format!("void {}({parameter})", camel(&event.name))
    }

    pub(super) fn event_handlers(&self, code: &mut Code, id: Id, protocol: &Protocol) {
        let (path, unknown) = (self.path(id), self.unknown_handler(id, protocol, "Event"));
        let flavors = [
            ("Sync", format!("SyncEventHandler<{path}>"), "= 0;"),
            ("Async", "AsyncEventHandler".to_owned(), "{}"),
        ];
        for (flavor, base, body) in flavors {
            emit!(
                code,
                "
                template <>
                class fidl::Wire{flavor}EventHandler<{path}> : public ::fidl::internal::{base}{unknown} {{
                    public:"
            );
            for event in protocol.events() {
                write_doc(code, &event.doc);
                emit!(code, "virtual {} {body}", self.event_signature(event));
            }
            code.add("};");
        }
    }

    pub(super) fn test_bases(&self, code: &mut Code) {
        for (id, protocol) in self.protocols() {
            let path = self.path(id);
            let (mut methods, mut events) = (String::new(), String::new());
            for method in protocol.calls() {
                let name = camel(&method.name);
                let request =
                    method.request.map_or(String::new(), |_| format!("{name}RequestView, "));
                methods += &format!(
                    "void {name}({request}{name}Completer::Sync& completer) override {{
                        NotImplemented_(\"{name}\", completer);
                    }}\n"
                );
            }
            for event in protocol.events() {
                let (signature, name) = (self.event_signature(event), camel(&event.name));
                events += &format!("{signature} override {{ NotImplemented_(\"{name}\"); }}\n");
            }
            if protocol.openness != Openness::Closed {
                methods += &format!(
                    "void handle_unknown_method(::fidl::UnknownMethodMetadata<{path}>, \
                     ::fidl::UnknownMethodCompleter::Sync& completer) override {{
                        NotImplemented_(\"handle_unknown_method\", completer);
                    }}\n"
                );
                events += &format!(
                    "void handle_unknown_event(::fidl::UnknownEventMetadata<{path}>) override {{
                        NotImplemented_(\"handle_unknown_event\");
                    }}\n"
                );
            }
            emit!(
                code,
                "
                template <>
                class fidl::testing::WireTestBase<{path}> : public ::fidl::WireServer<{path}> {{
                    public:
                    virtual void NotImplemented_(const ::std::string& name, ::fidl::CompleterBase& completer) = 0;
                {methods}}};

                template <>
                class fidl::testing::WireSyncEventHandlerTestBase<{path}> : public ::fidl::WireSyncEventHandler<{path}> {{
                    public:
                    virtual void NotImplemented_(const ::std::string& name) = 0;
                {events}}};"
            );
        }
    }
}
