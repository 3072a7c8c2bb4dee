// Uses the page as a newcomer would.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { assertInView, downloaded, drop, give, lines, PHONE, shown, visit } from "./browser.js";

const AGES = `age,adult\n${lines(100, (age) => `${age},${age >= 18}`)}`;

async function learn(page) {
  await shown(page, "#learning");
  await page.click("#learn");
}

/** Numbers that look random. */
function generator() {
  let state = 1;
  return (bound) => {
    state = (state * 48271) % 2147483647;
    return (state >> 8) % bound;
  };
}

/** How much the picture is shrunk. */
const scale = (page) => page.$eval("#picture", (image) => image.decode().then(() => image.width / image.naturalWidth));

visit("a table opens with its audit, in view", async (page) => {
  await page.click('#samples button:has-text("invoices")');
  assert.match(await shown(page, "#audit-summary"), /^3 formulas were found, 1 with exceptions/);
  await assertInView(page, "#audit-summary");
  assert.deepEqual(await page.locator("#relations td:first-child").allTextContents(), ["25", "73"]);
  assert.match(await page.textContent("#audit-glossary"), /:=is computed as/);
  assert.ok(await page.isHidden("#result"));
  const [name, csv] = await downloaded(page, () => page.click("#save-exceptions"));
  assert.equal(name, "exceptions.csv");
  assert.match(csv, /INV-1023/);
});

visit(
  "on a phone, the rule is in view, its picture legible, and its answers first",
  async (page) => {
    await page.click('#samples button:has-text("postage")');
    await learn(page);
    assert.match(await shown(page, "#score"), /wrong on 3 of 120 rows/);
    await assertInView(page, "#rule");
    assert.deepEqual(await page.locator("#wrong td:first-child").allTextContents(), ["19", "66", "103"]);
    assert.deepEqual(await page.locator("#wrong td:nth-child(2)").allTextContents(), ["50", "22", "50"]);
    assert.ok(await page.$eval("#wrong td:nth-child(3)", (cell) => cell.getBoundingClientRect().right < innerWidth));
    assert.ok((await scale(page)) > 0.9);
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
  },
  PHONE,
);

visit("a rule is applied, saved and loaded", async (page) => {
  await give(page, "#file", AGES);
  await learn(page);
  const rule = await shown(page, "#rule");
  await page.selectOption("#language", "rust");
  const [name, code] = await downloaded(page, () => page.click("#save"));
  assert.equal(name, "rule.rs");
  assert.match(code, /fn adult\(/);

  await drop(page, "#apply", "shoe,size\nleft,3\n");
  assert.match(await shown(page, "#apply-failure"), /needs a column `age`/);
  await assertInView(page, "#apply-failure");
  assert.equal(await shown(page, "#rule"), rule);

  const [, saved] = await downloaded(page, () => page.click("#save-rule"));
  await page.reload();
  await give(page, "#saved", saved, "rule.smt2");
  assert.equal(await shown(page, "#rule"), rule);
  const predicted = await downloaded(page, () => drop(page, "#apply", "age\n3\n90\n"));
  assert.deepEqual(predicted, ["dropped-predicted.csv", "age,adult\n3,false\n90,true\n"]);
  assert.match(await shown(page, "#applied"), /dropped-predicted.csv/);
  await assertInView(page, "#applied");
});

visit("a dropped table is learned for the column that is chosen, and only on request", async (page) => {
  await drop(
    page,
    "body",
    `adult,age,shoe\n${lines(60, (age) => `${age >= 18},${age},${age % 2 ? "left" : "right"}`)}`,
  );
  await shown(page, "#learning");
  await page.focus("#label");
  await page.keyboard.press("ArrowUp");
  await page.keyboard.press("ArrowUp");
  assert.ok((await page.isHidden("#busy")) && (await page.isHidden("#result")));
  await learn(page);
  assert.match(await shown(page, "#rule"), /^adult\(age, shoe\) := age (>= 18|> 17)\n$/);
});

visit("a workbook is read", async (page) => {
  await give(page, "#file", readFileSync(new URL("ages.xlsx", import.meta.url)), "ages.xlsx");
  await learn(page);
  assert.match(await shown(page, "#rule"), /^adult\(age\) := age (>= 18|> 17)\n$/);
});

visit("dates in a doubtful order are settled by a click", async (page) => {
  const row = (at) => `${1 + (at % 12)}/${1 + Math.floor(at / 12)}/2024,${at >= 48}`;
  await give(page, "#file", `sent,late\n${lines(96, row)}`);
  await learn(page);
  await shown(page, "#learn-failure");
  await page.click('#learn-failure button:has-text("4 January")');
  assert.match(await shown(page, "#score"), /right on all 96 rows/);
  assert.equal(await page.inputValue("#dates"), "dmy");
});

visit("a column with an odd cell can be left out", async (page) => {
  const row = (at) => `${at === 9 ? "tbc" : at * 3},${at % 2 ? "big" : "small"},${at >= 40}`;
  await give(page, "#file", `price,size,dear\n${lines(80, row)}`);
  await learn(page);
  assert.match(await shown(page, "#learn-failure"), /`tbc` in column `price`/);
  await page.click('#learn-failure button:has-text("Leave “price” out")');
  assert.doesNotMatch(await shown(page, "#learn-failure"), /tbc/);
  assert.equal(await page.inputValue('#columns [name="price"]'), "ignore");
});

visit("coin flips get no rule to save", async (page) => {
  const random = generator();
  await give(page, "#file", `x,heads\n${lines(80, () => `${random(1000)},${random(2) === 1}`)}`);
  await learn(page);
  assert.match(await shown(page, "#learn-failure"), /^No dependable rule was found for “heads”/);
  assert.ok(await page.isHidden("#save"));
});

visit("markup in names and cells stays text", async (page) => {
  const image = "<img src=x onerror=alert(1)>";
  const script = "</text></svg><script>alert(2)</script>";
  const row = (at) => `${at % 2 ? image : "&amp;"},${at >> 1},${at % 2 && at > 40 ? script : "{{script}}"}`;
  await give(page, "#file", `${image},<b>n</b>,${script}\n${lines(120, row)}${image},50,{{script}}\n`, `${image}.csv`);
  await learn(page);
  const rule = await shown(page, "#rule");
  assert.ok(rule.includes(image) && rule.includes(script), rule);
  assert.equal(await page.textContent("#table-name"), `${image}.csv`);
  assert.deepEqual(await page.locator("#wrong td").allTextContents(), ["122", script, "{{script}}", image, "50"]);
  assert.equal(await page.locator("main :is(img, script, svg, b)").count(), 1);
  assert.ok((await scale(page)) > 0.9);
});

visit("a file that is no table gets a next step", async (page) => {
  const image = Buffer.from([0x89, 0x50, 0x4e, 0x47, 13, 10, 26, 10, 0, 0, 0, 13]);
  for (const file of [image, "", "Dear Sam\n\nThank you for the parcel.\nYours\n"]) {
    await give(page, "#file", file);
    assert.match(await shown(page, "#failure"), /cannot be read as a table.*saved as CSV or Excel/);
    assert.doesNotMatch(await page.innerText("#failure"), /separator/);
  }
  await give(page, "#file", `${AGES}1,2,3\n`);
  assert.match(await shown(page, "#failure"), /line 102: the table has 2 columns/);
});

visit("rows that conflict are named, with a way out", async (page) => {
  await give(page, "#file", `${AGES}3,true\n`);
  await shown(page, "#learning");
  await page.check("#exact");
  await learn(page);
  assert.match(await shown(page, "#learn-failure"), /different outcomes: lines 5, 102/);
  await page.click('#learn-failure button:has-text("Allow wrong rows")');
  assert.match(await shown(page, "#score"), /wrong on 1 of 101 rows/);
});

visit("a long run can be stopped, and the focus comes back", async (page) => {
  const random = generator();
  const noise = () => `${Array.from({ length: 5 }, () => random(1000))},${random(2)}`;
  await give(page, "#file", `${[..."abcdef"]}\n${lines(5000, noise)}`);
  await page.waitForSelector("#learning");
  await page.check("#exact");
  await page.click("#learn");
  await page.waitForSelector('#status:has-text("Learning")');
  await page.click("#stop");
  await page.waitForSelector("#busy", { state: "hidden" });
  assert.ok((await page.isHidden("#result")) && (await page.isHidden("#learn-failure")));
  assert.equal(await page.evaluate(() => document.activeElement.id), "learn");
});
