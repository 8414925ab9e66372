//! Lets the user's C have names that the runtime, or a system header that it includes, also has.
//!
//! The interpreter builds the user's C almost alone, but a compiled program is one file with the
//! runtime at its top. So where the user's C defines such a name, a macro renames it:
//!
//! ```c
//! #undef stack_t
//! #define stack_t qs_user_stack_t
//! typedef struct { int top; } stack_t;
//! ```
//!
//! The macro goes at the start of the innermost `#if` branch around the definition. It then covers
//! earlier uses, and does nothing to C that defines a name only where the system lacks it.

mod scan;

use std::collections::{BTreeMap, BTreeSet, HashSet};

use memchr::memmem;

use self::scan::{Kind, Mention, Scan};
use super::runtime;

/// These files list the names that the system's headers declare. A tag, as of a struct, starts with
/// `:`.
const POSIX_NAMES: &str = include_str!("../../../runtime/names/posix.txt");
const WINDOWS_NAMES: &str = include_str!("../../../runtime/names/windows.txt");

/// What the file that is given to the preprocessor must be called.
pub const PREPROCESSED_FILE: &str = "qscm-headers.c";

/// What comes before and after the headers in the compiler's output.
const HEADERS: &str = "\n/* The headers. */";
const HEADERS_END: &str = "\n#line 1 \"extern\"\n";

/// `code` is the compiler's output, which is to follow `runtime`.
pub fn avoid(runtime: &str, code: Vec<u8>) -> Vec<u8> {
    let Some((before, headers, after)) = split(&code) else { return code };
    let scan = Scan::of(headers);
    if scan.mentions.is_empty() {
        return code;
    }
    let insertions = insertions(&scan.mentions, &TakenNames::new(runtime));
    [before, insert(headers, &scan, insertions).as_bytes(), after].concat()
}

/// A second attempt at the whole program `c`, which has failed to build. Only the C compiler can
/// show the headers on its own path, and the names that macros declare, so `preprocess` is given
/// the headers as the interpreter has them. It gives `None` if that shows no further clash.
pub fn avoid_with_preprocessor(
    c: &[u8],
    preprocess: impl FnOnce(&str) -> Option<String>,
) -> Option<Vec<u8>> {
    let (before, headers, after) = split(c)?;
    let expanded = preprocess(&format!("{}\n#undef word\n{headers}", runtime::shim()))?;
    // A line such as `# 1 "/usr/include/stdio.h"` says where the next lines are from.
    let mut is_users = false;
    let users_lines = expanded.split_inclusive('\n').filter(|line| {
        let marker = line.strip_prefix("# ").and_then(|marker| marker.split('"').nth(1));
        if let Some(file) = marker {
            is_users = !["/usr/", "<"].iter().any(|start| file.starts_with(start))
                && !file.ends_with(PREPROCESSED_FILE);
        }
        is_users && marker.is_none()
    });
    let users_text: String = users_lines.collect();
    let runtime = String::from_utf8_lossy(before);
    let found = insertions(&Scan::of(&users_text).mentions, &TakenNames::new(&runtime));
    let directives: String = found.into_values().flatten().collect();
    (!directives.is_empty())
        .then(|| [before, b"\n", directives.as_bytes(), headers.as_bytes(), after].concat())
}

/// What is before the user's headers, the headers, and what is after them.
fn split(code: &[u8]) -> Option<(&[u8], &str, &[u8])> {
    let start = memmem::find(code, HEADERS.as_bytes())?;
    let end = memmem::rfind(code, HEADERS_END.as_bytes())? + 1;
    Some((&code[..start], str::from_utf8(code.get(start..end)?).ok()?, &code[end..]))
}

struct TakenNames<'r> {
    everywhere: HashSet<&'r str>,
    on_windows: HashSet<&'r str>,
}

impl<'r> TakenNames<'r> {
    fn new(runtime: &'r str) -> Self {
        let listed = |text: &'r str| {
            text.lines().filter(|line| !line.starts_with('#')).flat_map(str::split_whitespace)
        };
        let words = runtime.split(|it: char| !it.is_ascii_alphanumeric() && it != '_');
        let own = words.filter(|word| word.starts_with("qs_") || word.starts_with("QS_"));
        Self {
            everywhere: listed(POSIX_NAMES).chain(own).chain(["main", "_exit", "_Exit"]).collect(),
            on_windows: listed(WINDOWS_NAMES).collect(),
        }
    }

    /// The directives that make way for `mention`, if its name is taken.
    fn directives(&self, mention: &Mention) -> Option<String> {
        let name = mention.name;
        let is_listed = mention.is_tag && !name.to_ascii_lowercase().starts_with("qs_");
        let key = if is_listed { format!(":{name}") } else { name.into() };
        let directives = match mention.kind {
            Kind::Macro | Kind::Inner => format!("#undef {name}\n"),
            _ => format!("#undef {name}\n#define {name} qs_user_{name}\n"),
        };
        if self.everywhere.contains(&*key) {
            Some(directives)
        } else {
            self.on_windows.contains(&*key).then(|| format!("#ifdef _WIN32\n{directives}#endif\n"))
        }
    }
}

/// The directives to insert at each offset.
type Insertions = BTreeMap<usize, BTreeSet<String>>;

/// A declaration may be of the system's own function, unless a definition follows it.
fn insertions(mentions: &[Mention], taken: &TakenNames) -> Insertions {
    let (mut insertions, mut defined) = (Insertions::new(), HashSet::new());
    let is_own = |mention: &&Mention| matches!(mention.kind, Kind::Definition | Kind::Macro);
    let all_defined: HashSet<_> = mentions.iter().filter(is_own).map(|it| it.name).collect();
    for mention in mentions.iter().rev() {
        let key = (mention.name, mention.is_tag);
        if mention.kind == Kind::Definition {
            defined.insert(key);
        }
        let needs_room = match mention.kind {
            Kind::Macro => true,
            // A name that is also defined at file scope is renamed, which is enough.
            Kind::Inner => !all_defined.contains(mention.name),
            _ => defined.contains(&key),
        };
        if needs_room && let Some(directives) = taken.directives(mention) {
            insertions.entry(mention.place).or_default().insert(directives);
        }
    }
    insertions
}

/// Lines keep their numbers. The C compiler counts the inserted lines even in a branch that it
/// skips, so the number is given again after each later branch.
fn insert(headers: &str, scan: &Scan, insertions: Insertions) -> String {
    let Some(&first) = insertions.keys().next() else { return headers.into() };
    let (mut text, mut copied) = (String::new(), 0);
    for (&place, line) in scan.lines.range(first..) {
        text += &headers[copied..place];
        text.extend(insertions.get(&place).into_iter().flatten().map(String::as_str));
        text += &format!("#line {line}\n");
        copied = place;
    }
    text + &headers[copied..]
}
