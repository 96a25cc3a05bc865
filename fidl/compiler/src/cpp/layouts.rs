//! The wire classes of structs, tables and unions.

use super::spelling::{constant_name, value_name};
use super::{Generator, write_doc};
use crate::code::{Code, emit};
use crate::ir::{Id, Kind, Member, Record, Type};
use crate::names;

/// A value of up to this size lies in its envelope.
const INLINE_LIMIT: u32 = 4;

impl Generator<'_> {
    pub(super) fn wire_types(&self, code: &mut Code) {
        self.coding_tables(code);
        self.in_namespace(code, "::wire", |code| {
            for (id, kind) in self.declarations() {
                match kind {
                    Kind::Struct(_) => emit!(code, "struct {};", self.name(id)),
                    Kind::Table(_) | Kind::Union(_) => emit!(code, "class {};", self.name(id)),
                    _ => {}
                }
            }
            // Tables and unions hold only the smallest structs by value, and those hold neither.
            let mut ordered: Vec<_> = self.declarations().collect();
            ordered.sort_by_key(|(id, kind)| match kind {
                Kind::Struct(_) if self.program[*id].shape.size <= INLINE_LIMIT => 0,
                Kind::Table(_) | Kind::Union(_) => 1,
                _ => 2,
            });
            for (id, kind) in ordered {
                let define = match kind {
                    Kind::Struct(_) => Self::structure,
                    Kind::Table(_) => Self::table,
                    Kind::Union(_) => Self::union,
                    Kind::Alias(ty) => {
                        write_doc(code, &self.program[id].doc);
                        emit!(code, "using {} = {};", self.name(id), self.ty(ty));
                        continue;
                    }
                    _ => continue,
                };
                let Some(record) = self.program[id].record() else { continue };
                code.add("");
                write_doc(code, &self.program[id].doc);
                define(self, code, id, record);
                emit!(
                    code,
                    "static_assert(sizeof({}) == {});",
                    self.name(id),
                    self.program[id].shape.size
                );
            }
        });
    }

    fn layout_alias(&self, id: Id, kind: &str, record: &Record) -> String {
        format!(
            "using Layout_ = ::fidl::internal::Layout<{}, ::fidl::internal::Kind::k{kind}, {}>;",
            self.coding(&Type::named(id)),
            record.is_resource
        )
    }

    fn structure(&self, code: &mut Code, id: Id, record: &Record) {
        emit!(code, "struct {} {{\n{}", self.name(id), self.layout_alias(id, "Struct", record));
        for Member { name, doc, ty, .. } in &record.members {
            write_doc(code, doc);
            emit!(code, "{} {} = {{}};", self.ty(ty), value_name(name));
        }
        code.add("};");
    }

    /// The type of a member of a table or union, and whether it lies in its envelope.
    fn enveloped(&self, member: &Member) -> (String, bool) {
        (self.ty(&member.ty), self.program.shape(&member.ty).size <= INLINE_LIMIT)
    }

    fn table(&self, code: &mut Code, id: Id, record: &Record) {
        let table = self.name(id);
        emit!(
            code,
            "class {table} : public ::fidl::internal::Table<{table}> {{
                public:
                {}
                static constexpr ::size_t kFrameSize_ = {};
                template <typename Builder_>
                class Setters_;",
            self.layout_alias(id, "Table", record),
            record.members.last().map_or(1, |last| last.ordinal)
        );
        let mut setters = String::new();
        for member @ Member { name, doc, ordinal, .. } in &record.members {
            let (ty, is_inline) = self.enveloped(member);
            let (suffix, name) = (names::snake(name), value_name(name));
            write_doc(code, doc);
            emit!(
                code,
                "{ty}& {name}() const {{ return Get_({ordinal}).{}<{ty}>(); }}
                bool has_{suffix}() const {{ return Has_({ordinal}); }}",
                accessor(is_inline)
            );
            let setter = match is_inline {
                true => format!(
                    "Builder_& {name}({ty} value) {{\nSlot_({ordinal}).Inline(::std::move(value));"
                ),
                false => format!(
                    "template <typename First_ = {ty}, typename... Rest_>
                    Builder_& {name}(First_&& first, Rest_&&... rest) {{
                        Slot_({ordinal}).Box(Self_().template Make_<{ty}>(\
                            ::std::forward<First_>(first), ::std::forward<Rest_>(rest)...).get());"
                ),
            };
            setters += &format!(
                "{setter}
                    return Self_();
                }}
                {ty}& {name}() const {{ return table_.{name}(); }}
                bool has_{suffix}() const {{ return table_.has_{suffix}(); }}
                void clear_{suffix}() {{ Slot_({ordinal}).Clear(); }}
                "
            );
        }
        emit!(
            code,
            "}};
            template <typename Builder_>
            class {table}::Setters_ : public ::fidl::internal::TableBuilder<{}> {{
                Builder_& Self_() {{ return static_cast<Builder_&>(*this); }}
                public:
            {setters}}};",
            self.path(id)
        );
    }

    fn union(&self, code: &mut Code, id: Id, record: &Record) {
        let union = self.name(id);
        emit!(
            code,
            "class {union} : public ::fidl::internal::Union<{}> {{
                public:
                {}
                enum class Tag : ::fidl_xunion_tag_t {{",
            record.is_resource,
            self.layout_alias(id, "Union", record)
        );
        let tags: Vec<_> =
            record.members.iter().map(|member| constant_name(&member.name)).collect();
        for (tag, member) in tags.iter().zip(&record.members) {
            emit!(code, "{tag} = {},", member.ordinal);
        }
        if record.is_strict {
            code.add("};\nTag Which() const { return Tag{Ordinal_()}; }");
        } else {
            let unknown = names::escape("kUnknown".to_owned(), &tags.join(" "));
            let differs =
                record.members.iter().map(|member| format!(" && ordinal_ != {}", member.ordinal));
            emit!(
                code,
                "{unknown} = UINT64_MAX,
                }};
                bool IsUnknown() const {{ return Ordinal_() != 0{}; }}
                Tag Which() const {{ return IsUnknown() ? Tag::{unknown} : Tag{{ordinal_}}; }}",
                differs.collect::<String>()
            );
        }
        for member in &record.members {
            self.variant(code, &union, member);
        }
        code.add("};");
    }

    fn variant(&self, code: &mut Code, union: &str, member: &Member) {
        let Member { name, doc, ordinal, .. } = member;
        let (ty, is_inline) = self.enveloped(member);
        let (with, suffix) = (format!("With{}", names::camel(name)), names::snake(name));
        let (name, accessor) = (value_name(name), accessor(is_inline));
        let (parameter, store) = match is_inline {
            true => (ty.clone(), "Inline(::std::move(value))"),
            false => (format!("::fidl::ObjectView<{ty}>"), "Box(value.get())"),
        };
        write_doc(code, doc);
        emit!(
            code,
            "{ty}& {name}() {{ return Selected_({ordinal}).{accessor}<{ty}>(); }}
            const {ty}& {name}() const {{ return Selected_({ordinal}).{accessor}<{ty}>(); }}
            bool is_{suffix}() const {{ return ordinal_ == {ordinal}; }}
            static {union} {with}({parameter} value) {{
                {union} result;
                result.Select_({ordinal}).{store};
                return result;
            }}"
        );
        if !is_inline {
            emit!(
                code,
                "template <typename First_ = {ty}, typename... Rest_>
                static {union} {with}(::fidl::AnyArena& arena, First_&& first, Rest_&&... rest) {{
                    return {with}(::fidl::internal::MakeMember<{ty}>(\
                        arena, ::std::forward<First_>(first), ::std::forward<Rest_>(rest)...));
                }}
                template <typename Value_ = {ty}>
                static {union} {with}(::fidl::AnyArena& arena) {{
                    return {with}(::fidl::ObjectView<Value_>(arena));
                }}"
            );
        }
    }
}

/// The function of an envelope that gives its value.
fn accessor(is_inline: bool) -> &'static str {
    if is_inline { "inlined" } else { "boxed" }
}
