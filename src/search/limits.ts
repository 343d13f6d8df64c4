import { LimitExceededError } from "../core/errors.ts";

/** The most that one form may hold. They bound the work of reading it, and the size of the statement. */
export const LIMITS = {
  conditions: 100,
  listItems: 1000,
  characters: 100_000,
  levels: 5,
  wordsInField: 16,
  charactersInValue: 1000,
} as const;

/** The error for a form that has more than `most` of `what`. */
export function pastLimit(most: number, what: string): LimitExceededError {
  return new LimitExceededError(`Cannot read a search with over ${most} ${what}: give fewer`);
}

/** Gives a function that adds to a count, and throws as soon as that passes `most`. */
export function counter(most: number, what: string): (more: number) => void {
  let count = 0;
  return (more) => {
    count += more;
    if (count > most) throw pastLimit(most, what);
  };
}

/** The error for groups and relations that nest too deep. */
export function tooDeep(): LimitExceededError {
  return pastLimit(LIMITS.levels, "levels of groups and relations");
}
