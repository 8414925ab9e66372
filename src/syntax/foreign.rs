//! What a program declares with `extern`, `link` and `export`.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use super::ast::{DeclarationId, GlobalId};
use super::source::Span;

pub const MOST_PARAMETERS: usize = 100;

/// The `extern`, `link` and `export` declarations of one file.
#[derive(Default)]
pub struct Interface {
    pub headers: Vec<Header>,
    pub declarations: Vec<DeclarationId>,
    pub libraries: Vec<Library>,
    pub exports: Vec<Export>,
}

#[derive(Clone)]
pub struct Header {
    pub spelling: Vec<u8>,
    pub span: Span,
    pub local: Option<Arc<LocalHeader>>,
}

/// A header that is part of the program.
pub struct LocalHeader {
    /// The header's text, with each `#include` of a file beside it replaced by that file's text.
    pub text: Vec<u8>,
    /// The files that went into the text, the header itself first. A header from a bundle has none.
    pub paths: Vec<PathBuf>,
}

#[derive(Clone)]
pub struct Library {
    pub name: String,
    pub span: Span,
}

pub struct Declaration {
    /// What C or the host calls it.
    pub name: String,
    pub global: GlobalId,
    pub span: Span,
    pub is_from_host: bool,
    pub is_constant: bool,
    pub signature: Signature,
}

pub struct Export {
    /// What follows a library's prefix in C.
    pub public_name: String,
    /// The span of the export's name.
    pub span: Span,
    pub global: Option<GlobalId>,
    pub parameter_count: usize,
}

pub struct Signature {
    pub parameters: Vec<Type>,
    pub result: Type,
}

pub struct Type {
    pub kind: TypeKind,
    pub spelling: Option<String>,
}

pub enum TypeKind {
    Int,
    Float,
    String,
    Bytes,
    Handle,
    Void,
    Fun(Box<Signature>),
}

impl Interface {
    /// Whether the file has no `link` or `export`, and so matters only to code that uses its names.
    pub fn is_only_declarations(&self) -> bool {
        self.libraries.is_empty() && self.exports.is_empty()
    }
}

impl TypeKind {
    pub fn word(&self) -> &'static str {
        match self {
            Self::Int => "int",
            Self::Float => "float",
            Self::String => "string",
            Self::Bytes => "bytes",
            Self::Handle => "handle",
            Self::Void => "void",
            Self::Fun(_) => "fun",
        }
    }
}

// Declarations and their types are displayed as qscm source.

impl fmt::Display for Declaration {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.is_constant {
            true => write!(formatter, "({} {})", self.name, self.signature.result),
            false => write!(formatter, "({} {})", self.name, self.signature),
        }
    }
}

impl fmt::Display for Signature {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let parameters: Vec<_> = self.parameters.iter().map(Type::to_string).collect();
        write!(formatter, "({}) {}", parameters.join(" "), self.result)
    }
}

impl fmt::Display for Type {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match (&self.kind, &self.spelling) {
            (TypeKind::Fun(signature), _) => write!(formatter, "(fun {signature})"),
            (kind, Some(spelling)) => write!(formatter, "({} \"{spelling}\")", kind.word()),
            (kind, None) => formatter.write_str(kind.word()),
        }
    }
}
