//! What a literal template needs of its values. The library reads a template a byte at a time, which
//! is more than the analysis follows.

use super::failure::Mistake;
use super::members::{Kinds, Object, Set};
use super::solver::{Solver, World};

/// The letter of each field, as `format` in `std/io` reads them.
pub fn template_fields(template: &[u8]) -> Vec<u8> {
    let mut rest = template.split(|byte| *byte == 0).next().unwrap_or_default();
    let mut letters = Vec::new();
    while let Some(percent) = rest.iter().position(|byte| *byte == b'%') {
        rest = &rest[percent + 1..];
        let mut field = rest.strip_prefix(b"-").unwrap_or(rest).iter();
        letters.extend(
            field.find(|byte| !byte.is_ascii_digit()).filter(|letter| b"dxcs".contains(letter)),
        );
        rest = rest.strip_prefix(b"%").unwrap_or(rest);
    }
    letters
}

impl Solver<'_> {
    /// Checks the arguments of `buffer-add-format!`, and then blurs them, since the rest of the call
    /// is the same for all templates.
    pub fn fill_template(&mut self, arguments: &mut [Set]) -> Result<(), Mistake> {
        let [_, template, values] = arguments else { return Ok(()) };
        if let Some(letters) = self.fields_of(*template) {
            if !self.sets.may_be(*values, Kinds::PAIR | Kinds::ZERO) {
                return Err(Mistake::TemplateValues(*values));
            }
            let items = self.leading_items(*values, letters.len()).0;
            for (position, (letter, given)) in letters.into_iter().zip(items).enumerate() {
                let needed = if letter == b's' { Kinds::POINTER } else { Kinds::INTEGER };
                if !self.sets.may_be(given, needed) {
                    return Err(Mistake::TemplateField { letter, position, given });
                }
            }
        }
        (*template, *values) = (self.sets.without_constants(*template), Set::ANY);
        Ok(())
    }

    /// A wrong number of values is no fault, and a wrapper may pass a spare one on purpose. So it is
    /// a mistake only in a direct call of the library, whoever has called the function that makes it.
    pub fn miscounted_template(&mut self, function: Set, arguments: &[Set]) -> Option<Mistake> {
        let &[.., template, values] = arguments else { return None };
        let letters = self.fields_of(template).filter(|_| self.world == World::Open)?;
        let [Object::Closure(id, _)] = self.sets.members(function).objects[..] else { return None };
        let name =
            self.program.locals[*self.program.functions[id].parameters.iter().nth_back(1)?];
        if !self.program.is_in_std(name) || self.program.text(name) != b"template" {
            return None;
        }
        let (items, rest) = self.leading_items(values, self.sets.spine_length(values));
        let (fields, values) = (letters.len(), items.len());
        (rest == Set::ZERO && fields != values).then_some(Mistake::TemplateCount { fields, values })
    }

    fn fields_of(&self, template: Set) -> Option<Vec<u8>> {
        Some(template_fields(&self.program.literals[self.sets.members(template).literal?].bytes))
    }

    /// Up to `count` items that `list` surely has, and what follows them.
    fn leading_items(&mut self, mut list: Set, count: usize) -> (Vec<Set>, Set) {
        let mut items = Vec::new();
        while self.sets.kinds(list) == Kinds::PAIR && items.len() < count {
            let (item, rest) = self.parts(list);
            items.push(item);
            list = rest;
        }
        (items, list)
    }
}
