// Opening files and folders, and the maps that were saved from them.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import {
  assertReproduced, checkedRows, download, drag, drop, folder, open, paint, pixels, playToEnd, pointAt, reaches,
  read, saveBeside, serve, set, shell, shows, stripedTile, upload, visit, write, writeGame,
} from "./support.js";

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
  write(Object.fromEntries(Object.entries(tiles).map(([name, bytes]) => [`loose/${name}`, bytes])));
  await upload(page, tiles);
  await shows(page, "#facts", "3 patterns");
  await assertReproduced(page, "loose");
  await page.click('#preview [title^="<script>"]');
  await shows(page, "#detail h2", "<script>");
  assert.equal(await page.locator("body script").count(), 0);
});

test("a map opens with its files or its folder, and is saved as generate would beside it", async () => {
  const page = await open();
  const files = await writeGame(page, "game");
  const ways = { "game/maps": () => page.setInputFiles("#upload", files), ".": () => drop(page, [path.join(folder, "game")]) };
  for (const [home, give] of Object.entries(ways)) {
    await page.selectOption("#sample", { label: "maze" });
    await shows(page, "#title", "maze");
    await give();
    await shows(page, "#title", "yard");
    await reaches(page, "paused");
    assert.doesNotMatch(await page.textContent("#message"), /Missing|not used/);
    const [name, text] = await saveBeside(page, "game");
    assert.match(text, /source="\.\.\/sets\/yard\.tsx"/);
    shell(`rm game/maps/${name} && cd ${home} && ${await page.textContent("#command")} --out=${folder}/game/maps/${name}`);
    assert.equal(String(read(`game/maps/${name}`)), text);
    assert.equal(await pixels(page, "#picture"), await pixels(page, read(`${home}/yard-7.png`)));
    shell("rm game/maps/yard-7.*");
  }
  await page.check('[name="fill"]');
  await shows(page, "#command", "--fill");
  await reaches(page, "solved");
  await drag(page, await pointAt(page, 6, [0, 0]), await pointAt(page, 6, [5, 5]));
  const [, text] = await saveBeside(page, "game");
  assert.match(text, /name="well"/);
  assert.match(text, /"wfclab.edits" value="1"/);
});

test("a map from the command line is saved for its own folder, and the form can name no file", async () => {
  const page = await open();
  await writeGame(page, "typed");
  const own = await visit(await serve("typed/maps/yard.tmx", "--seed=7"));
  await own.selectOption("#format", "tmj");
  const [, text] = await saveBeside(own, "typed");
  assert.equal(JSON.parse(text).tilesets[0].source, "../sets/yard.tsx");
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

test("a saved Tiled map opens again under its original's rules, by --pins and by dropping both", async () => {
  const page = await open();
  const files = await writeGame(page, "saved");
  const first = await visit(await serve("saved/maps/yard.tmx", "--seed=5", "--size=12", "--adjacent", "--amount=0=1.."));
  await paint(first, 12, "5", [6, 6]);
  const [picture, patterns] = [await pixels(first, "#picture"), await first.textContent("#facts")];
  const [name] = await saveBeside(first, "saved", "--adjacent");
  // The map is told by what it records, and sorts before its original.
  const object = '<objectgroup name="later"><object id="9" name="chest" x="8" y="8"/></objectgroup></map>';
  const [map] = write({ "saved/maps/cave.tmx": String(read(`saved/maps/${name}`)).replace("</map>", object) });

  const typed = await visit(await serve("saved/maps/yard.tmx", "--pins=saved/maps/cave.tmx"), "solved");
  await drop(page, [...files, map]);
  await reaches(page, "solved");
  for (const again of [typed, page]) {
    assert.equal(await pixels(again, "#picture"), picture);
    assert.equal(await again.textContent("#facts"), patterns);
    assert.equal(await again.inputValue('[name="amount"]'), "0=1..");
    if (again === typed) await assertReproduced(again);
    await paint(again, 12, "5", [2, 9]);
    const [name, text] = await saveBeside(again, "saved", "--adjacent");
    assert.equal(name, "cave.tmx");
    assert.match(text, /name="chest"/);
  }
  await page.selectOption('[name="pins"]', "");
  await shows(page, "#facts", "31 × 31");
});

test("a saved text opens again by its name, and a sample's needs nothing else", async () => {
  const page = await open("crypt", { size: "24" });
  await paint(page, 24, "~", [10, 10], [12, 10]);
  const [picture, name] = [await pixels(page, "#picture"), await download(page, "#save-map")];
  const again = await open();
  await drop(again, [path.join(folder, name)]);
  await reaches(again, "solved");
  assert.equal(await again.textContent("#title"), "crypt");
  assert.equal(await pixels(again, "#picture"), picture);

  await drop(again, write({ "own.txt": "......\n.ab...\n......", "own-3-edited.txt": "......\n...ab.\n......" }));
  await shows(again, "#title", "own");
  await reaches(again, "solved");
  assert.deepEqual((await checkedRows(again, "own.txt OUTPUT"))[1], [..."...ab."]);
});

test("a file that fails shows the fields that could mend it, and none of the last input's", async () => {
  const page = await open("circles");
  const visible = (name) => page.isVisible(`#settings [name="${name}"]`);
  assert.ok(await visible("subset"));
  await upload(page, { "blank.csv": Buffer.from("1,2\n,\n3\n") });
  await reaches(page, "error");
  assert.ok(!(await visible("subset")));

  await drop(page, write({ "thin.txt": "abab" }));
  await shows(page, "#message", "lower N");
  assert.deepEqual([await visible("n"), await visible("periodic-input"), await visible("subset")], [true, true, false]);
  await set(page, "n", "1");
  await reaches(page, "paused");

  await page.check('[name="fill"]');
  await shows(page, "#message", "“Hole mark” names the mark");
  await set(page, "holes", "b");
  await reaches(page, "solved");
});

test("a stray text is said to have been read as a level", async () => {
  const page = await open();
  await drop(page, write({ "notes.txt": "Tiles by me, free to use.\nSee the licence for more." }));
  await shows(page, "#message", /^notes\.txt was read as a level/);
  assert.doesNotMatch(await page.textContent("#message"), /unsatisfiable|--[a-z]|Settings::/);
});

test("the command for a dropped folder runs where the folder lies", async () => {
  const page = await open();
  const [plain, cross] = [await stripedTile(page, false, false), await stripedTile(page, true, true)];
  write({ "my pipes/plain.png": plain, "my pipes/cross.png": cross });
  write({ "art/roads/plain.png": plain, "art/roads/cross.png": cross });
  write({ "levels/a.txt": "....\n.ab.\n....", "levels/more/b.txt": "....\n.cd.\n...." });
  for (const [dropped, title] of [["my pipes", "my pipes"], ["art", "roads"], ["levels", /^a$/]]) {
    await drop(page, [path.join(folder, dropped)]);
    await shows(page, "#title", title);
    await assertReproduced(page);
    await page.click("#copy");
    await shows(page, "#note", `Run it in the folder that holds ${dropped}.`);
  }
});
