//! Runs the system's C compiler. No path goes through a shell.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fmt, fs, io};

use super::{name_clashes, output};
use crate::Error;
use crate::syntax::text::io_reason;

/// A C compiler, and the flags to give it.
#[derive(Clone, Debug)]
pub struct CCompiler {
    /// The program, and any arguments that come before ours.
    command: Vec<OsString>,
    flags: Vec<OsString>,
}

impl CCompiler {
    /// The compiler that `CC` names, or else `cc`, with the flags in `CFLAGS`.
    pub fn from_environment() -> Result<Self, Error> {
        Self::new(
            env::var_os("CC").filter(|command| !command.is_empty()).unwrap_or_else(|| "cc".into()),
        )
    }

    /// `command` is a path, or words such as `gcc -m32`. The flags are those in `CFLAGS`.
    pub fn new(command: impl AsRef<OsStr>) -> Result<Self, Error> {
        let command = command.as_ref();
        let command = if Path::new(command).is_file() {
            vec![command.into()]
        } else {
            words(command, "the C compiler's name")?
        };
        if command.is_empty() {
            return Err(Error::Toolchain("the C compiler's name is empty".into()));
        }
        Ok(Self { command, flags: words(&env::var_os("CFLAGS").unwrap_or_default(), "CFLAGS")? })
    }

    /// Builds `c` as `executable`, which must be in a scratch folder.
    pub(crate) fn build(&self, c: &[u8], executable: &Path, flags: &[String]) -> Result<(), Error> {
        let source = executable.with_extension("c");
        let attempt = |c: &[u8]| {
            fs::write(&source, c).map_err(|error| Error::file("write", &source, &error))?;
            self.build_file(&source, executable, flags)
        };
        attempt(c).or_else(|error| {
            let file = executable.with_file_name(name_clashes::PREPROCESSED_FILE);
            let renamed = name_clashes::avoid_with_preprocessor(c, |c| self.preprocess(c, &file));
            renamed.map_or(Err(error), |c| attempt(&c))
        })
    }

    /// Expands `c` by way of the scratch file `source`, and keeps its `#define`s.
    fn preprocess(&self, c: &str, source: &Path) -> Option<String> {
        let expanded = source.with_extension("i");
        fs::write(source, c).ok()?;
        self.build_file(source, &expanded, &["-E".into(), "-dD".into()]).ok()?;
        Some(String::from_utf8_lossy(&fs::read(expanded).ok()?).into())
    }

    pub(crate) fn build_file(
        &self,
        source: &Path,
        executable: &Path,
        flags: &[String],
    ) -> Result<(), Error> {
        self.build_files(&[source], executable, flags)
    }

    pub(crate) fn build_files(
        &self,
        sources: &[&Path],
        executable: &Path,
        flags: &[String],
    ) -> Result<(), Error> {
        let finished = Command::new(&self.command[0])
            .args(&self.command[1..])
            .args(["-O2", "-pthread"])
            .arg("-o")
            .arg(executable)
            .args(sources)
            .args(flags)
            .args(&self.flags)
            .stdin(Stdio::null())
            .output()
            .map_err(|error| self.cannot_start(&error))?;
        // A compiler for Windows adds `.exe` to a name that has no extension.
        _ = fs::rename(executable.with_added_extension("exe"), executable);
        if finished.status.success() && executable.is_file() {
            return Ok(());
        }
        Err(Error::tool_failed(
            &format!("the C compiler `{self}` made no executable ({})", finished.status),
            &finished.stderr,
        ))
    }

    /// Text that differs wherever the same C might be built differently.
    pub(crate) fn identity(&self) -> String {
        let folders = env::var_os("PATH").unwrap_or_default();
        let programs = env::split_paths(&folders).map(|folder| folder.join(&self.command[0]));
        let program = programs.chain([PathBuf::from(&self.command[0])]).find(|path| path.is_file());
        let settings =
            ["CPATH", "C_INCLUDE_PATH", "CPLUS_INCLUDE_PATH", "LIBRARY_PATH"].map(env::var_os);
        let may_name_paths =
            self.command.len() + self.flags.len() > 1 || settings.iter().any(Option::is_some);
        let here = may_name_paths.then(|| env::current_dir().ok());
        format!("{self:?} {:?} {settings:?} {here:?}", program.as_deref().map(output::stamp))
    }

    /// The user's options, each followed by those that it stands for: the options in the file that
    /// `@FILE` names, or those that `-Wp,` or `-Wl,` passes on.
    fn settings(&self) -> Vec<String> {
        const MOST_SETTINGS: usize = 10_000;
        let given = self.command[1..].iter().chain(&self.flags).filter_map(|word| word.to_str());
        let (mut pending, mut settings) = (Vec::from_iter(given.rev().map(String::from)), vec![]);
        // A file of options may name itself, so there is a limit.
        while let Some(word) = pending.pop().filter(|_| settings.len() < MOST_SETTINGS) {
            let in_file = word.strip_prefix('@').and_then(|file| fs::read_to_string(file).ok());
            pending.extend(in_file.iter().filter_map(|text| shlex::split(text)).flatten().rev());
            let passed_on = word.strip_prefix("-Wp,").or(word.strip_prefix("-Wl,"));
            pending.extend(passed_on.into_iter().flat_map(|list| list.rsplit(',')).map(Into::into));
            settings.push(word);
        }
        settings
    }

    /// The folders in which the user's settings have it look for headers. They need not exist.
    pub(crate) fn header_folders(&self) -> Vec<PathBuf> {
        const OPTIONS: [&str; 5] =
            ["-I", "-isystem", "-iquote", "-idirafter", "--include-directory"];
        let settings = self.settings();
        let mut words = settings.iter().map(String::as_str);
        let mut folders = Vec::new();
        while let Some(word) = words.next() {
            match OPTIONS.iter().find_map(|option| word.strip_prefix(option)) {
                Some("") => folders.extend(words.next().map(PathBuf::from)),
                Some(folder) => folders.push(folder.trim_start_matches('=').into()),
                None => {}
            }
        }
        let lists = ["CPATH", "C_INCLUDE_PATH", "CPLUS_INCLUDE_PATH"].map(env::var_os);
        // An empty item in a list means the current folder.
        let listed = lists.iter().flatten().flat_map(env::split_paths);
        folders.extend(listed.map(|folder| Path::new(".").join(folder)));
        folders
    }

    /// The files that the user's settings name, and where they might have it find `names` as
    /// archives, whose code it copies.
    pub(crate) fn other_inputs<'n>(&self, names: impl Iterator<Item = &'n str>) -> Vec<PathBuf> {
        let settings = self.settings();
        let given = settings.iter().map(|word| word.trim_start_matches('@'));
        let given = given.map(|word| PathBuf::from(word.strip_prefix("-L").unwrap_or(word)));
        let listed = env::var_os("LIBRARY_PATH").unwrap_or_default();
        let (folders, mut files): (Vec<_>, Vec<_>) = given
            .chain(env::split_paths(&listed))
            .filter(|path| path.exists())
            .partition(|path| path.is_dir());
        for name in names {
            files.extend(folders.iter().map(|folder| folder.join(format!("lib{name}.a"))));
        }
        files
    }

    fn cannot_start(&self, error: &io::Error) -> Error {
        Error::Toolchain(match error.kind() {
            io::ErrorKind::NotFound => {
                format!(
                    "cannot find the C compiler `{self}`: install one, name one with `--cc` or `CC`, \
                     or do without by way of `qscm build --target x86-64`"
                )
            }
            _ => format!("cannot run the C compiler `{self}`: {}", io_reason(error)),
        })
    }
}

impl fmt::Display for CCompiler {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.command.join(OsStr::new(" ")).display().fmt(formatter)
    }
}

fn words(text: &OsStr, what: &str) -> Result<Vec<OsString>, Error> {
    let words = text.to_str().and_then(shlex::split);
    let words = words.ok_or_else(|| {
        Error::Toolchain(format!("cannot split {what} into words: {}", text.display()))
    })?;
    Ok(words.into_iter().map(OsString::from).collect())
}
