// The library's remedies in this page's words. Where a remedy is a setting, it is a button that tries again with it.

import { button, capitalised, make } from "./dom";
import type { Remedy, Settings } from "./protocol";
import { withRole } from "./settings";

export type Change = (settings: Settings) => Settings;

/** The request that a remedy is for. */
export type Retry = {
  /** The columns of its table; none if the page has no controls for that table. */
  names: string[];
  again: (change: Change) => void;
};

type Offer = { label: string; change: Change };

const set = (label: string, changed: Settings): Offer => ({
  label,
  change: (settings) => ({ ...settings, ...changed }),
});

function offers(remedy: Remedy, names: string[]): Offer[] {
  switch (remedy.kind) {
    case "dateOrder":
      return [
        set("Read 4/1/2024 as 4 January", { dates: "dmy" }),
        set("Read it as April 1", { dates: "mdy" }),
        set("Read the year first", { dates: "ymd" }),
      ];
    case "decimalMark":
      return [
        set("The decimal mark is a point", { decimalComma: false }),
        set("It is a comma", { decimalComma: true }),
      ];
    case "header":
      return [set("The row names the columns", { header: true }), set("It is data", { header: false })];
    case "outcomeKind":
      return [set("Learn it as classes", { outcome: "classes" }), set("Learn it as a quantity", { outcome: "number" })];
    case "outcome": {
      const label = remedy.column === null ? -1 : names.indexOf(remedy.column);
      return label < 0 ? [] : [set(`Learn “${remedy.column}” instead`, { label })];
    }
    case "ignore":
    case "text":
    case "keep": {
      const { column, kind } = remedy;
      const labels = {
        ignore: `Leave “${column}” out`,
        text: `Read “${column}” as categories`,
        keep: `Use “${column}”`,
      };
      return [{ label: labels[kind], change: (settings) => withRole(settings, column, kind) }];
    }
    case "mistakes":
      return [set("Allow wrong rows", { exact: false })];
    case "within":
      return [set(`Count it as right within ${remedy.distance}`, { within: remedy.distance })];
    case "tried": {
      const parts = remedy.changes.flatMap((change) => offers(change, names));
      const change: Change = (settings) => parts.reduce((changed, part) => part.change(changed), settings);
      return [{ label: parts.map(({ label }) => label).join(" + "), change }];
    }
    default:
      return [];
  }
}

/** What is said beside the buttons, or in their place. */
function words(remedy: Remedy, hasControls: boolean): string {
  if (remedy.kind === "byHand") return `${capitalised(remedy.text)}. `;
  if (remedy.kind === "tried") return `This gives ${remedy.gives}: `;
  if (!hasControls) return "";
  if (remedy.kind === "outcome" && remedy.column === null) return "You can choose another column to learn. ";
  if (remedy.kind === "sheet") return "You can name another sheet under “How to read it”. ";
  if (remedy.kind === "separator") return "You can name the separator under “How to read it”. ";
  return "";
}

export function worded(remedies: Remedy[], { names, again }: Retry): HTMLElement {
  const nodes = remedies.flatMap((remedy) => [
    words(remedy, names.length > 0),
    ...offers(remedy, names).map(({ label, change }) => button(label, () => again(change))),
  ]);
  return Object.assign(make("div", ...nodes), { className: "remedy" });
}
