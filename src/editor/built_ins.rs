//! Descriptions of the special forms and the primitives, which have no comments in any source.

/// How each form or primitive is written, and what it does.
const ALL: &[(&str, &str)] = &[
    ("(def name value)", "Sets a global. `(def (NAME PARAM...) BODY)` sets it to a function."),
    ("(do body...)", "Evaluates in order, and gives the last value."),
    ("(fun (parameter...) body...)", "A closure."),
    ("(if condition then else)", "`else` when the condition is 0, and otherwise `then`."),
    (
        "(let name value body...)",
        "Binds a local. `(let ((NAME E)...) BODY)` binds several in turn.",
    ),
    ("(and value...)", "Stops at the first 0, or else gives the last value."),
    ("(or value...)", "The first value that is not 0."),
    ("(cond clause...)", "The body of the first `(CONDITION BODY)` that holds, or 0."),
    ("(else body...)", "The last clause of a `cond` or a `match`."),
    ("(loop name bindings body...)", "A local function of `((PARAM E)...)`, called at once."),
    (
        "(import path)",
        "Runs a file once, and makes its globals visible. `as NAME` puts `NAME:` before them.",
    ),
    ("(provide name...)", "The file's importers see only these names."),
    ("(when condition body...)", "The body if the condition holds, and otherwise 0."),
    ("(unless condition body...)", "The body if the condition is 0, and otherwise 0."),
    ("(list item...)", "A list of the values."),
    ("(vector item...)", "A vector of the values."),
    ("(for range body...)", "With `(NAME START END)`, counts up to but not including `END`."),
    ("(letrec bindings body...)", "Local functions that can call each other."),
    ("(record name field...)", "A kind of record. A field written `(mut NAME)` can change."),
    ("(match value clause...)", "The body of the first `(PATTERN BODY)` that matches."),
    ("(set! name value)", "Changes a local, or a global of this file, and gives the value."),
    ("(error message)", "Raises `(failure MESSAGE)`, which is a fault unless a `try` catches it."),
    (
        "(debug value)",
        "Prints its place, its text and its value to standard error, and gives the value.",
    ),
    ("(raise record)", "Leaves the computation, and passes the record to the nearest `try`."),
    (
        "(try value clause...)",
        "The value, or the first `(PATTERN BODY)` that matches what it raises.",
    ),
    (
        "(finally value body...)",
        "The value. The body runs after it, even after a raise or an escape.",
    ),
    ("(escape name body...)", "The body, in which `(name VALUE)` ends the form at once."),
    ("(assert condition)", "A fault if the condition is 0."),
    ("(extern header declaration...)", "Defines C's functions and constants."),
    ("(link library...)", "The program needs these C libraries."),
    ("(export declaration...)", "A library or a module offers these functions."),
    ("(test name body...)", "For `qscm test`. A first `(faults \"TEXT\")` expects a fault."),
    ("(+ a b...)", "The sum, or a pointer moved forward."),
    ("(- a b...)", "The difference, or a pointer moved back. `(- a)` negates."),
    ("(* a b...)", "The product."),
    ("(/ a b...)", "The quotient, rounded toward zero."),
    ("(< a b...)", "1 if each is less than the next, and otherwise 0."),
    ("(> a b...)", "1 if each is greater than the next, and otherwise 0."),
    ("(<= a b...)", "1 if none is greater than the next, and otherwise 0."),
    ("(>= a b...)", "1 if none is less than the next, and otherwise 0."),
    ("(= a b...)", "1 for equal integers, or for the very same pointer, pair, record or function."),
    ("(cons first rest)", "A pair."),
    ("(car pair)", "The first part of a pair."),
    ("(cdr pair)", "The second part of a pair."),
    ("(new size)", "A pointer to a fresh block of zero bytes."),
    ("(get pointer)", "The byte there, from 0 to 255."),
    ("(set pointer byte)", "Stores the low 8 bits, and gives them."),
    ("(getc)", "The next byte of standard input, or -1 at its end."),
    ("(putc byte)", "Writes the low 8 bits to standard output, and gives them."),
    ("(not value)", "1 if the value is 0, and otherwise 0."),
];

pub fn find(name: &[u8]) -> Option<(&'static str, &'static str)> {
    let is_named =
        |usage: &str| usage[1..].split([' ', ')']).next().map(str::as_bytes) == Some(name);
    ALL.iter().copied().find(|(usage, _)| is_named(usage))
}

#[test]
fn every_word_and_public_primitive_is_described() {
    use crate::syntax::{primitive::Primitive, stdlib, words};
    let primitives = Primitive::ALL.iter().map(|primitive| primitive.name().as_bytes());
    for name in words::all().chain(primitives.filter(|name| !stdlib::is_internal(name))) {
        assert!(find(name).is_some(), "{}", name.escape_ascii());
    }
}
