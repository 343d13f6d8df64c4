import { begins } from "./guards.ts";
import { type Pin, pinFor } from "./postgres_js_3_pins.ts";
import type { Pending, Result, Sender, Sql } from "./postgres_js_types.ts";

/** Whether `sql` is a pool from before 3.4.8, the version that brought this option. */
function resolvesEarly({ options }: Sql): boolean {
  return !!options && !("sslnegotiation" in options);
}

/**
 * Before 3.4.8 the client resolves a statement as soon as it has run, though its commit may still fail. Only a `simple`
 * one is resolved when the server is ready again, so this passes over the early answer and asks for that one.
 */
function resolveAfterCommit(statement: Pending): void {
  const { resolve } = statement;
  statement.resolve = () => {
    statement.options.simple = true;
    statement.resolve = resolve;
  };
}

/** The sender of version 3. One that is `pinned` keeps a connection from a `begin` on, and until then uses the pool. */
export function senderOfVersion3(sql: Sql, pinned: boolean): Sender {
  let pending: Pending | undefined, pin: Pin | undefined;

  /** Keeps `statement` from the pool, where it would run outside the transaction. */
  function sendPinned(pin: Pin, statement: Pending): void {
    statement.handler = () => {
      if (pin.send(statement)) return;
      const message = "The transaction has lost its connection, so the statement was not sent";
      statement.reject(Object.assign(new Error(message), { code: "CONNECTION_CLOSED" }));
    };
  }

  async function send(make: (sql: Sql) => Pending): Promise<Result> {
    const statement = pending = make(sql), text = statement.strings[0]!;
    if (pin?.hasEnded() && text === "rollback") return Object.assign([], { count: 0, command: "ROLLBACK" });
    if (pinned && !pin && begins(text)) pin = pinFor(sql);
    if (resolvesEarly(sql)) resolveAfterCommit(statement);
    if (pin) sendPinned(pin, statement);
    try {
      return await statement;
    } catch (error) {
      const { code } = error as { code: string };
      // A new connection starts by failing with the error that killed the one before it.
      if (!statement.state && code === "57P01") return send(make);
      // A statement that is written between a socket's error and its close spoils the next connection too.
      if (/^E[A-Z]+$/.test(code)) await new Promise((resolve) => setTimeout(resolve, 10));
      throw error;
    } finally {
      if (pending === statement) pending = undefined;
    }
  }

  function cancel(): unknown {
    // The client's own cancel loses the connection, or mixes up results, unless the statement is running.
    if (pending?.state) return pending.active && pending.canceller(pending);
    if (!pending) return;
    // It cannot be taken out of the pool's queue, so it is emptied.
    Object.assign(pending, { strings: [""], args: [] });
    pending.reject(Object.assign(new Error("The statement was cancelled"), { code: "57014" }));
  }

  return { send, cancel, release: (broken) => pin?.release(broken) };
}
