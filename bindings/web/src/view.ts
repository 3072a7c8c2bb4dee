// Putting replies on the page. The user's text only ever becomes text nodes, and the picture an image.

import type { Failed, Learned, Message, Opened, Row, Score } from "./protocol";

export function element<T extends HTMLElement>(id: string, type: new () => T): T {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page lacks #${id}`);
  return found;
}

export const part = (id: string): HTMLElement => element(id, HTMLElement);

export function make<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

function showRows(id: string, names: string[], rows: Row[]): void {
  const head = make("tr", ...["line", ...names].map((name) => make("th", name)));
  const body = rows.map(({ line, cells }) => make("tr", ...[String(line), ...cells].map((cell) => make("td", cell))));
  part(id).replaceChildren(make("table", make("thead", head), make("tbody", ...body)));
}

export function showMessages(id: string, messages: Message[]): void {
  const item = ({ text, isWarning }: Message) =>
    Object.assign(make("li", text), { className: isWarning ? "warning" : "" });
  part(id).replaceChildren(...messages.map(item));
}

export function showFailure({ cause, advice }: Failed): void {
  const sentence = cause.charAt(0).toUpperCase() + cause.slice(1);
  part("failure").replaceChildren(make("p", make("strong", sentence)), ...advice.map((line) => make("p", line)));
  part("failure").hidden = false;
  part("failure").scrollIntoView({ block: "nearest" });
}

export function showTable(name: string, { names, rows, first }: Opened): void {
  part("table-name").textContent = name;
  const shown = first.length < rows ? `; the first ${first.length} are shown` : "";
  part("table-size").textContent = `${counted(rows, "row")}, ${counted(names.length, "column")}${shown}`;
  showRows("preview", names, first);
  const label = element("label", HTMLSelectElement);
  label.replaceChildren(...names.map((name) => make("option", name)));
  label.selectedIndex = names.length - 1;
  part("table").hidden = false;
}

function verdict({ rows, mistakes }: Score): string {
  return mistakes === 0 ? `right on all ${counted(rows, "row")}` : `wrong on ${mistakes} of ${counted(rows, "row")}`;
}

export function showRule(learned: Learned, names: string[], seconds: number): void {
  const { score, heldOut, wrong } = learned;
  part("rule").textContent = learned.rule;
  const trial = heldOut ? ` Learned without a quarter of the rows, a rule is ${verdict(heldOut)} left out.` : "";
  part("score").textContent =
    `${counted(learned.tests, "test")}, ${verdict(score)}, in ${seconds.toFixed(2)} s.${trial}`;
  showMessages("messages", learned.messages);

  const picture = element("picture", HTMLImageElement);
  URL.revokeObjectURL(picture.src);
  picture.src = URL.createObjectURL(new Blob([learned.picture], { type: "image/svg+xml" }));

  showRows("wrong", [...names, "the rule says"], wrong);
  part("wrong-more").textContent = wrong.length < score.mistakes ? `The first ${wrong.length} are shown.` : "";
  part("mistakes").hidden = score.mistakes === 0;
  showMessages("predict-messages", []);
  part("result").hidden = false;
}

export function download(name: string, text: string): void {
  const link = Object.assign(make("a"), { download: name, href: URL.createObjectURL(new Blob([text])) });
  link.click();
  URL.revokeObjectURL(link.href);
}
