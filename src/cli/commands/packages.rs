//! `qscm add` and `qscm fetch`.

use qscm::Error;

use crate::terminal;

fn announce(name: &str, url: &str) {
    terminal::print_error(format_args!("fetching {name} from {url}"));
}

pub fn add(name: &str, url: &str) -> Result<(), Error> {
    let commit = qscm::add_package(".", name, url, announce)?;
    terminal::print_error(format_args!("added {name} at commit {commit}"));
    Ok(())
}

pub fn fetch() -> Result<(), Error> {
    qscm::fetch_packages(".", announce)
}
