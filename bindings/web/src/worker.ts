// The thread that learns.

import { run } from "./engine";
import type { Job, Reply } from "./protocol";

const post = (reply: Reply): void => self.postMessage(reply);

self.onmessage = ({ data }: MessageEvent<Job>) =>
  run(data, post).catch((error: unknown) =>
    post({
      kind: "failed",
      cause: `the engine stopped, perhaps for lack of memory (${error})`,
      remedies: [],
      messages: [],
      isInternal: true,
    }),
  );
