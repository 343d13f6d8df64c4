/**
 * Keeps a transaction on one connection of postgres.js 3, whose own two ways are unsafe. Its `begin()` may send `begin`
 * and yet leave the connection in the pool. With `reserve()`, a statement after the connection has died ends the
 * process, and a caller that waits while one dies is never answered.
 *
 * @module
 */

import { ignore } from "../core/ignore.ts";
import type { Pending, Sql } from "./postgres_js_types.ts";

/** A hold on one connection, which is taken for the first statement. */
export interface Pin {
  /** Sends a statement, or gives `false` if the hold has ended. */
  send(statement: Pending): boolean;
  /** Whether the connection was held, and has since closed or gone back to the pool outside any transaction. */
  hasEnded(): boolean;
  release(broken: boolean): void;
}

interface Connection {
  /** While it is set, the pool leaves the connection alone. The end of the transaction or of the connection clears it. */
  reserved: unknown;
  execute(statement: Pending): void;
  terminate(): void;
}

/**
 * Gets the connection from the `onexecute` hook. The client skips that hook on a connection whose pipeline or socket is
 * full, so an empty statement goes first, as often as it takes, and `begin` is sent only from inside the hook.
 */
function pinByHook(pool: Sql): Pin {
  let connection: Connection | undefined, isReleased = false;
  const mark = (): void => {};
  const holds = (): boolean => connection?.reserved === mark;

  async function claim(begin: Pending): Promise<void> {
    // By returning nothing, it tells the pool that the connection is full.
    const onexecute = (given: Connection): void => {
      if (isReleased) return;
      connection = given;
      connection.reserved = mark;
      connection.execute(begin);
    };
    try {
      while (!connection && !isReleased) await pool.unsafe("", [], { onexecute });
    } catch (error) {
      if (!connection) begin.reject(error);
    }
  }

  return {
    send(statement): boolean {
      if (!connection) claim(statement);
      else if (holds()) connection.execute(statement);
      else return false;
      return true;
    },
    hasEnded: () => !!connection && !holds(),
    release(): void {
      isReleased = true;
      if (holds()) connection!.terminate();
    },
  };
}

/** For each pool that has had a connection reserved: how often each of its connections has closed, by id. */
const CLOSINGS = /* @__PURE__ */ new WeakMap<Sql, Map<number, number>>();

function closingsOf(pool: Sql): Map<number, number> {
  if (CLOSINGS.has(pool)) return CLOSINGS.get(pool)!;
  const closings = new Map<number, number>(), options = pool.options!, usersHook = options.onclose;
  options.onclose = (id) => {
    closings.set(id, (closings.get(id) ?? 0) + 1);
    usersHook?.(id);
  };
  CLOSINGS.set(pool, closings);
  return closings;
}

/** With `max_pipeline: 0` the hook is never called. So this reserves a connection, and watches for it to close. */
function pinByReserving(pool: Sql): Pin {
  const closings = closingsOf(pool), options = pool.options!;
  let reserved: Sql | undefined, id = -1, closingsBefore: number | undefined, isReleased = false;
  const hasEnded = (): boolean => closings.get(id) !== closingsBefore;
  const sendReserved = (statement: Pending): void => reserved!.unsafe("").handler(statement);

  async function claim(begin: Pending): Promise<void> {
    // `reserve()` may never answer if it has to open the pool's first connection itself.
    await pool.unsafe("");
    reserved = await pool.reserve!();
    if (isReleased) return reserved.release!();
    // Only the `debug` hook is told which connection a statement is sent on.
    const usersHook = options.debug;
    options.debug = (connectionId: number): void => void (id = connectionId);
    sendReserved(begin);
    options.debug = usersHook;
    closingsBefore = closings.get(id);
  }

  return {
    send(statement): boolean {
      if (!reserved) claim(statement).catch(statement.reject);
      else if (hasEnded()) return false;
      else sendReserved(statement);
      return true;
    },
    hasEnded,
    release(broken): void {
      isReleased = true;
      if (!reserved || hasEnded()) return;
      // The connection cannot be closed from here, so it stays out of the pool until it has rolled back.
      if (broken) reserved.unsafe("rollback").then(reserved.release, ignore);
      else reserved.release!();
    },
  };
}

/** The kind of pin that works with the pool's settings. */
export function pinFor(pool: Sql): Pin {
  return pool.options!.max_pipeline > 0 ? pinByHook(pool) : pinByReserving(pool);
}
