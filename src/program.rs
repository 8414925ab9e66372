//! A checked program, and what can be made of it.

use std::io::Read;
use std::path::Path;

use crate::syntax::kinds::Effort;
use crate::syntax::loader::{Entry, load};
use crate::syntax::text::quoted;
use crate::syntax::{ast, bundle, warning};
use crate::toolchain::foreign::{Goal, Needs, blame};
use crate::toolchain::output::{self, Mode};
use crate::toolchain::{c_program, compiler, debug_source, library};
use crate::{CCompiler, CProgram, CTarget, CompileOptions, Diagnostic, Error, WasmModule};

/// A program and all that it imports, read and checked.
pub struct Program(pub(crate) ast::Program);

impl Program {
    /// The compiler's passes, in order. They may differ in another release.
    pub const PASSES: &[&str] = &[
        "read",
        "expand",
        "boxes",
        "defined",
        "fold",
        "prune",
        "inline",
        "pieces",
        "debug",
        "groups",
        "loops",
        "jumps",
        "raises",
        "unbox",
        "lift",
        "closures",
        "pins",
        "tails",
        "lists",
        "cold",
        "unwinding",
        "flatten",
        "kinds",
        "checks",
        "barriers",
        "tags",
        "roots",
        "packing",
    ];

    /// Reads a source file or a bundle.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        load(Entry::File(path.as_ref()), true).map(Self).map_err(Error::Rejected)
    }

    /// Reads source that messages will call `name`. It imports from the current folder.
    pub fn from_source(name: &str, mut source: impl Read) -> Result<Self, Error> {
        load(Entry::Text { name, source: &mut source }, true).map(Self).map_err(Error::Rejected)
    }

    /// Like [`Self::from_source`], but reads no file: the source can import only `std/`, or be a
    /// bundle.
    pub fn from_untrusted(name: &str, mut source: impl Read) -> Result<Self, Error> {
        load(Entry::Text { name, source: &mut source }, false).map(Self).map_err(Error::Rejected)
    }

    /// What is allowed, but is probably a mistake.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        warning::find(&self.0, Effort::Full).all
    }

    /// Those of its [`warnings`](Self::warnings) that `qscm build` prints: code that is sure to fault
    /// if it runs, a template that does not fit its values, and a `def` that splits a variable.
    pub fn serious_warnings(&self) -> Vec<Diagnostic> {
        warning::find_serious(&self.0)
    }

    /// The program and its imports, as the one stream that the compiler reads.
    pub fn bundle(&self) -> Vec<u8> {
        bundle::write(&self.0)
    }

    /// The program after one of the compiler's [`PASSES`](Self::PASSES), as S-expressions.
    pub fn show_after(&self, pass: &str, options: &CompileOptions) -> Result<Vec<u8>, Error> {
        if !Self::PASSES.contains(&pass) {
            return Err(compiler::no_such_pass(pass));
        }
        compiler::translate(&self.bundle(), &options.arguments_to_show(pass), options.interpreted)
    }

    /// One file of C99, runtime included.
    pub fn compile(&self, options: &CompileOptions) -> Result<String, Error> {
        Ok(String::from_utf8_lossy(&compiler::compile(self, options, None)?).into_owned())
    }

    /// Writes that C to `path`, whole or not at all, unless it is one of the program's files.
    pub fn compile_to(
        &self,
        path: impl AsRef<Path>,
        options: &CompileOptions,
    ) -> Result<(), Error> {
        output::check_is_not_source(path.as_ref(), self.paths())?;
        output::write(path.as_ref(), &compiler::compile(self, options, None)?, Mode::Text)
    }

    /// Writes a library of the program's exports to `path`, and its header beside it with `.h`
    /// for an extension. The file's name gives the prefix of the names in C.
    pub fn compile_library(
        &self,
        path: impl AsRef<Path>,
        options: &CompileOptions,
    ) -> Result<(), Error> {
        library::write(self, path.as_ref(), options)
    }

    /// Makes an optimised executable at `path`, with the same care as [`Self::compile_to`].
    /// With `debug_info`, the C stays beside it, with `.debug.c` added to the name.
    pub fn build(
        &self,
        path: impl AsRef<Path>,
        options: &CompileOptions,
        c_compiler: &CCompiler,
    ) -> Result<(), Error> {
        output::check_is_not_source(path.as_ref(), self.paths())?;
        self.check_host(|_| false)?;
        let (scratch, needs) = (output::scratch_folder()?, self.needs());
        let executable = scratch.path().join("program");
        let (path, c) = (path.as_ref(), compiler::compile(self, options, None)?);
        let mut flags = needs.flags();
        flags.extend(options.debug_info.then(|| "-g".into()));
        let try_part = |needs: &Needs, goal| {
            let stop = if goal == Goal::Compile { "-c" } else { "-O0" };
            let flags = [needs.flags(), vec!["-O0".into(), stop.into()]].concat();
            c_compiler.build(&compiler::compile_trial(self, needs, goal)?, &executable, &flags)
        };
        let install = |built: Result<(), Error>| {
            built.map_err(|error| blame(&self.0, &needs, error, try_part))?;
            output::write(path, &output::read(&executable)?, Mode::Executable)
        };
        if options.debug_info && output::makes_file(path) {
            return debug_source::keep(&c, path, |source| {
                install(c_compiler.build_file(source, &executable, &flags))
            });
        }
        install(c_compiler.build(&c, &executable, &flags))
    }

    /// Makes a WebAssembly module with qscm's own C compiler, and no other.
    pub fn build_wasm(&self, options: &CompileOptions) -> Result<WasmModule, Error> {
        self.build_with_own_cc(options, CProgram::build_wasm)
    }

    /// Makes a static executable for x86-64 Linux likewise, with the same care as [`Self::build`].
    pub fn build_x86_64(
        &self,
        path: impl AsRef<Path>,
        options: &CompileOptions,
    ) -> Result<(), Error> {
        self.check_host(|_| false)?;
        let made = self.build_with_own_cc(options, |c| c.translate(CTarget::X86_64, &[]))?;
        c_program::save(path.as_ref(), made, Mode::Executable)
    }

    fn build_with_own_cc<T>(
        &self,
        options: &CompileOptions,
        build: impl Fn(&CProgram) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let build = |c| build(CProgram::new().add(b"<generated C>", c, self.paths()));
        let try_part =
            |needs: &Needs, goal| build(compiler::compile_trial(self, needs, goal)?).map(drop);
        build(compiler::compile(self, options, None)?)
            .map_err(|error| blame(&self.0, &self.needs(), error, try_part))
    }

    pub(crate) fn needs(&self) -> Needs {
        Needs::of(&self.0, &self.0.modules)
    }

    /// Rejects each function of `(extern "" ...)` that the host does not supply.
    pub(crate) fn check_host(&self, is_supplied: impl Fn(&str) -> bool) -> Result<(), Error> {
        let missing =
            self.0.declarations.iter().filter(|it| it.is_from_host && !is_supplied(&it.name));
        let diagnostics: Vec<_> = missing
            .map(|declaration| {
                let name = quoted(declaration.name.as_bytes());
                Diagnostic::new(format!("there is no host that supplies {name}"))
                    .label(&self.0.files, declaration.span, "")
                    .help("`(extern \"\" ...)` is for a Rust host, a library or WebAssembly")
            })
            .collect();
        if diagnostics.is_empty() { Ok(()) } else { Err(Error::Rejected(diagnostics)) }
    }

    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        let sources = self.0.files.iter().map(|file| file.path.as_deref());
        let headers = self.0.modules.iter().flat_map(|module| &module.interface.headers);
        let headers = headers.flat_map(|header| &header.local).flat_map(|local| &local.paths);
        let sources = sources.map(|path| path.unwrap_or(Path::new(output::STANDARD_INPUT)));
        sources.chain(headers.map(|path| &**path))
    }

    /// Its bundle, or its own text if it is one file, which any compiler can read.
    pub(crate) fn filter_input(&self) -> Vec<u8> {
        match self.0.modules.as_slice() {
            [only] if only.interface.headers.is_empty() => self.0.text(only.text).to_vec(),
            _ => self.bundle(),
        }
    }
}
