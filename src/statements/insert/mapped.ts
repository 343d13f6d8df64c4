import { InvalidSqlError, InvalidValueError } from "../../core/errors.ts";
import { isPlainObject, snapshot, Stage, unfit } from "../../core/part.ts";
import type { Literal, ValueOf } from "../../core/tags.ts";
import type { SqlColumn } from "../../schema/column.ts";
import type { Relation } from "../../schema/relation.ts";
import type { Table } from "../../schema/table_types.ts";
import type { Rendered } from "../../strategies/rendered.ts";
import { expectColumnOf } from "../assignments.ts";
import { nextBuilder } from "../builder.ts";
import { writableRelation } from "../write.ts";
import { addColumn, Insert } from "./insert.ts";
import { ConstantStage } from "./insert_into.ts";
import { InsertModel, type RenderedBatch } from "./model.ts";

/** The keys of `Source` whose values are `Wanted`. */
export type KeysHolding<Source, Wanted> =
  & { [Key in keyof Source]-?: Source[Key] extends Wanted ? Key : never }[keyof Source]
  & string;

/** What a column takes from a record: `undefined` too, if it is nullable or has a default. */
export type Mappable<Column extends SqlColumn> =
  | ValueOf<Column>
  | ([Column["_flags"] & ("null" | "optional")] extends [never] ? never : undefined);

/** A column of a mapped insert that waits to be told what of the record `Source` it gets. */
export interface MappingStage<Next, Source, Column extends SqlColumn> extends ConstantStage<Next> {
  /** Inserts each record's value under `key`. Where that is `undefined`, the column gets its default. */
  toProperty(key: KeysHolding<Source, Mappable<Column>>): Next;
  /** Inserts each record itself, as with a list of numbers. */
  toRow(this: [Source] extends [ValueOf<Column>] ? unknown : never): Next;
}

/** As {@link MappingStage}, for an insert of one record. */
export interface SingleMappingStage<Next, Source, Column extends SqlColumn> extends MappingStage<Next, Source, Column> {
  /** Inserts the record's value under `key`, or leaves the column out when that is absent. */
  toPropertyWhenPresent(key: KeysHolding<Source, Column["_value"] | null | undefined>): Next;
}

/** An insert of records whose shape is their own, mapped to columns one by one. */
export interface MappedInsert<T extends Table, Source, Form>
  extends Insert<T, never, Form extends "batch" ? RenderedBatch : Rendered> {
  /** Names a column to fill. */
  map<Column extends SqlColumn>(
    column: Column,
  ): Form extends "record" ? SingleMappingStage<this, Source, Column> : MappingStage<this, Source, Column>;
  /** Fills `column` from the property that has its key. */
  withMappedColumn<Column extends SqlColumn>(
    column: Column & (Column["_key"] extends KeysHolding<Source, Mappable<Column>> ? unknown : never),
  ): this;
  /** As `withMappedColumn`, but leaves the column out when the property is absent. It is for an insert of one record. */
  withMappedColumnWhenPresent<Column extends SqlColumn>(
    column:
      & Column
      & ([Form, Column["_key"]] extends ["record", KeysHolding<Source, Column["_value"] | null | undefined>] ? unknown
        : never),
  ): this;
}

/** Records that wait for their table. */
export interface IntoStage<Source, Form> extends Stage {
  /** Names the table. */
  into<T extends Table>(table: T): MappedInsert<T, Source, Form>;
}

/** A record as it was when it was passed in. */
interface KeptRecord {
  readonly whole: unknown;
  readonly read: (key: string) => unknown;
}

function keep(record: unknown): KeptRecord {
  const whole = snapshot(record);
  // An instance of a class is not copied whole, so its fields are. Its getters can only be asked later.
  const fields =
    (isPlainObject(whole)
      ? whole
      : snapshot({ ...(whole === record && typeof whole === "object" ? whole : {}) })) as Record<string, unknown>;
  const inherited = (key: string): unknown =>
    key in Object.prototype ? undefined : snapshot((whole as Record<string, unknown> | undefined)?.[key]);
  return { whole, read: (key) => Object.hasOwn(fields, key) ? fields[key] : inherited(key) };
}

class Mapping extends ConstantStage<Mapped> {
  readonly #insert: Mapped;
  readonly #column: SqlColumn;

  constructor(insert: Mapped, column: SqlColumn) {
    super((cell) => insert._then((model) => addColumn(model, column, "", () => cell)));
    this.#insert = insert;
    this.#column = expectColumnOf(insert._context.relation, column);
  }

  toProperty(key: string): Mapped {
    const { nullable, generated, makeDefault } = this.#column._definition,
      optional = nullable || generated || makeDefault;
    return this.#fill(key, (record) => {
      const value = record.read(key);
      if (value !== undefined || optional) return value;
      throw new InvalidValueError(`Cannot fill ${this.#column._label}: a record has no "${key}", so give it one`);
    });
  }

  toPropertyWhenPresent(key: string): Mapped {
    if (this.#insert._context.form !== "record") {
      throw new InvalidSqlError("Cannot use toPropertyWhenPresent with several records: use toProperty");
    }
    return this.#fill(key, (record) => record.read(key) ?? undefined);
  }

  toRow(): Mapped {
    return this.#fill("", ({ whole }) => {
      if (whole === undefined) throw unfit(this.#column._label, "a value or null", whole);
      return whole;
    });
  }

  #fill(property: string, pick: (record: KeptRecord) => unknown): Mapped {
    const cells = this.#insert._context.records.map(pick);
    return this.#insert._then((model) => addColumn(model, this.#column, property, (row) => cells[row]));
  }
}

class Mapped extends Insert<Table, never> {
  declare readonly _context: { relation: Relation; records: readonly KeptRecord[]; form: InsertModel["form"] };

  map(column: SqlColumn): Mapping {
    return new Mapping(this, column);
  }

  withMappedColumn(column: SqlColumn): Mapped {
    return this.map(column).toProperty(column.key);
  }

  withMappedColumnWhenPresent(column: SqlColumn): Mapped {
    return this.map(column).toPropertyWhenPresent(column.key);
  }
}

function mapRecords(given: Iterable<unknown>, form: InsertModel["form"]): never {
  if (typeof given !== "object" || !given?.[Symbol.iterator]) throw unfit("the records to insert", "an array", given);
  const records = Array.from(given, keep);
  const into = (table: Table): Mapped => {
    const relation = writableRelation(table);
    const start = () => Object.assign(new InsertModel<never>(table, relation, form), { rows: records.map(() => []) });
    return nextBuilder(Mapped.prototype, undefined, start, undefined, { relation, records, form });
  };
  return Object.assign(new Stage(), { into }) as never;
}

/**
 * Starts an insert of one record, whose properties are then mapped to columns.
 *
 * @example
 * ```ts
 * import { assertEquals } from "@std/assert";
 * import { insert, springStrategy, table, text } from "@dynamic-sql/core";
 *
 * const pet = table("pet", { name: text() });
 * const statement = insert({ title: "Rex" }).into(pet).map(pet.name).toProperty("title");
 * assertEquals(statement.render(springStrategy).sql, "insert into pet (name) values (:row.title)");
 * ```
 */
export function insert<Source extends Literal>(record: Source): IntoStage<Source, "record"> {
  return mapRecords([record], "record");
}

/** Starts an insert of several records in one statement, whose properties are then mapped to columns. */
export function insertMultiple<Source extends Literal>(records: Iterable<Source>): IntoStage<Source, "records"> {
  return mapRecords(records, "records");
}

/** Starts an insert that is run once for each record. It renders as `{ sql, batch }`. */
export function insertBatch<Source extends Literal>(records: Iterable<Source>): IntoStage<Source, "batch"> {
  return mapRecords(records, "batch");
}
