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
