//! Compiled programs on other platforms, and in unusual surroundings.

use crate::c_compilers::{Setting, settings};
use crate::support::{Folder, compile};
use crate::wasi;

/// Compiled code does not check `>`, so it shows the words themselves.
#[test]
fn no_value_is_equal_to_an_everyday_integer() {
    let c = compile(
        "(import \"std/vector\")
        (def (show value) (putc (if (> value 0xffffffff) #. #!)))
        (show \"text\") (show show) (show (cons 1 2)) (show (new 1)) (show (make-vector 1))
        (let n (getc) (show (fun () n)))",
    );
    let linked_low = cfg!(target_os = "linux").then(|| Setting("cc -O2 -no-pie".into()));
    for setting in settings().iter().chain(&linked_low) {
        assert_eq!(setting.run(&c, b"").unwrap().ok(), "......", "{setting:?}");
    }
    assert_eq!(wasi::run_c(&c, b"").ok(), "......");
}
