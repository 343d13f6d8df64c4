import { InvalidSqlError } from "../core/errors.ts";

/** A row, as users get it. */
export type Row = Record<string, unknown>;

/** Returns `keys` if one row can have them all, and throws otherwise. */
export function expectDistinct(keys: readonly string[]): readonly string[] {
  for (let i = 1; i < keys.length; i++) {
    if (keys.indexOf(keys[i]!) < i) throw new InvalidSqlError(`Cannot give a row the key "${keys[i]}" twice: use as()`);
  }
  return keys;
}

/** Makes an object with `keys` from each array of values. */
export function makeObjects(keys: readonly string[], rows: readonly (readonly unknown[])[]): Row[] {
  // Assigning to __proto__ would set the prototype, unless the object already has such a key of its own.
  const blank = keys.includes("__proto__") && Object.fromEntries(keys.map((key) => [key, null]));
  const objects = new Array<Row>(rows.length);
  for (let r = 0; r < rows.length; r++) {
    const cells = rows[r]!, row: Row = blank ? { ...blank } : {};
    for (let i = 0; i < keys.length; i++) row[keys[i]!] = cells[i];
    objects[r] = row;
  }
  return objects;
}
