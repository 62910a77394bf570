// The dialogs: opening, saving, goals, cases, search, strategies and keys.

/** @import { Child } from "./dom.js" */
/** @import { Action, Answer, Files } from "./types.js" */
import { button, byId, el, fill, prose, toast, walkable } from "./dom.js";
import { title } from "./pictures.js";
import { briefly, send, state } from "./server.js";

class Dialog {
  /** @param {string} heading */
  constructor(heading, className = "") {
    this.failure = el("pre", { className: "note bad", role: "alert", hidden: true });
    this.form = el("form", { autocomplete: "off" });
    this.element = el(
      "dialog",
      { className, ariaLabel: heading, onclose: () => this.element.remove() },
      el("h2", {}, heading),
      this.form,
    );
  }

  /**
   * @param {Child[]} content
   * @param {string} [verb]
   * @param {() => unknown} [submit]
   */
  show(content, verb, submit) {
    const footer = el(
      "footer",
      {},
      verb && el("button", { className: "primary" }, verb),
      button(verb ? "Cancel" : "Close", () => this.element.close()),
    );
    fill(this.form, ...content, this.failure, footer);
    this.form.addEventListener("submit", (event) => {
      event.preventDefault();
      submit?.();
    });
    document.querySelector("dialog")?.close();
    document.body.appendChild(this.element).showModal();
    return this;
  }

  /**
   * Steps aside while the work goes on, so that it can be stopped, and comes back with an error.
   * @template T
   * @param {Action} action
   * @returns {Promise<Answer<T>>}
   */
  async try(action) {
    this.element.close();
    /** @type {Answer<T>} */
    const answer = await send(action);
    if (answer.error) this.complain(briefly(answer));
    else if (state.view.mode !== "rules") byId("canvas").focus();
    return answer;
  }

  /** @param {string} message */
  complain(message) {
    Object.assign(this.failure, { hidden: false, textContent: message });
    document.body.appendChild(this.element).showModal();
  }
}

/**
 * @param {string} words
 * @param {HTMLInputElement} input
 */
function field(words, input) {
  return el("label", { className: "field" }, words, Object.assign(input, { spellcheck: false }));
}

/**
 * @param {() => unknown} onclick
 * @param {Child[]} content
 */
function item(onclick, ...content) {
  return el("button", { type: "button", className: "row", onclick }, ...content);
}

/** @param {Child[]} items */
function list(items, className = "list") {
  return walkable(el("div", { className }, ...items));
}

/** @param {boolean} as_goal */
export async function openDialog(as_goal) {
  /** @type {Answer<Files>} */
  const { result } = await send({ do: "files" });
  if (!result) return;
  const dialog = new Dialog(as_goal ? "Open a file as the goal" : "Open", as_goal ? "" : "wide");
  const name = el("input", { name: "file", placeholder: "a diagram, circuit, code, proof or rules" });
  const flags = Object.entries({
    state: "Start from |0…0⟩",
    ignore_noise: "Leave out noise",
    drop_final_measurements: "Leave out final measurements",
  });
  const boxes = flags.map(([flag]) => el("input", { type: "checkbox", name: flag }));
  const open = (/** @type {string} */ file) =>
    dialog.try({
      do: "open",
      name: file,
      as_goal,
      options: Object.fromEntries(boxes.map((box) => [box.name, box.checked])),
    });
  const [files, fitting] = [
    list([]),
    () => result.files.filter((file) => file.toLowerCase().includes(name.value.trim().toLowerCase())),
  ];
  name.addEventListener("input", () => {
    const items = fitting()
      .slice(0, 200)
      .map((file) => item(() => open(file), el("code", {}, file)));
    fill(files, ...items, !items.length && el("p", { className: "soft" }, "No such file is listed."));
  });
  name.dispatchEvent(new Event("input"));
  const own = el(
    "div",
    {},
    field(`A file in ${result.folder}`, name),
    el("h3", {}, "Files"),
    files,
    el("h3", {}, "For a circuit"),
    ...boxes.map((box, at) => el("label", { className: "choice" }, box, flags[at][1])),
  );
  const when = (/** @type {number} */ seconds) =>
    new Date(1000 * seconds).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  const earlier = result.earlier.map(({ id, changed, title: words }) =>
    item(
      () => dialog.try({ do: "resume", id }),
      el("span", {}, words),
      el("span", { className: "soft" }, when(changed)),
    ),
  );
  const others = el(
    "div",
    {},
    el("h3", {}, "Examples"),
    list(
      state.view.examples.map((words, number) => item(() => dialog.try({ do: "example", number }), words)),
      "list tall",
    ),
    earlier.length > 0 && el("h3", {}, "Earlier work"),
    list(earlier),
    el(
      "div",
      { className: "buttons" },
      button("New drawing", () => dialog.try({ do: "new" })),
    ),
  );
  dialog.show([as_goal ? own : el("div", { className: "columns" }, own, others)], "Open", () =>
    open(fitting().length === 1 ? fitting()[0] : name.value.trim()),
  );
}

/** What can be saved: its name for the server, its words, and the end of its file's name. */
const KINDS = [
  ["diagram", "The diagram", ".zx"],
  ["goal", "The goal", "_goal.zx"],
  ["step", "The diagram at this step", "_step.zx"],
  ["proof", "The proof, which `zxp replay` checks", ".proof"],
  ["lemma", "The proof as a lemma in your rules", ".rules"],
  ["page", "The proof as a web page that steps through it", ".html"],
  ["tikz", "The proof as a TikZ chain for a paper", ".tikz"],
  ["tex", "The same as a whole LaTeX document", ".tex"],
  ["rules", "Your rules", ".rules"],
];

/**
 * @param {string} chosen
 * @param {boolean} isQuick whether to save without asking, if it has a file
 */
export async function saveDialog(chosen, isQuick = false) {
  const { sheets, title: work, has_goal, outline } = state.view;
  /** @type {(kind: string) => string | null | undefined} */
  const fileOf = (kind) => new Map(Object.entries(sheets)).get(kind === "lemma" ? "rules" : kind)?.file;
  const dialog = new Dialog("Save");
  const [name, lemma] = [
    el("input", { name: "file", required: true }),
    el("input", { name: "lemma", value: "my_lemma" }),
  ];
  const [lemmaField, remark] = [field("The lemma's name", lemma), el("p", { className: "note" })];
  const isApart = outline?.cases.some(({ closure }) => closure.state === "apart");
  /** @type {string | null} the fingerprint of a file that the user has been asked about */
  let replacing = null;
  name.addEventListener("input", () => (replacing = null));
  const radios = KINDS.map(([kind, words, ending]) => {
    const onchange = () => {
      [chosen, replacing] = [kind, null];
      name.value = fileOf(kind) ?? (ending === ".rules" ? "mine" : work.replace(/\.\w+$/, "")) + ending;
      lemmaField.hidden = kind !== "lemma";
      remark.textContent = "The ends do not meet yet, so this will hold only the steps from the end that is shown.";
      remark.hidden = !isApart || !["proof", "page", "tikz", "tex"].includes(kind);
    };
    const disabled = kind === "goal" ? !has_goal : !(kind in sheets) && !outline;
    if (kind === chosen) onchange();
    return el(
      "label",
      { className: "choice" },
      el("input", { type: "radio", name: "kind", value: kind, checked: kind === chosen, disabled, onchange }),
      prose(words),
    );
  });
  const save = async () => {
    if (chosen === "lemma") {
      const made = await dialog.try({ do: "lemma", name: lemma.value.trim() });
      if (made.error || made.stopped) return;
      // It is in the rules now, whatever becomes of their file.
      [chosen, lemmaField.hidden] = ["rules", true];
      /** @type {HTMLInputElement} */ (dialog.form.querySelector("[value=rules]")).checked = true;
    }
    /** @type {Answer<{exists?: string}>} */
    const { result } = await dialog.try({ do: "save", what: chosen, name: name.value.trim(), replacing });
    replacing = result?.exists ?? null;
    if (replacing)
      dialog.complain(`${name.value} exists already. Save again to replace all that it holds, or choose another name.`);
  };
  dialog.show([...radios, remark, lemmaField, field("File", name)], "Save", save);
  if (isQuick && fileOf(chosen)) await save();
  else name.select();
}

export function goalDialog() {
  const dialog = new Dialog(state.view.has_goal ? "Replace the goal" : "Set a goal");
  const from = (/** @type {string} */ source) => () => dialog.try({ do: "goal", from: source });
  dialog.show([
    el(
      "p",
      { className: "soft" },
      "A goal is a second diagram, with the same inputs and outputs. The proof is done when the two ends meet.",
    ),
    list([
      item(from("copy"), "Change a copy of the diagram"),
      item(from("blank"), "Draw it, from the same inputs and outputs"),
      item(() => openDialog(true), "Open a file…"),
      state.view.has_goal && item(from("none"), "Have no goal"),
    ]),
  ]);
}

/** @param {"split" | "assume"} kind */
export function guardDialog(kind) {
  const dialog = new Dialog(kind === "split" ? "Split into cases" : "Add an assumption");
  const input = el("input", { required: true });
  const words =
    kind === "split"
      ? "A formula such as `b` gives the cases `b != 0` and `b == 0`. A condition such as `p % 4 == 3` gives it and its opposite. Each case keeps the steps so far."
      : "A condition such as `b != 0` becomes part of the claim, in all its cases.";
  const submit = () => dialog.try({ do: kind, on: input.value, guard: input.value.trim() });
  dialog.show(
    [el("p", { className: "soft" }, prose(words)), field(kind === "split" ? "Split on" : "Assume", input)],
    kind === "split" ? "Split" : "Assume",
    submit,
  );
}

export function searchDialog() {
  const [dialog, input] = [new Dialog("Search for a proof"), el("input", { placeholder: "the axioms" })];
  const words =
    "It looks for a chain of rules, in either direction, from the last step of one end to that of the other. A few well-chosen rules are far quicker than many.";
  dialog.show(
    [el("p", { className: "soft" }, words), field("Rules to use, such as: fusion, colour, g_elim", input)],
    "Search",
    async () => {
      const { result } = await dialog.try({ do: "search", using: input.value.split(/[\s,]+/).filter(Boolean) });
      if (typeof result === "string") toast(`The search ${result}.`);
    },
  );
}

/** @param {(name: string) => unknown} run */
export function strategyDialog(run) {
  const FIRST = ["canonical", "graph_like", "gs_lc", "rgs_lc", "merge_green"];
  const dialog = new Dialog("Run a strategy");
  const rank = (/** @type {string} */ name) =>
    state.catalogue.get(name)?.built_in ? FIRST.indexOf(name) + 1 || FIRST.length + 1 : 0;
  const strategies = [...state.catalogue.values()].filter((entry) => !entry.statement && !entry.has_parameters);
  const items = strategies
    .toSorted((a, b) => rank(a.name) - rank(b.name))
    .map(({ name, doc }) =>
      item(
        () => {
          dialog.element.close();
          run(name);
        },
        el("span", {}, title(name), el("span", { className: "soft" }, prose(doc))),
      ),
    );
  dialog.show([list(items, "list tall")]);
}

const KEYS = {
  "On the canvas": [
    ["Arrows", "Go to the next vertex; with Shift, add it to the selection"],
    ["Ctrl+arrows, Space", "Go there without selecting; select or let go"],
    ["Alt+arrows", "Move what is selected"],
    ["E", "Select each wire of that vertex in turn"],
    ["Ctrl+A, Esc", "Select all; select nothing"],
    ["+, −, F", "Zoom in; out; fit"],
    ["T, N", "Tidy the layout; show the names"],
    ["Scroll, right-drag", "Zoom; pan (Alt+drag too)"],
  ],
  Everywhere: [
    ["Alt+1, Alt+2, Alt+3", "Draw; rewrite and prove; write rules"],
    ["Ctrl+O, Ctrl+S", "Open; save"],
    ["Ctrl+Z, Ctrl+Shift+Z", "Undo; redo"],
    ["Esc", "Stop long work, or go back to the canvas"],
  ],
  Drawing: [
    ["V, Z, X, W, H, M, G, I, O", "Choose a tool"],
    ["Enter", "Use it: add a vertex joined to the selected one, join the two selected, or change the selected wire"],
    ["L", "Edit the labels"],
    ["Delete", "Delete what is selected"],
    ["Ctrl+C, Ctrl+X, Ctrl+V", "Copy; cut; paste"],
  ],
  Rewriting: [
    ["Enter", "Go to the rules that apply"],
    ["/", "Find a rule, or ask why not"],
    ["S", "Type a strategy"],
    ["[, ]", "Go a step back; forward"],
  ],
};

export function keysDialog() {
  const tables = Object.entries(KEYS).map(([heading, rows]) =>
    el(
      "div",
      {},
      el("h3", {}, heading),
      el(
        "table",
        {},
        ...rows.map(([keys, words]) => el("tr", {}, el("td", {}, el("kbd", {}, keys)), el("td", {}, words))),
      ),
    ),
  );
  new Dialog("Keys", "wide").show([el("div", { className: "columns" }, ...tables)]);
}
