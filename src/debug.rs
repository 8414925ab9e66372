//! `Debug` for the public types whose insides are too large, or too private, to print.

use std::fmt::{Debug, Formatter, Result};

use crate::{Bootstrap, Caller, NativeTests, Program, Raw, Scope, Test, WasmModule};

/// Prints only the name of each type.
macro_rules! opaque {
    ($($name:ident $(<$lifetime:lifetime>)?),*) => {$(
        impl Debug for $name $(<$lifetime>)? {
            fn fmt(&self, formatter: &mut Formatter) -> Result {
                formatter.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    )*};
}

opaque!(Caller<'_>, NativeTests, Raw<'_>, Scope<'_>, WasmModule);

impl Debug for Program {
    fn fmt(&self, formatter: &mut Formatter) -> Result {
        let files: Vec<_> = self.0.files.iter().map(|file| &file.name).collect();
        formatter.debug_struct("Program").field("files", &files).finish_non_exhaustive()
    }
}

impl Debug for Test<'_> {
    fn fmt(&self, formatter: &mut Formatter) -> Result {
        formatter.debug_struct("Test").field("name", &self.name()).finish_non_exhaustive()
    }
}

impl Debug for Bootstrap {
    fn fmt(&self, formatter: &mut Formatter) -> Result {
        let mut fields = formatter.debug_struct("Bootstrap");
        fields.field("compiler", &self.compiler).field("c_compilers", &self.c_compilers);
        fields.finish_non_exhaustive()
    }
}
