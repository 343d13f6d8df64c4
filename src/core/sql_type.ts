import { InvalidSqlError } from "./errors.ts";

const SQL_TYPE = /^([a-z_]\w*)(\.\w+)?( [a-z]\w*){0,3}( ?\((\d+)(, ?\d+)?\))?( with(out)? time zone)?(\[\])*$/i;

/** What the name of a SQL type says. */
export interface SqlType {
  /** Its first word in lower case, or `""` for an array or a type in a schema. */
  readonly word: string;
  /** The first number in its parentheses. */
  readonly size: number | undefined;
}

/** Reads the name of a type, such as `"decimal(10, 2)"`. It throws unless the name is safe to write into a statement. */
export function parseSqlType(type: string): SqlType {
  const parts = typeof type === "string" && SQL_TYPE.exec(type);
  if (!parts) throw new InvalidSqlError('Cannot use this SQL type: give a name such as "integer" or "decimal(10, 2)"');
  return { word: parts[2] || parts[9] ? "" : parts[1]!.toLowerCase(), size: parts[5] ? +parts[5] : undefined };
}
