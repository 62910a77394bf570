// The bar above a drawing, with the labels of what is selected.

/** @import { Canvas } from "./canvas.js" */
/** @import { Child } from "./dom.js" */
/** @import { Bond, EdgeName, Vertex, Wire } from "./types.js" */
import { isBoundary, keyOf } from "./canvas.js";
import { button, byId, counted, el, keyed, refill } from "./dom.js";
import { act, state } from "./server.js";

/**
 * Makes edits, and selects the vertices that they add.
 * @param {Canvas} canvas
 * @param {Record<string, unknown>[]} edits
 */
export async function edit(canvas, ...edits) {
  const { result } = await act({ do: "edit", edits });
  if (Array.isArray(result) && result.length) canvas.select(result);
}

export function focusLabel() {
  byId("inspector").querySelector("input")?.select();
  byId("inspector").querySelector("input")?.focus();
}

/**
 * @param {string} words
 * @param {string} value
 * @param {number} size
 * @param {(value: string) => unknown} change
 */
function field(words, value, size, change, placeholder = "") {
  const input = keyed(words, el("input", { value, defaultValue: value, size, placeholder, spellcheck: false }));
  input.addEventListener(
    "blur",
    () => input.value !== input.defaultValue && change((input.defaultValue = input.value).trim()),
  );
  input.addEventListener("keydown", (event) => {
    if (event.key === "Escape") input.value = input.defaultValue;
    if (event.key !== "Enter" && event.key !== "Escape") return;
    event.preventDefault();
    byId("canvas").focus();
  });
  return el("label", {}, words, input);
}

/** @param {[words: string, isChosen: boolean, choose: () => unknown][]} choices */
function segments(choices) {
  return el(
    "div",
    { className: "segments" },
    ...choices.map(([words, isChosen, choose]) => button(words, choose, { ariaPressed: String(isChosen) })),
  );
}

/**
 * @param {Canvas} canvas
 * @param {Vertex} vertex
 * @returns {Child[]}
 */
function ofVertex(canvas, vertex) {
  const { name, body, target } = vertex;
  const rename = field("name", name, 7, (to) => edit(canvas, { edit: "rename", vertex: name, name: to }));
  if ("a" in body) {
    // Each change builds on the last, whose answer may still be on its way.
    const relabel = (/** @type {object} */ change) =>
      edit(canvas, { edit: "relabel", vertex: name, body: { ...Object.assign(body, change) } });
    return [
      segments(["Z", "X"].map((kind) => [kind, kind === body.kind, () => relabel({ kind })])),
      field("a", body.a, 7, (a) => relabel({ a: a || "0" })),
      field("b", body.b, 7, (b) => relabel({ b: b || "0" })),
      rename,
    ];
  }
  if (isBoundary(vertex)) {
    const list = canvas.scene.vertices.filter((other) => other.body.kind === body.kind);
    const place = list.findIndex((other) => other.name === name);
    const move = (/** @type {number} */ position) => () => edit(canvas, { edit: "reorder", vertex: name, position });
    const isPart = canvas.scene.total > canvas.scene.vertices.length;
    return [
      el("b", {}, isPart ? body.kind : `${body.kind} ${place + 1} of ${list.length}`),
      button("Earlier", move(place - 1), { disabled: isPart || place === 0 }),
      button("Later", move(place + 1), { disabled: isPart || place === list.length - 1 }),
      rename,
    ];
  }
  const [ahead, behind] = [true, false].map((isAhead) =>
    canvas.wiresAt(name).find((wire) => wire.ends.includes(target ?? "") === isAhead),
  );
  if (!ahead || !behind) return [el("b", {}, body.kind === "Wire" ? "Point" : body.kind), rename];
  const rebond = (/** @type {Wire} */ { ends, nth }, /** @type {Bond} */ bond) => ({
    edit: "rebond",
    edge: { ends, nth },
    bond,
  });
  return [
    el("b", {}, "Multiplier"),
    field("by", behind.bond.label ?? "", 7, (label) =>
      edit(canvas, rebond(behind, { kind: "H", label: label || "1" })),
    ),
    button("Turn round", () => edit(canvas, rebond(ahead, behind.bond), rebond(behind, ahead.bond))),
  ];
}

/**
 * @param {Canvas} canvas
 * @param {EdgeName} edge
 * @param {Bond} bond
 * @returns {Child[]}
 */
function ofEdge(canvas, edge, { kind, label }) {
  const rebond = (/** @type {Bond} */ bond) => edit(canvas, { edit: "rebond", edge, bond });
  const multiplier = edge.ends.map((end) => canvas.vertex(end)).find((end) => end?.target);
  if (multiplier) return ofVertex(canvas, multiplier);
  return [
    segments([
      ["Wire", kind === "Plain", () => rebond({ kind: "Plain" })],
      ["H-box", kind === "H", () => rebond({ kind: "H", label: label ?? "1" })],
      ["Multiplier", false, () => rebond({ kind: "Multiplier", label: "2" })],
    ]),
    label !== undefined &&
      field(kind === "Bundle" ? "wires" : "weight", label, 7, (to) => rebond({ kind, label: to || "1" })),
  ];
}

/** @param {Canvas} canvas */
export function inspect(canvas) {
  const { vertices, edge } = canvas.selection;
  const [bar, vertex, wire] = [
    byId("inspector"),
    canvas.vertex(vertices[0]),
    edge && canvas.wires.get(keyOf(edge))?.data,
  ];
  const set = (/** @type {string} */ keyword) => (/** @type {string} */ text) =>
    edit(canvas, { edit: "set", keyword, text });
  const [scalar, guard] = state.view.settings ?? ["", ""];
  /** @type {Child[]} */
  let parts = [
    field("prime", canvas.scene.prime, 4, set("prime"), "5 or p"),
    field("scalar", scalar, 12, set("scalar"), "1"),
    field("where", guard, 12, set("where"), "as in b != 0"),
  ];
  if (edge && wire) parts = ofEdge(canvas, edge, wire.bond);
  else if (vertex && vertices.length === 1) parts = ofVertex(canvas, vertex);
  else if (vertex) {
    const duplicate = async () =>
      edit(canvas, { edit: "paste", text: (await act({ do: "copy", vertices })).result, shift: [30, 50] });
    parts = [
      el("b", {}, counted(vertices.length, "vertex")),
      vertices.length === 2 &&
        button("Join", () => edit(canvas, { edit: "connect", ends: vertices, bond: { kind: "Plain" } })),
      button("Duplicate", duplicate),
    ];
  }
  if (wire || vertex)
    parts.push(button("Delete", () => edit(canvas, { edit: "delete", vertices, edges: edge ? [edge] : [] })));
  // What is being typed, or is about to be clicked, outlives the answer to an earlier change.
  const active = document.activeElement;
  const subject = JSON.stringify([
    canvas.selection,
    parts.map((part) => (part instanceof Element ? part.textContent : "")),
  ]);
  if (active instanceof HTMLInputElement && bar.contains(active) && bar.dataset.subject === subject) return;
  bar.dataset.subject = subject;
  refill(bar, ...parts);
}
