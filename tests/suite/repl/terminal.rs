//! `qscm repl`, at a terminal.

use std::fs::File;
use std::io::{Read, Write};
use std::process::Child;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{Mode, OFlags};
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};

use crate::support::{Folder, QSCM};

struct Terminal {
    keyboard_and_screen: File,
    repl: Child,
    folder: Folder,
}

impl Terminal {
    fn open(flags: OFlags) -> Self {
        let master = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
        grantpt(&master).and_then(|()| unlockpt(&master)).unwrap();
        let flags = flags | OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let slave = rustix::fs::open(ptsname(&master, []).unwrap(), flags, Mode::empty()).unwrap();
        let (folder, stream) = (Folder::new(), || slave.try_clone().unwrap());
        let mut command = folder.command(QSCM);
        command.env("TERM", "xterm").env("XDG_STATE_HOME", folder.path("state"));
        let repl = command.stdin(stream()).stdout(stream()).stderr(stream()).spawn().unwrap();
        let mut terminal = Self { keyboard_and_screen: master.into(), repl, folder };
        terminal.exchange("", "> ");
        terminal
    }

    /// Types `keys` all at once, and reads until `expected` is shown.
    #[track_caller]
    fn exchange(&mut self, keys: &str, expected: &str) {
        self.keyboard_and_screen.write_all(keys.as_bytes()).unwrap();
        let (mut shown, mut byte) = (String::new(), [0]);
        let patience = Timespec { tv_sec: 60, tv_nsec: 0 };
        while !shown.ends_with(expected) {
            let screen = &mut [PollFd::new(&self.keyboard_and_screen, PollFlags::IN)];
            let has_more = poll(screen, Some(&patience)) == Ok(1)
                && self.keyboard_and_screen.read_exact(&mut byte).is_ok();
            assert!(has_more, "expected {expected:?} in {shown:?}");
            shown.push(byte[0].into());
        }
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        _ = self.repl.kill().and_then(|()| self.repl.wait());
    }
}

#[test]
fn every_line_of_a_paste_is_evaluated() {
    for flags in [OFlags::empty(), OFlags::NONBLOCK] {
        let counting = "(def n (+ n 1))\r".repeat(100);
        let paste = format!("(def n 0)\r(def (f x)\r\t\t(* x 37))\r{counting}(f n)\r");
        Terminal::open(flags).exchange(&paste, "3700\r\n");
    }
}

#[test]
fn an_interrupt_returns_to_the_prompt() {
    let mut terminal = Terminal::open(OFlags::empty());
    let entry = "(import \"std/io\") (def x 7) (eputc 64) (eputc 10) (loop forever () (forever))\r";
    terminal.exchange(entry, "@");
    terminal.folder.shell(&format!("kill -INT {}", terminal.repl.id())).ok();
    terminal.exchange("", "interrupted");
    terminal.exchange("(* x 111)\r", "777\r\n");
}
