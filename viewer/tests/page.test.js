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
    stdio: "pipe",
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

/** The point of the screen at a place of a square map of `side` values, which may lie between two. */
async function pointAt(page, side, [x, y]) {
  const frame = await page.locator("#frame").boundingBox();
  return [frame.x + ((x + 0.5) * frame.width) / side, frame.y + ((y + 0.5) * frame.height) / side];
}

async function drag(page, from, to, button = "left") {
  await page.mouse.move(...from);
  await page.mouse.down({ button });
  await page.mouse.move(...to, { steps: 2 });
  await page.mouse.up({ button });
  await reaches(page, "solved");
}

/** Saves the map as text, and returns its rows of values once `verify` has passed it. */
async function checkedRows(page, verify, separator = "") {
  const name = await download(page, "#save-map");
  shell(`wfclab verify ${verify.replace("OUTPUT", name)}`);
  return String(read(name)).trimEnd().split("\n").map((row) => row.split(separator));
}

/** Asserts that two maps differ, and only from one corner to the other. */
function assertChangedWithin(before, after, [left, top], [right, bottom]) {
  const changed = before.flatMap((row, y) => row.flatMap((value, x) => (value === after[y][x] ? [] : [[x, y]])));
  assert.ok(changed.length, "nothing changed");
  assert.deepEqual(changed.filter(([x, y]) => x < left || x > right || y < top || y > bottom), []);
}

async function assertShownAsSaved(page) {
  assert.equal(await pixels(page, "#picture"), await pixels(page, read(await download(page, "#save"))));
}

/** Writes a game's folder: a map of 6×6 with an object, and its tile set and picture elsewhere. */
async function writeGame(page, game, shape = 'orientation="orthogonal"') {
  const cells = "1,1,1,1,1,1,1,2,2,1,1,1,1,2,2,1,5,1,1,1,1,1,1,1,1,5,1,1,0,1,1,1,1,1,1,1";
  const files = {
    "maps/yard.tmx": `<map ${shape} width="6" height="6" tilewidth="8" tileheight="8">
      <tileset firstgid="1" source="../sets/yard.tsx"/>
      <layer name="ground" width="6" height="6"><data encoding="csv">${cells}</data></layer>
      <objectgroup name="things"><object id="1" name="well" x="8" y="8"/></objectgroup></map>`,
    "sets/yard.tsx": `<tileset name="yard" tilewidth="3" tileheight="3" tilerendersize="grid">
      <image source="art/sheet.png"/></tileset>`,
    "sets/art/sheet.png": await stripedTile(page, false, true),
  };
  return Object.entries(files).map(([name, contents]) => {
    const file = path.join(folder, game, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, contents);
    return file;
  });
}

/** Drops files or folders as from a file manager. */
async function drop(page, files) {
  const session = await context.newCDPSession(page);
  const data = { items: [], files, dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await session.send("Input.dispatchDragEvent", { type, x: 700, y: 400, data });
  }
}

/** Saves the map beside a game's, and returns its text once `verify` has passed it there. */
async function saveBeside(page, game, flags = "") {
  const name = await download(page, "#save-map");
  shell(`mv ${name} ${game}/maps && cd ${game}/maps && wfclab verify yard.tmx ${name} ${flags}`);
  return [name, String(read(`${game}/maps/${name}`))];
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
  await shows(page, "#message", '“Connected” moat: crypt has no "moat"');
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

test("a box is rolled again and nothing else, under the constraints, and each roll can be undone", async () => {
  const page = await open("crypt", { size: "32", connected: "!#", amount: "<=1" });
  await playToEnd(page);
  const rows = () => checkedRows(page, "crypt OUTPUT --connected '!#' --amount '<=1'");
  const maps = [await rows()];
  await drag(page, await pointAt(page, 32, [31, 31]), await pointAt(page, 32, [12, 10]));
  maps.push(await rows());
  await page.keyboard.press("Enter");
  maps.push(await rows());
  assertChangedWithin(maps[0], maps[1], [12, 10], [31, 31]);
  assertChangedWithin(maps[1], maps[2], [12, 10], [31, 31]);
  await assertShownAsSaved(page);
  for (const [key, map] of [["Control+z", 1], ["Control+z", 0], ["Control+z", 0], ["Control+Shift+z", 1]]) {
    await page.keyboard.press(key);
    assert.deepEqual(await rows(), maps[map]);
  }
  await assertShownAsSaved(page);
  await page.click("#roll");
  await reaches(page, "solved");
  assert.ok(await page.isDisabled("#redo"));
});

test("a value is painted from the palette or from the map, and only its surroundings follow", async () => {
  const page = await open("crypt", { size: "40" });
  await page.click('#palette [title="~"]');
  await reaches(page, "solved");
  const rows = () => checkedRows(page, "crypt OUTPUT");
  const before = await rows();
  await drag(page, await pointAt(page, 40, [9, 10]), await pointAt(page, 40, [12, 10]));
  const rings = Number((await page.textContent("#note")).match(/within (\d+) ring/)[1]);
  const after = await rows();
  assert.equal(after[10].slice(9, 13).join(""), "~~~~");
  assert.ok(rings < 9);
  assertChangedWithin(before, after, [9 - rings, 10 - rings], [12 + rings, 10 + rings]);

  const wall = after[39].indexOf("#");
  await page.mouse.click(...(await pointAt(page, 40, [wall, 39])), { button: "right" });
  assert.equal(await page.textContent("#brush"), "#");
  await page.mouse.click(...(await pointAt(page, 40, [10, 10])));
  assert.equal((await rows())[10][10], "#");
});

test("an edit that cannot be made says why, and leaves the map", async () => {
  const page = await open("crypt", { size: "24", border: "all=#" });
  await page.click('#palette [title="~"]');
  await reaches(page, "solved");
  const before = await pixels(page, "#picture");
  await page.mouse.click(...(await pointAt(page, 24, [0, 5])));
  await shows(page, "#note", /does not fit.*“Border”/);
  await page.keyboard.press("b");
  await drag(page, await pointAt(page, 24, [2, 0]), await pointAt(page, 24, [6, 0]));
  await shows(page, "#note", "nothing different");
  assert.equal(await pixels(page, "#picture"), before);
  assert.ok(await page.isDisabled("#undo"));
});

test("a long edit can be stopped, and the next one is made", async () => {
  const page = await open("town", { size: "256" });
  await playToEnd(page);
  const before = await pixels(page, "#picture");
  // The key comes as soon as the server has begun, however fast it is.
  await page.evaluate(() => {
    const { send } = WebSocket.prototype;
    WebSocket.prototype.send = function (message) {
      WebSocket.prototype.send = send;
      this.send(message);
      dispatchEvent(new KeyboardEvent("keydown", { key: "Escape" }));
    };
  });
  await drag(page, await pointAt(page, 256, [0, 0]), await pointAt(page, 256, [255, 255]));
  assert.equal(await pixels(page, read(await download(page, "#save"))), before);
  await drag(page, await pointAt(page, 256, [20, 20]), await pointAt(page, 256, [60, 60]));
  assert.notEqual(await pixels(page, "#picture"), before);
  await assertShownAsSaved(page);
});

test("edits that are not saved are not lost without asking", async () => {
  const page = await open("maze", { size: "24" });
  await playToEnd(page);
  await drag(page, await pointAt(page, 24, [4, 4]), await pointAt(page, 24, [20, 20]));
  const edited = await pixels(page, "#picture");
  let asked = 0;
  page.on("dialog", (dialog) => dialog.dismiss(asked++));
  await page.keyboard.press("Space");
  await page.keyboard.press("n");
  await set(page, "size", "30");
  await page.selectOption("#sample", { label: "rooms" });
  assert.equal(await page.inputValue('[name="size"]'), "24x24");
  assert.equal(await page.textContent("#sample :checked"), "maze");
  assert.equal(await pixels(page, read(await download(page, "#save"))), edited);
  await page.click("#reseed");
  await shows(page, "#command", /--seed=(?!7 )/);
  assert.equal(asked, 3);
});

test("pictures, tile sets and 3D sets are edited too", async () => {
  for (const [sample, size, side] of [["islands", "32", 32], ["circles", "12", 12], ["octants", "6x6x4", 6]]) {
    const page = await open(sample, { size });
    await playToEnd(page);
    await drag(page, await pointAt(page, side, [1, 1]), await pointAt(page, side, [side - 2, side - 2]));
    await shows(page, "#note", /cells changed/);
    if (sample === "octants") await page.locator("#layer").fill("2");
    await page.locator("#palette .chip").nth(1).click();
    const middle = await pointAt(page, side, [side / 2, side / 2]);
    await drag(page, middle, middle);
    await page.mouse.move(middle[0] + 1, middle[1]);
    const place = `(${side / 2}, ${side / 2}${sample === "octants" ? ", 2" : ""})`;
    assert.equal(await page.textContent("#under"), `${place} ${await page.textContent("#brush")}`);
    if (sample === "octants") assert.match(await download(page, "#save-map"), /^octants-7-edited\.vox$/);
    else await assertShownAsSaved(page);
    await page.selectOption("#format", "csv");
    shell(`wfclab verify ${sample} ${await download(page, "#save-map")}`);
  }
});

test("the view zooms about the pointer and pans, and the tools keep their aim", async () => {
  const page = await open("crypt", { size: "32" });
  await playToEnd(page);
  const fitted = await page.locator("#frame").boundingBox();
  const point = await pointAt(page, 32, [25, 6]);
  await page.mouse.move(...point);
  await page.mouse.wheel(0, -200);
  await page.waitForFunction((width) => document.querySelector("#frame").clientWidth > 1.5 * width, fitted.width);
  await page.mouse.click(...point);
  await shows(page, "#cell-title", "Cell (25, 6)");
  const moved = [point[0] - 150, point[1] + 90];
  await drag(page, point, moved, "middle");
  await page.keyboard.press("v");
  await page.click('#palette [title="$"]');
  await page.mouse.click(...moved);
  assert.equal((await checkedRows(page, "crypt OUTPUT"))[6][25], "$");
  await page.keyboard.press("f");
  assert.deepEqual(await page.locator("#frame").boundingBox(), fitted);
});

test("a map opens with its files or its folder, and is saved as generate would beside it", async () => {
  const page = await open();
  const files = await writeGame(page, "game");
  for (const give of [() => page.setInputFiles("#upload", files), () => drop(page, [path.join(folder, "game")])]) {
    await page.selectOption("#sample", { label: "maze" });
    await shows(page, "#title", "maze");
    await give();
    await shows(page, "#title", "yard");
    await reaches(page, "paused");
    assert.doesNotMatch(await page.textContent("#message"), /Missing|not used/);
    const [name, text] = await saveBeside(page, "game");
    assert.match(text, /source="\.\.\/sets\/yard\.tsx"/);
    shell(`cd game/maps && rm ${name} && ${await page.textContent("#command")} --out=${name}`);
    assert.equal(String(read(`game/maps/${name}`)), text);
    assert.equal(await pixels(page, "#picture"), await pixels(page, read("game/maps/yard-7.png")));
    shell("rm game/maps/yard-7.*");
  }
  await page.check('[name="fill"]');
  await shows(page, "#command", "--fill");
  await reaches(page, "paused");
  await playToEnd(page);
  await drag(page, await pointAt(page, 6, [0, 0]), await pointAt(page, 6, [5, 5]));
  const [, text] = await saveBeside(page, "game");
  assert.match(text, /name="well"/);
  assert.match(text, /"wfclab.edits" value="1"/);
});

test("a map from the command line is saved for its own folder, and the form can name no file", async () => {
  const page = await open();
  await writeGame(page, "typed");
  const other = spawn(binary, ["view", "typed/maps/yard.tmx", "--port=0", "--seed=7"], { cwd: folder });
  const own = await browser.newPage({ reducedMotion: "reduce" });
  try {
    await own.goto(String(await once(other.stdout, "data")).trim());
    await reaches(own, "paused");
    await own.selectOption("#format", "tmj");
    const [, text] = await saveBeside(own, "typed");
    assert.equal(JSON.parse(text).tilesets[0].source, "../sets/yard.tsx");
  } finally {
    await own.close();
    other.kill();
  }
  for (const flag of ["recipe", "pins", "also"]) {
    const refusal = await page.evaluate(async (flag) => {
      const { Run } = await import("./run.js");
      const open = { source: { sample: 0 }, flags: { [flag]: "typed/sets/art/sheet.png" }, pins: [] };
      return new Run().ask({ open }).catch((error) => error.message);
    }, flag);
    assert.match(refusal, /unexpected argument|pass .* to wfclab view/);
  }
});

test("a missing file is named and can be added, and is never taken from the server's disk", async () => {
  const page = await open();
  const [map, set, sheet] = await writeGame(page, "parts");
  for (const source of [set, "parts/sets/yard.tsx"]) {
    await page.selectOption("#sample", { label: "maze" });
    await reaches(page, "paused");
    await upload(page, { "yard.tmx": Buffer.from(String(fs.readFileSync(map)).replace("../sets/yard.tsx", source)) });
    await shows(page, "#message", "Missing: yard.tsx.");
  }
  await drop(page, [set]);
  await shows(page, "#message", "Missing: sheet.png.");
  await drop(page, [sheet]);
  await page.locator("#message", { hasText: "Missing" }).waitFor({ state: "hidden" });
  await playToEnd(page);
  assert.equal(await page.textContent("#sample :checked"), "3 dropped files");
});

test("on diamonds and hexagons the tools find the cell under the pointer", async () => {
  const shapes = [
    ['orientation="isometric"', (x, y) => [4 * (x - y + 12), 4 * (x + y + 1)]],
    ['orientation="staggered" staggeraxis="y" staggerindex="odd"', (x, y) => [8 * x + 4 + 4 * (y % 2), 4 * y + 4]],
    ['orientation="hexagonal" hexsidelength="4" staggeraxis="x"', (x, y) => [6 * x + 4, 8 * y + 4 + 4 * (x % 2)]],
  ];
  for (const [shape, middleOf] of shapes) {
    const page = await open();
    await page.setInputFiles("#upload", await writeGame(page, "shapes", shape));
    await shows(page, "#title", "yard");
    await page.check('[name="adjacent"]');
    await set(page, "size", "12");
    await shows(page, "#facts", "12 × 12");
    await reaches(page, "paused");
    await playToEnd(page);
    const frame = await page.locator("#frame").boundingBox();
    const scale = frame.width / (await page.getAttribute("#picture", "width"));
    const at = (x, y) => middleOf(x, y).map((pixels, axis) => [frame.x, frame.y][axis] + scale * pixels);
    const rows = async () => {
      const [, text] = await saveBeside(page, "shapes", "--adjacent");
      return text.match(/<data[^>]*>\n([^<]*)\n/)[1].split(",\n").map((row) => row.split(","));
    };
    const before = await rows();
    await drag(page, at(3, 2), at(11, 7));
    assertChangedWithin(before, await rows(), [3, 2], [11, 7]);
    await page.click('#palette [title="5"]');
    await page.mouse.click(...at(1, 9));
    assert.equal((await rows())[9][1], "5");
    await assertShownAsSaved(page);
  }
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
  await set(page, "size", "big");
  await shows(page, "#message", "“Size” big: write sides");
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
