/** The list that every empty clause shares. */
export const NONE: readonly never[] = [];

/** A clause of a few items, with those of one more call. Neither list is changed, so the first call's can be shared. */
export function joined<T>(list: readonly T[], more: readonly T[]): readonly T[] {
  return !more.length ? list : list.length ? list.concat(more) : more;
}

/** Adds to a list of a model that is still being built, and so is shared with no other. */
export function append<T>(list: readonly T[], item: T): readonly T[] {
  if (list === NONE) return [item];
  (list as T[]).push(item);
  return list;
}

/** Joins what `write` gives for each of `items` with commas. It is quicker than `map` and `join`. */
export function commaList<T>(items: readonly T[], write: (item: T, at: number) => string): string {
  let text = "";
  for (let at = 0; at < items.length; at++) text = at ? text + ", " + write(items[at]!, at) : write(items[at]!, at);
  return text;
}
