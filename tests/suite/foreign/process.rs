//! C and the process that it shares with a program: crashes, signals, exits and children.

use qscm::{Error, Interpreter, Program};

use crate::platforms::run_on_windows;
use crate::support::{Folder, is_installed};

const INTERPRETED: &str = "timeout 60 qscm main.qscm";
const COMPILED: &str = "timeout 60 ./main";

/// Builds `source`, which may use `c` as `own.c`, and gives the commands that run it. They include
/// a build by qscm's own C compiler if `is_portable`.
fn built(source: &str, c: &str, is_portable: bool) -> (Folder, Vec<&'static str>) {
    let folder = Folder::with(&[("main.qscm", source), ("own.c", c)]);
    folder.shell("CFLAGS=-O0 qscm build main.qscm").ok();
    let mut commands = vec![INTERPRETED, COMPILED];
    if is_portable && cfg!(all(target_os = "linux", target_arch = "x86_64")) {
        folder.qscm(&["build", "--target", "x86-64", "main.qscm", "-o", "own"]).ok();
        commands.push("timeout 60 ./own");
    }
    (folder, commands)
}

#[test]
fn every_crash_names_the_call_and_keeps_the_output() {
    let source = r#"(extern "own.c" (crash (int) void)) (putc #k) (crash (getc))"#;
    let c = "#include <signal.h>\n#include <stdlib.h>
        static void crash(int which) {
            int numbers[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGSYS};
            if (which == '6') abort();
            raise(numbers[which - '0']);
        }";
    let (folder, commands) = built(source, c, true);
    for command in commands {
        for which in 0..7 {
            let outcome = folder.shell(&format!("echo {which} | {command}")).fails(70, "`crash`");
            assert_eq!(outcome.text(), "k", "{command} {which}");
        }
    }
}

#[test]
fn a_crash_outside_the_call_is_reported_without_the_c_library() {
    // The crash on another thread imitates a crash in the interpreter's own code, and the locked
    // streams imitate a C library whose memory is damaged.
    let c = "#include <pthread.h>\n#include <signal.h>
        static void *crash(void *unused) { raise(SIGSEGV); return unused; }
        static void damage(void) {
            pthread_t thread;
            flockfile(stdout), flockfile(stderr);
            pthread_create(&thread, 0, crash, 0), pthread_join(thread, 0);
        }";
    let (folder, _) = built(r#"(extern "own.c" (damage () void)) (putc #k) (damage)"#, c, false);
    let outcome = folder.shell(INTERPRETED).fails(70, "C has probably damaged its memory");
    assert_eq!(outcome.fails(70, "the last call was of `damage`").text(), "k");
    assert_eq!(folder.shell(COMPILED).fails(70, "`damage` has crashed").text(), "k");
}

#[test]
#[cfg(target_env = "gnu")]
fn damage_to_the_allocator_ends_the_interpreter() {
    let overrun = r#"(extern "string.h" (memset (bytes int int) void))
        (def (go n) (memset (new 2000) 255 2400) (new 3000) (new 5000) (if n (go (- n 1)) 0))
        (go 1000)"#;
    Folder::with(&[("main.qscm", overrun)]).shell(INTERPRETED).fails(70, "crashed");
    let twice = r#"(extern "stdlib.h" (malloc (int) handle) (free (handle) void))
        (let ((block (malloc 9000)) (_after (malloc 9000))) (free block) (free block))"#;
    Folder::with(&[("main.qscm", twice)]).shell(INTERPRETED).fails(70, "`free`");
}

#[test]
fn signals_reach_the_programs_thread() {
    let c = "#include <signal.h>\n#include <sys/time.h>\n#include <unistd.h>
        static void on_alarm(int number) {}
        static void ring_often(void) {
            struct itimerval often = {{0, 20000}, {0, 20000}};
            signal(SIGALRM, on_alarm), setitimer(ITIMER_REAL, &often, 0);
        }
        static int wait_for_term(void) {
            sigset_t set;
            int number;
            sigemptyset(&set), sigaddset(&set, SIGTERM), sigprocmask(SIG_BLOCK, &set, 0);
            return kill(getpid(), SIGTERM), sigwait(&set, &number), number;
        }";
    let source = r#"(extern "own.c" (ring_often () void) (pause () int) (wait_for_term () int))
        (putc (wait_for_term)) (ring_often) (pause)"#;
    let (folder, commands) = built(source, c, false);
    for command in commands {
        assert_eq!(folder.shell(&command.replace("60", "-s KILL 60")).ok(), "\x0f");
    }
}

const WRITE_AND_END: &str = r#"(import "std/file") (extern "own.c" (end (int) void))
    (def way (getc))
    (write-string (open-file (if (= way #f) "/dev/full" "kept") "w") "kept")
    (putc #k) (end way)"#;

#[test]
fn every_way_that_c_ends_the_process_keeps_the_output() {
    let c = "#include <stdlib.h>\n#include <unistd.h>
        #if defined __GLIBC__
        #include <err.h>
        #include <sys/wait.h>
        #endif
        static void end(int way) {
            if (way == 'a') _exit(3);
            if (way == 'b') _Exit(3);
        #ifdef __GLIBC__
            if (way == 'c') quick_exit(3);
            if (way == 'd') errx(3, \"in a library\");
            if (way == 'e' && !fflush(stdout) && fork()) wait(0);
        #endif
            exit(3);
        }";
    let (folder, commands) = built(WRITE_AND_END, c, true);
    for command in &commands {
        for way in ["a", "b", "c", "d", "e", "x"] {
            let outcome = folder.shell(&format!("rm -f kept; echo {way} | {command}")).fails(3, "");
            assert_eq!([outcome.text(), folder.read("kept")], ["k", "kept"], "{command} {way}");
        }
        folder.shell(&format!("echo f | {command}")).fails(70, "cannot write `/dev/full`");
        let lost = folder.shell(&format!("echo x | {command} > /dev/full"));
        lost.fails(70, "cannot write standard output");
    }
    if is_installed("x86_64-w64-mingw32-gcc") && is_installed("wine") {
        folder.shell("rm kept; qscm build main.qscm --cc x86_64-w64-mingw32-gcc -o main.exe").ok();
        assert_eq!(run_on_windows(&folder, &[], b"x").fails(3, "").text(), "k");
        assert_eq!(folder.read("kept"), "kept");
    }
}

#[test]
fn c_does_not_end_a_host() {
    let folder = Folder::new();
    let mut qscm = Interpreter::new();
    qscm.allow_c(true).allow_files(true);
    for name in ["exit", "_Exit"] {
        let source = format!(
            r#"(import "std/file") (extern "stdlib.h" ({name} (int) void))
               (write-string (open-file {:?} "w") "kept") ({name} 3)"#,
            folder.path(name)
        );
        let program = Program::from_source("main", source.as_bytes()).unwrap();
        assert!(matches!(qscm.run(&program), Err(Error::Exit(3))));
        assert_eq!(folder.read(name), "kept");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_child_inherits_only_what_our_parent_gave_us() {
    let source = r#"(import "std/file")
        (extern "own.c" (show () void))
        (def file (open-file "private" "w")) (show)"#;
    let c = r#"#include <stdlib.h>
        static void show(void) { exit(!!system("sh show.sh")); }"#;
    let (folder, commands) = built(source, c, false);
    // The mask has the bits of SIGPIPE and SIGXFSZ.
    let script = "ls -l /proc/self/fd | grep -c private
        echo $((0x$(sed -n 's/^SigIgn:.*\\(.\\{8\\}\\)$/\\1/p' /proc/self/status) & 0x1001000))";
    folder.write("show.sh", script);
    for command in commands {
        assert_eq!(folder.shell(command).ok(), "0\n0\n");
        assert_eq!(folder.shell(&format!("{command} <&-")).ok(), "0\n0\n");
        let ignoring = folder.shell(&format!("trap '' PIPE XFSZ; {command}"));
        assert_eq!(ignoring.ok(), format!("0\n{}\n", 0x1001000));
    }
}

#[test]
fn a_forked_child_that_crashes_dies_by_its_signal_and_writes_nothing() {
    let source = r#"(import "std/file") (extern "own.c" (signal_of_child () int))
        (write-string (open-file "kept" "w") "once")
        (putc (+ #0 (signal_of_child)))"#;
    let c = "#include <stdlib.h>\n#include <unistd.h>\n#include <sys/wait.h>
        static int signal_of_child(void) {
            int status;
            if (!fork()) abort();
            return wait(&status), WTERMSIG(status);
        }";
    let (folder, commands) = built(source, c, false);
    for command in commands {
        assert_eq!(folder.shell(&format!("ulimit -c 0; {command} && cat kept")).ok(), "6once");
    }
}
