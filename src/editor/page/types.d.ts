// What the server sends. `../action.rs` has what it takes.

export type Point = [x: number, y: number];
export type Mode = "draw" | "prove" | "rules";
export type Pane = "diagram" | "goal" | "rules";
export type Body =
  { kind: "Z" | "X"; a: string; b: string } | { kind: "Ground" | "Star" | "Wire" | "Input" | "Output" };
export type Bond = { kind: "Plain" | "H" | "E" | "Bundle" | "Multiplier"; label?: string };
export type EdgeName = { ends: [string, string]; nth: number };

/** `shape` is zxp's own SVG, in which all text is escaped. */
export type Piece = { at: Point; size: Point; shape: string };
export type Vertex = Piece & { name: string; body: Body; unfinished: boolean; hidden: number; target: string | null };
export type Wire = EdgeName & { bond: Bond; points: Point[]; label: Piece | null };
/** `scalar` and `assumptions` are zxp's own HTML, in which all text is escaped. */
export type Scene = {
  vertices: Vertex[];
  wires: Wire[];
  total: number;
  middle?: string | null;
  scalar: string;
  assumptions: string;
  prime: string;
};

export type Mark = { line: number; column: number; width: number; message: string; help?: string | null };
export type Spot = { node: number; steps: number | null };
export type Row = { node: number; label: string; steps: number; false_rules: string[]; branches: Row[] };
export type StepLine = { number: number; label: string; within: string[]; is_false: boolean };
export type Closure = { state: "no_goal" | "apart" | "met" | "up_to"; factor?: string };
export type Outline = {
  cases: { case: number; guard: string; closure: Closure; is_false: boolean }[];
  case: number;
  end: number;
  ends: { rows: Row[]; at: Spot; can_redo: boolean }[];
  inside: StepLine[];
  has_symbols: boolean;
  instance: string | null;
};

export type Entry = {
  name: string;
  keyword: string;
  doc: string;
  statement: string | null;
  built_in: boolean;
  has_parameters: boolean;
  false_rules: string[];
};
export type Verdict = { name: string; standing: string; evidence: string; is_failure: boolean; details: string | null };
export type Report = { verdicts: Verdict[]; errors: Mark[]; warnings: Mark[] };

export type Selection = { vertices: string[]; edge: EdgeName | null; in_sight?: string[] };
export type Fork = { vertex: string; rests: string[]; legs: string[] };
export type Site = { vertices: string[]; edges: [string, string][]; values: [string, number][]; forks: Fork[] };
export type Offer = {
  rule: string;
  reach: "Exact" | "Beyond" | "Within" | "Anywhere";
  growth: number;
  is_false: boolean;
  sites: Site[];
};
export type Files = { folder: string; files: string[]; earlier: { id: number; changed: number; title: string }[] };

export type View = {
  revision: number;
  title: string;
  is_new: boolean;
  mode: Mode;
  pane: Pane;
  has_goal: boolean;
  /** A text that the page has already is null, and so is the catalogue. */
  sheets: Record<Pane, { text: string | null; file: string | null; is_changed: boolean }>;
  catalogue: Entry[] | null;
  examples: string[];
  moves: number;
  shelf: number[];
  obstacle: { marks: Mark[]; pane: Pane } | null;
  store_failure: string | null;
  canvas: Scene | null;
  marks: Mark[];
  settings: [scalar: string, where: string] | null;
  outline: Outline | null;
  step_text: string | null;
  other_end: Scene | null;
};

export type Action = { do: string } & Record<string, unknown>;
export type Answer<T> = {
  view?: View | null;
  result?: T;
  error?: string;
  marks?: Mark[];
  /** Guards that the assumptions do not settle. */
  open?: string[];
  stopped?: boolean;
  notices?: string[];
};
