// Turns the pages: the claim is page 0, the steps follow, and the last page is the end.

/**
 * @typedef {{scene: Scene | null, size: [number, number | null], scalar: string}} Pane
 * @typedef {object} Page
 * @property {Pane[]} panes
 * @property {[string, string][]} [at] the vertex of each of the rule's names
 * @property {[string, string][]} [values]
 * @property {string | null} [factor] what the step multiplies the scalar by
 * @property {string[]} [letters] what the letters in its pictures stand for
 * @property {boolean} [whole] false for a neighbourhood
 * @typedef {{shapes: Shape[], pages: (Page | StepRecord)[]}} Chunk
 * @typedef {{name: string, statement: string | null, basis: string | null, picture: string | null} & RuleSymbols} Rule
 * @typedef {object} Contents
 * @property {number | null} prime
 * @property {string} remark
 * @property {boolean} mixed
 * @property {string[] | null} assumptions of a proof with symbols
 * @property {{text: string, guards: string[], factor: string}[]} cases each with c in its claim A = c·B
 * @property {{length: number, groups: Group[]}[]} chains
 * @property {Rule[]} rules
 * @property {number[]} steps the rule of each step
 * @property {number} chunkPages
 * @property {Record<string, Shape>} glyphs
 */

/** In a frame, as in a notebook, the address belongs to the page outside. */
const isWholeWindow = window === window.top;

/** @type {(id: string) => any} */
const byId = (id) => document.getElementById(id);

/** @type {(base64: string) => Uint8Array} */
const bytesOf = (base64) => Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));

/**
 * @param {string} packed
 * @returns {Promise<any>}
 */
function unpack(packed) {
  return new Response(new Blob([bytesOf(packed)]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
}

/**
 * @param {string} tag
 * @param {...(string | Node)} children strings stay text
 * @returns {HTMLElement}
 */
function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

/** @type {(markup: string) => HTMLElement} A scalar, which zxp has set with its exponents. */
const maths = (markup) => Object.assign(element("span"), { className: "maths", innerHTML: markup });

/** @type {(count: number, one: string, many: string) => string} */
const counted = (count, one, many) => `${count.toLocaleString("en-GB")} ${count === 1 ? one : many}`;

class Viewer {
  /**
   * @param {Contents} contents
   * @param {string[]} packed
   */
  constructor(contents, packed) {
    this.contents = contents;
    this.packed = packed;
    /** @type {{number: number, chunk: Promise<Chunk>} | undefined} */
    this.unpacked = undefined;
    this.page = 0;
    this.end = contents.steps.length + 1;
    this.isEquality = contents.chains.length > contents.cases.length;
    this.hasCases = contents.cases.some(({ text }) => text);
    /** @type {HTMLElement[]} */
    this.figures = [byId("before"), byId("after")];
    this.camera = new Camera(this.figures.map((figure) => /** @type {SVGSVGElement} */ (figure.lastElementChild)));
    /** The run of whole diagrams that the camera is on, and the box round all that it has seen of them. */
    this.run = { name: "", box: boundsOf([], [], false) };
    this.followsMatch = false;
    let before = 1;
    const chains = contents.chains.map((chain, index) => {
      const branch = chainBranch(this.isEquality ? ["Left side", "Right side"][index % 2] : "Proof", before, chain);
      before += chain.length;
      return branch;
    });
    this.chains = !this.hasCases ? chains : contents.cases.map(({ text }, index) => {
      const own = this.isEquality ? chains.slice(2 * index, 2 * index + 2) : [chains[index]];
      const groups = this.isEquality ? own.filter(({ first, last }) => first <= last) : own[0].groups;
      return { name: `Case ${index + 1}: ${text}`, first: own[0].first, last: own.at(-1).last, groups };
    });
    const endingName = this.hasCases ? "All cases" : this.isEquality ? "The sides meet" : "Result";
    const ending = { name: endingName, first: this.end, last: this.end };
    const roots = [{ name: "Claim", first: 0, last: 0 }, ...this.chains, ending];
    this.tree = new Tree(byId("tree"), roots, (page) => this.ruleOf(page)?.name ?? "", (page) => this.go(page));
    byId("tree").lastElementChild.querySelector(".range").remove();
    byId("tree").firstElementChild.querySelector(".range").remove();
    const kind = contents.mixed ? "channels" : "pure maps";
    const primes = contents.prime ? `p = ${contents.prime}` : "every odd prime";
    const cases = this.hasCases ? ` in ${counted(contents.cases.length, "case", "cases")}` : "";
    byId("summary").textContent = `Checked: ${counted(this.end - 1, "step", "steps")}${cases}, ${primes}, ${kind}${contents.remark && `. ${contents.remark}`}`;
    byId("slider").max = byId("number").max = this.end;
    this.listen();
  }

  /**
   * @param {number} page
   * @returns {Rule | undefined}
   */
  ruleOf(page) {
    return this.contents.rules[this.contents.steps[page - 1]];
  }

  /**
   * A chunk's line holds the pages that are drawn already, if any are, and then the records of the others.
   * @param {number} number
   * @returns {Promise<Chunk>}
   */
  async chunk(number) {
    const [drawn, records] = this.packed[number].split(",");
    const { chunkPages } = this.contents;
    const { shapes, pages } = drawn ? await unpack(drawn) : { shapes: [], pages: Array(chunkPages).fill(null) };
    const reader = new RecordReader(bytesOf(records));
    return { shapes, pages: pages.map((page, index) => page ?? reader.step(this.ruleOf(number * chunkPages + index))) };
  }

  listen() {
    /** @type {Record<string, () => unknown>} */
    const actions = {
      Home: () => this.go(0),
      End: () => this.go(this.end),
      ArrowLeft: () => this.go(this.page - 1),
      ArrowRight: () => this.go(this.page + 1),
      PageUp: () => this.go(this.page - 10),
      PageDown: () => this.go(this.page + 10),
      ShiftArrowLeft: () => this.go(pathTo(this.chains, this.page - 1).at(-1)?.first ?? this.page - 1),
      ShiftArrowRight: () => this.go((pathTo(this.chains, this.page).at(-1)?.last ?? this.page) + 1),
      m: () => this.follow(!this.followsMatch),
      0: () => this.follow(false),
    };
    const buttons = { first: "Home", back: "ArrowLeft", forward: "ArrowRight", last: "End", zoom: "m" };
    for (const [id, key] of Object.entries(buttons)) byId(id).addEventListener("click", actions[key]);
    addEventListener("keydown", (event) => {
      const key = event.key.length === 1 ? event.key.toLowerCase() : (event.shiftKey ? "Shift" : "") + event.key;
      if (event.target === byId("number") || event.ctrlKey || event.altKey || event.metaKey || !actions[key]) return;
      event.preventDefault();
      actions[key]();
    });
    byId("slider").addEventListener("input", () => this.go(byId("slider").valueAsNumber));
    byId("number").addEventListener("change", () => this.go(byId("number").valueAsNumber));
    addEventListener("hashchange", () => this.go(Number(location.hash.slice(1))));
    addEventListener("resize", () => this.follow(this.followsMatch));
  }

  /** @param {boolean} followsMatch */
  follow(followsMatch) {
    this.followsMatch = followsMatch;
    this.camera.held = false;
    this.run.name = "";
    byId("zoom").setAttribute("aria-pressed", String(followsMatch));
    this.go(this.page);
  }

  /** @param {number} wanted */
  async go(wanted) {
    const page = (this.page = Math.max(0, Math.min(this.end, Math.round(wanted) || 0)));
    byId("slider").value = byId("number").value = page;
    const number = Math.floor(page / this.contents.chunkPages);
    if (this.unpacked?.number !== number) this.unpacked = { number, chunk: this.chunk(number) };
    const chunk = await this.unpacked.chunk;
    // The reader may have moved on meanwhile.
    if (page !== this.page) return;
    const stored = chunk.pages[page % this.contents.chunkPages];
    const { shapes, page: data } = "views" in stored ? neighbourhoodPage(stored, this.contents) : { ...chunk, page: stored };
    this.describe(page, data);
    this.draw(page, data, shapes);
    this.tree.reveal(page, true);
    byId("first").disabled = byId("back").disabled = page === 0;
    byId("last").disabled = byId("forward").disabled = page === this.end;
    document.body.dataset.page = String(page);
    // Browsers limit how often the address may change.
    clearTimeout(this.addressTimer);
    if (isWholeWindow) this.addressTimer = setTimeout(() => history.replaceState(null, "", `#${page}`), 200);
  }

  /**
   * @param {number} page
   * @param {Page} data
   */
  describe(page, data) {
    const rule = this.ruleOf(page);
    const { cases, assumptions } = this.contents;
    const factor = cases.every((each) => each.factor === cases[0].factor) || page > 0 ? cases[0].factor : "c";
    const relation = ["left = ", ...(factor === "1" ? [] : [maths(factor), " · "]), "right"];
    const claim = this.isEquality ? ["The claim: ", ...relation] : [`The claim: first = ${this.hasCases ? "each case's " : ""}last`];
    const ending = this.isEquality ? ["The sides meet: ", ...relation] : ["The result"];
    if (this.hasCases) ending.unshift("Case 1. ");
    byId("title").replaceChildren(...(rule ? [`Step ${page}: ${rule.name}`] : page === 0 ? claim : ending));
    const path = pathTo(this.chains, page).slice(this.isEquality || this.hasCases ? 0 : 1).map((branch) => branch.name.replace(/^(Case \d+):.*/, "$1"));
    const meeting = this.isEquality && page === this.end ? "Vertices in the same place correspond." : "";
    byId("path").textContent = (path.length > 8 ? [...path.slice(0, 4), "…", ...path.slice(-3)] : path).join(" › ") || meeting;
    byId("notice").textContent = data.whole === false ? "Neighbourhood of the step; +n counts legs not shown" : "";
    byId("zoom").hidden = byId("rule").hidden = !rule;
    byId("details").hidden = !rule && !assumptions;
    // The picture is zxp's own SVG, in which every name is already escaped.
    byId("rule").innerHTML = rule?.picture ?? "";
    byId("statement").textContent = rule?.statement ?? "";
    /** @type {(pairs?: [string, string][]) => string} */
    const listed = (pairs = []) => pairs.map(([name, value]) => `${name} = ${value}`.replaceAll(" ", "\u00a0")).join(",\u2002");
    /** @type {(formulas: string[]) => HTMLElement | false} */
    const all = (formulas) => formulas.length > 0 && maths(formulas.join(",\u2003"));
    const own = rule && this.hasCases ? cases[this.chains.indexOf(pathTo(this.chains, page)[0])].guards : [];
    const listOfCases = rule || !this.hasCases ? [] : cases.map(({ guards, factor: c }, index) =>
      [`Case ${index + 1}`, all(this.isEquality && c !== "1" ? [...guards, `with the factor c = ${c}`] : guards)]);
    const facts = {
      Assuming: all([...assumptions ?? [], ...own]),
      Where: all(data.letters ?? []),
      ...Object.fromEntries(listOfCases),
      "Rests on": rule?.basis,
      Vertices: listed(data.at),
      Values: listed(data.values),
      "Scalar factor": data.factor && maths(data.factor),
    };
    const rows = Object.entries(facts).flatMap(([name, fact]) => (fact ? [element("dt", name), element("dd", fact)] : []));
    byId("values").replaceChildren(...rows);
  }

  /**
   * @param {number} page
   * @param {Page} data
   * @param {Shape[]} shapes
   */
  draw(page, data, shapes) {
    const claim = this.isEquality ? ["Left side", "Right side"] : ["First diagram", this.hasCases ? "Last diagram of case 1" : "Last diagram"];
    const ending = this.isEquality ? ["Left side, rewritten", "Right side, rewritten"] : ["Last diagram"];
    const headings = page === 0 ? claim : page === this.end ? ending : ["Before", "After"];
    this.figures.forEach((figure, index) => {
      const [pane, svg] = [data.panes[index], this.camera.panes[index]];
      figure.hidden = !pane;
      if (!pane) return;
      const edges = pane.size[1] === null ? "" : `, ${counted(pane.size[1], "edge", "edges")}`;
      const size = counted(pane.size[0], "vertex", "vertices") + edges;
      const caption = [element("strong", headings[index]), element("span", size), element("span", "scalar ", maths(pane.scalar))];
      figure.firstElementChild?.replaceChildren(...caption);
      svg.setAttribute("aria-label", `${headings[index]}: ${size}`);
      if (pane.scene?.kinds.length) return paint(svg, pane.scene, shapes);
      svg.replaceChildren(svgElement("text", { fill: "#555" }));
      svg.children[0].textContent = pane.scene ? "(empty)" : "Too large to draw whole";
    });
    this.aim(page, data, shapes);
  }

  /**
   * Along a run of whole diagrams the camera only ever draws back, so that the vertices stay put on the screen too.
   * @param {number} page
   * @param {Page} data
   * @param {Shape[]} shapes
   */
  aim(page, data, shapes) {
    const name = data.whole ? pathTo(this.chains, page).slice(0, this.hasCases && this.isEquality ? 2 : 1).map(({ name }) => name).join() : `page ${page}`;
    const continues = name === this.run.name;
    if (continues && this.camera.held) return;
    const scenes = data.panes.flatMap((pane) => pane.scene ?? []);
    const [old, now] = [this.run.box, boundsOf(scenes, shapes, false)];
    const [left, top] = [Math.min(old.left, now.left), Math.min(old.top, now.top)];
    const grown = { left, top, right: Math.max(old.right, now.right), bottom: Math.max(old.bottom, now.bottom) };
    this.run = { name, box: continues ? grown : now };
    const box = this.followsMatch ? boundsOf(scenes, shapes, true) : this.run.box;
    const room = byId("panes").getBoundingClientRect();
    /** @type {(width: number, height: number) => number} */
    const scale = (width, height) => Math.min(1.3, width / (box.right - box.left), (height - 30) / (box.bottom - box.top));
    byId("panes").classList.toggle("stacked", scale(room.width, room.height / 2) > scale(room.width / 2, room.height));
    const own = data.panes.map((pane) => boundsOf(pane.scene ? [pane.scene] : [], shapes, false));
    this.camera.fit(page === 0 ? own : own.map(() => box), 1.6);
  }
}

async function start() {
  const [contents, ...chunks] = byId("data").textContent.trim().split("\n");
  await new Viewer(await unpack(contents), chunks).go(Number(location.hash.slice(1)));
}

start().catch((error) => {
  byId("title").textContent = `This page cannot be read: ${error}`;
});
