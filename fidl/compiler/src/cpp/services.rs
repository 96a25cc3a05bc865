//! The class of a service: markers for its members, a client, and a handler for an instance.

use super::spelling::value_name;
use super::{Generator, write_doc};
use crate::code::{Code, emit};
use crate::ir::{Id, Member, Type};
use crate::names;

impl Generator<'_> {
    pub(super) fn service(&self, code: &mut Code, id: Id, members: &[Member]) {
        let (service, class) = (&self.program[id], self.name(id));
        let full_name = format!("{}.{}", service.library, service.name);
        let reserved = format!(
            "{class} Name ServiceName ProtocolType Transport ServiceClient InstanceHandler"
        );
        code.add("");
        write_doc(code, &service.doc);
        emit!(
            code,
            "class {class} final {{
                public:
                {class}() = delete;
                using Transport = ::fidl::internal::ChannelTransport;
                static constexpr bool kIsService = true;
                static constexpr char Name[] = \"{full_name}\";"
        );
        let [mut connects, mut fields, mut adds, mut initial] = [const { String::new() }; 4];
        for Member { name, doc, ty, .. } in members {
            let Type::Endpoint { protocol, .. } = ty else { continue };
            let (protocol, suffix, field) =
                (self.path(*protocol), names::snake(name), value_name(name));
            write_doc(code, doc);
            emit!(
                code,
                "struct {} final {{
                    using ProtocolType = {protocol};
                    static constexpr bool kIsServiceMember = true;
                    static constexpr char ServiceName[] = \"{full_name}\";
                    static constexpr char Name[] = \"{name}\";
                }};",
                names::escape(names::camel(name), &reserved)
            );
            connects += &format!(
                "auto connect_{suffix}() const {{ return Connect_<{protocol}>(\"{name}\"); }}
                auto connect_{suffix}(::fidl::ServerEnd<{protocol}> server_end) const {{
                    return Connect_(\"{name}\", ::std::move(server_end));
                }}\n"
            );
            fields += &format!("::fidl::ProtocolHandler<{protocol}> {field} = nullptr;\n");
            initial += &format!("static_cast<void>(add_{suffix}(::std::move(members.{field})));\n");
            adds += &format!(
                "::zx::result<> add_{suffix}(::fidl::ProtocolHandler<{protocol}> handler) {{
                    return AddMember<{protocol}>(::std::move(handler), \"{name}\");
                }}\n"
            );
        }
        emit!(
            code,
            "class ServiceClient final : public ::fidl::internal::ServiceClientBase {{
                public:
                using ServiceClientBase::ServiceClientBase;
            {connects}}};
            class InstanceHandler final : public ::fidl::ServiceInstanceHandler<Transport> {{
                public:
                struct Members {{
                {fields}}};
                InstanceHandler() = default;
                // A member without a handler is left out.
                explicit InstanceHandler([[maybe_unused]] Members members) {{
                {initial}}}
            {adds}}};
            }};"
        );
    }
}
