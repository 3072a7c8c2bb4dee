// The requests and replies of wasm/requests.rs. Each request is about one table.

export type Request =
  { kind: "open" } | { kind: "learn"; label: number; exact: boolean } | { kind: "predict"; rule: string };

export type Row = { line: number; cells: string[] };
export type Message = { text: string; isWarning: boolean };
export type Score = { rows: number; mistakes: number };

export type Opened = { kind: "opened"; names: string[]; rows: number; first: Row[] };

export type Learned = {
  kind: "learned";
  rule: string;
  saved: string;
  tests: number;
  score: Score;
  heldOut: Score | null;
  messages: Message[];
  /** SVG. */
  picture: string;
  /** The first rows that the rule gets wrong, each with the rule's outcome as a last cell. */
  wrong: Row[];
  /** By the name of the format. */
  code: Record<string, { text: string; warnings: Message[] }>;
};

export type Predicted = { kind: "predicted"; csv: string; messages: Message[] };
export type Failed = { kind: "failed"; cause: string; advice: string[] };
export type Progress = { kind: "progress"; restarts: number; tests: number | null };

export type Replies = { open: Opened; learn: Learned; predict: Predicted };
export type Reply = Replies[keyof Replies] | Failed | Progress;

/** What the page sends its worker. */
export type Job = { module: WebAssembly.Module; request: Request; table: Uint8Array };
