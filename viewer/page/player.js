// Plays one run: asks the solver for steps, and shows what comes back.

import { byId, canvasOf, counted, download, figure, find, make } from "./dom.js";
import { Patterns } from "./patterns.js";
import { Stage } from "./stage.js";

/** @import { Counters, Frame, Opened, Patch, Pin } from "./protocol.js" */
/** @import { Run } from "./run.js" */

/**
 * @param {string} status
 * @param {string | null} message Shown above the picture. Without one, what is there stays.
 */
export function report(status, message = null) {
  byId("status").dataset.status = status;
  byId("status").textContent = status === "solved" ? "solved and checked" : status.replace("-", " ");
  if (message === null) return;
  byId("message").textContent = message;
  byId("message").hidden = !message;
}

export class Player {
  ended = false;
  /** Whether it ended with no picture to save. */
  failed = false;
  /** Whether a frame is on its way. */
  busy = false;
  /** @type {number[] | undefined} The value at each site, once the whole map is solved. */
  values;
  #listed = "";

  /**
   * @param {Run} run
   * @param {Opened} model
   * @param {Uint8ClampedArray} thumbnails
   * @param {(pin: Pin) => void} pin
   */
  constructor(run, model, thumbnails, pin) {
    this.run = run;
    this.model = model;
    this.pin = pin;
    this.stage = new Stage(model);
    this.patterns = new Patterns(model, thumbnails, async (pattern) => {
      return (await run.ask({ sides: pattern })).head;
    });
    this.cells = model.grid[0] * model.grid[1] * model.grid[2];
    const grid = model.grid.slice(0, model.grid[2] > 1 ? 3 : 2).join(" × ");
    byId("title").textContent = model.name;
    byId("facts").textContent = `${counted(model.names.length, "pattern")} on ${grid} cells`;
    byId("source-picture").replaceChildren();
    if (model.sample) {
      const [width, height] = model.sample;
      const sample = new ImageData(thumbnails.slice(-4 * width * height), width);
      byId("source-picture").append(canvasOf(sample));
    }
    byId("command").textContent = model.command;
    byId("save-pins").hidden = !model.pinsFile;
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
    this.#count(frame.counters);
    if (frame.end?.status === "solved") this.values ??= (await this.run.ask("values")).head;
    await this.redraw(frame.patches, body);
    if (frame.end) {
      this.ended = true;
      this.failed = !["solved", "partial"].includes(frame.end.status);
      report(frame.end.status, frame.end.message);
    }
    this.busy = false;
  }

  async finish() {
    while (!this.ended) await this.advance(2 ** 20);
  }

  /** @type {(patches: Patch[], pixels: Uint8ClampedArray) => Promise<void>} */
  async redraw(patches, pixels) {
    this.stage.apply(patches, pixels);
    const [selected] = this.stage.overlays.selected;
    const isStale = this.values ? selected !== undefined : patches.some(([cell]) => cell === selected);
    if (isStale) await this.select(selected);
  }

  /** @param {number} cell */
  async select(cell) {
    this.stage.overlays.selected = [cell];
    this.stage.drawOverlays();
    /** @type {number[]} */
    const left = (await this.run.ask({ cell })).head;
    // Rebuilding the buttons under the pointer would lose a click.
    const listed = String([cell, Boolean(this.values), left]);
    if (this.#listed === listed) return;
    this.#listed = listed;
    const only = left.length === 1 ? ` (${this.model.names[left[0]]})` : "";
    byId("cell-title").textContent = `Cell ${this.stage.sites.describe(this.stage.sites.ofCell(cell))}`;
    const hint = this.values ? "Paint to change it." : "Click to pin, and solve again.";
    byId("cell-hint").textContent = `${counted(left.length, "pattern")} left${only}. ${hint}`;
    this.patterns.list(byId("cell-patterns"), left, (pattern) =>
      this.values ? this.patterns.browse(pattern) : this.pin([cell, pattern]),
    );
  }

  /** @param {{ map: string } | "pins"} what */
  async save(what) {
    const { head, body } = await this.run.ask({ save: what });
    download(head.name, body);
  }

  /** @param {Counters} counters */
  #count({ collapsed, choices, revisions, contradictions, reopened, attempts }) {
    const rows = {
      Collapsed: `${Math.floor((100 * collapsed) / this.cells)}%`,
      Choices: figure(choices),
      Revisions: figure(revisions),
      "Revisions a cell": (revisions / this.cells).toFixed(1),
      "Cells last touched": figure(this.stage.overlays.touched.length),
      Contradictions: figure(contradictions),
      "Cells reopened": figure(reopened),
      Attempts: figure(attempts),
    };
    byId("counters").replaceChildren(
      ...Object.entries(rows).map(([name, value]) =>
        make("div", {}, make("dt", {}, name), make("dd", {}, value)),
      ),
    );
    find("progress", HTMLProgressElement).value = collapsed / this.cells;
  }
}
