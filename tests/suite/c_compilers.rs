//! Every test program, under every C compiler that is present and at many settings.

use std::fs;
use std::path::PathBuf;
use std::sync::OnceLock;

use qscm::{CompileOptions, Program};

use crate::support::{
    Folder, Outcome, announce, execute, filter_examples, is_installed, programs_in, project,
    sample, skip,
};

const STRICT: &str = "-std=c99 -Wall -Wextra -Werror";
const WARNINGS: &str = "-Wall -Wextra -Werror";
const ASAN: &str = "-fsanitize=address";
const UBSAN: &str = "-fsanitize=undefined -fno-sanitize-recover=all";

/// A C compiler and its flags.
#[derive(Clone, Debug)]
pub struct Setting(pub String);

impl Setting {
    /// Builds `c` and runs it on `input`, or gives what the C compiler said.
    pub fn run(&self, c: &str, input: &[u8]) -> Result<Outcome, String> {
        let folder = Folder::with(&[("main.c", c)]);
        let mut words = self.0.split(' ');
        let built = execute(
            folder
                .command(words.next().unwrap())
                .args(words)
                .args(["-pthread", "main.c", "-o", "main"]),
            "",
        );
        if built.status != 0 || !built.errors.is_empty() {
            return Err(built.errors);
        }
        Ok(folder.run("main", input))
    }

    fn works(&self) -> bool {
        is_installed(self.0.split(' ').next().unwrap())
            && self.run("#include <errno.h>\nint main(void) { return 0; }\n", b"").is_ok()
    }
}

/// The settings that work here. Under CI that must be all of them.
pub fn settings() -> &'static [Setting] {
    static WORKING: OnceLock<Vec<Setting>> = OnceLock::new();
    WORKING.get_or_init(|| {
        let levels = ["gcc", "clang", "tcc"]
            .map(|cc| ["-O0", "-O2", "-O3"].map(|level| format!("{cc} {level} {STRICT}")));
        let others = [
            format!("gcc -O1 {UBSAN}"),
            format!("gcc -O0 {ASAN}"),
            format!("clang -O2 {ASAN} -fsanitize-address-use-after-return=always"),
            format!("g++ -O1 -x c++ -std=c++20 {WARNINGS}"),
            format!("clang++ -O0 -x c++ -std=c++11 {WARNINGS}"),
            format!("gcc -O2 -m32 {STRICT}"),
            format!("gcc -O2 -DQS_STRESS {STRICT}"),
            "gcc -O3 -m32 -DQS_STRESS".into(),
            "clang -O3 -DQS_STRESS".into(),
            "tcc -DQS_STRESS".into(),
        ];
        let all = levels.into_iter().flatten().chain(others).map(Setting);
        let (working, skipped): (Vec<_>, Vec<_>) = all.partition(Setting::works);
        working.iter().for_each(|setting| announce(&format!("using {}", setting.0)));
        skipped.iter().for_each(|setting| skip(&setting.0));
        assert!(!working.is_empty());
        working
    })
}

pub fn is_present(c_compiler: &str) -> bool {
    settings().iter().any(|setting| setting.0.starts_with(c_compiler))
}

/// A program's input and output are in the files beside it.
pub fn expected(program: &std::path::Path) -> (Vec<u8>, Outcome) {
    let output = Outcome {
        status: 0,
        bytes: fs::read(program.with_extension("out")).unwrap(),
        errors: String::new(),
    };
    (fs::read(program.with_extension("in")).unwrap_or_default(), output)
}

pub fn check_everywhere(programs: &[PathBuf]) {
    for (index, program) in programs.iter().enumerate() {
        let c = Program::load(program).unwrap().compile(&CompileOptions::default()).unwrap();
        let (input, output) = expected(program);
        assert_eq!(
            Folder::new().qscm_on(&[program.to_str().unwrap()], &input),
            output,
            "{program:?}"
        );
        for setting in sample(settings(), 9, index) {
            assert_eq!(
                setting.run(&c, &input).as_ref(),
                Ok(&output),
                "{program:?} under {setting:?}"
            );
        }
    }
}

#[test]
fn the_language_cases_pass_everywhere() {
    check_everywhere(&programs_in("tests/cases/ok"));
}

#[test]
fn the_collector_cases_pass_everywhere() {
    check_everywhere(&programs_in("tests/cases/collector"));
}

#[test]
fn the_stress_build_exposes_a_missing_write_barrier() {
    let program = project("tests/cases/collector/old-vector.qscm");
    let c = Program::load(&program).unwrap().compile(&CompileOptions::default()).unwrap();
    let broken = Setting("cc -O2 -DQS_STRESS".into())
        .run(&c.replace("if (qs_in_heap(item))", "if (0)"), b"");
    assert_ne!(broken.unwrap(), expected(&program).1);
}

#[test]
fn the_examples_pass_everywhere() {
    check_everywhere(&filter_examples());
}
