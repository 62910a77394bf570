// Selecting, moving and looking around, by mouse and by keyboard. What else a gesture means is up to the mode.

/** @import { Canvas } from "./canvas.js" */
/** @import { Point, Vertex, Wire } from "./types.js" */
import { between, distance, keyOf } from "./canvas.js";
import { byId, counted, svg } from "./dom.js";

/**
 * @typedef {{at: Point, vertex?: Vertex, wire?: Wire}} Press
 * @typedef {{move?: (at: Point) => void, end: (at: Point, hasMoved: boolean) => void}} Gesture
 * @typedef {object} Hand
 * @property {(press: Press) => Gesture | null} press a gesture of its own, if it has one
 * @property {(places: Record<string, Point>) => void} shift
 * @property {((dragged: Vertex, target: Vertex) => void) | null} drop
 * @property {(press: Press) => void} twice
 * @property {(event: KeyboardEvent) => boolean} key whether it has taken the key
 */

const GRID = 10;
/** @type {Record<string, Point | undefined>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/**
 * @param {Point} point
 * @returns {Point}
 */
export function snapped([x, y]) {
  return [Math.round(x / GRID) * GRID, Math.round(y / GRID) * GRID];
}

/**
 * @param {Canvas} canvas
 * @param {Point} offset
 * @returns {Record<string, Point>}
 */
function shifted(canvas, offset) {
  const chosen = canvas.selection.vertices.flatMap((name) => canvas.vertex(name) ?? []);
  return Object.fromEntries(chosen.map(({ name, at }) => [name, snapped([at[0] + offset[0], at[1] + offset[1]])]));
}

/**
 * @param {Canvas} canvas
 * @param {string} name
 */
function toggle(canvas, name) {
  const { vertices } = canvas.selection;
  canvas.select(vertices.includes(name) ? vertices.filter((other) => other !== name) : [...vertices, name]);
}

/**
 * @param {Canvas} canvas
 * @param {Hand} hand
 * @param {Vertex} vertex
 * @param {Point} start
 * @returns {Gesture}
 */
function carry(canvas, hand, vertex, start) {
  const wasSelected = canvas.selection.vertices.includes(vertex.name);
  if (!wasSelected) canvas.select([vertex.name]);
  const names = canvas.selection.vertices;
  const offsetTo = (/** @type {Point} */ at) => snapped([at[0] - start[0], at[1] - start[1]]);
  const targetAt = (/** @type {Point} */ at) =>
    hand.drop && names.length === 1 ? canvas.vertexAt(at, names) : undefined;
  return {
    move(at) {
      canvas.endAnimation();
      canvas.displace(new Map(names.map((name) => [name, offsetTo(at)])));
      canvas.mark("target", [canvas.vertices.get(targetAt(at)?.name ?? "")]);
    },
    end(at, hasMoved) {
      const target = targetAt(at);
      canvas.mark("target", []);
      if (!hasMoved) {
        if (wasSelected && names.length > 1) canvas.select([vertex.name]);
      } else if (target) {
        canvas.paint(canvas.scene, true);
        hand.drop?.(vertex, target);
      } else {
        hand.shift(shifted(canvas, offsetTo(at)));
      }
    },
  };
}

/**
 * @param {Canvas} canvas
 * @param {Point} start
 * @param {string[]} kept
 * @returns {Gesture}
 */
function band(canvas, start, kept) {
  const box = canvas.layers.overlay.appendChild(svg("path", { class: "band" }));
  return {
    move: ([x, y]) => box.setAttribute("d", `M${start.join(" ")}H${x}V${y}H${start[0]}Z`),
    end(corner) {
      box.remove();
      const inside = canvas.scene.vertices.filter(({ at }) =>
        [0, 1].every((axis) => (at[axis] - start[axis]) * (at[axis] - corner[axis]) < 0),
      );
      canvas.select([...new Set([...kept, ...inside.map((vertex) => vertex.name)])]);
    },
  };
}

/**
 * The nearest vertex that way, with a liking for those straight ahead.
 * @param {Canvas} canvas
 * @param {Point} way
 */
function nextVertex(canvas, way) {
  const from = canvas.vertex(canvas.cursor)?.at;
  if (!from) return canvas.scene.vertices[0];
  const cost = (/** @type {Vertex} */ { at }) => {
    const [x, y] = [at[0] - from[0], at[1] - from[1]];
    const [ahead, aside] = [x * way[0] + y * way[1], Math.abs(x * way[1] + y * way[0])];
    return ahead > 0 ? ahead + 2.5 * aside : Infinity;
  };
  return canvas.scene.vertices
    .filter((vertex) => cost(vertex) < Infinity)
    .toSorted((a, b) => cost(a) - cost(b))
    .at(0);
}

/**
 * @param {Canvas} canvas
 * @param {Hand} hand
 * @param {KeyboardEvent} event
 * @returns {boolean} whether it has taken the key
 */
function navigate(canvas, hand, event) {
  const [way, isCommand] = [ARROWS[event.key], event.ctrlKey || event.metaKey];
  if (way && event.altKey) {
    hand.shift(shifted(canvas, between([0, 0], way, event.shiftKey ? 4 * GRID : GRID)));
  } else if (way) {
    const next = nextVertex(canvas, way);
    if (!next) return true;
    canvas.cursor = next.name;
    canvas.camera.reveal(next.at);
    const others = event.shiftKey ? canvas.selection.vertices.filter((name) => name !== next.name) : [];
    if (isCommand) canvas.showSelection();
    else canvas.select([...others, next.name]);
    const labels = "a" in next.body ? `(${next.body.a}, ${next.body.b})` : "";
    byId("spoken").textContent =
      `${next.name}: ${next.body.kind}${labels}, ${counted(canvas.wiresAt(next.name).length, "wire")}`;
  } else if (event.key === " ") {
    toggle(canvas, canvas.cursor);
  } else if (event.key === "e" && !isCommand) {
    const [wires, { edge }] = [canvas.wiresAt(canvas.cursor), canvas.selection];
    const next = wires[(wires.findIndex((wire) => edge && keyOf(wire) === keyOf(edge)) + 1) % wires.length];
    if (next) canvas.select([], next);
    byId("spoken").textContent = next ? `The wire from ${next.ends.join(" to ")}` : "";
  } else if (event.key === "a" && isCommand) {
    canvas.select([...canvas.vertices.keys()]);
  } else if (event.key === "Escape") {
    canvas.select([]);
  } else {
    return false;
  }
  return true;
}

/**
 * @param {Canvas} canvas
 * @param {() => Hand} handNow
 */
export function listen(canvas, handNow) {
  const { element, camera } = canvas;
  /** @type {{gesture: Gesture, from: Point, hasMoved: boolean} | null} */
  let current = null;

  /** @type {(event: MouseEvent) => Press} */
  const pressOf = (event) => {
    const at = camera.pointOf(event);
    const edge = document
      .elementFromPoint(event.clientX, event.clientY)
      ?.closest("[data-edge]")
      ?.getAttribute("data-edge");
    const vertex = canvas.vertexAt(at);
    return { at, vertex, wire: vertex ? undefined : canvas.wires.get(edge ?? "")?.data };
  };

  /** @type {(event: PointerEvent) => Gesture | null} */
  const gestureOf = (event) => {
    const [press, hand, isAdding] = [pressOf(event), handNow(), event.shiftKey || event.ctrlKey || event.metaKey];
    if (event.button !== 0 || event.altKey) {
      const move = (/** @type {Point} */ [x, y]) =>
        camera.pan((x - press.at[0]) * camera.scale, (y - press.at[1]) * camera.scale);
      return { move, end() {} };
    }
    const own = isAdding ? null : hand.press(press);
    if (own) return own;
    if (press.vertex && !isAdding) return carry(canvas, hand, press.vertex, press.at);
    if (press.vertex) toggle(canvas, press.vertex.name);
    else if (press.wire) canvas.select([], press.wire);
    else return band(canvas, press.at, isAdding ? canvas.selection.vertices : []);
    return null;
  };

  element.addEventListener("pointerdown", (event) => {
    element.classList.remove("keyed");
    if (current || (event.target instanceof Element && event.target.closest(".leg"))) return;
    // A field that is left makes its change before the selection does.
    element.focus({ preventScroll: true });
    const gesture = gestureOf(event);
    current = gesture && { gesture, from: [event.clientX, event.clientY], hasMoved: false };
    element.setPointerCapture(event.pointerId);
  });
  element.addEventListener("pointermove", (event) => {
    if (!current) return;
    current.hasMoved ||= distance(current.from, [event.clientX, event.clientY]) > 4;
    if (current.hasMoved) current.gesture.move?.(camera.pointOf(event));
  });
  for (const name of /** @type {const} */ (["pointerup", "pointercancel"])) {
    element.addEventListener(name, (event) => {
      const ended = current;
      current = null;
      ended?.gesture.end(camera.pointOf(event), ended.hasMoved);
    });
  }
  element.addEventListener("dblclick", (event) => handNow().twice(pressOf(event)));
  element.addEventListener("contextmenu", (event) => event.preventDefault());
  element.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      camera.zoom(
        Math.exp(-Math.max(-40, Math.min(40, event.deltaY * (event.ctrlKey ? 4 : 1))) / 300),
        camera.pointOf(event),
      );
    },
    { passive: false },
  );
  element.addEventListener("keyup", (event) => event.key === "Tab" && element.classList.add("keyed"));
  element.addEventListener("keydown", (event) => {
    if (event.key in ARROWS) element.classList.add("keyed");
    if (handNow().key(event) || navigate(canvas, handNow(), event)) event.preventDefault();
  });
}
