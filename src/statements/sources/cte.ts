import { asWrite, expectSubquery } from "../../core/query.ts";
import type { Writer } from "../../core/writer.ts";
import type { Table } from "../../schema/table_types.ts";
import type { ChangeModel } from "../change/change.ts";
import { nameOutputs, resultColumns, rowKeys, tableOfColumns, withNamedOutputs } from "../select/derived.ts";
import { combine, type SelectModel } from "../select/model.ts";
import type { Combined } from "../select/select.ts";
import type { Agreeing, DerivedTable, Selected } from "../select/types.ts";
import { CommonTableExpression, CommonTableRelation } from "./common_table.ts";

/**
 * Names a select, to be used as a table. The statement that reads it writes the WITH clause, and declares it once. On
 * PostgreSQL it may also name a write, which then runs once, and whose `returning` gives the table's rows.
 */
export function cte<Name extends string, Row>(name: Name, query: Selected<Row>): DerivedTable<Name, Row>;
export function cte<Name extends string, Row>(
  name: Name,
  write: { build(): { readonly _returned: Row } },
): DerivedTable<Name, [Row] extends [never] ? Record<never, never> : Row>;
export function cte(name: string, query: unknown): Table {
  const write = asWrite(query) as ChangeModel | undefined;
  if (write) return cteOfWrite(name, write, () => asWrite(query) as ChangeModel);
  const model = expectSubquery(query) as SelectModel, body = withNamedOutputs(model);
  const common = new CommonTableExpression(name, "select", () => body);
  return tableOfColumns(new CommonTableRelation(common, false), resultColumns(body), rowKeys(model));
}

/** `build` gives the write anew, so that its defaults are asked for at each render. */
function cteOfWrite(name: string, write: ChangeModel, build: () => ChangeModel): Table {
  const outputs = write._outputs(), returning = nameOutputs(outputs);
  const common = new CommonTableExpression(name, "write", () => ({
    _commonTables: write._commonTables,
    _outputs: () => returning,
    _write: (w: Writer) => build()._with({ returning })._write(w),
  }));
  const columns = returning.map((output) => ({ output, like: output, nullable: output._nullable }));
  return tableOfColumns(new CommonTableRelation(common, false), columns, outputs.map((output) => output._rowKey));
}

/**
 * Names the rows of `base`, and then those that `step` finds from the rows found last, until it finds none.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { integer, isEqualTo, isNull, jdbcStrategy, recursiveCte, select, table } from "@dynamic-sql/core";
 *
 * const node = table("node", { id: integer(), parent: integer().nullable() });
 * const tree = recursiveCte(
 *   "tree",
 *   select(node.id).from(node).where(node.parent, isNull()),
 *   (self) => select(node.id).from(node).join(self).on(node.parent, isEqualTo(self.id)),
 * );
 * assertEquals(
 *   select(tree.id).from(tree).render(jdbcStrategy).sql,
 *   "with recursive tree as (select id from node where parent is null union all " +
 *     "select node.id from node join tree on node.parent = tree.id) select id from tree",
 * );
 * ```
 */
export function recursiveCte<Name extends string, Q extends Selected, R extends Selected>(
  name: Name,
  base: Q,
  step: (self: DerivedTable<Name, Q["_row"]>) => R & Agreeing<Q, R>,
): DerivedTable<Name, (Combined<Q, R> & Selected)["_row"]> {
  const model = expectSubquery(base) as SelectModel, keys = rowKeys(model), first = withNamedOutputs(model);
  const common = new CommonTableExpression(name, "recursive", (self) => {
    const found = tableOfColumns(new CommonTableRelation(self, true), resultColumns(first), keys);
    const next = expectSubquery(step(found as never)) as SelectModel;
    return combine(first._with({ arms: [...first.arms] }), "union all", next);
  });
  return tableOfColumns(
    new CommonTableRelation(common, false),
    resultColumns(common.body as SelectModel),
    keys,
  ) as never;
}
