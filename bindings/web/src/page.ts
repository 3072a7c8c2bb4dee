// What the page does when it is used.

import { ask, stop } from "./client";
import type { Learned, Replies, Request } from "./protocol";
import { SAMPLES } from "./samples";
import { counted, download, element, make, part, showFailure, showMessages, showRule, showTable } from "./view";

/** The extension of each language's files. */
const EXTENSIONS: Record<string, string> = {
  python: "py",
  rust: "rs",
  ocaml: "ml",
  postgres: "sql",
  mysql: "sql",
  duckdb: "sql",
  excel: "txt",
};

const label = element("label", HTMLSelectElement);
const exact = element("exact", HTMLInputElement);
const language = element("language", HTMLSelectElement);

let table: { file: Blob; names: string[] } | undefined;
let learned: Learned | undefined;
let requests = 0;

/** Runs a request, with its progress and its failure on the page. Null unless it succeeds. */
async function attempt<R extends Request>(doing: string, request: R, file: Blob): Promise<Replies[R["kind"]] | null> {
  const [number, started] = [++requests, performance.now()];
  let detail = "";
  const report = (): void => {
    part("status").textContent = `${doing}, ${((performance.now() - started) / 1000).toFixed(0)} s${detail}`;
  };
  const ticker = setInterval(report, 250);
  report();
  part("failure").hidden = true;
  part("busy").hidden = false;
  const reply = await ask(request, file, ({ restarts, tests }) => {
    detail = `; ${counted(restarts, "training")}${tests === null ? "" : `; best so far: ${counted(tests, "test")}`}`;
    report();
  });
  clearInterval(ticker);
  if (number !== requests) return null;
  part("busy").hidden = true;
  if (reply?.kind !== "failed") return reply;
  showFailure(reply);
  return null;
}

async function open(name: string, file: Blob): Promise<void> {
  table = undefined;
  part("table").hidden = part("result").hidden = true;
  const opened = await attempt("Reading", { kind: "open" }, file);
  if (!opened) return;
  table = { file, names: opened.names };
  showTable(name, opened);
  await learn();
}

async function learn(): Promise<void> {
  if (!table) return;
  const [{ file, names }, started] = [table, performance.now()];
  part("result").hidden = true;
  const reply = await attempt("Learning", { kind: "learn", label: label.selectedIndex, exact: exact.checked }, file);
  if (!reply) return;
  learned = reply;
  showRule(reply, names, (performance.now() - started) / 1000);
  showCode();
}

function showCode(): void {
  const code = learned?.code[language.value];
  part("code").textContent = code?.text ?? "";
  showMessages("code-messages", code?.warnings ?? []);
}

async function predict(name: string, file: Blob): Promise<void> {
  if (!learned) return;
  const predicted = await attempt("Applying the rule", { kind: "predict", rule: learned.saved }, file);
  if (!predicted) return;
  showMessages("predict-messages", predicted.messages);
  download(`${name.replace(/\.[^.]*$/, "")}-predicted.csv`, predicted.csv);
}

function onFile(id: string, take: (name: string, file: Blob) => Promise<void>): void {
  const input = element(id, HTMLInputElement);
  input.onchange = () => {
    const file = input.files?.[0];
    // So that choosing the same file again, once mended, counts as a change.
    input.value = "";
    if (file) void take(file.name, file);
  };
}

onFile("file", open);
onFile("more", predict);
label.onchange = exact.onchange = part("learn").onclick = learn;
language.onchange = showCode;
part("stop").onclick = stop;
part("save").onclick = () =>
  download(`rule.${EXTENSIONS[language.value] ?? language.value}`, part("code").textContent ?? "");

for (const { name, about, text } of SAMPLES) {
  const button = make("button", make("strong", name), " ", make("span", about));
  button.onclick = () => open(`${name}.csv`, new Blob([text]));
  part("samples").append(button);
}

document.ondragover = (event) => {
  event.preventDefault();
  part("drop").classList.add("ready");
};
document.ondragleave = () => part("drop").classList.remove("ready");
document.ondrop = (event) => {
  event.preventDefault();
  part("drop").classList.remove("ready");
  const file = event.dataTransfer?.files[0];
  if (file) void open(file.name, file);
};
