/**
 * The parts of postgres.js that its adapter uses, in versions 3 and 4.
 *
 * @module
 */

/** A column of a result. */
interface Column {
  readonly name: string;
  readonly parser?: ((text: string) => unknown) & { array?: boolean };
}

/** What a statement gives. */
export interface Result extends Array<unknown[]> {
  readonly count: number | null;
  readonly command: string;
  readonly columns?: Column[];
}

/** A statement. It starts when it is awaited. */
export interface Pending extends PromiseLike<Result> {
  /** Is set once it has been sent. */
  readonly state: unknown;
  /** The server is running it. */
  readonly active: boolean;
  readonly options: { simple: boolean };
  strings: string[];
  args: unknown[];
  /** Is called to send it. */
  handler(pending: Pending): void;
  canceller(pending: Pending): Promise<void>;
  resolve(result: Result): void;
  reject(error: unknown): void;
  raw(): Pending;
  values(): Pending;
  transform(on: false): Pending;
  parsers(choose: (column: Column, at: number) => unknown): Pending;
  cancel(): unknown;
}

/** A pool, or one connection of it. */
export interface Sql {
  /** Only a pool has them. */
  readonly options?: {
    readonly max: number;
    readonly max_pipeline: number;
    debug: unknown;
    onclose: ((connectionId: number) => void) | undefined;
  };
  /** Version 4 has it. */
  readonly identifier?: unknown;
  unsafe(sql: string, values?: unknown[], options?: object): Pending;
  typed(value: string, oid: number): unknown;
  reserve?(): Promise<Sql>;
  release?(): void;
}

/** Takes one borrower's statements to the server. */
export interface Sender {
  /** Runs the statement that `make` gives. */
  send(make: (sql: Sql) => Pending): PromiseLike<Result>;
  cancel(): unknown;
  release(broken: boolean): void;
}
