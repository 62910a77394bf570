// Paints the server's scenes, with a selection, and moves smoothly from one to the next.

/** @import { EdgeName, Piece, Point, Scene, Selection, Site, Vertex, Wire } from "./types.js" */
import { Camera } from "./camera.js";
import { svg } from "./dom.js";

const ANIMATION = 320;
/** @type {Point} */
const STILL = [0, 0];
/** @type {Scene} */
export const NOTHING = { vertices: [], wires: [], total: 0, scalar: "", assumptions: "", prime: "" };

/**
 * @template T
 * @typedef {{data: T, element: SVGElement, look: string}} Painted
 */

/** @param {EdgeName} edge */
export function keyOf({ ends, nth }) {
  return `${ends.toSorted().join(" ")} ${nth}`;
}

/** @param {Vertex} vertex */
export function isBoundary({ body }) {
  return body.kind === "Input" || body.kind === "Output";
}

/**
 * @param {Point} from
 * @param {Point} to
 * @param {number} share
 * @returns {Point}
 */
export function between(from, to, share) {
  return [from[0] + (to[0] - from[0]) * share, from[1] + (to[1] - from[1]) * share];
}

/**
 * @param {Point} from
 * @param {Point} to
 */
export function distance(from, to) {
  return Math.hypot(to[0] - from[0], to[1] - from[1]);
}

/** @param {Piece} piece */
function shapeOf(piece) {
  const group = svg("g");
  group.innerHTML = piece.shape;
  return group;
}

/**
 * @param {Vertex} vertex
 * @param {number} place its place among the inputs or the outputs, from 1
 */
function paintVertex(vertex, place) {
  const { name, size, body, hidden } = vertex;
  const [width, height] = (isBoundary(vertex) ? [12, 12] : size).map((along) => Math.max(along, 8) + 10);
  const element = svg("g", { class: "vertex", "data-name": name });
  element.classList.toggle("boundary", isBoundary(vertex));
  element.classList.toggle("unfinished", vertex.unfinished);
  element.append(svg("rect", { class: "halo", x: -width / 2, y: -height / 2, width, height, rx: height / 2 }));
  if (isBoundary(vertex)) {
    const side = body.kind === "Input" ? -1 : 1;
    element.append(
      svg("path", { class: "port", d: side < 0 ? "M-6-6H2L7 0 2 6H-6Z" : "M-6-6H6V6H-6L-3 0Z" }),
      svg("text", { x: side, y: 3, "font-size": 9 }, String(place)),
    );
  } else {
    element.append(shapeOf(vertex));
  }
  element.append(svg("text", { class: "name", y: -height / 2 - 2 }, name));
  if (hidden) element.append(svg("text", { class: "more", y: height / 2 + 7 }, `+${hidden}`));
  return element;
}

/** @param {Wire} wire */
function paintWire(wire) {
  const paths = ["halo", `wire ${wire.bond.kind}`].map((kind) => svg("path", { class: kind }));
  return svg("g", { class: "edge", "data-edge": keyOf(wire) }, ...paths, ...(wire.label ? [shapeOf(wire.label)] : []));
}

export class Canvas {
  /** @param {SVGSVGElement} element */
  constructor(element) {
    this.element = element;
    this.camera = new Camera(element);
    this.scene = NOTHING;
    /** @type {Map<string, Painted<Vertex>>} */
    this.vertices = new Map();
    /** @type {Map<string, Painted<Wire>>} */
    this.wires = new Map();
    this.layers = { wires: svg("g"), vertices: svg("g"), ghosts: svg("g", { class: "ghost" }), overlay: svg("g") };
    element.append(svg("g", { class: "scene" }, ...Object.values(this.layers)));
    /** @type {Selection} */
    this.selection = { vertices: [], edge: null };
    /** The vertex that the arrow keys start from. */
    this.cursor = "";
    this.onSelect = () => {};
    /** @type {Map<string, Point>} */
    this.offsets = new Map();
    this.endAnimation = () => {};
  }

  /**
   * Only what has changed is made again.
   * @param {Scene} scene
   * @param {boolean} isAnimated
   */
  paint(scene, isAnimated) {
    this.endAnimation();
    const dragged = this.offsets;
    this.displace(new Map());
    const [oldVertices, oldWires] = [this.vertices, this.wires];
    const places = { Input: 0, Output: 0 };
    /** @type {SVGElement[]} */
    const fresh = [];
    this.vertices = new Map(
      scene.vertices.map((data) => {
        const place = data.body.kind === "Input" || data.body.kind === "Output" ? (places[data.body.kind] += 1) : 0;
        const [look, old] = [
          [data.shape, data.body.kind, place, data.unfinished, data.hidden].join(),
          oldVertices.get(data.name),
        ];
        const element = old?.look === look ? old.element : this.layers.vertices.appendChild(paintVertex(data, place));
        if (element !== old?.element) fresh.push(element);
        if (element !== old?.element || distance(old.data.at, data.at) > 0) this.placeVertex({ data, element, look });
        return [data.name, { data, element, look }];
      }),
    );
    this.wires = new Map(
      scene.wires.map((data) => {
        const [look, old] = [`${data.bond.kind} ${data.label?.shape}`, oldWires.get(keyOf(data))];
        const element = old?.look === look ? old.element : this.layers.wires.appendChild(paintWire(data));
        if (element !== old?.element) fresh.push(element);
        const course = (/** @type {Wire} */ wire) => `${wire.points} ${wire.label?.at}`;
        if (element !== old?.element || course(old.data) !== course(data)) this.placeWire({ data, element, look });
        return [keyOf(data), { data, element, look }];
      }),
    );
    this.scene = scene;
    const goneVertices = [...oldVertices.values()].filter(
      (old) => this.vertices.get(old.data.name)?.element !== old.element,
    );
    const goneWires = [...oldWires]
      .filter(([key, old]) => this.wires.get(key)?.element !== old.element)
      .map(([, old]) => old);
    [...goneWires, ...goneVertices].forEach((old) => old.element.remove());
    const { vertices, edge } = this.selection;
    this.selection = {
      vertices: vertices.filter((name) => this.vertices.has(name)),
      edge: edge && this.wires.has(keyOf(edge)) ? edge : null,
    };
    this.showSelection();
    if (isAnimated && fresh.length + goneWires.length < 400 && !matchMedia("(prefers-reduced-motion)").matches) {
      this.animate(oldVertices, dragged, fresh, goneVertices, goneWires);
    }
  }

  /**
   * A new vertex comes out of the nearest one that has changed, and an old one goes into it.
   * @param {Map<string, Painted<Vertex>>} before
   * @param {Map<string, Point>} dragged
   * @param {SVGElement[]} fresh
   * @param {Painted<Vertex>[]} goneVertices
   * @param {Painted<Wire>[]} goneWires
   */
  animate(before, dragged, fresh, goneVertices, goneWires) {
    /** @type {(vertex: Vertex, changed: Vertex[], wires: Wire[], others: Map<string, Painted<Vertex>>) => Point} */
    const partner = ({ name, at }, changed, wires, others) => {
      const joined = wires.filter((wire) => wire.ends.includes(name)).flatMap((wire) => wire.ends);
      const neighbours = joined.flatMap((end) => others.get(end)?.data ?? []).filter((other) => !isBoundary(other));
      const near = (changed.length ? changed : neighbours).toSorted((a, b) => distance(at, a.at) - distance(at, b.at));
      return others.get(name)?.data.at ?? near[0]?.at ?? at;
    };
    const [olds, news] = [
      goneVertices.map((old) => old.data),
      [...this.vertices.values()].filter((one) => fresh.includes(one.element)),
    ];
    /** @type {[string, Point][]} */
    const starts = [];
    for (const { data } of this.vertices.values()) {
      const from = before.get(data.name)?.data.at ?? partner(data, olds, this.scene.wires, before);
      const [x, y] = dragged.get(data.name) ?? STILL;
      const offset = /** @type {Point} */ ([from[0] + x - data.at[0], from[1] + y - data.at[1]]);
      if (offset[0] || offset[1]) starts.push([data.name, offset]);
    }
    const ends = olds.map((old) =>
      partner(
        old,
        news.map((one) => one.data),
        goneWires.map((wire) => wire.data),
        this.vertices,
      ),
    );
    const ghosts = [...goneWires, ...goneVertices].map((old) => old.element);
    if (!starts.length && !ghosts.length && !fresh.length) return;
    for (const ghost of ghosts) ["data-name", "data-edge", "class"].forEach((name) => ghost.removeAttribute(name));
    this.layers.ghosts.append(...ghosts);
    this.layers.ghosts.querySelectorAll(".name").forEach((name) => name.remove());
    const show = (/** @type {number} */ share) => {
      this.displace(new Map(share < 1 ? starts.map(([name, offset]) => [name, between(offset, STILL, share)]) : []));
      const drift = new Map(
        olds.map(({ name, at }, index) => [
          name,
          between(STILL, [ends[index][0] - at[0], ends[index][1] - at[1]], share),
        ]),
      );
      goneVertices.forEach((old) => this.placeVertex(old, drift));
      goneWires.forEach((old) => this.placeWire(old, drift));
      this.layers.ghosts.style.opacity = String(1 - share * share);
      fresh.forEach((element) => (element.style.opacity = share < 1 ? String(share) : ""));
    };
    const began = performance.now();
    let frame = 0;
    const advance = () => {
      const time = (performance.now() - began) / ANIMATION;
      if (time >= 1) return this.endAnimation();
      show(time * time * (3 - 2 * time));
      frame = requestAnimationFrame(advance);
    };
    this.endAnimation = () => {
      cancelAnimationFrame(frame);
      show(1);
      this.layers.ghosts.replaceChildren();
      this.endAnimation = () => {};
    };
    advance();
  }

  /**
   * Shows some vertices away from their places, and bends their wires to follow.
   * @param {Map<string, Point>} offsets
   */
  displace(offsets) {
    const moved = new Set([...this.offsets.keys(), ...offsets.keys()]);
    this.offsets = offsets;
    if (!moved.size) return;
    for (const vertex of this.vertices.values()) if (moved.has(vertex.data.name)) this.placeVertex(vertex);
    for (const wire of this.wires.values()) if (wire.data.ends.some((end) => moved.has(end))) this.placeWire(wire);
  }

  /** @param {Painted<Vertex>} vertex */
  placeVertex({ data, element }, offsets = this.offsets) {
    const [x, y] = offsets.get(data.name) ?? STILL;
    element.setAttribute("transform", `translate(${data.at[0] + x} ${data.at[1] + y})`);
  }

  /** @param {Painted<Wire>} wire */
  placeWire({ data: { ends, points, label }, element }, offsets = this.offsets) {
    const [first, last] = ends.map((end) => offsets.get(end) ?? STILL);
    const moved = (/** @type {Point} */ [x, y], /** @type {number} */ share) => {
      const offset = between(first, last, share);
      return `${x + offset[0]} ${y + offset[1]}`;
    };
    const [start, ...rest] = points.map((point, index) => moved(point, index / (points.length - 1)));
    const [halo, line, box] = element.children;
    [halo, line].forEach((path) => path.setAttribute("d", `M${start}C${rest.join(" ")}`));
    if (label) box.setAttribute("transform", `translate(${moved(label.at, 0.5)})`);
  }

  /**
   * @param {string[]} vertices
   * @param {EdgeName | null} edge
   */
  select(vertices, edge = null) {
    this.selection = {
      vertices: vertices.filter((name) => this.vertices.has(name)),
      edge: edge && { ends: edge.ends, nth: edge.nth },
    };
    this.cursor = vertices.at(-1) ?? this.cursor;
    this.showSelection();
    this.onSelect();
  }

  showSelection() {
    const { vertices, edge } = this.selection;
    this.mark("selected", [...vertices.map((name) => this.vertices.get(name)), edge && this.wires.get(keyOf(edge))]);
    this.mark("cursor", [this.vertices.get(this.cursor)]);
  }

  /** @param {Pick<Site, "vertices" | "edges"> | null} site */
  showMatch(site) {
    const pairs = new Set(site?.edges.map((ends) => ends.toSorted().join(" ")));
    const wires = [...this.wires.values()].filter(
      ({ data }) => pairs.size > 0 && pairs.has(data.ends.toSorted().join(" ")),
    );
    this.mark("matched", [...(site?.vertices ?? []).map((name) => this.vertices.get(name)), ...wires]);
  }

  /**
   * Gives a class to these parts and no others.
   * @param {string} name
   * @param {({element: SVGElement} | null | undefined)[]} parts
   */
  mark(name, parts) {
    this.element.querySelectorAll(`.${name}`).forEach((element) => element.classList.remove(name));
    parts.forEach((part) => part?.element.classList.add(name));
  }

  /** @param {string} name */
  vertex(name) {
    return this.vertices.get(name)?.data;
  }

  /** The names of the vertices, with those that are off the screen last. */
  inSight() {
    const hidden = (/** @type {Vertex} */ { at }) => Number(!this.camera.sees(at));
    return this.scene.vertices.toSorted((a, b) => hidden(a) - hidden(b)).map(({ name }) => name);
  }

  /** @param {string} name */
  wiresAt(name) {
    return this.scene.wires.filter((wire) => wire.ends.includes(name));
  }

  /**
   * @param {Point} point
   * @param {string[]} apartFrom
   */
  vertexAt(point, apartFrom = []) {
    const slack = Math.max(7, 6 / this.camera.scale);
    const covers = (/** @type {Vertex} */ { at, size }) =>
      [0, 1].every((axis) => Math.abs(point[axis] - at[axis]) <= Math.max(size[axis], 10) / 2 + slack);
    const under = this.scene.vertices.filter((vertex) => covers(vertex) && !apartFrom.includes(vertex.name));
    return under.toSorted((a, b) => distance(point, a.at) - distance(point, b.at)).at(0);
  }
}
