//! The text of the C runtime, which goes before the compiler's output.

macro_rules! runtime_files {
    ($($name:literal),*) => {
        concat!($(include_str!(concat!("../../runtime/", $name, ".c")), "\n"),*)
    };
}

const PORTABLE: &str =
    runtime_files!("prelude", "core", "heap", "collector", "objects", "calls", "streams", "system");

/// What the compiler's output has if it needs a part. No literal in it has a raw line break.
const EXTERNS: &str = "\n/* The externs. */";
pub const HEADERS: &str = "\n/* The headers. */";
const EXPORTS: &str = "\n/* The exports. */";

/// Where the output has any of these, the runtime is first given those lines.
const SETTINGS: [(&[&str], &str); 3] = [
    (&["qs_os_"], "#define QS_FILES 1\n"),
    // A header may have its own `word`, and expects all that the system offers.
    (
        &[EXTERNS],
        "#define QS_FOREIGN 1\n#define word qs_value\n\
         #ifndef _GNU_SOURCE\n#define _GNU_SOURCE\n#endif\n",
    ),
    (&[EXPORTS], "#ifdef __wasm__\n#define QS_LIBRARY 1\n#endif\n"),
];

/// Likewise, for a program with externs or exports.
const FOREIGN_SETTINGS: [(&[&str], &str); 4] = [
    (&["qs_putc", "qs_error_putc", "qs_os_"], "#define QS_STREAMS 1\n"),
    (&["qs_get_errno"], "#define QS_ERRNO 1\n"),
    (&[HEADERS], "#define QS_HEADERS 1\n"),
    (&["\n#pragma wasm_import "], "#define QS_IMPORTS 1\n"),
];

/// The text for each platform, under the conditions that choose it.
fn platforms(wasm: &str, native: &str, windows: &str, posix: &str) -> String {
    format!(
        "#ifdef __wasm__\n\n{wasm}#else\n\n{native}\
         #ifdef _WIN32\n\n{windows}#else\n\n{posix}#endif\n#endif\n\n"
    )
}

/// For the compiler's output `code`, as a process of its own or a WebAssembly module.
pub fn executable(code: &[u8]) -> String {
    let code = without_literals(code);
    let (process, library) = (runtime_files!("process"), runtime_files!("library", "wasm-library"));
    let (windows, posix) =
        (runtime_files!("windows-main"), runtime_files!("posix-memory", "posix-main"));
    let ends = if code.contains(EXPORTS) {
        platforms(library, process, windows, posix)
    } else {
        process.to_owned() + &platforms(runtime_files!("wasm-main"), "", windows, posix)
    };
    let exits = if code.contains(HEADERS) { runtime_files!("exits") } else { "" };
    around(&code, &[system(&code), ends].concat()) + exits
}

/// The same, for a program with exports that is to be a library.
#[allow(dead_code, reason = "the build script does not use it")]
pub fn library(code: &[u8]) -> String {
    let code = without_literals(code);
    let parts = [
        &system(&code),
        runtime_files!("library"),
        &platforms("", "", runtime_files!("windows-library"), runtime_files!("posix-library")),
        "#ifdef __wasm__\n\n",
        runtime_files!("wasm-library"),
        "#else\n\n",
        runtime_files!("native-library"),
        "#endif\n\n",
    ];
    "#define QS_LIBRARY 1\n".to_owned() + &around(&code, &parts.concat())
}

/// The same, for a program that is linked into qscm.
#[allow(dead_code, reason = "the build script uses it")]
pub fn hosted(code: &[u8]) -> String {
    let platform = runtime_files!("native", "posix-memory", "posix-files", "hosted");
    around(&without_literals(code), platform)
}

/// The same, for the output of `--emit shim`.
#[allow(dead_code, reason = "the build script does not use it")]
pub fn shim() -> String {
    settings(EXTERNS, &SETTINGS) + runtime_files!("prelude", "crossing", "shim")
}

/// The second source file of every shim.
#[allow(dead_code, reason = "the build script does not use it")]
pub const SHIM_EXITS: &str = runtime_files!("shim-exits");

/// A program's own strings, such as the compiler's, must not be taken for its needs.
fn without_literals(code: &[u8]) -> String {
    let (mut is_quoted, mut is_escaped) = (false, false);
    let is_outside = |byte: &&u8| {
        is_quoted = **byte != b'\n' && is_quoted != (**byte == b'"' && !is_escaped);
        is_escaped = **byte == b'\\' && !is_escaped;
        !is_quoted
    };
    code.iter().filter(is_outside).map(|byte| char::from(*byte)).collect()
}

fn system(code: &str) -> String {
    let mut text = platforms(
        runtime_files!("wasm"),
        runtime_files!("native"),
        runtime_files!("windows"),
        runtime_files!("posix-files"),
    ) + runtime_files!("descriptors");
    if code.contains(EXTERNS) {
        text += runtime_files!("crossing", "rescue", "foreign");
    }
    text
}

fn settings(code: &str, table: &[(&[&str], &str)]) -> String {
    let needed = table.iter().filter(|(signs, _)| signs.iter().any(|sign| code.contains(sign)));
    needed.map(|(_, lines)| *lines).collect()
}

fn around(code: &str, platform: &str) -> String {
    let mut text = settings(code, &SETTINGS);
    if code.contains(EXTERNS) {
        text += &settings(code, &FOREIGN_SETTINGS);
    }
    text += PORTABLE;
    text += platform;
    if code.contains("qs_wide_") {
        text += runtime_files!("wide");
    }
    if code.contains("qs_float_") {
        text += runtime_files!("floats");
    }
    if code.contains("qs_os_") {
        let (windows, posix) = (runtime_files!("windows-system"), runtime_files!("posix-system"));
        text += runtime_files!("files");
        text += &platforms(runtime_files!("wasm-system"), "", windows, posix);
    }
    text
}
