//! Restyles cbindgen's declarations as Fuchsia's headers have them: a struct's tag lacks the `_t`,
//! members may be anonymous, and `zx_name` is also declared as `_zx_name`.

use std::collections::HashMap;

/// A struct or union, from cbindgen's `typedef KEYWORD {BODY} NAME;`.
struct Record<'a> {
    comment: &'a str,
    keyword: &'a str,
    body: &'a str,
    name: &'a str,
}

impl<'a> Record<'a> {
    fn parse(item: &'a str) -> Option<Self> {
        let (comment, code) = split_comment(item);
        let (keyword, rest) = code.strip_prefix("typedef ")?.split_once(" {\n")?;
        let (body, name) = rest.strip_suffix(';')?.rsplit_once("} ")?;
        (keyword != "enum").then_some(Self { comment, keyword, body, name })
    }

    /// The members, one level further in than `indent`, with the `anonymous` ones spelled out.
    fn members(&self, indent: &str, anonymous: &HashMap<&str, Record>) -> String {
        let member =
            |line: &str| match line.split_whitespace().next().and_then(|ty| anonymous.get(ty)) {
                Some(inner) => {
                    let indent = format!("{indent}  ");
                    let members = inner.members(&indent, anonymous);
                    format!("{indent}{} {{\n{members}{indent}}};\n", inner.keyword)
                }
                None => format!("{indent}{line}\n"),
            };
        self.body.lines().map(member).collect()
    }
}

/// Restyles `generated`, in which the records named in `anonymous` are to have no name.
pub fn in_upstream_style(generated: &str, anonymous: &[&str]) -> String {
    let items = || generated.split("\n\n").map(str::trim).filter(|item| !item.is_empty());
    let (nameless, named): (Vec<Record>, Vec<Record>) =
        items().filter_map(Record::parse).partition(|record| anonymous.contains(&record.name));
    let nameless: HashMap<&str, Record> =
        nameless.into_iter().map(|record| (record.name, record)).collect();

    // The typedefs come first, so that records can point to each other.
    let mut text: String =
        named.iter().map(|record| typedef(record.keyword, record.name)).collect();
    let mut follows_short_item = false;
    for item in items() {
        let restyled = match Record::parse(item) {
            Some(record) if nameless.contains_key(record.name) => continue,
            Some(record) => {
                let Record { comment, keyword, name, .. } = record;
                format!(
                    "{comment}{keyword} {} {{\n{}}};\n",
                    tag(name),
                    record.members("", &nameless)
                )
            }
            None => opaque(item).or_else(|| with_twin(item)).unwrap_or_else(|| format!("{item}\n")),
        };
        let is_short = restyled.lines().count() == 1;
        if !(is_short && follows_short_item) {
            text.push('\n');
        }
        text += &restyled;
        follows_short_item = is_short;
    }
    text.trim().to_owned()
}

fn split_comment(item: &str) -> (&str, &str) {
    let comment = item.split_inclusive('\n').take_while(|line| line.starts_with("//"));
    item.split_at(comment.map(str::len).sum())
}

fn tag(name: &str) -> &str {
    name.strip_suffix("_t").unwrap_or(name)
}

fn typedef(keyword: &str, name: &str) -> String {
    // An alignment may follow the keyword.
    let keyword = keyword.split(' ').next().unwrap_or(keyword);
    format!("typedef {keyword} {} {name};\n", tag(name))
}

fn opaque(item: &str) -> Option<String> {
    let (comment, code) = split_comment(item);
    let (_, name) = code.strip_prefix("typedef struct ")?.strip_suffix(';')?.split_once(' ')?;
    Some(comment.to_owned() + &typedef("struct", name))
}

/// The prototype of a `zx_` function, followed by that of its `_zx_` twin.
fn with_twin(item: &str) -> Option<String> {
    let (_, code) = split_comment(item);
    let (before, _) = code.strip_prefix("extern ")?.split_once('(')?;
    let name = before.rsplit([' ', '*']).next().filter(|name| name.starts_with("zx_"))?;
    let twin = code.replace(&format!("{name}("), &format!("_{name}(")).replace("\n", "\n ");
    Some(format!("{item}\n{twin}\n"))
}
