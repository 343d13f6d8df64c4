/** Random forms for the search over films, and their spellings as query strings. */
import { VALUES } from "./library.ts";

const EQUALITY = ["eq", "ne", "in", "notIn", "isNull"];
const ORDERED = [...EQUALITY, "gt", "gte", "lt", "lte"];
const TEXTUAL = [...EQUALITY, "contains", "startsWith", "endsWith"];
const PIECES = ["FERN", "roy", "a", "%", "_", "\\", "'s", ",", "p", "DA"];

/** The operators and values of each field. */
const AWARD = { fields: { year: [ORDERED, VALUES.year] } };
const ACTOR = { fields: { last: [TEXTUAL, VALUES.lastName], age: [ORDERED, VALUES.age] }, relation: ["awards", AWARD] };
const FILM = {
  fields: {
    title: [TEXTUAL, VALUES.title],
    rating: [EQUALITY, VALUES.rating],
    code: [EQUALITY, VALUES.code],
    tags: [["hasAll", "hasAny", "isNull"], VALUES.tags.flat()],
    length: [ORDERED, [...VALUES.length, 50]],
    views: [ORDERED, VALUES.views],
    score: [ORDERED, VALUES.score],
    price: [ORDERED, [...VALUES.price, "10.00", "9.995"]],
    sold: [EQUALITY, VALUES.sold],
    released: [ORDERED, VALUES.released],
    updated: [ORDERED, [...VALUES.updated, "2024-02-29", "2024-03-01", "2024-03-02"]],
    since: [["gte"], ["2024-03-01", ...VALUES.updated]],
  },
  relation: ["actors", ACTOR],
  hasWords: true,
};

function randomField(random, [operators, values]) {
  function operandFor(operator) {
    if (random.chance(0.1)) return random.pick(["", null]);
    if (operator === "isNull") return random.chance();
    if (/^(in|notIn|hasAll|hasAny)$/.test(operator)) return random.list(1, 3, () => random.pick(values));
    return random.pick(/contains|With/.test(operator) ? PIECES : values);
  }
  const chosen = random.list(1, random.chance(0.2) ? 2 : 1, () => random.pick(operators));
  return Object.fromEntries(chosen.map((operator) => [operator, operandFor(operator)]));
}

/** A JSON form whose fields all name their operators. */
export function randomForm(random, { fields, relation, hasWords } = FILM, levels = 3) {
  const inner = (shape = { fields, relation, hasWords }) => randomForm(random, shape, levels - 1);
  function randomPart() {
    const kind = random.pick([
      "field",
      "field",
      "field",
      "q",
      ...levels ? ["relation", "relation", "group", "not"] : [],
    ]);
    if (kind === "q" && hasWords) return ["q", random.list(1, 2, () => random.pick(PIECES)).join(" ")];
    if (kind === "not") return ["not", inner()];
    if (kind === "group") return [random.pick(["anyOf", "anyOf", "allOf"]), random.list(1, 3, () => inner())];
    if (kind === "relation" && relation) {
      const [name, child] = relation;
      return [name, { ...random.chance(0.7) && inner(child), ...random.chance(0.4) && { none: inner(child) } }];
    }
    const name = random.pick(Object.keys(fields));
    return [name, randomField(random, fields[name])];
  }
  return Object.fromEntries(random.list(1, 2, randomPart));
}

/** Each value of `form` as text, under its name in parts. */
function flatten(form, parts = []) {
  if (form instanceof Date) return [[parts, form.toISOString()]];
  if (typeof form !== "object" || form === null) return [[parts, `${form ?? ""}`]];
  return Object.entries(form).flatMap(([key, value]) => flatten(value, [...parts, key]));
}

/** `form` as a query string with dots, in a random order. A list repeats its name, and `in` is left unsaid. */
export function withDots(random, form) {
  const nameOf = (parts) => parts.join(".").replace(/\.\d+$/, "").replace(/\.(in|hasAll)$/, "");
  return `${new URLSearchParams(random.shuffle(flatten(form)).map(([parts, text]) => [nameOf(parts), text]))}`;
}

/** `form` as a query string with brackets, in a random order. */
export function withBrackets(random, form) {
  const nameOf = ([first, ...rest]) => first + rest.map((part) => `[${part}]`).join("");
  return `${new URLSearchParams(random.shuffle(flatten(form)).map(([parts, text]) => [nameOf(parts), text]))}`;
}
