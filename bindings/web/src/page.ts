// What the page does when it is used.

import { showAudit } from "./audit";
import { download, element, hide, make, part, reveal } from "./dom";
import type { Rule, Settings } from "./protocol";
import type { Retry } from "./remedies";
import { SAMPLES } from "./samples";
import { readSettings, showSettings } from "./settings";
import * as view from "./view";
import { attempt } from "./work";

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

const language = element("language", HTMLSelectElement);

let table: { file: File; names: string[] } | undefined;
let rule: Rule | undefined;

/** A remedy for the open table sets its controls, and then does `work` again. */
function retrying(work: () => Promise<void>): Retry {
  const names = table?.names ?? [];
  return {
    names,
    again: (change) => {
      showSettings(change(readSettings()), names);
      void work();
    },
  };
}

async function open(file: File): Promise<void> {
  table = { file, names: [] };
  showSettings({}, []);
  hide("table", "learning");
  await reopen();
}

/** Finds the columns, as the controls now say. False if it cannot. */
async function read(): Promise<boolean> {
  if (!table) return false;
  const { file } = table;
  const settings = readSettings();
  hide("audit", "result");
  const reply = await attempt("Reading", { kind: "open", settings }, file);
  if (!reply) return false;
  const opened = reply.kind === "opened" ? reply : undefined;
  table = { file, names: opened?.names ?? [] };
  showSettings(settings, table.names);
  view.showTable(file.name, opened);
  if (reply.kind === "failed" && reply.isInternal) view.showFailure("failure", reply, retrying(reopen));
  else if (reply.kind === "failed") view.showUnreadable(reply, retrying(reopen));
  return opened !== undefined;
}

async function reopen(): Promise<void> {
  if (await read()) await audit();
}

async function audit(): Promise<void> {
  if (!table) return;
  const { file, names } = table;
  const reply = await attempt("Auditing", { kind: "audit", settings: readSettings() }, file);
  if (!reply) return;
  if (reply.kind === "failed") return view.showFailure("failure", reply, retrying(reopen));
  showAudit(reply, retrying(reopen), (column) => {
    showSettings({ ...readSettings(), label: names.indexOf(column) }, names);
    void learn();
  });
}

async function learn(): Promise<void> {
  if (!table) return;
  const settings = readSettings();
  const { label = 0 } = settings;
  const retry = retrying(learn);
  hide("result");
  const reply = await attempt("Learning", { kind: "learn", settings }, table.file);
  if (!reply) return;
  if (reply.kind === "failed") return view.showFailure("learn-failure", reply, retry);
  if (reply.isDoubtful) return view.showDoubtful(reply, retry.names[label] ?? "", retry);
  rule = reply.rule;
  showCode();
  view.showLearned(reply, label, retry);
}

async function load(file: File): Promise<void> {
  const reply = await attempt("Loading", { kind: "load" }, file);
  if (!reply) return;
  if (reply.kind === "failed") return view.showUnloadable(reply);
  table = undefined;
  hide("table", "audit", "learning");
  rule = reply.rule;
  showCode();
  view.showLoaded(rule, file.name);
}

function showCode(): void {
  const code = rule?.code[language.value];
  part("code").textContent = code?.text ?? "";
  view.showMessages("code-messages", code?.warnings ?? [], retrying(learn));
}

/** The other table has `settings` of its own, which only remedies change. */
async function predict(file: File, settings: Settings = {}): Promise<void> {
  if (!rule) return;
  const retry: Retry = { names: [], again: (change) => void predict(file, change(settings)) };
  const reply = await attempt("Applying the rule", { kind: "predict", settings, rule: rule.saved }, file);
  if (!reply) return;
  if (reply.kind === "failed") return view.showFailure("apply-failure", reply, retry);
  const name = `${file.name.replace(/\.[^.]*$/, "")}-predicted.csv`;
  download(name, reply.csv);
  part("applied-summary").textContent = `The rule was applied. ${name} is among your downloads.`;
  view.showMessages("predict-messages", reply.messages, retry);
  reveal("applied", "nearest");
}

/** The places that take a file, each with an input inside it. */
const ZONES: Record<string, (file: File) => Promise<void>> = { drop: open, load, apply: predict };

/** Where a drop counts. One that is aimed at a rule but misses the mark must not throw the rule away. */
function zoneOf({ target }: DragEvent): string {
  const isWithin = (id: string): boolean => target instanceof Node && part(id).contains(target);
  if (isWithin("load")) return "load";
  return isWithin("result") ? "apply" : "drop";
}

function highlight(zone?: string): void {
  for (const id of Object.keys(ZONES)) part(id).classList.toggle("ready", id === zone);
}

for (const [id, take] of Object.entries(ZONES)) {
  for (const input of part(id).querySelectorAll("input")) {
    input.onchange = () => {
      const file = input.files?.[0];
      // So that choosing the same file again, once mended, counts as a change.
      input.value = "";
      if (file) void take(file);
    };
  }
}

document.ondragover = (event) => {
  event.preventDefault();
  highlight(zoneOf(event));
};
document.ondragleave = () => highlight();
document.ondrop = (event) => {
  event.preventDefault();
  highlight();
  const file = event.dataTransfer?.files[0];
  if (file) void ZONES[zoneOf(event)]?.(file);
};

part("again").onclick = reopen;
part("learn").onclick = learn;
language.onchange = showCode;
part("save-rule").onclick = () => download("rule.smt2", rule?.saved ?? "");
part("save").onclick = () =>
  download(`rule.${EXTENSIONS[language.value] ?? language.value}`, part("code").textContent ?? "");

for (const { name, about, text } of SAMPLES) {
  const button = make("button", make("strong", name), " ", make("span", about));
  button.onclick = () => open(new File([text], `${name}.csv`));
  part("samples").append(button);
}
