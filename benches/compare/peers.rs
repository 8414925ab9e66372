//! Builds a program with each system, at its fastest settings.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use crate::Result;
use crate::programs::source;

pub const QSCM: &str = env!("CARGO_BIN_EXE_qscm");

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum System {
    Built,
    Interpreted,
    Chez,
    Gambit,
    Chicken,
    Stalin,
    C,
    Lua,
}

const CHEZ: &str = "
(import (rename (except (chezscheme) + - * < > = <= >= quotient remainder)
  (fx+ +) (fx- -) (fx* *) (fx< <) (fx> >) (fx= =) (fx<= <=) (fx>= >=)
  (fxquotient quotient) (fxremainder remainder) (make-bytevector make-bytes)
  (bytevector-u8-ref byte-ref) (bytevector-u8-set! byte-set!)))
(define byte-input (standard-input-port (buffer-mode block)))
(define byte-output (standard-output-port (buffer-mode block)))
(define (get-byte) (let ((b (get-u8 byte-input))) (if (eof-object? b) -1 b)))
(define (put-byte b) (put-u8 byte-output b))
(define (finish-bytes) (flush-output-port byte-output))
";

const GAMBIT: &str = "
(declare (standard-bindings) (extended-bindings) (block) (fixnum) (not safe))
(define (read-block! v) (read-subu8vector v 0 65536 (current-input-port)))
(define (write-block v n) (write-subu8vector v 0 n (current-output-port)))
";

const CHICKEN: &str = "
(import srfi-4 (chicken file posix))
(define (read-block! v) (cadr (file-read 0 65536 (u8vector->blob/shared v))))
(define (write-block v n) (file-write 1 (u8vector->blob/shared v) n))
";

/// These two are much faster with their own buffers than with a port call for each byte.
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

impl System {
    pub const PEERS: [Self; 6] =
        [Self::Chez, Self::Gambit, Self::Chicken, Self::Stalin, Self::C, Self::Lua];

    /// Its command, and the extension of its version of a program.
    fn tool(self) -> (&'static str, &'static str) {
        match self {
            Self::Built | Self::Interpreted => (QSCM, "qscm"),
            Self::Chez => ("chezscheme", "scm"),
            Self::Gambit => ("gsc", "scm"),
            Self::Chicken => ("csc", "scm"),
            Self::Stalin => ("stalin", "scm"),
            Self::C => ("gcc", "c"),
            Self::Lua => ("lua5.4", "lua"),
        }
    }

    pub fn is_installed(self) -> bool {
        env::split_paths(&env::var_os("PATH").unwrap_or_default())
            .any(|folder| folder.join(self.tool().0).is_file())
    }

    /// The command that runs the program `name`, unless there is no version for this system.
    pub fn prepare(self, name: &str, scratch: &Path) -> Result<Option<Vec<OsString>>> {
        let (tool, extension) = self.tool();
        let Ok(text) = fs::read_to_string(source(name, extension)) else { return Ok(None) };
        let folder = scratch.join(format!("{name}-{self:?}"));
        fs::create_dir_all(&folder)?;
        let (file, text, arguments): (&str, String, &[&str]) = match self {
            Self::Interpreted | Self::Lua => {
                return Ok(Some(vec![tool.into(), source(name, extension).into()]));
            }
            Self::Built => ("main.qscm", text, &["build", "main.qscm"]),
            Self::C => ("main.c", text, &["-O2", "-o", "main", "main.c"]),
            Self::Chez => {
                fs::write(folder.join("build.ss"), "(compile-program \"main.ss\")")?;
                (
                    "main.ss",
                    [CHEZ, &text].concat(),
                    &["--optimize-level", "3", "--script", "build.ss"],
                )
            }
            Self::Gambit => (
                "main.scm",
                [GAMBIT, GAMBIT_AND_CHICKEN, &text].concat(),
                &["-exe", "-cc-options", "-O2 -D___SINGLE_HOST", "-o", "main", "main.scm"],
            ),
            Self::Chicken => (
                "main.scm",
                [CHICKEN, GAMBIT_AND_CHICKEN, &text].concat(),
                &["-O5", "-fixnum-arithmetic", "-C", "-O2", "-o", "main", "main.scm"],
            ),
            Self::Stalin => (
                "main.sc",
                [STALIN, &text.replace("(read)", "(read-int 0)")].concat(),
                &["-On", "-Ob", "-Om", "-Or", "-Ot", "-d", "-copt", "-O2", "main.sc"],
            ),
        };
        fs::write(folder.join(file), text)?;
        let built = Command::new(tool).args(arguments).current_dir(&folder).output()?;
        if !built.status.success() {
            return Err(format!(
                "{tool} cannot build {name}: {}",
                String::from_utf8_lossy(&built.stderr)
            )
            .into());
        }
        Ok(Some(match self {
            Self::Chez => vec![tool.into(), "--program".into(), folder.join("main.so").into()],
            Self::Gambit => vec![folder.join("main").into(), "-:m32768".into()],
            _ => vec![folder.join("main").into()],
        }))
    }
}
