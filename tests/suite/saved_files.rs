//! Source as people save it, and users' text in generated code and commands.

use crate::support::{Folder, bare_compiler, execute};

const CLEAN: &str = "; café\n(def (say à) (cond ((get à) (putc (get à)) (say (+ à 1)))))\n(say \"two\nlines\")\n(putc #\n)\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect()
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|character| u8::try_from(character).unwrap()).collect()
}

fn variants(text: &str) -> Vec<Vec<u8>> {
    vec![
        format!("\u{feff}{text}").into(),
        utf16(&text.replace('\n', "\r\n"), u16::to_le_bytes),
        utf16(&text.replace("café", "🦀"), u16::to_be_bytes),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        latin1(text),
        text.replace(' ', "\u{a0}").into(),
        latin1(&text.replace(' ', "\u{a0}")),
        text.trim_end().into(),
        text.replacen("; café", "#!/usr/bin/env qscm", 1).into(),
        text.replacen("; café", "\u{feff}#! /usr/bin/env qscm\r", 1).into(),
    ]
}

#[test]
fn every_variant_gives_the_clean_files_result() {
    let folder = Folder::with(&[("main.qscm", "(import \"mes données/é\")")]);
    for variant in variants(CLEAN) {
        folder.write("mes données/é.qscm", &variant);
        folder.qscm(&["check", "mes données/é.qscm"]).ok();
        assert_eq!(folder.qscm_on(&["-"], &variant).ok(), "two\nlines\n");
        assert_eq!(folder.both_ways("main.qscm", &[], "").ok(), "two\nlines\n");
        assert!(
            folder
                .qscm_on(&["compile", "-"], &variant)
                .ok()
                .ends_with(&execute(&mut bare_compiler(), &variant).ok())
        );
    }
    folder.write("empty.qscm", "");
    assert_eq!(folder.both_ways("empty.qscm", &[], "").ok(), "");
}

#[test]
fn every_variant_gives_the_same_place() {
    for variant in variants(&format!("{CLEAN}\t(let à 1 oops)\n")) {
        Folder::new().qscm_on(&["check", "-"], &variant).fails(1, "<stdin>:7:11\n");
        execute(&mut bare_compiler(), &variant).fails(1, "<stdin>:7:11:");
    }
}

#[test]
fn marks_line_up_after_tabs_and_wide_characters() {
    let errors =
        Folder::new().qscm_on(&["check", "-"], "\t\"日本\" oops").fails(1, "<stdin>:1:7").errors;
    assert!(errors.contains("1 |     \"日本\" oops\n  |            ^^^^"), "{errors}");
}

#[test]
fn a_very_long_line_is_clipped() {
    let source = format!("{}oops{}", "\"é\" ".repeat(100_000), " \"é\"".repeat(100_000));
    let errors = Folder::new().qscm_on(&["check", "-"], source).fails(1, "<stdin>:1:400001").errors;
    assert!(errors.len() < 400 && errors.contains("oops"), "{errors}");
}

#[test]
fn what_is_not_source_gets_one_short_message() {
    let folder = Folder::with(&[("folder/a.qscm", "")]);
    folder.write("picture.png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR) (x y 1z");
    folder.write("unmarked.qscm", &utf16(CLEAN, u16::to_le_bytes)[2..]);
    for command in ["run", "check", "compile", "build", "bundle"] {
        for (file, message) in [
            ("folder", "it is a folder"),
            ("picture.png", "binary file"),
            ("unmarked.qscm", "UTF-16"),
            ("/dev/zero", "64 MiB"),
        ] {
            assert_eq!(folder.qscm(&[command, file]).fails(1, message).errors.lines().count(), 1);
        }
    }
}

#[test]
fn users_text_stays_text() {
    let name = "-a */ \"b\" ??/ $(touch gotcha) `c`\n\\.qscm";
    let source = "(def (*/ ??/ \\) (putc (get (+ ??/ \\)))) (def /* \"*/??/\\\"\\\n%s\\0001\") (loop __LINE__ ((EOF 0)) (cond ((< EOF 12) (*/ /* EOF) (__LINE__ (+ EOF 1)))))";
    let folder = Folder::with(&[(name, &source.replace("\\\n", "\\\\\n"))]);
    let mut build = folder.command(crate::support::QSCM);
    execute(
        build
            .args(["build", "-g", "-o", "a $b", "--", name])
            .env("CFLAGS", "-std=c99 -Wall -Werror"),
        "",
    )
    .ok();
    assert_eq!(folder.run("a $b", "").ok(), "*/??/\"\\\n%s\x001");
    assert!(!folder.path("gotcha").exists());
}
