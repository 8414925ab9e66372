//! The stream, and its two machines.

use crate::c_compilers::is_present;
use crate::support::{Folder, Outcome, is_installed, is_thorough, project};

/// A copy of the ladder, and the commands that are machines there.
fn machines() -> (Folder, Vec<&'static str>) {
    let folder = Folder::new();
    let (ladder, sources) = (project("ladder"), project("qscm"));
    folder.shell(&format!("cp -R '{}' '{}' .", ladder.display(), sources.display())).ok();
    let build = "-O2 -std=c99 -Wall -Wextra -pedantic -Werror ladder/machine.c -o";
    folder.shell(&format!("cc {build} machine")).ok();
    let mut commands = vec!["./machine"];
    if is_present("gcc -O2 -m32") {
        folder.shell(&format!("gcc -m32 -fsanitize=undefined {build} narrow")).ok();
        commands.push("./narrow");
    }
    commands.extend(is_installed("node").then_some("node ladder/machine.mjs"));
    (folder, commands)
}

#[test]
fn both_machines_do_what_the_page_says() {
    let (folder, machines) = machines();
    let (least, minus) = (1u64 << 63, |value: u64| value.wrapping_neg());
    let edges =
        [0, 1, 7, 33, 64, 0xffff_ffff, 1 << 32, 0x1234_5678_9abc_def1, least, minus(1), minus(7)];
    let (mut program, mut expected) = (String::new(), Vec::new());
    for (a, b) in edges.iter().flat_map(|a| edges.map(|b| (*a as i64, b as i64))) {
        let quotient = (b != 0).then(|| a.wrapping_div(b));
        let results = [
            a.wrapping_add(b),
            a.wrapping_sub(b),
            a.wrapping_mul(b),
            quotient.unwrap_or(0),
            a & b,
            a | b,
            a ^ b,
            a << (b & 63),
            a >> (b & 63),
            (a < b).into(),
            (a == b).into(),
        ];
        for (instruction, result) in (11..).zip(results).filter(|it| it.0 != 14 || b != 0) {
            // The result is stored at an odd address, and written a byte at a time.
            program += &format!("1,{},1,{},{instruction},1,1000001,23,", a as u64, b as u64);
            program.extend((1000001..1000009).map(|address| format!("1,{address},24,27,")));
            expected.extend(result.to_le_bytes());
        }
    }
    folder.write("sums", program + "1,259,29,.");
    for machine in machines {
        let outcome = folder.shell(&format!("{machine} < sums"));
        assert!(outcome.status == 3 && outcome.bytes == expected, "{machine}: {}", outcome.errors);
        for (numbers, message) in [
            ("33,.", "a bad instruction"),
            (".", "a bad instruction"),
            ("1,536870905,22,.", "an address is outside memory"),
            ("1,0,1,18446744073709551615,25,.", "an address is outside memory"),
            ("2,4294967808,.", "an address is outside memory"),
            ("1,1,1,0,14,.", "division by zero"),
            ("8,2,536,.", "a stack is empty or full"),
            ("4,536,.", "a stack is empty or full"),
            ("5,.", "a stack is empty or full"),
            ("32,1,30,1,.", "a stack is empty or full"),
            ("26,.", "the stream is cut short"),
            ("1,2", "the stream is cut short"),
        ] {
            let outcome = folder.shell(&format!("printf '1,107,27,{numbers}' | {machine}"));
            let outcome = outcome.fails(70, &format!("machine: {message}\n"));
            assert_eq!(
                outcome.text(),
                if numbers.ends_with('.') { "k" } else { "" },
                "{machine} {numbers}"
            );
        }
    }
}

#[test]
fn a_post_program_is_run() {
    let (folder, machines) = machines();
    folder.write("my input", "stream");
    folder.write(
        "my program.post",
        "fun backwards ( text )  text @byte if text 1 + backwards  text @byte 1 write-byte end end
         fun main  start-heap  0 load  cursor backwards  7 2 &mod call 2 &+ call exit end # the end",
    );
    folder.shell("mkdir bin; for tool in sh cat; do ln -s $(command -v $tool) bin; done").ok();
    for machine in machines {
        let script =
            format!("PATH=$PWD/bin sh ladder/stream 'my program.post' 'my input' | {machine}");
        let stages =
            "1  the assembler\n2  Post's first compiler\n3  Post's compiler\n4  your program\n";
        assert_eq!(
            folder.shell(&script),
            Outcome { status: 3, bytes: b"maerts".into(), errors: stages.into() }
        );
    }
}

#[test]
fn a_qscm_program_is_compiled() {
    let (folder, _) = machines();
    folder.write(
        "app/main.qscm",
        "(import \"std/math\") (import \"./parts/a.qscm\") ; (import \"none\")\n(putc (abs a))",
    );
    folder.write("app/parts/a.qscm", "  (import \"../../common\")\n(def a (match b (-65 b)))");
    folder.write("common.qscm", "(def b -65)");
    let made =
        folder.shell("sh ladder/stream app/main.qscm | ./machine").fails(0, "5  the qscm compiler");
    let expected = folder.qscm(&["compile", "app/main.qscm"]).ok();
    assert!(made.bytes.len() > 200 && expected.ends_with(&made.text()), "{}", made.text());
}

#[test]
fn what_is_wrong_in_a_stream_gets_a_message() {
    let (folder, _) = machines();
    folder.write("good.post", "fun main  6 11 * exit end");
    let run = |script: &str| folder.shell(&format!("{script} | ./machine"));
    let size = folder.shell("sh ladder/stream good.post").ok().len();
    for kept in [0, 100, 9000, size / 2, size - 30] {
        run(&format!("sh ladder/stream good.post | head -c {kept}")).fails(70, "cut short");
    }
    for (name, text, message) in [
        ("a.post", "fun main  nowhere end", "undefined name: nowhere"),
        ("a.post", "fun other end", "undefined name: main"),
        ("a.post", "fun main end fun main end", "duplicate name: main"),
        ("a.post", "fun main  if end", "unexpected token"),
        ("a.qscm", "(putc nowhere)", "a.qscm:1:7: error: "),
    ] {
        folder.write(name, text);
        run(&format!("sh ladder/stream {name}")).fails(1, message);
    }
    folder.write("a.qscm", "(import \"absent\")");
    folder.write("b.post", "\x04");
    for (name, message) in
        [("a.qscm", "absent.qscm"), ("b.post", "byte 4"), ("none", "cannot read none")]
    {
        assert_eq!(folder.shell(&format!("sh ladder/stream {name}")).fails(1, message).bytes, b"");
    }
}

#[test]
fn a_changed_stage_is_noticed() {
    let (folder, _) = machines();
    folder.write("good.post", "fun main  6 11 * exit end");
    let with = |file: &str, old: &str, new: &str| {
        let (path, original) = (format!("ladder/{file}"), folder.read(&format!("ladder/{file}")));
        assert!(original.contains(old), "{file} lacks {old}");
        folder.write(&path, original.replacen(old, new, 1));
        let outcome = folder.shell("sh ladder/stream good.post | ./machine");
        folder.write(&path, original);
        outcome
    };
    assert_eq!(with("stream", "set -euf", "set -euf").status, 66);
    with("floor/1-assembler.numbers", "1,528,22,23,", "1,528,22,33,")
        .fails(70, "a bad instruction");
    with("floor/2-floor.words", ":set-break ", ":break ").fails(1, "undefined name: set-break");
    with("3-parse.post", "fun fresh ", "fun stale ").fails(1, "undefined name: fresh");
    assert_ne!(
        with("floor/3-generate.post", "emit-number   1 op", "emit-number   1 + 1 op").status,
        66
    );
}

#[test]
fn bootstrap_adds_the_stream_to_its_comparison() {
    if is_thorough() && is_present("gcc") && is_present("clang") {
        let report = Folder::new()
            .qscm(&["bootstrap", "--from-stream", "--cc", "gcc", "--cc", "clang"])
            .ok();
        assert!(
            report.contains("\nstream   machine by clang")
                && report.ends_with("all 8 are the same bytes\n"),
            "{report}"
        );
    }
}
