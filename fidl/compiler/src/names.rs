//! Spellings of a FIDL name.

/// Splits at underscores and where a capital starts a word: `HTTPServer_v2` is `http server v2`.
fn words(name: &str) -> Vec<String> {
    let mut words = Vec::new();
    for part in name.split(['_', '.']).map(str::as_bytes) {
        for (index, letter) in part.iter().enumerate() {
            let starts_word = index == 0
                || letter.is_ascii_uppercase()
                    && (!part[index - 1].is_ascii_uppercase()
                        || part.get(index + 1).is_some_and(u8::is_ascii_lowercase));
            if starts_word {
                words.push(String::new());
            }
            if let Some(word) = words.last_mut() {
                word.push(letter.to_ascii_lowercase().into());
            }
        }
    }
    words
}

/// `snake_case`. Two names in one scope must differ in this form.
pub fn snake(name: &str) -> String {
    words(name).join("_")
}

/// `SCREAMING_SNAKE_CASE`.
pub fn screaming(name: &str) -> String {
    snake(name).to_ascii_uppercase()
}

/// `UpperCamelCase`. An underscore stays between two numbers, which would otherwise merge.
pub fn camel(name: &str) -> String {
    let is_digit = |letter: char| letter.is_ascii_digit();
    let mut camel = String::new();
    for word in words(name) {
        if camel.ends_with(is_digit) && word.starts_with(is_digit) {
            camel.push('_');
        }
        camel.push_str(&word[..1].to_ascii_uppercase());
        camel.push_str(&word[1..]);
    }
    camel
}

/// Whether `name` is one FIDL identifier.
pub fn is_identifier(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_alphabetic())
        && !name.ends_with('_')
        && name.bytes().all(|letter| letter.is_ascii_alphanumeric() || letter == b'_')
}

/// Whether `name` can name a library: lower-case components, with dots between them.
pub fn is_library(name: &str) -> bool {
    name.split('.').all(|part| {
        part.starts_with(|first: char| first.is_ascii_lowercase())
            && part.bytes().all(|letter| letter.is_ascii_lowercase() || letter.is_ascii_digit())
    })
}

/// `name`, with underscores after it until it is none of the blank-separated `reserved` words.
pub fn escape(mut name: String, reserved: &str) -> String {
    while reserved.split_ascii_whitespace().any(|word| word == name) {
        name.push('_');
    }
    name
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_split_into_words() {
        assert_eq!(snake("HTTPServer_v2"), "http_server_v2");
        assert_eq!(snake("NodeAttributes2"), "node_attributes2");
        assert_eq!(screaming("maxBuf"), "MAX_BUF");
        assert_eq!(camel("File_Read_Response"), "FileReadResponse");
        assert_eq!(camel("SHA256"), "Sha256");
        assert_eq!(camel("V1_2"), "V1_2");
    }
}
