//! Builds shims, and keeps them for later runs.
//!
//! `KEY.files` has a hash of the library, and then lists the build's [inputs](super::inputs).
//! KEY is a hash of the C and of how it is built. The library's own name adds a hash of the state
//! of the inputs.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::inputs::{self, Moment};
use super::loaded::{Built, Loaded};
use super::{Goal, Needs};
use crate::syntax::ast::Program;
use crate::syntax::cache::cache_folder;
use crate::toolchain::debug_source::sha256;
use crate::toolchain::output::{self, Mode};
use crate::toolchain::{compiler, runtime};
use crate::{CCompiler, Error};

/// The second source file of every shim.
const SHIM_EXITS: &str = "interpreter/shim-exits.c";

const KEPT_FOR: Duration = Duration::from_secs(30 * 24 * 60 * 60);

/// Finds or builds the shim for `needs`, and gives it to `open`.
pub fn with_shim<T>(
    c_compiler: &CCompiler,
    program: &Program,
    needs: &Needs,
    goal: Goal,
    mut open: impl FnMut(&Built) -> Result<T, Error>,
) -> Result<T, Error> {
    let (c, flags) = (source(program, needs)?, flags(needs, goal));
    let recipe = [runtime::file(SHIM_EXITS), &c_compiler.identity(), &flags.join(" ")].concat();
    let key = sha256(&[&c, recipe.as_bytes()].concat());
    let list = cache_folder().map(|cache| cache.join("shims").join(&key).with_extension("files"));
    if let Some(kept) = list.as_deref().and_then(find)
        && let Ok(opened) = open(&kept)
    {
        return Ok(opened);
    }
    let scratch = output::scratch_folder()?;
    let start = Moment::now(scratch.path());
    let built = Built::read(build(c_compiler, &c, &flags, scratch.path())?)?;
    let rule = fs::read_to_string(built.path.with_extension("d")).unwrap_or_default();
    let inputs = inputs::list(c_compiler, needs, &rule, scratch.path());
    // The cache is optional: a program still runs if there is nowhere to keep its shim.
    let kept = list.zip(start).and_then(|(list, start)| keep(&built, &list, &inputs, start));
    kept.and_then(|kept| open(&kept).ok()).map_or_else(|| open(&built), Ok)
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
    if goal == Goal::Link {
        Loaded::default().open(&Built::read(library)?, goal)?;
    }
    Ok(())
}

fn source(program: &Program, needs: &Needs) -> Result<Vec<u8>, Error> {
    let code = compiler::translate(&needs.bundle(program, false), &["--emit", "shim"], false)?;
    Ok([runtime::shim().as_bytes(), &code].concat())
}

/// The flags that build a shim. `-Bsymbolic` makes a name in the user's C mean the user's own
/// function, even if this process has another function of that name.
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
    // The list of headers is that of the last source, so the user's C comes last.
    let sources = [folder.join("exits.c"), folder.join("shim.c")];
    for (path, text) in sources.iter().zip([runtime::file(SHIM_EXITS).as_bytes(), c]) {
        fs::write(path, text).map_err(|error| Error::file("write", path, &error))?;
    }
    let sources = sources.each_ref().map(PathBuf::as_path);
    match c_compiler.build_files(&sources, &library, &flags) {
        // tcc leaves missing symbols to the loader.
        Err(error) if error.to_string().contains("unsupported linker option") => {
            flags.retain(|flag| !flag.starts_with("-Wl,-z"));
            c_compiler.build_files(&sources, &library, &flags).map(|()| library)
        }
        outcome => outcome.map(|()| library),
    }
}

fn library_for(list: &Path, inputs: &str) -> PathBuf {
    list.with_extension(format!("{}.so", &sha256(inputs::state(inputs).as_bytes())[..16]))
}

/// The loader crashes or hangs on a library that has been cut short, so its hash is checked first.
fn find(list: &Path) -> Option<Built> {
    let text = fs::read_to_string(list).ok()?;
    let (hash, inputs) = text.split_once('\n')?;
    Built::read(library_for(list, inputs)).ok().filter(|kept| kept.hash == hash)
}

/// It keeps nothing if an input has changed since the build's `start`, because the C compiler may
/// have read either version.
fn keep(built: &Built, list: &Path, inputs: &str, start: Moment) -> Option<Built> {
    let path = library_for(list, inputs);
    if inputs::have_changed_since(inputs, start) {
        return None;
    }
    let folder = list.with_file_name("");
    fs::create_dir_all(&folder).ok()?;
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let age = entry.metadata().and_then(|about| about.modified()).map(|time| time.elapsed());
        if matches!(age, Ok(Ok(age)) if age > KEPT_FOR) {
            _ = fs::remove_file(entry.path());
        }
    }
    output::write(&path, &built.bytes, Mode::Executable).ok()?;
    output::write(list, format!("{}\n{inputs}", built.hash).as_bytes(), Mode::Text).ok()?;
    Some(Built { path, ..built.clone() })
}
