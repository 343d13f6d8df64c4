import { unsupported } from "../core/dialect.ts";
import { InvalidSqlError } from "../core/errors.ts";
import { Expression, type SortKey } from "../core/expression.ts";
import { commaList } from "../core/lists.ts";
import type { ParameterRole } from "../core/parameters.ts";
import { wholeNumber } from "../core/part.ts";
import type { Writer } from "../core/writer.ts";
import { type SortColumn, writeSortKey } from "../expressions/sorting.ts";
import { SqlColumn } from "../schema/column.ts";

/** The place among `outputs` of the one that `key` sorts by, or -1. With `byName`, a column of that name will do. */
export function findOutput(outputs: readonly Expression[], key: SortKey, byName?: boolean): number {
  const name = (key as Expression).alias ?? (key as SortColumn).name;
  const named = !(key instanceof Expression);
  let at = named || key.alias !== undefined ? outputs.findIndex((output) => output.alias === name) : -1;
  if (at < 0 && !named) at = outputs.findIndex((output) => output._is(key));
  if (at < 0 && (named || byName && key instanceof SqlColumn)) {
    at = outputs.findIndex((output) => output._rowKey === name || output.alias === undefined && output.name === name);
  }
  return at;
}

/** Writes a key of a simple select: by the alias that it names, and otherwise in full. */
function writeKey(w: Writer, key: SortKey, outputs: readonly Expression[], asOperand: boolean): string {
  const asItStands = key instanceof Expression ? key.alias === undefined : w.dialect.id === "plain";
  const target = !asItStands && outputs[findOutput(outputs, key)] || key;
  if (!(target instanceof Expression)) return target._write(w);
  if (asOperand) return target._operand(w);
  return target.alias !== undefined && outputs.includes(target) ? writeAlias(w, target, outputs) : target._asKey(w);
}

/** Names a selected column by its alias, or by its position where that would be ambiguous. */
function writeAlias(w: Writer, target: Expression, outputs: readonly Expression[]): string {
  const name = target.alias!.toLowerCase();
  const shared = outputs.some((other) => other !== target && (other.alias ?? other.name).toLowerCase() === name);
  return shared && w.dialect.id !== "plain" ? `${outputs.indexOf(target) + 1}` : target._writeAlias(w);
}

/** Writes a key of a union, which can only be one of its columns. */
function writeCompoundKey(w: Writer, key: SortKey, outputs: readonly Expression[], asOperand: boolean): string {
  if (w.dialect.id === "plain" && !(key instanceof Expression)) return key._write(w);
  const at = findOutput(outputs, key, true), output = outputs[at];
  if (!output) throw new InvalidSqlError("Cannot sort a union by what its first arm does not select: select the key");
  if (w.dialect.id === "plain" || asOperand) {
    if (output.alias !== undefined) return output._writeAlias(w);
    if (output instanceof SqlColumn) return output._bare(w);
    if (asOperand) throw unsupported(w.dialect, `the null order of ${output._label}`, "give it an alias");
  }
  return `${at + 1}`;
}

/** Writes ORDER BY, or nothing when there is no key. */
export function writeOrder(
  w: Writer,
  keys: readonly SortKey[],
  outputs: readonly Expression[],
  compound?: boolean,
): string {
  const write = compound ? writeCompoundKey : writeKey;
  if (!keys.length) return "";
  return " order by " +
    commaList(keys, (key) => writeSortKey(w, key, (asOperand) => write(w, key, outputs, asOperand)));
}

/** The paging clauses of a statement. */
export interface Paging {
  readonly limit: number | undefined;
  readonly offset?: number | undefined;
  readonly fetchFirst?: number | undefined;
}

/** Whether a statement has any paging clause. */
export function isPaged({ limit, offset, fetchFirst }: Paging): boolean {
  return limit !== undefined || offset !== undefined || fetchFirst !== undefined;
}

function writeCount(w: Writer, role: ParameterRole, count: number | undefined): string {
  wholeNumber(count, role, 0);
  // A plan made without seeing the counts would assume that a tenth of the rows are wanted, and can be many times slower.
  if (w.parameters.style.plannedAhead) {
    if (role !== "offset" || count === 0) return `${count}`;
    w.output.needsFreshPlan = true;
  }
  return w.parameters.style.unboundPaging?.(role) ?? w.parameters.add(count, role);
}

/** Writes the limit and offset in the form that the dialect reads. */
export function writePaging(w: Writer, { limit, offset, fetchFirst }: Paging): string {
  const plain = w.dialect.id === "plain", standard = plain && limit === undefined;
  let text = "";
  if (fetchFirst === undefined) {
    if (limit !== undefined) text = " limit " + writeCount(w, "limit", limit);
  } else if (limit !== undefined) throw new InvalidSqlError("Cannot write both limit and fetchFirst: use one of them");
  else if (!plain) text = " limit " + writeCount(w, "fetchFirst", fetchFirst);
  if (offset !== undefined) {
    text ||= w.dialect.noLimit ?? "";
    text += " offset " + writeCount(w, "offset", offset) + (standard ? " rows" : "");
  }
  return plain && fetchFirst !== undefined
    ? `${text} fetch first ${writeCount(w, "fetchFirst", fetchFirst)} rows only`
    : text;
}
