/** A table, and selects over it that between them use every part of a statement. Stored cursors belong to these. */
import * as q from "../../../mod.ts";

export const note = q.table("note", {
  id: q.integer().primaryKey(),
  title: q.text().nullable(),
  at: q.timestamp(),
  score: q.real(),
  price: q.decimal(),
  big: q.bigint("big_number"),
  done: q.boolean(),
  code: q.blob(),
});

const CREATE = `create table note (id integer primary key, title {text}, at {timestamp}, score {real}, price {decimal},
  big_number bigint, done boolean, code {blob})`;

/** Makes four notes. The first two differ only in their keys. */
export async function makeNotes({ db, run }) {
  const at = new Date("2024-03-10T02:30:00.125Z"), big = 9007199254740993n, code = Uint8Array.of(0, 255);
  const same = { title: "é?>😀", at, score: 0.1, price: "1.5", big, done: true, code };
  const changes = [{}, {}, { title: null }, { done: false, score: 2 }];
  await run(CREATE);
  await db.execute(q.insertInto(note).values(changes.map((change, i) => ({ ...same, ...change, id: i + 1 }))));
}

const ids = q.select(note.id).from(note), other = note.withAlias("other");
const shard = note.withName({ name: () => "note" }), positive = ids.where(note.id, q.isGreaterThan(0));
const common = q.cte("common", positive), derived = positive.orderBy(note.id).limit(9).offset(0).as("derived");
const hasLength = q.defineCondition((column, least) => q.sql`length(${column}) > ${least}`);

/** Each gives the notes in the order of their ids. */
export const SAMPLES = {
  plain: q.select(note.allColumns()).from(note),
  keys: ids.orderBy(
    note.done.descending(),
    note.title.nullsLast(),
    note.at,
    note.score,
    note.price,
    note.big,
    note.code,
  ),
  conditions: ids
    .where(note.at, q.isBetween(new Date(0)).and(new Date(2e12)), q.and(note.big, q.isNotIn(1n, 2n)))
    .and(note.code, q.isNotEqualTo(Uint8Array.of(1)))
    .where(note.title, q.isLikeCaseInsensitive(q.containing("?")))
    .or(note.title, q.isNull())
    .or(note.title, hasLength(99))
    .whereWhenPresent(note.score, q.isLessThanWhenPresent(undefined))
    .where(q.not(q.anyOf(q.group(note.price, q.isEqualTo("7")), q.byExample(note, { id: 0, done: true }))))
    .where(q.firstOf(q.exists(q.select(other.id).from(other).where(other.id, q.isEqualTo(note.id)))))
    .where(note.id, q.isIn(q.select(shard.id).from(shard))),
  expressions: q.select(
    note.id,
    q.caseWhen(note.done, q.isTrue()).then("yes").else(q.stringConstant("no")).end(),
    q.caseOf(note.id).when(1, 2).then(q.constant(1)).end().as("early"),
    q.concat(q.upper(q.substring(note.title, 1, 2)), "!"),
    q.cast(q.coalesce(note.score, 0), "decimal(10, 2)"),
    q.subQuery(q.countFrom(other)),
    q.sum(note.id).over({ partitionBy: note.done, orderBy: note.id.descending(), frame: "rows 1 preceding" }),
    q.sql`${note.id} + ${1}`,
  ).from(note).orderBy(q.add(q.applyOperator("%", note.id, 9), 1), q.divide(note.id, 3)),
  joins: q.select(note.id, q.association("same", other.title)).from(note)
    .leftJoin(other).on(other.id, q.isEqualTo(note.id))
    .join(common).on(common.id, q.isEqualTo(note.id))
    .join(derived).on(derived.id, q.isEqualTo(note.id)),
  groups: q.select(note.id, q.count()).from(positive).groupBy(note.id).having(q.count(), q.isLessThan(2))
    .orderBy(q.sortColumn("count")),
  unions: q.selectDistinct(note.id).from(note).union(positive).except(ids.where(note.id, q.isLessThan(0))),
};
