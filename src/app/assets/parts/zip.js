// Packs loose files as a zip, uncompressed, which is how the server takes a class.

/** A plain zip counts its bytes in 32 bits. */
const MAX_BYTES = 2 ** 32 - 2 ** 24;

const REMAINDERS = Uint32Array.from({ length: 256 }, (_, byte) => {
  for (let bit = 0; bit < 8; bit++) byte = (byte >>> 1) ^ (byte & 1 ? 0xedb88320 : 0);
  return byte;
});

/** @param {Blob} file Its CRC-32, read a little at a time. */
async function checksum(file) {
  const reader = file.stream().getReader();
  let sum = -1;
  for (let read = await reader.read(); !read.done; read = await reader.read()) {
    const bytes = read.value;
    for (let at = 0; at < bytes.length; at++) sum = (sum >>> 8) ^ REMAINDERS[(sum ^ bytes[at]) & 0xff];
  }
  return ~sum;
}

/** @param {number[]} numbers */
const words = (...numbers) => new Uint32Array(numbers);
/** @param {number[]} numbers */
const halves = (...numbers) => new Uint16Array(numbers);

/**
 * @param {File[]} files
 * @param {string} zipName
 */
export async function zipOf(files, zipName) {
  if (files.reduce((sum, file) => sum + file.size, 0) > MAX_BYTES)
    throw new Error("These files are too large to pack here. Make a zip of them, and add that.");
  const [VERSION, UTF8_NAMES, STORED, FIRST_DAY] = [20, 0x800, 0, 33];
  let [body, directory] = [new Blob(), new Blob()];
  for (const file of files) {
    const name = new Blob([file.name]);
    const sum = await checksum(file).catch(() =>
      Promise.reject(new Error(`${file.name} cannot be read. If it is a folder, add the files in it, or a zip of it.`)),
    );
    const head = [
      halves(VERSION, UTF8_NAMES, STORED, 0, FIRST_DAY),
      words(sum, file.size, file.size),
      halves(name.size, 0),
    ];
    directory = new Blob([
      directory,
      words(0x02014b50),
      halves(VERSION),
      ...head,
      halves(0, 0, 0),
      words(0, body.size),
      name,
    ]);
    body = new Blob([body, words(0x04034b50), ...head, name, file]);
  }
  const end = [
    words(0x06054b50),
    halves(0, 0, files.length, files.length),
    words(directory.size, body.size),
    halves(0),
  ];
  return new File([body, directory, ...end], zipName);
}
