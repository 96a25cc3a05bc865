//! A buffer for generated code that indents it by its braces.

#[derive(Default)]
pub struct Code {
    text: String,
    depth: usize,
}

impl Code {
    /// Appends lines. One that ends with `{` opens a level; one that starts with `}` closes it.
    pub fn add(&mut self, lines: impl AsRef<str>) {
        for line in lines.as_ref().split('\n').map(str::trim) {
            self.depth -= usize::from(line.starts_with('}'));
            self.verbatim(line);
            self.depth += usize::from(line.ends_with('{'));
        }
    }

    /// Appends one line whose braces mean nothing, because it holds the user's text.
    pub fn verbatim(&mut self, line: &str) {
        if !line.is_empty() {
            self.text.extend(std::iter::repeat_n("  ", self.depth));
        }
        self.text.push_str(line);
        self.text.push('\n');
    }

    pub fn finish(self) -> String {
        self.text
    }
}

/// Appends formatted lines to a [`Code`].
macro_rules! emit {
    ($code:expr, $($format:tt)*) => { $code.add(format!($($format)*)) };
}
pub(crate) use emit;

/// The items, with commas between them.
pub fn commas(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().collect::<Vec<_>>().join(", ")
}
