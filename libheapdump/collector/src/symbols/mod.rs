//! From addresses to functions, files and lines.

mod binary;
mod demangle;
mod elf;

use std::collections::HashMap;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::rc::Rc;

use heapdump_link::Module;

use self::binary::Binary;
use crate::report::printable;
use crate::say;

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Line {
    /// As a person would write it. Failing that, the module and an offset.
    pub function: String,
    /// As the linker knows it.
    pub symbol: String,
    /// Empty, and zero, without debug information.
    pub file: String,
    pub number: u32,
}

/// Reads each file once, and looks up each address in it once, however many profiles there are.
#[derive(Default)]
pub struct Symbolizer {
    /// By path and build ID.
    files: HashMap<(Vec<u8>, Vec<u8>), Known>,
}

struct Known {
    binary: Option<Binary>,
    lines: HashMap<u64, Rc<[Line]>>,
}

impl Symbolizer {
    /// At least one line, the innermost first.
    pub fn lines(&mut self, module: Option<&Module>, address: u64) -> Rc<[Line]> {
        let Some(module) = module else {
            return [Line { function: format!("{address:#x}"), ..Line::default() }].into();
        };
        self.lines_in(path_of(module), &module.build_id, address.wrapping_sub(module.bias))
    }

    /// Like [`Self::lines`], for an address in a file.
    pub fn lines_in(&mut self, path: &Path, build_id: &[u8], offset: u64) -> Rc<[Line]> {
        let key = (path.as_os_str().as_bytes().to_vec(), build_id.to_vec());
        let Known { binary, lines } = self.files.entry(key).or_insert_with(|| {
            let binary = Binary::open(path, build_id).inspect_err(|error| {
                // The vDSO is no file.
                if path.is_absolute() {
                    say(&format!(
                        "zirconia: no symbols for {}: {error}\n",
                        printable(&path.to_string_lossy())
                    ));
                }
            });
            Known { binary: binary.ok(), lines: HashMap::new() }
        });
        let look_up = || {
            let mut found = binary.as_ref().map_or(vec![Line::default()], |it| it.lines(offset));
            for line in &mut found {
                line.function = match &*line.symbol {
                    "" => format!("{}+{offset:#x}", path.file_name().unwrap_or_default().display()),
                    symbol => demangle::demangle(symbol),
                };
            }
            found.into()
        };
        lines.entry(offset).or_insert_with(look_up).clone()
    }
}

pub fn path_of(module: &Module) -> &Path {
    Path::new(OsStr::from_bytes(&module.path))
}

pub fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}
