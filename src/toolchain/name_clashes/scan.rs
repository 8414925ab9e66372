//! Finds the names that C declares, without preprocessing it.
//!
//! It goes by the shape of each declaration, so it misses a name that a macro declares. Text that
//! is not C gives useless names, and no error.

use std::collections::BTreeMap;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Declaration,
    /// Any `static` declaration counts as a definition, since it cannot be of the system's name.
    Definition,
    Macro,
    /// A local, a parameter or a member. It can clash only with a macro.
    Inner,
}

pub struct Mention<'t> {
    pub name: &'t str,
    /// Whether it is the tag of a struct, a union or an enum.
    pub is_tag: bool,
    pub kind: Kind,
    /// The offset of a macro's directive, or else of the innermost `#if` branch around the name.
    pub place: usize,
}

#[derive(Default)]
pub struct Scan<'t> {
    pub mentions: Vec<Mention<'t>>,
    /// The number of the line at each offset that could be a mention's `place`.
    pub lines: BTreeMap<usize, usize>,
}

#[derive(Clone, Copy)]
struct Token<'t> {
    text: &'t str,
    /// The offset at which its branch starts.
    branch: usize,
    /// How many braces are open around the token. A brace does not count itself.
    depth: usize,
}

const BASIC_TYPES: [&str; 9] =
    ["void", "char", "short", "int", "long", "unsigned", "float", "double", "bool"];
const TAG_WORDS: [&str; 3] = ["struct", "union", "enum"];
/// A name straight after one of these is a type.
const QUALIFIERS: [&str; 6] = ["static", "extern", "typedef", "inline", "const", "volatile"];

impl<'t> Scan<'t> {
    pub fn of(text: &'t str) -> Self {
        let mut scan = Self::default();
        let tokens = scan.read_tokens(text);
        let mut start = 0;
        for (index, token) in tokens.iter().enumerate() {
            let is_body = token.text == "{" && index > start && tokens[index - 1].text == ")";
            if token.depth == 0 && (token.text == ";" || is_body) {
                let declaration = &tokens[start..=index];
                // The rest of a function's body comes before the next declaration.
                let is_leftover = |token: &&Token| token.depth > 0 || token.text == "}";
                let declaration =
                    &declaration[declaration.iter().take_while(is_leftover).count()..];
                scan.add_tags(declaration);
                scan.add_declarators(declaration);
                start = index + 1;
            }
        }
        scan.add_inner_names(&tokens);
        scan
    }

    /// Finds the names that follow a basic type, and the enumerators, at any depth.
    fn add_inner_names(&mut self, tokens: &[Token<'t>]) {
        // Inside a list of declarators or enumerators, how many brackets are open in the list.
        let (mut list, mut is_name_next) = (None, false);
        for (index, token) in tokens.iter().enumerate() {
            let follows_enum =
                || tokens[index.max(2) - 2..index].iter().any(|it| it.text == "enum");
            let is_type = BASIC_TYPES.contains(&token.text) || token.text.ends_with("_t");
            if is_name_next && token.depth > 0 && is_name(token.text) && !is_type {
                let (name, place) = (token.text, token.branch);
                self.mentions.push(Mention { name, is_tag: false, kind: Kind::Inner, place });
            }
            (list, is_name_next) = match (token.text, list) {
                (_, None | Some(0)) if is_type => (Some(0), true),
                ("{", _) if follows_enum() => (Some(0), true),
                // Straight after a type, a comma is between a macro's arguments.
                (",", Some(0)) if !is_name_next => (list, true),
                ("*", _) => (list, is_name_next),
                ("(" | "[" | "{", Some(open)) => (Some(open + 1), false),
                (")" | "]" | "}", Some(open @ 1..)) => (Some(open - 1), false),
                (")" | "]" | "}" | ";", _) => (None, false),
                _ => (list, false),
            };
        }
    }

    /// Gives the tokens outside directives, and notes the macros and the branches.
    fn read_tokens(&mut self, text: &'t str) -> Vec<Token<'t>> {
        let (mut tokens, mut depth) = (Vec::<Token>::new(), 0_usize);
        // The start of each open branch, and the depth of braces at its `#if`.
        let mut branches = vec![(0, 0)];
        let (mut start, mut number) = (0, 1_usize);
        self.lines.insert(0, number);
        while start < text.len() {
            let (words, length) = read_line(&text[start..]);
            let end = start + length;
            let mut next_number = number.saturating_add(text[start..end].matches('\n').count());
            match words[..] {
                ["#", word @ ("if" | "ifdef" | "ifndef" | "elif" | "else" | "endif"), ..] => {
                    if word.starts_with("if") {
                        branches.push((end, depth));
                    } else if let [_, .., innermost] = &mut branches[..] {
                        match word {
                            "endif" => _ = branches.pop(),
                            _ => (innermost.0, depth) = (end, innermost.1),
                        }
                    }
                    self.lines.insert(end, next_number);
                }
                ["#", "line", given, ..] => next_number = given.parse().unwrap_or(next_number),
                ["#", "define", name, ..] => {
                    self.mentions.push(Mention {
                        name,
                        is_tag: false,
                        kind: Kind::Macro,
                        place: start,
                    });
                    self.lines.insert(start, number);
                }
                ["#", ..] => {}
                _ => {
                    let branch = branches[branches.len() - 1].0;
                    for text in words {
                        // The braces of `extern "C" {` leave what is in them at file scope.
                        let is_linkage = tokens.last().is_some_and(|last| last.text == "\"C\"");
                        let text = if text == "{" && is_linkage { ";" } else { text };
                        depth = depth.saturating_sub((text == "}").into());
                        tokens.push(Token { text, branch, depth });
                        depth += usize::from(text == "{");
                    }
                }
            }
            (start, number) = (end, next_number);
        }
        tokens
    }

    fn add(&mut self, token: &Token<'t>, is_tag: bool, is_definition: bool) {
        let kind = if is_definition { Kind::Definition } else { Kind::Declaration };
        self.mentions.push(Mention { name: token.text, is_tag, kind, place: token.branch });
    }

    /// Tags and enumerators have file scope even inside a struct.
    fn add_tags(&mut self, declaration: &[Token<'t>]) {
        let mut is_in_enum = false;
        for (index, window) in declaration.windows(3).enumerate() {
            let [before, token, after] = [window[0].text, window[1].text, window[2].text];
            let follows_enum = || before == "enum" || declaration[index.max(1) - 1].text == "enum";
            if token == "{" || token == "}" {
                is_in_enum = token == "{" && follows_enum();
            } else if is_name(token) && TAG_WORDS.contains(&before) {
                self.add(&window[1], true, after == "{");
            } else if is_in_enum && matches!((before, after), ("{" | ",", "," | "=" | "}")) {
                self.add(&window[1], false, true);
            }
        }
    }

    fn add_declarators(&mut self, declaration: &[Token<'t>]) {
        let tokens: Vec<_> = declaration.iter().filter(|token| token.depth == 0).collect();
        let text = |index: usize| tokens.get(index).map_or("", |token| token.text);
        let has = |word| tokens.iter().any(|token| token.text == word);
        let is_own = has("static") || has("typedef") || text(tokens.len().max(1) - 1) == "{";
        // For each open bracket, whether it only groups a declarator, as in `int (*name)(void)`.
        let (mut brackets, mut is_in_value) = (Vec::new(), false);
        for (index, token) in tokens.iter().enumerate() {
            match token.text {
                "(" | "[" => brackets.push(token.text == "(" && text(index + 1) == "*"),
                ")" | "]" => _ = brackets.pop(),
                "=" | "," if brackets.is_empty() => is_in_value = token.text == "=",
                name if is_name(name)
                    && index > 0
                    && !is_in_value
                    && !brackets.contains(&false) =>
                {
                    let (before, after) = (text(index - 1), text(index + 1));
                    let is_function = after == "(" && text(index + 2) != "*";
                    let is_variable =
                        matches!(after, ";" | "," | "=" | "[" | ")" | "__attribute__");
                    let is_type =
                        TAG_WORDS.contains(&before) || (index == 1 && QUALIFIERS.contains(&before));
                    if (is_function || is_variable) && !is_type {
                        self.add(token, false, is_own || (is_variable && !has("extern")));
                    }
                }
                _ => {}
            }
        }
    }
}

fn is_name(token: &str) -> bool {
    token.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
}

/// The tokens of the first line, and its length. A comment or a backslash can continue it.
fn read_line(text: &str) -> (Vec<&str>, usize) {
    let (mut tokens, mut at) = (Vec::new(), 0);
    let is_in_word = |it: char| it.is_alphanumeric() || it == '_';
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let (length, is_token) = match first {
            '\n' => return (tokens, at + 1),
            '\\' if rest.starts_with("\\\n") => (2, false),
            '/' if rest.starts_with("/*") => {
                (rest[2..].find("*/").map_or(rest.len(), |end| end + 4), false)
            }
            '/' if rest.starts_with("//") => (length_until(rest, b'\n'), false),
            '"' | '\'' => {
                let inside = 1 + length_until(&rest[1..], first as u8);
                (inside + usize::from(rest[inside..].starts_with(first)), true)
            }
            _ if is_in_word(first) => (rest.find(|it| !is_in_word(it)).unwrap_or(rest.len()), true),
            _ => (first.len_utf8(), !first.is_whitespace()),
        };
        tokens.extend(is_token.then(|| &rest[..length]));
        at += length;
    }
    (tokens, at)
}

/// The length up to `end` or to the end of the line, where no backslash escapes it.
fn length_until(text: &str, end: u8) -> usize {
    let mut is_escaped = false;
    let is_end = |byte: u8| {
        let is_end = !is_escaped && (byte == end || byte == b'\n');
        is_escaped = !is_escaped && byte == b'\\';
        is_end
    };
    text.bytes().position(is_end).unwrap_or(text.len())
}
