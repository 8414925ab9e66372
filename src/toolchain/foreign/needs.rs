//! What a program needs of C, or a part of that.

use crate::syntax::ast::{DeclarationId, Module, Program};
use crate::syntax::bundle;
use crate::syntax::foreign::{Header, Library};
use crate::syntax::text::string_literal;

#[derive(Clone, Default)]
pub struct Needs {
    pub libraries: Vec<Library>,
    pub headers: Vec<Header>,
    pub declarations: Vec<DeclarationId>,
}

impl Needs {
    pub fn of(program: &Program, modules: &[Module]) -> Self {
        let mut needs = Self::default();
        for interface in modules.iter().map(|module| &module.interface) {
            let ids = interface.declarations.iter().copied();
            needs.declarations.extend(ids.filter(|id| !program.declarations[*id].is_from_host));
            let (libraries, headers) = (interface.libraries.clone(), interface.headers.clone());
            needs.extend(program, Self { libraries, headers, declarations: Vec::new() });
        }
        needs
    }

    pub fn is_empty(&self) -> bool {
        self.libraries.is_empty() && self.headers.is_empty()
    }

    /// A file that has been read again, and a name that is declared again, replace the old.
    pub fn extend(&mut self, program: &Program, later: Self) {
        for library in later.libraries {
            // A static library must come after all that need it.
            self.libraries.retain(|earlier| earlier.name != library.name);
            self.libraries.push(library);
        }
        for header in later.headers {
            match self.headers.iter_mut().find(|earlier| is_same(earlier, &header)) {
                Some(earlier) => earlier.local = header.local,
                None => self.headers.push(header),
            }
        }
        let global = |id: &DeclarationId| program.declarations[*id].global;
        self.declarations
            .retain(|id| !later.declarations.iter().any(|new| global(new) == global(id)));
        self.declarations.extend(later.declarations);
    }

    pub fn flags(&self) -> Vec<String> {
        self.libraries.iter().map(|library| format!("-l{}", library.name)).collect()
    }

    /// The bundle of a program that has just these externs. With `uses_them`, it also uses each.
    pub fn bundle(&self, program: &Program, uses_them: bool) -> Vec<u8> {
        let mut bundle = bundle::HEADER.to_vec();
        let mut text = String::new();
        for header in &self.headers {
            bundle.extend(bundle::header_marker(header));
            let spelling = string_literal(&header.spelling);
            bundle.extend(format!("))) file \"header\"\n(extern {spelling})\n").bytes());
        }
        for declaration in self.declarations.iter().map(|id| &program.declarations[*id]) {
            text += &format!("))) file \"extern\"\n(extern \"stddef.h\" {declaration})\n");
            if uses_them {
                text += &format!("(def in-use 0) (def in-use {})\n", declaration.name);
            }
        }
        bundle.extend(text.bytes());
        bundle
    }
}

fn is_same(a: &Header, b: &Header) -> bool {
    match (&a.local, &b.local) {
        (None, None) => a.spelling == b.spelling,
        (Some(a), Some(b)) if a.paths.is_empty() => a.text == b.text,
        (Some(a), Some(b)) => a.paths.first() == b.paths.first(),
        _ => false,
    }
}
