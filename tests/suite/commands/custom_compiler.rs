//! `qscm compile --compiler`. The tutorial's test covers a compiler with a new form and a new pass.

use crate::support::{Folder, project};

#[test]
fn an_unchanged_compiler_gives_the_same_c() {
    let main =
        r#"(import "std/io") (link "m") (extern "own.h" (one () int)) (printf "%d" (list (one)))"#;
    let folder = Folder::with(&[("a.qscm", main), ("own.h", "static int one(void) { return 1; }")]);
    let compiler = project("qscm/17.qscm");
    let usual = ["compile", "-g", "--exit-value", "a.qscm"];
    let custom = [&usual[..], &["--compiler", compiler.to_str().unwrap()]].concat();
    assert_eq!(folder.qscm(&custom).ok(), folder.qscm(&usual).ok());
}

#[test]
fn mistakes_with_a_custom_compiler_are_reported() {
    let folder = Folder::with(&[
        ("a.qscm", "(putc #a)"),
        ("unbound.qscm", "(putc missing)"),
        ("lost.qscm", "(import \"nowhere\")"),
    ]);
    folder.shell(&format!("cp -R '{}' mine", project("qscm").display())).ok();
    let compile =
        |rest: &str| folder.shell(&format!("qscm compile --compiler=mine/17.qscm {rest}"));
    compile("unbound.qscm").fails(1, "`missing` is not defined");
    compile("lost.qscm").fails(1, "nowhere.qscm");
    compile("a.qscm --emit nothing").fails(1, "the compiler has no pass `nothing`");
    compile("a.qscm -o mine/compiler/show.qscm").fails(1, "it is a source file");
    compile("a.qscm --library").fails(2, "cannot be used with");
    folder.shell("qscm compile --compiler none.qscm a.qscm").fails(1, "cannot read `none.qscm`");
    folder.shell("qscm compile --emit nothing a.qscm").fails(2, "possible values");
}
