// Paints scenes, and keeps the two panes looking at the same place.

/**
 * @typedef {[markup: string, width: number, height: number]} Shape
 * @typedef {object} Scene
 * @property {number[]} kinds the shape of each mark
 * @property {number[]} places x and y of each mark
 * @property {number[][]} wires two marks, then the points of the Bézier curves between them
 * @property {string[]} names of the first marks, which are the vertices
 * @property {number[]} hotMarks
 * @property {number[]} hotWires
 * @typedef {{left: number, top: number, right: number, bottom: number}} Box
 */

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @returns {SVGElement}
 */
function svgElement(tag, attributes = {}) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  return element;
}

/**
 * @param {Scene} scene
 * @param {number} mark
 * @returns {number[]}
 */
function placeOf(scene, mark) {
  return scene.places.slice(2 * mark, 2 * mark + 2);
}

/**
 * @param {SVGSVGElement} svg
 * @param {Scene} scene
 * @param {Shape[]} shapes
 */
function paint(svg, scene, shapes) {
  const outlines = scene.wires.map(([from, to, ...controls]) => {
    const rest = [...controls, ...placeOf(scene, to)].join(" ");
    return `M${placeOf(scene, from).join(" ")}${controls.length ? "C" : "L"}${rest}`;
  });
  const halos = svgElement("g", { class: "halos" });
  for (const wire of scene.hotWires) halos.append(svgElement("path", { class: "halo", d: outlines[wire] }));
  for (const mark of scene.hotMarks) {
    const [x, y] = placeOf(scene, mark);
    const [width, height] = [shapes[scene.kinds[mark]][1] + 12, shapes[scene.kinds[mark]][2] + 12];
    const box = { x: x - width / 2, y: y - height / 2, width, height, rx: height / 2 };
    halos.append(svgElement("rect", { class: "halo", "data-name": scene.names[mark], ...box }));
  }
  const marks = scene.kinds.map((kind, mark) => {
    const group = svgElement("g", { transform: `translate(${placeOf(scene, mark).join(" ")})` });
    // Shapes are zxp's own SVG, in which every name is already escaped.
    group.innerHTML = shapes[kind][0];
    if (mark < scene.names.length) {
      group.classList.add("vertex");
      group.dataset.name = scene.names[mark];
      group.appendChild(svgElement("title")).textContent = scene.names[mark];
    }
    return group;
  });
  svg.replaceChildren(halos, ...outlines.map((d) => svgElement("path", { class: "wire", d })), ...marks);
}

/**
 * The box round some scenes, or round their matches.
 * @param {Scene[]} scenes
 * @param {Shape[]} shapes
 * @param {boolean} matchOnly
 * @returns {Box}
 */
function boundsOf(scenes, shapes, matchOnly) {
  const margin = matchOnly ? 70 : 16;
  const box = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  /** @type {(x: number, y: number, width: number, height: number) => void} */
  const include = (x, y, width, height) => {
    box.left = Math.min(box.left, x - width / 2 - margin);
    box.right = Math.max(box.right, x + width / 2 + margin);
    box.top = Math.min(box.top, y - height / 2 - margin);
    box.bottom = Math.max(box.bottom, y + height / 2 + margin);
  };
  for (const scene of scenes) {
    const hot = [...scene.hotMarks, ...scene.hotWires.flatMap((wire) => scene.wires[wire].slice(0, 2))];
    for (const mark of matchOnly && hot.length ? hot : scene.kinds.keys()) {
      const [[x, y], [, width, height]] = [placeOf(scene, mark), shapes[scene.kinds[mark]]];
      include(x, y, width, height);
    }
    for (const wire of matchOnly ? [] : scene.wires) {
      for (let at = 2; at < wire.length; at += 2) include(wire[at], wire[at + 1], -margin, -margin);
    }
  }
  return box.left < box.right ? box : { left: -50, top: -20, right: 50, bottom: 20 };
}

/** Where the panes look. The wheel zooms and dragging pans, in both at once. */
class Camera {
  /** @param {SVGSVGElement[]} panes */
  constructor(panes) {
    this.panes = panes;
    this.boxes = panes.map(() => ({ left: 0, top: 0, right: 1, bottom: 1 }));
    /** Whether the reader has chosen the view, which then stays from step to step. */
    this.held = false;
    for (const pane of panes) {
      pane.addEventListener("wheel", (event) => this.zoom(pane, event), { passive: false });
      pane.addEventListener("pointerdown", (event) => pane.setPointerCapture(event.pointerId));
      pane.addEventListener("pointermove", (event) => {
        if (!pane.hasPointerCapture(event.pointerId)) return;
        const scale = pane.getScreenCTM()?.a ?? 1;
        this.move(1, -event.movementX / scale, -event.movementY / scale);
      });
    }
  }

  /**
   * @param {SVGSVGElement} pane
   * @param {WheelEvent} event
   */
  zoom(pane, event) {
    event.preventDefault();
    const factor = event.deltaY > 0 ? 1.15 : 1 / 1.15;
    const fixed = new DOMPoint(event.clientX, event.clientY).matrixTransform(pane.getScreenCTM()?.inverse());
    this.move(factor, fixed.x * (1 - factor), fixed.y * (1 - factor));
  }

  /**
   * @param {number} factor
   * @param {number} x
   * @param {number} y
   */
  move(factor, x, y) {
    this.held = true;
    this.look(this.boxes.map(({ left, top, right, bottom }) => (
      { left: left * factor + x, top: top * factor + y, right: right * factor + x, bottom: bottom * factor + y }
    )));
  }

  /**
   * Shows a box in each pane, but never blows a small picture up by more than `largest`.
   * @param {Box[]} boxes
   * @param {number} largest
   */
  fit(boxes, largest) {
    this.held = false;
    this.look(boxes.map(({ left, top, right, bottom }, index) => {
      const pane = this.panes[index].getBoundingClientRect();
      const x = Math.max(0, pane.width / largest - (right - left)) / 2;
      const y = Math.max(0, pane.height / largest - (bottom - top)) / 2;
      return { left: left - x, top: top - y, right: right + x, bottom: bottom + y };
    }));
  }

  /** @param {Box[]} boxes */
  look(boxes) {
    this.boxes = boxes;
    boxes.forEach(({ left, top, right, bottom }, index) => {
      this.panes[index].setAttribute("viewBox", `${left} ${top} ${right - left} ${bottom - top}`);
    });
  }
}
