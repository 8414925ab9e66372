//! Turns a file as it was saved into bytes with one kind of line ending.

pub const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// UTF-16 becomes UTF-8, and CRLF and CR become LF. Other bytes are kept as they are.
pub fn decode(saved: Vec<u8>) -> Vec<u8> {
    let mut text = match saved.as_slice() {
        [0xff, 0xfe, rest @ ..] => from_utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => from_utf16(rest, u16::from_be_bytes),
        _ => saved,
    };
    let marks = text.chunks(3).take_while(|chunk| *chunk == BYTE_ORDER_MARK).count();
    text.drain(..3 * marks);
    let mut after_return = false;
    text.retain_mut(|byte| {
        let keep = !(after_return && *byte == b'\n');
        after_return = *byte == b'\r';
        if after_return {
            *byte = b'\n';
        }
        keep
    });
    text
}

/// Half a surrogate pair becomes U+FFFD, and an odd byte at the end is dropped.
fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Vec<u8> {
    let units: Vec<u16> = bytes.as_chunks().0.iter().map(|pair| unit(*pair)).collect();
    String::from_utf16_lossy(&units).into_bytes()
}

/// Whether source that has been rejected is better described as not being text.
pub fn looks_binary(text: &[u8]) -> bool {
    let sample = &text[..text.len().min(4096)];
    let controls = sample.iter().filter(|byte| matches!(byte, 1..=8 | 14..=31)).count();
    sample.contains(&0) || controls > 2 + sample.len() / 32
}
