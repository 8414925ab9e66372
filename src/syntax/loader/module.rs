//! Turns the forms of one file into a [`Module`], by running the resolver's steps in order.

use super::{Folder, Loader};
use crate::syntax::ast::{Import, Module, ModuleId};
use crate::syntax::reader::{Datum, nesting};
use crate::syntax::resolve::{Resolver, find_definitions};
use crate::syntax::scope::FileScope;
use crate::syntax::source::Span;
use crate::syntax::stack::with_room;
use crate::syntax::stdlib;

impl Loader<'_> {
    pub(super) fn add_to_scope(
        &mut self,
        scope: &mut FileScope,
        name: String,
        text: Span,
        forms: &[Datum],
        folder: &Folder,
    ) -> Option<ModuleId> {
        let nesting = nesting(forms);
        let module = with_room(nesting, || {
            self.program.nesting = self.program.nesting.max(nesting);
            self.resolve_module(scope, name, text, forms, folder)
        });
        if module.is_none() {
            self.too_deep = Some(nesting);
        }
        module
    }

    fn resolve_module(
        &mut self,
        scope: &mut FileScope,
        name: String,
        text: Span,
        forms: &[Datum],
        folder: &Folder,
    ) -> ModuleId {
        let mut exports = Vec::new();
        for form in forms {
            find_definitions(form, &mut |name, span| {
                match scope.own.get(name) {
                    // The host may have made it.
                    Some(id) => _ = self.program.globals[*id].span.get_or_insert(span),
                    None => exports.push(scope.declare(self.program, name, Some(span))),
                }
            });
        }
        let imports = self.load_imports(forms, folder, scope);
        let is_std = scope.is_std;
        let is_link = |form: &Datum| form.parts_after(b"link").is_some();
        let has_links = !scope.has_global(b"link");
        let wanted = forms.iter().filter(|form| self.resolves_code || (has_links && is_link(form)));
        let mut resolver = Resolver::new(self.program, scope, &mut self.rejections);
        let records = resolver.declare_records(forms, &mut exports);
        resolver.declare_externs(forms, &mut exports);
        let provided = resolver.provided(forms, &records);
        let forms: Vec<_> = wanted.filter_map(|form| resolver.top_level(form)).collect();
        resolver.check_exports(&forms);
        let Resolver { mut interface, tests, .. } = resolver;
        for header in &mut interface.headers {
            header.local = self.local_header(header, folder, is_std);
        }
        let inherit =
            |id: &usize| Some((*id, scope.lookup_outside(&self.program.globals[*id].name).ok()?));
        let inherited = exports.iter().chain(scope.awaited.values()).filter_map(inherit).collect();
        self.program.std_texts.extend(is_std.then_some(text));
        let module = Module {
            name,
            text,
            imports,
            exports,
            records,
            provided,
            inherited,
            interface,
            is_loaded: false,
            forms,
            tests,
        };
        self.program.has_other_std |= module.is_std() && !self.is_built_in(&module);
        self.program.modules.push(module);
        self.program.modules.len() - 1
    }

    /// Whether `module` has the built-in text, with its usual imports, and is no second copy.
    fn is_built_in(&self, module: &Module) -> bool {
        let modules = &self.program.modules;
        let is_usual = |import: &Import| import.spelling == modules[import.module].name.as_bytes();
        stdlib::find(module.name.as_bytes()).is_some_and(|(name, text)| {
            name == module.name && text.as_bytes() == self.program.text(module.text)
        }) && module.imports.iter().all(is_usual)
            && modules.iter().all(|earlier| earlier.name != module.name)
    }
}
