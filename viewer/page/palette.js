// The values that can be painted, commonest first, and the one that is on the brush.

import { byId, canvasOf, fillWithChips, make, thumbnail } from "./dom.js";

/** @import { Opened } from "./protocol.js" */

/** The name of the value that was chosen last. It stays on the brush when the solve starts again. */
let lastChosen = "";

export class Palette {
  /**
   * @param {Opened} model
   * @param {Uint8ClampedArray} pixels Those that came with the model.
   * @param {() => void} chosen
   */
  constructor(model, pixels, chosen) {
    const { names, weights, thumbnail: side } = model.palette;
    const thumbnails = pixels.subarray(4 * model.thumbnail ** 2 * model.names.length);
    const order = [...names.keys()].sort((a, b) => weights[b] - weights[a]);
    this.names = names.map((name) => (name.trim() ? name : `"${name}"`));
    /** @param {number} value */
    this.picture = (value) => canvasOf(thumbnail(thumbnails, side, value));
    const plain = order.map((value) => this.names[value]).filter((name) => !/["=,!&]/.test(name));
    /** For the constraints' fields, so with none of their signs. */
    this.examples = { common: plain[0] ?? "A", rare: plain[plain.length >> 1] ?? "A" };
    this.value = order.find((value) => this.names[value] === lastChosen) ?? order[0];
    fillWithChips(byId("palette"), order, (value) => {
      const chip = make("button", { className: "chip", title: this.names[value], value: String(value) });
      chip.ariaPressed = String(value === this.value);
      chip.append(this.picture(value));
      chip.onclick = () => {
        this.choose(value);
        chosen();
      };
      return chip;
    });
    this.#show(this.value);
  }

  /** @param {number} value */
  choose(value) {
    lastChosen = this.names[value];
    this.#show(value);
  }

  /** @param {number} value */
  #show(value) {
    this.value = value;
    byId("brush").replaceChildren(this.picture(value), make("span", {}, this.names[value]));
    for (const chip of byId("palette").querySelectorAll("button")) {
      chip.ariaPressed = String(chip.value === String(value));
    }
  }
}
