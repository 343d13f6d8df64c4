import type { PerDialect } from "../../core/dialect.ts";
import type { Expression } from "../../core/expression.ts";
import type { Query } from "../../core/query.ts";
import type { Base, NullFlag, SourceOf } from "../../core/tags.ts";
import { NOT_STANDARD, type Refusal, templateFor } from "../../core/template.ts";
import { JSON_VALUE } from "../../core/value_type.ts";
import type { Writer } from "../../core/writer.ts";
import { Computed, type Derived, ofType, operand } from "../computed.ts";
import { type Place, writeFormula } from "../formula.ts";
import {
  type AtPath,
  compactOnMysql,
  expectDocument,
  expectPath,
  findOnPostgres,
  type JsonPath,
  mysqlArrayTest,
  mysqlPath,
  type PathIn,
  pathText,
  sqlitePath,
} from "./paths.ts";
import { placeAsJson } from "./scalars.ts";

/** How each dialect changes a document at a path. Only `jsonSet` has a value. */
type Changes = PerDialect<((place: Place, document: string, path: JsonPath, value: string) => string) | Refusal>;

/** What can be put where a document has a `T`. */
export type JsonOperand<T> =
  | Exclude<T, undefined>
  | null
  | Expression<Base<T> | null>
  | Query<Record<string, Base<T> | null>>;

/** PostgreSQL's own paths are all text, and would take a position for a key. So the parent is first looked at. */
function changeOnPostgres(place: Place, document: string, path: JsonPath, change: (steps: string) => string): string {
  const parent = findOnPostgres(
    place,
    document,
    path.slice(0, -1),
    typeof path.at(-1) === "number" ? "array" : "object",
  );
  const steps = pathText(path, `{${path.map((step) => `"${`${step}`.replace(/["\\]/g, "\\$&")}"`)}}`);
  return `case when ${parent} is null then ${document}::jsonb else ${change(`${place(steps)}::text::text[]`)} end`;
}

function changeOnMysql(place: Place, document: string, path: JsonPath, changed: string): string {
  const test = mysqlArrayTest(place, document, path);
  return compactOnMysql(test ? `if(${test}, ${changed}, ${document})` : changed);
}

const SET: Changes = {
  standard: NOT_STANDARD,
  postgres: (place, document, path, value) =>
    changeOnPostgres(
      place,
      document,
      path,
      (steps) => `jsonb_set(${document}::jsonb, ${steps}, coalesce(${value}, 'null'))`,
    ),
  mysql: (place, document, path, value) =>
    changeOnMysql(place, document, path, `json_set(${document}, ${mysqlPath(place, path)}, ${value})`),
  sqlite(place, document, path, value): string {
    const parent = path.slice(0, -1), given = sqlitePath(place, path);
    const isMissing = (at: string): string => `json_type(${document}, ${at}) is null`;
    // The servers append for a position past the end, and make no missing parent. SQLite does the opposite of both.
    const at = typeof path.at(-1) === "number"
      ? `iif(${isMissing(given)}, ${sqlitePath(place, parent, "[#]")}, ${given})`
      : given;
    const changed = `json_set(${document}, ${at}, ${value})`;
    return parent.length ? `iif(${isMissing(sqlitePath(place, parent))}, ${document}, ${changed})` : changed;
  },
};

const REMOVE: Changes = {
  standard: NOT_STANDARD,
  postgres: (place, document, path) =>
    changeOnPostgres(place, document, path, (steps) => `${document}::jsonb #- ${steps}`),
  mysql: (place, document, path) =>
    changeOnMysql(place, document, path, `json_remove(${document}, ${mysqlPath(place, path)})`),
  sqlite: (place, document, path) => `json_remove(${document}, ${sqlitePath(place, path)})`,
};

class ChangedDocument extends Computed {}

function change(name: string, changes: Changes, given: unknown, path: unknown, value?: Expression): never {
  const document = expectDocument(name, given), steps = expectPath(name, path, 1);
  const write = (w: Writer): string => {
    const template = templateFor(w, name, changes), { id } = w.dialect;
    const formula = (place: Place): string =>
      template(place, place(document), steps, value ? placeAsJson(w, place, value) : "");
    // PostgreSQL does not see a group's key inside a subquery, so there only a chain of changes is put in one.
    return writeFormula(w, formula, id === "sqlite" || id === "postgres" && document instanceof ChangedDocument);
  };
  const like = { _type: { ...document._type, ...JSON_VALUE }, _column: document._column };
  const operands = value ? [document, steps, value] : [document, steps];
  return new ChangedDocument(name, operands, like, document._nullable, write) as never;
}

/**
 * The document with `value` at `path`, for a `set`. `null` is JSON's null, and a position past the end appends. Where
 * the parent of the path is missing nothing changes, and a null document stays null.
 */
export function jsonSet<E extends Expression, const Path extends JsonPath>(
  document: E,
  path: Path & PathIn<E["_value"], Path>,
  value: JsonOperand<AtPath<E["_value"], Path>>,
): Derived<E["_value"], "jsonSet", SourceOf<E>, NullFlag<E>> {
  return change("jsonSet", SET, document, path, operand("jsonSet", value, ofType(JSON_VALUE)));
}

/** The document without what is at `path`, for a `set`. Where the path is missing, nothing changes. */
export function jsonRemove<E extends Expression, const Path extends JsonPath>(
  document: E,
  path: Path & PathIn<E["_value"], Path>,
): Derived<E["_value"], "jsonRemove", SourceOf<E>, NullFlag<E>> {
  return change("jsonRemove", REMOVE, document, path);
}
