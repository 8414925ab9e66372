//! Finds the calls in tail position.

use super::ast::{Expr, ExprKind, Function, LocalId};

/// How many calls to `target` with `arity` arguments are in tail position in `expr`.
pub fn count_tail_calls(
    expr: &Expr,
    target: LocalId,
    arity: usize,
    functions: &[Function],
) -> usize {
    let count = |expr: &Expr| count_tail_calls(expr, target, arity, functions);
    match &expr.kind {
        ExprKind::Do(_, last)
        | ExprKind::Let(_, last)
        | ExprKind::Letrec(_, last)
        | ExprKind::And(_, last)
        | ExprKind::Or(_, last) => count(last),
        ExprKind::Cond(clauses, otherwise) => {
            clauses.iter().map(|(_, result)| count(result)).sum::<usize>() + count(otherwise)
        }
        ExprKind::Match(_, clauses) | ExprKind::Try(_, clauses) => {
            clauses.iter().map(|(_, result)| count(result)).sum()
        }
        ExprKind::Loop(id, _)
            if functions[*id].only_jumps && functions[*id].captures.contains(&target) =>
        {
            count(&functions[*id].body)
        }
        ExprKind::Call(callee, arguments) => usize::from(
            matches!(callee.kind, ExprKind::Local(id) if id == target) && arguments.len() == arity,
        ),
        _ => 0,
    }
}
