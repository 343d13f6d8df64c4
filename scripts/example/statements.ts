/** Collects the statements of each request apart, so that its page can show them. */
import { AsyncLocalStorage } from "node:async_hooks";
import type { QueryEvent } from "@dynamic-sql/core";

const current = new AsyncLocalStorage<QueryEvent[]>();

/** The database's `onQuery`. */
export function recordStatement(event: QueryEvent): void {
  current.getStore()?.push(event);
}

/** Gives the result of `work`, and the statements that it ran. */
export async function withStatements<Result>(work: () => Promise<Result>): Promise<[Result, QueryEvent[]]> {
  const statements: QueryEvent[] = [];
  return [await current.run(statements, work), statements];
}
