// Tells clicks on the stage from drags, and follows each drag to its end.

import { byId } from "./dom.js";

/**
 * What a press of a button does.
 * @typedef {object} Drag
 * @property {(event: MouseEvent, by: number[]) => void} move With the pixels since the last move.
 * @property {() => void} [end]
 * @property {() => void} [click] In place of the others, if the pointer stayed where it was.
 * @property {() => void} [drop] In place of the end or the click, if the press is given up.
 */

/** A press that moves fewer pixels than this is a click. */
const SLACK = 4;
/** A button that is held down for longer than this is not waited for, in milliseconds. */
const LONGEST_CLICK = 1500;

/** @type {Promise<unknown>} */
let click = Promise.resolve();
addEventListener("pointerdown", ({ target }) => {
  if (!(target instanceof Element && target.closest("button, [type=checkbox]"))) return;
  click = new Promise((resolve) => {
    addEventListener("pointerup", () => setTimeout(resolve), { once: true });
    setTimeout(resolve, LONGEST_CLICK);
  });
});

/** Settles once any button that is being pressed has had its click. */
export const clickEnded = () => click;

/**
 * @param {(event: MouseEvent) => Drag} pressed
 * @param {(event?: MouseEvent) => void} hovered With nothing when the pointer leaves or drags.
 * @returns {() => boolean} What gives up the press, and says whether there was one.
 */
export function followPointer(pressed, hovered) {
  const stage = byId("stage");
  /** @type {{ drag: Drag, last: PointerEvent, hasMoved: boolean } | undefined} */
  let press;
  stage.addEventListener("contextmenu", (event) => event.preventDefault());
  stage.addEventListener("pointerdown", (event) => {
    if (press) return;
    stage.setPointerCapture(event.pointerId);
    press = { drag: pressed(event), last: event, hasMoved: false };
  });
  stage.addEventListener("pointermove", (event) => {
    if (!press) return hovered(event);
    const by = [event.clientX - press.last.clientX, event.clientY - press.last.clientY];
    if (event.pointerId !== press.last.pointerId || (!press.hasMoved && Math.hypot(...by) < SLACK)) return;
    if (!press.hasMoved) hovered();
    Object.assign(press, { last: event, hasMoved: true }).drag.move(event, by);
  });
  stage.addEventListener("pointerup", ({ pointerId }) => {
    if (pointerId !== press?.last.pointerId) return;
    const { drag, hasMoved } = press;
    press = undefined;
    (hasMoved ? drag.end : drag.click)?.();
  });
  const drop = () => {
    const drag = press?.drag;
    press = undefined;
    drag?.drop?.();
    return Boolean(drag);
  };
  stage.addEventListener("pointercancel", ({ pointerId }) => pointerId === press?.last.pointerId && drop());
  stage.addEventListener("pointerleave", () => hovered());
  return drop;
}
