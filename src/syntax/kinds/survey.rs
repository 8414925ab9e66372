//! What the analysis reads off the source before it starts.

use rustc_hash::FxHashMap;

use crate::syntax::ast::{
    Expr, ExprKind, FunctionId, GlobalId, LocalId, Meaning, Module, Program, RecordId, Test,
};
use crate::syntax::primitive::Primitive;
use crate::syntax::record::Operation;

const LARGEST_CONSTRUCTOR: usize = 60;

pub struct Survey<'p> {
    /// The top-level forms, and the tests that expect no fault.
    pub roots: Vec<Root<'p>>,
    pub functions: Vec<Outline>,
    /// For each kind of record, whether it is a map, a stack or the like. One of those keeps its
    /// fields apart from those of others that are made elsewhere.
    pub is_container: Vec<bool>,
    /// How many expressions the program has.
    pub size: usize,
    /// For each local, whether it matters just which integer or literal it holds.
    pub is_inspected: Vec<bool>,
    pub is_assigned: Vec<bool>,
    /// The value in the `def` of each global that has only one.
    pub definitions: Vec<Option<&'p Expr>>,
    pub inherited: FxHashMap<GlobalId, Meaning>,
    /// The library's function that fills in a template, which is its second parameter.
    pub formatter: Option<FunctionId>,
    /// Whether any function is an entry, so that the program is likely to be a part of another.
    pub is_library: bool,
    /// How many places outside tests name each global.
    reads: Vec<usize>,
    is_in_test: bool,
}

#[derive(Clone, Copy)]
pub struct Root<'p> {
    pub expr: &'p Expr,
    pub is_users: bool,
}

#[derive(Clone, Copy, Default)]
pub struct Outline {
    /// How many expressions it has, outside its inner functions.
    pub size: usize,
    /// Whether it is written out in a file to warn about. The library is one only if it is being
    /// checked.
    pub is_users: bool,
    /// How many places name it, or the global function that it is in.
    pub uses: usize,
    pub is_global: bool,
    /// Whether it is for code outside the program to call: it is provided, exported, or used by tests alone.
    pub is_entry: bool,
    /// Whether it gives a vector or a container that it has just made.
    pub is_constructor: bool,
}

impl<'p> Survey<'p> {
    pub fn of(program: &'p Program) -> Self {
        let checks_std = program.modules.last().is_some_and(Module::is_std);
        let modules = || program.modules.iter();
        let mut survey = Self {
            roots: Vec::new(),
            functions: vec![Outline::default(); program.functions.len()],
            is_container: vec![false; program.records.len()],
            size: 0,
            is_library: false,
            is_in_test: false,
            reads: vec![0; program.globals.len()],
            is_inspected: vec![false; program.locals.len()],
            is_assigned: (0..program.locals.len())
                .map(|it| program.assigned.contains(&it))
                .collect(),
            definitions: vec![None; program.globals.len()],
            inherited: modules().flat_map(|module| module.inherited.iter().copied()).collect(),
            formatter: program.functions.iter().position(|function| {
                function.name.as_deref() == Some(b"buffer-add-format!")
                    && function.parameters.len() == 3
                    && program.is_in_std(function.span)
            }),
        };
        let mut uses = Vec::new();
        for module in modules() {
            let is_users = checks_std || !module.is_std();
            let is_sound = |test: &&Test| test.expected_fault.is_none();
            let tests = module.tests.iter().filter(is_sound).map(|test| (&test.body, true));
            for (expr, is_test) in module.forms.iter().map(|form| (form, false)).chain(tests) {
                survey.roots.push(Root { expr, is_users });
                survey.is_in_test = is_test;
                survey.visit(program, expr, (None, is_users), &mut uses);
            }
        }
        survey.find_inspected(program, &uses);
        survey.count_uses(program);
        survey.find_containers(program, &uses);
        survey.find_constructors(program);
        survey.find_entries(program);
        survey
    }

    /// Adds each call and `match` to `uses`.
    fn visit(
        &mut self,
        program: &'p Program,
        expr: &'p Expr,
        (owner, is_users): (Option<FunctionId>, bool),
        uses: &mut Vec<&'p Expr>,
    ) {
        self.size += 1;
        if let Some(owner) = owner {
            self.functions[owner].size += 1;
        }
        match &expr.kind {
            ExprKind::Def(global, value) if program.globals[*global].is_set_once => {
                self.definitions[*global] = Some(value);
            }
            ExprKind::Global(global) if !self.is_in_test => self.reads[*global] += 1,
            ExprKind::Call(..) | ExprKind::Match(..) | ExprKind::Loop(..) => uses.push(expr),
            _ => {}
        }
        expr.for_each_child(&mut |child| self.visit(program, child, (owner, is_users), uses));
        if let ExprKind::Fun(id) | ExprKind::Loop(id, _) = expr.kind {
            let body = &program.functions[id].body.kind;
            self.functions[id].is_users = is_users
                && !matches!(
                    body,
                    ExprKind::Operate(..) | ExprKind::Foreign(_) | ExprKind::Leave(_)
                );
            self.visit(program, &program.functions[id].body, (Some(id), is_users), uses);
        }
    }

    fn find_entries(&mut self, program: &Program) {
        let Some(last) = program.modules.last() else { return };
        let public =
            last.public_globals().filter(|id| last.provided.is_some() || self.reads[*id] == 0);
        let exported = program.modules.iter().flat_map(|module| &module.interface.exports);
        let entries: Vec<_> = public.chain(exported.filter_map(|it| it.global)).collect();
        for global in entries {
            if let Some(ExprKind::Fun(id)) = self.definitions[global].map(|value| &value.kind) {
                self.functions[*id].is_entry = self.functions[*id].is_users;
                self.is_library |= self.functions[*id].is_users;
            }
        }
    }

    fn count_uses(&mut self, program: &Program) {
        fn spread(program: &Program, expr: &Expr, uses: usize, outlines: &mut [Outline]) {
            expr.for_each_child(&mut |child| spread(program, child, uses, outlines));
            if let ExprKind::Fun(id) | ExprKind::Loop(id, _) = expr.kind {
                outlines[id].uses = uses;
                spread(program, &program.functions[id].body, uses, outlines);
            }
        }
        for (value, reads) in self.definitions.iter().zip(&self.reads) {
            let Some(value) = value else { continue };
            spread(program, value, *reads, &mut self.functions);
            if let ExprKind::Fun(id) = value.kind {
                self.functions[id].is_global = program.functions[id].captures.is_empty();
            }
        }
    }

    /// A local is inspected if it is compared, matched or stored in a record, or is passed to a
    /// parameter that is inspected. Such a value is often a tag that says what another one is.
    fn find_inspected(&mut self, program: &Program, uses: &[&Expr]) {
        let local_in = |expr: &Expr| match expr.kind {
            ExprKind::Local(local) => Some(local),
            _ => None,
        };
        let template = self.formatter.map(|id| program.functions[id].parameters[1]);
        let mut inspected: Vec<LocalId> = template.into_iter().collect();
        let mut sources: FxHashMap<LocalId, Vec<LocalId>> = FxHashMap::default();
        for expr in uses {
            let (callee, arguments) = match &expr.kind {
                ExprKind::Match(subject, _) => {
                    inspected.extend(local_in(subject));
                    continue;
                }
                ExprKind::Call(callee, arguments) => (self.resolve(callee), arguments),
                ExprKind::Loop(_, arguments) => (*expr, arguments),
                _ => continue,
            };
            match callee.kind {
                ExprKind::Primitive(Primitive::Equal) => {
                    inspected.extend(arguments.iter().filter_map(local_in));
                }
                ExprKind::Fun(id) | ExprKind::Loop(id, _) => {
                    let function = &program.functions[id];
                    if matches!(function.body.kind, ExprKind::Operate(_, Operation::Make, _)) {
                        inspected.extend(arguments.iter().filter_map(local_in));
                    }
                    for (parameter, argument) in function.parameters.iter().zip(arguments) {
                        sources.entry(*parameter).or_default().extend(local_in(argument));
                    }
                }
                _ => {}
            }
        }
        while let Some(local) = inspected.pop() {
            self.is_inspected[local] = true;
            inspected.extend(sources.remove(&local).unwrap_or_default());
        }
    }

    /// A container is made around a new vector, or has just one field, which can change.
    fn find_containers(&mut self, program: &Program, uses: &[&Expr]) {
        for expr in uses {
            let ExprKind::Call(callee, arguments) = &expr.kind else { continue };
            let Some(id) = self.record_made_by(program, callee) else { continue };
            self.is_container[id] |= arguments.iter().any(|argument| self.is_new_vector(argument))
                || matches!(&program.records[id].fields[..], [only] if only.is_mutable);
        }
    }

    fn record_made_by(&self, program: &Program, callee: &Expr) -> Option<RecordId> {
        let ExprKind::Fun(id) = self.resolve(callee).kind else { return None };
        match program.functions[id].body.kind {
            ExprKind::Operate(record, Operation::Make, _) => Some(record),
            _ => None,
        }
    }

    fn is_new_vector(&self, expr: &Expr) -> bool {
        matches!(&expr.kind, ExprKind::Call(callee, _)
            if matches!(self.resolve(callee).kind, ExprKind::Primitive(Primitive::MakeVector)))
    }

    /// A function that wraps a constructor is found only if it is defined after that constructor.
    fn find_constructors(&mut self, program: &Program) {
        for (id, function) in program.functions.iter().enumerate() {
            let outline = self.functions[id];
            self.functions[id].is_constructor = outline.is_global
                && outline.size <= LARGEST_CONSTRUCTOR
                && self.gives_new_object(program, &function.body, &mut Vec::new());
        }
    }

    /// `new` has the locals that hold a new vector or container.
    fn gives_new_object(&self, program: &Program, expr: &Expr, new: &mut Vec<LocalId>) -> bool {
        match &expr.kind {
            ExprKind::Local(local) => new.contains(local),
            ExprKind::Do(_, last) => self.gives_new_object(program, last, new),
            ExprKind::Let(bindings, body) => {
                for (local, value) in bindings {
                    if self.gives_new_object(program, value, new) {
                        new.push(*local);
                    }
                }
                self.gives_new_object(program, body, new)
            }
            ExprKind::Call(callee, _) => {
                let made = self.record_made_by(program, callee);
                self.is_new_vector(expr)
                    || made.is_some_and(|id| self.is_container[id])
                    || matches!(self.resolve(callee).kind, ExprKind::Fun(id) if self.functions[id].is_constructor)
            }
            _ => false,
        }
    }

    /// The value in the `def` of `expr`, if that is a global with only one, or else `expr`.
    fn resolve<'e>(&'e self, expr: &'e Expr) -> &'e Expr {
        match expr.kind {
            ExprKind::Global(global) => self.definitions[global].unwrap_or(expr),
            _ => expr,
        }
    }
}
