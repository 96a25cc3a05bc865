//! Recognizing the FIDL in channel messages.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

use ::fidl::Header;
use fidl_compiler::ir::{Id, Kind, Method, MethodKind, Program};
use fidl_compiler::{ApiLevels, Source, bundled_libraries, compile};
use trace_link::Contents;

use super::call::{ObjectId, integer};
use super::{Limits, payload, values};
use crate::advice;
use crate::names;
use crate::terminal::{Palette, Style};

const EPITAPH: u64 = u64::MAX;
const EPITAPH_NAME: &str = "epitaph";

/// The methods that are known. A given library's come before a bundled one's.
pub struct Libraries {
    programs: Vec<Program>,
    methods: HashMap<u64, Vec<Known>>,
}

struct Known {
    /// Such as `fuchsia.io/Directory.Open`.
    name: String,
    program: usize,
    method: Method,
}

impl Libraries {
    /// `paths` are files, or folders to search for them.
    pub fn load(paths: &[PathBuf]) -> Result<Self, String> {
        let mut files = Vec::new();
        for path in paths {
            let count = files.len();
            find_files(path, &mut files).map_err(|error| {
                format!("--fidl: {}: {}", path.display(), advice::on_opening(&error))
            })?;
            if files.len() == count {
                return Err(format!("--fidl: there is no .fidl file in {}", path.display()));
            }
        }
        let given = crate::fidl::distinct(&files).into_iter().map(Source::read);
        let given: Vec<Source> = given.collect::<Result<_, _>>().map_err(|it| it.to_string())?;
        let bundled = bundled_libraries().into_iter().flat_map(Source::bundled).collect();
        let programs = [given, bundled].map(|sources| compile(sources, &ApiLevels::default()));
        let programs: Result<Vec<Program>, _> = programs.into_iter().collect();
        Ok(Self::of(programs.map_err(|error| format!("--fidl does not compile:\n{error}"))?))
    }

    fn of(programs: Vec<Program>) -> Self {
        let mut methods: HashMap<u64, Vec<Known>> = HashMap::new();
        for (index, program) in programs.iter().enumerate() {
            for &id in program.libraries.iter().flat_map(|library| &library.declarations) {
                let Kind::Protocol(protocol) = &program[id].kind else { continue };
                for method in protocol.methods.iter().filter(|method| method.owner == id) {
                    let name = format!("{}.{}", program[id].full_name(), method.name);
                    let known = Known { name, program: index, method: method.clone() };
                    methods.entry(method.ordinal).or_default().push(known);
                }
            }
        }
        Self { programs, methods }
    }

    pub fn method_names(&self) -> impl Iterator<Item = &str> {
        self.methods.values().flatten().map(|known| known.name.as_str()).chain([EPITAPH_NAME])
    }
}

fn find_files(path: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
    if !fs::metadata(path)?.is_dir() {
        files.push(path.into());
        return Ok(());
    }
    let mut entries: Vec<fs::DirEntry> = fs::read_dir(path)?.collect::<io::Result<_>>()?;
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        if entry.file_type()?.is_dir() || entry.path().extension() == Some("fidl".as_ref()) {
            find_files(&entry.path(), files)?;
        }
    }
    Ok(())
}

/// A message, and what is known of its way.
pub struct Message<'a> {
    pub contents: &'a Contents,
    pub handles: &'a [String],
    /// The end that it was written to, and the end that it is read from.
    pub ends: Option<[ObjectId; 2]>,
    /// For a message of `zx_channel_call`, whether it is the request.
    pub is_request: Option<bool>,
}

pub struct Reading {
    pub text: String,
    /// The full name of its method, or `epitaph`.
    pub method: Option<String>,
}

pub struct Reader {
    pub libraries: Libraries,
    /// For the ends that have carried a known method, whether each is the client's.
    is_client: HashMap<ObjectId, bool>,
    limits: Limits,
    palette: Palette,
}

impl Reader {
    pub fn new(libraries: Libraries, limits: Limits, palette: Palette) -> Self {
        Self { libraries, is_client: HashMap::new(), limits, palette }
    }

    pub fn read(&mut self, message: &Message) -> Reading {
        let Contents { bytes, size, .. } = message.contents;
        let raw = || values::bytes(bytes, *size as usize, self.limits.bytes);
        let Ok((header, body)) = Header::split(bytes) else {
            return Reading { text: raw(), method: None };
        };
        let paint = |name: &str| self.palette.paint(Style::Cyan, name);
        // The kernel gives a call its transaction id.
        let has_txid = header.txid != 0 && message.is_request != Some(true);
        let txid = if has_txid { format!(" txid={:#x}", header.txid) } else { String::new() };
        let ordinal = header.method.ordinal;
        if ordinal == EPITAPH && body.len() == 8 {
            let status = names::status(integer(body) as i32);
            let text = format!("{} {status}", paint(EPITAPH_NAME));
            return Reading { text, method: Some(EPITAPH_NAME.into()) };
        }
        let Some(candidates) = self.libraries.methods.get(&ordinal) else {
            return Reading {
                text: format!("unknown method {ordinal:#x}{txid} {}", raw()),
                method: None,
            };
        };

        // A request and its response have one ordinal. The first on a channel is the request.
        let from_client = message.ends.and_then(|[from, _]| self.is_client.get(&from).copied());
        let expected = message.is_request.or(from_client).unwrap_or(true);
        let may_be_other = message.is_request.is_none() && !body.is_empty();
        let ways = [expected].into_iter().chain(may_be_other.then_some(!expected));
        let mut attempts = ways.flat_map(|is_request| {
            let (programs, limits) = (&self.libraries.programs, self.limits);
            candidates.iter().map(move |known| {
                let (kind, layout) = kind_of(&known.method, is_request);
                let program = &programs[known.program];
                (known, kind, payload::decode(program, layout, body, message.handles, limits))
            })
        });
        let first = attempts.next().expect("an ordinal is known by a method");
        let better = if first.2.is_ok() { None } else { attempts.find(|it| it.2.is_ok()) };
        let (known, kind, decoded) = better.unwrap_or(first);
        let name = paint(&known.name);
        let text = match decoded {
            Ok(fields) if fields.is_empty() => format!("{kind} {name}{txid}"),
            Ok(fields) => format!("{kind} {name}{txid} {fields}"),
            Err(fault) => {
                let malformed = self.palette.paint(Style::Red, "malformed");
                format!("{malformed} {kind} {name}{txid} ({fault}) {}", raw())
            }
        };
        let method = Some(known.name.clone());
        if let Some([from, to]) = message.ends {
            self.is_client.entry(from).or_insert(kind == "request");
            self.is_client.entry(to).or_insert(kind != "request");
        }
        Reading { text, method }
    }
}

fn kind_of(method: &Method, is_request: bool) -> (&'static str, Option<Id>) {
    match method.kind {
        MethodKind::Event => ("event", method.request),
        MethodKind::TwoWay if !is_request => ("response", method.response_body()),
        _ => ("request", method.request),
    }
}
