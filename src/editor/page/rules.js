// Writing rules: the errors in the text, and a picture and a verdict for each rule.

/** @import { Answer, Entry, Mark, Report, Verdict, View } from "./types.js" */
import { saveDialog } from "./dialogs.js";
import { badge, button, byId, el, fill, inputById, prose, refill } from "./dom.js";
import { picture, title } from "./pictures.js";
import { act, state, whenIdle } from "./server.js";
import { texts } from "./text.js";

const LISTED = 40;
const SAMPLE = `## A green phase passes an antipode, and its first label changes sign.
rule pass { x -- Z(a, b) -- X -- y  =  x -- X -- Z(-a, b) -- y }

## A lemma is a rule with a derivation.
lemma straight { x -- X -- X -- Z -- y  =  x -- y } by g_elim; r_elim

strategy simplify = repeat (fusion | straight | pass)
`;

/**
 * What `check` has against a rule, with any diagrams folded away.
 * @param {string} details
 */
function objection(details) {
  const parts = details
    .replace(/^\S*:\d+:\d+: /, "")
    .replace(/\n {2}\|.*/g, "")
    .split("\n\n");
  const [diagrams, words] = [true, false].map((isDiagram) =>
    parts.filter((part) => part.startsWith("#") === isDiagram).join("\n\n"),
  );
  const folded = diagrams && el("details", {}, el("summary", {}, "The two sides there"), el("pre", {}, diagrams));
  return el("div", { className: "note bad" }, el("pre", {}, prose(words)), folded);
}

export class Rules {
  constructor() {
    /** @type {{report: Report | null}} */
    this.check = { report: null };
    this.isStale = true;
    byId("sample").addEventListener("click", () => texts.rules.append(SAMPLE));
    byId("save-rules").addEventListener("click", () => saveDialog("rules", true));
    byId("lookup").addEventListener("input", () => this.showCards());
  }

  /** @param {View} view */
  show(view) {
    const { file, is_changed } = view.sheets.rules;
    byId("rules-name").textContent = `${file ?? "Your rules"}${is_changed ? " •" : ""}`;
    byId("sample").hidden = texts.rules.text.trim() !== "";
    if (this.isStale) this.verify();
    this.showFaults();
    this.showCards();
  }

  async verify() {
    const check = (this.check = { report: /** @type {Report | null} */ (null) });
    this.isStale = false;
    /** @type {Answer<Report>} */
    const { result } = await whenIdle({ do: "check" }, () => this.check === check);
    check.report = result ?? null;
    if (this.check === check && state.view.mode === "rules") this.show(state.view);
  }

  showFaults() {
    // The report is about the last text that could be read.
    const { marks } = state.view;
    const { errors, warnings } = marks.length
      ? { errors: marks, warnings: [] }
      : (this.check.report ?? { errors: [], warnings: [] });
    texts.rules.complain(errors, warnings);
    const line = (/** @type {Mark} */ mark) => {
      const words = prose(`Line ${mark.line}: ${mark.message}${mark.help ? `; ${mark.help}` : ""}`);
      return el("li", {}, el("button", { className: "row", onclick: () => texts.rules.goTo(mark) }, words));
    };
    fill(byId("faults"), ...[...errors, ...warnings].map(line));
  }

  showCards() {
    const words = inputById("lookup").value.toLowerCase().split(/\s+/).filter(Boolean);
    const all = [...state.catalogue.values()];
    const own = all.filter((entry) => !entry.built_in);
    const sought = all.filter(
      ({ name, doc, built_in, keyword }) =>
        built_in &&
        (words.length ? words.every((word) => `${name} ${doc}`.toLowerCase().includes(word)) : keyword === "axiom"),
    );
    const verdicts = new Map(this.check.report?.verdicts.map((verdict) => [verdict.name, verdict]));
    const ownCards = [
      el("h3", {}, "Your rules"),
      state.view.marks.length > 0 &&
        own.length > 0 &&
        el("p", { className: "note" }, "The text has errors. These are the rules as they last stood."),
      !own.length &&
        el("p", {}, "Each rule that you write gets a picture and a verdict here, and is offered on the canvas."),
      ...own.map((entry) => this.card(entry, verdicts.get(entry.name))),
    ];
    const builtIn = [
      el("h3", {}, words.length ? "Built in" : "The axioms"),
      ...sought.slice(0, LISTED).map((entry) => this.card(entry)),
    ];
    refill(byId("cards"), ...(words.length ? [...builtIn, ...ownCards] : [...ownCards, ...builtIn]));
  }

  /**
   * @param {Entry} entry
   * @param {Verdict} [verdict]
   */
  card({ name, keyword, doc, statement, built_in, false_rules }, verdict) {
    const isFalse = false_rules.length > 0;
    const isGood = verdict && ["proved", "derived", "axiom", "definition"].includes(verdict.standing);
    const standing = verdict
      ? badge(
          `${verdict.is_failure ? "✗ " : isGood ? "✓ " : ""}${verdict.standing}`,
          verdict.is_failure ? "false" : isGood ? "good" : "",
        )
      : null;
    const card = el(
      "div",
      { className: isFalse ? "card false" : "card" },
      title(name, !isFalse && (standing ?? badge(statement && !built_in ? "checking…" : keyword))),
      doc && el("p", { className: "soft" }, prose(doc)),
      statement && picture(name),
      built_in && statement && el("pre", { className: "soft" }, statement),
      verdict && !isFalse && el("p", { className: "soft" }, verdict.evidence),
      verdict?.details && objection(verdict.details),
      !built_in &&
        statement &&
        !isFalse &&
        verdict?.standing !== "derived" &&
        el(
          "p",
          {},
          button("Derive it on the canvas", () => act({ do: "goal_rule", rule: name }), { className: "link" }),
        ),
    );
    card.dataset.rule = name;
    return card;
  }
}
