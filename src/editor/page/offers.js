// The rules that apply at the selection, and why the others do not.

/** @import { Canvas } from "./canvas.js" */
/** @import { Answer, Offer, Selection } from "./types.js" */
import { badge, button, byId, el, fill, inputById, keyed, prose, refill, toast, walkable } from "./dom.js";
import { entryOf, picture, title } from "./pictures.js";
import { askFor, closePopover, openPopover } from "./question.js";
import { act, briefly, send, state, whenIdle } from "./server.js";

/** The most cards under one heading, until the user asks for the rest. */
const LISTED = 12;
const HEADINGS = {
  Exact: "At the selection",
  Beyond: "With its neighbours",
  Within: "At part of it",
  Anywhere: "Out of nothing",
};

/**
 * Ways to settle the guards that the assumptions leave open.
 * @param {string[]} guards
 */
export function settle(guards) {
  return (
    guards.length > 0 &&
    el(
      "div",
      {},
      ...guards.map((guard) =>
        el(
          "div",
          { className: "buttons" },
          prose(`It is open whether \`${guard}\`.`),
          button("Split into cases", () => act({ do: "split", on: guard })),
          button("Assume it", () => act({ do: "assume", guard })),
        ),
      ),
    )
  );
}

export class Offers {
  /** @param {Canvas} canvas */
  constructor(canvas) {
    this.canvas = canvas;
    this.list = walkable(byId("offers"));
    /** @type {Selection} */
    this.selection = { vertices: [], edge: null };
    /** @type {Offer[]} */
    this.offers = [];
    /** @type {Set<string>} the headings whose cards are all shown */
    this.unfolded = new Set();
    /** Settles when the list is that of the selection. */
    this.ready = Promise.resolve();
    inputById("filter").addEventListener("input", () => this.show());
    inputById("filter").addEventListener("keydown", (event) => {
      if (event.key !== "Enter" && event.key !== "ArrowDown") return;
      event.preventDefault();
      this.focus();
    });
  }

  async focus() {
    await this.ready;
    this.list.querySelector("button")?.focus();
  }

  refresh() {
    const { vertices, edge } = this.canvas.selection;
    const selection = (this.selection = {
      vertices,
      edge,
      in_sight: vertices.length || edge ? [] : this.canvas.inSight(),
    });
    const isWanted = () => this.selection === selection && state.view.outline !== null;
    this.list.ariaBusy = "true";
    // What applies anywhere can wait, and must not hold up the next click.
    const isOpen = !vertices.length && !edge;
    if (isOpen) this.offers = [];
    if (isOpen) this.show();
    this.ready = (isOpen ? whenIdle : send)({ do: "offers", selection }, isWanted).then(({ result }) => {
      if (this.selection !== selection) return;
      this.offers = /** @type {Offer[]} */ (result ?? []);
      this.unfolded.clear();
      this.list.ariaBusy = "false";
      this.show();
      this.list.scrollTop = 0;
    });
  }

  show() {
    const words = inputById("filter").value.toLowerCase().split(/\s+/).filter(Boolean);
    const isSought = (/** @type {string} */ rule) =>
      words.every((word) => `${rule} ${entryOf(rule)?.doc}`.toLowerCase().includes(word));
    const isOpen = !this.selection.vertices.length && !this.selection.edge;
    const sections = Object.entries(HEADINGS).flatMap(([reach, heading]) =>
      this.section(
        isOpen && reach === "Within" ? "Somewhere in the diagram" : heading,
        this.offers
          .filter((offer) => offer.reach === reach && isSought(offer.rule))
          .map((offer) => () => this.card(offer)),
      ),
    );
    const offered = new Set(this.offers.map((offer) => offer.rule));
    const rules = [...state.catalogue.values()]
      .filter((entry) => entry.statement)
      .toSorted((a, b) => Number(a.built_in) - Number(b.built_in));
    const others = rules
      .flatMap(({ name }) => [name, `~${name}`])
      .filter((rule) => !offered.has(rule) && isSought(rule));
    const isNamed = (/** @type {string} */ rule) =>
      Number(words.some((word) => rule.replace("~", "") === word.replace("~", "")));
    const missing = this.section(
      isOpen ? "Other rules" : "Do not apply here",
      others.toSorted((a, b) => isNamed(b) - isNamed(a)).map((rule) => () => this.excuse(rule)),
      words.length ? LISTED : 0,
    );
    refill(
      this.list,
      isOpen &&
        el("p", {}, "Select vertices or a wire to see the rules that apply there, or drag one vertex onto another."),
      !isOpen && !this.offers.length && el("p", {}, "No rule applies here."),
      ...sections,
      ...missing,
    );
  }

  /**
   * @param {string} heading
   * @param {(() => HTMLElement)[]} cards
   */
  section(heading, cards, listed = LISTED) {
    const shown = this.unfolded.has(heading) ? cards : cards.slice(0, listed);
    const unfold = () => {
      this.unfolded.add(heading);
      this.show();
    };
    const more =
      shown.length < cards.length &&
      button(listed ? `Show ${cards.length - listed} more` : "Show them, and ask why", unfold, { className: "link" });
    return cards.length ? [el("h3", {}, heading), ...shown.map((card) => card()), more] : [];
  }

  /**
   * @param {Offer} offer
   * @param {"list" | "popover"} where
   */
  card(offer, where = "list") {
    const { canvas, selection } = this;
    const { rule, sites, is_false } = offer;
    /** @type {(control: HTMLButtonElement, site: number) => HTMLButtonElement} */
    const pointing = (control, site) => {
      const show = () => canvas.showMatch(sites[site]);
      const hide = () => byId("popover").querySelector("form") || canvas.showMatch(null);
      return Object.assign(control, {
        onpointerenter: show,
        onfocus: show,
        onpointerleave: hide,
        onblur: hide,
        onclick: () => this.choose(offer, site, selection),
      });
    };
    const asks = [...sites[0].values.map(([name]) => name), ...(sites[0].forks.length ? ["legs"] : [])];
    const main = el(
      "button",
      { title: entryOf(rule)?.doc },
      title(rule, asks.length > 0 && badge(`asks ${asks.join(", ")}`), rule.startsWith("~") && badge("right to left")),
      picture(rule, where),
    );
    const others = sites.slice(1).map(({ vertices, edges }, at) => {
      const place = (vertices.length ? vertices : edges.flat()).join(", ");
      const isSameAsEarlier = sites
        .slice(0, at + 1)
        .some((site) => `${site.vertices} ${site.edges}` === `${vertices} ${edges}`);
      return pointing(el("button", {}, isSameAsEarlier || !place ? `way ${at + 2}` : place), at + 1);
    });
    const card = el(
      "div",
      { className: is_false ? "card false" : "card" },
      pointing(keyed(rule, main), 0),
      others.length > 0 && el("div", { className: "buttons" }, el("span", { className: "soft" }, "or"), ...others),
    );
    card.dataset.rule = rule;
    return card;
  }

  /**
   * The card of a rule that does not apply.
   * @param {string} rule
   */
  excuse(rule) {
    const why = el("div", { className: "why", role: "status", hidden: true });
    const ask = async () => {
      /** @type {Answer<string>} */
      const answer = await send({ do: "why", rule, selection: this.selection });
      fill(
        Object.assign(why, { hidden: false }),
        el("div", { className: "note" }, prose(answer.result ?? briefly(answer)), settle(answer.open ?? [])),
      );
    };
    const main = keyed(
      rule,
      el("button", { title: entryOf(rule)?.doc, onclick: ask }, title(rule, badge("why not?")), picture(rule)),
    );
    const card = el("div", { className: entryOf(rule)?.false_rules.length ? "card false" : "card" }, main, why);
    card.dataset.excuse = rule;
    return card;
  }

  /**
   * @param {Offer} offer
   * @param {number} site
   * @param {Selection} selection
   */
  async choose({ rule, sites }, site, selection) {
    if (selection !== this.selection) return;
    const apply = async (answers = {}) => {
      // A second click must not count for the next diagram.
      const answer = await send(
        { do: "apply", selection, pick: { rule, site, ...answers } },
        () => selection === this.selection,
      );
      if (answer.error) return answer;
      inputById("filter").value = "";
      this.canvas.element.focus();
      return answer;
    };
    if (sites[site].values.length || sites[site].forks.length)
      return askFor(this.canvas, rule, sites[site], apply, settle);
    const answer = await apply();
    if (answer.error) toast(briefly(answer), true);
  }

  /**
   * Offers, beside them, the rules that take both.
   * @param {string[]} pair
   */
  async forPair(pair) {
    this.canvas.select(pair);
    await this.ready;
    if (`${this.selection.vertices}` !== `${pair}`) return;
    const both = this.offers.filter((offer) => offer.reach === "Exact" || offer.reach === "Beyond").slice(0, LISTED);
    const words = both.length ? `Rules that take ${pair.join(" and ")}` : `No rule takes both ${pair.join(" and ")}.`;
    const cards = walkable(el("div", {}, ...both.map((offer) => this.card(offer, "popover"))));
    const close = el(
      "div",
      { className: "buttons" },
      button("Close", () => closePopover(this.canvas)),
    );
    openPopover(this.canvas, pair, words, el("h2", {}, words), el("p"), cards, close);
  }
}
