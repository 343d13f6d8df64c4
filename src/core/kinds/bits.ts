import { parseSqlType } from "../sql_type.ts";
import type { Declaration, SqlForm, ValueType } from "./kind.ts";
import { BLOB } from "./text.ts";

/** MySQL reads a BIT as bytes, but compares it, and computes with it, as a number. */
const AS_NUMBER: SqlForm = {
  typed: (bytes, _value, use) =>
    use === "stored" || use === "fragment" ? bytes : `cast(conv(hex(${bytes}), 16, 10) as unsigned)`,
};

/** The type of a `blob` column that is declared so. */
export function blobType(declaration: Declaration): ValueType {
  const plain = { ...BLOB, ...declaration, declared: blobType }, { sqlType } = declaration;
  return sqlType && parseSqlType(sqlType).word === "bit" ? { ...plain, sql: { ...BLOB.sql, mysql: AS_NUMBER } } : plain;
}
