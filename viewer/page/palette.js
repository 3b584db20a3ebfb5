// The values that can be painted, commonest first, and the one that is on the brush.

import { byId, canvasOf, fillWithChips, make, thumbnail } from "./dom.js";

/** @import { Opened } from "./protocol.js" */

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
    this.value = order[0];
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
    this.choose(this.value);
  }

  /** @param {number} value */
  choose(value) {
    this.value = value;
    byId("brush").replaceChildren(this.picture(value), make("span", {}, this.names[value]));
    for (const chip of byId("palette").querySelectorAll("button")) {
      chip.ariaPressed = String(chip.value === String(value));
    }
  }
}
