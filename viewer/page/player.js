// Plays one run: asks the solver for steps, and shows what comes back.

import { byId, canvasOf, counted, download, figure, find, make } from "./dom.js";
import { Patterns } from "./patterns.js";
import { Stage } from "./stage.js";

/** @import { Counters, Frame, Opened, Pin } from "./protocol.js" */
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
    this.stage.apply(frame, body);
    this.#count(frame.counters);
    const [selected] = this.stage.overlays.selected;
    if (frame.patches.some(([cell]) => cell === selected)) await this.select(selected);
    if (frame.end) {
      this.ended = true;
      this.failed = !["solved", "partial"].includes(frame.end.status);
      report(frame.end.status, frame.end.message);
    }
    this.busy = false;
  }

  /** @param {number} cell */
  async select(cell) {
    this.stage.overlays.selected = [cell];
    this.stage.drawOverlays();
    /** @type {number[]} */
    const left = (await this.run.ask({ cell })).head;
    // Rebuilding the buttons under the pointer would lose a click.
    if (this.#listed === `${cell}:${left}`) return;
    this.#listed = `${cell}:${left}`;
    const only = left.length === 1 ? ` (${this.model.names[left[0]]})` : "";
    byId("cell-title").textContent = `Cell ${this.stage.describe(cell)}`;
    byId("cell-hint").textContent =
      `${counted(left.length, "pattern")} left${only}. Click to pin, and solve again.`;
    this.patterns.list(byId("cell-patterns"), left, (pattern) => this.pin([cell, pattern]));
  }

  /**
   * The picture is always the finished one, so saving it runs the solve to its end.
   * @param {"picture" | "pins"} what
   */
  async save(what) {
    while (what === "picture" && !this.ended) await this.advance(2 ** 20);
    if (what === "picture" && this.failed) return;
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
