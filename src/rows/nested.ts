/** Opens the envelopes of nested selects, and makes their cells what a driver would have given. */

import { parseArrayText } from "../core/array_text.ts";
import { ResultError } from "../core/errors.ts";
import type { ValueType } from "../core/kinds/kind.ts";
import { NONE } from "../core/lists.ts";
import { unhex } from "../core/spelling.ts";
import { changeColumn, shortestFloat } from "../drivers/cells.ts";
import { type Envelope, isNested, MOST_CELLS, NestedSelect, type NestedType } from "../statements/nested/type.ts";
import type { ResultColumn } from "../statements/select/derived.ts";
import type { Row } from "./objects.ts";

function fromSqliteLiteral(literal: string): unknown {
  if (literal[0] === "'") return literal.slice(1);
  if (literal[0] === "X") return unhex(literal.slice(2, -1));
  if (literal === "NULL") return null;
  const number = Number(literal);
  return Number.isSafeInteger(number) || !/^-?\d+$/.test(literal) ? number : BigInt(literal);
}

function fromMysqlCell(cell: unknown, { kind }: ValueType): unknown {
  if (kind === "blob" && Array.isArray(cell)) return unhex(cell[0]);
  // A BIT(1) is one byte.
  if (kind === "boolean" && (cell === "\0" || cell === "\x01")) return Uint8Array.of(cell.charCodeAt(0));
  if (kind !== "real") return cell;
  // The text of a FLOAT has only six digits.
  const [text, double] = (cell as string[]).map(Number) as [number, number];
  return text !== double && Math.fround(double) === double ? shortestFloat(double) : text;
}

function cutShort(label: string, cause?: unknown): ResultError {
  return new ResultError(
    `Cannot read ${label}: the server cut it short, so limit its rows, or raise group_concat_max_len and max_allowed_packet`,
    { cause },
  );
}

/** Reads an envelope that is JSON text, or a shape and then the text of a PostgreSQL array. */
function parseEnvelope(text: string, label: string): Envelope {
  const start = text.indexOf("{");
  if (start > 0) return { shape: text.slice(0, start), rows: parseArrayText(text) as unknown[][] };
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw cutShort(label, cause);
  }
}

/** The rows of cells in one envelope, which inside another may be parsed already. */
function open(cell: unknown, type: NestedType, label: string): unknown[][] {
  const envelope = typeof cell === "string" ? parseEnvelope(cell, label) : cell as Envelope;
  if (envelope.shape !== type.shape) {
    throw new ResultError(
      `Cannot read ${label}: give nested selects that stand for each other the same keys and types`,
    );
  }
  const { columns } = type, { count, literals } = envelope, given = envelope.rows ?? [];
  if (count !== undefined && count !== given.length) throw cutShort(label);
  if (!type.many && given.length > 1) {
    throw new ResultError(`Expected at most one row in ${label}: narrow its where, add limit(1), or use collection`);
  }
  const rows = columns.length > MOST_CELLS ? given.map((row) => row.flat()) : given;
  if (!literals && count === undefined) return rows;
  columns.forEach(({ like: { _type: own } }, at) => {
    if (!isNested(own)) {
      changeColumn(rows, at, (each: string) => literals ? fromSqliteLiteral(each) : fromMysqlCell(each, own));
    }
  });
  return rows;
}

/** Replaces the envelopes at `at` with objects. The rows of all of them go to `read` at once, which is quicker. */
export function decodeNested(
  parents: unknown[][],
  at: number,
  { output, like, nullable }: ResultColumn,
  read: (rows: unknown[][]) => Row[],
): void {
  const type = like._type as NestedType, label = `the nested select "${output._rowKey}"`;
  const groups = parents.map(({ [at]: cell }) => {
    if (cell !== null) return open(cell, type, label);
    // It is null of itself only behind an outer join, or where something else was computed from it.
    if (!nullable || output instanceof NestedSelect) throw cutShort(label);
    return null;
  });
  const all: unknown[][] = [];
  for (const rows of groups) for (const row of rows ?? NONE) all.push(row);
  const objects = read(all);
  let end = 0;
  groups.forEach((rows, parent) => {
    const own = rows && objects.slice(end, end += rows.length);
    parents[parent]![at] = type.many ? own : own?.[0] ?? null;
  });
}
