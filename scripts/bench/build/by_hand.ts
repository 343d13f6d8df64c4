import type { Contender } from "./contender.ts";

/** Binds each item, and gives the placeholders. */
function bindAll(values: unknown[], items: unknown[]): string {
  let text = "";
  for (const item of items) text += (text ? ", $" : "$") + values.push(item);
  return text;
}

/** The floor: text glued by hand, with nothing checked or quoted. */
export const byHand = {
  lookUp: (id) => ({ sql: "select id, name, email from person where id = $1", values: [id] }),

  search(form) {
    const values: unknown[] = [], filters: string[] = [];
    if (form.name !== undefined) {
      filters.push(`name like $${values.push(form.name)}`);
    }
    if (form.minAge !== undefined) {
      filters.push(`age >= $${values.push(form.minAge)}`);
    }
    if (form.maxAge !== undefined) {
      filters.push(`age <= $${values.push(form.maxAge)}`);
    }
    if (form.cities !== undefined) {
      filters.push(`city in (${bindAll(values, form.cities)})`);
    }
    if (form.email !== undefined) {
      filters.push(`email = $${values.push(form.email)}`);
    }
    const where = filters.length ? ` where ${filters.join(" and ")}` : "";
    return { sql: `select id, name, email from person${where} order by name limit $${values.push(20)}`, values };
  },

  report: ({ status, minCount }) => ({
    sql: `select person.city, count(purchase.id) as purchases, sum(purchase.total) as revenue
      from person join purchase on purchase.person_id = person.id
      where purchase.status = $1 group by person.city having count(purchase.id) > $2 order by person.city`,
    values: [status, minCount],
  }),

  update: ({ age, email, name, id }) => ({
    sql: "update person set age = $1, email = $2, name = $3 where id = $4",
    values: [age, email, name, id],
  }),

  insert(people) {
    const values: unknown[] = [];
    let rows = "";
    for (const { age, city, email, id, name, score } of people) {
      const n = values.length;
      rows += `${n ? ", " : ""}($${n + 1}, $${n + 2}, $${n + 3}, $${n + 4}, $${n + 5}, $${n + 6})`;
      values.push(age, city, email, id, name, score);
    }
    return { sql: `insert into person (age, city, email, id, name, score) values ${rows}`, values };
  },

  isIn(ids) {
    const values: unknown[] = [];
    return { sql: `select id, name from person where id in (${bindAll(values, ids)})`, values };
  },
} satisfies Contender;
