//! The words for rights over a directory.

use fidl_bindings::fuchsia_io2 as fio2;

use super::Rights;

pub const READ: Rights = Rights::from_bits_retain(fio2::R_STAR_DIR);
pub const READ_WRITE: Rights = Rights::from_bits_retain(fio2::RW_STAR_DIR);
pub const READ_EXECUTE: Rights = Rights::from_bits_retain(fio2::RX_STAR_DIR);

/// The widest first.
pub const WORDS: [(&str, Rights); 15] = [
    ("rw*", READ_WRITE),
    ("rx*", READ_EXECUTE),
    ("r*", READ),
    ("w*", Rights::from_bits_retain(fio2::W_STAR_DIR)),
    ("x*", Rights::from_bits_retain(fio2::X_STAR_DIR)),
    ("connect", Rights::CONNECT),
    ("read_bytes", Rights::READ_BYTES),
    ("write_bytes", Rights::WRITE_BYTES),
    ("execute", Rights::EXECUTE),
    ("get_attributes", Rights::GET_ATTRIBUTES),
    ("update_attributes", Rights::UPDATE_ATTRIBUTES),
    ("enumerate", Rights::ENUMERATE),
    ("traverse", Rights::TRAVERSE),
    ("modify_directory", Rights::MODIFY_DIRECTORY),
    ("admin", Rights::ADMIN),
];

/// `rights` as a manifest would write them, such as `rw*, execute`.
pub fn describe(mut rights: Rights) -> String {
    let mut words = Vec::new();
    for (word, meaning) in WORDS {
        if rights.contains(meaning) {
            words.push(word);
            rights -= meaning;
        }
    }
    words.join(", ")
}
