//! The shims that one interpreter has loaded, each with variables of its own.
//!
//! The system loads a file only once in a process, however often it is opened. So the first
//! interpreter that needs a shim loads the file itself, and each later one loads a copy.

use std::collections::hash_map::{Entry, HashMap};
use std::collections::{BTreeSet, VecDeque};
use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use tempfile::NamedTempFile;

use super::Goal;
use super::native::Shim;
use crate::Error;
use crate::toolchain::debug_source::sha256;

/// A shim stays loaded after its interpreter has gone, since C may have left a thread or a handler
/// in it. But a process can map only so many files, so the oldest are unloaded past this number.
const MOST_RETIRED: usize = 1000;

static RETIRED: Mutex<VecDeque<Shim>> = Mutex::new(VecDeque::new());
static OPENED_FILES: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

/// A shim's file, and what it holds.
#[derive(Clone)]
pub struct Built {
    pub path: PathBuf,
    pub bytes: Vec<u8>,
    pub hash: String,
}

impl Built {
    pub fn read(path: PathBuf) -> Result<Self, Error> {
        let bytes = fs::read(&path).map_err(|error| Error::file("read", &path, &error))?;
        Ok(Self { path, hash: sha256(&bytes), bytes })
    }

    fn open_afresh(&self, goal: Goal) -> Result<Shim, Error> {
        if OPENED_FILES.lock().unwrap_or_else(PoisonError::into_inner).insert(self.path.clone()) {
            return Shim::open(&self.path, goal);
        }
        // The temporary folder is the second choice, because it may not allow code to be run.
        let copy = NamedTempFile::new_in(self.path.with_file_name(""))
            .or_else(|_| NamedTempFile::new())
            .and_then(|mut copy| copy.write_all(&self.bytes).map(|()| copy))
            .map_err(|error| Error::file("copy", &self.path, &error))?;
        Shim::open(copy.path(), goal)
    }
}

/// The loaded shims, by the hash of each shim's file.
#[derive(Default)]
pub struct Loaded(HashMap<String, Shim>);

impl Loaded {
    pub fn open(&mut self, built: &Built, goal: Goal) -> Result<&Shim, Error> {
        Ok(match self.0.entry(built.hash.clone()) {
            Entry::Occupied(loaded) => loaded.into_mut(),
            Entry::Vacant(place) => place.insert(built.open_afresh(goal)?),
        })
    }
}

impl Drop for Loaded {
    fn drop(&mut self) {
        if self.0.is_empty() {
            return;
        }
        let mut retired = RETIRED.lock().unwrap_or_else(PoisonError::into_inner);
        retired.extend(self.0.drain().map(|(_, shim)| shim));
        let excess = retired.len().saturating_sub(MOST_RETIRED);
        retired.drain(..excess);
    }
}
