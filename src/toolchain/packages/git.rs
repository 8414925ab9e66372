//! Runs the `git` command. Each URL and commit has been checked, and a URL always follows `--`.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::Error;
use crate::syntax::packages::manifest::check_commit;
use crate::syntax::text::{io_reason, quoted, readable};

/// `git` sets these for its hooks. They would point ours at the user's own repository.
const REPOSITORY_VARIABLES: [&str; 6] = [
    "GIT_DIR",
    "GIT_WORK_TREE",
    "GIT_INDEX_FILE",
    "GIT_OBJECT_DIRECTORY",
    "GIT_COMMON_DIR",
    "GIT_NAMESPACE",
];

/// A relative path as a URL starts from `home`.
fn git(home: &Path) -> Command {
    let mut command = Command::new("git");
    command.current_dir(home).stdin(Stdio::null());
    // Other protocols, such as `ext`, run a program that the URL names.
    command.env("GIT_ALLOW_PROTOCOL", "file:git:http:https:ssh");
    for variable in REPOSITORY_VARIABLES {
        command.env_remove(variable);
    }
    command
}

fn output_of(command: &mut Command, failure: &str) -> Result<String, Error> {
    let finished = command
        .output()
        .map_err(|error| Error::Package(format!("cannot run `git`: {}", io_reason(&error))))?;
    if finished.status.success() {
        Ok(readable(&finished.stdout))
    } else {
        Err(Error::Package(format!("{failure}\n{}", readable(&finished.stderr).trim_end())))
    }
}

pub fn current_commit(home: &Path, url: &str) -> Result<String, Error> {
    let shown = quoted(url.as_bytes());
    let failure = format!("cannot read the repository {shown}");
    let listing = output_of(git(home).args(["ls-remote", "--", url, "HEAD"]), &failure)?;
    let commit = listing.lines().find_map(|line| line.strip_suffix("\tHEAD"));
    let commit = commit.ok_or_else(|| Error::Package(format!("{shown} has no current commit")))?;
    check_commit(commit).map_err(Error::Package)?;
    Ok(commit.into())
}

/// Writes a commit's files into the folder `files`, by way of a new repository at `repository`.
pub fn check_out(
    home: &Path,
    url: &str,
    commit: &str,
    repository: &Path,
    files: &Path,
) -> Result<(), Error> {
    let failure = format!("cannot fetch commit {commit} from {}", quoted(url.as_bytes()));
    let run = |words: &[&str]| {
        let mut command = git(home);
        command.env("GIT_DIR", repository).env("GIT_WORK_TREE", files);
        // A link could lead out of the package, so it becomes a plain file.
        command.args(["-c", "core.symlinks=false", "-c", "core.hooksPath=/dev/null"]);
        command.args(["-c", "gc.auto=0", "-c", "maintenance.auto=false"]);
        output_of(command.args(words), &failure)
    };
    run(&["init", "--quiet", "--template="])?;
    // Every user gets the same bytes, whatever filters and line endings the package asks for.
    let info = repository.join("info");
    let attributes = "* -text -filter -ident -working-tree-encoding\n";
    (fs::create_dir_all(&info).and_then(|()| fs::write(info.join("attributes"), attributes)))
        .map_err(|error| Error::file("write in", &info, &error))?;
    // Some servers give a commit only as a part of their whole history.
    run(&["fetch", "--quiet", "--depth=1", "--", url, commit])
        .or_else(|_| run(&["fetch", "--quiet", "--", url, "+refs/*:refs/fetched/*"]))?;
    if !run(&["cat-file", "-t", commit]).is_ok_and(|kind| kind.trim() == "commit") {
        return Err(Error::Package(format!("{failure}: the repository has no such commit")));
    }
    run(&["read-tree", "--reset", "-u", commit]).map(drop)
}
