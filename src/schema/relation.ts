import { type Dialect, unsupported } from "../core/dialect.ts";
import { InvalidSqlError, InvalidValueError } from "../core/errors.ts";
import { isPlainObject, misplaced, OWN, Part } from "../core/part.ts";
import { flat } from "../core/placeholders.ts";
import type { Subquery } from "../core/query.ts";
import type { ScopeEntry } from "../core/scope.ts";
import type { Writer } from "../core/writer.ts";
import { SqlColumn } from "./column.ts";
import type { TableName, TableNameParts } from "./table_types.ts";

/** A common table expression. It brings the code that writes WITH, so a program without one does not carry that. */
export interface CommonTable {
  readonly name: string;
  readonly body: Subquery;
  readonly recursive: boolean;
  /** Writes the WITH clause that `query` needs, with a space after it. */
  readonly declare: (w: Writer, query: Subquery) => string;
}

/** What makes a relation other than a stored table. */
export interface Origin {
  /** The select of a derived table. */
  readonly query?: Subquery | undefined;
  readonly common?: CommonTable | undefined;
  /** The name is one that the statement introduces. */
  readonly local?: boolean | undefined;
}

/** Splits a dotted name, or copies a name's parts. */
export function parseTableName(name: TableName): TableNameParts {
  if (typeof name === "object" && name?.name) return { ...name };
  if (typeof name !== "string") throw misplaced("a table name", name);
  const [own, schema, catalog, ...rest] = name.split(".").reverse();
  if (!own || rest.length || (catalog ?? schema) === "") {
    throw new InvalidSqlError(`Cannot read the table name "${name}": give it as { catalog, schema, name }`);
  }
  return { catalog, schema: schema || undefined, name: own };
}

function ask(part: TableNameParts["schema"]): string | undefined {
  return (typeof part === "function" ? part() : part) ?? undefined;
}

/** What stands behind a table object, or a subquery in a FROM: its name and its columns. */
export class Relation extends Part {
  readonly parts: TableNameParts;
  readonly alias: string | undefined;
  readonly origin: Origin;
  /** How a message names it. */
  readonly label: string;
  readonly columns: SqlColumn[] = [];
  /** Where each key's column stands in {@link columns}. */
  readonly positions: Map<string, number> = new Map();
  /** The source that statements share when it is their first table, under no other alias. */
  asSource: object | undefined;
  /** The entry last made, where it is the same at every render. */
  #entered: { dialect: Dialect; alias: string | undefined; entry: ScopeEntry } | undefined;

  constructor(parts: TableNameParts, alias: string | undefined, origin: Origin) {
    super();
    this.parts = parts;
    this.alias = alias;
    this.origin = origin;
    this.label = alias ?? (typeof parts.name === "string" ? parts.name : "(computed name)");
  }

  /** How this render writes the relation and qualifies its columns. */
  enter(w: Writer, alias: string | undefined): ScopeEntry {
    const entered = this.#entered;
    return entered?.dialect === w.dialect && entered.alias === alias ? entered.entry : this.#enter(w, alias);
  }

  #enter(w: Writer, alias: string | undefined): ScopeEntry {
    const { dialect } = w, { query } = this.origin;
    const name = query ? "" : flat(this.#write(w)), aliased = alias !== undefined;
    const entry: ScopeEntry = {
      owner: this,
      name,
      qualifier: aliased ? w.alias(alias) : name,
      aliased,
      clauses: {},
      scope: undefined,
      offers: query &&
        ((wanted) =>
          query._outputs().some((output) =>
            output instanceof SqlColumn && output._definition.owner === wanted.owner &&
            (output.alias ?? output.name) === wanted.name
          )),
    };
    const fixed = Object.values(this.parts).every((part) => typeof part !== "function");
    if (fixed) this.#entered = { dialect, alias, entry };
    return entry;
  }

  #write(w: Writer): string {
    const catalog = ask(this.parts.catalog), schema = ask(this.parts.schema), name = ask(this.parts.name)!;
    if (this.origin.local) return w.alias(name);
    const parts = [catalog, schema].filter((part) => part !== undefined).concat(name).map((part) => w.name(part));
    if (catalog === undefined) return parts.join(".");
    if (!w.dialect.catalog) return parts.join(schema === undefined ? ".." : ".");
    if ((w.dialect.catalog === "asSchema") === (schema === undefined)) return parts.join(".");
    throw unsupported(w.dialect, `the catalog of table "${name}"`, 'name it as "schema.table"');
  }
}

/** The relation behind `value`, if it is a table. */
export function asRelation(value: unknown): Relation | undefined {
  const mark = (value as Part | undefined)?.[OWN];
  return mark instanceof Relation ? mark : undefined;
}

/** The relation behind `value`, which must be a table. */
export function relationOf(value: unknown): Relation {
  const relation = asRelation(value);
  if (!relation) throw misplaced("a table", value);
  return relation;
}

/** The position of the column under a record's `key`. */
export function positionOf({ positions, label }: Relation, key: string): number {
  const position = positions.get(key);
  if (position !== undefined) return position;
  const keys = [...positions.keys()].join(", ");
  throw new InvalidValueError(`Table "${label}" has no column with the key "${key}": use one of ${keys}`);
}

/** The columns of the primary key. */
export function primaryKeyOf({ columns }: Relation): SqlColumn[] {
  return columns.filter((column) => column._definition.primaryKey);
}

/** The keys of a record: its own, and for an instance of a class the columns that it has getters for. */
export function keysOf(relation: Relation, record: object): string[] {
  const keys = Object.keys(record);
  if (record.constructor === Object || isPlainObject(record)) return keys;
  const inherited = (key: string): boolean => key in record && !(key in Object.prototype) && !keys.includes(key);
  return keys.concat([...relation.positions.keys()].filter(inherited));
}
