//! A shim in the cache is never used when it is stale or damaged.

use crate::support::Folder;

const RUN: &str = "CC='sh cc.sh' CFLAGS='-Iearly -I late' timeout 60 qscm main.qscm";

fn folder() -> Folder {
    Folder::with(&[
        ("main.qscm", "(extern \"far.h\" (FAR int)) (putc FAR)"),
        ("late/far.h", "#define FAR 'a'"),
        ("cc.sh", "cc \"$@\" && if [ -f saved ]; then cat saved > late/far.h; rm saved; fi"),
    ])
}

#[test]
fn a_header_that_is_saved_during_the_build_is_read_again() {
    let folder = folder();
    folder.write("saved", "#define FAR 'b'");
    assert_eq!(folder.shell(&format!("{RUN}; {RUN}")).ok(), "ab");
}

#[test]
fn a_header_that_keeps_its_size_and_time_or_appears_earlier_is_read() {
    let folder = folder();
    assert_eq!(folder.shell(&format!("touch -t 200001010000 late/far.h; {RUN}")).ok(), "a");
    folder.write("late/far.h", "#define FAR 'b'");
    assert_eq!(folder.shell(&format!("touch -t 200001010000 late/far.h; {RUN}")).ok(), "b");
    folder.write("early/far.h", "#include <sys/param.h>\n#ifndef FAR\n#define FAR 'c'\n#endif");
    assert_eq!(folder.shell(RUN).ok(), "c");
    folder.write("late/sys/param.h", "#define FAR 'd'");
    assert_eq!(folder.shell(RUN).ok(), "d");
}

#[test]
fn a_shim_that_is_cut_off_is_built_again() {
    let folder = folder();
    let cut = "for shim in .cache/qscm/shims/*.so; do head -c 5000 $shim > cut; mv cut $shim; done";
    assert_eq!(folder.shell(&format!("{RUN}; {cut}; {RUN}")).ok(), "aa");
}

#[test]
fn options_in_a_file_or_for_the_preprocessor_count_too() {
    for flags in ["@options", "-Wp,-Iearly,-I,late"] {
        let (folder, run) = (folder(), format!("CFLAGS={flags} qscm main.qscm"));
        folder.write("options", "-Iearly -I late");
        assert_eq!(folder.shell(&run).ok(), "a");
        folder.write("early/far.h", "#ifndef FAR\n#define FAR 'b'\n#endif");
        assert_eq!(folder.shell(&run).ok(), "b");
        folder.write("options", "-Iearly -DFAR=99");
        assert_eq!(folder.shell(&run).ok(), if flags == "@options" { "c" } else { "b" });
    }
}

#[test]
fn a_header_that_was_asked_for_and_then_appears_is_noticed() {
    let folder = folder();
    let header = "#if __has_include(<sub/new.h>)\n#define FAR 'y'\n#else\n#define FAR 'n'\n#endif";
    folder.write("late/far.h", header);
    assert_eq!(folder.shell(RUN).ok(), "n");
    folder.write("early/sub/new.h", "");
    assert_eq!(folder.shell(RUN).ok(), "y");
}
