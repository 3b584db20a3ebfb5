// Watching a solve: playback, pins, overlays, counters and worlds.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import {
  assertReproduced, counter, download, drop, needs, open, pixels, playToEnd, reaches, read, realMap, server, set,
  shell, shows, write,
} from "./support.js";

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

test("the solver's own time is shown, beside the figures of the last run", async () => {
  const page = await open("crypt", { size: "40" });
  const row = (name) => page.locator(`#counters dt:text-is("${name}")`).evaluate(({ nextSibling: now }) => {
    return [now.textContent, now.nextSibling.textContent];
  });
  const timeOf = async (strategy) => {
    await page.selectOption('[name="strategy"]', strategy);
    await reaches(page, "paused");
    await page.keyboard.press("b");
    await shows(page, '#counters dt:text-is("Solver time") + dd', /\d m?s$/);
    return (await row("Solver time"))[0];
  };
  const tuned = await timeOf("tuned");
  const revisions = (await row("Revisions"))[0];
  const sweep = await timeOf("sweep");
  assert.deepEqual(await row("Strategy"), ["sweep", "tuned"]);
  assert.deepEqual(await row("Solver time"), [sweep, tuned]);
  assert.equal((await row("Revisions"))[1], revisions);
  const milliseconds = (text) => parseFloat(text) * (text.endsWith("ms") ? 1 : 1000);
  assert.ok(milliseconds(sweep) > 2 * milliseconds(tuned), `${sweep} and ${tuned}`);
});

/** The processor time that the server takes over some `work`, in seconds. */
async function processorTime(work) {
  const ticks = () => fs.readFileSync(`/proc/${server.pid}/stat`, "utf8").split(" ").slice(13, 15).map(Number);
  const before = ticks();
  await work();
  return (ticks()[0] + ticks()[1] - before[0] - before[1]) / 100;
}

test("a large level of thousands of patterns draws at once", async (t) => {
  const page = await open();
  let state = 1;
  const letter = () => "abcdefgh"[(state = (state * 48271) % 2147483647) % 8];
  // The first row fits only at the top, so no other cell holds every pattern.
  const rows = Array.from({ length: 100 }, (_, y) => Array.from({ length: 100 }, () => (y ? letter() : "z")).join(""));
  const seconds = await processorTime(async () => {
    await drop(page, write({ "noise.txt": rows.join("\n") }));
    await shows(page, "#facts", /\d,\d{3} patterns on 99 × 99/);
    await reaches(page, "paused");
  });
  t.diagnostic(`${seconds} s`);
  assert.ok(seconds < 5, `${seconds} s`);
});

test("Tuxemon's folder draws at once", needs("tuxemon/maps/buddha_mountain.tmx"), async (t) => {
  const page = await open();
  const seconds = await processorTime(async () => {
    await drop(page, [path.resolve(realMap("tuxemon"))]);
    await shows(page, "#title", "buddha_mountain");
    await reaches(page, "paused");
  });
  t.diagnostic(`${seconds} s`);
  assert.ok(seconds < 8, `${seconds} s`);
});
