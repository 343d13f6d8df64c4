import { type Dialect, unsupported } from "../core/dialect.ts";
import { InvalidSqlError } from "../core/errors.ts";
import { QuotedName, quoteName } from "../core/names.ts";
import { misplaced } from "../core/part.ts";
import { keepVisible } from "../core/resolve.ts";
import type { ScopeEntry } from "../core/scope.ts";
import type { Writer } from "../core/writer.ts";
import { Relation } from "./relation.ts";
import type { TableName, TableNameParts } from "./table_types.ts";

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

function quoteParts(dialect: Dialect, parts: TableNameParts): string {
  const catalog = ask(parts.catalog), schema = ask(parts.schema), name = ask(parts.name)!;
  const given = [catalog, schema].filter((part) => part !== undefined).concat(name);
  const quoted = given.map((part) => quoteName(dialect, part));
  if (catalog === undefined) return quoted.join(".");
  if (dialect.id === "plain") return quoted.join(schema === undefined ? ".." : ".");
  // PostgreSQL has a catalog only before a schema. In the others it takes the schema's place.
  if ((dialect.id === "postgres") === (schema !== undefined)) return quoted.join(".");
  throw unsupported(dialect, `the catalog of table "${name}"`, 'name it as "schema.table"');
}

/** A table or a view that the database has. */
export class StoredTable extends Relation {
  /** Absent when a part of the name is a function, which is asked at every render. */
  readonly #quoted: QuotedName | undefined;

  constructor(parts: TableNameParts, alias: string | undefined) {
    super(parts, alias);
    const fixed = Object.values(parts).every((part) => typeof part !== "function");
    this.#quoted = fixed ? new QuotedName((dialect) => quoteParts(dialect, parts)) : undefined;
  }

  withAlias(alias: string): Relation {
    return new StoredTable(this.parts, alias);
  }

  enter(w: Writer, alias: string | undefined, position?: number): ScopeEntry {
    const name = this.#quoted?.in(w.dialect) ?? quoteParts(w.dialect, this.parts);
    keepVisible(w, name);
    return this.entry(w, name, alias, position);
  }
}
