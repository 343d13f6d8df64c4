import {
  bigint,
  countFrom,
  type Database,
  deleteFrom,
  insertBatch,
  insertInto,
  isIn,
  mapper,
  select,
  sql,
  table,
  text,
  update,
  writeChunks,
  type WriteResult,
} from "../../mod.ts";
import { typeChecks } from "../support/type_checks.ts";

const pet = table("pet", {
  id: bigint().primaryKey().generated(),
  name: text(),
  note: text().nullable(),
});
const names = select(pet.name).from(pet);

typeChecks(
  "selectValue and selectValues give the type of the one column",
  async ({ typeOf, some }) => {
    const db = some<Database>();
    typeOf(await db.selectValue(names)).is<string | undefined>();
    typeOf(await db.selectValue(select(pet.note).from(pet).build())).is<
      string | null | undefined
    >();
    typeOf(await db.selectValue(countFrom(pet))).is<number | undefined>();
    typeOf(await db.selectValues(select(pet.note).from(pet))).is<
      (string | null)[]
    >();
    typeOf(await db.selectValues(sql<{ n: number }>`select 1 as n`)).is<
      number[]
    >();
    typeOf(await db.selectValues(sql`select 1`)).is<unknown[]>();
    // @ts-expect-error: two columns
    await db.selectValues(select(pet.id, pet.name).from(pet));
    // @ts-expect-error: a write
    await db.selectValue(deleteFrom(pet).returning(pet.id));
  },
);

typeChecks(
  "batch gives a tuple of what each statement would give",
  async ({ typeOf, some }) => {
    const db = some<Database>();
    const [rows, inserted, each, updated, deleted, raw] = await db.batch([
      names,
      insertInto(pet).values({ name: "Rex" }).returning(pet.note),
      insertBatch(["Tom"]).into(pet).map(pet.name).toRow(),
      update(pet).set({ note: null }),
      deleteFrom(pet).returning(pet.name).build(),
      sql<{ n: number }>`select 1 as n`,
    ]);
    typeOf(rows).is<{ name: string }[]>();
    typeOf(inserted).is<WriteResult<{ note: string | null }, bigint>>();
    typeOf(each).is<WriteResult<never, bigint>>();
    typeOf(updated).is<WriteResult<never>>();
    typeOf(deleted).is<WriteResult<{ name: string }>>();
    typeOf(raw).is<WriteResult<{ n: number }>>();
    typeOf(await db.batch([1, 2].map(() => names))).is<{ name: string }[][]>();
    // @ts-expect-error: it has already run
    await db.batch([db.selectMany(names)]);
    // @ts-expect-error: it has no rows yet
    await db.batch([insertInto(pet)]);
  },
);

typeChecks(
  "writeChunks gives a function the records' type",
  async ({ typeOf, some }) => {
    const db = some<Database>();
    const remove = (ids: bigint[]) => deleteFrom(pet).where(pet.id, isIn(ids));
    typeOf(
      await writeChunks(
        db,
        (ids) => (typeOf(ids).is<bigint[]>(), remove(ids)),
        [1n],
      ),
    ).is<number>();
    await writeChunks(
      db,
      (chunk) => insertInto(pet).values(chunk),
      some<AsyncIterable<{ name: string }>>(),
    );
    // @ts-expect-error: the records are not what the function takes
    await writeChunks(db, remove, ["1"]);
    // @ts-expect-error: a select is no write
    await writeChunks(db, () => names, [1]);
  },
);

typeChecks("updateMany takes the primary key and any other values", async ({ typeOf, some }) => {
  const pets = mapper(some<Database>(), pet);
  typeOf(await pets.updateMany([{ id: 1n, note: null }, { id: 2n, name: "Rex", note: undefined }])).is<number>();
  // @ts-expect-error: no key
  await pets.updateMany([{ name: "Rex" }]);
  // @ts-expect-error: not nullable
  await pets.updateMany([{ id: 1n, name: null }]);
  // @ts-expect-error: no such column
  await pets.updateMany([{ id: 1n, nickname: "R" }]);
  // @ts-expect-error: an expression
  await pets.updateMany([{ id: 1n, note: pet.name }]);
});
