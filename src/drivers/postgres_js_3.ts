/**
 * Keeps a transaction on one connection of postgres.js 3. Its `reserve()` cannot be used: when a connection dies, the
 * holder's next statement ends the process, and a caller that waits for one is never answered. So this holds a
 * connection as its own `begin()` does, from the first statement until the server says that no transaction is open.
 *
 * @module
 */

import { begins } from "./guards.ts";

/** A column of a result. */
interface Column {
  readonly name: string;
  readonly parser?: ((text: string) => unknown) & { array?: boolean };
}

/** What a statement of either version gives. */
export interface Result extends Array<unknown[]> {
  readonly count: number | null;
  readonly command: string;
  readonly columns?: Column[];
}

/** A statement of either version. It starts when it is awaited. */
export interface Pending extends PromiseLike<Result> {
  /** Is set once it has been sent. */
  readonly state: unknown;
  /** The server is running it. */
  readonly active: boolean;
  readonly options: { onexecute?(wire: Wire): void };
  strings: string[];
  args: unknown[];
  handler(pending: Pending): void;
  canceller(pending: Pending): Promise<void>;
  reject(error: unknown): void;
  raw(): Pending;
  values(): Pending;
  transform(on: false): Pending;
  parsers(choose: (column: Column, at: number) => unknown): Pending;
  cancel(): unknown;
}

/** The way from one borrower to the server. */
export interface Line {
  /** Runs the statement that `make` gives. */
  send(make: () => Pending): PromiseLike<Result>;
  cancel(): unknown;
  release(broken: boolean): void;
}

interface Wire {
  /**
   * While it is set, the pool leaves the connection alone. It is cleared when the transaction or the connection ends.
   */
  reserved: unknown;
  execute(pending: Pending): void;
  terminate(): void;
}

/** The line of version 3. One that is `pinned` keeps its connection from a `begin` on, and until then uses the pool. */
export function lineOfVersion3(pinned: boolean): Line {
  let pending: Pending | undefined, wire: Wire | undefined, cancelled = false;
  const mark = (): void => {}, holds = (): boolean => wire?.reserved === mark;
  const closed = (): Error => Object.assign(new Error("The connection closed"), { code: "CONNECTION_CLOSED" });

  /** By giving nothing back, this tells the pool that the connection is full. */
  function hold(given: Wire): void {
    wire = given;
    wire.reserved = mark;
  }

  async function send(make: () => Pending): Promise<Result> {
    const own = pending = make();
    cancelled = false;
    if (wire) own.handler = () => holds() ? wire!.execute(own) : own.reject(closed());
    else if (pinned && begins(own.strings[0]!)) own.options.onexecute = hold;
    try {
      return await own;
    } catch (error) {
      const { code } = error as { code: string };
      // A new connection starts by failing with the error that killed the one before it.
      if (!own.state && !cancelled && code === "57P01") return send(make);
      // A statement that is written between a socket's error and its close spoils the next connection too.
      if (/^E[A-Z]+$/.test(code)) await new Promise((resolve) => setTimeout(resolve, 10));
      throw error;
    }
  }

  return {
    send,
    cancel(): unknown {
      if (!pending) return;
      // Its own cancel loses the connection, or mixes up results, unless the statement is running. One that has not
      // been sent is emptied instead.
      cancelled = !pending.state;
      if (cancelled) Object.assign(pending, { strings: [""], args: [] });
      return pending.active && pending.canceller(pending);
    },
    release: () => holds() && wire!.terminate(),
  };
}
