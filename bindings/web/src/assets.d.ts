// What build.js puts into the page.

declare const WORKER_SOURCE: string;
/** The WebAssembly module, gzipped, in base 64. */
declare const PACKED_MODULE: string;

declare module "*.csv" {
  const text: string;
  export default text;
}
