/** Paths into a JSON document: their types, their check, and how each database follows one. */

import { InvalidSqlError, InvalidValueError } from "../../core/errors.ts";
import { expectExpression, type Expression } from "../../core/expression.ts";
import { isText } from "../../core/value_type.ts";
import { bound } from "../computed.ts";
import type { Place } from "../formula.ts";
import { stringConstant } from "../values.ts";

/** The steps into a document: a string is a key of an object, and a number is a position in an array, from 0. */
export type JsonPath = readonly (string | number)[];

/** What one step leads to in a `T`, or `never`. */
export type AfterStep<T, Step> = unknown extends T ? unknown
  : T extends readonly unknown[] ? (Step extends number ? T[Step] : never)
  : T extends object ? (Step extends string & keyof T ? T[Step] : string extends Step ? T[keyof T] : never)
  : never;

/** What `Path` leads to in a `T`, or `never`. */
export type AtPath<T, Path> = Path extends readonly [infer Step, ...infer Rest] ? AtPath<AfterStep<T, Step>, Rest>
  : Path extends readonly [] ? T
  : unknown;

/** `Path`, if a `T` can have it. Otherwise a type whose text the compiler's message shows. */
export type PathIn<T, Path> = [AtPath<T, Path>] extends [never] ? "a path that the document's type has" : Path;

/** The largest position that every database takes. */
const LAST_POSITION = 2 ** 31 - 1;

function isStep(step: unknown): boolean {
  if (typeof step === "number") return Number.isInteger(step) && step >= 0 && step <= LAST_POSITION;
  return isText(step) && !step.includes("\0");
}

/** A copy of `path`. It throws unless that is a path of at least `least` steps. */
export function expectPath(name: string, path: unknown, least = 0): JsonPath {
  if (Array.isArray(path) && path.length >= least && [...path].every(isStep)) return [...path];
  throw new InvalidValueError(
    `Cannot use this path in ${name}: give an array of keys without NUL and positions from 0, such as ["tags", 0]`,
  );
}

/** Returns `given` if it may be a JSON document, and throws otherwise. */
export function expectDocument(name: string, given: unknown): Expression {
  const document = expectExpression(given), { kind, item } = document._type;
  if (kind === "json" && !item || kind === "any") return document;
  throw new InvalidSqlError(`Cannot apply ${name} to ${document._label}, which is not JSON: declare it as json()`);
}

function hasOnlyWords(path: JsonPath): boolean {
  return path.every((step) => /^\w+$/.test(`${step}`));
}

/** `text`, which holds the keys of `path`. Plain words are written, so that an index can match, and the rest is bound. */
export function pathText(path: JsonPath, text: string): Expression {
  return hasOnlyWords(path) ? stringConstant(text) : bound(text);
}

/** `path` as all three databases read it, with `quote` for each key. */
function spell(path: JsonPath, quote: (key: string) => string = JSON.stringify): string {
  return "$" + path.map((step) => typeof step === "number" ? `[${step}]` : "." + quote(step)).join("");
}

/** What PostgreSQL finds at `path`, or null. With `type`, only a value of that JSON type. */
export function findOnPostgres(place: Place, document: string, path: JsonPath, type?: string): string {
  // Strict, since the lax mode and the -> operator take a scalar for an array of one.
  const text = `strict ${spell(path)}${type ? ` ? (@.type() == "${type}")` : ""}`;
  return `jsonb_path_query_first(${document}::jsonb, ${place(pathText(path, text))}, '{}', true)`;
}

/** `path` for SQLite, with `ending` after it. */
export function sqlitePath(place: Place, path: JsonPath, ending = ""): string {
  const text = spell(
    path,
    (key) => JSON.stringify(key).replace(/\\(.)/g, (pair, mark) => mark === '"' ? "\\u0022" : pair),
  );
  const placed = place(pathText(path, text + ending));
  if (!/[^ -~]|[\\/]/.test(text)) return placed;
  // A document may spell such a key with escapes, and an older version would then silently find nothing. This gives that
  // version a path that is an error, and says why.
  return `iif(json_extract('{"a":1}', '$."\\u0061"'), ${placed}, 'this key needs SQLite 3.45')`;
}

/** `path` for MySQL. MariaDB takes a minus sign for the start of a position, even in quotes. */
export function mysqlPath(place: Place, path: JsonPath): string {
  return place(pathText(path, spell(path, (key) => JSON.stringify(key).replace(/^"-/, '"\\u002d'))));
}

/** The JSON at `path` on MySQL, where position 0 of what is no array is that value itself. */
function extractOnMysql(place: Place, document: string, path: JsonPath): string {
  const at = mysqlPath(place, path);
  if (path.every((step) => /^(\w[\w .-]*)?$/.test(`${step}`))) return `json_extract(${document}, ${at})`;
  // MariaDB's json_extract misses a key that the document spells with other escapes. These functions do not, but give
  // only arrays and objects, so a scalar is first made the start of an array.
  const scalar = `json_extract(json_query(json_array_append(${document}, ${at}, 0), ${at}), '$[0]')`;
  return `coalesce(json_query(${document}, ${at}), ${scalar})`;
}

/** The test that each position of `path` steps into an array, or `""` if it has none. */
export function mysqlArrayTest(place: Place, document: string, path: JsonPath): string {
  const isArray = (at: number): string => `json_type(${extractOnMysql(place, document, path.slice(0, at))}) = 'ARRAY'`;
  return path.flatMap((step, at) => typeof step === "number" ? [isArray(at)] : []).join(" and ");
}

/** What MySQL finds at `path`, or null. */
export function findOnMysql(place: Place, document: string, path: JsonPath): string {
  const test = mysqlArrayTest(place, document, path), found = extractOnMysql(place, document, path);
  return test ? `if(${test}, ${found}, null)` : found;
}

/** JSON without the spaces that MariaDB's functions put in, which would count in a comparison. */
export function compactOnMysql(json: string): string {
  return `concat(/*M! json_compact*/(${json}))`;
}

/** Text that MySQL compares exactly, as the others do. */
export function exactOnMysql(text: string): string {
  // Each server skips the other's comment.
  const noPadding = "/*M! collate utf8mb4_nopad_bin*/ /*!80017 collate utf8mb4_0900_bin*/";
  return `(convert(${text} using utf8mb4) collate utf8mb4_bin ${noPadding})`;
}
