//! What one program or library says about its own addresses.

use std::convert::Infallible;
use std::ops::Range;
use std::path::Path;

use gimli::{Dwarf, EndianRcSlice, NativeEndian, SectionId};
use object::{Object, ObjectSymbol, SymbolKind};

use super::Line;
use super::elf::{self, Elf};
use crate::Result;

type Bytes = EndianRcSlice<NativeEndian>;

/// Inflating the large sections that say nothing of lines would be wasted.
const UNNEEDED: [SectionId; 4] =
    [SectionId::DebugLoc, SectionId::DebugLocLists, SectionId::DebugMacinfo, SectionId::DebugMacro];

pub struct Binary {
    /// In order, with one name to an address.
    functions: Vec<(Range<u64>, Box<[u8]>)>,
    dwarf: Option<addr2line::Context<Bytes>>,
}

impl Binary {
    pub fn open(path: &Path, build_id: &[u8]) -> Result<Self> {
        let has_dwarf = |elf: &Elf<'_>| elf.section_by_name(".debug_info").is_some();
        let own = elf::read(path, build_id);
        let separate = match own.as_ref().ok().and_then(|bytes| elf::parse(bytes).ok()) {
            Some(own) if has_dwarf(&own) => None,
            own => elf::read_debug_file(path, own.as_ref(), build_id),
        };
        let contents: Vec<Vec<u8>> = match separate {
            Some(separate) => [separate].into_iter().chain(own.ok()).collect(),
            None => vec![own?],
        };
        let files = contents.iter().map(|bytes| elf::parse(bytes)).collect::<Result<Vec<_>>>()?;
        Ok(Self { functions: functions(&files), dwarf: dwarf(&files[0]) })
    }

    /// At least one line, the innermost first. Their `function`s are left empty.
    pub fn lines(&self, offset: u64) -> Vec<Line> {
        let mut lines = self.lines_from_dwarf(offset);
        if lines.is_empty() {
            lines.push(Line::default());
        }
        // DWARF gives a C++ function with internal linkage only its bare name.
        if let (Some(outermost), Some(symbol)) = (lines.last_mut(), self.symbol_at(offset)) {
            let is_mangled = |name: &[u8]| name.starts_with(b"_Z");
            if outermost.symbol.is_empty()
                || (is_mangled(symbol) && !is_mangled(outermost.symbol.as_bytes()))
            {
                outermost.symbol = String::from_utf8_lossy(symbol).into();
            }
        }
        lines
    }

    fn lines_from_dwarf(&self, offset: u64) -> Vec<Line> {
        // `addr2line` adds one to the offset.
        let dwarf = self.dwarf.as_ref().filter(|_| offset < u64::MAX);
        let frames = dwarf.and_then(|it| it.find_frames(offset).skip_all_loads().ok());
        let Some(mut frames) = frames else { return Vec::new() };
        let line_of = |frame: addr2line::Frame<'_, Bytes>| Line {
            function: String::new(),
            symbol: frame
                .function
                .and_then(|it| Some(it.raw_name().ok()?.into()))
                .unwrap_or_default(),
            file: frame.location.as_ref().and_then(|it| it.file).unwrap_or_default().into(),
            number: frame.location.and_then(|it| it.line).unwrap_or(0),
        };
        std::iter::from_fn(|| frames.next().ok()?).map(line_of).collect()
    }

    /// Never the nearest one: in a stripped file, that is some other function.
    fn symbol_at(&self, offset: u64) -> Option<&[u8]> {
        let after = self.functions.partition_point(|(range, _)| range.start <= offset);
        let (range, name) = self.functions[..after].last()?;
        range.contains(&offset).then_some(&**name)
    }
}

fn functions(files: &[Elf<'_>]) -> Vec<(Range<u64>, Box<[u8]>)> {
    let symbols = files.iter().flat_map(|elf| elf.symbols().chain(elf.dynamic_symbols()));
    let mut functions: Vec<_> = symbols
        .filter(|symbol| {
            symbol.kind() == SymbolKind::Text && symbol.is_definition() && symbol.size() > 0
        })
        .filter_map(|symbol| {
            let unversioned = symbol.name_bytes().ok()?.split(|&byte| byte == b'@').next()?;
            Some((symbol.address()..symbol.address().checked_add(symbol.size())?, unversioned))
        })
        .collect();
    // Of a function's aliases, the shortest is the public one.
    functions.sort_unstable_by_key(|(range, name)| (range.start, name.len(), *name));
    functions.dedup_by_key(|(range, _)| range.start);
    functions.into_iter().map(|(range, name)| (range, name.into())).collect()
}

fn dwarf(file: &Elf<'_>) -> Option<addr2line::Context<Bytes>> {
    let Ok(sections) = Dwarf::load(|id| {
        let bytes = if UNNEEDED.contains(&id) { None } else { elf::section(file, id.name()) };
        Ok::<_, Infallible>(Bytes::new(bytes.unwrap_or_default(), NativeEndian))
    });
    addr2line::Context::from_dwarf(sections).ok()
}
