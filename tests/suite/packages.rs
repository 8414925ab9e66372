//! Packages, from git repositories that each test makes in its own folder.

use crate::support::Folder;

/// Commits all that is in the folder `name`, and gives the commit.
fn commit(folder: &Folder, name: &str) -> String {
    let git = "git -c user.name=test -c user.email=test@example.org -c init.defaultBranch=main";
    let script = format!("cd {name} && {git} init -q && git add . && {git} commit -qm change");
    folder.shell(&format!("{script} && git rev-parse HEAD")).ok().trim().into()
}

fn dependency(folder: &Folder, name: &str, repository: &str, commit: &str) -> String {
    format!("{name} = {{ git = '{}', commit = '{commit}' }}\n", folder.path(repository).display())
}

#[test]
fn a_package_is_added_imported_and_fetched_again() {
    let folder = Folder::with(&[
        ("words/split.qscm", "(import \"inner/letter\") (def (first) letter)"),
        ("words/inner/letter.qscm", "(def letter #w)"),
        ("tool/qscm.toml", "# Mine.\r\n[dependencies]\r\nnear = { path = '../near' } # Kept.\r\n"),
        ("near/n.qscm", "(def n #n)"),
        (
            "tool/src/main.qscm",
            "(import \"@words/split\") (import \"@near/n\") (putc (first)) (putc n)",
        ),
    ]);
    let commit = commit(&folder, "words");
    let in_tool = |script: &str| folder.shell(&format!("cd tool/src && {script}"));
    in_tool("qscm main.qscm").fails(1, "has no dependency called `words`; `qscm add NAME URL`");
    in_tool("qscm add words ../../words 2>&1").ok();
    let manifest = folder.read("tool/qscm.toml");
    assert!(manifest.starts_with("# Mine.\r\n") && manifest.contains("} # Kept.\r\nwords = { git"));
    assert!(manifest.contains("git = \"../words\""), "{manifest}");
    assert!(manifest.ends_with(&format!("commit = \"{commit}\" }}\r\n")), "{manifest}");
    assert_eq!(in_tool("qscm main.qscm && qscm build main.qscm && ./main").ok(), "wnwn");
    let bundle = in_tool("qscm bundle main.qscm").ok();
    assert!(bundle.contains("\"@words/inner/letter.qscm\"") && !bundle.contains(".cache"));

    folder.shell("rm -r .cache").ok();
    assert_eq!(folder.qscm_on(&["run", "-"], bundle).ok(), "wn");
    in_tool("qscm main.qscm").fails(1, "`words` has not been fetched; run `qscm fetch`");
    assert!(in_tool("qscm fetch 2>&1").ok().starts_with("fetching words from"));
    // What is in the cache needs no repository.
    folder.shell("rm -rf words").ok();
    assert_eq!(in_tool("qscm fetch && qscm main.qscm").ok(), "wn");
    folder.write("tool/src/@words/split.qscm", "(def (first) #r)");
    assert_eq!(in_tool("qscm main.qscm").ok(), "rn");
}

#[test]
fn two_commits_of_one_package_are_in_one_program() {
    let folder = Folder::with(&[("base/v.qscm", "(def version #1)")]);
    let old = commit(&folder, "base");
    folder.write("base/v.qscm", "(def version #2)");
    let new = commit(&folder, "base");
    let needs = dependency(&folder, "base", "base", &old);
    folder.write("middle/qscm.toml", format!("[dependencies]\n{needs}"));
    folder.write("middle/m.qscm", "(import \"@base/v\") (def (older) version)");
    let needs = dependency(&folder, "middle", "middle", &commit(&folder, "middle"))
        + &dependency(&folder, "base", "base", &new);
    folder.write("qscm.toml", format!("[dependencies]\n{needs}"));
    folder.write(
        "main.qscm",
        "(import \"@middle/m\") (import \"@base/v\") (putc (older)) (putc version)",
    );
    assert_eq!(folder.shell("qscm fetch 2>&1").ok().lines().count(), 3);
    assert_eq!(folder.both_ways("main.qscm", &[], "").ok(), "12");
}

#[test]
fn a_wrong_manifest_is_refused_with_its_place() {
    let folder = Folder::with(&[("main.qscm", "(import \"@a/b\")")]);
    let zeros = "0".repeat(40);
    for (line, message) in [
        (
            format!("a = {{ git = '--upload-pack=x', commit = '{zeros}' }}"),
            "2:13: `--upload-pack=x` is not",
        ),
        ("a = { git = 'x', commit = 'main' }".into(), "2:27: a commit is 40 hex digits"),
        ("'../a' = { path = '.' }".into(), "2:1: `../a` cannot name a package"),
        ("a = { git = 'x' }".into(), "2:1: a dependency has either `git` and `commit`, or `path`"),
        (
            "a = { path = '.', tag = 'x' }".into(),
            "2:19: expected `git` or `commit` or `path`, not `tag`",
        ),
        ("a = { path = 1 }".into(), "2:14: `path` must be a string"),
        ("a = { path = 'none' }".into(), "`none`, which is not a folder"),
        ("a = ".into(), "qscm.toml:2:5: "),
    ] {
        folder.write("qscm.toml", format!("[dependencies]\n{line}\n"));
        folder.qscm(&["fetch"]).fails(1, message);
        folder.qscm(&["check", "main.qscm"]).fails(1, message);
    }
}

#[test]
fn a_failed_fetch_leaves_nothing() {
    let folder = Folder::with(&[("words/a.qscm", "1")]);
    commit(&folder, "words");
    folder.qscm(&["add", "words", "missing"]).fails(1, "cannot read the repository `missing`");
    folder.qscm(&["add", "words", "ext::touch ran"]).fails(1, "transport 'ext' not allowed");
    folder.qscm(&["add", "a/b", "words"]).fails(1, "cannot name a package");
    assert!(!folder.path("qscm.toml").exists() && !folder.path("ran").exists());
    let needs = dependency(&folder, "words", "words", &"1".repeat(40));
    folder.write("qscm.toml", format!("[dependencies]\n{needs}"));
    folder.qscm(&["fetch"]).fails(1, "the repository has no such commit");
    assert_eq!(folder.shell("ls -A .cache/qscm/packages").ok(), "");
}

#[test]
fn a_package_does_not_lead_out_of_the_cache() {
    let folder = Folder::with(&[("secret.qscm", "(putc #s)"), ("linked/a.qscm", "1")]);
    folder.shell("ln -s \"$PWD/secret.qscm\" linked/link.qscm").ok();
    commit(&folder, "linked");
    folder.shell("qscm add linked linked 2>&1").ok();
    assert_eq!(folder.shell("find .cache -type l").ok(), "");
    folder.qscm(&["eval", "(import \"@linked/../a\")"]).fails(1, "a file inside the package");
    let outside = folder.path("").display().to_string();
    folder.write("leaky/qscm.toml", format!("[dependencies]\nout = {{ path = '{outside}' }}"));
    commit(&folder, "leaky");
    folder.qscm(&["add", "leaky", "leaky"]).fails(1, "is outside that fetched package");
    folder
        .shell("cd leaky && rm qscm.toml && touch qscm.toml && qscm add linked ../linked 2>&1")
        .ok();
    commit(&folder, "leaky");
    folder.qscm(&["add", "leaky", "leaky"]).fails(1, "`../linked`, which is a relative path");
    assert!(!folder.read("qscm.toml").contains("leaky"));
}
