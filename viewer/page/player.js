// Plays one run: asks the solver for steps, and shows what comes back.

import { Figures } from "./counters.js";
import { byId, canvasOf, counted, find } from "./dom.js";
import { remarks, report } from "./messages.js";
import { Patterns } from "./patterns.js";
import { Stage } from "./stage.js";

/** @import { Frame, Opened, Patch, Pin, SolvedMap } from "./protocol.js" */
/** @import { Run } from "./run.js" */

/** How often the server is asked whether it has timed the solve, in milliseconds. */
const TIMING_POLL = 100;

export class Player {
  ended = false;
  /** Whether it ended with no picture to save. */
  failed = false;
  /** Whether a frame is on its way. */
  busy = false;
  /** @type {SolvedMap | undefined} Once the whole of it is solved. Edits keep it up to date. */
  map;
  #listed = "";

  /**
   * @param {Run} run
   * @param {Opened} model
   * @param {Uint8ClampedArray} thumbnails
   * @param {(pin: Pin) => void} pin
   * @param {(pattern: number) => void} browse
   */
  constructor(run, model, thumbnails, pin, browse) {
    this.run = run;
    this.model = model;
    this.pin = pin;
    this.stage = new Stage(model);
    this.patterns = new Patterns(model, thumbnails, async (pattern) => {
      return (await this.run.ask({ sides: pattern }).catch(() => ({ head: [] }))).head;
    });
    this.patterns.list(byId("preview"), this.patterns.all.slice(0, 21), browse);
    this.figures = new Figures(model);
    const grid = model.grid.slice(0, model.grid[2] > 1 ? 3 : 2).join(" × ");
    byId("title").textContent = model.name;
    byId("facts").textContent = `${counted(model.names.length, "pattern")} on ${grid} cells`;
    byId("source-picture").replaceChildren();
    if (model.sample) {
      const [width, height] = model.sample;
      const sample = new ImageData(thumbnails.slice(-4 * width * height), width);
      byId("source-picture").append(canvasOf(sample));
    }
    byId("cell-title").textContent = "Cell";
    byId("cell-hint").textContent = "Click a cell to see the patterns left in it.";
    byId("cell-patterns").replaceChildren();
  }

  /** @param {number} steps */
  async advance(steps) {
    this.busy = true;
    /** @type {import("./run.js").Reply<Frame>} */
    const { head: frame, body } = await this.run.ask({ advance: steps });
    this.stage.overlays.apply(frame);
    this.figures.count(frame.counters, frame.touched.length);
    find("progress", HTMLProgressElement).value = frame.counters.collapsed / this.figures.cells;
    const map = frame.end?.status === "solved" ? (await this.run.ask("values")).head : undefined;
    this.map ??= map;
    await this.redraw(frame.patches, body);
    if (frame.end && !this.ended) {
      this.ended = true;
      this.failed = !["solved", "partial"].includes(frame.end.status);
      report(frame.end.status, remarks(this.model.facts, frame.end.message));
      this.#time().then((timing) => this.figures.time(timing), () => this.figures.time(null));
    }
    this.busy = false;
  }

  async #time() {
    this.figures.end();
    for (;;) {
      const { timing } = (await this.run.ask("time")).head;
      if (timing) return timing;
      await new Promise((resolve) => setTimeout(resolve, TIMING_POLL));
    }
  }

  async finish() {
    while (!this.ended) await this.advance(2 ** 20);
  }

  /** @type {(patches: Patch[], pixels: Uint8ClampedArray) => Promise<void>} */
  async redraw(patches, pixels) {
    this.stage.apply(patches, pixels);
    const [selected] = this.stage.overlays.selected;
    const isStale = this.map ? selected !== undefined : patches.some(([cell]) => cell === selected);
    if (isStale) await this.select(selected);
  }

  /** @param {number} cell */
  async select(cell) {
    this.stage.overlays.selected = [cell];
    this.stage.drawOverlays();
    /** @type {number[]} */
    const left = (await this.run.ask({ cell })).head;
    // Rebuilding the buttons under the pointer would lose a click.
    const listed = String([cell, Boolean(this.map), left]);
    if (this.#listed === listed) return;
    this.#listed = listed;
    const only = left.length === 1 ? ` (${this.model.names[left[0]]})` : "";
    const { sites } = this.stage;
    byId("cell-title").textContent = `Cell ${sites.describe(sites.ofCell(cell))}`;
    const hint = this.map ? "Paint to change it." : "Click to pin, and solve again.";
    const loosened = "No pattern of the example fits here, though each pair does.";
    const count = this.map && !left.length ? loosened : `${counted(left.length, "pattern")} left${only}.`;
    byId("cell-hint").textContent = `${count} ${hint}`;
    this.patterns.list(byId("cell-patterns"), left, (pattern) =>
      this.map ? this.patterns.browse(pattern) : this.pin([sites.position(sites.ofCell(cell)), pattern]),
    );
  }
}
