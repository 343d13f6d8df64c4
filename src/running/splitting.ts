import { LimitExceededError } from "../core/errors.ts";
import { Part } from "../core/part.ts";
import type { Job } from "../sessions/session.ts";

/** One row of a write: for each column a value, an expression, or `undefined` for none. */
export type Cells = readonly unknown[];

/** About the most characters and bytes in one statement. At three bytes each they fit MariaDB's 16 MB packet. */
const MOST_PAYLOAD = 4_000_000;

/** Cuts rows into groups that one statement each can hold, keeping their order. */
export function splitRows(
  rows: readonly Cells[],
  mostParameters: number,
  canShare: (first: Cells, row: Cells) => boolean,
): (readonly Cells[])[] {
  if (rows.length < 2) return [rows];
  const groups: Cells[][] = [];
  let group: Cells[] | undefined, parameters = 0, payload = 0;
  for (const row of rows) {
    const rowParameters = countParameters(row), rowPayload = payloadOf(row);
    const fits = parameters + rowParameters <= mostParameters && payload + rowPayload <= MOST_PAYLOAD;
    if (!group || !fits || !canShare(group[0]!, row)) {
      groups.push(group = []);
      parameters = payload = 0;
    }
    group.push(row);
    parameters += rowParameters;
    payload += rowPayload;
  }
  return groups;
}

function countParameters(row: Cells): number {
  let count = 0;
  for (const cell of row) if (typeof cell === "object" ? !(cell instanceof Part) : cell !== undefined) count++;
  return count;
}

function payloadOf(values: Cells): number {
  let payload = 0;
  for (const value of values) if (typeof value === "string" || value instanceof Uint8Array) payload += value.length;
  return payload;
}

/**
 * Gives `plan(items)`. What expressions, other clauses and JSON add to a statement is known only once it is rendered, so
 * one that turns out too large is halved.
 */
export function planFitting<Item, Planned extends { readonly jobs: readonly Job[] }>(
  items: readonly Item[],
  plan: (items: readonly Item[]) => Planned,
): Planned[] {
  if (items.length < 2) return [plan(items)];
  try {
    const whole = plan(items);
    if (whole.jobs.every((job) => payloadOf(job.values) <= MOST_PAYLOAD)) return [whole];
  } catch (error) {
    if (!(error instanceof LimitExceededError)) throw error;
  }
  const half = items.length >> 1;
  return [...planFitting(items.slice(0, half), plan), ...planFitting(items.slice(half), plan)];
}
