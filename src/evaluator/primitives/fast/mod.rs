//! Fast paths: Rust for the usual cases of the library's busiest functions.
//!
//! The definition in `qscm/std` says what a function does. A path either does exactly that, or
//! gives `None` before it has any effect that a program could see, and then the definition runs.
//! So no path words a fault.

/// Makes a file's table from `"name" => |attempt, parameters| result`.
macro_rules! paths {
    ($($name:literal => |$attempt:pat_param $(, $parameter:ident)*| $result:expr,)*) => {
        pub const PATHS: &[super::FastPath] = &[$({
            const ARITY: usize = <[&str]>::len(&[$(stringify!($parameter)),*]);
            super::FastPath {
                name: $name,
                arity: ARITY,
                build: |plan| plan.with::<ARITY>(|$attempt, [$($parameter),*]| $result),
            }
        }),*];
    };
}

mod attempt;
mod buffer;
mod bytes;
mod file;
mod io;
mod list;
mod map;
mod math;
mod string;
mod utf8;
mod vector;

use crate::evaluator::evaluation::machine::{Machine, Site};
use crate::evaluator::evaluation::node::{Node, Sequence, Store, node};
use crate::evaluator::evaluation::operand::Operand;
use crate::evaluator::evaluation::record::tag_of;
use crate::evaluator::values::value::Value;
use crate::syntax::ast::{Function, FunctionId, Module, Program};
use crate::syntax::source::Span;
use attempt::{Attempt, Context};

const TABLES: &[(&str, &[FastPath])] = &[
    ("std/bytes", bytes::PATHS),
    ("std/file", file::PATHS),
    ("std/io", io::PATHS),
    ("std/list", list::PATHS),
    ("std/map", map::PATHS),
    ("std/math", math::PATHS),
    ("std/string", string::PATHS),
    ("std/string", buffer::PATHS),
    ("std/string", utf8::PATHS),
    ("std/vector", vector::PATHS),
];

#[derive(Clone, Copy)]
pub struct FastPath {
    name: &'static str,
    pub arity: usize,
    build: fn(Plan) -> Operand,
}

impl FastPath {
    pub fn of(program: &Program, function: FunctionId) -> Option<Self> {
        let Function { name, span, parameters, itself, captures, .. } =
            &program.functions[function];
        let is_plain = itself.is_none() && captures.is_empty();
        if program.has_other_std || !is_plain || !program.is_in_std(*span) {
            return None;
        }
        let holds = |module: &&Module| {
            module.text.file == span.file && module.text.range().contains(&span.range().start)
        };
        let (module, name) = (program.modules.iter().find(holds)?, name.as_deref()?);
        let tables = TABLES.iter().filter(|(owner, _)| *owner == module.name);
        let mut paths = tables.flat_map(|(_, paths)| *paths).copied();
        paths.find(|path| path.name.as_bytes() == name && path.arity == parameters.len())
    }

    /// `arguments` fill the slots from the site's depth on, where `otherwise` finds them too.
    pub fn node(
        self,
        program: &Program,
        arguments: Vec<Store>,
        site: Site,
        otherwise: Operand,
    ) -> Operand {
        let record_of = |name: &str| {
            let module = program.modules.iter().find(|module| module.name == name)?;
            module.records.first().copied().map(tag_of)
        };
        let context =
            Context { site, buffer_tag: record_of("std/string"), map_tag: record_of("std/map") };
        (self.build)(Plan { arguments, context, otherwise })
    }
}

/// The parts of a node, which each path makes with its own code inlined.
struct Plan {
    arguments: Vec<Store>,
    context: Context,
    otherwise: Operand,
}

impl Plan {
    fn with<const ARITY: usize>(
        self,
        path: impl Fn(&mut Attempt, [Value; ARITY]) -> Option<Value> + Send + 'static,
    ) -> Operand {
        let Ok(arguments) = <[Store; ARITY]>::try_from(self.arguments) else {
            unreachable!("a path is chosen by its arity")
        };
        let node = Try::<ARITY, _> { path, context: self.context, otherwise: self.otherwise };
        Operand::new(Sequence(arguments, node))
    }
}

struct Try<const ARITY: usize, Path> {
    path: Path,
    context: Context,
    otherwise: Operand,
}

impl<const ARITY: usize, Path> Node for Try<ARITY, Path>
where
    Path: Fn(&mut Attempt, [Value; ARITY]) -> Option<Value> + Send + 'static,
{
    #[inline(always)]
    fn eval(&self, machine: &mut Machine, frame: usize) -> Value {
        let first = frame + self.context.site.depth;
        if machine.may_skip_steps()
            && let Some(&arguments) = machine.stack[first..].first_chunk()
            && let attempt = &mut (Attempt { machine, context: &self.context, top: first + ARITY })
            && let Some(result) = (self.path)(attempt, arguments)
        {
            return result;
        }
        fall_back(&self.otherwise, machine, frame)
    }
}

#[inline(never)]
fn fall_back(otherwise: &Operand, machine: &mut Machine, frame: usize) -> Value {
    otherwise.eval(machine, frame)
}

/// The qscm body of a function whose fast path has declined. This node runs the function's self
/// tail calls in its own loop, because trying the fast path at each turn could take quadratic time.
pub struct Definition {
    pub function: FunctionId,
    pub code: Operand,
    pub span: Span,
}

node!([] Definition, |self, machine, frame| loop {
    let result = self.code.eval(machine, frame);
    if result != Value::again(self.function) {
        return result;
    } else if !machine.step(&self.span) {
        return Value::STOP;
    }
});

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::bundle;
    use crate::syntax::loader::{Entry, load};

    fn names_with_paths(mut source: &[u8]) -> (Vec<&'static str>, Program) {
        let program = load(Entry::Text { name: "test", source: &mut source }, true).ok().unwrap();
        let paths = (0..program.functions.len()).filter_map(|id| FastPath::of(&program, id));
        let mut names: Vec<_> = paths.map(|path| path.name).collect();
        names.sort_unstable();
        (names, program)
    }

    #[test]
    fn each_path_belongs_to_one_function_even_in_a_bundle() {
        let mut all: Vec<_> = TABLES.iter().flat_map(|table| table.1).map(|p| p.name).collect();
        all.sort_unstable();
        let imports: String = TABLES.iter().map(|(name, _)| format!("(import {name:?})")).collect();
        let (names, program) = names_with_paths(imports.as_bytes());
        assert_eq!(names, all);
        assert_eq!(names_with_paths(&bundle::write(&program)).0, all);
    }
}
