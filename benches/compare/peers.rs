//! Builds a program with each system, at its fastest settings or at its fastest safe ones.

use std::ffi::OsString;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::Result;
use crate::programs::{Group, project, source};

pub const QSCM: &str = env!("CARGO_BIN_EXE_qscm");

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum System {
    Built,
    Checked,
    Interpreted,
    Wasm,
    Sandboxed,
    /// The C version, by `qscm cc --target x86-64`.
    OwnC,
    Chez,
    Gambit,
    Chicken,
    SafeChez,
    SafeGambit,
    SafeChicken,
    Stalin,
    C,
    Lua,
}

const CHEZ: &str = "
(import (rename (except (chezscheme) + - * < > = <= >= quotient remainder min max)
  (fx+ +) (fx- -) (fx* *) (fx< <) (fx> >) (fx= =) (fx<= <=) (fx>= >=) (fxmin min) (fxmax max)
  (fxquotient quotient) (fxremainder remainder) (make-bytevector make-bytes)
  (bytevector-u8-ref byte-ref) (bytevector-u8-set! byte-set!)))
(define byte-input (standard-input-port (buffer-mode block)))
(define byte-output (standard-output-port (buffer-mode block)))
(define (get-byte) (let ((b (get-u8 byte-input))) (if (eof-object? b) -1 b)))
(define (put-byte b) (put-u8 byte-output b))
(define (finish-bytes) (flush-output-port byte-output))
";

const GAMBIT: &str = "
(declare (standard-bindings) (extended-bindings) (block) (fixnum))
(define (read-block! v) (read-subu8vector v 0 65536 (current-input-port)))
(define (write-block v n) (write-subu8vector v 0 n (current-output-port)))
";

const CHICKEN: &str = "
(import srfi-4 (chicken file posix))
(define (read-block! v) (cadr (file-read 0 65536 (u8vector->blob/shared v))))
(define (write-block v n) (file-write 1 (u8vector->blob/shared v) n))
";

/// Gambit and CHICKEN get their own buffers, which are much faster than a port call for each byte.
const GAMBIT_AND_CHICKEN: &str = "
(define (make-bytes n) (make-u8vector n))
(define (byte-ref b i) (u8vector-ref b i))
(define (byte-set! b i v) (u8vector-set! b i v))
(define input-bytes (make-u8vector 65536))
(define output-bytes (make-u8vector 65536))
(define input-next 0)
(define input-end 0)
(define output-end 0)
(define (get-byte)
  (if (= input-next input-end) (begin (set! input-end (read-block! input-bytes)) (set! input-next 0)))
  (if (= input-end 0) -1 (let ((i input-next)) (set! input-next (+ i 1)) (u8vector-ref input-bytes i))))
(define (finish-bytes) (write-block output-bytes output-end) (set! output-end 0))
(define (put-byte b)
  (if (= output-end 65536) (finish-bytes))
  (u8vector-set! output-bytes output-end b)
  (set! output-end (+ output-end 1)))
";

/// Stalin's integers have 32 bits, which the programs and their sizes allow for.
const STALIN: &str = "
(define (make-bytes n) (make-string n))
(define (byte-ref b i) (char->integer (string-ref b i)))
(define (byte-set! b i v) (string-set! b i (integer->char v)))
(define (get-byte) (let ((c (read-char))) (if (eof-object? c) -1 (char->integer c))))
(define (put-byte b) (write-char (integer->char b)))
(define (finish-bytes) 0)
(define (read-int n) (let ((c (- (get-byte) 48))) (if (< c 0) n (read-int (+ (* n 10) c)))))
";

/// Node's default stack allows only a few thousand calls in progress, so this gives Node most of
/// the usual `ulimit -s`.
const NODE_STACK: &str = "--stack-size=7000";

impl System {
    pub const OPTIONAL: [Self; 7] =
        [Self::Chez, Self::Gambit, Self::Chicken, Self::Stalin, Self::C, Self::Lua, Self::Wasm];

    pub fn tool(self) -> &'static str {
        match self {
            Self::Built | Self::Checked | Self::Interpreted | Self::Sandboxed | Self::OwnC => QSCM,
            Self::Wasm => "node",
            Self::Chez | Self::SafeChez => "chezscheme",
            Self::Gambit | Self::SafeGambit => "gsc",
            Self::Chicken | Self::SafeChicken => "csc",
            Self::Stalin => "stalin",
            Self::C => "gcc",
            Self::Lua => "lua5.4",
        }
    }

    /// The extension of its version of a program.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Built | Self::Checked | Self::Interpreted | Self::Wasm | Self::Sandboxed => {
                "qscm"
            }
            Self::SafeChez | Self::SafeGambit | Self::SafeChicken => "scm",
            Self::Chez | Self::Gambit | Self::Chicken | Self::Stalin => "scm",
            Self::C | Self::OwnC => "c",
            Self::Lua => "lua",
        }
    }

    fn tool_path(self) -> Option<PathBuf> {
        env::split_paths(&env::var_os("PATH").unwrap_or_default())
            .map(|folder| folder.join(self.tool()))
            .find(|path| path.is_file())
    }

    pub fn is_installed(self) -> bool {
        self.tool_path().is_some()
    }

    /// The command that runs the program in `file`. Only qscm's builds are made anew, in `scratch`.
    pub fn prepare(self, file: &Path, group: Group, scratch: &Path) -> Result<Vec<OsString>> {
        let tool = OsString::from(self.tool());
        let build_with_qscm = |target: &str, name: &str| -> Result<OsString> {
            let mut command = Command::new(QSCM);
            command
                .arg(if self == Self::OwnC { "cc" } else { "build" })
                .arg(file)
                .args(["--target", target, "-o", name])
                .args((self == Self::Checked).then_some("--checked"));
            build(command.current_dir(scratch), file)?;
            Ok(scratch.join(name).into())
        };
        let text = || -> Result<String> {
            let has_common = self.extension() == "scm" && group != Group::Small;
            let common = has_common.then(|| fs::read_to_string(source("common", "scm")));
            Ok([common.transpose()?.unwrap_or_default(), fs::read_to_string(file)?].concat())
        };
        Ok(match self {
            Self::Interpreted | Self::Lua => vec![tool, file.into()],
            Self::Built => vec![build_with_qscm("native", "main")?],
            Self::Checked => vec![build_with_qscm("native", "checked")?],
            Self::OwnC => vec![build_with_qscm("x86-64", "main")?],
            Self::Sandboxed => vec![tool, build_with_qscm("wasm", "main.wasm")?],
            Self::Wasm => vec![
                tool,
                "--no-warnings".into(),
                NODE_STACK.into(),
                project("examples/run-wasm.mjs").into(),
                build_with_qscm("wasm", "main.wasm")?,
            ],
            Self::C => {
                let arguments = ["-O2", "-o", "main", "main.c", "-lm"];
                vec![self.cached(file, &[("main.c", &text()?)], &arguments, "main")?]
            }
            Self::Chez | Self::SafeChez => {
                let text = [CHEZ, &text()?].concat();
                let files = [("main.ss", &*text), ("build.ss", "(compile-program \"main.ss\")")];
                let level = if self == Self::Chez { "3" } else { "2" };
                let arguments = ["--optimize-level", level, "--script", "build.ss"];
                vec![tool, "--program".into(), self.cached(file, &files, &arguments, "main.so")?]
            }
            Self::Gambit | Self::SafeGambit => {
                let safety = if self == Self::Gambit { "(declare (not safe))" } else { "" };
                let text = [safety, GAMBIT, GAMBIT_AND_CHICKEN, &text()?].concat();
                let arguments =
                    ["-exe", "-cc-options", "-O2 -D___SINGLE_HOST", "-o", "main", "main.scm"];
                let built = self.cached(file, &[("main.scm", &text)], &arguments, "main")?;
                vec![built, "-:m32768".into()]
            }
            Self::Chicken | Self::SafeChicken => {
                let text = [CHICKEN, GAMBIT_AND_CHICKEN, &text()?].concat();
                // Its fixnum arithmetic is unchecked, and so is each level above 3.
                let level: &[_] =
                    if self == Self::Chicken { &["-O5", "-fixnum-arithmetic"] } else { &["-O3"] };
                let arguments = [level, &["-C", "-O2", "-o", "main", "main.scm"]].concat();
                vec![self.cached(file, &[("main.scm", &text)], &arguments, "main")?]
            }
            // Without `-dp`, it gives up on `earley` and `infer`.
            Self::Stalin => {
                let text = [STALIN, &text()?.replace("(read)", "(read-int 0)")].concat();
                let arguments =
                    ["-On", "-Ob", "-Om", "-Or", "-Ot", "-d", "-dp", "-copt", "-O2", "main.sc"];
                vec![self.cached(file, &[("main.sc", &text)], &arguments, "main")?]
            }
        })
    }

    /// Runs this system's tool on `files`, which are its version of `program`, and gives the path
    /// of the resulting `product`. The product is cached under `target/` until the files, the
    /// arguments or the tool change.
    fn cached(
        self,
        program: &Path,
        files: &[(&str, &str)],
        arguments: &[&str],
        product: &str,
    ) -> Result<OsString> {
        let tool = self.tool_path().ok_or(format!("{} is not installed", self.tool()))?;
        let mut key = DefaultHasher::new();
        (&tool, fs::metadata(&tool)?.modified()?, files, arguments).hash(&mut key);
        let cache = Path::new(env!("CARGO_TARGET_TMPDIR")).join("peers");
        let kept = cache.join(format!("{self:?}-{:016x}", key.finish()));
        if !kept.is_file() {
            fs::create_dir_all(&cache)?;
            // Built to one side, so that a build that is cut short leaves nothing under the key.
            let folder = tempfile::tempdir_in(&cache)?;
            for (name, text) in files {
                fs::write(folder.path().join(name), text)?;
            }
            build(Command::new(tool).args(arguments).current_dir(&folder), program)?;
            fs::rename(folder.path().join(product), &kept)?;
        }
        Ok(kept.into())
    }
}

fn build(command: &mut Command, program: &Path) -> Result<()> {
    let built = command.output()?;
    if built.status.success() {
        return Ok(());
    }
    // Stalin reports on standard output.
    let said = [built.stdout, built.stderr].concat();
    let (tool, said) = (command.get_program().display(), String::from_utf8_lossy(&said));
    Err(format!("{tool} cannot build {}: {said}", program.display()).into())
}
