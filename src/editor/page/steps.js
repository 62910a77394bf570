// The proof so far: how it stands, its cases, and the moves from each end.

/** @import { Child } from "./dom.js" */
/** @import { Outline, Row, View } from "./types.js" */
import { goalDialog, guardDialog, saveDialog, searchDialog } from "./dialogs.js";
import { badge, button, byId, counted, el, keyed, prose, refill } from "./dom.js";
import { act } from "./server.js";

/**
 * @param {string} key
 * @param {Record<string, unknown>} place
 * @param {boolean} isCurrent
 * @param {Child[]} content
 */
function row(key, place, isCurrent, ...content) {
  const onclick = () => act({ do: "go", ...place });
  const element = keyed(key, el("button", { className: "row", ariaCurrent: String(isCurrent), onclick }, ...content));
  element.title = element.querySelector("code")?.textContent ?? "";
  return element;
}

/** @param {Row} move */
function falseMark({ false_rules }) {
  return (
    false_rules.length > 0 && Object.assign(badge("✗ false", "false"), { title: `It uses ${false_rules.join(", ")}` })
  );
}

/**
 * @param {Outline} outline
 * @param {string | null} difference why the goal is out of reach
 * @param {() => unknown} normalise
 */
function status({ cases, instance }, difference, normalise) {
  const states = cases.map(({ closure }) => closure.state);
  const [hasGoal, isFalse] = [states[0] !== "no_goal", cases.some((one) => one.is_false)];
  const closed = states.filter((state) => state === "met" || state === "up_to").length;
  const isJoined = closed === cases.length;
  const factors = cases.flatMap(({ closure }) => closure.factor ?? []);
  let [heading, words] = [
    "Goal not reached yet",
    cases.length > 1
      ? `${closed} of ${cases.length} cases are closed.`
      : "Rewrite either end until the two are the same.",
  ];
  if (!hasGoal) [heading, words] = ["No goal", "Rewrite freely, or set a diagram to reach."];
  else if (isJoined && isFalse) [heading, words] = ["✗ Not a proof", "The ends meet, but by a false rule."];
  else if (isJoined && factors.length)
    [heading, words] = [
      "Equal up to a scalar",
      `The diagram is \`${factors[0]}\` times the goal${cases.length > 1 ? ", in one case" : ""}.`,
    ];
  else if (isJoined)
    [heading, words] = [
      "✓ The goal is reached",
      cases.length > 1 ? `The ends meet in all ${cases.length} cases.` : "The two ends are the same diagram.",
    ];
  else if (difference)
    [heading, words] = ["✗ The goal is out of reach", "No true rule can join the two, since they differ."];
  return el(
    "div",
    { id: "status", className: isJoined && !isFalse ? "status met" : "status", role: "status" },
    el("h2", {}, heading),
    el("p", { className: "soft" }, prose(words)),
    !isJoined && difference && el("p", { className: "note" }, prose(difference)),
    isFalse &&
      !isJoined &&
      el("p", { className: "note bad" }, "A step uses a false rule, so this cannot be saved as a proof."),
    instance &&
      el(
        "p",
        { className: "soft" },
        `This is one instance of ${instance}. Give values by the rule's own names, and the lemma will be for all.`,
      ),
    el(
      "div",
      { className: "buttons" },
      !hasGoal && button("Set a goal…", goalDialog),
      isJoined && !isFalse && button("Save the proof…", () => saveDialog("proof"), { className: "primary" }),
      hasGoal &&
        states.some((state) => state !== "met") &&
        button("Search…", searchDialog, { title: "Look for a chain of rules that joins the ends" }),
      states.some((state) => state !== "met") &&
        button(hasGoal ? "Normalise both" : "Normalise", normalise, { title: "Rewrite to the canonical form" }),
    ),
  );
}

/** @param {Outline} outline */
function cases({ cases: all, case: current }) {
  const marks = {
    met: badge.bind(null, "✓ closed", "good"),
    up_to: badge.bind(null, "up to a scalar"),
    apart: badge.bind(null, "open"),
    no_goal: () => null,
  };
  return [
    el("h3", {}, "Cases"),
    ...all
      .filter(({ guard }) => guard)
      .map((one) =>
        row(
          `case ${one.case}`,
          { case: one.case },
          one.case === current,
          el("code", {}, one.guard),
          one.is_false ? badge("✗ false", "false") : marks[one.closure.state](),
        ),
      ),
    el(
      "div",
      { className: "buttons" },
      button("Split…", () => guardDialog("split")),
      button("Assume…", () => guardDialog("assume")),
      current > 0 &&
        button("Unsplit", () => act({ do: "unsplit" }), { title: "Splitting on the same again brings the cases back" }),
    ),
  ];
}

/**
 * The steps of the move that is shown, under the strategies that made them.
 * @param {Outline} outline
 * @param {Row} move
 */
function inside({ inside: lines, end, ends }, { node, steps }) {
  const items = lines.flatMap(({ number, label, within, is_false }, at) => {
    const stage = within.slice(-2).join(" › ");
    const line = row(
      `step ${number}`,
      { end, spot: { node, steps: number } },
      number === (ends[end].at.steps ?? steps),
      el("span", { className: "number" }, String(number)),
      el("code", {}, label),
      is_false && badge("✗ false", "false"),
    );
    return [
      stage &&
        `${lines[at - 1]?.within}` !== `${within}` &&
        el("p", { className: "stage", title: within.join(" › ") }, stage),
      line,
    ];
  });
  const leap = (/** @type {number} */ number) =>
    row(`leap ${number}`, { end, spot: { node, steps: number } }, false, `… step ${number}`);
  return el(
    "div",
    { className: "inside" },
    lines[0].number > 1 && leap(1),
    ...items,
    lines.at(-1)?.number !== steps && leap(steps),
  );
}

/**
 * @param {Outline} outline
 * @param {number} end
 */
function moves(outline, end) {
  const { rows, at } = outline.ends[end];
  const items = rows.map((move, number) => {
    const isHere = end === outline.end && at.node === move.node;
    const branches = move.branches.map((branch) => {
      const place = { end, spot: { node: branch.node } };
      const element = row(
        `${end} ${branch.node}`,
        place,
        false,
        "↳",
        el("code", {}, branch.label),
        falseMark(branch),
        badge(branch.steps > 1 ? `${branch.steps} undone` : "undone"),
      );
      element.classList.add("branch");
      return element;
    });
    const line = row(
      `${end} ${move.node}`,
      { end, spot: { node: move.node } },
      isHere,
      el("span", { className: "number" }, number ? String(number) : "●"),
      number ? el("code", {}, move.label) : end ? "The goal" : "The diagram",
      falseMark(move),
      move.steps > 1 && badge(counted(move.steps, "step")),
    );
    return el("li", {}, line, isHere && outline.inside.length > 0 && inside(outline, move), ...branches);
  });
  return [
    el("h3", {}, outline.ends.length === 1 ? "Steps" : end ? "From the goal" : "From the diagram"),
    el("ol", { id: `moves-${end}` }, ...items),
  ];
}

/**
 * @param {View} view
 * @param {string | null} difference
 * @param {() => unknown} normalise
 */
export function showSteps({ outline, shelf }, difference, normalise) {
  const panel = byId("steps");
  const scrolled = panel.querySelector(".inside")?.scrollTop ?? 0;
  const earlier = shelf.map((count, attempt) => {
    const onclick = () => act({ do: "restore", attempt });
    return el(
      "button",
      { className: "row", title: "Go back to that diagram and its steps", onclick },
      `Proof ${attempt + 1}`,
      badge(counted(count, "move")),
    );
  });
  refill(
    panel,
    ...(outline
      ? [
          status(outline, difference, normalise),
          ...(outline.has_symbols ? cases(outline) : []),
          ...outline.ends.flatMap((_, end) => moves(outline, end)),
        ]
      : []),
    earlier.length > 0 && el("h3", {}, "Earlier proofs"),
    ...earlier,
  );
  panel.querySelector(".inside")?.scrollTo(0, scrolled);
  [...panel.querySelectorAll("ol [aria-current=true]")].at(-1)?.scrollIntoView({ block: "nearest" });
}
