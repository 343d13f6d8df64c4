import { unsupported } from "../../core/dialect.ts";
import { InvalidSqlError } from "../../core/errors.ts";
import { Expression } from "../../core/expression.ts";
import { commaList, NONE } from "../../core/lists.ts";
import type { Writer } from "../../core/writer.ts";
import { writeSortKey } from "../../expressions/sorting.ts";
import { SqlColumn } from "../../schema/column.ts";
import { writeItems } from "../items.ts";
import { findOutput, writeOrder, writePaging } from "../ordering.ts";
import type { SelectClauses } from "./clauses.ts";
import { isSameExpression } from "./grouping.ts";

/** Writes the clauses of a select from FROM to HAVING. */
type BodyWriter = (w: Writer, select: SelectClauses, outputs: readonly Expression[]) => string;

/** The keys of the select's order, as the expressions that they stand for. */
export function orderedExpressions({ orderBy }: SelectClauses, outputs: readonly Expression[]): Expression[] {
  return orderBy.map((key) => {
    const found = outputs[findOutput(outputs, key)] ?? key;
    if (found instanceof Expression) return found._with("order", key.order);
    throw new InvalidSqlError("Cannot sort by a sortColumn that is not selected: select it, or sort by the column");
  });
}

/** The start of `order`, up to where it has had all of `keys`. It throws if anything else comes before that. */
function leadingKeys(w: Writer, keys: readonly Expression[], order: readonly Expression[]): Expression[] {
  let missing = keys;
  const leading: Expression[] = [];
  for (const key of order) {
    if (!missing.length) break;
    if (!keys.some((each) => isSameExpression(w, each, key))) {
      throw new InvalidSqlError(`Cannot sort by ${key._label} first: begin orderBy with the keys of distinctOn`);
    }
    missing = missing.filter((each) => !isSameExpression(w, each, key));
    leading.push(key);
  }
  return leading;
}

/** Writes a select that keeps the first row of each key: as PostgreSQL has it, and elsewhere by numbering the rows. */
export function writeDistinctOn(
  w: Writer,
  select: SelectClauses,
  outputs: readonly Expression[],
  writeBody: BodyWriter,
): string {
  const { distinctOn: keys } = select, { dialect } = w;
  if (select.distinct) throw new InvalidSqlError("Cannot write both selectDistinct and distinctOn: choose one");
  if (dialect.id === "plain") throw unsupported(dialect, "distinctOn", "use a database's own strategy, or a rowNumber");
  if (select.lock ?? select.wait) {
    throw unsupported(dialect, "a lock with distinctOn", "lock the rows in a simple select");
  }
  const order = orderedExpressions(select, outputs), leading = leadingKeys(w, keys, order);
  if (dialect.id === "postgres") {
    return `select distinct on (${commaList(keys, (key) => key._asKey(w))}) ${writeItems(w, outputs, outputs, false)}` +
      writeBody(w, select, outputs) + writeOrder(w, select.orderBy, outputs) + writePaging(w, select);
  }

  if (order.some((key) => "window" in key)) {
    throw unsupported(dialect, "distinctOn in the order of a window function", "compute that in a derived table");
  }
  const inner = dialect.id === "mysql" ? uncorrelated(w) : w;
  const cells = [...outputs, ...leading], cell = (at: number): string => "_first._c" + at;
  const names = commaList(outputs, (output, at) => {
    if (output.alias !== undefined) return `${cell(at)} as ${output._writeAlias(w)}`;
    return output instanceof SqlColumn ? `${cell(at)} as ${output._bare(w)}` : cell(at);
  });
  const selected = commaList(cells, (each, at) => `${each._write(inner)} as _c${at}`);
  const partition = commaList(keys, (key) => writePartitionKey(inner, key));
  const window = `partition by ${partition}${
    writeOrder(inner, order.map((key) => key._with("alias", undefined)), NONE)
  }`;
  const numbered = `select ${selected}, row_number() over (${window}) as _place${writeBody(inner, select, outputs)}`;
  const sorted = commaList(leading, (key, at) => writeSortKey(w, key, () => cell(outputs.length + at)));
  return `select ${names} from (${numbered}) as _first where _first._place = 1${sorted && " order by " + sorted}` +
    writePaging(w, select);
}

/** On MariaDB a derived table cannot see the enclosing query. */
function uncorrelated(w: Writer): Writer {
  const barrier = (): Error =>
    unsupported(w.dialect, "distinctOn in a correlated subquery", "use orderBy and limit(1)");
  return w.within({ ...w.scope!, barrier });
}

/** MySQL parts rows by only the first thousand bytes of a value, so there a digest of the whole follows it. */
function writePartitionKey(w: Writer, key: Expression): string {
  const text = key._asKey(w), { kind } = key._type;
  if (w.dialect.id !== "mysql" || kind !== "text" && kind !== "blob" && kind !== "json") return text;
  return `${text}, sha2(${kind === "blob" ? key._write(w) : `weight_string(rtrim(${key._write(w)}))`}, 256)`;
}
