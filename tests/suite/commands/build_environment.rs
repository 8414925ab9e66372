//! What the build script lets through to the C compiler.

#[path = "../../../src/toolchain/build_environment.rs"]
mod under_test;

fn filtered(name: &str, value: &str, is_cross: bool) -> Option<String> {
    under_test::filter(name, value.into(), is_cross).map(|value| value.into_string().unwrap())
}

#[test]
fn only_flags_that_choose_the_target_are_kept() {
    let flags = "-flto=auto --sysroot /s -D QS_HEAP_MIB=8 -mcpu=x -include a.h --target=t";
    for name in ["CFLAGS", "TARGET_CFLAGS", "HOST_CFLAGS", "CFLAGS_x86_64-linux", "CPPFLAGS"] {
        assert_eq!(filtered(name, flags, false), None);
        assert_eq!(filtered(name, flags, true).unwrap(), "--sysroot /s -mcpu=x --target=t");
    }
}

#[test]
fn the_compilers_command_loses_only_what_would_harm() {
    let command = "ccache gcc -flto -m32 -DQS_HEAP_MIB=8 -D QS_STACK_MIB=1 -fsanitize=address";
    for name in ["CC", "TARGET_CC", "CC_i686_linux"] {
        assert_eq!(filtered(name, command, false).unwrap(), "ccache gcc -m32");
    }
    assert_eq!(filtered("CCACHE_DIR", "a  -flto", false).unwrap(), "a  -flto");
}
