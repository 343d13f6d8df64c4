import { InvalidSqlError } from "../core/errors.ts";
import { ASCENDING, Expression } from "../core/expression.ts";
import { NONE } from "../core/lists.ts";
import { type SortColumn, sortColumn } from "../expressions/sorting.ts";
import { relationOf } from "../schema/relation.ts";
import { findOutput } from "../statements/ordering.ts";
import { deriveTable, withItems, withNamedOutputs } from "../statements/select/derived.ts";
import type { SelectModel } from "../statements/select/model.ts";
import { rowIdentity } from "../statements/select/row_identity.ts";
import { select } from "../statements/select/select.ts";

/** A sort key, and its place among the select's outputs, or -1 if it is not selected. */
export interface OrderKey {
  readonly key: Expression;
  readonly output: number;
}

/** A select with no order of its own yet, and the keys to sort it by. */
export interface Sortable {
  readonly query: SelectModel;
  readonly keys: readonly Expression[];
}

/**
 * The places of the outputs that a union's order does not name. Two outputs may be one expression in the first arm and
 * differ in another, so only their places tell them apart.
 */
function unsortedOutputs(union: SelectModel): number[] {
  const outputs = union._outputs();
  const sorted = union.orderBy.map((key) => findOutput(outputs, key, true));
  return [...outputs.keys()].filter((at) => !sorted.includes(at));
}

/** `model` with ties broken where they can be, so that pages cut by offset do not overlap. */
export function withoutTies(model: SelectModel): SelectModel {
  const outputs = model._outputs(), identity = rowIdentity(model);
  const sorts = (key: Expression): boolean => !!identity || !/json|any/.test(key._type.kind);
  if (model.arms.length) {
    const lacking = unsortedOutputs(model).filter((at) => sorts(outputs[at]!)).map((at) => {
      const output = outputs[at]!;
      return findOutput(outputs, output, true) === at ? output : sortColumn(output._rowKey);
    });
    return model._with({ orderBy: [...model.orderBy, ...lacking] });
  }
  // A constant breaks no tie, and a number would be read as a column's position.
  const ties = (identity ?? outputs).filter((key) => sorts(key) && !key._isLiteral);
  const lacking = ties.filter((key) => !model.orderBy.some((given) => key._is(given)));
  return model._with({ orderBy: [...model.orderBy, ...lacking] });
}

/** The select's own sort keys, followed by as many more as leave no two rows tied. */
export function totalOrder(model: SelectModel): OrderKey[] {
  const outputs = model._outputs(), identity = rowIdentity(model), isUnion = model.arms.length > 0;
  if (!identity) {
    throw new InvalidSqlError(
      "Cannot page rows that may be identical: give each table its primaryKey(), or use pageAt",
    );
  }
  const own = model.orderBy.map((given): OrderKey => {
    const output = findOutput(outputs, given, isUnion), key = outputs[output] ?? given;
    if (key instanceof Expression) return { key: key._with("order", given.order), output };
    throw new InvalidSqlError(
      `Cannot page by sortColumn("${(given as SortColumn).name}"): select it, or sort by the column`,
    );
  });
  // The rest of a distinctOn's order only chooses the row for each key, and that row may change between pages.
  const places = model.distinctOn.map((key) => own.findIndex((given) => given.key._is(key)));
  if (places.length && !places.includes(-1)) return own.slice(0, Math.max(...places) + 1);

  const lacking = isUnion
    ? unsortedOutputs(model).map((output) => ({ key: outputs[output]!, output }))
    : identity.filter((key) => !own.some((given) => given.key._is(key)))
      .map((key) => ({ key, output: outputs.findIndex((each) => each._is(key)) }));
  return [...own, ...lacking.map(({ key, output }) => ({ key: key._with("order", ASCENDING), output }))];
}

/** `model` as a subquery, whose groups, windows and arms are then computed before a page is cut. */
export function enclose(model: SelectModel, order: readonly OrderKey[]): Sortable {
  const outputs = model._outputs(), all = [...outputs];
  const places = order.map(({ key, output }) => {
    if (output >= 0) return output;
    if (!model.distinct && !model.arms.length) return all.push(key) - 1;
    throw new InvalidSqlError(`Cannot page a union or a selectDistinct by ${key._label}: select it`);
  });
  const inner = model.distinctOn.length ? model : model._with({ orderBy: NONE });
  const query = withNamedOutputs(withItems(inner, all));
  const table = deriveTable("_page", query, all.map((_, i) => "c" + i));
  const { columns } = relationOf(table);
  const outer = select(...columns.slice(0, outputs.length)).from(table).build() as SelectModel;
  return {
    query: outer._with({ settings: model.settings }),
    keys: order.map(({ key }, i) => columns[places[i]!]!._with("order", key.order)),
  };
}
