// Opens dist/index.html in a headless browser: Chromium, or Firefox if BROWSER is `firefox`. It is the program that
// CHROMIUM or FIREFOX names, or else `chromium` or `firefox-esr` on the PATH.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { chromium, firefox } from "playwright-core";

const PAGE = new URL("../dist/index.html", import.meta.url).href;
const isFirefox = process.env.BROWSER === "firefox";
const onPath = (program) => execFileSync("which", [program], { encoding: "utf8" }).trim();

// Later versions of Playwright send commands that Firefox ESR does not know.
const browser = await (isFirefox
  ? firefox.launch({ channel: "moz-firefox", executablePath: process.env.FIREFOX ?? onPath("firefox-esr") })
  : chromium.launch({
      executablePath: process.env.CHROMIUM ?? onPath("chromium"),
      args: ["--disable-gpu", "--disable-quic"],
    }));
after(() => browser.close());

export const PHONE = { width: 375, height: 667 };
const DESKTOP = { width: 1280, height: 720 };

/** Each test also shows that the page asks for nothing, opens no dialog and logs no error. */
export function visit(name, use, viewport = DESKTOP) {
  test(name, async (context) => {
    const page = await browser.newPage({ viewport });
    context.after(() => page.close());
    const surprises = [];
    const isOurs = (url) => url === PAGE || /^(blob|data):/.test(url);
    page.setDefaultTimeout(120_000);
    page.on("request", (request) => isOurs(request.url()) || surprises.push(request.url()));
    page.on("dialog", (dialog) => surprises.push(dialog.message()) && dialog.dismiss());
    page.on("pageerror", (error) => surprises.push(error.message));
    page.on("console", (message) => message.type() === "error" && surprises.push(message.text()));
    await page.goto(PAGE);
    await use(page);
    assert.deepEqual(surprises, []);
  });
}

export const lines = (count, line) => Array.from({ length: count }, (_, row) => `${line(row)}\n`).join("");

export const give = (page, input, text, name = "table.csv") =>
  page.setInputFiles(input, { name, mimeType: "text/csv", buffer: Buffer.from(text) });

export const drop = (page, selector, text) =>
  page.$eval(
    selector,
    (target, text) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([text], "dropped.csv"));
      target.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    },
    text,
  );

/** The text of a part, once the work is done. It must be shown, and no message may name a flag. */
export async function shown(page, selector) {
  await page.waitForSelector("#busy", { state: "hidden" });
  const text = await page.textContent("main");
  assert.ok(await page.isVisible(selector), `${selector} is hidden: ${await page.innerText("main")}`);
  assert.doesNotMatch(text.replace(await page.textContent("#code"), ""), /--[a-z]/);
  return page.textContent(selector);
}

export async function assertInView(page, selector) {
  const top = await page.$eval(selector, (part) => part.getBoundingClientRect().top);
  assert.ok(top >= 0 && top < page.viewportSize().height - 20, `${selector} is at ${top}`);
}

/** The name and the text of the file that `action` saves. */
export async function downloaded(page, action) {
  if (isFirefox) return offered(page, action);
  const [download] = await Promise.all([page.waitForEvent("download"), action()]);
  return [download.suggestedFilename(), readFileSync(await download.path(), "utf8")];
}

/** Playwright hears of no download in Firefox, so there the file is taken from the link that offers it. */
async function offered(page, action) {
  await page.evaluate(() => {
    const create = URL.createObjectURL;
    let blob;
    URL.createObjectURL = (made) => {
      blob = made;
      return create(made);
    };
    window.offer = new Promise((resolve) => {
      HTMLAnchorElement.prototype.click = async function () {
        resolve([this.download, await blob.text()]);
      };
    });
  });
  await action();
  return page.evaluate(() => window.offer);
}
