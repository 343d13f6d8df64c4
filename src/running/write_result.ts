import type { Typed } from "../core/tags.ts";
import type { KeysWith, Table } from "../schema/table_types.ts";

/** The type of the `generated()` primary key of `T`. */
export type GeneratedKeyOf<T extends Table> = Table extends T ? unknown
  : T[KeysWith<T, "key"> & KeysWith<T, "optional">] extends infer Key extends Typed ? Key["_value"]
  : never;

/** What a write did. */
export interface WriteResult<Row = never, Key = unknown> {
  /** How many rows it inserted, deleted or matched. */
  readonly rowsAffected: number;
  /** What `returning` asked for. */
  readonly rows: Row[];
  /** The values of the `generated()` primary key of the rows just inserted, in record order. */
  readonly generatedKeys: Key[];
  /** For `insertBatch`: how many rows each record affected. */
  readonly counts?: number[];
}
