import { parseSqlType } from "../sql_type.ts";
import { castAlone, type Declaration, type SqlForm, type Use, type ValueType } from "./kind.ts";
import { fitsFloat4, REAL } from "./numbers.ts";

/** What a four-byte float holds when it reads as `value`. No float reads as a number with too many digits. */
function asFloat4(value: unknown, use: Use): unknown {
  if (typeof value !== "number" || use === "stored" || use === "alone" || !fitsFloat4(value)) return value;
  const float = Math.fround(value);
  for (let digits = 1; digits < 10; digits++) {
    const short = +float.toPrecision(digits);
    if (Math.fround(short) === float) return short === value ? float : value;
  }
  return value;
}

/** Beside a double, a FLOAT becomes one and equals no other. The cast would clamp a number that is out of range. */
const MYSQL_FLOAT: SqlForm = /* @__PURE__ */ castAlone(
  "float",
  (value) => typeof value === "number" && fitsFloat4(value),
);

/** The type of a `real` column that is declared so. A four-byte 0.1 equals no double but 0.10000000149011612. */
export function realType(declaration: Declaration): ValueType {
  const plain = { ...REAL, ...declaration, declared: realType }, { sql } = REAL;
  if (!declaration.sqlType) return plain;
  const { word, size = 0 } = parseSqlType(declaration.sqlType);
  const narrow = (form: SqlForm | undefined): SqlForm => ({ ...form, encode: asFloat4 });
  if (word === "real" || word === "float4") return { ...plain, sql: { ...sql, postgres: narrow(sql.postgres) } };
  if (word !== "float" || size > 24) return plain;
  const widen = (other: ValueType): ValueType | undefined =>
    other.kind === "any" || other.sqlType === declaration.sqlType ? undefined : REAL;
  return { ...plain, widen, sql: { ...sql, mysql: narrow(MYSQL_FLOAT) } };
}
