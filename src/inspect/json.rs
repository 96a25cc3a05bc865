//! Writing JSON whose strings may be any bytes.

use crate::terminal::json_string;

/// The text of a value.
pub struct Json(String);

/// `object! { "koid": 7, "name": name }`
macro_rules! object {
    ($($name:literal: $value:expr),* $(,)?) => {
        Json::object(vec![$(($name, Json::from($value))),*])
    };
}
pub(super) use object;

impl Json {
    pub fn object(fields: Vec<(&str, Self)>) -> Self {
        let fields = fields.iter().map(|(name, value)| format!("\"{name}\":{}", value.0));
        Self(format!("{{{}}}", fields.collect::<Vec<_>>().join(",")))
    }

    pub fn list<T: Into<Self>>(items: impl IntoIterator<Item = T>) -> Self {
        let items: Vec<String> = items.into_iter().map(|item| item.into().0).collect();
        Self(format!("[{}]", items.join(",")))
    }

    pub fn line(self) -> String {
        self.0 + "\n"
    }
}

macro_rules! literals {
    ($($type:ty),*) => {$(
        impl From<$type> for Json {
            fn from(value: $type) -> Self {
                Self(value.to_string())
            }
        }
    )*};
}

literals!(bool, i32, u32, i64, u64);

impl From<&[u8]> for Json {
    fn from(bytes: &[u8]) -> Self {
        Self(json_string(bytes))
    }
}

impl From<&str> for Json {
    fn from(text: &str) -> Self {
        text.as_bytes().into()
    }
}

impl From<String> for Json {
    fn from(text: String) -> Self {
        text.as_bytes().into()
    }
}

impl<T: Into<Self>> From<Option<T>> for Json {
    fn from(value: Option<T>) -> Self {
        value.map_or_else(|| Self("null".into()), T::into)
    }
}
