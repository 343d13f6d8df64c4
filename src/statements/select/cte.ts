import { DuplicateTableAliasError } from "../../core/errors.ts";
import { checkDepth } from "../../core/limits.ts";
import { expectSubquery, type Subquery } from "../../core/query.ts";
import type { Writer } from "../../core/writer.ts";
import type { CommonTable } from "../../schema/relation.ts";
import { deriveTable, rowKeys, withNamedOutputs } from "./derived.ts";
import { combine, type SelectModel } from "./model.ts";
import type { Combined } from "./select.ts";
import type { Agreeing, DerivedTable, Selected } from "./types.ts";

/** Adds to `found` the common tables that `model`'s FROMs read, each after those that it reads itself. */
function collect(model: SelectModel, found: Set<object>, depth: number): void {
  checkDepth(depth);
  for (const { select } of model.arms) collect(select, found, depth + 1);
  for (const { select, _relation: { origin: { common } } } of model.from) {
    if (select && !(common && found.has(common))) collect(select, found, depth + 1);
    if (common) found.add(common);
  }
}

/**
 * Writes the WITH of a select. One that only a subquery in an expression reads is declared by that subquery, which also
 * works inside MariaDB's updates and deletes, where a leading WITH does not.
 */
function declare(w: Writer, query: Subquery): string {
  const found = new Set<object>(w.declared), known = found.size;
  collect(query as SelectModel, found, 0);
  const all = [...found] as CommonTable[], fresh = all.slice(known);
  if (!fresh.length) return "";
  const twice = fresh.find((common) => all.find((other) => other.body && other.name === common.name) !== common);
  if (twice) {
    throw new DuplicateTableAliasError(`Cannot declare two ctes as "${twice.name}": rename one, or use withAlias`);
  }
  const list = fresh.map(({ name, body }, i) => {
    // A body sees only those before it, and must declare a later one anew. The later names are taken all the same.
    w.declared = all.map((common, at) => at < known + i ? common : { name: common.name });
    return `${w.alias(name)} as (${body._write(w)})`;
  }).join(", ");
  w.declared = all;
  return `with ${fresh.some((common) => common.recursive) ? "recursive " : ""}${list} `;
}

/** Names a select, to be used as a table. The select that reads it writes the WITH clause. */
export function cte<Name extends string, Row>(name: Name, query: Selected<Row>): DerivedTable<Name, Row> {
  const model = expectSubquery(query) as SelectModel, body = withNamedOutputs(model);
  return deriveTable(name, body, rowKeys(model), { common: { name, body, recursive: false, declare } }) as never;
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
  const next = expectSubquery(step(deriveTable(name, first, keys, {}) as never)) as SelectModel;
  const body = combine(first._with({ arms: [...first.arms] }), "union all", next);
  return deriveTable(name, body, keys, { common: { name, body, recursive: true, declare } }) as never;
}
