// Patterns as small buttons, and the browser of their weights, edges and neighbours.

import { byId, canvasOf, counted, figure, fillWithChips, find, make, thumbnail } from "./dom.js";

/** @import { Opened, PatternEdge } from "./protocol.js" */

export class Patterns {
  /**
   * @param {Opened} model
   * @param {Uint8ClampedArray} thumbnails
   * @param {(pattern: number) => Promise<PatternEdge[]>} sidesOf
   */
  constructor(model, thumbnails, sidesOf) {
    this.model = model;
    this.thumbnails = thumbnails;
    this.sidesOf = sidesOf;
    this.all = model.names.map((_, pattern) => pattern);
  }

  /**
   * Fills `parent` with a button per pattern.
   * @param {HTMLElement} parent
   * @param {number[]} patterns
   * @param {(pattern: number) => void} choose
   * @param {{ weights?: boolean }} options
   */
  list(parent, patterns, choose, { weights = false } = {}) {
    return fillWithChips(parent, patterns, (pattern) => {
      const [name, weight] = [this.#name(pattern), this.model.weights[pattern]];
      const title = `${name}, weight ${figure(weight)}`;
      const chip = make("button", { className: "chip", title, value: String(pattern) });
      chip.append(canvasOf(this.#image(pattern)));
      if (weights) chip.append(make("small", {}, String(Number(weight.toPrecision(4)))));
      chip.onclick = () => choose(pattern);
      return chip;
    });
  }

  /** @param {number} pattern */
  browse(pattern) {
    this.list(byId("all-patterns"), this.all, (next) => this.#detail(next), { weights: true });
    find("browser", HTMLDialogElement).showModal();
    this.#detail(Math.min(pattern, this.all.length - 1));
  }

  /** @param {number} pattern */
  async #detail(pattern) {
    const sides = await this.sidesOf(pattern);
    const [name, weight] = [this.#name(pattern), this.model.weights[pattern]];
    const total = this.model.weights.reduce((sum, other) => sum + other, 0) || 1;
    const share = Number(((100 * weight) / total).toPrecision(3));
    for (const chip of byId("all-patterns").querySelectorAll("button")) {
      chip.ariaPressed = String(chip.value === String(pattern));
    }
    byId("detail").replaceChildren(
      make("h2", {}, name),
      make("p", { className: "hint" }, `Weight ${figure(weight)}, ${share}% of the total`),
      canvasOf(this.#image(pattern)),
      ...sides.flatMap(({ name: side, edgeClass, neighbours }) => [
        make(
          "h3",
          {},
          `${side} · edge ${edgeClass} · ${counted(neighbours.length, "neighbour")}`,
          this.model.grid[2] > 1 ? "" : this.#edge(pattern, side),
        ),
        this.list(make("div", { className: "chips" }), neighbours, (next) => this.#detail(next)),
      ]),
    );
  }

  /** @param {number} pattern */
  #name(pattern) {
    return this.model.names[pattern].replace(/^\d+$/, "Pattern $&");
  }

  /** @param {number} pattern */
  #image(pattern) {
    return thumbnail(this.thumbnails, this.model.thumbnail, pattern);
  }

  /**
   * The pixels along one side of a pattern, laid out in a row.
   * @param {number} pattern
   * @param {string} side
   */
  #edge(pattern, side) {
    const { data, width } = this.#image(pattern);
    const first = { Right: width - 1, Down: width * (width - 1) }[side] ?? 0;
    const stride = side === "Left" || side === "Right" ? width : 1;
    const strip = new ImageData(width, 1);
    for (let at = 0; at < width; at++) {
      const from = 4 * (first + at * stride);
      strip.data.set(data.subarray(from, from + 4), 4 * at);
    }
    return canvasOf(strip);
  }
}
