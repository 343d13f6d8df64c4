/** `in` and `not in` with a list of items, of which a long one travels as one value when `db` runs it. */

import { forDialect } from "../core/dialect.ts";
import type { Expression } from "../core/expression.ts";
import { Part } from "../core/part.ts";
import { writeList } from "../core/placeholders.ts";
import { previewAt } from "../core/preview.ts";
import type { Writer } from "../core/writer.ts";
import { LIST_FORMS, type ListForm, type Pack } from "./list_forms.ts";

/** A list cannot know what the rest of its statement will bind, so it leaves room for this many values. */
const SPARE_PARAMETERS = 1000;

/** No database allows so few parameters. Such a limit is the user's own, and a list as short is held to it. */
const HANDFUL = 4;

/** Shorter lists have few lengths as they are. */
const PADDED_FROM = 64;

type ItemWriter = (w: Writer, item: unknown) => string;

/** How many more values lists may bind. */
function roomLeft({ parameters }: Writer): number {
  return parameters.most - parameters.values.length - SPARE_PARAMETERS;
}

function shouldPack(w: Writer, form: ListForm, subject: Expression, count: number): boolean {
  const { kind, item } = subject._type;
  // PostgreSQL has no array of arrays.
  if (item && w.dialect.id === "postgres") return false;
  if (count > roomLeft(w)) return count > HANDFUL || w.parameters.most > HANDFUL;
  // An unknown type may have no array type, and SQLite reads packed bytes only since 3.41.
  return count >= form.longFrom && kind !== "any" && kind !== "blob";
}

/** Repeats the last value up to a round length, at most an eighth more, so that lists share prepared statements. */
function padded(w: Writer, items: readonly unknown[]): readonly unknown[] {
  const step = 2 ** (Math.floor(Math.log2(items.length)) - 3), last = items.at(-1);
  const length = Math.ceil(items.length / step) * step;
  if (items.length < PADDED_FROM || length > roomLeft(w) || last instanceof Part) return items;
  return items.concat(Array(length - items.length).fill(last));
}

/**
 * Writes each item as a plain list would, with its checks, conversions and casts, and gathers the values that it binds.
 * Expressions, one null, and values that the form cannot hold are left `loose`.
 */
function gather(w: Writer, form: ListForm, items: readonly unknown[], writeItem: ItemWriter): [Pack[], unknown[]] {
  const packs: Pack[] = [], loose: unknown[] = [];
  let hasNull = false;
  previewAt(w, (trial) => {
    const { values } = trial.parameters;
    for (const given of items) {
      const item = given instanceof Part ? "" : writeItem(trial, given);
      // Emptying the trial's values makes each item's placeholder the first.
      const value = values.length === 1 ? values.pop() : undefined;
      if (values.length) values.length = 0;
      const element = value === undefined || value === null ? undefined : form.element(value);
      if (element) {
        const { text, read } = element;
        const pack = packs.find((known) => known.item === item && known.read === read);
        if (pack) pack.elements.push(text);
        else packs.push({ item, read, elements: [text] });
      } else if (value !== null || !hasNull) loose.push(given);
      hasNull ||= value === null;
    }
    return "";
  });
  return [packs, loose];
}

/** Joins the packs that can have one type. */
function merged(form: ListForm, packs: readonly Pack[]): Pack[] {
  const kept: Pack[] = [];
  for (const pack of packs) {
    const at = kept.findIndex((other) => form.common?.(other, pack)), other = kept[at];
    if (other) kept[at] = { ...pack, item: form.common!(other, pack)!, elements: other.elements.concat(pack.elements) };
    else kept.push(pack);
  }
  return kept;
}

/**
 * Writes `left in (items)` or `left not in (items)`. The two functions write the left side and one item, each for the
 * writer that it is given. A packed list gives the same rows as a plain one, nulls included.
 */
export function writeInList(
  w: Writer,
  subject: Expression,
  operator: string,
  items: readonly unknown[],
  writeLeft: (w: Writer) => string,
  writeItem: ItemWriter,
): string {
  function writePlain(listed: readonly unknown[]): string {
    const left = writeLeft(w);
    const list = writeList(w.parameters.values.length, listed.length, ",", (at) => writeItem(w, listed[at]));
    return `${left} ${operator} (${list})`;
  }

  const form = forDialect(w.dialect, LIST_FORMS);
  // A column's own placeholders are SQL of the user's, which is written for one value.
  if (!form || w.output.purpose !== "run" || subject._type.spell || items.length < 2) return writePlain(items);
  if (!shouldPack(w, form, subject, items.length)) return writePlain(form.padsPlainLists ? padded(w, items) : items);

  const [packs, loose] = gather(w, form, items, writeItem);
  const fitsPlain = w.parameters.values.length + items.length <= w.parameters.most;
  if (fitsPlain && packs.some(({ elements }) => form.mayBeRefused?.(elements[0]!))) return writePlain(items);

  // A plan that was made without seeing the list would search it from the start for each row.
  w.output.needsFreshPlan = true;
  const tests = merged(form, packs).map(({ item, read, elements }) => {
    const left = writeLeft(w);
    const placeholder = w.parameters.add(form.pack(elements.join()), "value");
    return `${left} ${form.test(operator, placeholder, item, read, left)}`;
  });
  if (loose.length) tests.push(writePlain(loose));
  return tests.length > 1 ? `(${tests.join(operator === "in" ? " or " : " and ")})` : tests[0]!;
}
