// Making and finding elements. The user's text only ever becomes text nodes, and the picture an image.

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

export function button(label: string, onclick: () => void): HTMLButtonElement {
  return Object.assign(make("button", label), { onclick });
}

export function grid(names: string[], rows: string[][]): HTMLTableElement {
  const head = make("tr", ...names.map((name) => make("th", name)));
  const body = rows.map((cells) => make("tr", ...cells.map((cell) => make("td", cell))));
  return make("table", make("thead", head), make("tbody", ...body));
}

export function hide(...ids: string[]): void {
  for (const id of ids) part(id).hidden = true;
}

/** Shows a part, and brings the eye and the keyboard to it. */
export function reveal(id: string, block: ScrollLogicalPosition = "start"): void {
  part(id).hidden = false;
  part(id).focus({ preventScroll: true });
  part(id).scrollIntoView({ block });
}

export function download(name: string, text: string): void {
  const link = Object.assign(make("a"), { download: name, href: URL.createObjectURL(new Blob([text])) });
  link.click();
  // A browser may fetch the address only after this task has ended.
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);
