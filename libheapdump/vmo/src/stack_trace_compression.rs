//! Stack traces as differences: each frame less the one before, zigzag-coded, in LEB128.

use crate::Error;

const DIGIT_BITS: u32 = 7;
const MORE_DIGITS: u8 = 1 << DIGIT_BITS;

/// The most bytes that `num_frames` frames can take.
pub const fn max_compressed_size(num_frames: usize) -> usize {
    num_frames * usize::BITS.div_ceil(DIGIT_BITS) as usize
}

/// Compresses `frames` into the start of `bytes`, and returns how many it used.
///
/// # Panics
///
/// If they do not fit, which cannot happen in [`max_compressed_size`] bytes.
#[inline]
pub fn compress_into(frames: &[usize], bytes: &mut [u8]) -> usize {
    let (mut used, mut previous) = (0, 0);
    for &frame in frames {
        let difference = frame.wrapping_sub(previous) as isize;
        let mut rest = ((difference << 1) ^ (difference >> (isize::BITS - 1))) as usize;
        while rest >= MORE_DIGITS.into() {
            bytes[used] = rest as u8 | MORE_DIGITS;
            (used, rest) = (used + 1, rest >> DIGIT_BITS);
        }
        bytes[used] = rest as u8;
        (used, previous) = (used + 1, frame);
    }
    used
}

pub fn compress(frames: &[usize]) -> Vec<u8> {
    let mut bytes = vec![0; max_compressed_size(frames.len())];
    let used = compress_into(frames, &mut bytes);
    bytes[..used].to_vec()
}

/// Fails with [`Error::InvalidInput`] if a number is cut short, or is too wide for an address.
pub fn uncompress(bytes: &[u8]) -> Result<Vec<usize>, Error> {
    let mut frame = 0usize;
    let numbers = bytes.split_inclusive(|byte| byte & MORE_DIGITS == 0);
    numbers
        .map(|digits| {
            let zigzag = decode(digits).ok_or(Error::InvalidInput)?;
            frame = frame.wrapping_add((zigzag >> 1) ^ (zigzag & 1).wrapping_neg());
            Ok(frame)
        })
        .collect()
}

fn decode(digits: &[u8]) -> Option<usize> {
    if digits.len() > max_compressed_size(1) || digits.last()? & MORE_DIGITS != 0 {
        return None;
    }
    digits.iter().rev().try_fold(0usize, |high, digit| {
        Some(high.checked_mul(MORE_DIGITS.into())? | usize::from(digit & !MORE_DIGITS))
    })
}
