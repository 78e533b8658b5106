// The browser's library as JSON, and back, by none of the app's own code.

const NAME = "notegrade-library";

export function dumpStore(page) {
  return page.evaluate(async (name) => {
    const result = (request) =>
      new Promise((resolve) => request.addEventListener("success", () => resolve(request.result)));
    const base64 = (bytes) => btoa(Array.from(new Uint8Array(bytes), (byte) => String.fromCharCode(byte)).join(""));
    const plain = async (value) => {
      if (value instanceof Blob) return { $blob: base64(await value.arrayBuffer()) };
      if (value instanceof ArrayBuffer) return { $bytes: base64(value) };
      if (Array.isArray(value)) return Promise.all(value.map(plain));
      return value && typeof value === "object" ? Object.fromEntries(await plain(Object.entries(value))) : value;
    };
    const [database, tables] = [await result(indexedDB.open(name)), {}];
    for (const name of database.objectStoreNames) {
      const table = database.transaction(name).objectStore(name);
      const indexes = [...table.indexNames].map((index) => [index, table.index(index).keyPath]);
      const [keys, values] = await Promise.all([result(table.getAllKeys()), result(table.getAll())]);
      tables[name] = { indexes, rows: await plain(keys.map((key, at) => [key, values[at]])) };
    }
    database.close();
    return { version: database.version, tables };
  }, NAME);
}

/** In place of the library that is there. */
export async function loadStore(page, dump) {
  // The app must have finished with the empty one.
  await page.waitForSelector("main h1");
  await page.evaluate(
    async ([name, json]) => {
      const bytes = (base64) => Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0)).buffer;
      const { version, tables } = JSON.parse(json, (key, value) =>
        value?.$blob ? new Blob([bytes(value.$blob)]) : value?.$bytes ? bytes(value.$bytes) : value,
      );
      indexedDB.deleteDatabase(name);
      const opening = indexedDB.open(name, version);
      opening.onupgradeneeded = () => {
        for (const [name, { indexes, rows }] of Object.entries(tables)) {
          const table = opening.result.createObjectStore(name);
          for (const index of indexes) table.createIndex(...index);
          for (const [key, value] of rows) table.put(value, key);
        }
      };
      await new Promise((resolve) => opening.addEventListener("success", resolve));
      opening.result.close();
    },
    [NAME, JSON.stringify(dump)],
  );
}
