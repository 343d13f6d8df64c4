import type { Draft } from "../../core/construction.ts";
import { unsupported } from "../../core/dialect.ts";
import { InvalidSqlError } from "../../core/errors.ts";
import type { Expression, SortKey } from "../../core/expression.ts";
import { append, commaList, joined, NONE } from "../../core/lists.ts";
import type { ScopeEntry } from "../../core/scope.ts";
import { hoisted } from "../../core/with.ts";
import type { Writer } from "../../core/writer.ts";
import { expectSortKey } from "../../expressions/sorting.ts";
import { primaryKeyOf, type Relation } from "../../schema/relation.ts";
import type { Table, TableNameParts } from "../../schema/table_types.ts";
import { addOrder, FilteredBuilder, FilteredModel, setLimit } from "../builder.ts";
import { expandItems, expectItems, type FlatItem } from "../items.ts";
import { writeOrder, writePaging } from "../ordering.ts";
import { type Restriction, writeRestrictions } from "../restrictions.ts";
import { setReturning } from "../returning.ts";
import { commonTablesOf, type Source, sourceOf, writeSource } from "../sources/source.ts";
import { underOwnSettings, writableRelation, writeAfterWith } from "../write.ts";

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
  /** The other tables, of an update's `from` or a delete's `using`. */
  declare readonly sources: readonly Source[];
  declare readonly where: readonly Restriction[];
  /** The order in which the limit takes rows. */
  declare readonly orderBy: readonly SortKey[];
  /** The limit, as given: it is checked at render. */
  declare readonly limit: number | undefined;
  /** Whether `allRows()` was called. */
  declare readonly allRows: boolean;
  /** What it returns. */
  declare readonly returning: readonly FlatItem[];
  declare readonly with: FilteredModel["with"];
  declare readonly settings: FilteredModel["settings"];
  /** @internal */
  declare readonly _commonTables: FilteredModel["_commonTables"];
  /** @internal */
  declare readonly _latest: FilteredModel["_latest"];
  /** @internal */
  declare readonly _relation: Relation;

  /** @internal Makes the model of a change to `target` that has no clause yet. */
  constructor(target: Source) {
    super();
    this.table = target.table!;
    this.alias = target.alias;
    this.sources =
      this.where =
      this.orderBy =
      this.returning =
        NONE;
    this.with = this._commonTables = NONE;
    this.limit = this.settings = this._latest = undefined;
    this.allRows = false;
    this._relation = target._relation;
  }

  /** The table's name. */
  get name(): TableNameParts {
    return this._relation.parts;
  }

  /** @internal */
  _outputs(): readonly Expression[] {
    return expandItems(this.returning);
  }

  /** @internal */
  _write(w: Writer): string {
    return writeAfterWith(underOwnSettings(w, this), this._commonTables, (inner) => this._writeChange(inner));
  }

  /** @internal */
  _writeOutermost(w: Writer): string {
    return writeAfterWith(w, hoisted(w, this._commonTables), (inner) => this._writeChange(inner));
  }

  /** @internal Its text without a WITH. */
  abstract _writeChange(w: Writer): string;

  /** @internal Whether it has an order or a limit. */
  _isLimited(): boolean {
    return this.orderBy.length > 0 || this.limit !== undefined;
  }

  /** @internal The writer that sees the table, and after it the other sources. */
  _enter(w: Writer, target: ScopeEntry = this._relation.enter(w, this.alias, 0)): Writer {
    const { dialect, scope: parent } = w, entries = [target];
    for (const { alias, _relation } of this.sources) {
      if (dialect.id === "plain") throw unsupported(dialect, "a write with other tables", "read them in a subquery");
      if (this._isLimited()) {
        throw unsupported(dialect, "a limit on a write with other tables", "read them in a subquery");
      }
      entries.push(_relation.enter(w, alias, entries.length));
    }
    return w.within({ parent, entries, qualifies: dialect.id !== "plain" });
  }

  /** @internal Writes the table, with its alias. */
  _writeTarget(w: Writer): string {
    return this._relation.write(w, w.scope!.entries[0]!);
  }

  /** @internal Writes the other sources. */
  _writeSources(w: Writer): string {
    return commaList(this.sources, (source, at) => writeSource(w, source, at + 1));
  }

  /** @internal Writes WHERE, ORDER BY and LIMIT. `lock` is the one that the change takes on a row. */
  _writeRows(w: Writer, lock: string): string {
    if (!this._isLimited()) return this._writeWhere(w);
    const { id } = w.dialect;
    const rows = this._writeWhere(w) + writeOrder(w, this.orderBy, NONE) + writePaging(w, this);
    if (id === "plain" || id === "mysql") return rows;
    // The others take neither order nor limit, so a select chooses the rows, by their hidden identity if they have no key.
    const { qualifier } = w.scope!.entries[0]!, key = primaryKeyOf(this._relation);
    const hidden = id === "sqlite" ? `${qualifier}.rowid` : `${qualifier}.tableoid, ${qualifier}.ctid`;
    const keys = key.length ? commaList(key, (column) => column._write(w)) : hidden;
    const chosen = `select ${keys} from ${this._writeTarget(w)}${rows}`;
    if (id === "sqlite") return ` where (${keys}) in (${chosen})`;
    // With the lock, a row that another writer has taken meanwhile gives its place to the next. Materialized, the choice
    // is made only once.
    return ` where (${keys}) in (with _chosen as materialized (${chosen} ${lock}) select * from _chosen)`;
  }

  /** @internal */
  _writeWhere(w: Writer): string {
    const where = writeRestrictions(w, " where ", this.where, "use allRows() in its place");
    if (!this.sources.length && !w.settings.strictWrites) return where;
    const restricted = where !== "" && this.where.some(({ clause }) => clause !== "scope"), { label } = this._relation;
    if (this.sources.length && !restricted) {
      throw new InvalidSqlError(
        `Cannot change table "${label}" by other tables with no where: say how their rows match`,
      );
    }
    const dropped = w.output.dropped?.at(-1);
    if (!w.settings.strictWrites || !dropped && (restricted || this.allRows)) return where;
    const reason = dropped
      ? `the condition on ${dropped._label} dropped, so give its value or leave it out`
      : "add a where, or allRows()";
    throw new InvalidSqlError(`Cannot change table "${label}" under strictWrites: ${reason}`);
  }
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
  _addSource(given: unknown, alias: string | undefined): this {
    const source = sourceOf(given, alias);
    return this._then((model) => {
      const draft = model as Draft<ChangeModel>;
      draft.sources = append(draft.sources, source);
      draft._commonTables = joined(draft._commonTables, commonTablesOf(source));
    });
  }

  /** @internal */
  _returning(items: readonly unknown[]): never {
    return this._then(setReturning, expectItems(items)) as never;
  }
}
