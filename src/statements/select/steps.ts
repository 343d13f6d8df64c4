/** What each call of a select's builder does to the model. */
import type { Draft } from "../../core/construction.ts";
import { InvalidSqlError } from "../../core/errors.ts";
import type { Expression } from "../../core/expression.ts";
import { append, joined } from "../../core/lists.ts";
import type { CriterionModel } from "../../criteria/predicate.ts";
import { restrict } from "../builder.ts";
import type { SelectItem } from "../items.ts";
import { restriction } from "../restrictions.ts";
import { commonTablesOf, type Source } from "../sources/source.ts";
import { NewSelect, type SelectModel } from "./model.ts";

/** Makes the model. */
export function newSelect(_none: unknown, items: readonly SelectItem[]): SelectModel {
  return new NewSelect(items);
}

/** Adds the first table, or one that is joined with no condition. */
export function addSource(model: Draft<SelectModel>, source: Source): void {
  if (!source.join !== !model.from.length) throw new InvalidSqlError("Call from once, and before any join");
  model.from = append(model.from, source as Source<SelectModel>);
  model._commonTables = joined(model._commonTables, commonTablesOf(source));
}

/** Adds a joined table. Later calls extend its condition, so each model has a restriction of its own. */
export function addJoin(model: Draft<SelectModel>, given: { source: Source; first: CriterionModel }): void {
  const { join, table, name, select, alias, lateral, _relation } = given.source;
  const on = model._latest = restriction("on", given.first);
  addSource(model, { join, table, name, select, alias, lateral, on, _relation });
}

/** Opens a restriction that may vanish. */
export function restrictWhenPresent(model: Draft<SelectModel>, first: CriterionModel): void {
  restrict(model, first, "whereWhenPresent");
}

/** Adds keys to GROUP BY. */
export function addGroupKeys(model: Draft<SelectModel>, keys: readonly Expression[]): void {
  model.groupBy = joined(model.groupBy, keys);
}

/** Opens a restriction of HAVING. */
export function addHaving(model: Draft<SelectModel>, first: CriterionModel): void {
  model.having = append(model.having, model._latest = restriction("having", first));
}
