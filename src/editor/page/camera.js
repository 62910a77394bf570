// Which part of a scene an SVG element shows.

/** @import { Point, Scene } from "./types.js" */

/** The size at which labels read well. */
const NATURAL = 1.5;
const LEGIBLE = 0.7;

export class Camera {
  /** @param {SVGSVGElement} element */
  constructor(element) {
    this.element = element;
    /** @type {Point} */
    this.centre = [0, 0];
    this.scale = NATURAL;
    /** Whether the user has chosen the view. */
    this.isHeld = false;
    this.size = { width: 1, height: 1 };
    new ResizeObserver(() => this.measure()).observe(element);
  }

  measure() {
    const { width, height } = this.element.getBoundingClientRect();
    if (width > 0) this.size = { width, height };
    this.look();
  }

  look() {
    const [width, height] = [this.size.width / this.scale, this.size.height / this.scale];
    this.element.setAttribute(
      "viewBox",
      `${this.centre[0] - width / 2} ${this.centre[1] - height / 2} ${width} ${height}`,
    );
  }

  /** @param {Scene} scene */
  fit(scene, margin = 50) {
    this.measure();
    const corners = scene.vertices.flatMap(({ at, size }) =>
      [-0.5, 0.5].map((way) => [at[0] + way * size[0], at[1] + way * size[1]]),
    );
    const points = [...corners, ...scene.wires.flatMap((wire) => wire.points)];
    const [[left, right], [top, bottom]] = [0, 1].map((axis) => {
      const along = points.length ? points.map((point) => point[axis]) : [0];
      return [Math.min(...along), Math.max(...along)];
    });
    this.centre = [(left + right) / 2, (top + bottom) / 2];
    const [across, down] = [
      (this.size.width - margin) / (right - left + 50),
      (this.size.height - 2 * margin) / (bottom - top + 30),
    ];
    this.scale = Math.max(0.01, Math.min(NATURAL, across, down));
    this.isHeld = false;
    this.look();
  }

  /**
   * Comes close enough to a point for labels to be read, if it is not yet.
   * @param {Point} point
   */
  approach(point) {
    if (this.scale >= LEGIBLE) return;
    [this.centre, this.scale] = [point, LEGIBLE];
    this.pan(0, 0);
  }

  /**
   * @param {number} factor
   * @param {Point} fixed
   */
  zoom(factor, fixed = this.centre) {
    const scale = Math.min(6, Math.max(0.02, this.scale * factor));
    const shrink = this.scale / scale;
    this.centre = [fixed[0] + (this.centre[0] - fixed[0]) * shrink, fixed[1] + (this.centre[1] - fixed[1]) * shrink];
    this.scale = scale;
    this.pan(0, 0);
  }

  /**
   * Moves the scene by some pixels.
   * @param {number} x
   * @param {number} y
   */
  pan(x, y) {
    this.centre = [this.centre[0] - x / this.scale, this.centre[1] - y / this.scale];
    this.isHeld = true;
    this.look();
  }

  /**
   * @param {MouseEvent} event
   * @returns {Point}
   */
  pointOf(event) {
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(this.element.getScreenCTM()?.inverse());
    return [x, y];
  }

  /**
   * In pixels from the element's corner.
   * @param {Point} point
   * @returns {Point}
   */
  onScreen([x, y]) {
    return [
      (x - this.centre[0]) * this.scale + this.size.width / 2,
      (y - this.centre[1]) * this.scale + this.size.height / 2,
    ];
  }

  /** @param {Point} point */
  sees(point) {
    const [x, y] = this.onScreen(point);
    return x > 15 && y > 15 && x < this.size.width - 15 && y < this.size.height - 15;
  }

  /** @param {Point} point */
  reveal(point) {
    if (this.sees(point)) return;
    this.centre = point;
    this.pan(0, 0);
  }
}
