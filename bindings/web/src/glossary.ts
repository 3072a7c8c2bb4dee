// What the signs in a rule mean.

import { make, part } from "./dom";

/** (what to look for, the sign, its meaning) */
const SIGNS: [RegExp, string, string][] = [
  [/:=/, ":=", "is computed as"],
  [/&&/, "&&", "and"],
  [/\|\|/, "||", "or"],
  [/![^=]/, "!", "not"],
  [/==/, "==", "equals"],
  [/!=/, "!=", "differs from"],
  [/<=/, "<=", "at most"],
  [/>=/, ">=", "at least"],
  [/\*/, "*", "times"],
  [/\bmod\b/, "mod", "the remainder after dividing by"],
  [/\bmin\(/, "min", "the least of"],
  [/\bmax\(/, "max", "the greatest of"],
  [/[<>]|==|!=| in /, "test", "one comparison, such as x > 3"],
];

/** Explains those that `text` uses. */
export function showGlossary(id: string, text: string): void {
  const used = SIGNS.filter(([pattern]) => pattern.test(text));
  part(id).replaceChildren(...used.map(([, sign, meaning]) => make("div", make("dt", sign), make("dd", meaning))));
}
