// The form. Each field is named after a flag of `wfclab generate`.

import { find, make } from "./dom.js";

/** @import { Catalog, InputFacts } from "./protocol.js" */

const form = find("settings", HTMLFormElement);
const fields = [
  ...form.querySelectorAll("input"),
  ...form.querySelectorAll("select"),
  ...form.querySelectorAll("textarea"),
];
/** @param {string} selector */
const namesOf = (selector) => fields.filter((field) => field.matches(selector)).map((field) => field.name);
/** The flags that apply to every input, and so outlast one. */
const SEARCH = namesOf("#search-flags *");
/** The flags that decide which patterns there are, and so what a pin means. */
const LEARNING = namesOf("#model-flags :not(.keeps-pins)");
const WAYS_TO_CUT = ["cut", "grid", "atlas"];
/** The flags that belong to one way of cutting a picture, and go when the way changes. */
const CUTTING = namesOf("#model-flags *").filter((name) => !["periodic", "at"].includes(name));

/**
 * @param {string} name
 * @param {HTMLOptionElement[]} options
 */
function offer(name, options) {
  fields.find((field) => field.name === name)?.replaceChildren(...options);
}

/** @param {string} value */
const optionOf = (value) => make("option", { value }, value);

export class Settings {
  /** @type {Record<string, string> | undefined} The fields of this input, and what they hold. */
  #shown;
  /** @type {string | undefined} What was said of wrapping before a world, which cannot wrap. */
  #periodic;

  /**
   * @param {Catalog} catalog
   * @param {(hasOtherPatterns: boolean) => boolean} mayChange
   * @param {(hasOtherPatterns: boolean) => void} changed
   */
  constructor(catalog, mayChange, changed) {
    /** What has been said. The rest is left to the input, whatever the form shows for it. */
    this.flags = new Map(Object.entries(catalog.flags));
    for (const [name, values] of Object.entries(catalog.menus)) offer(name, values.map(optionOf));
    form.addEventListener("submit", (event) => event.preventDefault());
    form.addEventListener("keydown", (event) => {
      const { target, key, shiftKey, isComposing } = event;
      if (!(target instanceof HTMLTextAreaElement) || key !== "Enter" || shiftKey || isComposing) return;
      event.preventDefault();
      // Leaving a field is what commits it.
      target.blur();
      target.focus();
    });
    for (const field of fields) {
      field.addEventListener("change", () => {
        const hasOtherPatterns = LEARNING.includes(field.name);
        if (!mayChange(hasOtherPatterns)) {
          field.blur();
          return this.#fill();
        }
        const ticked = field instanceof HTMLInputElement && field.type === "checkbox";
        this.#say(field.name, ticked ? String(field.checked) : field.value.trim());
        changed(hasOtherPatterns);
      });
    }
  }

  /** @type {(name: string, value: string) => void} */
  #say(name, value) {
    if (WAYS_TO_CUT.includes(name) && Boolean(value) !== Boolean(this.flags.get(name))) {
      for (const other of CUTTING) this.flags.delete(other);
    }
    // A map that is open brings flags of its own, which a blank overrides.
    if (value || this.#shown?.pins) this.flags.set(name, value);
    else this.flags.delete(name);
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

  toggleWorld() {
    if (this.flags.get("at")) {
      this.flags.delete("at");
      if (this.#periodic) this.flags.set("periodic", this.#periodic);
    } else {
      this.#periodic = this.flags.get("periodic");
      this.flags.set("at", "0,0").delete("periodic");
    }
  }

  /** Forgets what was set for the last input. */
  reset() {
    this.flags = new Map([...this.flags].filter(([name]) => SEARCH.includes(name)));
    this.#shown = this.#periodic = undefined;
  }

  /**
   * Shows the fields that apply to a model, with the values in force.
   * @param {InputFacts} facts
   * @param {{ common: string, rare: string }} examples Two of its values, as a set names them.
   */
  show(facts, examples) {
    this.flags.set("seed", facts.settings.seed);
    this.#shown = this.#offered(facts);
    this.#fill(facts.warnings.join());
    for (const field of form.querySelectorAll("textarea")) {
      const example = field.dataset.example?.replace(/COMMON|RARE/, (it) => (it === "RARE" ? examples.rare : examples.common));
      field.placeholder = `e.g. ${example}`;
      field.parentElement?.querySelector("code")?.replaceChildren(example ?? "");
    }
  }

  /**
   * Shows the fields that could mend a refusal: the input's, those that were set, and those it names.
   * @param {Pick<InputFacts, "settings" | "maps" | "map">} facts
   * @param {string} message
   */
  showRefused(facts, message) {
    const known = this.#shown && !facts.maps.length ? this.#shown : { ...this.#shown, ...this.#offered(facts) };
    this.#shown = { ...known, ...Object.fromEntries(this.flags) };
    this.#fill(message);
  }

  /** @type {(facts: Pick<InputFacts, "settings" | "maps" | "map">) => Record<string, string>} */
  #offered({ settings, maps, map }) {
    offer("pins", [make("option", { value: "" }, "a new map"), ...maps.map(optionOf)]);
    return maps.length ? { ...settings, pins: map ?? "" } : settings;
  }

  /** @param {string} message A field that it names is shown in any case. */
  #fill(message = "") {
    for (const field of fields) {
      const [label, value] = [field.closest("label"), this.#shown?.[field.name]];
      const isNamed = message.includes(`“${label?.firstChild?.textContent?.trim()}”`);
      const isAlwaysThere = SEARCH.includes(field.name);
      label?.toggleAttribute("hidden", value === undefined && !isNamed && !isAlwaysThere);
      label?.classList.toggle("named", isNamed);
      if (value === undefined && isAlwaysThere) continue;
      if (field instanceof HTMLInputElement && field.type === "checkbox") {
        field.checked = value === "true";
      } else if (field.matches(".guessed")) {
        // Unless it is said, the menu stays at its first line, which tells what that came to.
        const isSaid = Boolean(this.flags.get(field.name));
        field.children[0].textContent = isSaid || !value ? "auto" : `auto: ${value === "true" ? "on" : "off"}`;
        field.value = isSaid ? (value ?? "") : "";
      } else if (field !== document.activeElement || field instanceof HTMLSelectElement) {
        // The field that is being typed in is left alone.
        field.value = value ?? "";
      }
    }
  }
}
