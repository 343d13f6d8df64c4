import { FORM_RULES } from "../form_rules.ts";
import { unhex } from "../spelling.ts";
import { parseSqlType } from "../sql_type.ts";
import type { Declaration, Decoder, SqlForm, ValueType } from "./kind.ts";
import { BLOB } from "./text.ts";

/** MySQL reads a BIT as bytes, but compares it, and computes with it, as a number. */
const AS_NUMBER: SqlForm = {
  typed: (bytes, _value, use) =>
    use === "stored" || use === "fragment" ? bytes : `cast(conv(hex(${bytes}), 16, 10) as unsigned)`,
  // MariaDB sends some computed BITs as their digits, which cannot be told from bytes.
  result: (bits) => `cast(${bits} as unsigned)`,
};

/** Reads `count` bits that have been through a computation as the bytes that their column gives. */
function bitsDecoder(count: number, decodeBytes: Decoder): Decoder {
  const hexDigits = 2 * Math.ceil(count / 8);
  return (cell) => {
    if (cell instanceof Uint8Array || !/^\d+$/.test(`${cell}`)) return decodeBytes(cell);
    return unhex(BigInt(`${cell}`).toString(16).padStart(hexDigits, "0"));
  };
}

/** How many bits a `blob` column has, if it is declared as a BIT. */
export function bitCountOf({ sqlType }: Declaration): number | undefined {
  if (!sqlType) return undefined;
  const { word, size = 1 } = parseSqlType(sqlType);
  return word === "bit" ? size : undefined;
}

/** The type of a `blob` column that is declared so. */
export function blobType(declaration: Declaration): ValueType {
  const plain = { ...BLOB, ...declaration, declared: blobType }, count = bitCountOf(declaration);
  if (!count) return plain;
  const sql = { ...BLOB.sql, mysql: AS_NUMBER };
  return { ...plain, sql, formRules: FORM_RULES, decoder: (decoderOf) => bitsDecoder(count, decoderOf(BLOB)) };
}
