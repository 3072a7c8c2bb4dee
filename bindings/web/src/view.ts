// Putting tables, rules and failures on the page.

import { capitalised, counted, element, grid, hide, make, part, reveal } from "./dom";
import { showGlossary } from "./glossary";
import type { Failed, Learned, Message, Opened, Rule, Score } from "./protocol";
import { type Retry, worded } from "./remedies";

function listed(messages: Message[], retry: Retry): HTMLLIElement[] {
  return messages.map(({ cause, remedies, isWarning }) =>
    Object.assign(make("li", capitalised(cause), worded(remedies, retry)), { className: isWarning ? "warning" : "" }),
  );
}

export function showMessages(id: string, messages: Message[], retry: Retry): void {
  part(id).replaceChildren(...listed(messages, retry));
}

function showTrouble(id: string, heading: string, ...details: Node[]): void {
  part(id).replaceChildren(make("p", make("strong", capitalised(heading))), ...details);
  reveal(id, "center");
}

export function showFailure(id: string, { cause, remedies, messages }: Failed, retry: Retry): void {
  showTrouble(id, cause, worded(remedies, retry), make("ul", ...listed(messages, retry)));
}

/** The file may be no table at all, so the next step comes first, and what would mend a table after it. */
export function showUnreadable({ cause, remedies }: Failed, retry: Retry): void {
  const step =
    "Graybox needs rows and columns: a sheet saved as CSV or Excel (.xlsx), with the columns' names in its first row. " +
    "Choose such a file, or try one of the samples above.";
  const mending = worded(remedies, retry);
  const details = make("details", make("summary", "If it is a table"), mending);
  // A question that one click answers is not tucked away.
  details.open = mending.querySelector("button") !== null;
  const shown = mending.textContent ? [details] : [];
  showTrouble("failure", `this file cannot be read as a table (${cause})`, make("p", step), ...shown);
}

export function showUnloadable({ cause }: Failed): void {
  const step = "Choose a file from “Save the rule”, or a text file with a formula such as total := qty*price.";
  showTrouble("failure", `this file cannot be read as a rule (${cause})`, make("p", step));
}

export function showTable(name: string, opened: Opened | undefined): void {
  part("table-name").textContent = name;
  part("table-size").textContent = opened
    ? `${counted(opened.rows, "row")}, ${counted(opened.names.length, "column")}`
    : "";
  const rows = opened?.first.map(({ line, cells }) => [String(line), ...cells]) ?? [];
  part("preview").replaceChildren(grid(["line", ...(opened?.names ?? [])], rows));
  part("first-rows").hidden = part("learning").hidden = !opened;
  part("table").hidden = false;
}

export function verdict({ rows, mistakes }: Score): string {
  return mistakes === 0 ? `right on all ${counted(rows, "row")}` : `wrong on ${mistakes} of ${counted(rows, "row")}`;
}

function trial({ score, heldOut }: Learned): string {
  const second = heldOut ? ` Learned without a quarter of the rows, a rule is ${verdict(heldOut)} left out.` : "";
  return `It is ${verdict(score)}.${second}`;
}

/** A rule that tells nothing of other rows is neither shown as the rule nor offered for use. */
export function showDoubtful(learned: Learned, column: string, retry: Retry): void {
  showTrouble(
    "learn-failure",
    `no dependable rule was found for “${column}”`,
    make("p", "The best one found cannot be told from chance. The column may be random, or depend on something else."),
    make("p", "Choose another column, or add rows or columns to the table."),
    make("details", make("summary", "What was found"), make("pre", learned.rule.text), make("p", trial(learned))),
    make("ul", ...listed(learned.messages, retry)),
  );
}

function showRule({ text }: Rule, score: string): void {
  part("rule").textContent = text;
  part("score").textContent = score;
  showGlossary("glossary", text);
}

export function showLoaded(rule: Rule, name: string): void {
  showRule(rule, `It was loaded from ${name}.`);
  part("messages").replaceChildren();
  hide("mistakes", "pictures");
  reveal("result");
}

function showPictures({ picture, narrowPicture }: Learned): void {
  const address = (svg: string): string => URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
  const wide = element("picture", HTMLImageElement);
  const narrow = element("narrow-picture", HTMLSourceElement);
  const outdated = [wide.src, narrow.srcset];
  narrow.srcset = address(narrowPicture);
  wide.src = address(picture);
  for (const url of outdated) URL.revokeObjectURL(url);
  part("pictures").hidden = false;
}

/** `label` is the position of the outcome among the columns of `retry`. */
export function showLearned(learned: Learned, label: number, retry: Retry): void {
  const { score, wrong } = learned;
  showRule(learned.rule, trial(learned));
  showMessages("messages", learned.messages, retry);
  showPictures(learned);

  // The two answers come first, where a phone has room for them.
  const inputs = (cells: string[]): string[] => cells.slice(0, retry.names.length).filter((_, at) => at !== label);
  const rows = wrong.map(({ line, cells }) => [String(line), cells.at(-1) ?? "", cells[label] ?? "", ...inputs(cells)]);
  part("wrong").replaceChildren(grid(["line", "the rule says", "the table says", ...inputs(retry.names)], rows));
  part("wrong-more").textContent = wrong.length < score.mistakes ? `The first ${wrong.length} are shown.` : "";
  part("mistakes").hidden = score.mistakes === 0;
  reveal("result");
}
