//! The last few of something that is slow to make: a least-recently-used cache.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

const KEPT: usize = 4;

/// The most recently used is last.
pub(super) struct LruCache<K, V>(Mutex<Vec<(K, Arc<V>)>>);

impl<K: PartialEq, V> LruCache<K, V> {
    pub fn new() -> Self {
        Self(Mutex::default())
    }

    fn items(&self) -> MutexGuard<'_, Vec<(K, Arc<V>)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Others are not kept waiting while `make` runs.
    pub fn get_or_make<E>(&self, key: K, make: impl FnOnce() -> Result<V, E>) -> Result<Arc<V>, E> {
        let found = self.items().iter().find(|item| item.0 == key).map(|item| Arc::clone(&item.1));
        let value = found.map_or_else(|| make().map(Arc::new), Ok)?;
        let mut items = self.items();
        items.retain(|item| item.0 != key);
        if items.len() == KEPT {
            items.remove(0);
        }
        items.push((key, Arc::clone(&value)));
        Ok(value)
    }

    pub fn forget(&self, is_stale: impl Fn(&K) -> bool) {
        self.items().retain(|item| !is_stale(&item.0));
    }
}
