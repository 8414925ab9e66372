//! The text of the C runtime, which goes before the compiler's output.

macro_rules! runtime_files {
    ($($name:literal),*) => {
        concat!($(include_str!(concat!("../../runtime/", $name, ".c")), "\n"),*)
    };
}

const PORTABLE: &str =
    runtime_files!("core", "heap", "collector", "objects", "calls", "streams", "system");

/// For a program that is a process of its own, or a WASI command.
pub fn executable() -> String {
    [
        PORTABLE,
        runtime_files!("process"),
        "#ifdef __wasm__\n\n",
        runtime_files!("wasm"),
        "#else\n\n",
        runtime_files!("native"),
        "#ifdef _WIN32\n\n",
        runtime_files!("windows"),
        "#else\n\n",
        runtime_files!("posix-memory", "posix-files", "posix-main"),
        "#endif\n#endif\n",
    ]
    .concat()
}

/// For a program that is linked into another.
#[allow(dead_code, reason = "the build script uses it")]
pub fn hosted() -> String {
    [PORTABLE, runtime_files!("native", "posix-memory", "posix-files", "hosted")].concat()
}
