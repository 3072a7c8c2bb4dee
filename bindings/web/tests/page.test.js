// Uses dist/index.html in headless Chromium: the one that CHROMIUM names, or else `chromium` on the PATH.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { chromium } from "playwright-core";

const PAGE = new URL("../dist/index.html", import.meta.url).href;
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
  args: ["--disable-gpu", "--disable-quic"],
});
after(() => browser.close());

/** Each test also shows that the page asks for nothing, opens no dialog and logs no error. */
function visit(name, use) {
  test(name, async () => {
    const [page, surprises] = [await browser.newPage(), []];
    page.setDefaultTimeout(120_000);
    page.on("request", (request) => /^(blob|data):/.test(request.url()) || surprises.push(request.url()));
    page.on("dialog", (dialog) => surprises.push(dialog.message()) && dialog.dismiss());
    page.on("pageerror", (error) => surprises.push(error.message));
    page.on("console", (message) => message.type() === "error" && surprises.push(message.text()));
    await page.goto(PAGE);
    await use(page);
    assert.deepEqual(surprises, [PAGE]);
    await page.close();
  });
}

const give = (page, input, text, name = "table.csv") =>
  page.setInputFiles(input, { name, mimeType: "text/csv", buffer: Buffer.from(text) });
const lines = (count, line) => Array.from({ length: count }, (_, row) => `${line(row)}\n`).join("");

async function shown(page, selector) {
  await page.waitForSelector(selector);
  return page.textContent(selector);
}

async function assertDrawn(page) {
  assert.ok(await page.$eval("#picture", (image) => image.decode().then(() => image.naturalWidth > 100)));
}

async function downloaded(page, action) {
  const [download] = await Promise.all([page.waitForEvent("download"), action()]);
  return [download.suggestedFilename(), readFileSync(await download.path(), "utf8")];
}

visit("the exact samples give exact rules, with pictures", async (page) => {
  for (const [sample, outcome] of Object.entries({ regions: "inside", parcels: "surcharge", levers: "tips" })) {
    await page.click(`#samples button:has-text("${sample}")`);
    assert.ok((await shown(page, "#rule")).startsWith(`${outcome}(`));
    assert.match(await page.textContent("#score"), /^\d+ tests?, right on all/);
    assert.ok(await page.isHidden("#mistakes"));
    await assertDrawn(page);
  }
});

visit("slips are listed, and the rule is saved and applied", async (page) => {
  await page.click('#samples button:has-text("postage")');
  assert.match(await shown(page, "#score"), /wrong on 3 of 120 rows/);
  assert.deepEqual(await page.locator("#wrong td:first-child").allTextContents(), ["19", "66", "103"]);
  assert.deepEqual(await page.locator("#wrong td:last-child").allTextContents(), ["50", "22", "50"]);
  assert.match(await page.textContent("#code"), /^def fee\(/m);
  await page.selectOption("#language", "rust");
  const [name, code] = await downloaded(page, () => page.click("#save"));
  assert.equal(name, "rule.rs");
  assert.match(code, /fn fee\(/);
  const predicted = await downloaded(page, () => give(page, "#more", "express,kg\ntrue,3\nfalse,90\n"));
  assert.deepEqual(predicted, ["table-predicted.csv", "express,kg,fee\ntrue,3,19\nfalse,90,50\n"]);
});

visit("a dropped table is learned, for the outcome that is chosen", async (page) => {
  const table = `adult,age,shoe\n${lines(60, (age) => `${age >= 18},${age},${age % 2 ? "left" : "right"}`)}`;
  await page.evaluate((text) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], "people.csv"));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  }, table);
  await page.selectOption("#label", "adult");
  assert.match(await shown(page, "#rule"), /^adult\(age, shoe\) := age (>= 18|> 17)\n$/);
});

visit("a workbook is read", async (page) => {
  await give(page, "#file", readFileSync(new URL("ages.xlsx", import.meta.url)), "ages.xlsx");
  assert.match(await shown(page, "#rule"), /^adult\(age\) := age (>= 18|> 17)\n$/);
});

visit("markup in names and cells stays text", async (page) => {
  const [image, script] = ["<img src=x onerror=alert(1)>", "</text></svg><script>alert(2)</script>"];
  const row = (at) => `${at % 2 ? image : "&amp;"},${at >> 1},${at % 2 && at > 40 ? script : "{{script}}"}`;
  await give(page, "#file", `${image},<b>n</b>,${script}\n${lines(120, row)}${image},50,{{script}}\n`, `${image}.csv`);
  const rule = await shown(page, "#rule");
  assert.ok(rule.includes(image) && rule.includes(script), rule);
  assert.equal(await page.textContent("#table-name"), `${image}.csv`);
  assert.deepEqual(await page.locator("#wrong td").allTextContents(), ["122", image, "50", "{{script}}", script]);
  assert.equal(await page.locator("main :is(img, script, svg, b)").count(), 1);
  await assertDrawn(page);
});

visit("a table that cannot be used gets a reason", async (page) => {
  await give(page, "#file", `x,y\n${lines(30, (x) => `${x},${x > 9}`)}1,2,3\n`);
  assert.match(await shown(page, "#failure"), /^Line 32: the table has 2 columns/);
  await give(page, "#file", "");
  assert.notEqual(await shown(page, "#failure"), "");
  await give(page, "#file", `x,y\n${lines(30, (x) => `${x},${x > 9}`)}3,true\n`);
  await page.check("#exact");
  assert.match(await shown(page, "#failure"), /different outcomes: lines 5, 32/);
});

visit("a long run shows progress, and can be stopped", async (page) => {
  let state = 1;
  const random = () => {
    state = (state * 48271) % 2147483647;
    return state;
  };
  const noise = () => `${Array.from({ length: 12 }, () => random() % 1000)},${random() % 2}`;
  await give(page, "#file", `x,y\n${lines(30, (x) => `${x},${x > 9}`)}`);
  await page.check("#exact");
  await give(page, "#file", `${[..."abcdefghijklm"]}\n${lines(20_000, noise)}`);
  await page.waitForSelector('#status:has-text("Learning, 1 s"), #status:has-text("training")');
  await page.click("#stop");
  await page.waitForSelector("#busy", { state: "hidden" });
  assert.ok((await page.isHidden("#result")) && (await page.isHidden("#failure")));
  await page.click('#samples button:has-text("regions")');
  assert.match(await shown(page, "#score"), /right on all 1,681 rows/);
});
