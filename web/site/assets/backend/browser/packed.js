// Reports are stored gzipped, which makes them about a tenth of the size.

/** @param {string} text */
export function pack(text) {
  return new Response(new Blob([text]).stream().pipeThrough(new CompressionStream("gzip"))).arrayBuffer();
}

/** @param {ArrayBuffer} bytes */
export function unpack(bytes) {
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
}

/**
 * @template T What Rust wrote, whose types the schemas hold to these.
 * @param {string} json
 * @returns {T}
 */
export function parsed(json) {
  /** @type {unknown} */
  const value = JSON.parse(json);
  return /** @type {T} */ (value);
}
