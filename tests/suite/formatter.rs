//! `qscm fmt`.

use std::fs;

use fastrand::Rng;

use crate::support::{Folder, programs_in};

const TIDY: &str = "\
#!/usr/bin/env qscm
; A comment.
(def (f a
        b)
  ; Inside.
  (let x
      (+ a   b) ; After.
    (let ((y 1)
          (z #())
      (loop next ((i 0))
        (cond ((if \"日本\" a
                   b)
               (putc # )
               \"two
   lines  \")

              (else
               (do
                 (g
                  1))))))))
(record point
  x (mut y))
(letrec ((f (fun (p)
              (match p
                ((point x _)
                 (when x
                   (unless
                       (g x)
                     (list x
                           x))))
                (else 0)))))
  (for (i 0 3)
    (f i)))
";

fn format(source: impl AsRef<[u8]>) -> Vec<u8> {
    qscm::format("test", source.as_ref()).unwrap().1
}

#[test]
fn indentation_is_conventional() {
    let disturb = |line: &str| match line {
        "#!/usr/bin/env qscm" | "   lines  \")" => format!("{line}\n"),
        _ if line.ends_with("\"two") => format!("{}\n", line.trim_start()),
        _ => format!(" \t{}  \n", line.trim_start()),
    };
    assert_eq!(
        String::from_utf8(format(TIDY.lines().map(disturb).collect::<String>() + "\n\n")).unwrap(),
        TIDY
    );
    for unchanged in ["", "; only this\n", "# \n", "#\n", " #!/x\n"] {
        assert_eq!(format(unchanged), unchanged.as_bytes());
    }
}

#[test]
fn the_encoding_and_line_endings_are_kept() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>();
    assert_eq!(format(b"(f \"\xe9\"\r\n1)"), b"(f \"\xe9\"\r\n   1)\r\n");
    assert_eq!(format("\u{feff}(f\r1)"), "\u{feff}(f\r 1)\r".as_bytes());
    assert_eq!(format(utf16("\u{feff}(λ a\nb)")), utf16("\u{feff}(λ a\n   b)\n"));
}

/// Removes what formatting may change in the C: the line and column of each form that can fault,
/// and the size of the text that holds them.
fn without_places(c: &str) -> String {
    let is_in_place = |character: char| character.is_ascii_digit() || character == ':';
    let c: String =
        c.split_inclusive('\n').filter(|line| !line.contains("char constant_")).collect();
    c.split("main:").map(|piece| piece.trim_start_matches(is_in_place)).collect()
}

#[test]
fn formatting_changes_no_meaning_and_is_idempotent() {
    let compile = |source: &[u8]| {
        let program = qscm::Program::from_source("test", source).unwrap();
        without_places(&program.compile(&Default::default()).unwrap())
    };
    for seed in 0..40 {
        let mut random = Rng::with_seed(seed);
        let gaps = [" ", " ", " ", "\n", "\n\n\t", " ; (\"\n", "\u{a0}\n  "];
        let program = crate::generator::program(seed);
        let source: String =
            program.split(' ').flat_map(|piece| [piece, random.choice(gaps).unwrap()]).collect();
        let once = format(&source);
        assert_eq!(format(&once), once);
        assert_eq!(compile(&once), compile(source.as_bytes()));
        assert_eq!(once.iter().filter(|byte| **byte == b';').count(), source.matches(';').count());
    }
}

#[test]
fn files_are_rewritten_unless_they_cannot_be_read() {
    let folder = Folder::with(&[("a.qscm", "(f\nx)"), ("open.qscm", "(f\n  (x")]);
    folder.write("half.qscm", b"\xff\xfe;\0\0\xd8 \0");
    assert!(folder.qscm(&["fmt", "--check", "a.qscm"]).fails(1, "").text().contains("\n+ x)\n"));
    assert_eq!(folder.read("a.qscm"), "(f\nx)");
    folder
        .qscm(&["fmt", "open.qscm", "half.qscm", "a.qscm"])
        .fails(1, "never closed")
        .fails(1, "not valid UTF-16");
    assert_eq!(
        (folder.read("open.qscm").as_str(), folder.read("a.qscm").as_str()),
        ("(f\n  (x", "(f\n x)\n")
    );
    assert_eq!(folder.qscm(&["fmt", "--check", "a.qscm"]).ok(), "");
    folder.shell("qscm bundle - < /dev/null | qscm fmt -").fails(1, "this is a bundle");
    assert_eq!(folder.qscm_on(&["fmt", "-"], "  1").ok(), "1\n");
}

#[test]
fn the_projects_own_source_is_formatted() {
    for folder in [
        "qscm",
        "qscm/cc",
        "qscm/cc/parser",
        "qscm/cc/passes",
        "qscm/cc/preprocessor",
        "qscm/cc/shared",
        "qscm/cc/wasm",
        "qscm/cc/x86-64",
        "qscm/compiler",
        "qscm/std",
        "qscm/std/float",
        "qscm/std/regex",
        "examples",
        "examples/trusting-trust",
        "benches/programs",
        "tests/cases/collector",
    ] {
        for path in programs_in(folder) {
            let source = fs::read(&path).unwrap();
            assert!(format(&source) == source, "run `qscm fmt {}`", path.display());
        }
    }
}
