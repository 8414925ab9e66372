//! Lowers the uses of a record's functions.

use super::{Lowering, after};
use crate::evaluator::evaluation::machine::Site;
use crate::evaluator::evaluation::node::{Local, Store};
use crate::evaluator::evaluation::operand::Operand;
use crate::evaluator::evaluation::record::{Get, Make, Place, Set, Test, Use, tag_of};
use crate::evaluator::evaluation::shape::sequence;
use crate::syntax::ast::{Expr, RecordId};
use crate::syntax::record::Operation;

impl Lowering<'_> {
    pub(super) fn operate(
        &mut self,
        mut stores: Vec<Store>,
        record: RecordId,
        operation: Operation,
        arguments: &[Expr],
        site: Site,
        is_inlined: bool,
    ) -> Operand {
        let (tag, count) = (tag_of(record), self.program.records[record].fields.len());
        let used = Use { tag, operation, span: site.span, is_inlined };
        let node = match operation {
            Operation::Make => {
                self.store_arguments(&mut stores, arguments, site.depth);
                return sequence(stores, Make { tag, count, site });
            }
            Operation::Set(field) => {
                self.store_arguments(&mut stores, arguments, site.depth);
                return sequence(stores, Set(site.depth, Place::new(field, count), used));
            }
            Operation::Test => match self.operand(&arguments[0], site.depth) {
                Operand::Local(slot) => Operand::new(Test(Local(slot), used)),
                other => Operand::new(Test(other, used)),
            },
            Operation::Get(field) => match self.operand(&arguments[0], site.depth) {
                Operand::Local(slot) => {
                    Operand::new(Get(Local(slot), Place::new(field, count), used))
                }
                other => Operand::new(Get(other, Place::new(field, count), used)),
            },
        };
        after(stores, node)
    }
}
