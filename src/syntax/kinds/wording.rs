//! What a warning says. Its message is the interpreter's for the fault that it foresees.

use super::blame::Verdict;
use super::context::Code;
use super::failure::{Cause, Fault, Mistake, Operand};
use super::locals::Origin;
use super::members::{Kinds, Object, Set};
use super::solver::Solver;
use crate::syntax::complaint;
use crate::syntax::diagnostic::Diagnostic;
use crate::syntax::hint;
use crate::syntax::source::Span;
use crate::syntax::text::{counted, quoted, takes_but_is_given};

const MOST_CALLS_TO_NOTE: usize = 4;

/// The kinds that are not tracked, and those that are but may be unknown.
const NOUNS: [(Kinds, &str); 8] = [
    (Kinds::FLOAT, "a float"),
    (Kinds::POINTER, "a pointer"),
    (Kinds::PAIR, "a pair"),
    (Kinds::VECTOR, "a vector"),
    (Kinds::RECORD, "a record"),
    (Kinds::FUNCTION, "a function"),
    (Kinds::FILE, "a file"),
    (Kinds::HANDLE, "a handle"),
];

impl Solver<'_> {
    pub fn warning(&mut self, Verdict { failure, culprits }: &Verdict) -> Diagnostic {
        let (files, fault) = (&self.program.files, &failure.fault);
        let chain: Vec<&Fault> = fault.chain().collect();
        let (innermost, mistake) = (chain[chain.len() - 1], fault.mistake());
        let mut blamed: Vec<&Operand> = match mistake {
            Mistake::NotAFunction(_) if chain.len() == 1 => failure.callee.iter().collect(),
            _ => culprits.iter().map(|index| &failure.operands[*index]).collect(),
        };
        // Without its template the call would not fail either, but the values are what to look at.
        let is_in_template =
            matches!(mistake, Mistake::TemplateField { .. } | Mistake::TemplateValues(_));
        blamed.retain(|it| !is_in_template || self.sets.members(it.set).literal.is_none());
        let mistake = self.with_constants(mistake, &blamed);
        let (message, help) = self.message(&mistake);
        let label = match fault.cause {
            Cause::Later(_) => format!("this gives {}", self.in_detail(failure.operands[0].set)),
            _ => String::new(),
        };
        let mut warning = Diagnostic::warning(message).label(files, fault.span, label);
        for operand in blamed {
            warning = self.show_operand(warning, operand, fault);
        }
        if let Mistake::Arity(Object::Closure(id, _), _) = mistake {
            warning = warning.label(files, self.program.functions[id].span, "it is defined here");
        }
        if chain.len() > 1 {
            let is_users = |fault: &&&Fault| self.contexts[fault.context].is_users;
            let needing =
                chain[1..].iter().rfind(is_users).or((!is_in_template).then_some(&innermost));
            warning =
                warning.label_if_any(files, needing.map(|it| it.span), "the fault would be here");
        }
        if matches!(fault.cause, Cause::Callback(..)) {
            warning = warning.note("the function that is passed faults whenever it is called here");
        }
        if let Some(span) = failure.spared_zero {
            let place = files[span.file as usize].describe(span.start as usize);
            warning = warning
                .note(format!("it faults unless the value at {place} is 0, or the empty list"));
        }
        for note in
            chain.windows(2).filter_map(|it| self.note_call(it[0], it[1])).take(MOST_CALLS_TO_NOTE)
        {
            warning = warning.note(note);
        }
        help.into_iter().fold(warning, Diagnostic::help)
    }

    fn note_call(&self, call: &Fault, inner: &Fault) -> Option<String> {
        if matches!(call.cause, Cause::Later(_)) {
            return None;
        }
        let Code::Function(key) = &self.contexts[inner.context].code else { return None };
        let function = &self.program.functions[key.function];
        let name = function.name.as_deref().filter(|_| function.itself.is_none())?;
        let place = self.program.files[call.span.file as usize].describe(call.span.start as usize);
        Some(format!("in {}, from the call at {place}", quoted(name)))
    }

    fn show_operand(
        &mut self,
        warning: Diagnostic,
        operand: &Operand,
        fault: &Fault,
    ) -> Diagnostic {
        let files = &self.program.files;
        let mut warning = warning;
        if operand.span != fault.span {
            warning = warning.label(
                files,
                operand.span,
                format!("this is {}", self.in_detail(operand.set)),
            );
        }
        if self.sets.kinds(operand.set) == Kinds::FUNCTION
            && !matches!(operand.origin, Some(Origin::Name(_)))
        {
            return warning;
        }
        let context = &self.contexts[fault.context];
        let is_parameter = |name: Span| match &context.code {
            Code::Function(key) => (self.program.functions[key.function].parameters.iter())
                .any(|local| self.program.locals[*local] == name),
            Code::Root(_) => false,
        };
        match (operand.origin, context.first_call) {
            (Some(Origin::Name(name)), Some(call)) if is_parameter(name) => {
                warning.label(files, call, "it comes from calls such as this one")
            }
            (Some(Origin::Value(span) | Origin::Name(span)), _)
                if !self.program.is_in_std(span) =>
            {
                warning.label(files, span, "it comes from here")
            }
            (Some(Origin::Use(span)), _) => warning.label(files, span, "this has shown what it is"),
            _ => warning,
        }
    }

    /// A callee does not see which integer it is given, but the message can say.
    fn with_constants(&mut self, mistake: &Mistake, operands: &[&Operand]) -> Mistake {
        let mut mistake = mistake.clone();
        if let Mistake::WrongKind { given, .. } | Mistake::WrongRecord(_, _, given) = &mut mistake
            && let [only] = operands
            && self.sets.without_constants(only.set) == *given
        {
            *given = only.set;
        }
        mistake
    }

    /// The message, and perhaps some help.
    fn message(&self, mistake: &Mistake) -> (String, Option<String>) {
        let is = |set: Set, kinds: Kinds| kinds.contains(self.sets.kinds(set));
        let declared = |id: usize, position: usize| {
            let declaration = &self.program.declarations[id];
            let subject =
                format!("argument {} of {}", position + 1, quoted(declaration.name.as_bytes()));
            (subject, declaration.signature.parameters[position].kind.word())
        };
        match *mistake {
            Mistake::WrongKind { primitive, position, needed, given } => {
                let help = match needed {
                    Kinds::INTEGER if is(given, Kinds::FLOAT) => {
                        Some(hint::for_unwanted_float(primitive))
                    }
                    Kinds::FLOAT if is(given, Kinds::INTEGER) => {
                        Some(hint::for_wanted_float(self.sets.only_integer(given)))
                    }
                    _ => None,
                };
                let needed = NOUNS.iter().find(|it| it.0 == needed).map_or("an integer", |it| it.1);
                (complaint::wrong_kind(primitive, position, needed, &self.describe(given)), help)
            }
            Mistake::WrongOperands(primitive, a, b) => {
                let has_float = is(a, Kinds::FLOAT) || is(b, Kinds::FLOAT);
                let message =
                    complaint::wrong_operands(primitive, &self.describe(a), &self.describe(b));
                (message, Some(complaint::operands_help(primitive, has_float)))
            }
            Mistake::WrongRecord(id, operation, given) => {
                let record = &self.program.records[id];
                (complaint::wrong_record(record, operation, &self.describe(given)), None)
            }
            Mistake::Pattern(kind, given) => {
                (complaint::wrong_subject(kind, &self.describe(given)), None)
            }
            Mistake::Incomparable(given) => {
                (complaint::incomparable(&self.describe(given)), Some(hint::FLOAT_CONDITION.into()))
            }
            Mistake::Condition(given) => (
                complaint::not_a_condition(&self.describe(given)),
                Some(hint::FLOAT_CONDITION.into()),
            ),
            Mistake::NoMatch(given) => (complaint::no_match(&self.describe(given)), None),
            Mistake::Message(given) => (complaint::not_a_message(&self.describe(given)), None),
            Mistake::NotRaisable(given) => (complaint::not_raisable(&self.describe(given)), None),
            Mistake::Range(start, end) => {
                (complaint::bad_range(&self.describe(start), &self.describe(end)), None)
            }
            Mistake::NotAFunction(given) => (
                complaint::not_a_function(self.sets.only_integer(given), &self.describe(given)),
                None,
            ),
            Mistake::Arity(ref function, given) => {
                let name = match *function {
                    Object::Primitive(primitive) => complaint::primitive_as_callee(primitive),
                    Object::Closure(id, _) => {
                        complaint::function_as_callee(&self.program.functions[id])
                    }
                    _ => String::new(),
                };
                (takes_but_is_given(&name, self.parameter_count(function), given), None)
            }
            Mistake::Unfit { declaration, position, given } => {
                let (subject, wanted) = declared(declaration, position);
                (complaint::unfit_for_c(&subject, wanted, &self.describe(given)), None)
            }
            Mistake::CallbackArity { declaration, position, takes, given } => {
                (complaint::callback_arity(&declared(declaration, position).0, takes, given), None)
            }
            Mistake::TemplateValues(given) => (
                format!("a template's values go in a list, and this is {}", self.describe(given)),
                Some("write `(list E...)`".into()),
            ),
            Mistake::TemplateCount { fields, values } => (
                format!(
                    "this template has {}, but is given {}",
                    counted(fields, "field"),
                    counted(values, "value")
                ),
                Some("the fields are `%d`, `%x`, `%c` and `%s`, and `%%` is `%`".into()),
            ),
            Mistake::TemplateField { letter, position, given } => {
                let wanted = if letter == b's' { "a string" } else { "an integer" };
                let (letter, given) = (char::from(letter), self.describe(given));
                (
                    format!("`%{letter}` needs {wanted}, but is given {given}"),
                    Some(format!("it takes item {} of the list", position + 1)),
                )
            }
        }
    }

    /// As in "the integer 5", or "a point or 0".
    fn describe(&self, set: Set) -> String {
        let members = self.sets.members(set);
        if let Some(integer) = self.sets.only_integer(set) {
            return complaint::integer(integer);
        }
        let mut words = Vec::new();
        for (kind, noun) in NOUNS.into_iter().filter(|(kind, _)| members.kinds.contains(*kind)) {
            let objects: Vec<_> = members.objects.iter().filter(|it| it.kind() == kind).collect();
            match objects[..] {
                [Object::Closure(id, _)] => {
                    words.push(complaint::function(&self.program.functions[*id]))
                }
                [Object::Primitive(primitive)] => words.push(complaint::primitive(*primitive)),
                [_] | [_, _] | [_, _, _] if kind == Kinds::RECORD => {
                    let records = objects.iter().filter_map(|object| object.record());
                    words.extend(records.map(|id| self.program.records[id].with_article()));
                }
                _ => words.push(noun.into()),
            }
        }
        if members.kinds.contains(Kinds::NONZERO) {
            words.insert(0, "an integer".into());
        } else if members.kinds.contains(Kinds::ZERO) {
            words.push("0".into());
        }
        words.join(" or ")
    }

    /// Says what the items of a list are, too.
    fn in_detail(&mut self, set: Set) -> String {
        let whole = self.sets.collapse(set);
        match self.sets.members(whole).pair {
            Some(list)
                if list.rest == Set::ZERO
                    && (Kinds::PAIR | Kinds::ZERO).contains(self.sets.kinds(set))
                    && self.sets.kinds(list.first).iter().count() <= 4 =>
            {
                format!("a list, where an item is {}", self.describe(list.first))
            }
            _ => self.describe(set),
        }
    }
}
