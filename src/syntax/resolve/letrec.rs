//! Resolves `letrec`, and works out what each of its functions captures.
//!
//! A closure never changes, so functions that call each other cannot capture each other. Instead
//! they share one set of captured values, and each one's closure can be had from any other's. The
//! groups that must share are the strongly connected components of the graph of uses. A function
//! outside a group is captured like any other local, so a closure keeps only what it can use.

use std::collections::{HashMap, HashSet};
use std::mem::take;

use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;

use super::{Resolver, binding_pairs};
use crate::syntax::ast::{Expr, ExprKind, FunctionId, LocalId};
use crate::syntax::reader::Datum;
use crate::syntax::rejection::Reason;

impl<'s> Resolver<'_, 's> {
    pub(super) fn letrec(&mut self, parts: &[Datum<'s>]) -> Option<ExprKind> {
        let (first, body) = parts.split_first()?;
        let pairs = binding_pairs(first.list()?)?;
        let outside = self.locals.mark();
        let mut locals = Vec::new();
        for (name, _) in &pairs {
            if name.name().is_some_and(|name| self.locals.is_bound_since(outside, name)) {
                self.reject(Reason::Repeated("function"), name.span);
            }
            locals.push(self.bind_fixed(name, "a function of a `letrec`"));
        }
        let mut functions = Vec::new();
        for ((name, value), local) in pairs.into_iter().zip(locals) {
            if value.parts_after(b"fun").is_none() {
                self.reject(Reason::LetrecValue, value.span);
                continue;
            }
            let value = self.expression(value);
            self.name_function(&value, name.name().unwrap_or_default());
            if let (Some(local), ExprKind::Fun(function)) = (local, value.kind) {
                functions.push((local, function));
            }
        }
        let mut bindings = Vec::new();
        for group in self.recursive_groups(&functions) {
            self.share_captures(&group);
            bindings.extend(group.into_iter().map(|(local, id)| {
                (local, Expr { kind: ExprKind::Fun(id), span: self.program.functions[id].span })
            }));
        }
        let body = self.body(body);
        self.locals.unbind_to(outside);
        Some(ExprKind::Letrec(bindings, body?.into()))
    }

    /// Each group comes after the groups that it uses.
    fn recursive_groups(
        &self,
        functions: &[(LocalId, FunctionId)],
    ) -> Vec<Vec<(LocalId, FunctionId)>> {
        let members: HashMap<_, _> = functions.iter().copied().collect();
        let mut uses: DiGraphMap<_, ()> = DiGraphMap::new();
        for &user in functions {
            uses.add_node(user);
            for captured in &self.program.functions[user.1].captures {
                if let Some(function) = members.get(captured) {
                    uses.add_edge(user, (*captured, *function), ());
                }
            }
        }
        kosaraju_scc(&uses)
    }

    fn share_captures(&mut self, group: &[(LocalId, FunctionId)]) {
        let members: HashMap<_, _> = group.iter().copied().collect();
        let (mut shared, mut seen) = (Vec::new(), HashSet::new());
        for &(local, id) in group {
            let function = &mut self.program.functions[id];
            function.itself = Some(local);
            function.leader = Some(group[0].0).filter(|first| *first != local);
            for captured in take(&mut function.captures).into_iter().filter(|other| *other != local)
            {
                match members.get(&captured) {
                    Some(sibling) => function.siblings.push((captured, *sibling)),
                    None => shared.extend(seen.insert(captured).then_some(captured)),
                }
            }
        }
        for (_, id) in group {
            self.program.functions[*id].captures = shared.clone();
        }
    }
}
