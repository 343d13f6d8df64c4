import { unsupported } from "../../core/dialect.ts";
import { InvalidSqlError } from "../../core/errors.ts";
import { Expression } from "../../core/expression.ts";
import { commaList } from "../../core/lists.ts";
import type { Writer } from "../../core/writer.ts";
import { writeItems } from "../items.ts";
import { findOutput, writeOrder, writePaging } from "../ordering.ts";
import type { SelectClauses } from "./clauses.ts";

/** A select with `distinctOn`, as a dialect that has no such clause is given it. */
export interface FirstRows {
  readonly select: SelectClauses;
  readonly outputs: readonly Expression[];
  /** Its order, and the start of that which is made of its keys. */
  readonly order: readonly Expression[];
  readonly leading: readonly Expression[];
  /** Writes its clauses from FROM to HAVING. */
  readonly writeBody: (w: Writer) => string;
}

/** The keys of the select's order, as the expressions that they stand for. */
export function orderedExpressions({ orderBy }: SelectClauses, outputs: readonly Expression[]): Expression[] {
  return orderBy.map((key) => {
    const found = outputs[findOutput(outputs, key)] ?? key;
    if (found instanceof Expression) return found._with("order", key.order);
    throw new InvalidSqlError("Cannot sort by a sortColumn that is not selected: select the key");
  });
}

/** The start of `order`, up to where it has had all of `keys`. It throws if anything else comes before that. */
function leadingKeys(w: Writer, keys: readonly Expression[], order: readonly Expression[]): Expression[] {
  let missing = keys;
  const leading: Expression[] = [];
  for (const key of order) {
    if (!missing.length) break;
    const isSame = (other: Expression): boolean => key._keyRules?.isSame(w, key, other) ?? key._is(other);
    if (!keys.some(isSame)) {
      throw new InvalidSqlError(`Cannot sort by ${key._label} first: begin orderBy with the keys of distinctOn`);
    }
    missing = missing.filter((each) => !isSame(each));
    leading.push(key);
  }
  return leading;
}

/** Writes a select that keeps the first row of each key. */
export function writeDistinctOn(
  w: Writer,
  select: SelectClauses,
  outputs: readonly Expression[],
  writeBody: FirstRows["writeBody"],
): string {
  const { distinctOn: keys } = select, { dialect } = w;
  if (dialect.id === "plain") throw unsupported(dialect, "distinctOn", "render with a database's own strategy");
  if (select.distinct) throw new InvalidSqlError("Cannot write both distinct and distinctOn: choose one");
  if (select.lock ?? select.wait) {
    throw unsupported(dialect, "a lock with distinctOn", "lock the rows in a simple select");
  }
  const order = orderedExpressions(select, outputs), leading = leadingKeys(w, keys, order);
  const rows: FirstRows = { select, outputs, order, leading, writeBody };
  if (dialect.emulateDistinctOn) return dialect.emulateDistinctOn(w as never, rows as never);
  return `select distinct on (${commaList(keys, (key) => key._asKey(w))}) ${writeItems(w, outputs, outputs, false)}` +
    writeBody(w) + writeOrder(w, select.orderBy, outputs) + writePaging(w, select);
}
