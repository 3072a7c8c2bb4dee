// The controls that say how a table is read, and what is learned from it.

import { element, make, part } from "./dom";
import type { Settings } from "./protocol";

/** What can be done with a column, and the words for it. */
const ROLES = { ignore: "leave it out", text: "read it as categories", keep: "use it, even as an identifier" };
export type Role = keyof typeof ROLES;

const select = (id: string): HTMLSelectElement => element(id, HTMLSelectElement);
const input = (id: string): HTMLInputElement => element(id, HTMLInputElement);
const chosen = (id: string, yes: string): boolean | undefined =>
  select(id).value === "" ? undefined : select(id).value === yes;
const choice = (value: boolean | undefined, yes: string, no: string): string =>
  value === undefined ? "" : value ? yes : no;

export function readSettings(): Settings {
  const columns = [...part("columns").querySelectorAll("select")];
  const having = (role: Role): string[] => columns.filter(({ value }) => value === role).map(({ name }) => name);
  return {
    label: select("label").selectedIndex,
    exact: input("exact").checked,
    outcome: select("outcome").value || undefined,
    within: input("within").value || undefined,
    ignore: having("ignore"),
    text: having("text"),
    keep: having("keep"),
    dates: select("dates").value || undefined,
    decimalComma: chosen("decimal", "comma"),
    header: chosen("header", "yes"),
    separator: input("separator").value || undefined,
    sheet: input("sheet").value || undefined,
  };
}

/** Sets the controls, with one for each column of `names`. */
export function showSettings(settings: Settings, names: string[]): void {
  select("label").replaceChildren(...names.map((name) => make("option", name)));
  const { label = -1 } = settings;
  select("label").selectedIndex = label in names ? label : names.length - 1;
  input("exact").checked = settings.exact ?? false;
  select("outcome").value = settings.outcome ?? "";
  input("within").value = settings.within ?? "";
  select("dates").value = settings.dates ?? "";
  select("decimal").value = choice(settings.decimalComma, "comma", "point");
  select("header").value = choice(settings.header, "yes", "no");
  input("separator").value = settings.separator ?? "";
  input("sheet").value = settings.sheet ?? "";

  const control = (name: string): HTMLLabelElement => {
    const options = Object.entries(ROLES).map(
      ([role, words]) => new Option(words, role, false, settings[role as Role]?.includes(name)),
    );
    return make("label", `${name} `, Object.assign(make("select", new Option("use it", ""), ...options), { name }));
  };
  part("columns").replaceChildren(...names.map(control));
}

/** The settings with a column in one role, and in no other. */
export function withRole(settings: Settings, column: string, role: Role): Settings {
  const without = (names: string[] = []): string[] => names.filter((name) => name !== column);
  const others = { ignore: without(settings.ignore), text: without(settings.text), keep: without(settings.keep) };
  return { ...settings, ...others, [role]: [...others[role], column] };
}
