// A request while it is under way: its progress, and the button that stops it.

import { ask, stop } from "./client";
import { element, hide, part } from "./dom";
import type { Failed, Replies, Request } from "./protocol";

let requests = 0;

/** The reply, or null if it is stopped or a later request comes first. */
export async function attempt<R extends Request>(
  doing: string,
  request: R,
  file: Blob,
): Promise<Replies[R["kind"]] | Failed | null> {
  const number = ++requests;
  const started = performance.now();
  const origin = document.activeElement;
  const bar = element("progress", HTMLProgressElement);
  const report = (): void => {
    part("status").textContent = `${doing}, ${((performance.now() - started) / 1000).toFixed(0)} s`;
  };
  const ticker = setInterval(report, 250);
  report();
  bar.removeAttribute("value");
  hide("failure", "learn-failure", "apply-failure", "applied");
  part("busy").hidden = false;
  part("stop").onclick = () => {
    stop();
    // The button is about to vanish, and would take the focus with it.
    const candidates = [origin, part("learn"), part("file")];
    const isUsable = (one: Element | null): one is HTMLElement => one instanceof HTMLElement && !!one.offsetParent;
    candidates.find(isUsable)?.focus();
  };

  const reply = await ask(request, file, ({ done, all }) => {
    if (all) bar.value = done / all;
  });
  clearInterval(ticker);
  if (number !== requests) return null;
  hide("busy");
  return reply;
}
