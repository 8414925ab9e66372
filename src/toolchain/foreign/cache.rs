//! Builds shims, and keeps them for later runs.
//!
//! `KEY.files` lists what the C compiler read, where KEY is a hash of the C and of how it is built.
//! The library's own name adds a hash of those files' sizes and times.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::native::{self, Entry};
use super::{Goal, Needs};
use crate::syntax::ast::Program;
use crate::toolchain::debug_source::sha256;
use crate::toolchain::output::{self, Mode};
use crate::toolchain::{compiler, runtime};
use crate::{CCompiler, Error};

const KEPT_FOR: Duration = Duration::from_secs(30 * 24 * 60 * 60);

/// Gives an entry for each of the declarations.
pub fn load(
    c_compiler: &CCompiler,
    program: &Program,
    needs: &Needs,
    goal: Goal,
) -> Result<Vec<Entry>, Error> {
    let open = |path: &Path| native::open(path, needs.declarations.len(), goal);
    let (c, flags) = (source(program, needs)?, flags(needs, goal));
    let key = sha256(&[&c, c_compiler.identity().as_bytes(), flags.join(" ").as_bytes()].concat());
    let list =
        output::cache_folder().map(|cache| cache.join("shims").join(&key).with_extension("files"));
    if let Some(list) = &list
        && let Ok(files) = fs::read_to_string(list)
        && let Ok(opened) = open(&library_for(list, &files))
    {
        return Ok(opened);
    }
    let scratch = output::scratch_folder()?;
    let built = build(c_compiler, &c, &flags, scratch.path())?;
    let mut files =
        dependencies(&fs::read_to_string(built.with_extension("d")).unwrap_or_default());
    files.retain(|file| !file.starts_with(scratch.path()));
    files.extend(c_compiler.static_libraries(needs.libraries.iter().map(|library| &*library.name)));
    let files: String = files.iter().map(|file| format!("{}\n", file.display())).collect();
    // The cache is a comfort: a program runs without anywhere to keep one.
    let kept = list.and_then(|list| keep(&built, &list, &files).ok());
    kept.and_then(|path| open(&path).ok()).map_or_else(|| open(&built), Ok)
}

pub fn try_to_build(
    c_compiler: &CCompiler,
    program: &Program,
    needs: &Needs,
    goal: Goal,
) -> Result<(), Error> {
    let flags = [flags(needs, goal), vec!["-O0".into()]].concat();
    let scratch = output::scratch_folder()?;
    let library = build(c_compiler, &source(program, needs)?, &flags, scratch.path())?;
    if goal == Goal::Link { native::open(&library, 0, goal).map(drop) } else { Ok(()) }
}

fn source(program: &Program, needs: &Needs) -> Result<Vec<u8>, Error> {
    let code = compiler::translate(&needs.bundle(program, false), &["--emit", "shim"], false)?;
    Ok([runtime::shim().as_bytes(), &code].concat())
}

/// A name in the user's C means their own function, even if this process has another.
fn flags(needs: &Needs, goal: Goal) -> Vec<String> {
    let linking: &[&str] = match (cfg!(target_vendor = "apple"), goal) {
        (true, Goal::Link) => &[],
        (true, Goal::Compile) => &["-Wl,-undefined,dynamic_lookup"],
        (false, Goal::Link) => &["-Wl,-Bsymbolic", "-Wl,-z,defs"],
        (false, Goal::Compile) => &["-Wl,-Bsymbolic", "-Wl,-z,lazy"],
    };
    let own = ["-shared", "-fPIC"].iter().chain(linking).map(|flag| flag.to_string());
    own.chain(needs.flags()).collect()
}

fn build(
    c_compiler: &CCompiler,
    c: &[u8],
    flags: &[String],
    folder: &Path,
) -> Result<PathBuf, Error> {
    let library = folder.join("shim.so");
    let list = library.with_extension("d").to_string_lossy().into_owned();
    let mut flags = [flags, &["-MD".into(), "-MF".into(), list]].concat();
    match c_compiler.build(c, &library, &flags) {
        // tcc leaves missing symbols to the loader.
        Err(error) if error.to_string().contains("unsupported linker option") => {
            flags.retain(|flag| !flag.starts_with("-Wl,-z"));
            c_compiler.build(c, &library, &flags).map(|()| library)
        }
        outcome => outcome.map(|()| library),
    }
}

fn library_for(list: &Path, files: &str) -> PathBuf {
    let stamps: String = files.lines().map(|file| output::stamp(file.as_ref())).collect();
    list.with_extension(format!("{}.so", &sha256(stamps.as_bytes())[..16]))
}

fn keep(built: &Path, list: &Path, files: &str) -> Result<PathBuf, Error> {
    let folder = list.with_file_name("");
    fs::create_dir_all(&folder).map_err(Error::Io)?;
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let age = entry.metadata().and_then(|about| about.modified()).map(|time| time.elapsed());
        if matches!(age, Ok(Ok(age)) if age > KEPT_FOR) {
            _ = fs::remove_file(entry.path());
        }
    }
    let library = library_for(list, files);
    output::write(&library, &output::read(built)?, Mode::Executable)?;
    output::write(list, files.as_bytes(), Mode::Text).map(|()| library)
}

/// The files after the colon in a rule for `make`.
fn dependencies(rule: &str) -> Vec<PathBuf> {
    let rule =
        rule.replace("\\\n", " ").replace("\\ ", "\0").replace("\\#", "#").replace("$$", "$");
    let files = rule.split_whitespace().skip_while(|word| !word.ends_with(':')).skip(1);
    files.map(|file| file.replace('\0', " ").into()).collect()
}
