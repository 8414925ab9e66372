//! The names and argument counts of the primitives.

macro_rules! primitives {
    ($($variant:ident $name:literal $parameters:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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
    Open "%open" 1,
    Extend "%extend!" 2,
    Close "%close!" 2,
    RotateRight32 "%rotate-right-32" 2,
    BytesFill "%bytes-fill!" 3,
    BytesMove "%bytes-move!" 3,
    BytesCompare "%bytes-compare" 3,
    BytesIndex "%bytes-index" 3,
    Get16Le "%get16le" 1,
    Set16Le "%set16le!" 2,
    Get16Be "%get16be" 1,
    Set16Be "%set16be!" 2,
    Get32Le "%get32le" 1,
    Set32Le "%set32le!" 2,
    Get32Be "%get32be" 1,
    Set32Be "%set32be!" 2,
    Get64Le "%get64le" 1,
    Set64Le "%set64le!" 2,
    Get64Be "%get64be" 1,
    Set64Be "%set64be!" 2,
    FloatAdd "%f+" 2,
    FloatSubtract "%f-" 2,
    FloatMultiply "%f*" 2,
    FloatDivide "%f/" 2,
    FloatLess "%f<" 2,
    FloatGreater "%f>" 2,
    FloatLessOrEqual "%f<=" 2,
    FloatGreaterOrEqual "%f>=" 2,
    FloatEqual "%f=" 2,
    SquareRoot "%fsqrt" 1,
    IntegerToFloat "%integer->float" 1,
    FloatToInteger "%float->integer" 1,
    BitsToFloat "%bits->float" 1,
    FloatToBits "%float->bits" 1,
    StandardFile "%standard-file" 1,
    OpenFile "%open-file" 2,
    ReadByte "%read-byte" 1,
    ReadBytes "%read-bytes!" 3,
    ReadToNewline "%read-to-newline!" 3,
    WriteByte "%write-byte" 2,
    WriteBytes "%write-bytes" 3,
    SeekFile "%seek-file" 2,
    FlushFile "%flush-file" 1,
    CloseFile "%close-file" 1,
    FileSize "%file-size" 1,
    FileKind "%file-kind" 1,
    RemoveFile "%remove-file" 1,
    RenameFile "%rename-file" 2,
    MakeFolder "%make-folder" 1,
    RemoveFolder "%remove-folder" 1,
    ListFolder "%list-folder" 1,
    EnvironmentVariable "%environment-variable" 1,
    Clock "%clock" 1,
    FileFact "%file-fact" 2,
    Create "%create" 2,
    CopyPermissions "%copy-permissions" 2,
    RunProcess "%run-process" 3,
}

/// Each operator, and its counterpart for floats.
const COUNTERPARTS: [(Primitive, Primitive); 9] = {
    use Primitive::*;
    [
        (Add, FloatAdd),
        (Subtract, FloatSubtract),
        (Multiply, FloatMultiply),
        (Divide, FloatDivide),
        (Less, FloatLess),
        (Greater, FloatGreater),
        (LessOrEqual, FloatLessOrEqual),
        (GreaterOrEqual, FloatGreaterOrEqual),
        (Equal, FloatEqual),
    ]
};

impl Primitive {
    pub fn for_floats(self) -> Option<Self> {
        COUNTERPARTS.iter().find(|(operator, _)| *operator == self).map(|(_, other)| *other)
    }

    pub fn takes_floats(self) -> bool {
        matches!(self, Self::SquareRoot | Self::FloatToInteger | Self::FloatToBits)
            || COUNTERPARTS.iter().any(|(_, other)| *other == self)
    }

    /// How many bytes a wide getter or setter covers.
    #[inline(always)]
    pub fn width(self) -> Option<usize> {
        use Primitive::*;
        match self {
            Get16Le | Get16Be | Set16Le | Set16Be => Some(2),
            Get32Le | Get32Be | Set32Le | Set32Be => Some(4),
            Get64Le | Get64Be | Set64Le | Set64Be => Some(8),
            _ => None,
        }
    }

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
        match self {
            Self::ReadToNewline => "read-line!",
            _ => self.name().trim_start_matches('%'),
        }
    }
}
