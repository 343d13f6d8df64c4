import { type Draft, type FieldsOf, quickConstructor } from "../../core/construction.ts";
import { InvalidSqlError } from "../../core/errors.ts";
import type { Expression, SortKey } from "../../core/expression.ts";
import { checkDepth } from "../../core/limits.ts";
import { append, joined, NONE } from "../../core/lists.ts";
import { hoisted, writeWith } from "../../core/with.ts";
import type { Writer } from "../../core/writer.ts";
import { FilteredModel } from "../builder.ts";
import { expandItems, nests, type SelectItem } from "../items.ts";
import { isPaged } from "../ordering.ts";
import type { Restriction } from "../restrictions.ts";
import type { Source } from "../sources/source.ts";
import type { Arm, Lock, SelectClauses, SetOperator } from "./clauses.ts";
import { expectOwnOutput, writeSelect } from "./text.ts";

/** A select or a count, as read-only data. One with `arms` has only an order, paging and a lock of its own. */
export class SelectModel<out Row = unknown> extends FilteredModel implements SelectClauses {
  /** @internal */
  declare readonly _row: Row;
  /** Whether it is a `selectDistinct`. */
  declare readonly distinct: boolean;
  /** The keys of `distinctOn`. */
  declare readonly distinctOn: readonly Expression[];
  /** What it selects. With `arms`, these are the first arm's. */
  declare readonly items: readonly SelectItem[];
  /** The first table, and then the joined ones. */
  declare readonly from: readonly Source<SelectModel>[];
  declare readonly where: readonly Restriction[];
  /** The keys of GROUP BY. */
  declare readonly groupBy: readonly Expression[];
  /** The restrictions of HAVING, which are ANDed. */
  declare readonly having: readonly Restriction[];
  /** The selects that are combined, left to right. */
  declare readonly arms: readonly Arm<SelectModel>[];
  /** The keys of ORDER BY. */
  declare readonly orderBy: readonly SortKey[];
  /** The limit, as given: it is checked at render. */
  declare readonly limit: number | undefined;
  /** The offset, likewise. */
  declare readonly offset: number | undefined;
  /** The count of `fetchFirst`, likewise. */
  declare readonly fetchFirst: number | undefined;
  /** The row lock. */
  declare readonly lock: Lock | undefined;
  /** The tables whose rows are locked. With none, all are. */
  declare readonly lockOf: readonly Source[];
  /** What the lock does about rows that are already locked. */
  declare readonly wait: "skip locked" | "nowait" | undefined;
  declare readonly settings: FilteredModel["settings"];
  /** @internal */
  declare readonly _latest: FilteredModel["_latest"];
  /** @internal It was started as a count statement. */
  declare readonly _counts: boolean;

  /** @internal */
  override get _description(): string {
    return "a select";
  }

  /** @internal */
  _subquery(): this {
    if (nests(this.items)) throw new InvalidSqlError("Cannot nest rows in a subquery: do that in the outermost select");
    return this;
  }

  /** @internal */
  _outputs(): readonly Expression[] {
    return expandItems(this.items, this);
  }

  /** @internal Whether it has clauses that, in an arm, would be read as the whole union's. */
  _hasTail(): boolean {
    return this.orderBy.length > 0 || isPaged(this) || !!(this.lock ?? this.wait);
  }

  /** @internal */
  _isPaged(): boolean {
    return isPaged(this) || this.arms.some((arm) => isPaged(arm.select));
  }

  /** @internal */
  _reads(label: string, depth = 0): boolean {
    checkDepth(depth);
    return this.arms.some((arm) => arm.select._reads(label, depth + 1)) ||
      this.from.some((source) => source._relation.label === label || source.select?._reads(label, depth + 1));
  }

  /** @internal */
  _scalar(w: Writer): string {
    const outputs = this._outputs();
    if (outputs.length > 1) throw new InvalidSqlError("Cannot use several columns as a value: select just one");
    expectOwnOutput(w, this, outputs[0]!);
    return `(${this._write(w)})`;
  }

  /** @internal */
  _write(w: Writer): string {
    return writeWith(w.deeper(), this._commonTables, (inner) => writeSelect(inner, this, false));
  }

  /** @internal */
  _writeOutermost(w: Writer): string {
    return writeWith(w, hoisted(w, this._commonTables), (inner) => writeSelect(inner.deeper(), this, true));
  }
}

class SelectFields implements FieldsOf<SelectModel, "_row"> {
  items: readonly SelectItem[];
  distinct = false;
  distinctOn = NONE;
  from = NONE;
  where = NONE;
  groupBy = NONE;
  having = NONE;
  arms = NONE;
  orderBy = NONE;
  limit = undefined;
  offset = undefined;
  fetchFirst = undefined;
  lock = undefined;
  lockOf = NONE;
  wait = undefined;
  with = NONE;
  settings = undefined;
  _commonTables = NONE;
  _latest = undefined;
  _counts = false;

  constructor(items: readonly SelectItem[]) {
    this.items = items;
  }
}

/** Makes the model of a select that has only its items. */
export const NewSelect: new (items: readonly SelectItem[]) => SelectModel = /* @__PURE__ */ quickConstructor(
  SelectModel,
  SelectFields,
);

/** Adds an arm to a draft. It gives a new draft when this one must become the first arm. */
export function combine(model: Draft<SelectModel>, operator: SetOperator, select: SelectModel): SelectModel {
  if (!model.arms.length || model._hasTail()) {
    const first = model._subquery(), { settings, _commonTables } = first;
    model = new NewSelect(first.items)._with({ settings, _commonTables });
    model.arms = [{ operator: undefined, select: first }];
  }
  append(model.arms, { operator, select });
  model._commonTables = joined(model._commonTables, select._commonTables);
  return model;
}
