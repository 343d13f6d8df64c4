import { InvalidSqlError } from "./errors.ts";

const SQL_TYPE = /^([a-z_]\w*)(\.\w+)?( [a-z]\w*){0,3}( ?\((\d+)(, ?\d+)?\))?( with(out)? time zone)?(\[\])*$/i;

/** What the name of a SQL type says. */
export interface SqlType {
  /** Its first word in lower case, or `""` for an array or a type in a schema. */
  readonly word: string;
  /** The first number in its parentheses. */
  readonly size: number | undefined;
}

/** The parts of the name of a type. It throws unless the name is safe to write into a statement. */
export function checkSqlType(type: string): RegExpExecArray {
  const parts = typeof type === "string" && SQL_TYPE.exec(type);
  if (parts) return parts;
  throw new InvalidSqlError('Cannot use this SQL type: give a name such as "integer" or "decimal(10, 2)"');
}

/** Reads the name of a type, such as `"decimal(10, 2)"`, and checks it. */
export function parseSqlType(type: string): SqlType {
  const parts = checkSqlType(type);
  return { word: parts[2] || parts[9] ? "" : parts[1]!.toLowerCase(), size: parts[5] ? +parts[5] : undefined };
}
