//! What a heap shares with the host: the values that it keeps, and its own objects.

use std::any::Any;
use std::collections::HashMap;
use std::sync::{Arc, Weak};

use super::table::Table;
use super::value::{OBJECT, Value};

pub type Object = Arc<dyn Any + Send + Sync>;

/// Keeps a value from being collected for as long as the host holds this root.
pub struct Root {
    value: Value,
    /// The `identity` of the heap that the value belongs to.
    owner: Arc<()>,
}

#[derive(Default)]
pub struct Kept {
    identity: Option<Arc<()>>,
    roots: Vec<Weak<Root>>,
    objects: Table<Option<(Object, usize)>>,
    /// The number of each object, by its address, so that one object always becomes the same value.
    numbers: HashMap<usize, usize, std::hash::BuildHasherDefault<std::hash::DefaultHasher>>,
}

fn address(object: &Object) -> usize {
    Arc::as_ptr(object).addr()
}

impl Kept {
    pub fn add_root(&mut self, value: Value) -> Arc<Root> {
        if self.roots.len() == self.roots.capacity() {
            self.roots.retain(|root| root.strong_count() > 0);
            self.roots.reserve(self.roots.len());
        }
        let root = Arc::new(Root { value, owner: self.identity.get_or_insert_default().clone() });
        self.roots.push(Arc::downgrade(&root));
        root
    }

    /// `None` if it is another heap's.
    pub fn value_of(&self, root: &Root) -> Option<Value> {
        Arc::ptr_eq(self.identity.as_ref()?, &root.owner).then_some(root.value)
    }

    pub fn values(&self) -> impl Iterator<Item = Value> {
        self.roots.iter().filter_map(|root| Some(root.upgrade()?.value))
    }

    /// The value that `object` already has, if any.
    pub fn find_object(&self, object: &Object) -> Option<Value> {
        self.numbers.get(&address(object)).map(|number| Value::new(OBJECT, 0, *number as i64))
    }

    /// Adds an object that has no value yet. `size` is what it counts for against the limit.
    pub fn add_object(&mut self, object: Object, size: usize) -> Option<Value> {
        let (key, number) = (address(&object), self.objects.add(Some((object, size)))?);
        self.numbers.insert(key, number);
        Some(Value::new(OBJECT, 0, number as i64))
    }

    pub fn object(&self, value: Value) -> Option<&Object> {
        let entry = self.objects.entries.get(value.index()).filter(|_| value.kind() == OBJECT)?;
        Some(&entry.as_ref()?.0)
    }

    /// What `object` counts for against the limit.
    #[cfg_attr(not(feature = "sandbox"), allow(dead_code, reason = "it is for the sandbox"))]
    pub fn size_of(&self, object: Value) -> usize {
        self.objects.entries[object.index()].as_ref().map_or(0, |(_, size)| *size)
    }

    pub fn mark(&mut self, object: Value) {
        self.objects.mark(object.index());
    }

    pub fn marked_bytes(&self) -> usize {
        self.objects.marked().flatten().map(|(_, size)| size).sum()
    }

    pub fn unmark_all(&mut self) {
        self.objects.unmark_all();
    }

    /// Gives the total size of the marked objects, and the unmarked objects themselves. The caller
    /// drops those later, because a host's `drop` may panic.
    pub fn sweep(&mut self) -> (usize, Vec<Object>) {
        let mut dead = Vec::new();
        let size = |entry: &Option<(Object, usize)>| entry.as_ref().map_or(0, |(_, size)| *size);
        let live = self.objects.sweep(size, |entry| dead.extend(entry.map(|(object, _)| object)));
        dead.iter().for_each(|object| _ = self.numbers.remove(&address(object)));
        (live, dead)
    }
}
