// Drawing: the tools, and what each does on the canvas.

/** @import { Canvas } from "./canvas.js" */
/** @import { Gesture, Hand, Press } from "./pointer.js" */
/** @import { Body, Bond, Point, Vertex, View } from "./types.js" */
import { distance, isBoundary } from "./canvas.js";
import { openDialog } from "./dialogs.js";
import { button, byId, counted, el, fill, prose, svg, walkable } from "./dom.js";
import { edit, focusLabel, inspect } from "./inspector.js";
import { snapped } from "./pointer.js";
import { texts } from "./text.js";

/** @typedef {{name: string, key: string, icon: string, hint: string, body?: Body, bond?: Bond}} Tool */

const JOIN = "Drag from one vertex to another, or away and back for a loop.";
const SPIDER =
  "Click to add a spider, or click a wire to put one on it. Drag from a vertex to join it to another, or to a new spider.";
/** @type {Tool[]} */
const TOOLS = [
  {
    name: "Select",
    key: "v",
    icon: '<path d="M8 2v14l4-4 3 6 2-1-3-6h5z" fill="#fff"/>',
    hint: "Click or drag a box to select, and drag to move. Double-click a spider for its labels. Scroll zooms, and right-drag pans.",
  },
  {
    name: "Z spider",
    key: "z",
    icon: '<circle cx="13" cy="10" r="7.5" fill="#d4f7d0"/>',
    hint: SPIDER,
    body: { kind: "Z", a: "0", b: "0" },
  },
  {
    name: "X spider",
    key: "x",
    icon: '<circle cx="13" cy="10" r="8" fill="#fff"/><circle cx="13" cy="10" r="5.8" fill="#f29a96"/>',
    hint: SPIDER,
    body: { kind: "X", a: "0", b: "0" },
  },
  {
    name: "Wire",
    key: "w",
    icon: '<path d="M1 15C13 15 13 5 25 5"/>',
    hint: `${JOIN} Do it again for a parallel wire.`,
    bond: { kind: "Plain" },
  },
  {
    name: "H-box",
    key: "h",
    icon: '<path d="M0 10h26"/><path d="M8 5h10v10H8z" fill="#ffe94d"/>',
    hint: `Click a wire to put an H-box on it. ${JOIN}`,
    bond: { kind: "H", label: "1" },
  },
  {
    name: "Multiplier",
    key: "m",
    icon: '<path d="M0 10h26"/><path d="M6 4h10l5 6-5 6H6z" fill="#e4e4e4"/>',
    hint: `Click a wire to put a multiplier on it. ${JOIN}`,
    bond: { kind: "Multiplier", label: "2" },
  },
  {
    name: "Ground",
    key: "g",
    icon: '<path d="M2 10h11M13 2v16M17 5v10M21 8v4"/>',
    hint: "Drag from a spider to give it a ground, which discards that leg.",
    body: { kind: "Ground" },
  },
  {
    name: "Input",
    key: "i",
    icon: '<path d="M14 10h12"/><path d="M2 4h8l5 6-5 6H2z" fill="#fff"/>',
    hint: "Drag from a spider to give it an input, or click to place one. Inputs are numbered in order.",
    body: { kind: "Input" },
  },
  {
    name: "Output",
    key: "o",
    icon: '<path d="M0 10h15"/><path d="M12 4h12v12H12l3-6z" fill="#fff"/>',
    hint: "Drag from a spider to give it an output, or click to place one. Outputs are numbered in order.",
    body: { kind: "Output" },
  },
];

/** @implements {Hand} */
export class Drawing {
  drop = null;

  /** @param {Canvas} canvas */
  constructor(canvas) {
    this.canvas = canvas;
    this.tool = TOOLS[0];
    /** How often the same text has been pasted. */
    this.pasted = { text: "", count: 0 };
    this.buttons = TOOLS.map((tool) => {
      const icon = svg("svg", { viewBox: "0 0 26 20", "aria-hidden": "true" });
      icon.innerHTML = tool.icon;
      const choose = () => {
        this.take(tool);
        canvas.element.focus();
      };
      return el(
        "button",
        { id: `tool-${tool.key}`, title: tool.hint, onclick: choose },
        icon,
        tool.name,
        el("kbd", {}, tool.key.toUpperCase()),
      );
    });
    fill(walkable(byId("tools")), ...this.buttons);
    this.take(this.tool);
  }

  /** @param {Tool} tool */
  take(tool) {
    this.tool = tool;
    this.buttons.forEach((one, index) => (one.ariaPressed = String(TOOLS[index] === tool)));
    this.canvas.element.classList.toggle("adding", tool !== TOOLS[0]);
    byId("hint").textContent = tool.hint;
  }

  /** @param {View} view */
  show(view) {
    const [text, problem] = [texts[view.pane], byId("problem")];
    byId("source-name").textContent = view.sheets[view.pane].file ?? `The ${view.pane} as text`;
    for (const pane of ["diagram", "goal"]) byId(`text-${pane}`).hidden = pane !== view.pane;
    text.complain(view.marks);
    this.canvas.element.classList.toggle("adding", this.tool !== TOOLS[0]);
    const more = view.marks.length > 1 ? `, and ${view.marks.length - 1} more` : "";
    const kept =
      view.moves > 0 && `Changing this starts a new proof. The ${counted(view.moves, "move")} so far will be kept.`;
    fill(problem, view.marks.length ? prose(`Not finished: ${view.marks[0].message}${more}.`) : kept);
    problem.hidden = !problem.firstChild;
    byId("blank").hidden = view.canvas?.total !== 0;
    fill(
      byId("blank"),
      el("h2", {}, "Draw a diagram"),
      el("p", {}, "Choose a spider on the left and click here, or type on the right."),
      el(
        "p",
        {},
        "Or ",
        button("open an example or a file", () => openDialog(false), { className: "link" }),
        ".",
      ),
    );
    this.selected();
  }

  selected() {
    inspect(this.canvas);
    for (const text of [texts.diagram, texts.goal]) text.choose(this.canvas.selection.vertices);
  }

  /**
   * @param {Press} press
   * @returns {Gesture | null}
   */
  press({ at: start, vertex, wire }) {
    const {
      canvas,
      tool: { body, bond },
    } = this;
    if (!body && !bond) return null;
    if (!vertex) return { end: (_, hasMoved) => (hasMoved && bond ? undefined : this.put(start, wire)) };
    const thread = canvas.layers.overlay.appendChild(svg("path", { class: "thread" }));
    let hasLeft = false;
    return {
      move(at) {
        const target = canvas.vertexAt(at);
        hasLeft ||= target?.name !== vertex.name;
        thread.setAttribute("d", `M${vertex.at.join(" ")}L${(target?.at ?? at).join(" ")}`);
        canvas.mark("target", [hasLeft ? canvas.vertices.get(target?.name ?? "") : null]);
      },
      end: (at) => {
        thread.remove();
        canvas.mark("target", []);
        const target = canvas.vertexAt(at);
        if (!hasLeft) canvas.select([vertex.name]);
        else if (target) this.join(vertex.name, target.name);
        else if (body) this.add(snapped(at), vertex);
      },
    };
  }

  /**
   * Uses the tool at a place, which may be on a wire.
   * @param {Point} at
   * @param {Press["wire"]} wire
   */
  async put(at, wire) {
    const { body, bond } = this.tool;
    const edge = wire && { ends: wire.ends, nth: wire.nth };
    if (body) {
      await edit(this.canvas, { edit: "add", body, at: snapped(at), on: "a" in body ? edge : null });
    } else if (edge) {
      // A multiplier points rightwards.
      const ends = edge.ends.toSorted(
        (u, v) => (this.canvas.vertex(u)?.at[0] ?? 0) - (this.canvas.vertex(v)?.at[0] ?? 0),
      );
      await edit(this.canvas, { edit: "rebond", edge: { ...edge, ends }, bond });
    } else {
      this.canvas.select([]);
    }
  }

  /**
   * @param {Point} at
   * @param {Vertex | undefined} from
   */
  add(at, from) {
    return edit(this.canvas, { edit: "add", body: this.tool.body, at, from: from && [from.name, { kind: "Plain" }] });
  }

  /**
   * @param {string} from
   * @param {string} to
   */
  join(from, to) {
    return edit(this.canvas, { edit: "connect", ends: [from, to], bond: this.tool.bond ?? { kind: "Plain" } });
  }

  /** @param {Record<string, Point>} places */
  shift(places) {
    edit(this.canvas, { edit: "move", places });
  }

  /** @param {Press} press */
  twice({ at, vertex, wire }) {
    if (vertex || wire) focusLabel();
    else if (this.tool === TOOLS[0]) edit(this.canvas, { edit: "add", body: TOOLS[1].body, at: snapped(at) });
  }

  /** What Enter does: the tool, at the selection. */
  async use() {
    const {
      canvas,
      tool: { body, bond },
    } = this;
    const { vertices, edge } = canvas.selection;
    const [from, wire] = [
      canvas.vertex(vertices.at(-1) ?? ""),
      canvas.scene.wires.find(({ ends, nth }) => `${ends}` === `${edge?.ends}` && nth === edge?.nth),
    ];
    if (!body && !bond) return focusLabel();
    if (wire)
      return this.put(
        [
          (wire.points[0][0] + (wire.points.at(-1)?.[0] ?? 0)) / 2,
          (wire.points[0][1] + (wire.points.at(-1)?.[1] ?? 0)) / 2,
        ],
        wire,
      );
    if (!body) return from && this.join(vertices.at(-2) ?? from.name, from.name);
    const [x, y] = from?.at ?? canvas.camera.centre;
    const at = snapped(body.kind === "Ground" ? [x, y + 50] : [x + (from ? (body.kind === "Input" ? -80 : 80) : 0), y]);
    while (canvas.scene.vertices.some((other) => distance(other.at, at) < 40)) at[1] += 50;
    const isFull = from && isBoundary(from) && !from.unfinished;
    await this.add(at, isFull ? undefined : from);
    canvas.camera.reveal(at);
  }

  remove() {
    const { vertices, edge } = this.canvas.selection;
    this.canvas.select([]);
    if (edge || vertices.length) edit(this.canvas, { edit: "delete", vertices, edges: edge ? [edge] : [] });
  }

  /** @param {string} text */
  paste(text) {
    this.pasted = { text, count: this.pasted.text === text ? this.pasted.count + 1 : 1 };
    edit(this.canvas, { edit: "paste", text, shift: [30 * this.pasted.count, 50 * this.pasted.count] });
  }

  /** @param {KeyboardEvent} event */
  key(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return false;
    const tool = TOOLS.find(({ key }) => key === event.key.toLowerCase());
    if (tool || (event.key === "Escape" && this.tool !== TOOLS[0])) this.take(tool ?? TOOLS[0]);
    else if (event.key === "Delete" || event.key === "Backspace") this.remove();
    else if (event.key === "Enter") this.use();
    else if (event.key === "l") focusLabel();
    else return false;
    return true;
  }
}
