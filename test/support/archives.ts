import { crc32, deflateRawSync, gzipSync } from "node:zlib";

/**
 * The archives are written by hand because libraries refuse to write the faults that we test.
 * Each takes `{ path: content }`, or a list of `{ path, content, ...oddities }` in which a path may be a Buffer.
 * A content of `{ symlink: target }` makes a symbolic link.
 */
function entriesOf(files) {
  const entries = Array.isArray(files) ? files : Object.entries(files).map(([path, content]) => ({ path, content }));
  return entries.map((entry) => ({
    ...entry,
    path: Buffer.from(entry.path),
    content: Buffer.from(entry.content?.symlink ?? entry.content ?? ""),
    link: entry.content?.symlink,
  }));
}

/** Little-endian fields, each `[bytes, value]`. */
function fields(...values) {
  return Buffer.concat(
    values.map(([bytes, value]) => {
      const field = Buffer.alloc(bytes);
      field.writeUIntLE(value, 0, bytes);
      return field;
    }),
  );
}

/** Oddities: `mode`, `flags`, `method`, `extra`, and a false `size`. Up to 65,535 entries. */
export function zipOf(files) {
  const bodies = [];
  const directory = [];
  let offset = 0;
  for (const entry of entriesOf(files)) {
    const { path, content, flags = 0, method = 8, size = content.length, extra = Buffer.of() } = entry;
    const mode = entry.mode ?? (entry.link ? 0o120777 : 0o100644);
    const data = method === 8 ? deflateRawSync(content) : content;
    const sizes = fields([4, crc32(content)], [4, data.length], [4, size], [2, path.length], [2, extra.length]);
    const common = Buffer.concat([fields([2, 20], [2, flags], [2, method], [2, 0], [2, 33]), sizes]);
    const place = fields([6, 0], [4, mode * 2 ** 16], [4, offset]);
    directory.push(fields([4, 0x02014b50], [2, 0x0314]), common, place, path, extra);
    bodies.push(Buffer.concat([fields([4, 0x04034b50]), common, path, extra, data]));
    offset += bodies.at(-1).length;
  }
  const listing = Buffer.concat(directory);
  const count = [2, bodies.length];
  const end = fields([4, 0x06054b50], [4, 0], count, count, [4, listing.length], [4, offset], [2, 0]);
  return Buffer.concat([...bodies, listing, end]);
}

function tarEntry({ path, link = "", type = link ? "2" : "0", ...entry }) {
  const content = link ? Buffer.of() : entry.content;
  const { size = content.length } = entry;
  const header = Buffer.alloc(512);
  path.copy(header, 0, 0, 100);
  header.write("0000644", 100);
  header.write(size.toString(8).padStart(11, "0"), 124);
  header.write(`        ${type}`, 148);
  header.write(link, 157, 100);
  header.write("ustar\u000000", 257);
  const sum = header.reduce((total, byte) => total + byte, 0);
  header.write(`${sum.toString(8).padStart(6, "0")}\0`, 148);
  return Buffer.concat([header, content, Buffer.alloc(-content.length & 511)]);
}

/** Oddities: the header's `type` letter, and a false `size`. */
export function tarOf(files) {
  const blocks = entriesOf(files).flatMap((entry) => {
    const longName = { path: Buffer.from("././@LongLink"), content: entry.path, type: "L" };
    return entry.path.length > 100 ? [tarEntry(longName), tarEntry(entry)] : [tarEntry(entry)];
  });
  return Buffer.concat([...blocks, Buffer.alloc(1024)]);
}

export const tarGzOf = (files) => gzipSync(tarOf(files));

/** The same files inside `folder`. */
export function under(folder, files) {
  return Object.fromEntries(Object.entries(files).map(([path, content]) => [`${folder}/${path}`, content]));
}

const padded = (number, digits) => String(number).padStart(digits, "0");

/** `pathsOf` gives the instance and key of case 1, 2, … The extras are what such a package holds besides. */
function layout(pathsOf, extras = {}) {
  return (cases) => {
    const files = { ...extras };
    cases.forEach(({ input, key }, at) => {
      const [instancePath, keyPath] = pathsOf(at + 1);
      files[instancePath] = input;
      if (key !== undefined && key !== null) files[keyPath] = key;
    });
    return files;
  };
}

/** Each lays `[{ input, key }]` out as `{ path: content }`, in an order that natural sorting keeps. No points are declared. */
export const LAYOUTS = {
  plain: layout((n) => [`${n}.in`, `${n}.ans`]),
  oj: layout((n) => [`sample-${n}.in`, `sample-${n}.out`], { "README.md": "Cases" }),
  usaco: layout((n) => [`I.${n}`, `O.${n}`]),
  kattis: layout((n) => ["in", "ans"].map((extension) => `data/${n === 1 ? "sample" : "secret"}/${n}.${extension}`), {
    "problem.yaml": "name: Electric Mail\n",
    "data/sample/1.desc": "The first sample",
    "data/invalid_input/1.in": "not an instance",
  }),
  polygon: layout((n) => [`tests/${padded(n, 2)}`, `tests/${padded(n, 2)}.a`], {
    "problem.xml": '<?xml version="1.0"?>\n<problem short-name="electric-mail"/>\n',
    "statements/english/example.01": "not an instance",
    "statements/english/example.01.a": "0",
    "files/tests/validator-tests/01": "not an instance",
    "solutions/main.cpp": "int main() {}",
  }),
  ejudge: layout((n) => [`${padded(n, 3)}.dat`, `${padded(n, 3)}.ans`]),
  cms: layout((n) => [`input/input${n - 1}.txt`, `output/output${n - 1}.txt`], { "task.yaml": "name: mail\n" }),
  "cms-flat": layout((n) => [`input${padded(n - 1, 3)}.txt`, `output${padded(n - 1, 3)}.txt`]),
  atcoder: layout((n) => [`in/case_${n}.txt`, `out/case_${n}.txt`]),
  "library-checker": layout((n) => [`in/random_${padded(n, 2)}.in`, `out/random_${padded(n, 2)}.out`], {
    "info.toml": "title = 'Electric Mail'\n",
    "gen/example_00.in": "not an instance",
  }),
  dmoj: layout((n) => [`1.${n}.in`, `1.${n}.out`]),
};
