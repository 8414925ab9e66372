//! Compares `std/csv` with the `csv` crate, on seeded random files.

use csv::{ReaderBuilder, WriterBuilder};
use fastrand::Rng;

use crate::support::{Folder, eval, project, setting_from_environment};

fn field(random: &mut Rng) -> String {
    let is_quoted = random.bool();
    let pieces: &[&str] = if is_quoted {
        &["a", ",", ";", "\"\"", "\r", "\n"]
    } else {
        &["a", "é", " ", ";", "b\""]
    };
    let text: String = (0..random.u8(..4)).map(|_| *random.choice(pieces).unwrap()).collect();
    if is_quoted { format!("\"{text}\"") } else { text }
}

fn file(random: &mut Rng) -> String {
    // The last of these starts with two of the bytes of a byte-order mark.
    let mut text = String::from(random.choice(["", "", "\u{feff}", "\u{fefb},"]).unwrap());
    for _ in 0..random.u8(..12) {
        text += &field(random);
        text += random.choice([",", ",", ",", "\n", "\r\n", "\r", "\n\n"]).unwrap();
    }
    text + &field(random)
}

fn copied_by_the_crate(text: &str) -> String {
    let mut reader =
        ReaderBuilder::new().has_headers(false).flexible(true).from_reader(text.as_bytes());
    let mut writer = WriterBuilder::new().delimiter(b';').flexible(true).from_writer(Vec::new());
    reader.records().for_each(|row| writer.write_record(&row.unwrap()).unwrap());
    String::from_utf8(writer.into_inner().unwrap()).unwrap()
}

#[test]
fn random_files_mean_what_the_csv_crate_says() {
    let mut random = Rng::with_seed(setting_from_environment("QSCM_SEED", 0));
    let count = setting_from_environment("QSCM_LIBRARY_CASES", 300).min(5000);
    let sound = (0..count).map(|_| file(&mut random)).map(|it| (copied_by_the_crate(&it), it));
    // The crate guesses at what these mean.
    let refused = [
        ("a\nline 3: a quote is never closed, at line 3\n", "a\r\n\r\n\"b\nc"),
        ("line 2: text follows a closing quote, at line 2\n", "\"a\r\"b"),
        ("line 1: a field holds a zero byte, at line 1\n", "a\0"),
    ];
    let cases: Vec<_> = sound.chain(refused.map(|(a, b)| (a.into(), b.into()))).collect();
    let (folder, driver) = (Folder::new(), project("tests/library/csv.qscm"));
    let names: Vec<_> = (0..cases.len()).map(|index| index.to_string()).collect();
    names.iter().zip(&cases).for_each(|(name, (_, text))| folder.write(name, text));
    let names: Vec<_> = names.iter().map(String::as_str).collect();
    let output = folder.both_ways(driver.to_str().unwrap(), &names, "").ok();
    assert_eq!(output.matches("~\n").count(), cases.len());
    for ((expected, text), ours) in cases.iter().zip(output.split("~\n")) {
        assert_eq!(ours, expected, "{text:?}");
    }
}

#[test]
fn text_is_read_from_a_string_and_a_wrong_separator_is_refused() {
    let rows = |separator: &str| {
        eval(&format!("(import \"std/csv\") (string->csv-rows \"a;b\\n;\" {separator})"))
    };
    assert_eq!(rows("#;").ok(), "((\"a\" \"b\") (\"\" \"\"))\n");
    rows("10").fails(70, "a CSV separator is one ASCII byte");
}
