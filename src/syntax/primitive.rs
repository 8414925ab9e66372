//! The names and argument counts of the primitives.

macro_rules! primitives {
    ($($variant:ident $name:literal $parameters:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Primitive { $($variant,)* }

        impl Primitive {
            pub const ALL: &[Primitive] = &[$(Primitive::$variant,)*];

            pub fn named(name: &[u8]) -> Option<Self> {
                match str::from_utf8(name).ok()? { $($name => Some(Self::$variant),)* _ => None }
            }

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// How many arguments it takes when called as a value.
            pub fn parameter_count(self) -> usize {
                match self { $(Self::$variant => $parameters,)* }
            }
        }
    };
}

// Only the standard library sees the names that start with `%`.
primitives! {
    Add "+" 2,
    Subtract "-" 2,
    Multiply "*" 2,
    Divide "/" 2,
    Less "<" 2,
    Greater ">" 2,
    LessOrEqual "<=" 2,
    GreaterOrEqual ">=" 2,
    Equal "=" 2,
    Cons "cons" 2,
    Car "car" 1,
    Cdr "cdr" 1,
    New "new" 1,
    Get "get" 1,
    Set "set" 2,
    Getc "getc" 0,
    Putc "putc" 1,
    Not "not" 1,
    BitAnd "%bit-and" 2,
    BitOr "%bit-or" 2,
    BitXor "%bit-xor" 2,
    ShiftLeft "%shift-left" 2,
    ShiftRight "%shift-right" 2,
    MakeVector "%make-vector" 1,
    VectorLength "%vector-length" 1,
    VectorRef "%vector-ref" 2,
    VectorSet "%vector-set!" 3,
    ErrorPutc "%error-putc" 1,
    Exit "%exit" 1,
    Argument "%argument" 1,
    ReadFile "%read-file" 1,
    WriteFile "%write-file" 4,
    FileError "%file-error" 0,
}

impl Primitive {
    pub fn is_comparison(self) -> bool {
        use Primitive::*;
        matches!(self, Less | Greater | LessOrEqual | GreaterOrEqual | Equal)
    }

    /// Called by name, an operator takes this many arguments or more.
    pub fn fewest_operands(self) -> Option<usize> {
        match self {
            Self::Add | Self::Subtract | Self::Multiply => Some(1),
            _ => (self == Self::Divide || self.is_comparison()).then_some(2),
        }
    }

    pub fn accepts_by_name(self, count: usize) -> bool {
        self.fewest_operands().map_or(count == self.parameter_count(), |fewest| count >= fewest)
    }

    /// The name that programs know it by.
    pub fn public_name(self) -> &'static str {
        self.name().trim_start_matches('%')
    }
}
