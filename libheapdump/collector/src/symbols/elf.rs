//! Opening an ELF file, and the one that holds the debug information stripped from it.

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use object::{CompressionFormat, NativeEndian, Object, ObjectSection};

use super::hex;
use crate::Result;

const DEBUG_FOLDER: &str = "/usr/lib/debug";

pub type Elf<'a> = object::read::elf::ElfFile64<'a, NativeEndian>;

pub fn parse(bytes: &[u8]) -> Result<Elf<'_>> {
    Ok(Elf::parse(bytes).map_err(|error| error.to_string())?)
}

/// Refuses a file that is not the one with `build_id`, whose names would all be wrong.
pub fn read(path: &Path, build_id: &[u8]) -> Result<Vec<u8>> {
    if !fs::metadata(path)?.is_file() {
        return Err("it is not a file".into());
    }
    let bytes = fs::read(path)?;
    let elf = parse(&bytes)?;
    if !build_id.is_empty() && elf.build_id() != Ok(Some(build_id)) {
        return Err("it has changed since the program loaded it".into());
    }
    Ok(bytes)
}

/// Looks where GDB does: by build ID, then by the name in `.gnu_debuglink`.
pub fn read_debug_file(
    path: &Path,
    stripped: Option<&Elf<'_>>,
    build_id: &[u8],
) -> Option<Vec<u8>> {
    let by_id = build_id.split_first().and_then(|(first, rest)| {
        let path = format!("{DEBUG_FOLDER}/.build-id/{first:02x}/{}.debug", hex(rest));
        read(path.as_ref(), build_id).ok()
    });
    by_id.or_else(|| {
        let (name, checksum) = stripped?.gnu_debuglink().ok()??;
        let name = str::from_utf8(name).ok().filter(|name| !name.contains('/'))?;
        let path = path.canonicalize().ok()?;
        let folder = path.parent()?;
        let mirror = PathBuf::from(DEBUG_FOLDER).join(folder.strip_prefix("/").ok()?);
        let folders = [folder.into(), folder.join(".debug"), mirror];
        folders.iter().filter_map(|folder| read(&folder.join(name), build_id).ok()).find(|bytes| {
            let mut crc = flate2::Crc::new();
            crc.update(bytes);
            crc.sum() == checksum
        })
    })
}

/// `None` if there is no such section, or it is compressed with anything but zlib.
pub fn section(elf: &Elf<'_>, name: &str) -> Option<Rc<[u8]>> {
    let stored = elf.section_by_name(name)?.compressed_data().ok()?;
    match stored.format {
        CompressionFormat::None => Some(stored.data.into()),
        CompressionFormat::Zlib => {
            let (decoder, mut bytes) = (flate2::bufread::ZlibDecoder::new(stored.data), Vec::new());
            decoder.take(stored.uncompressed_size).read_to_end(&mut bytes).ok()?;
            Some(bytes.into())
        }
        _ => None,
    }
}
