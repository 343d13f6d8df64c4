/** Parses ten megabytes in each of several shapes, and prints the names of the errors. */
import { films } from "./films.ts";

const TEN_MEGABYTES = 10_000_000;
const filled = (piece: string) => piece.repeat(TEN_MEGABYTES / piece.length);

const INPUTS = [
  () => filled("length=1&"),
  () => filled("&"),
  () => `{"not":${filled("[")}`,
  () => new URLSearchParams({ q: filled("a ") }),
  () => ({ title: filled("a") }),
  () => ({ after: filled("a") }),
  () => ({ [filled("not.")]: 1 }),
  () => JSON.parse(`{"length":[${filled("null,")}1]}`),
  () => Object.fromEntries(Array.from({ length: 100_000 }, (_, at) => [`${at}`.padStart(95, "a"), ""])),
  // The issue of each of these would repeat the long name.
  () => ({ ["a".repeat(50_000)]: Object.fromEntries(Array.from({ length: 10_000 }, (_, at) => [`a${at}`, ""])) }),
];

console.log(JSON.stringify(INPUTS.map((make) => {
  const input = make();
  try {
    films.parse(input);
    return "no error";
  } catch (error) {
    return (error as Error).name;
  }
})));
