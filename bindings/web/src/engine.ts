// The JavaScript side of wasm/lib.rs.

import type { Job, Reply } from "./protocol";

type Exports = {
  memory: WebAssembly.Memory;
  reserve(length: number): number;
  call(request: number, requestLength: number, table: number, tableLength: number): void;
};

/** The workbook reader's dependencies link wasm-bindgen, whose imports must be there though nothing calls them. */
function unusedImports(module: WebAssembly.Module): WebAssembly.Imports {
  const imports: WebAssembly.Imports = {};
  for (const { module: from, name } of WebAssembly.Module.imports(module)) {
    const refuse = (): never => {
      throw new Error(`${name} is not provided`);
    };
    imports[from] = { ...imports[from], [name]: refuse };
  }
  return imports;
}

/** Runs a job in a fresh instance. `listen` gets the progress, and then the reply. */
export async function run({ module, request, table }: Job, listen: (reply: Reply) => void): Promise<void> {
  // Addresses arrive signed, and growing the memory replaces its buffer.
  const view = (start: number, length: number) => new Uint8Array(exports.memory.buffer, start >>> 0, length >>> 0);
  const receive = (start: number, length: number) => listen(JSON.parse(new TextDecoder().decode(view(start, length))));
  const imports = { ...unusedImports(module), host: { receive } };
  const exports = (await WebAssembly.instantiate(module, imports)).exports as Exports;
  const copied = (bytes: Uint8Array): [number, number] => {
    const start = exports.reserve(bytes.length);
    view(start, bytes.length).set(bytes);
    return [start, bytes.length];
  };
  exports.call(...copied(new TextEncoder().encode(JSON.stringify(request))), ...copied(table));
}
