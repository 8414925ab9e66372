//! What each fault says.

use super::{Cause, Needs};
use crate::evaluator::values::heap::{Block, Heap};
use crate::evaluator::values::value::{
    FILE, FLOAT, HANDLE, HOST, INTEGER, OBJECT, PAIR, POINTER, RECORD, VECTOR, Value, kind_name,
};
use crate::syntax::ast::{FunctionId, Program};
use crate::syntax::diagnostic::Diagnostic;
use crate::syntax::primitive::Primitive;
use crate::syntax::source::Span;
use crate::syntax::text::{
    counted, float_text, quoted, readable, string_literal, takes_but_is_given,
};
use crate::syntax::{complaint, hint};

const LONGEST_STRING: usize = 60;

pub struct Wording<'a> {
    pub program: &'a Program,
    pub heap: &'a Heap,
    pub span: Span,
    pub users_place: Span,
}

impl Wording<'_> {
    pub fn cause(&self, cause: &Cause) -> Diagnostic {
        let files = &self.program.files;
        let name = |primitive: Primitive| format!("`{}`", primitive.public_name());
        match *cause {
            Cause::WrongKind { primitive, position, expected, given } => {
                let message = complaint::wrong_kind(
                    primitive,
                    position,
                    kind_name(expected),
                    &self.value(given),
                );
                let label = match expected {
                    PAIR if given.is_zero() => "0 is the empty list",
                    FILE if given.is_zero() => "`open-file` gives 0 when it fails",
                    _ => "",
                };
                let help = match (expected, given.kind()) {
                    (INTEGER, FLOAT) => Some(hint::for_unwanted_float(primitive)),
                    (FLOAT, INTEGER) => Some(hint::for_wanted_float(Some(given.bits))),
                    _ => None,
                };
                help.into_iter().fold(self.at(message, label), Diagnostic::help)
            }
            Cause::WrongOperands(primitive, a, b) => self
                .at(complaint::wrong_operands(primitive, &self.value(a), &self.value(b)), "")
                .help(complaint::operands_help(primitive, a.is_float() || b.is_float())),
            Cause::Needs(needs, given) => self.needs(needs, given),
            Cause::BadRange(start, end) if start.kind() == POINTER && end.kind() == POINTER => {
                self.different_blocks("`for`", start, end)
            }
            Cause::BadRange(start, end) => self
                .at(complaint::bad_range(&self.value(start), &self.value(end)), "")
                .help("it takes two integers, or two pointers into one block"),
            Cause::UnendedString(reader, start) => {
                let length = self.block(start).bytes.len() as i64;
                let bits = if start.bits < 0 { start.bits } else { start.bits.max(length) };
                self.outside_block(&format!("{reader} reads"), Value { bits, ..start })
            }
            Cause::NoMatch(value) if value.is_integer() => {
                self.at(complaint::no_match(&value.bits.to_string()), "")
            }
            Cause::NoMatch(value) => {
                let text = self.heap.string_at(value).filter(|text| text.len() <= LONGEST_STRING);
                let shown = text.map_or_else(|| self.value(value), string_literal);
                self.at(complaint::no_match(&shown), "")
            }
            Cause::Raised(record) => self.at(self.uncaught(record), ""),
            Cause::Escaping { .. } => self.at("an `escape` cannot leave a callback".into(), ""),
            Cause::LateEscape(form) => self.at("the `escape` has ended".into(), "").label(
                files,
                form,
                "its function can be called only while this runs",
            ),
            Cause::FailedWrite(ref message) => self.at(message.clone(), ""),
            Cause::FailedAssertion(_) => self.at("assertion failed".into(), ""),
            Cause::Rejected(ref diagnostic) | Cause::Relayed(_, ref diagnostic) => {
                (**diagnostic).clone()
            }
            Cause::OutsideBlock(primitive, pointer) => {
                let verb = if primitive == Primitive::Set { "writes" } else { "reads" };
                self.outside_block(&format!("{} {verb}", name(primitive)), pointer)
            }
            Cause::RunOutsideBlock { primitive, is_write, start, count } => {
                let access =
                    format!("{} {}", name(primitive), if is_write { "writes" } else { "reads" });
                let label =
                    format!("{} from offset {}", counted(count as usize, "byte"), start.bits);
                self.labelled_outside_block(&access, start, &label)
            }
            Cause::ClosedFile(primitive, file) => {
                let file = &self.heap.files.entries[file.index()];
                let path = quoted(file.path.as_os_str().as_encoded_bytes());
                self.at(
                    format!("{} is given the file {path}, which is closed", name(primitive)),
                    "",
                )
                .label_if_any(files, file.opened_at, "it was opened here")
                .label_if_any(files, file.closed_at, "it was closed here")
            }
            Cause::OutsideVector(primitive, vector, index) => {
                let length = counted(self.heap.vectors.entries[vector.index()].len(), "item");
                self.at(
                    format!("{} is outside a vector of {length}", name(primitive)),
                    &format!("index {index}"),
                )
            }
            Cause::ReadOnly(pointer) => {
                let diagnostic = self.at(
                    "a string literal cannot be written".into(),
                    &format!("offset {}", pointer.bits),
                );
                self.with_origin(diagnostic, pointer, "this")
                    .help("copy it into a block from `new`")
            }
            Cause::DifferentBlocks(primitive, a, b) => {
                self.different_blocks(&name(primitive), a, b)
            }
            Cause::ClosuresCompared(function) => self
                .at("`=` is given two different closures of one `fun`".into(), "")
                .label(files, self.program.functions[function].span, "both were made here")
                .note("compiled code may share them, so there is no one answer"),
            Cause::NotAFunction(value) => {
                let integer = value.is_integer().then_some(value.bits);
                self.at(complaint::not_a_function(integer, &self.value(value)), "")
            }
            Cause::Arity(callee, given) => self.arity(callee, given),
            Cause::Unset(global) => {
                let global = &self.program.globals[global];
                let state = if global.span.is_some() {
                    "is read before its `def` has run"
                } else {
                    "is not defined yet"
                };
                self.at(format!("{} {state}", quoted(&global.name)), "").label_if_any(
                    files,
                    global.span,
                    "it is defined here",
                )
            }
            Cause::DivisionByZero => self.at("division by zero".into(), ""),
            Cause::NegativeSize(primitive, size) => {
                self.at(format!("{} is given a negative size, {size}", name(primitive)), "")
            }
            Cause::OutOfStack(calls) => self
                .at(format!("out of stack, with {} in progress", counted(calls, "call")), "")
                .help("check that the recursion ends; only a call in tail position takes no stack"),
            Cause::OutOfMemory(limit) => {
                self.at("out of memory".into(), "").note(if limit % (1 << 20) == 0 {
                    format!("the limit is {} MiB", limit >> 20)
                } else {
                    format!("the limit is {}", counted(limit, "byte"))
                })
            }
            Cause::OutOfSteps(limit) => {
                self.at(format!("out of steps: the limit is {limit}"), "while running this")
            }
            Cause::OutOfTime(limit) => self.at(out_of_time(limit), "while running this"),
            Cause::HostArity(ref name, takes, given) => {
                self.wrong_count(&quoted(name.as_bytes()), takes, given)
            }
            Cause::HostArgument(ref message) | Cause::HostFailed(ref message) => {
                self.at(message.clone(), "")
            }
            Cause::Foreign(id, ref fault) => self.foreign(&self.program.declarations[id], fault),
            Cause::Interrupted => self.at("interrupted".into(), "while running this"),
        }
    }

    fn uncaught(&self, raised: Value) -> String {
        let record = &self.program.records[raised.owner()];
        let mut fields = vec![Value::ZERO; record.fields.len()];
        self.heap.unchain(raised, &mut fields);
        match record.message_field().and_then(|index| self.heap.string_at(fields[index])) {
            Some(message) => readable(message),
            None => format!("{} is raised, and nothing catches it", record.with_article()),
        }
    }

    pub fn at(&self, message: String, label: &str) -> Diagnostic {
        let (files, mut diagnostic) = (&self.program.files, Diagnostic::new(message));
        if self.users_place != self.span {
            diagnostic = diagnostic.label(files, self.users_place, "in this call of the library");
        }
        diagnostic.label(files, self.span, label)
    }

    pub fn outside_block(&self, access: &str, pointer: Value) -> Diagnostic {
        self.labelled_outside_block(access, pointer, &format!("offset {}", pointer.bits))
    }

    fn labelled_outside_block(&self, access: &str, pointer: Value, label: &str) -> Diagnostic {
        let side = if pointer.bits < 0 { "before the start" } else { "past the end" };
        let message = format!("{access} {side} of a {}", noun(self.block(pointer)));
        self.with_origin(self.at(message, label), pointer, "this")
    }

    fn different_blocks(&self, name: &str, a: Value, b: Value) -> Diagnostic {
        let message = format!("{name} is given pointers into different blocks");
        let diagnostic = self.at(message, &format!("offsets {} and {}", a.bits, b.bits));
        self.with_origin(self.with_origin(diagnostic, a, "the first"), b, "the second")
    }

    fn needs(&self, needs: Needs, given: Value) -> Diagnostic {
        let (files, shown) = (&self.program.files, self.value(given));
        let (record, operation) = match needs {
            Needs::Record(record, operation) => (&self.program.records[record], operation),
            Needs::Message => {
                return self.at(complaint::not_a_message(&shown), "");
            }
            Needs::Raisable => {
                return self
                    .at(complaint::not_raisable(&shown), "")
                    .help("`(error MESSAGE)` raises a string");
            }
            Needs::Condition => {
                return self.at(complaint::not_a_condition(&shown), "").help(hint::FLOAT_CONDITION);
            }
            Needs::Comparable => {
                return self.at(complaint::incomparable(&shown), "").help(hint::FLOAT_CONDITION);
            }
            Needs::Pattern(kind) => {
                return self
                    .at(complaint::wrong_subject(kind, &shown), "")
                    .note(format!("compiled values have no tags, so it takes only a {kind} or 0"));
            }
        };
        let diagnostic = self.at(complaint::wrong_record(record, operation, &shown), "");
        if given.kind() != RECORD || record.with_article() != shown {
            return diagnostic;
        }
        diagnostic
            .label(files, record.span, "it needs this kind")
            .label(files, self.program.records[given.owner()].span, "it is given this kind")
            .note("two `record` forms never make the same kind")
    }

    fn wrong_count(&self, name: &str, takes: usize, given: usize) -> Diagnostic {
        self.at(takes_but_is_given(name, takes, given), "")
    }

    fn arity(&self, callee: Value, given: usize) -> Diagnostic {
        let at = |name: &str, takes: usize| self.wrong_count(name, takes, given);
        match callee.as_primitive() {
            Some(primitive) => {
                at(&complaint::primitive_as_callee(primitive), primitive.parameter_count())
            }
            None => {
                let function = &self.program.functions[callee.owner()];
                let diagnostic = at(&self.function(callee.owner()), function.parameters.len());
                diagnostic.label(&self.program.files, function.span, "it is defined here")
            }
        }
    }

    fn block(&self, pointer: Value) -> &Block {
        &self.heap.blocks.entries[pointer.owner()]
    }

    pub fn with_origin(&self, diagnostic: Diagnostic, pointer: Value, which: &str) -> Diagnostic {
        let block = self.block(pointer);
        let ending = if block.is_literal { ", with its final 0" } else { "" };
        let text =
            format!("{which} {} has {}{ending}", noun(block), counted(block.bytes.len(), "byte"));
        match block.origin {
            Some(origin) => diagnostic.label(&self.program.files, origin, text),
            None => diagnostic.note(text + ", and came from the host"),
        }
    }

    pub fn function(&self, function: FunctionId) -> String {
        complaint::function_as_callee(&self.program.functions[function])
    }

    pub fn value(&self, value: Value) -> String {
        match value.kind() {
            INTEGER => complaint::integer(value.bits),
            RECORD => self.program.records[value.owner()].with_article(),
            _ if let Some(float) = value.as_float() => format!("the float {}", float_text(float)),
            POINTER | PAIR | VECTOR | HOST | FILE | HANDLE | OBJECT => {
                kind_name(value.kind()).into()
            }
            _ => match value.as_primitive() {
                Some(primitive) => complaint::primitive(primitive),
                None => complaint::function(&self.program.functions[value.owner()]),
            },
        }
    }
}

fn noun(block: &Block) -> &'static str {
    if block.is_literal { "literal" } else { "block" }
}

pub fn out_of_time(limit: std::time::Duration) -> String {
    format!("out of time: the limit is {limit:?}")
}
