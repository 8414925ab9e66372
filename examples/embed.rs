//! Lets a script decide prices, within limits and with no access to files.

use qscm::lexpr::sexp;
use qscm::{Error, Interpreter, Kind};

const SCRIPT: &str = r#"
(import "std/io")
(import "std/list")
(def (total items)
  (printf "pricing %d items\n" (list1 (length items)))
  (fold + 0 (map price items)))
"#;

fn main() -> Result<(), Error> {
    let mut qscm = Interpreter::new();
    qscm.max_steps(100_000).max_memory(16 << 20);
    qscm.register("price", &[Kind::String], |arguments| match arguments[0].as_str() {
        Some("tea") => Ok(3.into()),
        Some("cake") => Ok(5.into()),
        _ => Err(format!("{} is not on the menu", arguments[0])),
    });
    qscm.eval(SCRIPT)?;

    println!("total: {}", qscm.call("total", &[sexp!(("tea" "cake" "tea"))])?);
    if let Err(Error::Fault(fault)) = qscm.call("total", &[sexp!(("soup"))]) {
        println!("refused: {}", fault.diagnostic.message());
    }
    Ok(())
}
