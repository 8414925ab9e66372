//! Runs commands in a scratch folder.

use std::ffi::OsStr;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub const QSCM: &str = env!("CARGO_BIN_EXE_qscm");

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn programs_in(folder: &str) -> Vec<PathBuf> {
    files_in(folder, "qscm")
}

/// Whether this is the long mode that CI turns on.
pub fn is_thorough() -> bool {
    std::env::var_os("QSCM_THOROUGH").is_some()
}

/// All of `items` in a thorough run, and otherwise one in every `stride`, from `turn` on.
pub fn sample<T>(
    items: impl IntoIterator<Item = T>,
    stride: usize,
    turn: usize,
) -> impl Iterator<Item = T> {
    let stride = if is_thorough() { 1 } else { stride };
    items.into_iter().skip(turn % stride).step_by(stride)
}

/// The examples that need no arguments, which are those with a `NAME.out`.
pub fn filter_examples() -> Vec<PathBuf> {
    files_in("examples", "out").iter().map(|output| output.with_extension("qscm")).collect()
}

/// The files of one kind in a folder of the project, of which there must be some.
pub fn files_in(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(project(folder)).unwrap().map(|entry| entry.unwrap().path());
    let mut programs: Vec<_> =
        entries.filter(|path| path.extension() == Some(extension.as_ref())).collect();
    programs.sort();
    assert!(!programs.is_empty(), "no programs in {folder}");
    programs
}

#[derive(Debug, PartialEq)]
pub struct Outcome {
    pub status: i32,
    pub bytes: Vec<u8>,
    pub errors: String,
}

impl Outcome {
    /// Standard output, after a success with nothing on standard error.
    #[track_caller]
    pub fn ok_bytes(self) -> Vec<u8> {
        assert_eq!((self.status, self.errors.as_str()), (0, ""));
        self.bytes
    }

    #[track_caller]
    pub fn ok(self) -> String {
        String::from_utf8(self.ok_bytes()).unwrap()
    }

    /// Drops what a successful build has said of the faults that a test has planted.
    pub fn without_warnings(mut self) -> Self {
        if self.status == 0 && self.errors.starts_with("warning: ") {
            self.errors.clear();
        }
        self
    }

    #[track_caller]
    pub fn fails(self, status: i32, saying: &str) -> Self {
        assert_eq!(self.status, status, "{}", self.errors);
        assert!(self.errors.contains(saying), "expected {saying:?} in:\n{}", self.errors);
        self
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.bytes).into()
    }
}

/// Runs `command` on `input`. Death by a signal fails the test.
#[track_caller]
pub fn execute(command: &mut Command, input: impl AsRef<[u8]>) -> Outcome {
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref());
    let finished = std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    let errors = String::from_utf8_lossy(&finished.stderr).into();
    let status = finished
        .status
        .code()
        .unwrap_or_else(|| panic!("{command:?}: {}\n{errors}", finished.status));
    Outcome { status, bytes: finished.stdout, errors }
}

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self::new();
        for (name, text) in files {
            folder.write(name, text);
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path());
        command.env("XDG_CACHE_HOME", self.path(".cache"));
        for setting in ["CC", "CFLAGS", "CLICOLOR_FORCE", "NO_COLOR"] {
            command.env_remove(setting);
        }
        command
    }

    #[track_caller]
    pub fn qscm(&self, arguments: &[&str]) -> Outcome {
        self.qscm_on(arguments, "")
    }

    #[track_caller]
    pub fn qscm_on(&self, arguments: &[&str], input: impl AsRef<[u8]>) -> Outcome {
        let outcome = execute(self.command(QSCM).args(arguments), input);
        if matches!(arguments, ["build" | "compile", ..]) {
            outcome.without_warnings()
        } else {
            outcome
        }
    }

    /// Runs an executable in this folder.
    #[track_caller]
    pub fn run(&self, name: &str, input: impl AsRef<[u8]>) -> Outcome {
        execute(&mut self.command(self.path(name)), input)
    }

    /// Runs a shell script, in which `qscm` is the command under test.
    #[track_caller]
    pub fn shell(&self, script: &str) -> Outcome {
        let path = std::env::var_os("PATH").unwrap();
        let folders = [Path::new(QSCM).parent().unwrap().into()]
            .into_iter()
            .chain(std::env::split_paths(&path));
        execute(
            self.command("sh")
                .args(["-c", script])
                .env("PATH", std::env::join_paths(folders).unwrap()),
            "",
        )
    }

    /// What `file` does, which must be the same interpreted and compiled.
    #[track_caller]
    pub fn both_ways(&self, file: &str, arguments: &[&str], input: impl AsRef<[u8]>) -> Outcome {
        let interpreted = self.qscm_on(&[&["run", file, "--"], arguments].concat(), &input);
        self.qscm(&["build", file, "-o", "built"]).ok();
        assert_eq!(
            execute(self.command(self.path("built")).args(arguments), &input),
            interpreted,
            "{file}"
        );
        interpreted
    }
}

/// What `source` prints, which must be the same interpreted and compiled.
#[track_caller]
pub fn output_of(source: &str) -> String {
    Folder::with(&[("main.qscm", source)]).both_ways("main.qscm", &[], "").ok()
}

#[track_caller]
pub fn eval(source: &str) -> Outcome {
    Folder::new().qscm_on(&["eval", "-"], source)
}

#[track_caller]
pub fn compile(source: &str) -> String {
    Folder::new().qscm_on(&["compile", "-"], source).ok()
}

/// The compiler by itself, as an executable that is built once for all the tests.
pub fn bare_compiler() -> Command {
    static BUILT: std::sync::OnceLock<PathBuf> = std::sync::OnceLock::new();
    Command::new(BUILT.get_or_init(|| {
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("bare-compiler");
        Folder::new()
            .qscm(&[
                "build",
                project("qscm/17.qscm").to_str().unwrap(),
                "-o",
                path.to_str().unwrap(),
            ])
            .ok();
        path
    }))
}

pub fn setting_from_environment(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().unwrap())
}

/// Writes directly, because the harness hides what `eprintln!` prints.
pub fn announce(line: &str) {
    std::io::stderr().write_all(format!("{line}\n").as_bytes()).unwrap();
}

pub fn skip(what: &str) {
    announce(&format!("SKIPPING {what}"));
    assert!(std::env::var_os("QSCM_SKIP_NOTHING").is_none(), "cannot skip {what}");
}

/// Whether `program` is on the `PATH`. If it is not, that is a skip.
pub fn is_installed(program: &str) -> bool {
    let is_found = Folder::new().shell(&format!("command -v {program}")).status == 0;
    if !is_found {
        skip(program);
    }
    is_found
}
