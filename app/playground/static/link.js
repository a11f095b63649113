// The address holds the whole example, after its `#`, which a browser sends to no server.

import { start } from "./api.js";

export const workOf = ({ files, queries }) => ({ files, query: queries[0] ?? "", options: {} });

const contents = (files) => JSON.stringify(files.map(({ name, text, imported }) => [name, text, imported]));

/** A bundled example goes by its name, and anything else by its compressed texts. */
export async function writeLink(example, { files, query, options }, view) {
  const fields = new URLSearchParams(example ? { example: example.name } : {});
  if (!example || contents(example.files) !== contents(files)) {
    const packed = new Blob([contents(files)]).stream().pipeThrough(new CompressionStream("deflate"));
    const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
    const text = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
    fields.set("files", text.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", ""));
  }
  for (const [name, value] of Object.entries({ query, ...options, view })) fields.set(name, value);
  return `#${fields}`;
}

/** Throws if the link is damaged. */
export async function readLink(hash) {
  const fields = new URLSearchParams(hash.slice(1));
  const example = start.examples.find((each) => each.name === fields.get("example"));
  const work = workOf(example ?? start.examples[0]);
  if (fields.has("files")) work.files = await unpacked(fields.get("files"));
  else if (!example) throw new Error("no such example");
  if (fields.has("query")) {
    const names = ["dialect", "mapping", "logic"].filter((name) => fields.has(name));
    work.query = fields.get("query");
    work.options = Object.fromEntries(names.map((name) => [name, fields.get(name)]));
  }
  return { example, work, view: fields.get("view") };
}

async function unpacked(text) {
  const bytes = Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), (c) => c.charCodeAt(0));
  let size = 0;
  const bounded = new TransformStream({
    transform(chunk, output) {
      size += chunk.length;
      if (size > start.limits.bytes) throw new Error("too large");
      output.enqueue(chunk);
    },
  });
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const rows = await new Response(stream.pipeThrough(bounded)).json();
  if (!rows.length || rows.length > start.limits.files) throw new Error("no files, or too many");
  return rows.map(([name, text, imported]) => ({ name: String(name), text: String(text), imported: !!imported }));
}
