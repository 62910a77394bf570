// Reads the numbers that record.rs writes for the steps in a large diagram.

/**
 * @typedef {{i: number, omega: number, rootP: bigint | null} | null} Scalar null is 0; `rootP` may be unknown
 * @typedef {"Z" | "X" | "end" | "ground" | "star" | "wire"} Kind
 * @typedef {{kind: Kind, phase: number[], degree: number | null}} Vertex
 * @typedef {{u: number, v: number, weight: number | null}} Edge
 * @typedef {{size: [number, number | null], scalar: Scalar, vertices: (Vertex | null)[], edges: Edge[]}} View
 * @typedef {{name: string | null, isFamily: boolean, sides?: boolean[]}} RuleSymbol `sides` says which declare it
 * @typedef {{nodes?: RuleSymbol[], vars?: RuleSymbol[]}} RuleSymbols
 * @typedef {{symbol: RuleSymbol, count: number, first: string[]}} Binding
 * @typedef {object} StepRecord
 * @property {string[]} names
 * @property {number[]} sides −1 for an input, 1 for an output, and otherwise 0
 * @property {number} own how many of the first vertices are the rule's own
 * @property {View[]} views before and after
 * @property {boolean} readsFamily whether the step leaves its family to be read off the roots
 * @property {Binding[]} nodes
 * @property {Binding[]} values
 */

/** @type {Kind[]} */
const KINDS = ["Z", "X", "end", "ground", "star", "wire"];
/** The most entries of a list that a record holds. */
const LISTED = 8;

// eslint-disable-next-line no-unused-vars -- viewer.js uses it
class RecordReader {
  /** @param {Uint8Array} bytes */
  constructor(bytes) {
    this.bytes = bytes;
    this.at = 0;
  }

  big() {
    let number = 0n;
    for (let shift = 0n; ; shift += 7n) {
      const byte = this.bytes[this.at++];
      number |= BigInt(byte & 0x7f) << shift;
      if (byte < 0x80) return number;
    }
  }

  number() {
    return Number(this.big());
  }

  optional() {
    const number = this.number();
    return number === 0 ? null : number - 1;
  }

  name() {
    const code = this.big();
    if (code % 2n === 0n) return `v${code / 2n}`;
    return new TextDecoder().decode(this.bytes.subarray(this.at, (this.at += Number(code / 2n))));
  }

  /**
   * @param {boolean} isExact
   * @returns {Scalar}
   */
  scalar(isExact) {
    const i = this.optional();
    if (i === null) return null;
    const [omega, code] = [this.number(), this.big()];
    return { i, omega, rootP: isExact ? (code / 2n) * (code % 2n ? -1n : 1n) : null };
  }

  /** @returns {Vertex | null} */
  vertex() {
    const code = this.number();
    if (code === 0) return null;
    const kind = KINDS[(code % 8) - 1];
    const phase = kind === "Z" || kind === "X" ? [this.number(), this.number()] : [];
    return { kind, phase, degree: code < 8 ? null : Math.floor(code / 8) - 1 };
  }

  /** @returns {Edge} */
  edge() {
    let [u, v] = [this.number(), 0];
    while (u > v) u -= ++v;
    return { u, v, weight: this.optional() };
  }

  /**
   * @param {string[]} names
   * @returns {View}
   */
  view(names) {
    /** @type {View["size"]} */
    const size = [this.number(), this.optional()];
    const scalar = this.scalar(size[1] !== null);
    const vertices = names.map(() => this.vertex());
    return { size, scalar, vertices, edges: Array.from({ length: this.number() }, () => this.edge()) };
  }

  /**
   * @param {RuleSymbols} rule
   * @returns {StepRecord}
   */
  step({ nodes, vars }) {
    const [length, own] = [this.number(), this.number()];
    const vertices = Array.from({ length }, () => ({ name: this.name(), side: [0, -1, 1][this.number()] }));
    const names = vertices.map(({ name }) => name);
    const views = [this.view(names), this.view(names)];
    const readsFamily = Boolean(nodes && this.number());
    /** @type {(symbols: RuleSymbol[] | undefined, entry: () => string) => Binding[]} */
    const bindings = (symbols = [], entry) => symbols.map((symbol) => {
      const count = this.number();
      return { symbol, count, first: Array.from({ length: Math.min(count, LISTED) }, entry) };
    });
    const bound = { nodes: bindings(nodes, () => this.name()), values: bindings(vars, () => String(this.number())) };
    return { names, sides: vertices.map(({ side }) => side), own, views, readsFamily, ...bound };
  }
}
