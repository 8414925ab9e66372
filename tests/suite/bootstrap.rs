//! The fixpoint check: that it passes, and that it can fail.

use sha2::{Digest, Sha256};

use crate::c_compilers::is_present;
use crate::support::{Folder, announce, bare_compiler, is_thorough, project, sample};

#[test]
fn the_compiler_reproduces_itself_from_any_folder() {
    let folder = Folder::new();
    let report = folder.qscm(&["bootstrap", "--keep", "kept"]).ok();
    let c = folder.qscm(&["compile", project("qscm/17.qscm").to_str().unwrap()]).ok();
    let sha256: String = Sha256::digest(&c).iter().map(|byte| format!("{byte:02x}")).collect();
    assert_eq!(
        report.matches(&format!("{} bytes  sha256 {sha256}", c.len())).count(),
        4,
        "{report}"
    );
    for stage in ["stage1", "stage2", "stage3", "linked"] {
        assert_eq!(folder.read(&format!("kept/{stage}.c")), c);
    }
}

/// A "compiler" that ignores its input and prints `c`.
pub fn printer_of(c: &str) -> String {
    format!("(loop next ((at {c:?})) (cond ((get at) (putc (get at)) (next (+ at 1)))))")
}

#[test]
fn a_compiler_with_no_fixpoint_fails() {
    let c = "#include <stdio.h>\nint main(void) { return puts(\"int main(void) { return 0; }\") < 0; }\n";
    let folder = Folder::with(&[("drifter.qscm", &printer_of(c))]);
    let outcome =
        folder.qscm(&["bootstrap", "--compiler", "drifter.qscm"]).fails(1, "no fixpoint: stage 2");
    assert!(outcome.errors.contains("\n+int main(void) { return 0; }"), "{}", outcome.errors);
    assert_eq!(outcome.text().lines().count(), 2);
}

#[test]
fn another_compiler_is_checked_with_its_own_runtime() {
    let runtime =
        "#include <stdio.h>\n#define AGAIN int main(void) { return puts(\"AGAIN\") < 0; }";
    let folder = Folder::with(&[("again.qscm", &printer_of("AGAIN\n")), ("stage1.c", runtime)]);
    let arguments =
        ["bootstrap", "--compiler", "again.qscm", "--runtime", "stage1.c", "--keep", "."];
    assert!(folder.qscm(&arguments[..5]).ok().ends_with("fixpoint: all 3 are the same bytes\n"));
    folder.qscm(&arguments[..3]).fails(1, "made no executable");
    folder.qscm(&arguments).fails(1, "it is a source file");
}

#[test]
fn every_c_compiler_gives_the_same_bytes() {
    if !is_thorough() {
        return announce("leaving the bootstrap under each C compiler to a thorough run");
    }
    let folder = Folder::new();
    let present: Vec<_> =
        sample(["tcc", "gcc", "clang"].into_iter().filter(|name| is_present(name)), 3, 0).collect();
    let mut arguments: Vec<_> = present.iter().flat_map(|name| ["--cc", name]).collect();
    let honest = bare_compiler().get_program().to_str().unwrap().to_owned();
    arguments.extend(["--verify", &honest, "--json"]);
    let report = folder.qscm(&[&["bootstrap"], &arguments[..]].concat()).ok();
    let report: serde_json::Value = serde_json::from_str(&report).unwrap();
    let stages = report["stages"].as_array().unwrap();
    assert_eq!((report["fixpoint"].as_bool(), stages.len()), (Some(true), 3 + 2 * present.len()));
    assert!(stages.iter().all(|stage| stage["sha256"] == stages[0]["sha256"]));
    assert!(
        present
            .iter()
            .all(|name| stages.iter().any(|stage| stage["route"] == format!("built by {name}")))
    );
}

#[test]
fn a_failure_is_reported_as_json_too() {
    let outcome = Folder::new()
        .qscm(&["bootstrap", "--json", "--cc", "nowhere"])
        .fails(1, "cannot find the C compiler");
    let report: serde_json::Value = serde_json::from_slice(&outcome.bytes).unwrap();
    assert_eq!(report["fixpoint"], false);
    assert!(report["error"].as_str().unwrap().contains("nowhere"));
}

#[test]
fn verify_exposes_a_compiler_that_has_been_tampered_with() {
    if !is_thorough() {
        return announce("leaving the tampered compiler to a thorough run");
    }
    let output = Folder::new()
        .shell(&format!("sh '{}'", project("examples/trusting-trust/run.sh").display()))
        .ok();
    let expected = "\
built from clean source, it reproduces itself
but a program that says Hello now says Howdy
error: no fixpoint: verify (child) differs from stage 1
";
    assert_eq!(output, expected);
}
