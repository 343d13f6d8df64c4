import { ASCENDING, type Expression } from "../core/expression.ts";
import { NONE } from "../core/lists.ts";
import { count } from "../expressions/aggregates.ts";
import { relationOf } from "../schema/relation.ts";
import { deriveTable } from "../statements/select/derived.ts";
import type { SelectModel } from "../statements/select/model.ts";
import { rowIdentity } from "../statements/select/row_identity.ts";
import { select } from "../statements/select/select.ts";

/** The most values that a facet gives. */
const MAX_VALUES = 100;

/** One value of a facet, and how many rows have it. It may be null even for a column that is not, past an outer join. */
export interface FacetCount<T> {
  /** The value, as the column reads it. */
  value: T | null;
  /** The number of rows. */
  count: number;
}

/**
 * The rows of `model`, each with `value` as its first column. A row that stands for several, as in a grouped or distinct
 * select, comes once for each value among them, since filtering by any of those would give it.
 */
function withValue(model: SelectModel, value: Expression): SelectModel {
  const grouped = model.groupBy.length > 0 || rowIdentity(model)?.length === 0;
  const items = model.distinct ? [value, ...model._outputs()] : [value];
  return model._with({
    items: items.map((item, at) => item._alias(`_facet${at}`)),
    groupBy: grouped ? [...model.groupBy, value] : model.groupBy,
    distinctOn: model.distinctOn.length ? [...model.distinctOn, value] : NONE,
    orderBy: NONE,
  });
}

/** The select that counts the rows of `model` by their values of `expression`. */
export function facetSelect(model: SelectModel, expression: Expression): SelectModel<FacetCount<unknown>> {
  const query = withValue(model, expression._with("order", ASCENDING));
  const rows = deriveTable("_facet", query, query._outputs().map((output) => output._rowKey));
  const value = relationOf(rows).columns[0]!;
  const counts = select(value.as("value"), count().as("count"))
    .from(rows)
    .groupBy(value)
    .orderBy(count().descending(), value.nullsLast())
    .limit(MAX_VALUES);
  return counts.build()._with({ settings: model.settings }) as SelectModel<FacetCount<unknown>>;
}
