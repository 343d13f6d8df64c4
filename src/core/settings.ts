import { InvalidValueError } from "./errors.ts";
import { unfit } from "./part.ts";

/** How statements render. A statement's own settings beat its strategy's, key by key. */
export interface Settings {
  /** Lets a `where` in which every condition dropped vanish. Off by default. */
  readonly nonRenderingWhereClauseAllowed?: boolean | undefined;
  /**
   * What an empty ordinary list does: `"error"` throws, `"drop"` leaves the condition out, and `"logical"` is false
   * for IN and true for NOT IN. Unset, a list that has had a `filter` drops and any other throws.
   */
  readonly emptyList?: "error" | "drop" | "logical" | undefined;
  /** Makes an update or delete need a `where` or `allRows()`, and lets none of its conditions drop. Off by default. */
  readonly strictWrites?: boolean | undefined;
  /** The most values that one statement may bind. The default is the database's own limit. */
  readonly maxParameters?: number | undefined;
}

function isSetting(key: string, value: unknown): boolean {
  if (key === "emptyList") return value === "error" || value === "drop" || value === "logical";
  if (key === "maxParameters") return typeof value === "number" && value >= 0 && Math.floor(value) === value;
  return (key === "strictWrites" || key === "nonRenderingWhereClauseAllowed") && typeof value === "boolean";
}

/** A checked copy of `settings`, without the keys that are `undefined`. */
export function checkSettings(settings: Settings): Settings {
  if (typeof settings !== "object" || !settings) throw unfit("settings", "an object", settings);
  const entries = Object.entries(settings).filter(([, value]) => value !== undefined);
  for (const [key, value] of entries) {
    if (!isSetting(key, value)) {
      throw new InvalidValueError(`Cannot apply the setting "${key}": check its name and value against Settings`);
    }
  }
  return Object.fromEntries(entries);
}
