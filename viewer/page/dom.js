// Small helpers for the document. Text always goes in as text, never as markup.

/**
 * The element with this id, which must be of this type.
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function find(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`the page has no ${type.name} #${id}`);
  return element;
}

/** @param {string} id */
export const byId = (id) => find(id, HTMLElement);

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** @param {HTMLCanvasElement} canvas */
export function pen(canvas) {
  const context = canvas.getContext("2d");
  if (!context) throw new Error("this browser cannot draw on a canvas");
  return context;
}

/** @param {ImageData} image */
export function canvasOf(image) {
  const canvas = make("canvas", { width: image.width, height: image.height });
  pen(canvas).putImageData(image, 0, 0);
  return canvas;
}

/**
 * One of some square pictures that lie end to end.
 * @type {(pixels: Uint8ClampedArray, side: number, index: number) => ImageData}
 */
export function thumbnail(pixels, side, index) {
  const bytes = 4 * side * side;
  return new ImageData(pixels.slice(index * bytes, (index + 1) * bytes), side);
}

/**
 * Fills `parent` with a button for each of the first items, and one that offers more.
 * @param {HTMLElement} parent
 * @param {number[]} items
 * @param {(item: number) => HTMLElement} chipOf
 */
export function fillWithChips(parent, items, chipOf, shown = 300) {
  const chips = items.slice(0, shown).map(chipOf);
  if (items.length > shown) {
    const onclick = () => fillWithChips(parent, items, chipOf, 2 * shown);
    chips.push(make("button", { onclick }, `${figure(items.length - shown)} more`));
  }
  parent.replaceChildren(...chips);
  return parent;
}

/**
 * @param {string} name
 * @param {BlobPart} contents
 */
export function download(name, contents) {
  const href = URL.createObjectURL(new Blob([contents]));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @param {number} value */
export const figure = (value) => value.toLocaleString("en", { maximumSignificantDigits: 9 });

/**
 * @param {number} count
 * @param {string} noun
 */
export const counted = (count, noun) => `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;
