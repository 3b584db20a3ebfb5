// Starts the real binary and headless Chromium for a file of tests, and drives the page for them.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { after, afterEach, before } from "node:test";
import { chromium } from "playwright-core";

const target = path.resolve(import.meta.dirname, "../..", process.env.CARGO_TARGET_DIR ?? "target");
export const binary = process.env.WFCLAB ?? path.join(target, "debug/wfclab");
export const folder = fs.mkdtempSync(path.join(tmpdir(), "wfclab-page-"));
export const shell = (command) =>
  execFileSync("sh", ["-c", command], {
    cwd: folder,
    encoding: "utf8",
    stdio: "pipe",
    env: { ...process.env, PATH: `${path.dirname(binary)}:${process.env.PATH}` },
  });
export const read = (name) => fs.readFileSync(path.join(folder, name));

/** Writes files into the tests' folder, and returns their paths. */
export const write = (files) =>
  Object.entries(files).map(([name, contents]) => {
    const file = path.join(folder, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, contents);
    return file;
  });

/** Other people's maps, and the options of a test that is skipped without one of them. */
export const realMap = (name) => path.join(process.env.WFCLAB_MAPS ?? "real-maps", name);
export const needs = (name) => ({ skip: !fs.existsSync(realMap(name)) && `$WFCLAB_MAPS has no ${name}` });

export let server;
let browser, context;
const [servers, complaints] = [[], []];

/** Starts `wfclab view`, on a free port unless one is given. */
export async function serve(...words) {
  const port = words.some((word) => word.startsWith("--port")) ? [] : ["--port=0"];
  const started = spawn(binary, ["view", ...words, ...port], { cwd: folder });
  servers.push(started);
  const [line] = await Promise.race([once(started.stdout, "data"), once(started, "exit")]);
  assert.match(String(line), /^http/, `wfclab view ${words.join(" ")} ended`);
  return Object.assign(started, { url: String(line).trim() });
}

before(async () => {
  server = await serve("--seed=7", "--threads=2");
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
  // A large solve takes long in a debug build on a busy machine.
  context.setDefaultTimeout(120_000);
  context.on("weberror", (error) => complaints.push(error.error().message));
  context.on("console", (line) => line.type() === "error" && complaints.push(line.text()));
  context.on("request", (it) => servers.some(({ url }) => it.url().startsWith(url)) || complaints.push(it.url()));
});

afterEach(async () => {
  await Promise.all(context.pages().map((page) => page.close()));
  for (const other of servers.splice(1)) other.kill();
  assert.deepEqual(complaints.splice(0), []);
});

after(async () => {
  await browser?.close();
  server?.kill();
  fs.rmSync(folder, { recursive: true });
});

export const reaches = (page, status) => page.locator(`#status[data-status="${status}"]`).waitFor();
export const shows = (page, selector, hasText) => page.locator(selector, { hasText }).waitFor();
export const counter = async (page, name) => {
  const text = await page.locator(`#counters dt:text-is("${name}") + dd`).textContent();
  return parseFloat(text.replaceAll(",", ""));
};

export async function visit({ url }, status = "paused") {
  const page = await context.newPage();
  await page.goto(url);
  await reaches(page, status);
  return page;
}

export async function open(sample, settings = {}) {
  const page = await visit(server);
  if (sample) await page.selectOption("#sample", { label: sample });
  await reaches(page, "paused");
  for (const [name, value] of Object.entries(settings)) {
    await set(page, name, value);
    await reaches(page, "paused");
  }
  return page;
}

export async function set(page, name, value) {
  const field = page.locator(`#settings [name="${name}"]`);
  await field.fill(value);
  await field.blur();
}

export async function playToEnd(page, status = "solved") {
  await page.locator("#speed").fill("16");
  await page.click("#play");
  await reaches(page, status);
}

export async function download(page, button) {
  const [file] = await Promise.all([page.waitForEvent("download"), page.click(button)]);
  await file.saveAs(path.join(folder, file.suggestedFilename()));
  return file.suggestedFilename();
}

/** Saves the picture, runs the page's command over it, and finds the same bytes. */
export async function assertReproduced(page, home = ".") {
  const name = await download(page, "#save");
  const saved = read(name);
  fs.rmSync(path.join(folder, name));
  shell(`cd ${home} && ${await page.textContent("#command")}`);
  assert.ok(saved.equals(read(`${home}/${name}`)), `${name} differs from generate's`);
  return saved;
}

/** The pixels of a canvas, or of a PNG file's bytes. */
export const pixels = (page, from) =>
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
export const stripedTile = async (page, across, down) => {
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

export async function upload(page, files) {
  const given = Object.entries(files).map(([name, buffer]) => ({ name, buffer, mimeType: "image/png" }));
  await page.setInputFiles("#upload", given);
}

/** The point of the screen at a place of a map of `size` values, which may lie between two. */
export async function pointAt(page, size, [x, y]) {
  const [frame, [width, height = width]] = [await page.locator("#frame").boundingBox(), [size].flat()];
  return [frame.x + ((x + 0.5) * frame.width) / width, frame.y + ((y + 0.5) * frame.height) / height];
}

export async function drag(page, from, to, button = "left") {
  await page.mouse.move(...from);
  await page.mouse.down({ button });
  await page.mouse.move(...to, { steps: 2 });
  await page.mouse.up({ button });
  await reaches(page, "solved");
}

/** Paints the value of this name from one place to another. */
export async function paint(page, size, name, from, to = from) {
  await page.locator("#palette").getByTitle(name, { exact: true }).click();
  await reaches(page, "solved");
  await drag(page, await pointAt(page, size, from), await pointAt(page, size, to));
}

/** Saves the map as text, and returns its rows of values once `verify` has passed it. */
export async function checkedRows(page, verify, separator = "") {
  const name = await download(page, "#save-map");
  shell(`wfclab verify ${verify.replace("OUTPUT", name)}`);
  return String(read(name)).trimEnd().split("\n").map((row) => row.split(separator));
}

/** Asserts that two maps differ, and only from one corner to the other. */
export function assertChangedWithin(before, after, [left, top], [right, bottom]) {
  const changed = before.flatMap((row, y) => row.flatMap((value, x) => (value === after[y][x] ? [] : [[x, y]])));
  assert.ok(changed.length, "nothing changed");
  assert.deepEqual(changed.filter(([x, y]) => x < left || x > right || y < top || y > bottom), []);
}

export async function assertShownAsSaved(page) {
  assert.equal(await pixels(page, "#picture"), await pixels(page, read(await download(page, "#save"))));
}

/** Writes a game's folder: a map of 6×6 with an object, and its tile set and picture elsewhere. */
export async function writeGame(page, game, shape = 'orientation="orthogonal"') {
  const cells = "1,1,1,1,1,1,1,2,2,1,1,1,1,2,2,1,5,1,1,1,1,1,1,1,1,5,1,1,0,1,1,1,1,1,1,1";
  return write({
    [`${game}/maps/yard.tmx`]: `<map ${shape} width="6" height="6" tilewidth="8" tileheight="8">
      <tileset firstgid="1" source="../sets/yard.tsx"/>
      <layer name="ground" width="6" height="6"><data encoding="csv">${cells}</data></layer>
      <objectgroup name="things"><object id="1" name="well" x="8" y="8"/></objectgroup></map>`,
    [`${game}/sets/yard.tsx`]: `<tileset name="yard" tilewidth="3" tileheight="3" tilerendersize="grid">
      <image source="art/sheet.png"/></tileset>`,
    [`${game}/sets/art/sheet.png`]: await stripedTile(page, false, true),
  });
}

/** Drops files or folders as from a file manager. */
export async function drop(page, files) {
  const session = await context.newCDPSession(page);
  const data = { items: [], files, dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await session.send("Input.dispatchDragEvent", { type, x: 700, y: 400, data });
  }
}

/** Saves the map beside a game's, and returns its text once `verify` has passed it there. */
export async function saveBeside(page, game, flags = "") {
  const name = await download(page, "#save-map");
  shell(`mv ${name} ${game}/maps && cd ${game}/maps && wfclab verify yard.tmx ${name} ${flags}`);
  return [name, String(read(`${game}/maps/${name}`))];
}
