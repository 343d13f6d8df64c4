import type { Draft } from "../../core/construction.ts";
import { InvalidSqlError } from "../../core/errors.ts";
import type { SortKey } from "../../core/expression.ts";
import { widen } from "../../core/scope.ts";
import type { Writer } from "../../core/writer.ts";
import { expectSortKey } from "../../expressions/sorting.ts";
import { primaryKeyOf, type Relation, relationOf } from "../../schema/relation.ts";
import type { Table, TableNameParts } from "../../schema/table_types.ts";
import { addOrder, FilteredBuilder, FilteredModel, NONE, setLimit } from "../builder.ts";
import { expectItems, type FlatItem } from "../items.ts";
import { writeOrder, writePaging } from "../ordering.ts";
import { type Restriction, writeRestrictions } from "../restrictions.ts";
import { setReturning } from "../returning.ts";
import { type Source, sourceOf, withAlias } from "../sources.ts";

/** The relation behind `table`, which must be one that can be written to. */
export function writableRelation(table: Table): Relation {
  const relation = relationOf(table);
  if (relation.origin.local) throw new InvalidSqlError(`Cannot write to the query "${relation.label}": name a table`);
  return relation;
}

/** What an update or a delete of `table` changes. */
export function targetOf(table: Table, alias: string | undefined): Source {
  writableRelation(table);
  return sourceOf(table, alias ?? undefined);
}

/** What an update and a delete have in common: a table, and which of its rows. */
export abstract class ChangeModel<out Row = unknown> extends FilteredModel {
  /** @internal */
  declare readonly _returned: Row;
  /** The table. */
  declare readonly table: Table;
  /** The table's alias. */
  declare readonly alias: string | undefined;
  declare readonly where: readonly Restriction[];
  /** The order in which the limit takes rows. */
  declare readonly orderBy: readonly SortKey[];
  /** The limit, as given: it is checked at render. */
  declare readonly limit: number | undefined;
  /** Whether `allRows()` was called. */
  declare readonly allRows: boolean;
  /** What it returns. */
  declare readonly returning: readonly FlatItem[];
  declare readonly settings: FilteredModel["settings"];
  /** @internal */
  declare readonly _latest: FilteredModel["_latest"];
  /** @internal */
  declare readonly _relation: Relation;

  /** The table's name. */
  get name(): TableNameParts {
    return this._relation.parts;
  }

  /** @internal Opens the table's scope, and gives its text. */
  _enter(w: Writer, alias: string | undefined): string {
    const entry = this._relation.enter(w, alias);
    w.scope = widen(undefined, undefined, entry, w.dialect.plain);
    return withAlias(w, entry.name, entry);
  }

  /** @internal Writes WHERE, ORDER BY and LIMIT. `target` is what `_enter` gave. */
  _writeRows(w: Writer, target: string): string {
    const where = this._writeWhere(w);
    return this.orderBy.length || this.limit !== undefined ? this._writeLimited(w, target, where) : where;
  }

  /** @internal */
  _writeLimited(w: Writer, target: string, where: string): string {
    const { rowIdentity, numbered } = w.dialect;
    const tail = (): string => writeOrder(w, this.orderBy, NONE) + writePaging(w, this);
    if (!rowIdentity) return where + tail();
    const key = primaryKeyOf(this._relation).map((column) => column._write(w));
    const keys = (key.length ? key : rowIdentity.map((name) => `${w.scope!.entries[0]!.qualifier}.${name}`)).join(", ");
    // After waiting for a concurrent writer, PostgreSQL tests only the outer condition again, so it stands there too.
    const repeats = numbered && where, inner = repeats && w.spell ? this._writeWhere(w) : where;
    const outer = repeats ? `(${where.slice(" where ".length)}) and ` : "";
    return ` where ${outer}(${keys}) in (select ${keys} from ${target}${inner}${tail()})`;
  }

  /** @internal */
  _writeWhere(w: Writer): string {
    const where = writeRestrictions(w, " where ", this.where), { dropped } = w;
    if (!w.settings.strictWrites) return where;
    if (!dropped && (this.allRows || where && this.where.some(({ clause }) => clause !== "scope"))) return where;
    const reason = dropped
      ? `the condition on ${dropped._label} dropped, so give its value or leave it out`
      : "add a where, or allRows()";
    throw new InvalidSqlError(`Cannot change table "${this._relation.label}" under strictWrites: ${reason}`);
  }
}

/** Fills in the model of a change to `target` that has no clause yet. */
export function startChange<Model extends Draft<ChangeModel>>(model: Model, target: Source): Model {
  model.table = target.table!;
  model._relation = target._relation;
  model.alias = target.alias;
  model.where = model.orderBy = model.returning = NONE;
  model.limit = model.settings = model._latest = undefined;
  model.allRows = false;
  return model;
}

/** What the builders of an update and a delete have in common. */
export abstract class ChangeBuilder<out Model extends ChangeModel> extends FilteredBuilder<Model> {
  /** Says which rows the limit takes first. Calls add up. */
  orderBy(...keys: SortKey[]): this {
    keys.forEach(expectSortKey);
    return this._then(addOrder, keys);
  }

  /** Changes at most `count` rows. */
  limit(count: number): this {
    return this._then(setLimit, count ?? null);
  }

  /** `limit`, unless `count` is absent. */
  limitWhenPresent(count: number | null | undefined): this {
    return count === null || count === undefined ? this : this.limit(count);
  }

  /** Says that having no `where` is meant, which `strictWrites` asks for. */
  allRows(): this {
    return this._then((model) => Object.assign(model, { allRows: true }));
  }

  /** @internal */
  _returning(items: readonly unknown[]): never {
    return this._then(setReturning, expectItems(items)) as never;
  }
}
