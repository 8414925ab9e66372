//! The text of the C runtime, which goes before the compiler's output.

macro_rules! runtime_files {
    ($($name:literal),*) => {
        concat!($(include_str!(concat!("../../runtime/", $name, ".c")), "\n"),*)
    };
}

/// The text for each platform, under the conditions that choose it.
macro_rules! platforms {
    ([$($wasm:tt)*], [$($native:tt)*], [$($windows:tt)*], [$($posix:tt)*]) => {
        concat!(
            "#ifdef __wasm__\n\n",
            runtime_files!($($wasm)*),
            "#else\n\n",
            runtime_files!($($native)*),
            "#ifdef _WIN32\n\n",
            runtime_files!($($windows)*),
            "#else\n\n",
            runtime_files!($($posix)*),
            "#endif\n#endif\n\n"
        )
    };
}

const PORTABLE: &str =
    runtime_files!("core", "heap", "collector", "objects", "calls", "streams", "system");

/// A part that only some programs need.
struct Optional {
    /// How the names start by which a program uses it.
    prefix: &'static str,
    /// What the rest of the runtime must be told first.
    setting: &'static str,
    text: &'static str,
}

const OPTIONAL: [Optional; 3] = [
    Optional { prefix: "qs_wide_", setting: "", text: runtime_files!("wide") },
    Optional { prefix: "qs_float_", setting: "", text: runtime_files!("floats") },
    Optional {
        prefix: "qs_os_",
        setting: "#define QS_FILES 1\n",
        text: concat!(
            runtime_files!("files"),
            platforms!(["wasm-system"], [], ["windows-system"], ["posix-system"])
        ),
    },
];

/// For the compiler's output `code`, as a process of its own or a WASI command.
pub fn executable(code: &[u8]) -> String {
    let platform = platforms!(
        ["wasm"],
        ["native"],
        ["windows"],
        ["posix-memory", "posix-files", "posix-main"]
    );
    around(code, &[runtime_files!("process"), platform].concat())
}

/// The same, for a program that is linked into another.
#[allow(dead_code, reason = "the build script uses it")]
pub fn hosted(code: &[u8]) -> String {
    around(code, runtime_files!("native", "posix-memory", "posix-files", "hosted"))
}

fn around(code: &[u8], platform: &str) -> String {
    let code = String::from_utf8_lossy(code);
    let needed = OPTIONAL.iter().filter(|part| code.contains(part.prefix));
    let (settings, parts): (String, String) = needed.map(|part| (part.setting, part.text)).unzip();
    [&settings, PORTABLE, platform, &parts].concat()
}
