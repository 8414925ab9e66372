//! Compares `std/json` with `serde_json`, on seeded random texts of which about half are damaged.

use fastrand::Rng;
use serde_json::Value;

use crate::support::{Folder, project, setting_from_environment};

const SPACES: [&str; 5] = ["", "", " ", "\r\n", "\t"];
const PIECES: [&str; 14] = [
    "a",
    "é",
    "😀",
    "\u{7f}",
    "\\\"",
    "\\\\",
    "\\/",
    "\\b",
    "\\f\\n",
    "\\r\\t",
    "\\u0000",
    "\\u001F",
    "\\u20aC",
    "\\ud83d\\uDE00",
];
const WORDS: [&str; 12] = [
    "null",
    "true",
    "false",
    "0",
    "-0",
    "-9223372036854775808",
    "9223372036854775807",
    "18446744073709551616",
    "1E+2",
    "0.5e-400",
    "1e400",
    "[]",
];

fn string(random: &mut Rng) -> String {
    let pieces: String = (0..random.u8(..4)).map(|_| random.choice(PIECES).unwrap()).collect();
    format!("\"{pieces}\"")
}

fn text(random: &mut Rng, depth: u8) -> String {
    let count = random.u8(..4);
    let core = match random.u8(..if depth == 0 { 4 } else { 7 }) {
        0 => random.choice(WORDS).unwrap().into(),
        1 => (random.i64(..) >> random.u8(..64)).to_string(),
        2 => format!(
            "{:e}",
            (random.f64() - 0.5) * 10f64.powi(random.i32(-30..30) >> random.u8(..4))
        ),
        3 => string(random),
        4 => {
            let items: Vec<_> = (0..count).map(|_| text(random, depth - 1)).collect();
            format!("[{}]", items.join(","))
        }
        _ => {
            let member = |_| format!("{} :{}", string(random), text(random, depth - 1));
            format!("{{{}}}", (0..count).map(member).collect::<Vec<_>>().join(","))
        }
    };
    format!("{}{core}{}", random.choice(SPACES).unwrap(), random.choice(SPACES).unwrap())
}

fn perhaps_damaged(random: &mut Rng) -> Vec<u8> {
    let mut bytes = text(random, 3).into_bytes();
    let (at, byte) =
        (random.usize(..bytes.len()), random.choice(*b"\0\n\",:]}.0e-u\\\xc3\xed\x80"));
    match random.u8(..6) {
        0 => _ = bytes.remove(at),
        1 => bytes.insert(at, byte.unwrap()),
        2 => bytes.truncate(at),
        _ => {}
    }
    bytes
}

/// `serde_json` keeps integers up to 2^64, where `std/json` has a float after 2^63.
fn with_signed_integers(value: Value) -> Value {
    match value {
        Value::Number(number) if !number.is_i64() => number.as_f64().into(),
        Value::Array(items) => items.into_iter().map(with_signed_integers).collect(),
        Value::Object(members) => {
            members.into_iter().map(|(name, value)| (name, with_signed_integers(value))).collect()
        }
        other => other,
    }
}

#[test]
fn random_texts_mean_what_serde_json_says() {
    let mut random = Rng::with_seed(setting_from_environment("QSCM_SEED", 0));
    let count = setting_from_environment("QSCM_LIBRARY_CASES", 1000).min(20_000);
    let texts: Vec<_> = (0..count).map(|_| perhaps_damaged(&mut random)).collect();
    let framed = |text: &Vec<u8>| [&(text.len() as u32).to_le_bytes()[..], text].concat();
    let input: Vec<u8> = texts.iter().flat_map(framed).collect();
    let driver = project("tests/library/json.qscm");
    let output = Folder::new().both_ways(driver.to_str().unwrap(), &[], input).ok();
    assert_eq!(output.lines().count(), texts.len());
    for (text, line) in texts.iter().zip(output.lines()) {
        let ours = (line != "!").then(|| serde_json::from_str::<Value>(line).unwrap());
        let theirs = serde_json::from_slice(text).ok().map(with_signed_integers);
        assert_eq!(ours, theirs, "{}", text.escape_ascii());
    }
}
