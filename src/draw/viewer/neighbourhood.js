// Lays out the neighbourhood of a step when the reader comes to it, so that writing the page costs little.

/**
 * @typedef {[x: number, y: number]} Point
 * @typedef {[markup: string, width: number, height: number]} Glyph
 * @typedef {{prime: number, glyphs: Record<string, Glyph>}} Style `glyphs` has each kind's mark without a label
 */

/** @type {(a: Point, b: Point) => number} */
const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** @type {(from: Point, angle: number, length: number) => Point} */
const towards = ([x, y], angle, length) => [x + length * Math.cos(angle), y + length * Math.sin(angle)];

/** @type {(value: number, prime: number) => string} The negative representative, if that is shorter. */
const residue = (value, prime) =>
  String(value).length > String(prime - value).length + 1 ? `−${prime - value}` : String(value);

/**
 * @param {Scalar} scalar
 * @returns {string}
 */
function scalarMarkup(scalar) {
  if (!scalar) return "0";
  /** @type {(base: string, power: bigint) => string} */
  const raised = (base, power) => (power === 0n ? "" : power === 1n ? base : `${base}<sup>${power}</sup>`.replace("-", "−"));
  const { i, omega, rootP } = scalar;
  const size = rootP === null ? "√p<sup>…</sup>" : rootP % 2n ? raised("√p", rootP) : raised("p", rootP / 2n);
  return (i >= 2 ? "−" : "") + ((i % 2 ? "i" : "") + raised("ω", BigInt(omega)) + size || "1");
}

/**
 * @param {View[]} views
 * @param {number} prime
 * @returns {string | null}
 */
function factorMarkup([{ scalar: old }, { scalar: now }], prime) {
  if (!old || !now) return old && "0";
  const rootP = old.rootP === null || now.rootP === null ? null : now.rootP - old.rootP;
  return scalarMarkup({ i: (now.i + 4 - old.i) % 4, omega: (now.omega + prime - old.omega) % prime, rootP });
}

/**
 * A mark without a label, stretched round one.
 * @param {Glyph} plain
 * @param {string} label digits and signs
 * @param {boolean} isRound
 * @returns {Glyph}
 */
function labelled(plain, label, isRound) {
  if (!label) return plain;
  const text = label.replace(/[,\u200a]/g, "").length * 6.5;
  const [width, height] = isRound ? [text + 19, 20] : [Math.max(14, text + 6), 14];
  const stretched = plain[0].replace(/x="[^"]*" y="[^"]*" width="([^"]*)" height="[^"]*" rx="[^"]*"/g, (_, own) => {
    const [w, h] = [width, height].map((length) => length - plain[1] + Number(own));
    return `x="${-w / 2}" y="${-h / 2}" width="${w}" height="${h}" rx="${isRound ? h / 2 : 0}"`;
  });
  return [`${stretched}<text y="3.7">${label}</text>`, width, height];
}

/**
 * One place for each vertex, before and after. Where most pairs are joined, the rule's own vertices stand in a column
 * and the rest on an arc, so that every edge is a chord. Otherwise distances follow those in the graph.
 * @param {StepRecord} record
 * @param {number} unit the length of an edge
 * @returns {Point[]}
 */
function placeVertices({ names, own, sides, views }, unit) {
  const count = names.length;
  const hops = names.map((_, u) => names.map((_, v) => (u === v ? 0 : Infinity)));
  for (const { u, v } of views.flatMap((view) => view.edges)) hops[u][v] = hops[v][u] = u === v ? 0 : 1;
  if (hops.flat().filter((hop) => hop === 1).length > 3 * count + 4) {
    const [radius, others] = [unit + 110, count - own];
    return names.map((_, u) => (u < own
      ? [-0.75 * radius + 14 * (u - (own - 1) / 2) ** 2, 90 * (u - (own - 1) / 2)]
      : towards([0, 0], (u - own - (others - 1) / 2) * Math.min(0.5, 3.9 / others), radius)));
  }
  for (const via of hops) {
    for (const row of hops) row.forEach((hop, v) => (row[v] = Math.min(hop, row[hops.indexOf(via)] + via[v])));
  }
  /** @type {(u: number, v: number) => number} */
  const wanted = (u, v) => unit * (Number.isFinite(hops[u][v]) ? hops[u][v] : 2);
  /** @type {(places: Point[]) => number} */
  const stress = (places) => places.reduce((sum, a, u) =>
    places.slice(0, u).reduce((total, b, v) => total + (distance(a, b) / wanted(u, v) - 1) ** 2, sum), 0);
  const attempts = [2.4, 1.1, 0.6].map((turn) => {
    const places = names.map((_, u) => towards([0, 0], turn * u, unit * Math.sqrt(u + 0.1)));
    for (let round = 0; round < 120; round++) {
      places.forEach((here, u) => {
        let [x, y, total] = [here[0] * 1e-9, here[1] * 1e-9, 1e-9];
        places.forEach((there, v) => {
          if (u === v) return;
          const [goal, weight] = [wanted(u, v), (unit / wanted(u, v)) ** 2];
          const pull = towards(there, Math.atan2(here[1] - there[1], here[0] - there[0]), goal);
          [x, y, total] = [x + weight * pull[0], y + weight * pull[1], total + weight];
        });
        places[u] = [x / total, y / total];
      });
    }
    return places;
  });
  const best = attempts.reduce((a, b) => (stress(b) < stress(a) - 1e-6 ? b : a));
  // The longest way lies level, with the inputs on the left.
  const spans = best.flatMap((a) => best.map((b) => ({ length: distance(a, b), a, b })));
  const { a, b } = spans.reduce((s, t) => (t.length > s.length ? t : s), { length: 0, a: [0, 0], b: [1, 0] });
  const tilt = Math.atan2(b[1] - a[1], b[0] - a[0]);
  const level = best.map(([x, y]) => towards([0, 0], Math.atan2(y, x) - tilt, Math.hypot(x, y)));
  const middle = level.reduce((sum, [x]) => sum + x, 0) / count;
  const sign = level.reduce((sum, [x], u) => sum + (x - middle) * sides[u], 0) < 0 ? -1 : 1;
  return level.map(([x, y]) => [sign * x, y]);
}

/**
 * The Bézier curve of an edge. Parallel edges bulge apart, and loops stand round their vertex.
 * @param {Edge} edge
 * @param {Edge[]} edges
 * @param {Point[]} places
 * @returns {Point[]}
 */
function curveOf(edge, edges, places) {
  const parallel = edges.filter(({ u, v }) => u === edge.u && v === edge.v);
  const [from, to, rank] = [places[edge.u], places[edge.v], parallel.indexOf(edge)];
  if (edge.u === edge.v) return [from, ...[-0.5, 0.5].map((turn) => towards(from, 2.4 * rank - 1.6 + turn, 62)), to];
  const [along, length] = [Math.atan2(to[1] - from[1], to[0] - from[0]), distance(from, to)];
  const blocks = (/** @type {Point} */ other) =>
    other !== from && other !== to && distance(from, other) + distance(other, to) < length + 3;
  const bulge = 26 * (rank - (parallel.length - 1) / 2) || (places.some(blocks) ? 36 : 0);
  const handles = [1, 2].map((third) => towards(towards(from, along, (length * third) / 3), along + Math.PI / 2, bulge));
  return [from, ...handles, to];
}

/** @type {(curve: Point[], t: number) => Point} */
function pointOn(curve, t) {
  const weights = [(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t ** 3];
  const [x, y] = [0, 1].map((axis) => curve.reduce((sum, point, k) => sum + weights[k] * point[axis], 0));
  return [x, y];
}

/**
 * What the rule calls each of its vertices at one moment, by the vertex's own name.
 * @param {StepRecord} record
 * @param {number} moment
 * @returns {Map<string, string>}
 */
function rolesOf({ nodes, names, own, readsFamily }, moment) {
  const declared = nodes.filter(({ symbol }) => symbol.sides?.[moment]);
  return new Map(declared.flatMap(({ symbol, count, first }) =>
    (symbol.isFamily && readsFamily && count === 0 ? names.slice(own) : first).map((name) => [name, symbol.name ?? ""])));
}

/**
 * One view, in the form that pictures.js paints.
 * @param {StepRecord} record
 * @param {number} moment 0 before the step, and 1 after
 * @param {Point[]} places
 * @param {(vertex: Vertex) => Glyph} glyphOf
 * @param {Style} style
 * @param {Glyph[]} shapes gains those of the view
 */
function sceneOf(record, moment, places, glyphOf, { prime, glyphs }, shapes) {
  const [{ vertices, edges }, roles] = [record.views[moment], rolesOf(record, moment)];
  const shown = vertices.flatMap((vertex, u) => (vertex ? [{ vertex, u, name: record.names[u] }] : []));
  const curves = edges.map((edge) => curveOf(edge, edges, places));
  const traces = curves.map((curve) => Array.from({ length: 49 }, (_, k) => pointOn(curve, (k + 1) / 50)));
  /** @type {{at: Point, glyph: Glyph}[]} */
  const marks = shown.map(({ vertex, u }) => ({ at: places[u], glyph: glyphOf(vertex) }));
  /** @type {(glyph: Glyph, candidates: Point[], own?: number) => void} Takes the first of the least crowded places. */
  const put = (glyph, candidates, own) => {
    /** @type {(at: Point, other: Point, width: number, height: number) => boolean} */
    const touches = (at, other, width, height) =>
      2 * Math.abs(at[0] - other[0]) < glyph[1] + width && 2 * Math.abs(at[1] - other[1]) < glyph[2] + height;
    const costs = candidates.map((at) =>
      100 * marks.filter((mark) => touches(at, mark.at, mark.glyph[1] + 4, mark.glyph[2] + 4)).length
      + traces.filter((trace, wire) => wire !== own && trace.some((point) => touches(at, point, 3, 3))).length);
    marks.push({ at: candidates[costs.indexOf(Math.min(...costs))], glyph });
  };
  edges.forEach(({ weight }, wire) => {
    if (weight === null) return;
    const shares = Array.from({ length: 25 }, (_, k) => 0.5 + 0.03 * Math.ceil(k / 2) * (k % 2 ? 1 : -1));
    const glyph = labelled(glyphs.H, weight === 1 ? "" : residue(weight, prime), false);
    put(glyph, shares.map((t) => pointOn(curves[wire], t)), wire);
  });
  shown.forEach(({ vertex, u, name }, mark) => {
    const legs = edges.flatMap((edge) => [edge.u, edge.v]).filter((end) => end === u).length;
    const hidden = vertex.degree === null ? "+…" : vertex.degree > legs ? `+${vertex.degree - legs}` : "";
    const note = `${vertex.kind === "end" ? name : roles.get(name) ?? ""} ${hidden}`.trim();
    if (!note) return;
    const [width, [, wide, high]] = [6.5 * note.length, marks[mark].glyph];
    const escaped = note.replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`);
    const turns = [record.sides[u] < 0 ? 4 : record.sides[u] > 0 ? 0 : 6, 6, 2, 7, 5, 1, 3, 0, 4];
    /** @type {Point[]} */
    const around = turns.map((turn) => {
      const [x, y] = towards([0, 0], (turn * Math.PI) / 4, 1).map(Math.round);
      return [places[u][0] + x * ((wide + width) / 2 + 3), places[u][1] + y * (high / 2 + 9)];
    });
    put([`<text y="3.7" fill="#555">${escaped}</text>`, width, 13], around);
  });
  const markOf = (/** @type {number} */ u) => shown.findIndex((entry) => entry.u === u);
  /** @type {(edge: Edge, list: Edge[]) => Edge[]} */
  const alike = ({ u, v, weight }, list) => list.filter((edge) => edge.u === u && edge.v === v && edge.weight === weight);
  const isHot = (/** @type {Edge} */ edge) => [edge.u, edge.v].every((end) => roles.has(record.names[end]))
    || alike(edge, edges).indexOf(edge) >= alike(edge, record.views[1 - moment].edges).length;
  return {
    kinds: marks.map(({ glyph }) => shapes.push(glyph) - 1),
    places: marks.flatMap(({ at }) => at.map(Math.round)),
    wires: edges.map(({ u, v }, wire) => [markOf(u), markOf(v), ...curves[wire].slice(1, 3).flat().map(Math.round)]),
    names: shown.map(({ name }) => name),
    hotMarks: shown.flatMap(({ name }, mark) => (roles.has(name) ? [mark] : [])),
    hotWires: edges.flatMap((edge, wire) => (isHot(edge) ? [wire] : [])),
  };
}

/**
 * A page in the form that viewer.js shows, and the shapes that it uses.
 * @param {StepRecord} record
 * @param {Style} style
 */
// eslint-disable-next-line no-unused-vars -- viewer.js uses it
function neighbourhoodPage(record, style) {
  /** @type {(vertex: Vertex) => Glyph} */
  const glyphOf = ({ kind, phase }) => {
    const label = phase.some(Boolean) ? phase.map((value) => residue(value, style.prime)).join(",\u200a") : "";
    return labelled(style.glyphs[kind], label, true);
  };
  const widths = record.views.flatMap((view) => view.vertices.map((vertex) => (vertex ? glyphOf(vertex)[1] : 0)));
  const places = placeVertices(record, 50 + 1.5 * Math.max(14, ...widths));
  /** @type {Glyph[]} */
  const shapes = [];
  const panes = record.views.map(({ size, scalar }, moment) => (
    { scene: sceneOf(record, moment, places, glyphOf, style, shapes), size, scalar: scalarMarkup(scalar) }
  ));
  /** @type {(bindings: Binding[]) => string[][]} */
  const listed = (bindings) => bindings.flatMap(({ symbol: { name, isFamily }, count, first }) => {
    const list = `[${first.join(", ")}${count > first.length ? `, … ${count} in all` : ""}]`;
    return name === null || (count === 0 && record.readsFamily) ? [] : [[name, isFamily ? list : first[0]]];
  });
  const factor = factorMarkup(record.views, style.prime);
  return { shapes, page: { panes, at: listed(record.nodes), values: listed(record.values), factor, whole: false } };
}
