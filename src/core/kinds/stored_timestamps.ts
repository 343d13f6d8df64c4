/** What `storedAs` and `withSqlType` make of a `timestamp` column. */

import type { PerDialect } from "../dialect.ts";
import { InvalidSqlError } from "../errors.ts";
import { exactIso } from "../microseconds.ts";
import { microsecondClock } from "../spelling.ts";
import { parseSqlType } from "../sql_type.ts";
import { epochDecoder, epochForms } from "./epochs.ts";
import type { Declaration, SqlForm, Use, ValueType } from "./kind.ts";
import { anyOffsetForms, isoForms, sqlMicrosecondForms } from "./text_times.ts";
import { TIMESTAMP } from "./timestamp.ts";

/** The ways, other than the database's own, in which a `timestamp` column may hold its instants. */
export type TimestampForm = "iso" | "sqlMicroseconds" | "epochSeconds" | "epochMilliseconds" | "anyOffset";

function counted(unit: number, sqlType: string | undefined): Partial<ValueType> {
  const keepsFractions = !!sqlType && /^(double|real|float8?|numeric|decimal)$/.test(parseSqlType(sqlType).word);
  const decode = epochDecoder(unit);
  return { sql: epochForms(unit, keepsFractions), decoder: () => decode };
}

const FORMS: Readonly<Record<TimestampForm, (sqlType: string | undefined) => Partial<ValueType>>> = {
  iso: () => ({ sql: isoForms() }),
  sqlMicroseconds: () => ({ sql: sqlMicrosecondForms() }),
  anyOffset: () => ({ sql: anyOffsetForms() }),
  epochSeconds: (sqlType) => counted(1000, sqlType),
  epochMilliseconds: (sqlType) => counted(1, sqlType),
};

const inUtc = (time: string): string => `(${time} at time zone 'UTC')`;

/** PostgreSQL would convert a timestamp with no zone by the session's. The same words convert either way. */
const WITHOUT_ZONE: SqlForm = { name: "without time zone", toCommon: inUtc, fromCommon: inUtc };

/** `form` for a column that keeps `digits` after the point. A server would round the rest, perhaps into the next day. */
function cutTo(digits: number, form: SqlForm, spell: (date: Date) => string, cut: SqlForm["cut"] & object): SqlForm {
  const excess = new RegExp(digits ? `(?<=\\.\\d{${digits}})\\d+` : "\\.\\d+");
  const encode = (value: unknown, use: Use): unknown =>
    use === "stored" && value instanceof Date ? spell(value).replace(excess, "") : value;
  return { ...form, encode, cut };
}

/** How the servers take their own type `sqlType`. SQLite has no such types, and keeps what it is given. */
function nativeForms(sqlType: string): PerDialect<SqlForm> {
  const { word, size = 6 } = parseSqlType(sqlType);
  if (!/^(timestamp|timestamptz|datetime)$/.test(word)) return TIMESTAMP.sql;
  const postgres = word === "timestamptz" || /with time zone/i.test(sqlType) ? {} : WITHOUT_ZONE;
  if (size >= 6) return { ...TIMESTAMP.sql, postgres };
  const step = 10 ** (6 - size);
  return {
    ...TIMESTAMP.sql,
    postgres: cutTo(size, postgres, exactIso, (given) => {
      const time = `${given}::${postgres === WITHOUT_ZONE ? "timestamp" : "timestamptz"}`;
      return `(${time} - extract(microseconds from ${time})::integer % ${step} * interval '1 microsecond')`;
    }),
    mysql: cutTo(size, TIMESTAMP.sql.mysql!, microsecondClock, (time) => {
      return `(${time} - interval (microsecond(${time}) % ${step}) microsecond)`;
    }),
  };
}

/** The type of a `timestamp` column that is declared so. */
export function timestampType(declaration: Declaration): ValueType {
  const { storedAs, sqlType } = declaration, plain = { ...TIMESTAMP, ...declaration, declared: timestampType };
  if (!storedAs) return sqlType ? { ...plain, sql: nativeForms(sqlType) } : plain;
  const form = storedAs[0] as TimestampForm;
  if (storedAs.length === 1 && typeof form === "string" && Object.hasOwn(FORMS, form)) {
    return { ...plain, ...FORMS[form](sqlType) };
  }
  throw new InvalidSqlError(`Cannot store a timestamp so: give storedAs one of "${Object.keys(FORMS).join('", "')}"`);
}
