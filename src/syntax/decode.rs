//! Turns a file as it was saved into bytes with one kind of line ending.

pub const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// UTF-16 becomes UTF-8, and CRLF and CR become LF. Other bytes are kept as they are.
pub fn decode(saved: Vec<u8>) -> Vec<u8> {
    let mut text = to_utf8(saved);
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

fn to_utf8(saved: Vec<u8>) -> Vec<u8> {
    match saved.as_slice() {
        [0xff, 0xfe, ..] => from_utf16(&saved, u16::from_le_bytes),
        [0xfe, 0xff, ..] => from_utf16(&saved, u16::from_be_bytes),
        _ => saved,
    }
}

/// Half a surrogate pair becomes U+FFFD, and an odd byte at the end is dropped.
fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Vec<u8> {
    let units: Vec<u16> = bytes.as_chunks().0.iter().map(|pair| unit(*pair)).collect();
    String::from_utf16_lossy(&units).into_bytes()
}

/// Saves `text` the way that `saved` was: in its encoding, with its first line's ending.
/// Gives `None` if decoding `saved` loses something.
pub fn encode_like(saved: &[u8], text: &[u8]) -> Option<Vec<u8>> {
    let unit_bytes: Option<fn(u16) -> [u8; 2]> = match saved {
        [0xff, 0xfe, ..] => Some(u16::to_le_bytes),
        [0xfe, 0xff, ..] => Some(u16::to_be_bytes),
        _ => None,
    };
    let encode = |text: &[u8]| match unit_bytes {
        Some(bytes) => String::from_utf8_lossy(text).encode_utf16().flat_map(bytes).collect(),
        None => text.to_vec(),
    };
    let original = to_utf8(saved.to_vec());
    let ending: &[u8] = match original
        .iter()
        .position(|byte| matches!(byte, b'\r' | b'\n'))
        .map(|end| &original[end..])
    {
        Some([b'\r', b'\n', ..]) => b"\r\n",
        Some([b'\r', ..]) => b"\r",
        _ => b"\n",
    };
    let mark = if original.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK } else { b"" };
    let lines: Vec<&[u8]> = text.split(|byte| *byte == b'\n').collect();
    (encode(&original) == saved).then(|| encode(&[mark, &lines.join(ending)].concat()))
}

/// Whether source that has been rejected is better described as not being text.
pub fn looks_binary(text: &[u8]) -> bool {
    let sample = &text[..text.len().min(4096)];
    let controls = sample.iter().filter(|byte| matches!(byte, 1..=8 | 14..=31)).count();
    sample.contains(&0) || controls > 2 + sample.len() / 32
}
