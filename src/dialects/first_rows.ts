/** `distinctOn` for MySQL and SQLite, which have no such clause. */

import { unsupported } from "../core/dialect.ts";
import type { Expression } from "../core/expression.ts";
import { commaList, NONE } from "../core/lists.ts";
import type { Writer } from "../core/writer.ts";
import { writeSortKey } from "../expressions/sorting.ts";
import { SqlColumn } from "../schema/column.ts";
import { writeOrder, writePaging } from "../statements/ordering.ts";
import type { FirstRows } from "../statements/select/distinct_on.ts";

/** Numbers the rows of each key in the select's order, and keeps the first. */
export function numberAndKeepFirst(w: Writer, { select, outputs, order, leading, writeBody }: FirstRows): string {
  const { distinctOn: keys } = select, { dialect } = w;
  if (order.some((key) => "window" in key)) {
    throw unsupported(dialect, "distinctOn in the order of a window function", "compute that in a derived table");
  }
  const inner = dialect.id === "mysql" ? uncorrelated(w) : w;
  const cells = [...outputs, ...leading], cell = (at: number): string => "_first._c" + at;
  const names = commaList(outputs, (output, at) => {
    if (output.alias !== undefined) return `${cell(at)} as ${output._writeAlias(w)}`;
    return output instanceof SqlColumn ? `${cell(at)} as ${output._bare(w)}` : cell(at);
  });
  const selected = commaList(cells, (each, at) => `${each._writeOutput(inner)} as _c${at}`);
  const partition = commaList(keys, (key) => writePartitionKey(inner, key));
  const window = `partition by ${partition}${
    writeOrder(inner, order.map((key) => key._with("alias", undefined)), NONE)
  }`;
  const numbered = `select ${selected}, row_number() over (${window}) as _place${writeBody(inner)}`;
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
