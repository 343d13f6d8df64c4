/** What a JSON form means, worked out on plain objects. It shares no code with the library. */

const COLUMNS = { last: "lastName", since: "updated" };

/** Negative, zero or positive. A day equals every instant within it. */
function compare(name, stored, given) {
  if (stored instanceof Date) {
    stored = stored.toISOString().slice(0, typeof given === "string" ? 10 : undefined);
    given = typeof given === "string" ? given : given.toISOString();
  }
  if (name === "price") [stored, given] = [Number(stored), Number(given)];
  return stored < given ? -1 : stored > given ? 1 : 0;
}

function holds(name, stored, operator, given) {
  if (operator === "isNull") return (stored === null) === given;
  if (operator === "ne") return !holds(name, stored, "eq", given);
  if (operator === "notIn") return !holds(name, stored, "in", given);
  if (stored === null) return false;
  const order = (value = given) => compare(name, stored, value);
  const matches = (method) => stored.toLowerCase()[method](given.toLowerCase());
  return {
    eq: () => order() === 0,
    in: () => given.some((value) => order(value) === 0),
    gt: () => order() > 0,
    gte: () => order() >= 0,
    lt: () => order() < 0,
    lte: () => order() <= 0,
    contains: () => matches("includes"),
    startsWith: () => matches("startsWith"),
    endsWith: () => matches("endsWith"),
    hasAll: () => given.every((value) => stored.includes(value)),
    hasAny: () => given.some((value) => stored.includes(value)),
  }[operator]();
}

/** Whether a part of a form holds only blanks. */
function isBlank(part) {
  if (part === "" || part === null) return true;
  return typeof part === "object" && !(part instanceof Date) && Object.values(part).every(isBlank);
}

/** Whether `row` meets `form`, whose fields all name their operators. */
export function meets(row, form) {
  return Object.entries(form).every(([name, given]) => {
    if (isBlank(given)) return true;
    if (name === "not") return !meets(row, given);
    if (name === "anyOf") return given.some((member) => !isBlank(member) && meets(row, member));
    if (name === "allOf") return given.every((member) => meets(row, member));
    if (name === "q") {
      return given.split(" ").every((word) =>
        [row.title, row.description].some((text) => holds(name, text, "contains", word))
      );
    }
    if (name === "actors" || name === "awards") {
      const { none = null, ...some } = given;
      const anyChild = (wanted) => row[name].some((child) => meets(child, wanted));
      return (isBlank(some) || anyChild(some)) && (isBlank(none) || !anyChild(none));
    }
    return Object.entries(given).every(([operator, value]) =>
      isBlank(value) || holds(name, row[COLUMNS[name] ?? name], operator, value)
    );
  });
}

/** The counts of the values of `name` in `rows`: commonest first, then by value, with null last. */
export function facetOf(rows, name) {
  const values = [...new Set(rows.map((row) => row[name]))];
  const counts = values.map((value) => ({ value, count: rows.filter((row) => row[name] === value).length }));
  const byValue = (a, b) => a === null ? 1 : b === null ? -1 : compare(name, a, b);
  return counts.sort((a, b) => b.count - a.count || byValue(a.value, b.value));
}

/** `rows` in the order of `sort`, then by id. Of the two sorts with nulls, only `price` has them first. */
export function sorted(rows, sort) {
  function byWord(word, a, b) {
    const name = word.replace("-", "");
    if (a[name] === null || b[name] === null) {
      return ((a[name] === null) - (b[name] === null)) * (name === "price" ? -1 : 1);
    }
    return compare(name, a[name], b[name]) * (word === name ? 1 : -1);
  }
  return rows.toSorted((a, b) => sort.map((word) => byWord(word, a, b)).find(Boolean) ?? a.id - b.id);
}
