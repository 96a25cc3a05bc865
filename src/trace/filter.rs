//! `--only`: choosing calls by their names and by their FIDL methods.

/// Without patterns, it selects everything.
pub struct Filter(Vec<String>);

impl Filter {
    /// Each argument may hold several patterns, with commas or bars between them.
    pub fn new(arguments: &[String]) -> Self {
        let patterns = arguments.iter().flat_map(|argument| argument.split([',', '|']));
        // People write `.*` from habit, and it can mean nothing else.
        let patterns = patterns.map(|pattern| pattern.trim().replace(".*", "*"));
        Self(patterns.filter(|pattern| !pattern.is_empty()).collect())
    }

    pub fn selects(&self, syscall: &str, method: Option<&str>) -> bool {
        let selects = |name: &str| self.0.iter().any(|pattern| matches(pattern, name));
        self.0.is_empty() || selects(syscall) || method.is_some_and(selects)
    }

    /// The patterns that select none of `names`.
    pub fn idle_patterns(&self, names: &[&str]) -> impl Iterator<Item = &String> {
        self.0.iter().filter(|pattern| !names.iter().any(|name| matches(pattern, name)))
    }
}

/// Plain text may be anywhere in the name. A pattern with wildcards or a final `$` must fit all of
/// it, though it may leave out `zx_` or the library.
fn matches(pattern: &str, name: &str) -> bool {
    if !pattern.contains(['*', '?', '$']) {
        return name.contains(pattern);
    }
    let short = name.split_once('/').map_or(name.trim_start_matches("zx_"), |(_, rest)| rest);
    [name, short].iter().any(|name| fits(pattern.trim_end_matches('$').as_bytes(), name.as_bytes()))
}

fn fits(pattern: &[u8], name: &[u8]) -> bool {
    // Which lengths of the name's start the pattern so far can stand for.
    let mut reach: Vec<bool> = (0..=name.len()).map(|length| length == 0).collect();
    for &symbol in pattern {
        if symbol == b'*' {
            (1..reach.len()).for_each(|length| reach[length] |= reach[length - 1]);
        } else {
            reach.rotate_right(1);
            reach[0] = false;
            reach[1..]
                .iter_mut()
                .zip(name)
                .for_each(|(it, &byte)| *it &= symbol == b'?' || symbol == byte);
        }
    }
    reach[name.len()]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patterns_select_by_part_or_by_whole() {
        let names = ["zx_vmo_create", "zx_vmo_create_child", "zx_port_wait", "a.b/Echo.Say"];
        let selected = |pattern: &str| {
            let filter = Filter::new(&[pattern.into()]);
            names.map(|name| u8::from(filter.selects(name, None)))
        };
        assert_eq!(selected("vmo_create"), [1, 1, 0, 0]);
        assert_eq!(selected("vmo_create$"), [1, 0, 0, 0]);
        assert_eq!(selected("zx_*_create"), [1, 0, 0, 0]);
        assert_eq!(selected("p?rt_*,Echo.*"), [0, 0, 1, 1]);
        assert_eq!(selected("zx_vmo_.*|nothing"), [1, 1, 0, 0]);
    }
}
