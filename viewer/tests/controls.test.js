// The form, the keys and the address.

import assert from "node:assert/strict";
import { test } from "node:test";
import {
  download, drop, open, pixels, pointAt, reaches, read, serve, set, shows, visit, write,
} from "./support.js";

/** Pins the last of the patterns that are left at a place of a square map. */
async function pinAt(page, side, place) {
  await page.mouse.click(...(await pointAt(page, side, place)));
  await page.locator("#cell-patterns .chip").last().click();
  await shows(page, "#command", "--pins=");
  await reaches(page, "paused");
}

test("pins outlast a constraint, a world and a size, and go with the patterns only when that is agreed", async () => {
  const page = await open("crypt", { size: "24" });
  await pinAt(page, 24, [15, 15]);
  const pins = async () => String(read(await download(page, "#save-pins")));
  const before = await pins();
  await set(page, "weight", "~=2");
  assert.equal(await pins(), before);
  await page.keyboard.press("w");
  await shows(page, "#command", "--at=0,0");
  await page.keyboard.press("w");
  await reaches(page, "paused");
  assert.equal(await pins(), before);
  await set(page, "size", "10");
  await shows(page, "#message", "Pins outside the map");
  await set(page, "size", "24");
  await reaches(page, "paused");
  assert.equal(await pins(), before);

  page.once("dialog", (dialog) => dialog.dismiss());
  await set(page, "n", "2");
  assert.equal(await page.inputValue('[name="n"]'), "3");
  assert.equal(await pins(), before);
  page.once("dialog", (dialog) => dialog.accept());
  await set(page, "n", "2");
  await page.locator("#unpin").waitFor({ state: "hidden" });
});

test("a reload keeps the sample, the seed, the settings and the pins", async () => {
  const page = await visit(await serve());
  await page.selectOption("#sample", { label: "crypt" });
  await reaches(page, "paused");
  await set(page, "size", "20");
  await set(page, "amount", "$=..3\n~=1..");
  await reaches(page, "paused");
  await pinAt(page, 20, [8, 8]);
  const [command, picture] = [await page.textContent("#command"), await pixels(page, "#picture")];
  assert.match(page.url(), /crypt.*seed=\d+/);
  await page.reload();
  await reaches(page, "paused");
  assert.deepEqual([await page.textContent("#command"), await pixels(page, "#picture")], [command, picture]);
});

test("after a reload, the settings wait for the files that were dropped", async () => {
  const page = await open();
  const files = write({ "own.txt": "....\n.ab.\n...." });
  await drop(page, files);
  await shows(page, "#title", "own");
  await set(page, "size", "9");
  await shows(page, "#command", "--size=9");
  const command = await page.textContent("#command");
  await page.reload();
  await shows(page, "#message", "Drop own.txt again");
  await drop(page, files);
  await reaches(page, "paused");
  assert.equal(await page.textContent("#command"), command);
});

test("a click that ends the typing in a field acts on what was typed", async () => {
  const page = await open("crypt");
  // The server answers a slow click before it ends, and a quick one after.
  for (const [delay, seed] of [[0, 10], [500, 20]]) {
    const typeAndClick = async (more, selector) => {
      await page.fill('[name="seed"]', String(seed + more));
      await page.click(selector, { delay });
    };
    const [file] = await Promise.all([page.waitForEvent("download"), typeAndClick(1, "#save")]);
    assert.equal(file.suggestedFilename(), `crypt-${seed + 1}.png`);
    await typeAndClick(2, "#copy");
    await shows(page, "#copy", "Copied");
    assert.match(await page.evaluate(() => navigator.clipboard.readText()), new RegExp(`--seed=${seed + 2} `));
    await typeAndClick(3, "#step");
    await shows(page, '#counters dt:text-is("Choices") + dd', /^1$/);
    await typeAndClick(4, "#preview .chip >> nth=2");
    await shows(page, "#detail h2", "Pattern 2");
    await page.keyboard.press("Escape");
    await typeAndClick(5, `#palette [title="${delay ? "~" : "$"}"]`);
    await reaches(page, "solved");
    assert.equal(await page.textContent("#brush"), delay ? "~" : "$");
    await shows(page, "#copy", "Copy command");
  }
});

test("the shortcuts work after a sample is picked from the menu", async () => {
  const page = await open();
  await page.click("#sample");
  await page.keyboard.type("maze");
  await page.keyboard.press("Enter");
  await shows(page, "#title", "maze");
  await page.keyboard.press("ArrowRight");
  await shows(page, '#counters dt:text-is("Choices") + dd', /^1$/);
  await page.keyboard.press("r");
  await shows(page, '#counters dt:text-is("Choices") + dd', /^0$/);
  await page.keyboard.press("w");
  await shows(page, "#command", /maze.*--at=0,0/);
  assert.equal(await page.textContent("#sample :checked"), "maze");
});

test("refusals speak of the page's labels", async () => {
  const page = await open("meadow");
  const refusals = [
    ["seed", "abc", "“Seed” abc: write a whole number"],
    ["n", "-2", "“Pattern size N” -2: write a whole number"],
    ["at", "here", "“World at” here: write two whole numbers of up to 64 bits, as in -512,0"],
    ["attempts", "0", "“Attempts” 0: "],
    ["threads", "0", "“Threads”"],
    ["regions", "some", "“Regions” some: "],
    ["amount", "lots", "“Amount” lots: "],
  ];
  for (const [name, value, words] of refusals) {
    await set(page, name, value);
    await shows(page, "#message", words);
    assert.doesNotMatch(await page.textContent("#message"), /--[a-z]|::|invalid/);
    await set(page, name, "");
    await reaches(page, "paused");
  }
});

test("a setting that the input may guess is left unsaid until it is said, and can be unsaid again", async () => {
  const page = await open("meadow", { size: "20" });
  const said = async () => (await page.textContent("#command")).match(/--ground\S*/)?.[0];
  assert.equal(await page.textContent('[name="ground"] :checked'), "auto: on");
  assert.equal(await said(), undefined);
  for (const [label, flag] of [["off", "--ground=false"], ["on", "--ground=true"], ["auto", undefined]]) {
    await page.selectOption('[name="ground"]', { label });
    await reaches(page, "paused");
    assert.equal(await said(), flag);
  }
});

test("each overlay has a key while it is on", async () => {
  const page = await open("maze");
  for (const [name, words] of [["touched", /reached/], ["heat", /^0/], ["repairs", /failed.*anew/], ["threads", /regions/]]) {
    const key = page.locator(`#overlays label:has([name=${name}]) + .key`);
    assert.ok(await key.isHidden());
    await page.check(`#overlays [name=${name}]`);
    assert.ok(await key.isVisible());
    assert.match(await key.textContent(), words);
  }
});

test("each constraint's field has an example that works, and Enter applies it", async () => {
  const page = await open("crypt", { size: "24" });
  for (const name of ["connected", "amount", "border", "apart", "weight"]) {
    await page.focus(`[name="${name}"]`);
    const example = page.locator(`[name="${name}"] + small code`);
    assert.ok(await example.isVisible());
    await page.keyboard.type(await example.textContent());
    await page.keyboard.press("Enter");
    await shows(page, "#command", `--${name}=${await example.textContent()}`);
  }
  await page.keyboard.press("Shift+Enter");
  await page.keyboard.type("~=2");
  await page.keyboard.press("Enter");
  await shows(page, "#command", /--weight=.*--weight=~=2/);
});

test("in a narrow window an error is seen from the field that caused it", async () => {
  const page = await open("crypt");
  await page.setViewportSize({ width: 420, height: 700 });
  await page.locator('[name="apart"]').click();
  await page.keyboard.type("moat=3");
  await page.keyboard.press("Enter");
  await shows(page, "#message", "“Apart”");
  const [message, field] = [await page.locator("#message").boundingBox(), await page.locator('[name="apart"]').boundingBox()];
  assert.ok(message.y >= 0 && message.y + message.height < field.y && field.y + field.height <= 700);
});
