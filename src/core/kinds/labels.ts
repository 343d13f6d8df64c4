/** Text of which only some values are allowed. */

import { InvalidSqlError } from "../errors.ts";
import { isText } from "../well_formed.ts";
import type { ValueType } from "./kind.ts";
import { TEXT } from "./text.ts";

/** How many labels a message lists. */
const MOST_LISTED = 20;

/** The type of text that is one of `given`. */
export function enumerationOf(given: readonly string[]): ValueType {
  if (!Array.isArray(given) || !given.length || ![...given].every(isText)) {
    throw new InvalidSqlError('Cannot make an enumeration of this: give a list of labels, such as ["G", "PG"]');
  }
  const known = new Set<unknown>(given), labels = Object.freeze([...new Set<string>(given)]);
  const listed = labels.slice(0, MOST_LISTED).map((label) => JSON.stringify(label)).join(", ");
  return {
    ...TEXT,
    labels,
    wanted: `one of ${listed}${labels.length > MOST_LISTED ? " or its other labels" : ""}`,
    accepts: (value) => known.has(value),
    widen: (other) => other.kind === "any" || other.labels?.every((label) => known.has(label)) ? undefined : TEXT,
    decoder(decoderOf) {
      const decodeText = decoderOf(TEXT);
      return (cell) => {
        const label = decodeText(cell);
        return known.has(label) ? label : undefined;
      };
    },
  };
}

function uuidType(): ValueType {
  return {
    ...TEXT,
    isUuid: true,
    widen: (other) => other.kind === "any" || other.isUuid ? undefined : TEXT,
    wanted: "a uuid, as 32 hexadecimal digits in groups of 8-4-4-4-12",
    accepts: (value) => typeof value === "string" && /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(value),
  };
}

/** Text that has the form of a uuid. */
export const UUID: ValueType = /* @__PURE__ */ uuidType();
