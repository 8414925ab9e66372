//! What a shim's build depends on besides its own C, as a list of paths, one on each line.
//!
//! The list has the files that the C compiler read. It also has the places where the compiler may
//! have looked first and found nothing, because a header that appears there changes the build.

use std::collections::BTreeSet;
use std::fs::{self, Metadata};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::Needs;
use crate::CCompiler;
use crate::toolchain::debug_source::sha256;
use crate::toolchain::output;

/// Compilers look here before they look among the system's own headers.
const LOCAL_HEADERS: &str = "/usr/local/include";
/// The clock that stamps files may advance only this often.
const CLOCK_TICK: Duration = Duration::from_millis(10);
const MOST_HASHED_BYTES: u64 = 1 << 20;

/// A time by the clock that stamps files, which lags behind the system's.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub struct Moment(i64, i64);

impl Moment {
    /// A moment that is later than any change so far. It writes a file in `scratch` to find that.
    pub fn now(scratch: &Path) -> Option<Self> {
        std::thread::sleep(CLOCK_TICK);
        let marker = fs::File::create(scratch.join("start")).ok()?;
        marker.metadata().ok().map(Self::of_last_change)
    }

    fn of_last_change(about: Metadata) -> Self {
        Self(about.ctime(), about.ctime_nsec())
    }
}

/// `rule` is the compiler's rule for `make`, from a build in `scratch`.
pub fn list(c_compiler: &CCompiler, needs: &Needs, rule: &str, scratch: &Path) -> String {
    let mut headers = prerequisites(rule);
    headers.retain(|file| !file.starts_with(scratch));
    let mut folders = BTreeSet::from_iter(c_compiler.header_folders());
    let mut paths = folders.clone();
    // An `#include` in quotes looks beside its own file first.
    let users_headers = || headers.iter().filter(|header| !is_systems(header));
    folders.extend(users_headers().filter_map(|header| header.parent().map(PathBuf::from)));
    folders.insert(LOCAL_HEADERS.into());
    // The rule does not say how much of a header's path was written in the `#include`.
    for header in &headers {
        let starts = header.ancestors().skip(1).filter(|start| *start != Path::new(""));
        for name in starts.filter_map(|start| header.strip_prefix(start).ok()).chain([&**header]) {
            paths.extend(folders.iter().map(|folder| folder.join(name)));
        }
    }
    // A header that `__has_include` has asked for is in no rule unless it is then included.
    let users_texts = users_headers().filter_map(|header| fs::read(header).ok());
    for name in users_texts.flat_map(|text| tested_headers(&String::from_utf8_lossy(&text))) {
        paths.extend(folders.iter().map(|folder| folder.join(&name)));
    }
    paths.extend(headers);
    paths.extend(c_compiler.other_inputs(needs.libraries.iter().map(|library| &*library.name)));
    paths.iter().map(|path| format!("{}\n", path.display())).collect()
}

/// The name in each `__has_include(<NAME>)` or `__has_include("NAME")` in `text`.
fn tested_headers(text: &str) -> Vec<String> {
    let tests = text.split("__has_include").skip(1).filter_map(|rest| rest.lines().next());
    tests.filter_map(|test| test.split(['<', '>', '"']).nth(1)).map(String::from).collect()
}

/// Text that changes when any of the inputs does.
pub fn state(list: &str) -> String {
    list.lines().map(|path| state_of(path.as_ref()) + "\n").collect()
}

pub fn have_changed_since(list: &str, start: Moment) -> bool {
    let facts = list.lines().flat_map(|path| [fs::metadata(path), fs::symlink_metadata(path)]);
    facts.flatten().any(|about| !about.is_dir() && Moment::of_last_change(about) >= start)
}

fn state_of(path: &Path) -> String {
    match fs::metadata(path) {
        Err(_) => String::new(),
        // A macro, or a system header, may ask whether a header exists.
        Ok(about) if about.is_dir() => {
            let entries = fs::read_dir(path).into_iter().flatten().flatten().map(|it| it.path());
            let headers = entries.filter(|entry| entry.extension() == Some("h".as_ref()));
            format!("{:?}", BTreeSet::from_iter(headers))
        }
        // Some file systems keep times only to the second, so the user's headers are read as well.
        Ok(about) if about.is_file() && about.len() <= MOST_HASHED_BYTES && !is_systems(path) => {
            output::stamp(path) + &sha256(&fs::read(path).unwrap_or_default())
        }
        Ok(_) => output::stamp(path),
    }
}

fn is_systems(header: &Path) -> bool {
    header.starts_with("/usr")
}

/// The files after the colon in a rule for `make`.
fn prerequisites(rule: &str) -> Vec<PathBuf> {
    let rule =
        rule.replace("\\\n", " ").replace("\\ ", "\0").replace("\\#", "#").replace("$$", "$");
    let files = rule.split_whitespace().skip_while(|word| !word.ends_with(':')).skip(1);
    files.map(|file| file.replace('\0', " ").into()).collect()
}
