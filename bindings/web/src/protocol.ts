// The requests and replies of wasm/requests.rs. Each request is about one file.

/** What the user has said about a table. Whatever is absent is detected. */
export type Settings = {
  /** The position of the column to learn. */
  label?: number;
  exact?: boolean;
  outcome?: string;
  within?: string;
  ignore?: string[];
  text?: string[];
  keep?: string[];
  dates?: string;
  decimalComma?: boolean;
  header?: boolean;
  separator?: string;
  sheet?: string;
};

export type Request =
  | { kind: "open"; settings: Settings }
  | { kind: "audit"; settings: Settings }
  | { kind: "learn"; settings: Settings }
  | { kind: "predict"; settings: Settings; rule: string }
  | { kind: "load" };

/** What could be done about a message or a failure. `remedies.ts` words it. */
export type Remedy =
  | { kind: "byHand"; text: string }
  | { kind: "outcome"; column: string | null }
  | { kind: "ignore" | "text" | "keep"; column: string }
  | { kind: "within"; distance: string }
  | { kind: "tried"; changes: Remedy[]; gives: string }
  | { kind: "outcomeKind" | "separator" | "header" | "decimalMark" | "dateOrder" | "sheet" | "mistakes" };

export type Message = { cause: string; remedies: Remedy[]; isWarning: boolean };
export type Row = { line: number; cells: string[] };
export type Score = { rows: number; mistakes: number };

export type Rule = {
  text: string;
  saved: string;
  /** By the name of the format. */
  code: Record<string, { text: string; warnings: Message[] }>;
};

export type Opened = { kind: "opened"; names: string[]; rows: number; first: Row[] };

export type Exception = { line: number; key: string; actual: string; expected: string; difference: string };

export type Relation = {
  column: string;
  /** Otherwise it is a copy or a mere look-up. */
  isFormula: boolean;
  text: string;
  score: Score;
  unchecked: number;
  /** The largest few. */
  exceptions: Exception[];
};

export type Audited = {
  kind: "audited";
  relations: Relation[];
  /** The first few cells that are probably wrong. */
  suspects: { line: number; column: string; expected: string }[];
  messages: Message[];
  /** All exceptions. */
  csv: string;
};

export type Learned = {
  kind: "learned";
  rule: Rule;
  /** It tells nothing of other rows. */
  isDoubtful: boolean;
  score: Score;
  heldOut: Score | null;
  messages: Message[];
  /** SVG, for a desktop and for a phone. */
  picture: string;
  narrowPicture: string;
  /** The first rows that the rule gets wrong, each with the rule's outcome as a last cell. */
  wrong: Row[];
};

export type Loaded = { kind: "loaded"; rule: Rule };
export type Predicted = { kind: "predicted"; csv: string; messages: Message[] };
export type Failed = {
  kind: "failed";
  cause: string;
  remedies: Remedy[];
  messages: Message[];
  /** The browser or the engine is to blame, and not the file. */
  isInternal?: true;
};
export type Progress = { kind: "progress"; done: number; all: number | null };

export type Replies = { open: Opened; audit: Audited; learn: Learned; load: Loaded; predict: Predicted };
export type Reply = Replies[keyof Replies] | Failed | Progress;

/** What the page sends its worker. */
export type Job = { module: WebAssembly.Module; request: Request; table: Uint8Array };
