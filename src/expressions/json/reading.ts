import type { PerDialect } from "../../core/dialect.ts";
import { InvalidSqlError } from "../../core/errors.ts";
import { expectExpression, type Expression } from "../../core/expression.ts";
import { NOT_STANDARD, type Refusal, templateFor } from "../../core/template.ts";
import { JSON_VALUE } from "../../core/value_type.ts";
import type { Writer } from "../../core/writer.ts";
import { Computed, type Derived, ofType } from "../computed.ts";
import { type Place, writeFormula } from "../formula.ts";
import {
  type AtPath,
  compactOnMysql,
  exactOnMysql,
  expectDocument,
  expectPath,
  findOnMysql,
  findOnPostgres,
  type JsonPath,
  type PathIn,
  sqlitePath,
} from "./paths.ts";

/** How each dialect reads something at a path of a document. */
type Readings = PerDialect<((place: Place, document: string, path: JsonPath) => string) | Refusal>;

/** The names that MySQL has for the types of JSON's numbers. */
export const MYSQL_NUMBERS = "('INTEGER', 'DOUBLE', 'DECIMAL', 'UNSIGNED INTEGER')";

function scalarOnSqlite(types: string, place: Place, document: string, path: JsonPath): string {
  const at = sqlitePath(place, path);
  return `case when json_type(${document}, ${at}) in (${types}) then json_extract(${document}, ${at}) end`;
}

/** A whole number is not cast to an integer type, which would round a fraction that must be an error. */
function numberReadings(kind: "integer" | "bigint" | "real"): Readings {
  return {
    standard: NOT_STANDARD,
    postgres: (...at) => `${findOnPostgres(...at, "number")}::${kind === "real" ? "float8" : "numeric"}`,
    mysql(...at): string {
      const found = findOnMysql(...at), text = `json_unquote(${found})`;
      const number = kind === "bigint" ? `cast(${text} as decimal(65, 30))` : `${text} + 0e0`;
      return `case when json_type(${found}) in ${MYSQL_NUMBERS} then ${number} end`;
    },
    sqlite(...at): string {
      const number = scalarOnSqlite("'integer', 'real'", ...at);
      return `cast(${number} as ${kind === "real" ? "real" : "numeric"})`;
    },
  };
}

const TEXT_READINGS: Readings = {
  standard: NOT_STANDARD,
  postgres: (...at) => `(${findOnPostgres(...at, "string")} #>> '{}')`,
  mysql(...at): string {
    const found = findOnMysql(...at);
    return exactOnMysql(`case when json_type(${found}) = 'STRING' then json_unquote(${found}) end`);
  },
  sqlite: (...at) => scalarOnSqlite("'text'", ...at),
};

const BOOLEAN_READINGS: Readings = {
  standard: NOT_STANDARD,
  postgres: (...at) => `${findOnPostgres(...at, "boolean")}::boolean`,
  mysql: (...at) => `case concat(${findOnMysql(...at)}) when 'true' then true when 'false' then false end`,
  sqlite: (...at) => scalarOnSqlite("'true', 'false'", ...at),
};

/** JSON's null reads as null, so it is made SQL's null, which `isNull` finds. */
const JSON_READINGS: Readings = {
  standard: NOT_STANDARD,
  postgres: (...at) => `nullif(${findOnPostgres(...at)}, 'null')`,
  mysql: (...at) => `nullif(${compactOnMysql(findOnMysql(...at))}, 'null')`,
  sqlite: (place, document, path) => `nullif(${document} -> ${sqlitePath(place, path)}, 'null')`,
};

function reader(name: string, readings: Readings, document: Expression, path: JsonPath): (w: Writer) => string {
  return (w) => writeFormula(w, (place) => templateFor(w, name, readings)(place, place(document), path));
}

function readingsOf({ _type: { kind, storedAs, sqlType } }: Expression): Readings {
  if (!storedAs && !sqlType) {
    if (kind === "text") return TEXT_READINGS;
    if (kind === "boolean") return BOOLEAN_READINGS;
    if (kind === "integer" || kind === "bigint" || kind === "real") return numberReadings(kind);
  }
  throw new InvalidSqlError(
    "Cannot read a jsonValue as this type: give text(), enumeration(…), integer(), bigint(), real() or boolean()",
  );
}

/**
 * The scalar at `path`, which is read, compared and sorted as a value of the column `type`. It is null where the path
 * is missing, or holds another of JSON's types.
 *
 * @example
 * ```ts
 * import { assertStringIncludes } from "@std/assert";
 * import { countFrom, integer, isLessThan, json, jsonValue, sqliteStrategy, table } from "@dynamic-sql/core";
 *
 * const pet = table("pet", { facts: json<{ legs: number }>() });
 * const query = countFrom(pet).where(jsonValue(pet.facts, ["legs"], integer()), isLessThan(4));
 * assertStringIncludes(query.render(sqliteStrategy).sql, `json_extract("pet"."facts", '$."legs"')`);
 * ```
 */
export function jsonValue<T, const Path extends JsonPath, Value>(
  document: Expression<T>,
  path: Path & PathIn<T, Path>,
  type: Expression<Value>,
): Derived<Value, "jsonValue", never, "null"> {
  const of = expectDocument("jsonValue", document), steps = expectPath("jsonValue", path);
  const { _type } = expectExpression(type), write = reader("jsonValue", readingsOf(type), of, steps);
  return new Computed("jsonValue", [of, steps, _type.kind], { _type }, true, write) as never;
}

/** The JSON at `path`. It is null where the path is missing, or holds JSON's null. */
export function jsonGet<T, const Path extends JsonPath>(
  document: Expression<T>,
  path: Path & PathIn<T, Path>,
): Derived<Exclude<AtPath<T, Path>, null | undefined>, "jsonGet", never, "null"> {
  const of = expectDocument("jsonGet", document), steps = expectPath("jsonGet", path);
  const write = reader("jsonGet", JSON_READINGS, of, steps);
  return new Computed("jsonGet", [of, steps], ofType(JSON_VALUE), true, write) as never;
}
