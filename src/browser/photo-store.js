// Photos wait in memory and in IndexedDB, as ArrayBuffers because iOS corrupts stored Blobs.
// A failure of IndexedDB costs only the copy that would survive a reload.

/** @type {Map<string, ArrayBuffer>} */
const inMemory = new Map();

/**
 * Opens the database for each use, because iOS drops idle connections.
 * @template T
 * @param {IDBTransactionMode} mode
 * @param {(store: IDBObjectStore) => IDBRequest<T>} use
 * @returns {Promise<T | undefined>}
 */
function inDatabase(mode, use) {
  return new Promise((resolve) => {
    const opening = indexedDB.open("hanso", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore("photos");
    opening.onerror = () => resolve(undefined);
    opening.onsuccess = () => {
      const transaction = opening.result.transaction("photos", mode);
      const request = use(transaction.objectStore("photos"));
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => resolve(undefined);
      opening.result.close();
    };
    setTimeout(() => resolve(undefined), 5000);
  }).catch(() => undefined);
}

export const photoStore = {
  /**
   * @param {string} id
   * @param {ArrayBuffer} bytes
   */
  put(id, bytes) {
    inMemory.set(id, bytes);
    void inDatabase("readwrite", (store) => store.put(bytes, id));
  },

  /**
   * @param {string} id
   * @returns {Promise<ArrayBuffer | undefined>}
   */
  async get(id) {
    return inMemory.get(id) ?? inDatabase("readonly", (store) => store.get(id));
  },

  /** @param {string} id */
  remove(id) {
    inMemory.delete(id);
    void inDatabase("readwrite", (store) => store.delete(id));
  },

  /** @returns {Promise<string[]>} ids that an earlier page stored */
  async leftovers() {
    const ids = await inDatabase("readonly", (store) => store.getAllKeys());
    return (ids ?? []).map(String).filter((id) => !inMemory.has(id));
  },
};
