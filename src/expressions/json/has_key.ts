import { type Condition, onOne, present, type Rule } from "../../conditions/condition.ts";
import type { PerDialect } from "../../core/dialect.ts";
import { unfit } from "../../core/part.ts";
import { NOT_STANDARD, type Refusal, templateFor } from "../../core/template.ts";
import { isText } from "../../core/value_type.ts";
import { bound } from "../computed.ts";
import { type Place, writeFormula } from "../formula.ts";
import { expectDocument, findOnMysql, sqlitePath } from "./paths.ts";

/** A condition on a key of a JSON object. */
export interface KeyCondition extends Condition<never, never> {
  /** Drops the condition unless the key passes `test`. */
  filter(test: (key: string) => unknown): KeyCondition;
  /** Changes the key. */
  map(change: (key: string) => string): KeyCondition;
}

const isFound = (document: string, found: string): string =>
  `case when ${document} is not null then ${found} is not null end`;

const TESTS: PerDialect<((place: Place, document: string, key: string) => string) | Refusal> = {
  standard: NOT_STANDARD,
  // The operator, which an index serves, also looks among the items of an array.
  postgres: (place, document, key) =>
    `(${document}::jsonb ? ${place(bound(key))} and jsonb_typeof(${document}::jsonb) = 'object')`,
  mysql: (place, document, key) => isFound(document, findOnMysql(place, document, [key])),
  sqlite: (place, document, key) => isFound(document, `json_type(${document}, ${sqlitePath(place, [key])})`),
};

const HAS_KEY: Rule = {
  operator: "has key",
  write(w, subject, given): string {
    const document = expectDocument("hasKey", subject), key = present(subject, given);
    if (!isText(key) || key.includes("\0")) throw unfit(`a key of ${subject._label}`, "a string without NUL", key);
    return writeFormula(w, (place) => templateFor(w, "hasKey", TESTS)(place, place(document), key));
  },
};

/** True for a JSON object that has `key`, even with a null there. A null column matches neither it nor its `not`. */
export function hasKey(key: string): KeyCondition {
  return onOne(HAS_KEY, key) as never;
}
