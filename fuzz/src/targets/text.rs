//! Inputs that stand for several source files, which may be far larger than the input.

/// Comes between two files.
pub const NEXT_FILE: &str = "\u{c}";

const LONGEST: usize = 24 << 10;

/// The text of `input`, in which `~COUNT:BODY~` stands for `BODY` that many times. In each, `$` is
/// its number and `%` the next. Recursion and quadratic work then show without a large input.
pub fn expand(input: &[u8]) -> String {
    let mut text = String::new();
    for piece in String::from_utf8_lossy(input).split('~') {
        let repeated = piece.split_once(':').and_then(|(n, body)| Some((n.parse().ok()?, body)));
        let Some((count, body)): Option<(u16, _)> = repeated else {
            text += piece;
            continue;
        };
        for number in 0..count {
            if text.len() > LONGEST || body.is_empty() {
                break;
            }
            text += &body.replace('$', &number.to_string()).replace('%', &(number + 1).to_string());
        }
    }
    text
}
