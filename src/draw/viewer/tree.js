// The side tree of strategies. Rows are made when their parent opens, so a long proof costs nothing at first.

/**
 * @typedef {object} Branch
 * @property {string} name
 * @property {number} first its first page
 * @property {number} last its last page
 * @property {Branch[]} [groups] the strategies directly inside it; a single page has none
 * @property {Branch[]} [children] its rows, once it has been opened
 * @property {HTMLElement} [item]
 * @property {boolean} [chosen] whether the reader opened or folded it, which stepping then respects
 * @typedef {[name: string, start: number, end: number, depth: number]} Group
 */

/** The most rows under one parent; more are gathered into runs. */
const ROWS = 100;

/**
 * @param {string} name
 * @param {number} before the pages before the chain's first step
 * @param {{length: number, groups: Group[]}} chain
 * @returns {Branch}
 */
function chainBranch(name, before, chain) {
  /** @type {Branch[]} */
  const open = [{ name, first: before, last: before + chain.length - 1, groups: [] }];
  const top = chain.groups[0]?.[3] ?? 0;
  for (const [name, start, end, depth] of chain.groups) {
    const branch = { name, first: before + start, last: before + end - 1, groups: [] };
    open.length = depth - top + 1;
    open[depth - top].groups?.push(branch);
    open.push(branch);
  }
  return open[0];
}

/**
 * The strategies that a page lies in, outermost first.
 * @param {Branch[]} branches
 * @param {number} page
 * @returns {Branch[]}
 */
function pathTo(branches, page) {
  const path = [];
  for (let inner; (inner = branches.find(({ first, last }) => first <= page && page <= last)); ) {
    path.push(inner);
    branches = inner.groups ?? [];
  }
  return path;
}

class Tree {
  /**
   * @param {HTMLElement} list
   * @param {Branch[]} roots
   * @param {(page: number) => string} nameOf
   * @param {(page: number) => void} go
   */
  constructor(list, roots, nameOf, go) {
    this.list = list;
    this.roots = roots;
    this.nameOf = nameOf;
    this.go = go;
    this.page = 0;
    /** @type {Branch[]} */
    this.revealed = [];
    list.append(...roots.map((root) => this.row(root)));
  }

  /**
   * @param {Branch} branch
   * @returns {HTMLElement}
   */
  row(branch) {
    const row = document.createElement("div");
    row.className = "row";
    /** @type {(tag: string, className: string, textContent: string) => HTMLElement} */
    const add = (tag, className, textContent) =>
      row.appendChild(Object.assign(document.createElement(tag), { className, textContent }));
    if (branch.groups) {
      const fold = add("button", "fold", "");
      fold.setAttribute("aria-label", `Fold or open ${branch.name}`);
      fold.setAttribute("aria-expanded", "false");
      fold.addEventListener("click", () => {
        branch.chosen = true;
        this.setOpen(branch, !this.isOpen(branch));
        this.reveal(this.page, false);
      });
    }
    add("button", "jump", branch.name).addEventListener("click", () => this.go(branch.first));
    const { first, last } = branch;
    add("span", "range", first < last ? `${first}–${last}` : first === last ? String(first) : "");
    branch.item = document.createElement("li");
    branch.item.append(row);
    return branch.item;
  }

  /**
   * @param {Branch} branch
   * @returns {boolean}
   */
  isOpen(branch) {
    return branch.item?.querySelector(":scope > ul")?.hasAttribute("hidden") === false;
  }

  /**
   * @param {Branch} branch
   * @param {boolean} open
   */
  setOpen(branch, open) {
    if (!branch.groups || !branch.item) return;
    if (!branch.children) {
      branch.children = this.childrenOf(branch);
      branch.item.appendChild(document.createElement("ul")).append(...branch.children.map((child) => this.row(child)));
    }
    branch.item.querySelector(":scope > ul")?.toggleAttribute("hidden", !open);
    branch.item.querySelector(".fold")?.setAttribute("aria-expanded", String(open));
  }

  /**
   * @param {Branch} branch
   * @returns {Branch[]}
   */
  childrenOf({ first, last, groups = [] }) {
    /** @type {Branch[]} */
    const rows = [];
    for (let page = first, next = 0; page <= last; page = rows[rows.length - 1].last + 1) {
      rows.push(groups[next]?.first === page ? groups[next++] : { name: this.nameOf(page), first: page, last: page });
    }
    if (rows.length <= ROWS) return rows;
    const size = ROWS ** Math.ceil(Math.log(rows.length) / Math.log(ROWS) - 1 - 1e-9);
    return Array.from({ length: Math.ceil(rows.length / size) }, (_, index) => {
      const run = rows.slice(index * size, (index + 1) * size);
      return { name: "…", first: run[0].first, last: run[run.length - 1].last, groups: run.filter((row) => row.groups) };
    });
  }

  /**
   * Marks the row of a page, opening the way to it and closing what was opened for the last one.
   * @param {number} page
   * @param {boolean} scroll
   */
  reveal(page, scroll) {
    this.page = page;
    for (const branch of this.revealed) {
      branch.item?.firstElementChild?.classList.remove("current");
      if (!branch.chosen && (page < branch.first || page > branch.last)) this.setOpen(branch, false);
    }
    this.revealed = [];
    for (let rows = this.roots, inner; (inner = rows.find(({ first, last }) => first <= page && page <= last)); ) {
      this.revealed.push(inner);
      if (!inner.chosen) this.setOpen(inner, true);
      rows = (this.isOpen(inner) && inner.children) || [];
    }
    const row = this.revealed.at(-1)?.item?.firstElementChild;
    row?.classList.add("current");
    if (!scroll || !row) return;
    // `scrollIntoView` would also scroll a page that this one is framed in.
    const [own, room] = [row.getBoundingClientRect(), this.list.getBoundingClientRect()];
    this.list.scrollTop += Math.min(own.top - room.top, Math.max(0, own.bottom - room.top - this.list.clientHeight));
  }
}
