// Rewriting and proving: the canvas with its rules, strategies and steps.

/** @import { Hand, Press } from "./pointer.js" */
/** @import { Action, Answer, Point, Vertex, View } from "./types.js" */
import { Canvas } from "./canvas.js";
import { strategyDialog } from "./dialogs.js";
import { button, byId, counted, el, fill, inputById, prose, toast, walkable } from "./dom.js";
import { Offers, settle } from "./offers.js";
import { closePopover } from "./question.js";
import { act, send, state, whenIdle } from "./server.js";
import { showSteps } from "./steps.js";
import { texts } from "./text.js";

/** @implements {Hand} */
export class Proving {
  /** @param {Canvas} canvas */
  constructor(canvas) {
    this.canvas = canvas;
    this.offers = new Offers(canvas);
    this.otherEnd = new Canvas(/** @type {SVGSVGElement} */ (byId("other").querySelector("svg")));
    /** The two texts that were last compared, and how they differ in meaning. */
    this.comparison = { of: "", difference: /** @type {string | null} */ (null) };
    walkable(byId("steps"));
    byId("other").addEventListener("click", () => act({ do: "go", end: 1 - (state.view.outline?.end ?? 0) }));
    byId("back").addEventListener("click", () => act({ do: "step", later: false }));
    byId("forward").addEventListener("click", () => act({ do: "step", later: true }));
    byId("strategies").addEventListener("click", () =>
      strategyDialog((name) => this.run((inputById("typed").value = name))),
    );
    byId("typed").addEventListener("input", () => (byId("failure").hidden = true));
    byId("strategy").addEventListener("submit", (event) => {
      event.preventDefault();
      const strategy = inputById("typed").value.trim();
      if (strategy) this.run(strategy);
      else byId("strategies").click();
    });
    byId("as-text").addEventListener("click", () => {
      const isShown = byId("text-step").hidden === true;
      [byId("as-text").ariaPressed, byId("text-step").hidden, byId("offers").hidden] = [
        String(isShown),
        !isShown,
        isShown,
      ];
      texts.step.show(state.view.step_text ?? "", true);
    });
  }

  /** @param {string} strategy */
  async run(strategy) {
    const { result } = await this.attempt({ do: "run", strategy });
    if (result === 0) toast("The strategy found nothing to do.");
    else if (typeof result === "number") toast(`${counted(result, "step")}. Go through them with ◀ and ▶.`);
  }

  /**
   * Shows a failure above the strategy.
   * @param {Action} action
   * @returns {Promise<Answer<unknown>>}
   */
  async attempt(action) {
    const answer = await send(action);
    const close = button("Close", () => (byId("failure").hidden = true), { className: "link" });
    fill(
      byId("failure"),
      el("pre", {}, answer.error?.replace(/^<strategy>:\d+:\d+: /gm, "")),
      settle(answer.open ?? []),
      close,
    );
    byId("failure").hidden = !answer.error;
    return answer;
  }

  /** @param {View} view */
  show(view) {
    const { outline, canvas: scene, other_end, obstacle } = view;
    closePopover(this.canvas);
    this.canvas.showMatch(null);
    this.canvas.element.classList.remove("adding");
    byId("failure").hidden = byId("problem").hidden = true;
    const isEmpty = scene?.total === 0 && view.moves === 0;
    byId("blank").hidden = !obstacle && !isEmpty;
    const back = () => act({ do: "show", mode: "draw", pane: obstacle?.pane });
    fill(
      byId("blank"),
      el("h2", {}, obstacle ? `The ${obstacle.pane} is not ready` : "The diagram is empty"),
      ...(obstacle?.marks ?? []).slice(0, 4).map(({ message }) => el("p", {}, prose(message))),
      el("p", {}, button("Go to the drawing", back, { className: "primary" })),
    );
    /** @type {(words: string, html: string | undefined) => HTMLElement | null} */
    const part = (words, html) => (html ? el("span", {}, words, Object.assign(el("b"), { innerHTML: html })) : null);
    const prime =
      scene &&
      el(
        "span",
        {},
        scene.prime === "p" ? "every odd prime" : `p = ${scene.prime}`,
        /^mixed$/m.test(view.step_text ?? "") && ", a channel",
      );
    fill(byId("caption"), prime, part("scalar ", scene ? scene.scalar || "1" : ""), part("where ", scene?.assumptions));
    byId("other").hidden = !other_end;
    if (other_end) {
      fill(
        /** @type {Element} */ (byId("other").firstElementChild),
        outline?.end ? "The diagram's end" : "The goal's end",
        " · click to work there",
      );
      this.otherEnd.paint(other_end, false);
      this.otherEnd.camera.fit(other_end, 0);
    }
    if (!byId("text-step").hidden) texts.step.show(view.step_text ?? "", true);
    const here = outline?.ends[outline.end];
    inputById("back").disabled = !here?.at.node;
    inputById("forward").disabled = !here || (here.at.steps === null && here.at.node === here.rows.at(-1)?.node);
    this.compare(view);
    this.showSteps();
    this.selected();
  }

  showSteps() {
    showSteps(state.view, this.comparison.difference, () => this.attempt({ do: "normalise" }));
  }

  /** @param {View} view */
  async compare(view) {
    const of = view.has_goal && view.outline ? `${texts.diagram.text}\0${texts.goal.text}` : "";
    if (of === this.comparison.of) return;
    const comparison = (this.comparison = { of, difference: /** @type {string | null} */ (null) });
    if (!of) return;
    /** @type {Answer<string | null>} */
    const { result } = await whenIdle({ do: "compare" }, () => this.comparison === comparison);
    comparison.difference = result ?? null;
    if (result && this.comparison === comparison && state.view.mode === "prove") this.showSteps();
  }

  selected() {
    closePopover(this.canvas);
    this.offers.refresh();
  }

  press() {
    return null;
  }

  /** @param {Record<string, Point>} places */
  shift(places) {
    act({ do: "shift", places });
  }

  /**
   * @param {Vertex} dragged
   * @param {Vertex} target
   */
  drop(dragged, target) {
    this.offers.forPair([target.name, dragged.name]);
  }

  /** @param {Press} press */
  twice({ vertex }) {
    if (vertex && this.canvas.scene.total === this.canvas.scene.vertices.length) this.offers.focus();
  }

  /** @param {KeyboardEvent} event */
  key(event) {
    if (event.key === "Delete") toast("Here a diagram changes only by rules. To change it freely, go to Draw.");
    if (event.key !== "Enter") return false;
    this.offers.focus();
    return true;
  }
}
