//! pprof's `profile.proto`, gzipped.

use std::collections::HashMap;
use std::io::{self, Write};
use std::time::UNIX_EPOCH;

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::profile::{Amount, Profile};
use crate::symbols::{self, Line};

/// The fields of `Profile`. Those of the smaller messages are numbered in the order written.
const SAMPLE_TYPE: u64 = 1;
const SAMPLE: u64 = 2;
const MAPPING: u64 = 3;
const LOCATION: u64 = 4;
const FUNCTION: u64 = 5;
const STRING_TABLE: u64 = 6;
const TIME_NANOS: u64 = 9;
const COMMENT: u64 = 13;
const DEFAULT_SAMPLE_TYPE: u64 = 14;

pub fn render(profile: &Profile) -> io::Result<Vec<u8>> {
    let mut writer = Writer::default();
    writer.string("");
    for names in [["objects", "count"], ["allocated", "bytes"]] {
        let names = names.map(|name| writer.string(name));
        writer.out.bytes(SAMPLE_TYPE, &Message::of(names).0);
    }
    writer.mappings(profile);
    writer.locations(profile);
    writer.samples(profile);
    if let Some(warning) = profile.warning() {
        let comment = writer.string(&warning);
        writer.out.number(COMMENT, comment);
    }
    let (default, mut out) = (writer.string("allocated"), writer.out);
    out.number(DEFAULT_SAMPLE_TYPE, default);
    out.number(
        TIME_NANOS,
        profile.time.duration_since(UNIX_EPOCH).unwrap_or_default().as_nanos() as u64,
    );

    let mut gzip = GzEncoder::new(Vec::new(), Compression::fast());
    gzip.write_all(&out.0).and_then(|()| gzip.finish())
}

/// IDs start at one.
fn id(index: usize) -> u64 {
    index as u64 + 1
}

#[derive(Default)]
struct Writer {
    out: Message,
    strings: HashMap<String, u64>,
    functions: HashMap<[u64; 3], u64>,
}

impl Writer {
    fn mappings(&mut self, profile: &Profile) {
        for (index, module) in profile.modules.iter().enumerate() {
            let path = self.string(&symbols::path_of(module).to_string_lossy());
            let build_id = self.string(&symbols::hex(&module.build_id));
            let (start, limit, file_offset) = (module.addresses.start, module.addresses.end, 0);
            // Functions, files, lines and inlined frames are all filled in.
            let mapping =
                Message::of([id(index), start, limit, file_offset, path, build_id, 1, 1, 1, 1]);
            self.out.bytes(MAPPING, &mapping.0);
        }
    }

    fn locations(&mut self, profile: &Profile) {
        const LINE: u64 = 4;
        for (index, location) in profile.locations.iter().enumerate() {
            let mut message =
                Message::of([id(index), location.module.map_or(0, id), location.address]);
            for line in location.lines.iter() {
                message.bytes(LINE, &Message::of([self.function(line), line.number.into()]).0);
            }
            self.out.bytes(LOCATION, &message.0);
        }
    }

    fn samples(&mut self, profile: &Profile) {
        const LOCATION_ID: u64 = 1;
        const VALUE: u64 = 2;
        const LABEL: u64 = 3;
        for sample in &profile.samples {
            let (mut message, Amount { bytes, blocks }) = (Message::default(), sample.amount);
            message.packed(LOCATION_ID, sample.stack.iter().copied().map(id));
            message.packed(VALUE, [blocks, bytes]);
            let label = [self.string("thread"), self.string(&sample.thread.to_string())];
            message.bytes(LABEL, &Message::of(label).0);
            self.out.bytes(SAMPLE, &message.0);
        }
    }

    fn function(&mut self, line: &Line) -> u64 {
        let key @ [name, symbol, file] =
            [&line.function, &line.symbol, &line.file].map(|it| self.string(it));
        let next = id(self.functions.len());
        *self.functions.entry(key).or_insert_with(|| {
            self.out.bytes(FUNCTION, &Message::of([next, name, symbol, file]).0);
            next
        })
    }

    fn string(&mut self, text: &str) -> u64 {
        self.strings.get(text).copied().unwrap_or_else(|| {
            let index = self.strings.len() as u64;
            self.out.bytes(STRING_TABLE, text.as_bytes());
            self.strings.insert(text.into(), index);
            index
        })
    }
}

/// A protocol buffer, encoded.
#[derive(Default)]
struct Message(Vec<u8>);

impl Message {
    const NUMBER: u64 = 0;
    const BYTES: u64 = 2;

    /// The message whose fields, from the first on, are `numbers`.
    fn of(numbers: impl IntoIterator<Item = u64>) -> Self {
        let mut message = Self::default();
        (1..).zip(numbers).for_each(|(field, number)| message.number(field, number));
        message
    }

    fn number(&mut self, field: u64, number: u64) {
        self.varints([field << 3 | Self::NUMBER, number]);
    }

    fn bytes(&mut self, field: u64, bytes: &[u8]) {
        self.varints([field << 3 | Self::BYTES, bytes.len() as u64]);
        self.0.extend(bytes);
    }

    fn packed(&mut self, field: u64, numbers: impl IntoIterator<Item = u64>) {
        let mut packed = Self::default();
        packed.varints(numbers);
        self.bytes(field, &packed.0);
    }

    fn varints(&mut self, numbers: impl IntoIterator<Item = u64>) {
        for mut rest in numbers {
            while rest >= 0x80 {
                self.0.push(rest as u8 | 0x80);
                rest >>= 7;
            }
            self.0.push(rest as u8);
        }
    }
}
