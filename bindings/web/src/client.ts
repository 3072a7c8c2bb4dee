// Requests to the engine, one at a time, each in a worker of its own.

import type { Failed, Job, Progress, Replies, Reply, Request } from "./protocol";

const workerUrl = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));
let compiled: Promise<WebAssembly.Module> | undefined;
let abandon = (): void => {};

async function compile(): Promise<WebAssembly.Module> {
  const text = atob(PACKED_MODULE);
  // A callback for each of millions of bytes would delay the first table.
  const packed = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) packed[at] = text.charCodeAt(at);
  const unpacked = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(unpacked).arrayBuffer());
}

/** Ends the request that is under way, if any. A worker that computes reads no messages, so it is terminated. */
export function stop(): void {
  abandon();
}

/** The reply, or null if `stop` or a later request comes first. */
export function ask<R extends Request>(
  request: R,
  file: Blob,
  onProgress: (progress: Progress) => void,
): Promise<Replies[R["kind"]] | Failed | null> {
  stop();
  return new Promise((resolve) => {
    const worker = new Worker(workerUrl);
    const finish = (reply: Replies[R["kind"]] | Failed | null): void => {
      worker.onmessage = null;
      worker.terminate();
      resolve(reply);
    };
    const fail = (cause: string): void =>
      finish({ kind: "failed", cause, remedies: [], messages: [], isInternal: true });
    abandon = () => finish(null);
    worker.onerror = () => fail("the browser could not run the worker");
    worker.onmessage = ({ data }: MessageEvent<Reply>) =>
      data.kind === "progress" ? onProgress(data) : finish(data as Replies[R["kind"]] | Failed);
    compiled ??= compile();
    Promise.all([compiled, file.arrayBuffer()]).then(
      ([module, bytes]) => worker.postMessage({ module, request, table: new Uint8Array(bytes) } satisfies Job, [bytes]),
      (error: unknown) => fail(String(error)),
    );
  });
}
