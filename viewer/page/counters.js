// The figures of the solve, beside those of the last one that came to an end.

import { byId, figure, make } from "./dom.js";

/** @import { Counters, Opened, Timing } from "./protocol.js" */

const TIME = "Solver time";

/** @type {Figures | undefined} */
let lastEnded;

/** @param {number} seconds */
function duration(seconds) {
  const [amount, unit] = seconds < 1 ? [1000 * seconds, "ms"] : [seconds, "s"];
  return `${figure(Number(amount.toPrecision(3)))} ${unit}`;
}

export class Figures {
  /** @type {Record<string, string>} */
  #rows;
  #before = lastEnded ? lastEnded.#rows : {};

  /** @param {Opened} model */
  constructor({ grid, facts: { settings } }) {
    this.cells = grid[0] * grid[1] * grid[2];
    this.#rows = { Seed: settings.seed, Strategy: settings.strategy, [TIME]: "–" };
    byId("stood-in").hidden = true;
  }

  /**
   * @param {Counters} counters
   * @param {number} touched
   */
  count({ collapsed, choices, revisions, contradictions, reopened, attempts }, touched) {
    this.#show({
      Collapsed: `${Math.floor((100 * collapsed) / this.cells)}%`,
      Choices: figure(choices),
      Revisions: figure(revisions),
      "Revisions a cell": (revisions / this.cells).toFixed(1),
      "Last touched": figure(touched),
      Contradictions: figure(contradictions),
      "Cells reopened": figure(reopened),
      Attempts: figure(attempts),
    });
  }

  /** Keeps these figures for the next run, with the time once it comes. */
  end() {
    lastEnded = this;
  }

  /** @param {Timing | null} timing */
  time(timing) {
    this.#show({ [TIME]: timing ? duration(timing.seconds) : "–" });
    byId("stood-in").hidden = !timing?.stoodIn;
  }

  /** @param {Record<string, string>} rows */
  #show(rows) {
    byId("counters").replaceChildren(
      ...Object.entries(Object.assign(this.#rows, rows)).flatMap(([name, value]) => [
        make("dt", {}, name),
        make("dd", { title: value }, value),
        make("dd", { className: "before" }, this.#before[name] ?? "–"),
      ]),
    );
  }
}
