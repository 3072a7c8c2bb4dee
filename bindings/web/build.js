// Builds dist/index.html, which holds everything. usage: node build.js MODULE.wasm

import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";

const here = import.meta.dirname;
const module = process.argv[2];
if (module === undefined) throw new Error("usage: node build.js MODULE.wasm");

/** @type {(entry: string, constants?: Record<string, string>) => string} */
const bundle = (entry, constants = {}) => {
  const { outputFiles } = buildSync({
    entryPoints: [join(here, "src", entry)],
    bundle: true,
    minify: true,
    write: false,
    target: "es2022",
    loader: { ".csv": "text" },
    define: Object.fromEntries(Object.entries(constants).map(([name, text]) => [name, JSON.stringify(text)])),
  });
  return outputFiles.map((file) => file.text).join("");
};

/** @type {(text: string) => string} */
const hash = (text) => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;

const style = bundle("style.css");
const script = bundle("page.ts", {
  WORKER_SOURCE: bundle("worker.ts"),
  PACKED_MODULE: gzipSync(readFileSync(module), { level: 9 }).toString("base64"),
});
// The browser itself then refuses any request, and any script but ours.
const policy = [
  "default-src 'none'",
  `script-src ${hash(script)} 'wasm-unsafe-eval'`,
  `style-src ${hash(style)}`,
  "worker-src blob:",
  "img-src blob: data:",
  "base-uri 'none'",
  "form-action 'none'",
].join("; ");

/** @type {Record<string, string>} */
const parts = { policy, style, script };
const page = readFileSync(join(here, "src/index.html"), "utf8").replace(
  /\{\{(\w+)\}\}/g,
  (_, name) => parts[name] ?? "",
);
mkdirSync(join(here, "dist"), { recursive: true });
// The page travels as one file, so it carries the notices itself. Two hyphens could end the comment.
const notices = readFileSync(join(here, "../../cli/NOTICES"), "utf8").replace(/-{2,}/g, "-");
const whole = `${page}<!--\n${notices}-->\n`;
writeFileSync(join(here, "dist/index.html"), whole);
console.log(`bindings/web/dist/index.html has ${Buffer.byteLength(whole)} bytes`);
