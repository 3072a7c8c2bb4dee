// Putting a table's audit on the page.

import { button, counted, download, grid, make, part, reveal } from "./dom";
import { showGlossary } from "./glossary";
import type { Audited, Relation } from "./protocol";
import type { Retry } from "./remedies";
import { showMessages, verdict } from "./view";

function scrolling(label: string, table: HTMLTableElement): HTMLElement {
  return Object.assign(make("div", table), { className: "rows", tabIndex: 0, role: "region", ariaLabel: label });
}

function article(relation: Relation, learn: (column: string) => void): HTMLElement {
  const { column, exceptions, score, unchecked } = relation;
  const skipped = unchecked > 0 ? ` ${counted(unchecked, "row")} could not be checked.` : "";
  const cut = exceptions.length < score.mistakes ? ` The largest ${exceptions.length} are shown.` : "";
  const made = make(
    "article",
    make("h3", column),
    Object.assign(make("pre", relation.text), { className: "rule" }),
    make(
      "p",
      `It is ${verdict(score)}.${skipped}${cut} `,
      button("Learn this column", () => learn(column)),
    ),
  );
  if (exceptions.length > 0) {
    const rows = exceptions.map((one) => [String(one.line), one.expected, one.actual, one.difference, one.key]);
    made.append(scrolling("Exceptions", grid(["line", "expected", "actual", "difference", "key"], rows)));
  }
  return made;
}

function summary(formulas: Relation[], broken: number): string {
  if (formulas.length === 0) {
    return "No column was found to be computed from the others. You can still search harder for one column, below.";
  }
  const found = `${counted(formulas.length, "formula")} ${formulas.length === 1 ? "was" : "were"} found`;
  return broken === 0 ? `${found}, with no exception.` : `${found}, ${broken} with exceptions.`;
}

export function showAudit(audited: Audited, retry: Retry, learn: (column: string) => void): void {
  const { relations, suspects } = audited;
  const isBroken = ({ score }: Relation): boolean => score.mistakes > 0;
  const formulas = relations.filter(({ isFormula }) => isFormula);
  part("audit-summary").textContent = summary(formulas, formulas.filter(isBroken).length);
  showMessages("audit-messages", audited.messages, retry);

  part("suspects").replaceChildren();
  if (suspects.length > 0) {
    const rows = suspects.map(({ line, column, expected }) => [String(line), column, expected]);
    const heading = "Cells that are probably wrong";
    part("suspects").append(make("h3", heading), scrolling(heading, grid(["line", "column", "expected"], rows)));
  }

  part("relations").replaceChildren(...formulas.map((one) => article(one, learn)));
  const others = relations.filter(({ isFormula }) => !isFormula);
  if (others.length > 0) {
    const articles = others.map((one) => article(one, learn));
    const details = make("details", make("summary", `Copies and look-ups (${others.length})`), ...articles);
    details.open = others.some(isBroken);
    part("relations").append(details);
  }
  showGlossary("audit-glossary", relations.map(({ text }) => text).join("\n"));
  part("save-exceptions").hidden = !relations.some(isBroken);
  part("save-exceptions").onclick = () => download("exceptions.csv", audited.csv);
  reveal("audit");
}
