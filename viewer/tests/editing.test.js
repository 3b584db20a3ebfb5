// Working on a solved map, and keeping that work.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { deflateSync, inflateSync } from "node:zlib";
import {
  assertChangedWithin, assertReproduced, assertShownAsSaved, checkedRows, download, drag, drop, folder, needs, open,
  paint, pixels, playToEnd, pointAt, reaches, read, realMap, saveBeside, serve, set, shell, shows, visit, write,
  writeGame,
} from "./support.js";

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
  await page.fill("#paint-widen", "16");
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
  await page.uncheck("#holds");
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
  await shows(page, '#counters dt:text-is("Solver time") + dd', /\d/);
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
  assert.equal((await checkedRows(page, "crypt OUTPUT --adjacent"))[6][25], "$");
  await page.keyboard.press("f");
  assert.deepEqual(await page.locator("#frame").boundingBox(), fitted);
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

/** Opens a map of rows for editing, under the rules of a level of rows. */
async function editing(level, map) {
  write({ "level.txt": level.join("\n"), "map.txt": map.join("\n") });
  return visit(await serve("level.txt", "--pins=map.txt", "--seed=1"), "solved");
}

const joined = (rows) => rows.map((row) => row.join(""));
const SPECKS = [".......", "..x....", ".......", "....x..", "......."];

test("paint holds against later strokes, or the page says what must give way", async () => {
  // Each column is of one letter, and at most one letter from the next.
  const page = await editing(Array(4).fill("aabbccddeeddccbbaa"), Array(4).fill("cccccccccccc"));
  const row = async () => joined(await checkedRows(page, "level.txt OUTPUT"))[0];
  await paint(page, [12, 4], "a", [3, 1]);
  await paint(page, [12, 4], "e", [7, 1]);
  const both = await row();
  assert.equal(both.slice(3, 8), "abcde");
  await paint(page, [12, 4], "e", [5, 2]);
  await shows(page, "#note", /The paint at \(3, 1\) must give way.*“Hold earlier paint”/);
  assert.equal(await row(), both);
  await page.uncheck("#holds");
  await paint(page, [12, 4], "e", [5, 2]);
  await shows(page, "#note", "1 painted cell gave way");
  assert.equal((await row())[5], "e");
});

test("two strokes on Tiled's desert both stay", needs("tiled/desert.tmx"), async () => {
  const desert = path.resolve(realMap("tiled/desert.tmx"));
  const page = await visit(await serve(desert, "--seed=1"));
  await paint(page, 40, "2", [10, 15], [12, 15]);
  await paint(page, 40, "26", [20, 15], [22, 15]);
  await page.selectOption("#format", "csv");
  const rows = await checkedRows(page, `${desert} OUTPUT --adjacent`, ",");
  assert.deepEqual([...rows[15].slice(10, 13), ...rows[15].slice(20, 23)], ["2", "2", "2", "26", "26", "26"]);
});

test("paint falls back on pairs, and such a map is drawn, edited, undone and saved", async () => {
  const page = await editing(SPECKS, SPECKS);
  const before = await pixels(page, "#picture");
  await paint(page, [7, 5], "x", [3, 2]);
  await shows(page, "#note", /^1 cell changed; .* only to the example's pairs/);
  assert.equal(joined(await checkedRows(page, "level.txt OUTPUT --adjacent"))[2], "...x...");
  await assertShownAsSaved(page);

  await page.keyboard.press("b");
  await page.mouse.click(...(await pointAt(page, [7, 5], [2, 1])));
  await shows(page, "#cell-hint", "No pattern of the example fits");
  const loose = await checkedRows(page, "level.txt OUTPUT --adjacent");
  await drag(page, await pointAt(page, [7, 5], [5, 0]), await pointAt(page, [7, 5], [6, 4]));
  assertChangedWithin(loose, await checkedRows(page, "level.txt OUTPUT --adjacent"), [5, 0], [6, 4]);
  await assertShownAsSaved(page);

  await page.keyboard.press("Control+z");
  await page.keyboard.press("Control+z");
  assert.deepEqual(joined(await checkedRows(page, "level.txt OUTPUT")), SPECKS);
  assert.equal(await pixels(page, "#picture"), before);
  await page.fill("#paint-widen", "2");
  await paint(page, [7, 5], "x", [3, 2]);
  assert.equal((await checkedRows(page, "level.txt OUTPUT"))[2][3], "x");
});

test("a hole is filled as widely as it needs, unless Widen says less", async () => {
  const page = await open();
  await drop(page, write({ "holed.txt": ["........", ".ab.....", "........", "....c?..", "........"].join("\n") }));
  await shows(page, "#title", "holed");
  await page.check('[name="fill"]');
  await reaches(page, "solved");
  await shows(page, "#message", /1 drawn cell changed/);
  assert.equal(await page.inputValue('[name="widen"]'), "auto");
  assert.equal(await pixels(page, "#picture"), await pixels(page, await assertReproduced(page)));
  await set(page, "widen", "0");
  await shows(page, "#message", "“Widen” auto lets");
});

test("Cotton Town takes its commonest tiles, and fills a hole", needs("tuxemon/maps/cotton_town.tmx"), async () => {
  fs.cpSync(realMap("tuxemon"), path.join(folder, "tuxemon"), { recursive: true });
  const town = "tuxemon/maps/cotton_town.tmx";
  const page = await visit(await serve(town, "--seed=1"));
  await page.keyboard.press("v");
  await reaches(page, "solved");
  for (let chip = 0; chip < 5; chip++) {
    const name = await page.locator("#palette .chip").nth(chip).getAttribute("title");
    await paint(page, 40, name, [20, 20]);
    await page.mouse.move(...(await pointAt(page, 40, [20.2, 20])));
    assert.equal(await page.textContent("#under"), `(20, 20) ${name}`);
    await page.keyboard.press("Control+z");
    await reaches(page, "solved");
  }

  const holed = String(read(town)).replace(/(?<=compression="zlib">)[^<]+/g, (text) => {
    const cells = inflateSync(Buffer.from(text, "base64"));
    for (let y = 16; y < 24; y++) cells.fill(0, 4 * (40 * y + 16), 4 * (40 * y + 24));
    return deflateSync(cells).toString("base64");
  });
  write({ "tuxemon/maps/holed.tmx": holed });
  const filling = await visit(await serve("tuxemon/maps/holed.tmx", "--seed=1"));
  await filling.check('[name="fill"]');
  await reaches(filling, "solved");
  await assertShownAsSaved(filling);
});

test("Esc gives up a box or a stroke that is being dragged", async () => {
  const page = await open("crypt", { size: "24" });
  await playToEnd(page);
  const before = await pixels(page, "#picture");
  for (const choose of [() => page.click("#box"), () => page.click('#palette [title="~"]')]) {
    await choose();
    await page.mouse.move(...(await pointAt(page, 24, [4, 4])));
    await page.mouse.down();
    await page.mouse.move(...(await pointAt(page, 24, [18, 18])), { steps: 2 });
    await page.keyboard.press("Escape");
    await page.mouse.up();
    assert.equal(await pixels(page, read(await download(page, "#save"))), before);
    assert.ok(await page.isDisabled("#undo"));
  }
});

test("only a save that keeps a Tiled map's layers counts as one", async () => {
  const page = await open();
  await page.setInputFiles("#upload", await writeGame(page, "counts"));
  await shows(page, "#title", "yard");
  await page.keyboard.press("b");
  await reaches(page, "solved");
  await drag(page, await pointAt(page, 32, [2, 2]), await pointAt(page, 32, [20, 20]));
  let asked = 0;
  page.on("dialog", (dialog) => dialog.dismiss(asked++));
  await page.selectOption("#format", "csv");
  await download(page, "#save-map");
  await shows(page, "#note", "Save it as .tmx");
  await page.click("#restart");
  assert.equal(asked, 1);
  await page.selectOption("#format", "tmj");
  await download(page, "#save-map");
  await page.click("#restart");
  await reaches(page, "paused");
  assert.equal(asked, 1);
});

test("edits outlast the server, and are saved once it is back", async () => {
  const first = await serve("crypt", "--size=24", "--seed=3");
  const page = await visit(first);
  await paint(page, 24, "~", [10, 10], [12, 10]);
  const edited = await pixels(page, "#picture");
  first.kill();
  await reaches(page, "out-of-reach");
  await page.keyboard.press("b");
  await page.mouse.click(...(await pointAt(page, 24, [3, 3])));
  await page.click("#save");
  await shows(page, "#note", "not saved");
  let asked = 0;
  page.on("dialog", (dialog) => dialog.dismiss(asked++));
  await page.click("#restart");
  assert.equal(asked, 1);

  await serve("crypt", `--port=${new URL(first.url).port}`);
  await page.click("#reconnect");
  await reaches(page, "solved");
  assert.equal(await pixels(page, read(await download(page, "#save"))), edited);
  await paint(page, 24, "~", [10, 18]);
  assert.equal((await checkedRows(page, "crypt OUTPUT --adjacent"))[10].slice(10, 13).join(""), "~~~");
  await assertShownAsSaved(page);
});
