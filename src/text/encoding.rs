//! From a file's bytes to its text.

use crate::control::{Error, ParseError, Result};

/// How far into a file the signs of UTF-16 are looked for.
const SAMPLE: usize = 1 << 16;

/// The signs of Windows-1252 that polynomials are typed with.
const WINDOWS_SIGNS: [(u8, char); 6] =
    [(0xb2, '²'), (0xb3, '³'), (0xb7, '·'), (0xd7, '×'), (0x96, '–'), (0xa0, '\u{a0}')];

pub(super) fn decode(bytes: Vec<u8>) -> Result<String> {
    match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => Err(fault_after("", "this is UTF-32: save it as UTF-8")),
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] | [b'%', b'P', b'D', b'F', ..] => {
            Err(fault_after("", "this is a document or an archive: save the system as plain text"))
        }
        [0xff, 0xfe, ..] => decode_utf16(&bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] => decode_utf16(&bytes, u16::from_be_bytes),
        _ => match unmarked_utf16(&bytes) {
            Some(unit) => decode_utf16(&bytes, unit),
            None => String::from_utf8(bytes).or_else(|error| decode_legacy(error.into_bytes())),
        },
    }
}

fn fault_after(good: &str, cause: &str) -> Error {
    ParseError::at(good, good.len(), cause).into()
}

/// Without a byte-order mark, UTF-16 shows by the zero bytes of its ASCII characters.
fn unmarked_utf16(bytes: &[u8]) -> Option<fn([u8; 2]) -> u16> {
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    if !bytes.len().is_multiple_of(2) || !sample.contains(&0) {
        return None;
    }
    let mut outside_comments = sample.to_vec();
    blank_comments(&mut outside_comments);
    let zeros = |parity: usize| sample.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    if !outside_comments.contains(&0) || zeros(0) + zeros(1) < 2 {
        return None;
    }
    Some(if zeros(1) > zeros(0) { u16::from_le_bytes } else { u16::from_be_bytes })
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String> {
    let (units, odd) = bytes.as_chunks();
    let mut text = String::new();
    for decoded in char::decode_utf16(units.iter().copied().map(unit)) {
        text.push(decoded.map_err(|_| fault_after(&text, "this is not valid UTF-16"))?);
    }
    if odd.is_empty() { Ok(text) } else { Err(fault_after(&text, "the UTF-16 text is cut off")) }
}

/// A file in some code page. Which one matters only outside its comments.
fn decode_legacy(mut bytes: Vec<u8>) -> Result<String> {
    blank_comments(&mut bytes);
    let mut text = String::with_capacity(bytes.len());
    for &byte in &bytes {
        match WINDOWS_SIGNS.iter().find(|sign| sign.0 == byte) {
            Some(sign) => text.push(sign.1),
            None if byte.is_ascii() => text.push(byte.into()),
            // Only a comment may have kept the file from being UTF-8.
            None => {
                let cause = "this byte is not UTF-8: save the file with the encoding UTF-8";
                return String::from_utf8(bytes).map_err(|error| {
                    let valid = String::from_utf8_lossy(&error.as_bytes()[..error.utf8_error().valid_up_to()]);
                    fault_after(std::cmp::max_by_key(&text[..], &valid, |good| good.len()), cause)
                });
            }
        }
    }
    Ok(text)
}

/// Overwrites what follows each `#` on its line.
fn blank_comments(bytes: &mut [u8]) {
    for line in bytes.split_mut(|byte| matches!(byte, b'\n' | b'\r' | 0x0b | 0x0c)) {
        if let Some(mark) = line.iter().position(|&byte| byte == b'#') {
            line[mark + 1..].fill(b' ');
        }
    }
}
