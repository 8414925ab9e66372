//! The fixpoint check: that it passes, and that it can fail.

use sha2::{Digest, Sha256};

use crate::support::{Folder, project};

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
