//! Lets a script decide prices, within limits and with no access to files.

use qscm::{Error, Interpreter};

const SCRIPT: &str = r#"
(import "std/io")
(import "std/list")
(def (total items)
  (printf "pricing %d items\n" (list (length items)))
  (fold + 0 (map price items)))
"#;

fn main() -> Result<(), Error> {
    let mut qscm = Interpreter::new();
    qscm.max_steps(100_000).max_memory(16 << 20);
    qscm.function("price", |item: &str| match item {
        "tea" => Ok(3),
        "cake" => Ok(5),
        _ => Err(format!("{item} is not on the menu")),
    });
    qscm.eval(SCRIPT)?;

    println!("total: {}", qscm.invoke::<i64>("total", (["tea", "cake", "tea"],))?);
    if let Err(Error::Fault(fault)) = qscm.invoke::<i64>("total", (["soup"],)) {
        println!("refused: {}", fault.diagnostic.message());
    }
    Ok(())
}
