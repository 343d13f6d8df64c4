/** How each database tests whether an array has all, or any, of a list of items. */

import { formOf } from "../../core/conversion.ts";
import { unsupported } from "../../core/dialect.ts";
import type { Expression } from "../../core/expression.ts";
import { fitsFloat4 } from "../../core/kinds/numbers.ts";
import { parseSqlType } from "../../core/sql_type.ts";
import type { ValueType } from "../../core/value_type.ts";
import type { Writer } from "../../core/writer.ts";
import type { BoundValue } from "../computed.ts";
import { contents } from "../contents.ts";
import { inForm, type Place } from "../formula.ts";
import { Windowed } from "../windowed.ts";
import { exactOnMysql } from "./paths.ts";
import { MYSQL_NUMBERS } from "./reading.ts";
import { isoText, placeAsJson } from "./scalars.ts";

/** What `hasAll` or `hasAny` asks of `subject`. */
export interface Wanted {
  readonly subject: Expression;
  readonly all: boolean;
  /** The plain items, as one value of the subject's type. */
  readonly list: BoundValue | undefined;
  readonly expressions: readonly Expression[];
}

/** Gives the tests that all, or any, must pass. Each is null for a null subject, and otherwise true or false. */
export type ItemTests = (w: Writer, place: Place, wanted: Wanted) => string[];

/** The cast of an array whose own type may not hold a number of the list, which the server would refuse. */
function widening({ _type: type }: Expression, list: BoundValue): string {
  const { kind, sqlType = type.sqlType?.replace("[]", "") } = type.item!, items = list.operands[0] as number[];
  // Through its text, a float4 becomes the double that it reads as.
  if (kind === "real") return items.every(fitsFloat4) ? "" : "::text::float8[]";
  if (kind !== "integer" && kind !== "bigint") return "";
  const isSmall = sqlType && /^(smallint|int2)$/.test(parseSqlType(sqlType).word);
  const limit = 2 ** (isSmall ? 15 : kind === "integer" ? 31 : 63);
  return items.some((item) => item >= limit || item < -limit) ? "::numeric[]" : "";
}

const onPostgresArray: ItemTests = (w, place, { subject, all, list, expressions }) => {
  const array = place(subject);
  const tests = expressions.map((each) => {
    const item = place(inForm(w, subject._type.item!, each));
    return `case when ${array} is not null then coalesce(${item} = any (${array}), false) end`;
  });
  if (list) tests.unshift(`${array}${widening(subject, list)} ${all ? "@>" : "&&"} ${place(list)}`);
  return tests;
};

/** PostgreSQL has operators for both, which an index serves. */
export const testOnPostgres: ItemTests = (w, place, wanted) => {
  const { subject, all, list, expressions } = wanted;
  if (subject._type.item) return onPostgresArray(w, place, wanted);
  const json = place(subject) + "::jsonb";
  const tests = expressions.map((each) => {
    const item = placeAsJson(w, place, each);
    return `case when ${json} is not null then ${item} is not null and ${json} @> jsonb_build_array(${item}) end`;
  });
  if (!list) return tests;
  const alone = `array(select jsonb_build_array(_item) from jsonb_array_elements(${place(list)}) as _item)`;
  return [`${json} @> ${all ? place(list) : `any (${alone})`}`, ...tests];
};

/** How a database without arrays reads the items of a JSON array as the rows of `_items`. */
interface ItemTable {
  readonly from: (json: string) => string;
  readonly isArray: (json: string) => string;
  /** An item of a JSON document, in a form that equals another only where both have one type and one value. */
  readonly scalar: string;
  /** An item of an `array` column, however it is spelled. */
  readonly text: string;
  readonly number: (text: string, kind: string) => string;
}

/** What is compared of each item: one instant or number can be spelled in several ways. */
function keyOf(w: Writer, table: ItemTable, item: ValueType | undefined): string {
  if (!item) return table.scalar;
  const { kind, storedAs } = item;
  if (kind === "timestamp") return formOf(w, storedAs ? item : isoText()).toCommon!(table.text);
  if (kind === "boolean" && !storedAs) return `(${table.text} not in ('0', 'false'))`;
  return /integer|bigint|real|decimal/.test(kind) ? table.number(table.text, kind) : table.text;
}

function testsThrough(
  table: ItemTable,
  w: Writer,
  place: Place,
  { subject, all, list, expressions }: Wanted,
): string[] {
  const { item } = subject._type, key = keyOf(w, table, item), json = place(subject);
  const isAmong = (items: string): string => `${key} in (select ${key} from ${table.from(items)})`;
  const test = (items: string): string =>
    all
      ? `not exists (select 1 from ${table.from(items)} where (${isAmong(json)}) is not true)`
      : `exists (select 1 from ${table.from(json)} where ${isAmong(items)})`;
  // An array that declares the stored form of its items holds them in that form.
  const itemOf = (each: Expression): string =>
    item?.storedAs ? place(inForm(w, item, each)) : placeAsJson(w, place, each);
  const lists = expressions.map((each) => `json_array(${itemOf(each)})`);
  if (list) lists.unshift(place(list));
  return lists.map((items) => `case ${table.isArray(json)} when 1 then ${test(items)} when 0 then 0 end`);
}

/** MariaDB's `json_contains` would look into nested arrays, and take `"\u00e9"` and `"é"` for different. */
export const testOnMysql: ItemTests = (...given) => {
  const text = "json_unquote(_items.item)", type = "json_type(_items.item)";
  return testsThrough({
    from: (json) => `json_table(${json}, '$[*]' columns (item json path '$')) as _items`,
    isArray: (json) => `json_type(${json}) = 'ARRAY'`,
    scalar: exactOnMysql(
      `case when ${type} = 'STRING' then concat('"', ${text}) when ${type} = 'BOOLEAN' then ${text} ` +
        `when ${type} in ${MYSQL_NUMBERS} then concat(${text} + 0e0) end`,
    ),
    text: exactOnMysql(`if(${type} = 'NULL', null, ${text})`),
    number: (text, kind) => kind === "real" ? `(${text} + 0e0)` : `cast(${text} as decimal(65, 30))`,
  }, ...given);
};

/** SQLite has no such function. */
export const testOnSqlite: ItemTests = (w, place, wanted) => {
  if (contents([wanted.subject, wanted.expressions]).some((part) => part instanceof Windowed)) {
    throw unsupported(w.dialect, "hasAll or hasAny with an aggregate", "select it in a derived table, and test that");
  }
  return testsThrough(
    {
      from: (json) => `json_each(${json}) as _items`,
      isArray: (json) => `json_type(${json}) = 'array'`,
      // True and false come as 1 and 0. As bytes, they equal no number and no text.
      scalar: "iif(_items.type in ('true', 'false'), cast(_items.type as blob), _items.atom)",
      text: "iif(_items.type = 'real', _items.atom, _items.atom || '')",
      number: (text) => `cast(${text} as numeric)`,
    },
    w,
    place,
    wanted,
  );
};
