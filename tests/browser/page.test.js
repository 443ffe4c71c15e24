// Drives the page of `cutline solve --html` in headless Chromium. CUTLINE names the binary.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const names = ["<script>alert(1)</script>", "a&b", `"it's"`, "加法器", "</pre><img/src=x>", "plain"];

async function openRing(context, flags) {
  const folder = mkdtempSync(join(tmpdir(), "cutline-"));
  context.after(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "ring.cells"), names.map((name) => `${name} 1\n`).join(""));
  writeFileSync(join(folder, "ring.nets"), names.map((name, at) => `NET to:${name} { ${name} ${names[(at + 1) % 6]} }\n`).join(""));
  execFileSync(process.env.CUTLINE ?? "cutline", ["solve", "ring.cells", "--html", "ring.html", ...flags], { cwd: folder });

  const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"]).toString().trim();
  const browser = await chromium.launch({ executablePath, args: ["--disable-background-networking", "--disable-component-update"] });
  context.after(() => browser.close());
  const page = await browser.newPage();
  const [troubles, requests] = [[], []];
  page.on("console", (message) => troubles.push(message.text()));
  page.on("pageerror", (error) => troubles.push(error.message));
  page.on("dialog", (dialog) => troubles.push(dialog.message()) && dialog.dismiss());
  page.on("request", (request) => requests.push(request.url()));
  await page.goto(pathToFileURL(join(folder, "ring.html")).href);
  const count = (selector) => page.locator(selector).count();
  const lit = async () => [await count(".cell.lit"), await count(".net.lit")];
  return { page, count, lit, troubles, requests };
}

test("the page of three parts finds a cell's part and a net's parts", async (context) => {
  const { page, count, lit, troubles, requests } = await openRing(context, ["--parts", "3"]);
  assert.deepEqual([await count(".cell"), await count("script"), await count("img"), await count("td button")], [3, 1, 0, 3]);
  await page.focus("td button");
  assert.deepEqual(await lit(), [2, 1]);
  for (const name of names) {
    await page.fill("#find", name);
    assert.deepEqual([await page.textContent("#status"), await count(".cell.lit")], [`1 found: cell ${name}`, 3]);
  }
  assert.deepEqual([troubles, requests.length], [[], 1]);
});

test("the page lights, finds, filters, steps and zooms", async (context) => {
  const { page, count, lit, troubles, requests } = await openRing(context, []);
  assert.deepEqual([await count(".viewer svg"), await count("script"), await count("img"), await count("td button")], [3, 1, 0, 2]);

  await page.locator(".cell").first().hover();
  assert.deepEqual(await lit(), [3, 2]);
  assert.ok((await page.textContent("#status")).includes(names[0]));
  await page.locator(".cell").first().click();
  await page.hover("h1");
  assert.deepEqual(await lit(), [3, 2]);
  await page.keyboard.press("Escape");
  assert.deepEqual(await lit(), [0, 0]);

  for (const name of names) {
    await page.fill("#find", name);
    assert.deepEqual([await page.textContent("#status"), await lit()], [`1 found: cell ${name}`, [3, 2]]);
  }
  await page.fill("#find", "");

  // From here on, the keyboard alone.
  await page.keyboard.press("Tab");
  await page.keyboard.press("Space");
  assert.deepEqual([await count(".net.quiet:visible"), await count(".net.cut:visible")], [0, 2]);
  await page.keyboard.press("Tab");
  const view = () => page.locator("#partition svg").evaluate(({ viewBox }) => [viewBox.baseVal.x, viewBox.baseVal.width]);
  const whole = await view();
  await page.keyboard.press("+");
  const zoomed = await view();
  await page.keyboard.press("ArrowRight");
  assert.ok(zoomed[1] < whole[1] && (await view())[0] > zoomed[0]);
  await page.keyboard.press("0");
  assert.deepEqual(await view(), whole);
  await page.focus("td button");
  assert.deepEqual(await lit(), [2, 1]);

  const nodes = await count("#tree .node");
  await page.press("#forward", "Enter");
  assert.equal(await count("#tree .node.future"), nodes - 1);
  await page.press("#step", "ArrowRight");
  assert.deepEqual([await count("#tree .node.future"), await count(".net.lit")], [nodes - 2, 1]);
  assert.deepEqual([troubles, requests.length], [[], 1]);
});
