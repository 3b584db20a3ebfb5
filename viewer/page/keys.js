// Gives each key to the page, unless the control that has the focus has a use for it.

/** @type {Element | null} The menu that was reached with the pointer, and so is done with once it shuts. */
let pointedAt = null;

/** @param {KeyboardEvent} event */
function isTaken({ target, key }) {
  if (!(target instanceof Element)) return false;
  if (target.matches(":is(dialog *, select:open, textarea, input:not([type]), [type=number])")) return true;
  const [moves, presses] = [key.startsWith("Arrow"), [" ", "Enter"].includes(key)];
  if (target.matches("select")) return target !== pointedAt && (moves || presses);
  return target.matches("[type=range]") ? moves : presses && target.matches("button, input");
}

/** @param {(key: string) => (() => unknown) | undefined} actionOf For a key such as `ctrl shift z`. */
export function followKeys(actionOf) {
  addEventListener("keydown", (event) => {
    if (event.key === "Tab") pointedAt = null;
    const held = event.ctrlKey || event.metaKey ? (event.shiftKey ? "ctrl shift " : "ctrl ") : "";
    const key = held + event.key.toLowerCase();
    const action = actionOf(key);
    if (!action || event.altKey || (isTaken(event) && key !== "ctrl s")) return;
    event.preventDefault();
    // What was typed counts before it is saved.
    if (isTaken(event) && event.target instanceof HTMLElement) event.target.blur();
    action();
  });
  addEventListener("pointerdown", ({ target }) => {
    pointedAt = target instanceof Element ? (target.closest("select") ?? target.closest("label")?.control ?? null) : null;
  });
  // A control that was clicked gives the keys back; one that was reached by Tab keeps them.
  addEventListener("click", ({ target, detail }) => {
    const control = target instanceof Element && target.closest("button, [type=checkbox], [type=range], [type=file]");
    if (detail && control instanceof HTMLElement && !control.matches("dialog *")) control.blur();
  });
}
