// Pans across an endless world. The picture follows the pointer at once, and its window is solved
// as fast as the server answers.

import { byId, find, pen } from "./dom.js";
import { report } from "./messages.js";

/** @import { Player } from "./player.js" */
/** @import { WorldWindow } from "./protocol.js" */

const picture = find("picture", HTMLCanvasElement);
const [LEAST, MOST] = [-(2n ** 63n), 2n ** 63n - 1n];

export class World {
  /** The corner that is wanted, and the one that is shown. @type {bigint[]} */
  #wanted;
  /** @type {bigint[] | undefined} */
  #shown;
  #busy = false;
  /** The part of a drag that is less than a cell, in cells. */
  #rest = [0, 0];

  /**
   * @param {Player} player
   * @param {(corner: string) => void} moved
   * @param {(error: Error) => void} fail
   */
  constructor(player, moved, fail) {
    this.player = player;
    this.moved = moved;
    this.fail = fail;
    this.#wanted = player.model.facts.settings.at.split(",").map(BigInt);
  }

  /** Solves and shows windows until the one that is wanted is there. */
  async show() {
    if (this.#busy) return;
    this.#busy = true;
    const { run, model, stage } = this.player;
    while (String(this.#shown) !== String(this.#wanted)) {
      const corner = this.#wanted;
      report("solving");
      /** @type {import("./run.js").Reply<WorldWindow>} */
      const { head, body } = await run.ask({ window: corner.map(String) });
      const image = new ImageData(body, head.width);
      model.picture = [image.width, image.height];
      Object.assign(picture, { width: image.width, height: image.height });
      pen(picture).putImageData(image, 0, 0);
      report("solved", head.message ?? "");
      stage.fit();
      this.#shown = corner;
      this.#slide();
      model.command = model.command.replace(/--at=[-+\d, ]*\d/, `--at=${corner}`);
      byId("command").textContent = model.command;
      this.moved(String(corner));
    }
    this.#busy = false;
  }

  /**
   * Moves the window by some cells.
   * @param {number[]} by
   */
  pan(by) {
    const cells = by.map((part, axis) => (this.player.model.endless?.[axis] ? part + this.#rest[axis] : 0));
    // Whole steps of two keep hexagons' lines shifted as they were.
    const step = this.player.model.boxes.length ? 2 : 1;
    const whole = cells.map((part) => step * Math.round(part / step));
    this.#rest = cells.map((part, axis) => part - whole[axis]);
    this.#wanted = this.#wanted.map((at, axis) => {
      const to = at + BigInt(whole[axis]);
      return to < LEAST ? LEAST : to > MOST ? MOST : to;
    });
    this.#slide();
    this.show().catch(this.fail);
  }

  /**
   * Moves by a share of the window.
   * @param {number[]} way
   */
  step(way) {
    this.pan(way.map((sign, axis) => sign * Math.max(2, Math.round(this.player.model.grid[axis] / 8))));
  }

  /**
   * Takes hold of the picture, and returns what moves it by some pixels of the screen. The scale is
   * that of the press, since a remark that comes or goes above the picture changes its size.
   * @returns {(pixels: number[]) => void}
   */
  grab() {
    const [[a, b], [c, d]] = this.#steps();
    const area = a * d - b * c;
    return ([right, down]) => this.pan([(c * down - d * right) / area, (b * right - a * down) / area]);
  }

  /** The pixels of the screen from a cell to the next along X, and along Y. */
  #steps() {
    const { boxes, sites: grid, pitch } = this.player.model;
    const scale = byId("frame").clientWidth / picture.width;
    if (grid[2] > 1) {
      // An isometric picture of layers.
      const unit = byId("frame").clientWidth / (grid[0] + grid[1]);
      return [[unit, unit / 2], [-unit, unit / 2]];
    }
    if (boxes.length <= 2 * grid[0] || grid[0] <= 2) return [[pitch[0] * scale, 0], [0, pitch[1] * scale]];
    return [2, 2 * grid[0]].map((cell) => [0, 1].map((axis) => ((boxes[cell][axis] - boxes[0][axis]) * scale) / 2));
  }

  /** Puts the picture that is shown where it lies from the corner that is wanted. */
  #slide() {
    const ahead = this.#wanted.map((at, axis) => Number(at - (this.#shown ?? this.#wanted)[axis]));
    const [alongX, alongY] = this.#steps();
    const [x, y] = [0, 1].map((axis) => -ahead[0] * alongX[axis] - ahead[1] * alongY[axis]);
    picture.style.translate = `${x}px ${y}px`;
  }
}
