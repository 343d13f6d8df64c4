import { ResultError } from "../core/errors.ts";
import type { ResultColumn } from "../statements/select/derived.ts";
import { decoderOf } from "./decoders.ts";

/** Replaces the cells at `at` with values of the column's type. */
export function decodeColumn(rows: unknown[][], at: number, { output, like, nullable }: ResultColumn): void {
  const { kind, wanted, fromDatabase } = like._type, decode = decoderOf(like._type);
  let advice: string | undefined, cause: unknown;
  try {
    for (let r = 0; r < rows.length && !advice; r++) {
      const row = rows[r]!, cell = row[at];
      if (cell === null) {
        // Not every driver can tell JSON's null from SQL's.
        if (!nullable && kind !== "json") advice = "it is null, so declare it nullable()";
        continue;
      }
      const value = decode(cell);
      if (value === undefined) advice = `it is not ${wanted}, so declare the type that it has`;
      else row[at] = fromDatabase && value !== null ? fromDatabase(value) : value;
    }
  } catch (error) {
    [advice, cause] = ["its conversion failed, so see the cause", error];
  }
  if (advice) throw new ResultError(`Cannot read a value of ${output._label}: ${advice}`, { cause });
}
