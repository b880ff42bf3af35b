use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

/// Things that never change, by id.
pub struct Cache<T>(Mutex<HashMap<i64, Arc<T>>>);

impl<T> Default for Cache<T> {
    fn default() -> Self {
        Cache(Mutex::default())
    }
}

impl<T> Cache<T> {
    /// `load` is awaited only the first time.
    pub async fn get<E>(&self, id: i64, load: impl Future<Output = Result<T, E>>) -> Result<Arc<T>, E> {
        let known = self.0.lock().unwrap_or_else(PoisonError::into_inner).get(&id).cloned();
        if let Some(known) = known {
            return Ok(known);
        }
        let loaded = Arc::new(load.await?);
        self.0.lock().unwrap_or_else(PoisonError::into_inner).insert(id, loaded.clone());
        Ok(loaded)
    }
}
