/** Tells from a sample of its values in which form a column stores timestamps or booleans. */

import { isCalendarNumber } from "../rows/advice.ts";
import type { Declaration } from "./catalog.ts";

/** One way to store values. */
interface Form {
  /** What a note calls it. */
  readonly name: string;
  /** Absent for the form that a bare maker writes. */
  readonly storedAs?: readonly (string | number)[];
}

/** How the notes start, by which they are known again in a file that was generated before. */
export const NOTE_START = /^(Holds mixed forms|Holds values that)/;

const UNREADABLE: Form = { name: "values that cannot be read" };

const SECONDS: Form = { name: "epoch seconds", storedAs: ["epochSeconds"] };
const MILLISECONDS: Form = { name: "epoch milliseconds", storedAs: ["epochMilliseconds"] };
const SQL_TEXT: Form = { name: "SQL text" };
const SQL_MICROSECONDS: Form = { name: "SQL text with microseconds", storedAs: ["sqlMicroseconds"] };
const ANY_OFFSET: Form = { name: "text with an offset", storedAs: ["anyOffset"] };

/** The first that fits is the form of a text. Where none writes that very spelling, one that sorts with it is taken. */
const TEXT_FORMS: readonly [RegExp, Form][] = [
  [/^.{10} [\d:]{8}\.\d{6}$/, SQL_MICROSECONDS],
  [/^.{10} [\d:]{8}(\.\d+)?$/, SQL_TEXT],
  [/^.{10}T[\d:]{8}\.\d{3}(\d{3})?Z$/, { name: "ISO text", storedAs: ["iso"] }],
  [/^.{10}T/, { name: "other ISO text", storedAs: ["iso"] }],
  [/^/, { name: "other SQL text" }],
];

const TIME_TEXT = /^\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)? ?(?:Z|([+-]\d\d(?::?\d\d){0,2}))?)?$/;

/** In seconds: the years 2286, 9999 and 10000. In milliseconds, the year 1989. */
const YEAR_2286 = 1e10, YEAR_9999 = 253_370_764_800, YEAR_10000 = 253_402_300_800, YEAR_1989_MS = 6e11;

function epochForms(numbers: readonly number[]): Form[] {
  // Zero and the year 9999 stand for "never" and "for ever", and say little of the unit.
  const telling = numbers.filter((number) => number && !(number >= YEAR_9999 && number < YEAR_10000));
  if (telling.length && telling.every(isCalendarNumber)) return telling.map(() => UNREADABLE);
  // Among dates of birth in milliseconds, some are as near to 1970 as any time in seconds.
  const hasOldMilliseconds = telling.some((number) => Math.abs(number) >= YEAR_2286 && number < YEAR_1989_MS);
  const forms = telling.map((number) => {
    if (Math.abs(number) >= YEAR_10000 * 1000) return UNREADABLE;
    return hasOldMilliseconds || Math.abs(number) >= YEAR_2286 ? MILLISECONDS : SECONDS;
  });
  return forms.length || !numbers.length ? forms : [SECONDS];
}

function textForms(texts: readonly string[]): Form[] {
  const offsetOf = (text: string): string => TIME_TEXT.exec(text)?.[1] ?? "";
  const leavesUtc = texts.some((text) => /[1-9]/.test(offsetOf(text)));
  const forms = texts.map((text) => {
    if (!TIME_TEXT.test(text)) return UNREADABLE;
    return leavesUtc && offsetOf(text) ? ANY_OFFSET : TEXT_FORMS.find(([pattern]) => pattern.test(text))![1];
  });
  // Django and Rails write six digits, but none on a whole second. That is one form, in which no time has two spellings.
  const dropsZeros = forms.includes(SQL_TEXT) && !texts.some((text) => text.endsWith(".000000"));
  return dropsZeros ? forms.map((form) => form === SQL_MICROSECONDS ? SQL_TEXT : form) : forms;
}

function timestampForms(sample: readonly string[]): Form[] {
  // A smaller number with a fraction may be a Julian day, or the seconds since 2001 that Core Data counts.
  const isCount = (value: string): boolean => /^(-?\d+|\d{10,}\.\d+)$/.test(value);
  return [...epochForms(sample.filter(isCount).map(Number)), ...textForms(sample.filter((value) => !isCount(value)))];
}

/** The spellings of true and false, in lower case. */
const TRUTHS = [["t", "f"], ["true", "false"], ["y", "n"], ["yes", "no"], ["on", "off"]] as const;

function booleanForms(sample: readonly string[]): Form[] {
  const cases = [
    (word: string) => word,
    (word: string) => word.toUpperCase(),
    (word: string) => word[0]!.toUpperCase() + word.slice(1),
  ];
  const pairs = TRUTHS.flatMap((pair) => cases.map((inCase) => pair.map(inCase)));
  const words = pairs.map((pair): Form => ({ name: pair.map((word) => `'${word}'`).join("/"), storedAs: pair }));
  // Access and Visual Basic store true as -1.
  const numbers: Form = sample.includes("-1") && !sample.includes("1")
    ? { name: "-1/0", storedAs: [-1, 0] }
    : { name: "1/0" };
  return sample.map((value) => {
    if (value === "0" || value === (numbers.storedAs ? "-1" : "1")) return numbers;
    return words.find((form) => form.storedAs!.includes(value)) ?? UNREADABLE;
  });
}

/** How to declare a column of `maker` that holds the values of `sample`, each as text. The commonest form wins. */
export function declarationFor(maker: string, sample: readonly string[]): Declaration {
  // A column that is called a date stays one as long as it holds only days.
  if (maker === "date" && sample.every((value) => /^\d{4}-\d\d-\d\d([T ][0:.]+ ?(Z|\+[0:]+)?)?$/.test(value))) {
    return { maker };
  }
  const counts = new Map<Form, number>();
  for (const form of maker === "boolean" ? booleanForms(sample) : timestampForms(sample)) {
    counts.set(form, (counts.get(form) ?? 0) + 1);
  }
  const found = [...counts.keys()].sort((a, b) => a.name < b.name ? -1 : 1);
  const [commonest] = found.filter((form) => form !== UNREADABLE).sort((a, b) => counts.get(b)! - counts.get(a)!);
  if (!commonest) return { maker: "column", note: `Holds values that ${maker}() cannot read.` };

  // Only that form finds text with an offset, and it finds all other text too.
  const isText = commonest !== SECONDS && commonest !== MILLISECONDS;
  const { storedAs } = isText && counts.has(ANY_OFFSET) ? ANY_OFFSET : commonest;
  const names = found.map((form) => form.name).join(", ");
  const note = found.length > 1
    ? `Holds mixed forms: ${names}. Store all in one, or filters and order may be wrong.`
    : undefined;
  // A count is written as a whole number, unless its column is declared to keep a fraction.
  const hasFractions = !isText && sample.some((value) => /^\d+\.\d*[1-9]/.test(value));
  const sqlType = hasFractions ? "double precision" : undefined;
  return { maker: maker === "boolean" ? maker : "timestamp", storedAs, sqlType, note };
}

/** Whether the maker of a declaration takes its `storedAs`. */
export function isStoredForm({ maker, storedAs }: Declaration): boolean {
  if (!storedAs) return true;
  if (maker === "boolean") return storedAs.length === 2 && !storedAs.includes(NaN);
  const forms = [SECONDS, MILLISECONDS, ANY_OFFSET, ...TEXT_FORMS.map(([, form]) => form)];
  return maker === "timestamp" && forms.some((form) => `${form.storedAs}` === `${storedAs}`);
}
