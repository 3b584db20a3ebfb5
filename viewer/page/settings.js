// The form. Each field is named after a flag of `wfclab generate`.

import { find, make } from "./dom.js";

/** @import { Catalog, Opened } from "./protocol.js" */

const form = find("settings", HTMLFormElement);
const fields = [
  ...form.querySelectorAll("input"),
  ...form.querySelectorAll("select"),
  ...form.querySelectorAll("textarea"),
];
/** @param {string} section */
const namesIn = (section) => fields.filter((field) => field.closest(section)).map((field) => field.name);
/** The flags that keep a model's cells and patterns as they are, and so keep its pins. */
const SEARCH = new Set(namesIn("#search-flags"));
const WAYS_TO_CUT = ["cut", "grid", "atlas"];
/** The flags that belong to one way of cutting a picture, and go when the way changes. */
const CUTTING = namesIn("#model-flags").filter((name) => ![...WAYS_TO_CUT, "periodic", "at"].includes(name));

/**
 * @param {string} name
 * @param {string[]} values
 */
function offer(name, values) {
  const options = values.map((value) => make("option", {}, value));
  fields.find((field) => field.name === name)?.replaceChildren(...options);
}

export class Settings {
  /** @type {Opened | undefined} */
  #shown;

  /**
   * @param {Catalog} catalog
   * @param {() => boolean} mayChange
   * @param {(reshaped: boolean) => void} changed
   */
  constructor(catalog, mayChange, changed) {
    /** What has been set. The rest is left to the sample. */
    this.flags = new Map(Object.entries(catalog.flags));
    for (const [name, values] of Object.entries(catalog.menus)) offer(name, values);
    form.addEventListener("submit", (event) => event.preventDefault());
    for (const field of fields) {
      field.addEventListener("change", () => {
        if (!mayChange()) {
          field.blur();
          if (this.#shown) this.show(this.#shown);
          return;
        }
        const ticked = field instanceof HTMLInputElement && field.type === "checkbox";
        const value = ticked ? String(field.checked) : field.value.trim();
        if (WAYS_TO_CUT.includes(field.name) && Boolean(value) !== this.flags.has(field.name)) {
          for (const name of CUTTING) this.flags.delete(name);
        }
        if (value) this.flags.set(field.name, value);
        else this.flags.delete(field.name);
        changed(!SEARCH.has(field.name));
      });
    }
  }

  /**
   * Sets a flag that is already in force.
   * @param {string} name
   * @param {string} value
   */
  put(name, value) {
    this.flags.set(name, value);
    for (const field of fields) if (field.name === name && field !== document.activeElement) field.value = value;
  }

  /** Forgets what was set for the last model. */
  reset() {
    this.flags = new Map([...this.flags].filter(([name]) => SEARCH.has(name)));
  }

  /**
   * Shows the fields that apply to a model, with the values in force.
   * @param {Opened} model
   */
  show(model) {
    this.#shown = model;
    const { settings } = model;
    this.flags.set("seed", settings.seed);
    for (const field of fields) {
      const value = settings[field.name];
      field.closest("label")?.toggleAttribute("hidden", value === undefined);
      if (field instanceof HTMLInputElement && field.type === "checkbox") {
        field.checked = value === "true";
      } else if (field !== document.activeElement || field instanceof HTMLSelectElement) {
        // The field that is being typed in is left alone.
        field.value = value ?? "";
      }
    }
  }
}
