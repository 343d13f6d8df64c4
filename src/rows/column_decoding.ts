import type { DialectId } from "../core/dialect.ts";
import { ResultError } from "../core/errors.ts";
import type { ResultColumn } from "../statements/select/derived.ts";
import { adviceFor } from "./advice.ts";
import { decoderOf } from "./decoders.ts";

/** Replaces the cells at `at`, which came from a database of `dialect`, with values of the column's type. */
export function decodeColumn(rows: unknown[][], at: number, column: ResultColumn, dialect?: DialectId): void {
  const { output, like: { _type: type }, nullable } = column,
    { fromDatabase } = type,
    decode = decoderOf(type, dialect);
  let advice: string | undefined, cause: unknown, cell: unknown;
  try {
    for (let r = 0; r < rows.length && !advice; r++) {
      const row = rows[r]!;
      cell = row[at];
      if (cell === null) {
        // Not every driver can tell JSON's null from SQL's.
        if (!nullable && (type.kind !== "json" || type.item)) advice = "it is null, so declare it nullable()";
        continue;
      }
      const value = decode(cell);
      if (value === undefined) advice = adviceFor(type, cell);
      else row[at] = fromDatabase && value !== null ? fromDatabase(value) : value;
    }
  } catch (error) {
    const maker = cell instanceof Uint8Array ? "blob()" : "text()";
    const isMalformed = type.kind === "json" && !fromDatabase && error instanceof SyntaxError;
    [advice, cause] = [
      isMalformed ? `it is not JSON text, so declare it ${maker}` : "its conversion failed, so see the cause",
      error,
    ];
  }
  if (advice) throw new ResultError(`Cannot read a value of ${output._label}: ${advice}`, { cause });
}
