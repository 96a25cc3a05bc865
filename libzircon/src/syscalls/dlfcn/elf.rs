//! The names in a shared library's dynamic section.

use std::ffi::CStr;

pub const NEEDED: usize = 1;
pub const SONAME: usize = 14;
const STRING_TABLE: usize = 5;

/// The names that have `tag`. A malformed image has none, and is left for glibc to refuse.
pub fn names(image: &[u8], tag: usize) -> Vec<&CStr> {
    find_names(image, tag).unwrap_or_default()
}

fn find_names(image: &[u8], wanted: usize) -> Option<Vec<&CStr>> {
    const SEGMENT_SIZE: usize = 56;
    let (first, count) = (number::<8>(image, 32)?, number::<2>(image, 56)?);
    let segments = image.get(first..)?.chunks_exact(SEGMENT_SIZE).take(count);
    // The address and the contents of each segment of a kind.
    let of_kind = |kind: u32| {
        let chosen = segments.clone().filter(move |it| number::<4>(it, 0) == Some(kind as usize));
        chosen.filter_map(|it| {
            let contents = image.get(number::<8>(it, 8)?..)?.get(..number::<8>(it, 32)?)?;
            Some((number::<8>(it, 16)?, contents))
        })
    };
    let entries = of_kind(libc::PT_DYNAMIC).next()?.1.chunks_exact(16);
    let entries = entries.filter_map(|entry| number::<8>(entry, 0).zip(number::<8>(entry, 8)));
    let entries = entries.take_while(|&(tag, _)| tag != 0);
    let (_, address) = entries.clone().find(|&(tag, _)| tag == STRING_TABLE)?;
    let strings = of_kind(libc::PT_LOAD).find_map(|(start, contents)| {
        contents.get(address.checked_sub(start)?..).filter(|rest| !rest.is_empty())
    })?;
    let offsets = entries.filter(|&(tag, _)| tag == wanted);
    offsets.map(|(_, offset)| CStr::from_bytes_until_nul(strings.get(offset..)?).ok()).collect()
}

fn number<const SIZE: usize>(bytes: &[u8], offset: usize) -> Option<usize> {
    let digits = bytes.get(offset..)?.get(..SIZE)?;
    Some(digits.iter().rfold(0, |number, &digit| number << 8 | usize::from(digit)))
}
