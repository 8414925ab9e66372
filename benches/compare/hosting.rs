//! What it costs to cross between Rust and a script, beside other embedded languages.

use std::hint::black_box;
use std::time::Instant;

use qscm::{Function, Interpreter, Program, Sandbox};

use crate::Result;

const CALLS: i64 = 500_000;
const ROUNDS: usize = 5;

const SOURCE: &str = r#"(extern "" (host (int int) int))
    (def (add a b) (+ a b))
    (def (repeat n) (for (i 0 n) (host i 1)))
    (export (add (int int) int) (repeat (int) int))"#;

/// Makes `CALLS` calls of one kind: into the script by name, into the script through a function
/// that the host has kept, or out to the host.
type Work = Box<dyn FnMut(usize) -> Result<()>>;

fn times(mut call: impl FnMut(i64) -> Result<i64>) -> Result<()> {
    (0..CALLS).try_for_each(|n| {
        if black_box(call(n)?) == n + 1 { Ok(()) } else { Err("a wrong sum".into()) }
    })
}

pub fn report() -> Result<()> {
    let program = Program::from_source("host", SOURCE.as_bytes())?;
    let mut systems = [
        ("qscm", interpreter(&program)?),
        ("qscm's sandbox", sandbox(&program)?),
        #[cfg(feature = "bench-peers")]
        ("mlua", peers::lua()?),
        #[cfg(feature = "bench-peers")]
        ("rhai", peers::rhai()?),
    ];
    let mut best = vec![[f64::INFINITY; 3]; systems.len()];
    for _ in 0..ROUNDS {
        for ((_, work), best) in systems.iter_mut().zip(&mut best) {
            for (way, best) in best.iter_mut().enumerate() {
                let start = Instant::now();
                work(way)?;
                *best = best.min(start.elapsed().as_secs_f64() * 1e9 / CALLS as f64);
            }
        }
    }
    println!("\nCalls between Rust and a script: nanoseconds, and qscm's time over that.\n");
    println!("| system | in, by name | in, kept | out |\n|---|--:|--:|--:|");
    for ((name, _), row) in systems.iter().zip(&best) {
        let cells =
            row.iter().zip(best[0]).map(|(time, own)| format!(" {time:.0} ({:.2}) |", own / time));
        println!("| {name} |{}", cells.collect::<String>());
    }
    if !cfg!(feature = "bench-peers") {
        println!("\nSkipped mlua and rhai, which need `--features bench-peers`.");
    }
    Ok(())
}

fn interpreter(program: &Program) -> Result<Work> {
    let mut qscm = Interpreter::new();
    qscm.function("host", |a: i64, b: i64| a + b).load(program)?;
    let add: Function = qscm.get("add")?;
    Ok(Box::new(move |way| match way {
        0 => times(|n| Ok(qscm.invoke("add", (n, 1))?)),
        1 => times(|n| Ok(qscm.invoke(&add, (n, 1))?)),
        _ => Ok(qscm.invoke("repeat", (CALLS,))?),
    }))
}

/// An export is always called by name.
fn sandbox(program: &Program) -> Result<Work> {
    let mut sandbox = Sandbox::new();
    let module = program.build_wasm(&Default::default())?.binary()?;
    sandbox.function("host", |a: i64, b: i64| a + b).load(&module)?;
    Ok(Box::new(move |way| match way {
        0 | 1 => times(|n| Ok(sandbox.invoke("add", (n, 1))?)),
        _ => Ok(sandbox.invoke("repeat", (CALLS,))?),
    }))
}

#[cfg(feature = "bench-peers")]
mod peers {
    use super::*;

    pub fn lua() -> Result<Work> {
        let lua = mlua::Lua::new();
        lua.globals().set("host", lua.create_function(|_, (a, b): (i64, i64)| Ok(a + b))?)?;
        lua.load("function add(a, b) return a + b end function loop(n) for i = 1, n do host(i, 1) end end").exec()?;
        let (globals, add) = (lua.globals(), lua.globals().get::<mlua::Function>("add")?);
        Ok(Box::new(move |way| match way {
            0 => times(|n| Ok(globals.get::<mlua::Function>("add")?.call((n, 1))?)),
            1 => times(|n| Ok(add.call((n, 1))?)),
            _ => Ok(lua.globals().get::<mlua::Function>("loop")?.call(CALLS)?),
        }))
    }

    pub fn rhai() -> Result<Work> {
        let (mut engine, mut scope) = (rhai::Engine::new(), rhai::Scope::new());
        engine.register_fn("host", |a: i64, b: i64| a + b);
        let script = engine
            .compile("fn add(a, b) { a + b } fn repeat(n) { for i in 0..n { host(i, 1); } }")?;
        let add = rhai::FnPtr::new("add")?;
        Ok(Box::new(move |way| match way {
            0 => times(|n| Ok(engine.call_fn(&mut scope, &script, "add", (n, 1_i64))?)),
            1 => times(|n| Ok(add.call(&engine, &script, (n, 1_i64))?)),
            _ => Ok(engine.call_fn(&mut scope, &script, "repeat", (CALLS,))?),
        }))
    }
}
