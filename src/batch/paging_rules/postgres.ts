import { unhex } from "../../core/spelling.ts";
import { isText } from "../../core/value_type.ts";
import { sql } from "../../expressions/fragment.ts";
import type { PagingRules } from "./rules.ts";

/** The kinds that a float may be declared as. */
const MAY_BE_FLOAT = ["real", "decimal", "any"];

/** A record's binary form has its number of fields, and the first one's type and length, before that field's bytes. */
const RECORD_HEADER_BYTES = 12;

/** The text of the float that is the only field of `record`, which is in hexadecimal. It has every digit. */
function floatText(record: string): string {
  const field = new DataView(unhex(record).buffer, RECORD_HEADER_BYTES);
  return `${field.byteLength === 4 ? field.getFloat32(0) : field.getFloat64(0)}`;
}

/** PostgreSQL and PGlite. A key travels as the server's own text. */
export const POSTGRES_PAGING: PagingRules = {
  nullIsLargest: true,
  seeksBy: "row comparison",
  hasArrays: true,

  selectKey(key) {
    const text = sql`cast(${key} as text)`;
    if (!MAY_BE_FLOAT.includes(key._type.kind)) return [text];
    // With extra_float_digits under 1, a float's text is rounded, so its bits are read too. Only the server knows the
    // key's type: record_send takes any, and coalesce sees through a domain.
    const rounds = sql`current_setting('extra_float_digits')::integer < 1`;
    const isFloat = sql`pg_typeof(coalesce(${key}, null)) in ('real', 'double precision')`;
    return [text, sql`case when ${rounds} and ${isFloat} then encode(record_send(row(${key})), 'hex') end`];
  },
  readKey: ([text, record]) => text !== null && record ? floatText(record as string) : text,

  couldGive: (cell) => isText(cell) && !cell.includes("\0"),
  refusedValue: ({ where }) => /\bportal (".*" )?parameter \$\d/.test(`${where}`),
};
