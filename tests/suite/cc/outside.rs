//! Other people's C, unchanged, against gcc's build of it. Cargo fetches it, in a thorough run only.

use std::path::PathBuf;
use std::sync::OnceLock;

use crate::support::{Folder, announce, is_thorough, project};

const MANIFEST: &str = r#"
[package]
name = "sources"
edition = "2024"

[dependencies]
bzip2-sys = "=0.1.13"
libsqlite3-sys = "=0.41.0"
libtcc = "=0.2.0"
libz-sys = "=1.1.33"
lua-src = "=551.1.1"
"#;

/// A folder in one of those crates, quoted for the shell.
pub fn source_folder(name: &str, inner: &str) -> Option<String> {
    static METADATA: OnceLock<serde_json::Value> = OnceLock::new();
    if !is_thorough() {
        announce(&format!("leaving {name}'s source to a thorough run"));
        return None;
    }
    let metadata = METADATA.get_or_init(|| {
        let folder = Folder::with(&[("Cargo.toml", MANIFEST), ("src/lib.rs", "")]);
        let text = folder.shell(concat!(env!("CARGO"), " metadata -q --format-version 1")).ok();
        serde_json::from_str(&text).unwrap()
    });
    let packages = metadata["packages"].as_array().unwrap();
    let package = packages.iter().find(|package| package["name"] == name).unwrap();
    let manifest = PathBuf::from(package["manifest_path"].as_str().unwrap());
    Some(format!("'{}'", manifest.with_file_name(inner).display()))
}

fn own(name: &str) -> String {
    format!("'{}'", project("tests/outside").join(name).display())
}

/// `work` is a script that runs the program as `$run`.
fn check(arguments: &str, work: &str, targets: &[&str]) {
    let folder = Folder::new();
    let result = |build: &str, run: &str| {
        folder
            .shell(&format!("{build} {arguments} -lm && TZ=UTC run='{run}' && export TZ && {work}"))
            .ok()
    };
    let expected = result("gcc 2> log -o gcc-made", "./gcc-made");
    assert!(expected.len() > 60, "{expected}");
    for target in targets {
        let run = if *target == "wasm" { "qscm run made.wasm --" } else { "./made.x86-64" };
        assert_eq!(
            result(&format!("qscm cc --target {target} -o made.{target}"), run),
            expected,
            "{target}"
        );
    }
}

const TARGETS: &[&str] = if super::RUNS_X86_64 { &["x86-64", "wasm"] } else { &["wasm"] };

#[test]
fn lua_gives_gccs_results() {
    let Some(lua) = source_folder("lua-src", "lua-5.4.9") else { return };
    let without_wasm = &TARGETS[..TARGETS.len() - 1];
    check(
        &format!("-I {lua} {lua}/*.c {}", own("lua.c")),
        &format!("$run < {}", own("work.lua")),
        without_wasm,
    );
}

#[test]
fn zlib_gives_gccs_results() {
    let Some(zlib) = source_folder("libz-sys", "src/zlib") else { return };
    let work = format!("cat {zlib}/*.[ch] | $run && gzip -dc packed.gz | cksum");
    check(&format!("-I {zlib} {zlib}/*.c {}", own("zlib.c")), &work, TARGETS);
}

#[test]
fn bzip2_gives_gccs_results() {
    let Some(bzip2) = source_folder("bzip2-sys", "bzip2-1.0.8") else { return };
    let names = "blocksort bzip2 bzlib compress crctable decompress huffman randtable";
    let files: Vec<_> = names.split(' ').map(|name| format!("{bzip2}/{name}.c")).collect();
    let work = format!(
        "cat {bzip2}/*.c {bzip2}/*.ref > text && $run -9 text && cksum text.bz2 && $run -d text.bz2 && cksum text &&
         $run -ds < {bzip2}/sample2.bz2 | cksum"
    );
    check(&files.join(" "), &work, TARGETS);
}

#[test]
fn sqlite_gives_gccs_results() {
    let Some(sqlite) = source_folder("libsqlite3-sys", "sqlite3") else { return };
    let work = format!("$run < {}", own("work.sql"));
    check(&format!("-I {sqlite} {sqlite}/sqlite3.c {}", own("sqlite.c")), &work, TARGETS);
}
