// Drives the real page in headless Chromium, against the real binary.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { after, afterEach, before, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium } from "playwright-core";

const target = path.resolve(import.meta.dirname, "../..", process.env.CARGO_TARGET_DIR ?? "target");
const binary = process.env.WFCLAB ?? path.join(target, "debug/wfclab");
const folder = fs.mkdtempSync(path.join(tmpdir(), "wfclab-page-"));
const shell = (command) =>
  execFileSync("sh", ["-c", command], {
    cwd: folder,
    encoding: "utf8",
    env: { ...process.env, PATH: `${path.dirname(binary)}:${process.env.PATH}` },
  });
const read = (name) => fs.readFileSync(path.join(folder, name));

let server, url, browser, context;
const complaints = [];

before(async () => {
  server = spawn(binary, ["view", "--port=0", "--seed=7", "--threads=2"], { cwd: folder });
  url = String(await once(server.stdout, "data")).trim();
  browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? shell("command -v chromium").trim(),
    args: ["--disable-quic"],
  });
  // With reduced motion the page opens paused, so each test decides when it plays.
  context = await browser.newContext({
    viewport: { width: 1400, height: 860 },
    reducedMotion: "reduce",
    permissions: ["clipboard-read", "clipboard-write"],
  });
  context.on("weberror", (error) => complaints.push(error.error().message));
  context.on("console", (line) => line.type() === "error" && complaints.push(line.text()));
  context.on("request", (it) => it.url().startsWith(url) || complaints.push(it.url()));
});

afterEach(async () => {
  await Promise.all(context.pages().map((page) => page.close()));
  assert.deepEqual(complaints.splice(0), []);
});

after(async () => {
  await browser?.close();
  server?.kill();
  fs.rmSync(folder, { recursive: true });
});

const reaches = (page, status) => page.locator(`#status[data-status="${status}"]`).waitFor();
const shows = (page, selector, hasText) => page.locator(selector, { hasText }).waitFor();
const counter = async (page, name) => {
  const text = await page.locator(`#counters dt:text-is("${name}") + dd`).textContent();
  return parseFloat(text.replaceAll(",", ""));
};

async function open(sample, settings = {}) {
  const page = await context.newPage();
  await page.goto(url);
  await reaches(page, "paused");
  if (sample) await page.selectOption("#sample", { label: sample });
  await reaches(page, "paused");
  for (const [name, value] of Object.entries(settings)) {
    await set(page, name, value);
    await reaches(page, "paused");
  }
  return page;
}

async function set(page, name, value) {
  const field = page.locator(`#settings [name="${name}"]`);
  await field.fill(value);
  await field.blur();
}

async function playToEnd(page, status = "solved") {
  await page.locator("#speed").fill("16");
  await page.click("#play");
  await reaches(page, status);
}

async function download(page, button) {
  const [file] = await Promise.all([page.waitForEvent("download"), page.click(button)]);
  await file.saveAs(path.join(folder, file.suggestedFilename()));
  return file.suggestedFilename();
}

/** Saves the picture, runs the page's command over it, and finds the same bytes. */
async function assertReproduced(page) {
  const name = await download(page, "#save");
  const saved = read(name);
  fs.rmSync(path.join(folder, name));
  shell(await page.textContent("#command"));
  assert.ok(saved.equals(read(name)), `${name} differs from generate's`);
  return saved;
}

/** The pixels of a canvas, or of a PNG file's bytes. */
const pixels = (page, from) =>
  page.evaluate(async (from) => {
    const source =
      typeof from === "string"
        ? document.querySelector(from)
        : await createImageBitmap(new Blob([new Uint8Array(from)]));
    const pen = new OffscreenCanvas(source.width, source.height).getContext("2d");
    pen.drawImage(source, 0, 0);
    const { data } = pen.getImageData(0, 0, source.width, source.height);
    return new Uint32Array(await crypto.subtle.digest("SHA-256", data)).join();
  }, typeof from === "string" ? from : [...from]);

/** A PNG that is one colour, with a stripe of another across the middle or down it. */
const stripedTile = async (page, across, down) => {
  const address = await page.evaluate(([across, down]) => {
    const canvas = Object.assign(document.createElement("canvas"), { width: 9, height: 9 });
    const pen = canvas.getContext("2d");
    pen.fillRect(0, 0, 9, 9);
    pen.fillStyle = "#fc0";
    if (across) pen.fillRect(0, 3, 9, 3);
    if (down) pen.fillRect(3, 0, 3, 9);
    return canvas.toDataURL();
  }, [across, down]);
  return Buffer.from(address.split(",")[1], "base64");
};

async function upload(page, files) {
  const given = Object.entries(files).map(([name, buffer]) => ({ name, buffer, mimeType: "image/png" }));
  await page.setInputFiles("#upload", given);
}

test("it plays to the end, and shows and saves what generate draws for that seed", async () => {
  const page = await open();
  await playToEnd(page);
  assert.equal(await counter(page, "Collapsed"), 100);
  const saved = await assertReproduced(page);
  shell("wfclab generate meadow --seed 7 --threads 1 --strategy queue --out direct.png");
  assert.ok(saved.equals(read("direct.png")));
  assert.equal(await pixels(page, "#picture"), await pixels(page, saved));
  await page.click("#copy");
  await shows(page, "#copy", "Copied");
  const copied = await page.evaluate(() => navigator.clipboard.readText());
  assert.equal(copied, await page.textContent("#command"));
});

test("keys step, play, pause, restart and smooth", async () => {
  const page = await open("maze", { size: "128" });
  await page.keyboard.press("ArrowRight");
  await shows(page, '#counters dt:text-is("Choices") + dd', /^1$/);
  await page.keyboard.press("Space");
  await shows(page, '#counters dt:text-is("Choices") + dd', /\d\d/);
  await page.keyboard.press("Space");
  await reaches(page, "paused");
  await page.keyboard.press("r");
  await reaches(page, "paused");
  assert.equal(await counter(page, "Choices"), 0);
  await page.keyboard.press("s");
  assert.equal(await page.locator("#picture.smooth").count(), 1);
});

test("a cell shows its patterns, and a pin is kept and reproduced", async () => {
  const page = await open("rooms");
  await page.click("#overlay", { position: { x: 2, y: 2 } });
  await shows(page, "#cell-title", "Cell (0, 0)");
  const chips = page.locator("#cell-patterns .chip");
  assert.equal(await chips.count(), JSON.parse(shell("wfclab inspect rooms --json")).patterns);
  const [name] = (await chips.last().getAttribute("title")).split(",");
  await chips.last().click();
  await shows(page, "#command", "--pins=");
  await reaches(page, "paused");
  await playToEnd(page);
  await page.click("#overlay", { position: { x: 2, y: 2 } });
  await shows(page, "#cell-hint", `1 pattern left (${name})`);
  assert.ok(String(read(await download(page, "#save-pins"))).startsWith(`${name}, ?`));
  await assertReproduced(page);
});

test("the browser of patterns shows weights and four sides", async () => {
  const page = await open("circles");
  await page.keyboard.press("p");
  await shows(page, "#detail", /Weight .* of the total/);
  assert.equal(await page.locator("#detail h3").count(), 4);
  assert.ok((await page.locator("#detail .chip").count()) >= 4);
});

test("each overlay draws, and regions are reproduced", async () => {
  const page = await open("canals", { size: "36", regions: "8" });
  await playToEnd(page);
  assert.ok((await counter(page, "Contradictions")) > 0);
  const seen = new Set([await pixels(page, "#overlay")]);
  for (const name of ["touched", "heat", "repairs", "threads"]) {
    await page.check(`#overlays [name=${name}]`);
    seen.add(await pixels(page, "#overlay"));
    await page.uncheck(`#overlays [name=${name}]`);
  }
  assert.equal(seen.size, 5);
  assert.equal(await pixels(page, "#picture"), await pixels(page, await assertReproduced(page)));
});

test("a level takes constraints, and shows what generate draws with them", async () => {
  const page = await open("crypt", { size: "32", connected: "!#", amount: "<=1\n>=1" });
  await playToEnd(page);
  assert.match(await page.textContent("#command"), /--amount.*--amount.*--connected/);
  assert.equal(await pixels(page, "#picture"), await pixels(page, await assertReproduced(page)));
  await set(page, "connected", "moat");
  await shows(page, "#message", 'crypt has no "moat"');
});

test("a world pans with the keys and the mouse, and is the same when it is come back to", async () => {
  const page = await open("town", { size: "64" });
  const isAt = async (corner) => {
    await shows(page, "#command", new RegExp(`--at=${corner}'`));
    await reaches(page, "solved");
    return pixels(page, "#picture");
  };
  await page.keyboard.press("w");
  const home = await isAt("0,0");
  await page.keyboard.press("ArrowLeft");
  assert.notEqual(await isAt("-8,0"), home);
  await page.keyboard.press("ArrowRight");
  assert.equal(await isAt("0,0"), home);

  const { x, y, width, height } = await page.locator("#frame").boundingBox();
  await page.mouse.move(x + width / 2, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + width / 4, y + (height * 3) / 4, { steps: 5 });
  await page.mouse.up();
  assert.equal(await isAt("16,-16"), await pixels(page, await assertReproduced(page)));
});

test("a 3D set is shown a layer at a time", async () => {
  const page = await open("octants", { size: "6x6x4" });
  await playToEnd(page);
  const bottom = await pixels(page, "#picture");
  await page.locator("#layer").fill("3");
  assert.notEqual(await pixels(page, "#picture"), bottom);
  await assertReproduced(page);
});

test("an uploaded picture is solved and reproduced, whatever its name", async () => {
  const page = await open();
  const [name, picture] = ["it's $HOME.png", await stripedTile(page, true, true)];
  fs.writeFileSync(path.join(folder, name), picture);
  await upload(page, { [name]: picture });
  await shows(page, "#title", "it's $HOME");
  await assertReproduced(page);
  await set(page, "cut", "3");
  await shows(page, "#command", "--cut=3");
  await assertReproduced(page);
});

test("uploaded tiles are solved, and a name that is markup stays text", async () => {
  const page = await open();
  const tiles = {
    "plain.png": await stripedTile(page, false, false),
    "<script>.png": await stripedTile(page, true, false),
    "cross.png": await stripedTile(page, true, true),
  };
  fs.mkdirSync(path.join(folder, "tiles"));
  for (const name in tiles) fs.writeFileSync(path.join(folder, "tiles", name), tiles[name]);
  await upload(page, tiles);
  await shows(page, "#facts", "3 patterns");
  await assertReproduced(page);
  await page.click('#preview [title^="<script>"]');
  await shows(page, "#detail h2", "<script>");
  assert.equal(await page.locator("body script").count(), 0);
});

test("a broken file, a huge file and a huge grid are explained, and the page goes on", async () => {
  const page = await open();
  await upload(page, { "broken.png": (await stripedTile(page, true, true)).subarray(0, 60) });
  await shows(page, "#message", /broken\.png: .*damaged/);
  await upload(page, { "huge.png": Buffer.alloc(2 ** 24 + 1) });
  await shows(page, "#message", "up to 16 MiB");
  await page.selectOption("#sample", { label: "maze" });
  await reaches(page, "paused");
  await set(page, "size", "100000");
  await shows(page, "#message", "such as 512x512");
  await set(page, "size", "20");
  await reaches(page, "paused");
  await playToEnd(page);
  assert.ok(await page.isHidden("#message"));
});

test("two tabs keep apart, and restarting or closing one stops its solve", async () => {
  const tasks = `/proc/${server.pid}/task`;
  const solving = () => shell(`cat ${tasks}/*/comm 2>&1 || true`).match(/^wfclab-view$/gm)?.length ?? 0;
  async function settlesAt(count) {
    for (let tries = 0; tries < 200 && solving() !== count; tries++) await sleep(50);
    assert.equal(solving(), count);
  }
  const [first, second] = [await open("maze"), await open("rooms")];
  await second.click("#restart");
  await reaches(second, "paused");
  await settlesAt(2);
  await playToEnd(second);
  assert.equal(await counter(first, "Choices"), 0);
  await first.close();
  await settlesAt(1);
  await second.close();
  await settlesAt(0);
});
