//! What each primitive and each of C's functions needs and gives.

use smallvec::smallvec;

use super::calls::{Effect, Outcome};
use super::failure::Mistake;
use super::members::{Kinds, Need, Needs, Set};
use super::solver::Solver;
use crate::syntax::ast::DeclarationId;
use crate::syntax::foreign::TypeKind;
use crate::syntax::primitive::Primitive::{self, *};
use crate::syntax::source::Span;

const ANY: Kinds = Kinds::all();
const INTEGER: Kinds = Kinds::INTEGER;
const FLOAT: Kinds = Kinds::FLOAT;
const POINTER: Kinds = Kinds::POINTER;
const PAIR: Kinds = Kinds::PAIR;
const VECTOR: Kinds = Kinds::VECTOR;
const FILE: Kinds = Kinds::FILE;

/// The kinds of each operand, and of the result.
fn signature(primitive: Primitive) -> (&'static [Kinds], Kinds) {
    match primitive {
        Add | Subtract => (&[Kinds::COUNTABLE; 2], Kinds::COUNTABLE),
        Less | Greater | LessOrEqual | GreaterOrEqual => (&[Kinds::COUNTABLE; 2], INTEGER),
        Equal => (&[ANY; 2], INTEGER),
        Not => (&[ANY], INTEGER),
        Multiply | Divide | BitAnd | BitOr | BitXor | ShiftLeft | ShiftRight | RotateRight32 => {
            (&[INTEGER; 2], INTEGER)
        }
        Cons => (&[ANY; 2], PAIR),
        Car | Cdr => (&[PAIR], ANY),
        Open => (&[ANY], PAIR),
        Extend | Close => (&[PAIR, ANY], ANY),
        MakeVector => (&[INTEGER], VECTOR),
        VectorLength => (&[VECTOR], INTEGER),
        VectorRef => (&[VECTOR, INTEGER], ANY),
        VectorSet => (&[VECTOR, INTEGER, ANY], ANY),
        New => (&[INTEGER], POINTER),
        Get | Get16Le | Get16Be | Get32Le | Get32Be | Get64Le | Get64Be => (&[POINTER], INTEGER),
        Primitive::Set | Set16Le | Set16Be | Set32Le | Set32Be | Set64Le | Set64Be => {
            (&[POINTER, INTEGER], INTEGER)
        }
        BytesFill => (&[POINTER, INTEGER, INTEGER], POINTER),
        BytesMove => (&[POINTER, POINTER, INTEGER], POINTER),
        BytesCompare => (&[POINTER, POINTER, INTEGER], INTEGER),
        BytesIndex => (&[POINTER, INTEGER, INTEGER], INTEGER),
        FloatAdd | FloatSubtract | FloatMultiply | FloatDivide => (&[FLOAT; 2], FLOAT),
        FloatLess | FloatGreater | FloatLessOrEqual | FloatGreaterOrEqual | FloatEqual => {
            (&[FLOAT; 2], INTEGER)
        }
        SquareRoot => (&[FLOAT], FLOAT),
        IntegerToFloat | BitsToFloat => (&[INTEGER], FLOAT),
        FloatToInteger | FloatToBits => (&[FLOAT], INTEGER),
        Getc | FileError => (&[], INTEGER),
        Putc | ErrorPutc | Clock => (&[INTEGER], INTEGER),
        Exit => (&[INTEGER], Kinds::empty()),
        Argument => (&[INTEGER], POINTER | Kinds::ZERO),
        EnvironmentVariable => (&[POINTER], POINTER | Kinds::ZERO),
        ReadFile | ListFolder => (&[POINTER], PAIR | Kinds::ZERO),
        WriteFile => (&[POINTER, POINTER, INTEGER, INTEGER], INTEGER),
        StandardFile => (&[INTEGER], FILE),
        OpenFile => (&[POINTER, INTEGER], FILE | Kinds::ZERO),
        ReadByte | FlushFile | CloseFile => (&[FILE], INTEGER),
        WriteByte | SeekFile => (&[FILE, INTEGER], INTEGER),
        ReadBytes | ReadToNewline | WriteBytes => (&[FILE, POINTER, INTEGER], INTEGER),
        FileSize | FileKind | RemoveFile | MakeFolder | RemoveFolder => (&[POINTER], INTEGER),
        RenameFile | CopyPermissions => (&[POINTER; 2], INTEGER),
        FileFact | Create => (&[POINTER, INTEGER], INTEGER),
        RunProcess => (&[INTEGER, POINTER, INTEGER], PAIR | Kinds::ZERO),
    }
}

pub fn kinds_of_type(kind: &TypeKind) -> Kinds {
    match kind {
        TypeKind::Int => INTEGER,
        TypeKind::Float => FLOAT,
        TypeKind::Void => Kinds::ZERO,
        TypeKind::String | TypeKind::Bytes => POINTER | Kinds::ZERO,
        TypeKind::Handle => Kinds::HANDLE | Kinds::ZERO,
        TypeKind::Fun(_) => Kinds::FUNCTION | Kinds::ZERO,
    }
}

impl Solver<'_> {
    pub fn primitive(&mut self, primitive: Primitive, operands: &[Set], site: Span) -> Outcome {
        if primitive.fewest_operands().is_some() {
            return self.operator(primitive, operands);
        }
        let (needs, gives) = signature(primitive);
        for (position, (&needed, &given)) in needs.iter().zip(operands).enumerate() {
            if !self.sets.may_be(given, needed) {
                return Err(Mistake::WrongKind { primitive, position, needed, given }.into());
            }
        }
        let result = match (primitive, operands) {
            (Not, &[value]) if self.sets.kinds(value) == FLOAT => {
                return Err(Mistake::Condition(value).into());
            }
            (Not, &[value]) => {
                let may_be = |kinds| self.sets.may_be(value, kinds);
                self.sets.of_truth(may_be(Kinds::ZERO), may_be(!Kinds::ZERO))
            }
            (Exit, _) => {
                self.frame.summary.may_stop = true;
                Set::NEVER
            }
            _ => self
                .on_pairs(primitive, operands)
                .or_else(|| self.on_vectors(primitive, operands, site))
                .unwrap_or_else(|| self.sets.of_kinds(gives)),
        };
        Ok(Effect::new(result, needs.iter().map(|kinds| Need::from(*kinds)).collect()))
    }

    /// An operator folds its operands from the left, or compares each two neighbours.
    fn operator(&mut self, primitive: Primitive, operands: &[Set]) -> Outcome {
        let mut needs: Needs = smallvec![Need::from(ANY); operands.len()];
        let mut result = operands[0];
        if let &[only] = operands {
            let needed = if primitive == Subtract { INTEGER } else { !FLOAT };
            if !self.sets.may_be(only, needed) {
                let mistake =
                    Mistake::WrongKind { primitive, position: 0, needed: INTEGER, given: only };
                return Err(mistake.into());
            }
            let result =
                if primitive == Subtract { Set::INTEGER } else { self.sets.restrict(only, needed) };
            return Ok(Effect::new(result, smallvec![needed.into()]));
        }
        for index in 1..operands.len() {
            let is_fresh = index == 1 || primitive.is_comparison();
            let left = if is_fresh { operands[index - 1] } else { result };
            let ([on_left, on_right], gives) = self.binary(primitive, left, operands[index])?;
            needs[index - 1].kinds &= if is_fresh { on_left } else { ANY };
            needs[index].kinds &= on_right;
            result = if primitive.is_comparison() && index > 1 {
                self.sets.of_truth(true, true)
            } else {
                gives
            };
        }
        Ok(Effect::new(result, needs))
    }

    /// What an operator needs of two operands, in view of each other, and what it gives.
    fn binary(
        &mut self,
        primitive: Primitive,
        a: Set,
        b: Set,
    ) -> Result<([Kinds; 2], Set), Mistake> {
        let ways: &[[Kinds; 3]] = match primitive {
            Add => &[[INTEGER; 3], [POINTER, INTEGER, POINTER], [INTEGER, POINTER, POINTER]],
            Subtract => &[[INTEGER; 3], [POINTER, INTEGER, POINTER], [POINTER, POINTER, INTEGER]],
            Multiply | Divide => &[[INTEGER; 3]],
            Equal => &[[!FLOAT, !FLOAT, INTEGER]],
            _ => &[[INTEGER; 3], [POINTER, POINTER, INTEGER]],
        };
        let fits = |way: &&[Kinds; 3]| self.sets.may_be(a, way[0]) && self.sets.may_be(b, way[1]);
        let merge = |all: [Kinds; 3], way: &[Kinds; 3]| [0, 1, 2].map(|at| all[at] | way[at]);
        let [left, right, gives] = ways.iter().filter(fits).fold([Kinds::empty(); 3], merge);
        if gives.is_empty() {
            let position = usize::from(self.sets.may_be(a, INTEGER));
            return Err(match primitive {
                Multiply | Divide => Mistake::WrongKind {
                    primitive,
                    position,
                    needed: INTEGER,
                    given: [a, b][position],
                },
                _ => Mistake::WrongOperands(primitive, a, b),
            });
        }
        let order =
            self.sets.only_integer(a).zip(self.sets.only_integer(b)).map(|(a, b)| a.cmp(&b));
        let holds = match primitive {
            Equal if !self.sets.may_be_equal(a, b) => Some(false),
            Equal => order.map(|order| order.is_eq()),
            Less => order.map(|order| order.is_lt()),
            Greater => order.map(|order| order.is_gt()),
            LessOrEqual => order.map(|order| order.is_le()),
            GreaterOrEqual => order.map(|order| order.is_ge()),
            _ => {
                let parity =
                    self.parity_of(primitive, a, b).filter(|_| gives == INTEGER && left == INTEGER);
                let result = match parity {
                    Some(parity) => self.sets.of_parity(parity),
                    None => self.sets.of_kinds(gives),
                };
                return Ok(([left, right], result));
            }
        };
        Ok(([left, right], self.sets.of_truth(holds != Some(false), holds != Some(true))))
    }

    /// Keys and values often take turns in one vector, and the parity of an index keeps them apart.
    fn parity_of(&self, primitive: Primitive, a: Set, b: Set) -> Option<u8> {
        let is_scale = |set| self.sets.only_integer(set).is_some_and(|scale| scale & 1 == 0);
        let is_scaled = |set| self.sets.members(set).parity.is_some();
        match primitive {
            Multiply => (is_scale(a) || is_scale(b)).then_some(0),
            Add if is_scaled(a) || is_scaled(b) => {
                Some(self.sets.parity(a)? ^ self.sets.parity(b)?)
            }
            _ => None,
        }
    }

    /// The kinds as which two values can be put in order.
    pub fn ordered_kinds(&mut self, a: Set, b: Set) -> Kinds {
        self.binary(Less, a, b).map_or(Kinds::empty(), |([kinds, _], _)| kinds)
    }

    pub fn foreign_result(&mut self, declaration: DeclarationId) -> Set {
        self.sets
            .of_kinds(kinds_of_type(&self.program.declarations[declaration].signature.result.kind))
    }

    pub fn call_c(&mut self, declaration: DeclarationId, arguments: &[Set]) -> Outcome {
        let types = &self.program.declarations[declaration].signature.parameters;
        for (position, (wanted, &given)) in types.iter().zip(arguments).enumerate() {
            if !self.sets.may_be(given, kinds_of_type(&wanted.kind)) {
                return Err(Mistake::Unfit { declaration, position, given }.into());
            }
            if let TypeKind::Fun(callback) = &wanted.kind
                && self.sets.kinds(given) == Kinds::FUNCTION
                && let [only] = &self.sets.members(given).objects[..]
                && self.parameter_count(only) != callback.parameters.len()
            {
                let (takes, given) = (self.parameter_count(only), callback.parameters.len());
                return Err(Mistake::CallbackArity { declaration, position, takes, given }.into());
            }
            self.sets.escape(given);
        }
        // C may end the program.
        self.frame.summary.may_stop = true;
        let needs = types.iter().map(|wanted| kinds_of_type(&wanted.kind).into()).collect();
        Ok(Effect::new(self.foreign_result(declaration), needs))
    }
}
