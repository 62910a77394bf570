// Puts the page together: the frame, the three modes, and the keys that work everywhere.

/** @import { Action, Answer, Mode, View } from "./types.js" */
import { Canvas, NOTHING } from "./canvas.js";
import { goalDialog, keysDialog, openDialog, saveDialog } from "./dialogs.js";
import { button, byId, el, fill, inputById, refill, toast } from "./dom.js";
import { Drawing } from "./draw.js";
import { listen } from "./pointer.js";
import { Proving } from "./prove.js";
import { closePopover } from "./question.js";
import { Rules } from "./rules.js";
import { act, alarm, hooks, send, state, stop } from "./server.js";
import { texts } from "./text.js";

/** @type {Mode[]} */
const MODES = ["draw", "prove", "rules"];
const PANES = /** @type {const} */ (["diagram", "goal", "rules"]);

const canvas = new Canvas(/** @type {SVGSVGElement} */ (document.querySelector("#canvas")));
const [drawing, proving, rules] = [new Drawing(canvas), new Proving(canvas), new Rules()];
const hand = () => (state.view?.mode === "prove" ? proving : drawing);
/** What the canvas shows. While that stays the same, a change is animated and the view holds still. */
let subject = "";

/** @param {View} view */
function showFrame(view) {
  const { mode, outline, has_goal, sheets } = view;
  const words = view.title + (sheets.diagram.is_changed ? " •" : "");
  [byId("title").textContent, document.title, document.body.dataset.mode] = [words, `${words} – zxp`, mode];
  MODES.forEach((one) => (byId(`mode-${one}`).ariaCurrent = String(one === mode)));
  const here = outline?.ends[outline.end];
  inputById("undo").disabled = mode === "prove" && (here?.rows.length ?? 0) < 2;
  inputById("redo").disabled = mode === "prove" && !here?.can_redo;
  alarm(
    view.store_failure && `Your work cannot be kept in .zxp-edit (${view.store_failure}), so save it before you leave.`,
  );
  const end = (/** @type {number} */ number) =>
    button(
      number ? "Goal" : "Diagram",
      () => act(outline ? { do: "go", end: number } : { do: "show", mode: "draw", pane: PANES[number] }),
      { ariaPressed: String(outline ? outline.end === number : view.pane === PANES[number]) },
    );
  const goal = button(has_goal ? "…" : "+ Goal", goalDialog, {
    title: has_goal ? "Replace or remove the goal" : "Set a diagram to reach",
  });
  refill(byId("ends"), end(0), has_goal && end(1), goal);
}

/**
 * @param {View} view
 * @param {Action} cause
 */
function showScene(view, cause) {
  const [scene, { camera }] = [view.canvas ?? NOTHING, canvas];
  const now = `${view.mode} ${view.outline?.end ?? view.pane}`;
  const isSame = now === subject && !view.is_new && !["focus", "goal", "restore"].includes(cause.do);
  subject = now;
  if (!isSame || (view.mode === "prove" && !["shift", "tidy", "save", "split", "assume"].includes(cause.do)))
    canvas.selection = { vertices: [], edge: null };
  canvas.paint(scene, isSame && cause.do !== "edit");
  const hasOutgrown =
    !camera.isHeld && cause.do !== "edit" && cause.do !== "shift" && scene.vertices.some(({ at }) => !camera.sees(at));
  if (!isSame || hasOutgrown || cause.do === "tidy" || (cause.do === "type" && !camera.isHeld)) camera.fit(scene);
  if (cause.do === "edit") camera.isHeld = true;
  const isPart = scene.total > scene.vertices.length;
  byId("part").hidden = !isPart;
  if (!isPart) return;
  const middle = canvas.vertex(scene.middle ?? "");
  if (middle && (!isSame || !camera.isHeld)) camera.approach(middle.at);
  if (middle && cause.do !== "shift" && cause.do !== "edit") camera.reveal(middle.at);
  const name = el("input", {
    placeholder: "Go to a vertex",
    ariaLabel: "Go to a vertex",
    onchange: () => centre(name.value.trim()),
  });
  fill(
    byId("part"),
    `${scene.vertices.length} of ${scene.total.toLocaleString("en")} vertices are shown. Double-click one to go there.`,
    name,
  );
}

/** @param {string} name */
async function centre(name) {
  await act({ do: "focus", vertices: [name] });
  if (!canvas.vertex(name)) toast(`There is no vertex \`${name}\`.`, true);
  canvas.select([name]);
  canvas.element.focus();
}

hooks.onView = (view, cause) => {
  showFrame(view);
  PANES.forEach((pane) => texts[pane].show(view.sheets[pane].text, view.is_new || cause.do === "view"));
  rules.isStale ||= view.catalogue !== null;
  showScene(view, cause);
  ({ draw: drawing, prove: proving, rules })[view.mode].show(view);
};

/** @param {Mode} mode */
async function enter(mode) {
  await act({ do: "show", mode, pane: state.view.outline && PANES[state.view.outline.end] });
  (mode === "rules" ? texts.rules.view : canvas.element).focus();
}

/** @param {boolean} redo */
function undo(redo) {
  const { mode, pane } = state.view;
  if (mode === "prove") act({ do: "undo", redo });
  else texts[mode === "rules" ? mode : pane].undo(redo);
}

/** @param {boolean} isQuick */
function save(isQuick) {
  const { mode, pane, outline } = state.view;
  saveDialog(mode === "rules" ? mode : outline ? "proof" : pane, isQuick);
}

/** The last text that was copied, for a browser that keeps the clipboard to itself. */
let copied = "";

/** @param {boolean} isCut */
async function copy(isCut) {
  const { vertices } = canvas.selection;
  if (!vertices.length) return;
  /** @type {Answer<string>} */
  const { result } = await act({ do: "copy", vertices });
  copied = result ?? "";
  if (result && isCut && state.view.mode === "draw") drawing.remove();
  await navigator.clipboard.writeText(copied).then(
    () => (copied = ""),
    () => {},
  );
}

/** @type {Record<string, () => unknown>} */
const COMMANDS = {
  open: () => openDialog(false),
  save: () => save(false),
  undo: () => undo(false),
  redo: () => undo(true),
  help: keysDialog,
  stop,
  tidy: () => act({ do: "tidy" }),
  fit: () => canvas.camera.fit(canvas.scene),
  larger: () => canvas.camera.zoom(1.25),
  smaller: () => canvas.camera.zoom(0.8),
  names: () => (byId("names").ariaPressed = String(canvas.element.classList.toggle("named"))),
  ...Object.fromEntries(MODES.map((mode) => [`mode-${mode}`, () => enter(mode)])),
};

/**
 * @param {KeyboardEvent} event
 * @returns {(() => unknown) | undefined}
 */
function commandOf({ key, code, target, ctrlKey, metaKey, altKey, shiftKey }) {
  const isTyping = target instanceof HTMLElement && (target.isContentEditable || target instanceof HTMLInputElement);
  if (key === "Escape") return byId("busy").hidden ? () => (closePopover(canvas), canvas.element.focus()) : stop;
  if (ctrlKey || metaKey) {
    const ofCanvas = target === canvas.element ? { c: () => copy(false), x: () => copy(true) } : {};
    const ofWork = isTyping ? {} : { z: () => undo(shiftKey), y: () => undo(true) };
    return new Map(Object.entries({ s: () => save(!shiftKey), o: COMMANDS.open, ...ofWork, ...ofCanvas })).get(
      key.toLowerCase(),
    );
  }
  if (altKey && /^Digit[123]$/.test(code)) return COMMANDS[`mode-${MODES[Number(code.at(-1)) - 1]}`];
  if (isTyping || state.view.mode === "rules") return undefined;
  const ofProof = {
    "/": () => byId("filter").focus(),
    s: () => byId("typed").focus(),
    "[": () => byId("back").click(),
    "]": () => byId("forward").click(),
  };
  const { help, tidy, fit, names, larger, smaller } = COMMANDS;
  const keys = {
    "?": help,
    t: tidy,
    f: fit,
    n: names,
    "+": larger,
    "=": larger,
    "-": smaller,
    ...(state.view.mode === "prove" ? ofProof : {}),
  };
  return new Map(Object.entries(keys)).get(key);
}

for (const [id, command] of Object.entries(COMMANDS)) byId(id).addEventListener("click", command);
document.addEventListener("keydown", (event) => {
  if (event.defaultPrevented || !state.view || document.querySelector("dialog[open]")) return;
  const command = commandOf(event);
  const isLoose = event.target instanceof HTMLButtonElement || event.target === document.body;
  if (command || (isLoose && state.view.mode === "draw" && event.key !== "Enter" && drawing.key(event)))
    event.preventDefault();
  command?.();
});
document.addEventListener("paste", (event) => {
  if (document.activeElement !== canvas.element || state.view.mode !== "draw") return;
  event.preventDefault();
  drawing.paste(copied || (event.clipboardData?.getData("text/plain") ?? ""));
});
canvas.element.addEventListener("dblclick", (event) => {
  const vertex = canvas.vertexAt(canvas.camera.pointOf(event));
  if (vertex && !byId("part").hidden) centre(vertex.name);
});
byId("inspector").addEventListener("submit", (event) => event.preventDefault());
// A tab that is being closed has no time to wait its turn.
addEventListener("pagehide", () => {
  const waiting = PANES.find((pane) => texts[pane].timer);
  if (waiting)
    navigator.sendBeacon(
      "act",
      JSON.stringify({ do: "type", pane: waiting, text: texts[waiting].text, revision: state.view.revision }),
    );
});
canvas.onSelect = () => hand().selected();
listen(canvas, hand);
await send({ do: "view" });
(state.view.mode === "rules" ? texts.rules.view : canvas.element).focus();
