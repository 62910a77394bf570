// The text panes. Each one's history holds the canvas's edits too, so there is one undo for both.

/** @import { Mark, Pane } from "./types.js" */
import * as cm from "./codemirror.js";
import { byId } from "./dom.js";
import { act, hooks, state } from "./server.js";

/** Milliseconds of quiet after which typing is sent. */
const PAUSE = 200;
const KEYWORDS = new RegExp(
  "^(prime|inputs|outputs|scalar|mixed|empty|where|rule|lemma|axiom|define|strategy|shape|test|import|by|meets|both|for" +
    "|repeat|try|if|then|else|with|each|do|at|let|any|assert|skip|fail|and|or|not)$",
);
const WORD = /[\p{L}\p{N}_]+/gu;

const language = cm.StreamLanguage.define({
  token(stream) {
    if (stream.match(/^#.*/)) return "comment";
    if (stream.match(/^\d+\b/)) return "number";
    if (!stream.match(/^[\p{L}\p{N}_]+/u)) {
      stream.next();
      return null;
    }
    if (KEYWORDS.test(stream.current())) return "keyword";
    return /^([ZXHEM]|ground|star|wire)$/.test(stream.current()) ? "typeName" : null;
  },
});
const colours = cm.HighlightStyle.define([
  { tag: cm.tags.comment, color: "#6f7787" },
  { tag: cm.tags.keyword, color: "#2456d6" },
  { tag: cm.tags.typeName, fontWeight: "700" },
  { tag: cm.tags.number, color: "#8a4b00" },
]);
const fromServer = cm.Annotation.define();

/** The names to mark in sight: those of the selected vertices, and of false rules. */
const markedWords = cm.EditorView.decorations.of((view) => {
  const chosen = view.state.field(chosenField);
  const marks = view.visibleRanges.flatMap(({ from, to }) =>
    [...view.state.sliceDoc(from, to).matchAll(WORD)].flatMap(({ 0: word, index }) => {
      const isFalse = view.dom.parentElement?.id === "text-rules" && state.catalogue.get(word)?.false_rules.length;
      const kind = isFalse ? "cm-false" : chosen.includes(word) ? "cm-chosen" : "";
      return kind ? [cm.Decoration.mark({ class: kind }).range(from + index, from + index + word.length)] : [];
    }),
  );
  return cm.Decoration.set(marks);
});
const choose = cm.StateEffect.define({ map: (/** @type {string[]} */ names) => names });
const chosenField = cm.StateField.define({
  create: () => /** @type {string[]} */ ([]),
  update: (names, change) => change.effects.find((effect) => effect.is(choose))?.value ?? names,
});

const completion = cm.autocompletion({
  override: [
    (context) => {
      const word = context.matchBefore(/\w{3,}/);
      const options = [...state.catalogue.values()].map(({ name, keyword, doc, false_rules }) => ({
        label: name,
        detail: false_rules.length ? "FALSE" : keyword,
        info: doc || undefined,
      }));
      const isComment = context.state.doc.lineAt(context.pos).text.includes("#");
      return word && !isComment
        ? {
            from: word.from,
            options: options.filter(({ label }) => label.startsWith(word.text) && label !== word.text),
          }
        : null;
    },
  ],
  selectOnOpen: false,
  icons: false,
});

class Text {
  /**
   * @param {Pane | "step"} pane
   * @param {string} description
   */
  constructor(pane, description) {
    this.pane = pane;
    this.timer = 0;
    /** @type {Mark[]} */
    this.errors = [];
    this.extensions = [
      cm.lineNumbers(),
      cm.history(),
      cm.bracketMatching(),
      cm.keymap.of([...cm.defaultKeymap, ...cm.historyKeymap]),
      cm.syntaxHighlighting(colours),
      cm.placeholder(description),
      cm.EditorState.readOnly.of(pane === "step"),
      cm.EditorView.lineWrapping,
      cm.EditorView.contentAttributes.of({ "aria-label": description }),
      cm.EditorView.updateListener.of((update) => {
        if (!update.transactions.some((change) => change.docChanged && !change.annotation(fromServer))) return;
        clearTimeout(this.timer);
        this.timer = setTimeout(() => this.flush(), PAUSE);
      }),
      language,
      chosenField,
      markedWords,
      pane === "rules" ? [completion, cm.lintGutter()] : [],
    ];
    this.view = new cm.EditorView({ parent: byId(`text-${pane}`), extensions: this.extensions });
  }

  get text() {
    return this.view.state.doc.toString();
  }

  flush() {
    if (!this.timer) return;
    clearTimeout(this.timer);
    this.timer = 0;
    act({ do: "type", pane: this.pane, text: this.text });
  }

  /**
   * @param {string | null} text
   * @param {boolean} isNew whether the history is of other work
   */
  show(text, isNew) {
    if (isNew)
      return this.view.setState(cm.EditorState.create({ doc: text ?? this.text, extensions: this.extensions }));
    const old = text === null ? null : this.text;
    if (text === null || old === null || text === old) return;
    let [from, tail] = [0, 0];
    while (from < old.length && old[from] === text[from]) from += 1;
    while (tail < Math.min(old.length, text.length) - from && old.at(-1 - tail) === text.at(-1 - tail)) tail += 1;
    const changes = { from, to: old.length - tail, insert: text.slice(from, text.length - tail) };
    this.view.dispatch({ changes, annotations: [fromServer.of(true), cm.isolateHistory.of("full")] });
  }

  /** @param {Mark} mark */
  rangeOf({ line, column, width }) {
    const { from, text } = this.view.state.doc.line(Math.min(line, this.view.state.doc.lines));
    // The server counts characters, and not halves of them.
    const offset = (/** @type {number} */ count) => from + Array.from(text).slice(0, count).join("").length;
    return { from: offset(column - 1), to: offset(column - 1 + width) };
  }

  /**
   * @param {Mark[]} errors
   * @param {Mark[]} warnings
   */
  complain(errors, warnings = []) {
    if (!errors.length && !warnings.length && !this.errors.length) return;
    this.errors = [...errors, ...warnings];
    this.view.dispatch(
      cm.setDiagnostics(
        this.view.state,
        this.errors.map((mark, index) => ({
          ...this.rangeOf(mark),
          severity: index < errors.length ? "error" : "warning",
          message: mark.message + (mark.help ? `\n${mark.help}` : ""),
        })),
      ),
    );
  }

  /** @param {Mark} mark */
  goTo(mark) {
    this.view.dispatch({ selection: { anchor: this.rangeOf(mark).from }, scrollIntoView: true });
    this.view.focus();
  }

  /** @param {string[]} names */
  choose(names) {
    this.view.dispatch({ effects: choose.of(names) });
  }

  /** @param {string} text */
  append(text) {
    const from = this.view.state.doc.length;
    const insert = (from ? "\n" : "") + text;
    this.view.dispatch({
      changes: { from, insert },
      selection: { anchor: from + insert.length },
      scrollIntoView: true,
    });
    this.view.focus();
  }

  /** @param {boolean} isRedo */
  undo(isRedo) {
    (isRedo ? cm.redo : cm.undo)(this.view);
    this.flush();
  }
}

export const texts = {
  diagram: new Text("diagram", "The diagram as .zx text"),
  goal: new Text("goal", "The goal as .zx text"),
  rules: new Text("rules", "Write rules, lemmas and strategies here"),
  step: new Text("step", "This step as .zx text"),
};
hooks.flush = () => Object.values(texts).forEach((text) => text.flush());
