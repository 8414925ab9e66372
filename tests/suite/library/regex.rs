//! Compares `std/regex` with the `regex` crate, on random patterns, texts and templates.
//!
//! `QSCM_LIBRARY_CASES` says how many to try, and `QSCM_SEED` where to start.

use std::io::Write;

use fastrand::Rng;
use regex::Regex;

use crate::support::{Folder, project, setting_from_environment};

/// Characters of every length in UTF-8. None has a case outside ASCII that is also in the list.
const CHARACTERS: &str = "aaaabbbcAB01_- \n\0é\u{7ff}\u{800}€\u{d7ff}\u{e000}😀\u{10ffff}";

const ATOMS: &str = r"a a a a b b b c A 0 _ - é € 😀 . . ^ $ \A \z \n \. \x61 \x{20ac}
    \u00e9 \x00 [ab] [^a] [a-c] [^\n] []a] [a-] [-a] [^-] [é€] [^é]
    [€-😀] [^\x{800}-\x{d7ff}] [\x{7ff}-\x{800}]
    [[:alpha:]] [[:^upper:]] [^[:punct:][:space:]] [[:cntrl:][:xdigit:]] [[:^graph:]b]";

/// Escapes that mean ASCII here and Unicode in the crate, with the crate's spelling for ASCII.
const ASCII_ATOMS: [(&str, &str); 9] = [
    (r"\d", "[0-9]"),
    (r"\D", "[^0-9]"),
    (r"\s", "[[:space:]]"),
    (r"\S", "[[:^space:]]"),
    (r"\w", "[[:word:]]"),
    (r"\W", "[[:^word:]]"),
    (r"[^\W\d]", "[A-Za-z_]"),
    (r"\b", r"(?-u:\b)"),
    (r"\B", r"(?-u:\B)"),
];

const MISTAKES: &str = r"( ) [ [b-a] [\d-a] [a-\d] a{2,1} a{ a{,2} (*) (?) (?z) (?ii) (?i-) (?<1>a)
    (?<n>a)(?<n>b) (?=a) (?<!a) \1 \q \xg \x{} \x{d800} \x{110000} [\b]";

fn pick<'a>(random: &mut Rng, words: &'a str) -> &'a str {
    random.choice(words.split_whitespace().collect::<Vec<_>>()).unwrap()
}

/// One pattern in two spellings.
#[derive(Debug, Default)]
struct Pattern {
    ours: String,
    theirs: String,
}

impl Pattern {
    fn push(&mut self, text: &str) {
        self.ours += text;
        self.theirs += text;
    }

    fn add_choice(&mut self, random: &mut Rng, depth: u32) {
        for index in 0..random.choice([1, 1, 2, 3]).unwrap() {
            if index > 0 {
                self.push("|");
                // The crate turns `a*?b|a*?c` into `a*?(?:b|c)`, which prefers other matches.
                // An alternative that can never match keeps it from finding a common prefix.
                self.theirs += "[a&&b]|";
            }
            for _ in 0..random.usize(0..4) {
                self.add_item(random, depth);
            }
        }
    }

    fn add_item(&mut self, random: &mut Rng, depth: u32) {
        match random.u32(0..12) {
            0 => return self.push(pick(random, "(?i) (?m) (?s) (?U) (?-i) (?ms-U)")),
            1 | 2 => {
                let (ours, theirs) = random.choice(ASCII_ATOMS).unwrap();
                self.ours += ours;
                self.theirs += theirs;
            }
            3..=6 if depth > 0 => {
                let named = format!("(?<g{0}> (?P<g{0}>", self.ours.len());
                self.push(pick(random, &format!("( ( ( (?: (?: (?i: (?m: (?sU: {named}")));
                self.add_choice(random, depth - 1);
                self.push(")");
            }
            _ => self.push(pick(random, ATOMS)),
        }
        if random.u32(0..5) < 2 {
            self.push(pick(random, "* * + + ? *? +? ?? {2} {0} {2,} {0,2} {1,3} {1,2}? {2}*"));
        }
    }
}

#[derive(Debug)]
struct Case {
    pattern: Pattern,
    template: String,
    text: String,
}

impl Case {
    fn random(seed: u64) -> Self {
        let random = &mut Rng::with_seed(seed);
        let mut pattern = Pattern::default();
        pattern.add_choice(random, 2);
        if random.u32(0..20) == 0 {
            pattern.push(pick(random, MISTAKES));
        }
        let pieces = "$0 $1 ${1} $2 ${2}x $1x $9 $g0 ${g0} $$ $ ${ ${} } - é";
        let template = (0..random.usize(0..4)).map(|_| pick(random, pieces)).collect();
        let characters: Vec<char> = CHARACTERS.chars().collect();
        let characters = &characters[..random.choice([7, 16, characters.len()]).unwrap()];
        let text = (0..random.usize(0..14)).map(|_| random.choice(characters).unwrap()).collect();
        Self { pattern, template, text }
    }

    /// The line that the driver must print.
    fn expected(&self) -> String {
        let Ok(regex) = Regex::new(&self.pattern.theirs) else { return "refused".into() };
        let mut matches = String::new();
        for groups in regex.captures_iter(&self.text) {
            let spans: String = groups
                .iter()
                .map(|group| {
                    group.map_or("none,".into(), |it| format!("{}-{},", it.start(), it.end()))
                })
                .collect();
            matches += &(spans + ";");
        }
        let string = self.text.split('\0').next().unwrap();
        let replaced = regex.replace_all(string, &self.template);
        let replaced: String = replaced.bytes().map(|byte| format!("{byte:02x}")).collect();
        format!("{} {matches} {replaced}", u8::from(!matches.is_empty()))
    }
}

/// Drops the last groups of each match if they took no part. The crate forgets a last group that
/// is repeated zero times.
fn trimmed(line: &str) -> String {
    let matches: Vec<_> = line.split(';').map(|spans| spans.trim_end_matches("none,")).collect();
    matches.join(";")
}

fn add_fields(input: &mut Vec<u8>, fields: [&[u8]; 3]) {
    for field in fields {
        writeln!(input, "{}", field.len()).unwrap();
        input.extend(field);
    }
}

fn run_driver(input: &[u8]) -> String {
    let driver = project("tests/library/regex.qscm");
    Folder::new().qscm_on(&["run", driver.to_str().unwrap()], input).ok()
}

fn compare(cases: &[Case]) {
    let mut input = Vec::new();
    for Case { pattern, template, text } in cases {
        add_fields(&mut input, [&pattern.ours, template, text].map(String::as_bytes));
    }
    let output = run_driver(&input);
    assert_eq!(output.lines().count(), cases.len());
    for (case, line) in cases.iter().zip(output.lines()) {
        assert_eq!(trimmed(line), trimmed(&case.expected()), "{case:?}");
    }
}

#[test]
fn random_cases_agree_with_the_regex_crate() {
    let first = setting_from_environment("QSCM_SEED", 0);
    let count = setting_from_environment("QSCM_LIBRARY_CASES", 300);
    compare(&(first..first + count).map(Case::random).collect::<Vec<_>>());
}

/// Each byte of this text leads to a new state of the DFA, so its table fills up and is emptied.
#[test]
fn a_pattern_with_exponentially_many_states() {
    let mut random = Rng::with_seed(0);
    let columns: String = ('!'..='\u{ff}').map(|it| format!(r"|\x00\x{:02x}", it as u32)).collect();
    let mut pattern = Pattern::default();
    pattern.push(&format!("a[ab]{{14}}c|\\x00(?:{})", &columns[1..]));
    let mut text: String = (0..8000).map(|_| random.choice(['a', 'b']).unwrap()).collect();
    text += " abbbbbbbbbbbbbbc\0";
    compare(&[Case { pattern, template: String::new(), text: format!("\0{text}") }]);
}

#[test]
fn scrambled_patterns_and_invalid_utf8_never_fault() {
    let mut input = Vec::new();
    let count = setting_from_environment("QSCM_LIBRARY_CASES", 200);
    for seed in 0..count {
        let (case, mut random) = (Case::random(seed), Rng::with_seed(seed));
        let (mut pattern, mut text) = (case.pattern.ours.into_bytes(), case.text.into_bytes());
        if random.bool() {
            pattern.drain(random.usize(0..=pattern.len())..);
        }
        random.shuffle(&mut text);
        text.push(random.u8(0x80..));
        add_fields(&mut input, [&pattern, case.template.as_bytes(), &text]);
    }
    assert_eq!(run_driver(&input).lines().count() as u64, count);
}
