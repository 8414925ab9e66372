//! The words for a fault of kind. The interpreter and the warnings that foresee it both use these.
//! Each is given its values already in words, such as "the integer 5".

use super::ast::Function;
use super::hint;
use super::primitive::Primitive;
use super::record::{Operation, Record};
use super::text::{counted, quoted};

pub fn integer(integer: i64) -> String {
    format!("the integer {integer}")
}

pub fn primitive(primitive: Primitive) -> String {
    format!("the primitive `{}`", primitive.public_name())
}

pub fn function(function: &Function) -> String {
    let named = |name| format!("the function {}", quoted(name));
    function.name.as_deref().map_or_else(|| "a function".into(), named)
}

pub fn function_as_callee(function: &Function) -> String {
    function.name.as_deref().map_or_else(|| "a `fun`".into(), quoted)
}

pub fn primitive_as_callee(primitive: Primitive) -> String {
    let how = if primitive.fewest_operands().is_some() { ", as a value," } else { "" };
    format!("`{}`{how}", primitive.public_name())
}

pub fn wrong_kind(primitive: Primitive, position: usize, needed: &str, given: &str) -> String {
    let is_numbered = primitive.parameter_count() > 1 && primitive.fewest_operands().is_none();
    let which = if is_numbered { format!(" as argument {}", position + 1) } else { String::new() };
    format!("`{}` needs {needed}{which}, but is given {given}", primitive.public_name())
}

pub fn wrong_operands(primitive: Primitive, a: &str, b: &str) -> String {
    format!("`{}` cannot be applied to {a} and {b}", primitive.public_name())
}

pub fn operands_help(primitive: Primitive, has_float: bool) -> String {
    match primitive {
        _ if has_float => hint::for_unwanted_float(primitive),
        Primitive::Add => "it takes integers, and at most one pointer".into(),
        Primitive::Subtract => {
            "it takes an integer from an integer or a pointer, or a pointer from a pointer".into()
        }
        _ => "it compares integers, or pointers into one block".into(),
    }
}

pub fn wrong_record(record: &Record, operation: Operation, given: &str) -> String {
    let wanted = match operation {
        Operation::Test => "a record or 0".into(),
        _ => record.with_article(),
    };
    let which = if wanted == given { " of another kind" } else { "" };
    format!(
        "{} needs {wanted}, and is given {given}{which}",
        quoted(&record.function_name(operation))
    )
}

/// `kind` is the word for the pattern, such as "pair".
pub fn wrong_subject(kind: &str, given: &str) -> String {
    format!("a {kind} pattern is given {given}")
}

pub fn incomparable(given: &str) -> String {
    format!("{given} cannot be matched with an integer, or the end of a list")
}

pub fn no_match(given: &str) -> String {
    format!("no clause matches {given}")
}

pub fn not_a_condition(given: &str) -> String {
    format!("{given} cannot be a condition")
}

pub fn not_raisable(given: &str) -> String {
    format!("`raise` needs a record, and is given {given}")
}

pub fn not_a_message(given: &str) -> String {
    format!("`error` needs a string, and is given {given}")
}

pub fn bad_range(start: &str, end: &str) -> String {
    format!("`for` cannot count from {start} to {end}")
}

/// `integer` is the value, if that is a known integer.
pub fn not_a_function(integer: Option<i64>, given: &str) -> String {
    match integer {
        Some(integer) => format!("{integer} is an integer, not a function, and cannot be called"),
        None => format!("{given} is not a function, and cannot be called"),
    }
}

/// `subject` is as in "argument 1 of `strlen`", and `wanted` is the word for a type in an `extern`.
pub fn unfit_for_c(subject: &str, wanted: &str, given: &str) -> String {
    let needed = match wanted {
        "int" => "an integer",
        "float" => "a float",
        "string" => "a string or 0",
        "bytes" => "a pointer or 0",
        "handle" => "a handle or 0",
        _ => "a function or 0",
    };
    format!("{subject} must be {needed}, but is {given}")
}

pub fn callback_arity(subject: &str, takes: usize, given: usize) -> String {
    format!("{subject} takes {}, but will be given {given}", counted(takes, "argument"))
}
