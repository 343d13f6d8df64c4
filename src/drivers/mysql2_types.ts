/**
 * The parts of mysql2 that its adapter uses.
 *
 * @module
 */

/** A column of a result. */
export interface Field {
  name: string;
  /** Its name, where that has been set aside. */
  label?: string;
  readonly columnType: number;
  readonly extendedFormat?: string;
}

/** The rows of a select, or the counts of a write. */
export type Outcome = unknown[][] | { affectedRows: number; insertId: number; serverStatus: number };

/** What is called when a statement has finished. */
export type Done = (error: unknown, outcome: Outcome, fields?: Field[]) => void;

/** A statement that has been started. */
export interface Command {
  on(event: "fields", listener: (fields?: Field[]) => void): Command;
  on(event: "result" | "error" | "end", listener: (rowOrError: unknown) => void): Command;
}

/** The callback connection inside a promise one. */
export interface Connection {
  readonly threadId: number;
  readonly state?: string;
  /** The flags of the last answer that had any. Versions before 3.25 lack it. */
  readonly serverStatus?: number;
  readonly _handshakePacket: { readonly authPluginData1: Uint8Array };
  readonly config: { typeCast: unknown; stream?: unknown };
  query(options: object, done?: Done): Command;
  execute(options: object, values: unknown[], done?: Done): Command;
  unprepare(options: object): void;
  on(event: "error", listener: (error: unknown) => void): void;
  off(event: "error", listener: (error: unknown) => void): void;
  listeners(event: "error"): unknown[];
  pause(): void;
  resume(): void;
  end(done: () => void): void;
  release(): void;
  destroy(): void;
}

/** A pool or a connection, in the promise form. */
export interface Handle {
  readonly connection: Connection;
  readonly pool?: { config: { connectionLimit: number } };
  getConnection?(): Promise<Handle>;
}
