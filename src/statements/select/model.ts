import { type Draft, quickConstructor } from "../../core/construction.ts";
import { type Lock, unsupported } from "../../core/dialect.ts";
import { InvalidSqlError } from "../../core/errors.ts";
import type { Expression, SortKey } from "../../core/expression.ts";
import { between, NEXT } from "../../core/phrase.ts";
import type { Writer } from "../../core/writer.ts";
import { SqlColumn } from "../../schema/column.ts";
import type { CommonTable } from "../../schema/relation.ts";
import { append, FilteredModel, NONE } from "../builder.ts";
import { expandItems, nests, type SelectItem, writeItems } from "../items.ts";
import { isPaged, writeOrder, writePaging } from "../ordering.ts";
import { type Restriction, writeRestrictions } from "../restrictions.ts";
import { scopeOf, type Source, writeSources } from "../sources.ts";

const GROUP_BY = /* @__PURE__ */ between(" group by ");
const SELECT = /* @__PURE__ */ between("select "), SELECT_DISTINCT = /* @__PURE__ */ between("select distinct ");

/** How an arm joins the result of those before it. */
export type SetOperator = "union" | "union all" | "intersect" | "except";

/** One select of a union, intersection or difference. */
export interface Arm {
  /** How it joins those before it. The first has none. */
  readonly operator: SetOperator | undefined;
  /** The select. */
  readonly select: SelectModel;
}

/** A select or a count, as read-only data. One with `arms` has only an order, paging and a lock of its own. */
export class SelectModel<out Row = unknown> extends FilteredModel {
  /** @internal */
  declare readonly _row: Row;
  /** Whether it is a `selectDistinct`. */
  declare readonly distinct: boolean;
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
  declare readonly arms: readonly Arm[];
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
  /** What the lock does about rows that are already locked. */
  declare readonly wait: "skip locked" | "nowait" | undefined;
  declare readonly settings: FilteredModel["settings"];
  /** @internal */
  declare readonly _latest: FilteredModel["_latest"];
  /** @internal It was started as a count statement. */
  declare readonly _counts: boolean;
  /** @internal Set when it reads a common table expression. */
  declare readonly _declare: CommonTable["declare"] | undefined;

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
  _scalar(w: Writer): string {
    if (this._outputs().length > 1) throw new InvalidSqlError("Cannot use several columns as a value: select just one");
    return `(${this._write(w)})`;
  }

  /** @internal */
  _write(w: Writer): string {
    const { scope, repeats, declared } = w, outputs = this._outputs(), compound = this.arms.length > 0;
    w.enter();
    const common = this._declare?.(w, this);
    let text = compound ? writeArms(w, this, outputs.length) : writeCore(w, this, outputs);
    if (common) text = common + text;
    if (this.orderBy.length) text += writeOrder(w, this.orderBy, outputs, compound);
    if (isPaged(this)) text += writePaging(w, this);
    if (this.lock ?? this.wait) text += writeLock(w, this);
    w.scope = scope;
    w.repeats = repeats;
    w.declared = declared;
    return w.leave(text);
  }
}

/** Makes the model of a select that has only its items. */
export const NewSelect: new (items: readonly SelectItem[]) => SelectModel = /* @__PURE__ */ quickConstructor(
  SelectModel,
  function (items: readonly SelectItem[]) {
    this.items = items;
    this.distinct = this._counts = false;
    this.from =
      this.where =
      this.groupBy =
      this.having =
      this.arms =
      this.orderBy =
        NONE;
    this.limit =
      this.offset =
      this.fetchFirst =
      this.lock =
      this.wait =
        undefined;
    this.settings = this._latest = this._declare = undefined;
  },
);

/** Adds an arm to a draft. It gives a new draft when this one must become the first arm. */
export function combine(model: Draft<SelectModel>, operator: SetOperator, select: SelectModel): SelectModel {
  if (!model.arms.length || model._hasTail()) {
    const first = model._subquery(), { settings, _declare } = first;
    model = new NewSelect(first.items)._with({ settings, _declare });
    model.arms = [{ operator: undefined, select: first }];
  }
  append(model.arms, { operator, select });
  model._declare ??= select._declare;
  return model;
}

/** Writes from SELECT to HAVING, and leaves the select's scope open for its ORDER BY. */
function writeCore(w: Writer, model: SelectModel, outputs: readonly Expression[]): string {
  const { distinct, groupBy } = model, scope = w.scope = scopeOf(w, model.from);
  w.repeats = w.dialect.numbered && !w.spell && (distinct || groupBy.length) ? {} : undefined;
  let text = writeItems(w, distinct ? SELECT_DISTINCT : SELECT, model.items, outputs) +
    writeSources(w, model.from) + writeRestrictions(w, " where ", model.where);
  const groupKeys = w.dialect.havingNeedsAggregate ? [] : undefined;
  for (let i = 0; i < groupBy.length; i++) {
    const key = groupBy[i]!;
    text += key instanceof SqlColumn && !groupKeys
      ? key._say(w, i ? NEXT : GROUP_BY)
      : (i ? ", " : " group by ") + writeGroupKey(w, key, outputs, groupKeys);
  }
  if (!model.having.length) return text;
  if (groupKeys) w.scope = { ...scope, groupKeys };
  text += writeRestrictions(w, " having ", model.having);
  w.scope = scope;
  return text;
}

/** A key that binds values anew would not be seen as the selected expression, so it is named by its position. */
function writeGroupKey(w: Writer, key: Expression, outputs: readonly Expression[], texts?: string[]): string {
  const start = w.values.length, text = key._asKey(w);
  texts?.push(text);
  const position = w.values.length > start && !w.dialect.plain && outputs.findIndex((output) => output._is(key)) + 1;
  if (!position) return text;
  w.values.length = start;
  return `${position}`;
}

function writeArms(w: Writer, { arms, where, from, groupBy, having }: SelectModel, width: number): string {
  if (where.length + from.length + groupBy.length + having.length) {
    throw new InvalidSqlError("Cannot filter, join or group a union: do that in an arm, or select from union.as(name)");
  }
  const { plain, flatCompounds } = w.dialect, encloseAll = plain && arms.some((arm) => arm.select._hasTail());
  let text = "", bindsLooser = false;
  for (const { operator, select } of arms) {
    if (select._outputs().length !== width) {
      throw new InvalidSqlError(`Cannot write the ${operator}: give each arm ${width} columns, as the first has`);
    }
    // Elsewhere INTERSECT binds before UNION and EXCEPT, which is not left to right.
    if (operator === "intersect" && bindsLooser && !flatCompounds) text = `(${text})`;
    bindsLooser = !!operator && operator !== "intersect";
    const arm = select._write(w), enclosed = encloseAll || select.arms.length || select._hasTail();
    text += (operator ? ` ${operator} ` : "") +
      (!enclosed ? arm : flatCompounds ? `select * from (${arm})` : `(${arm})`);
  }
  return text;
}

function writeLock(w: Writer, { lock, wait, arms }: SelectModel): string {
  if (!lock) throw new InvalidSqlError(`Cannot write ${wait} without a lock: add forUpdate or forShare`);
  const { dialect } = w, spelled = dialect.locks ? dialect.locks[lock] : lock;
  if (!spelled) throw unsupported(dialect, lock, "it has no such row lock, so use another or rely on a transaction");
  if (arms.length && !dialect.plain) {
    throw unsupported(dialect, `${lock} on a union`, "lock the rows in a simple select");
  }
  return " " + spelled + (wait ? " " + wait : "");
}
