/** A user's program on top of that library. It compiles only while the package's types are exact. */
import { type Database, isEqualTo, type RowOf } from "@dynamic-sql/core";
import { everything, owners, pet, repository } from "./library.ts";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends (<T>() => T extends B ? 1 : 2) ? true : false;

export async function use(db: Database): Promise<true[]> {
  const rows = await repository(db).find(), found = await owners(db).selectByPrimaryKey(1);
  const joined: Same<typeof rows, { id: number; role: "admin" | "guest"; pet: string | null }[]> = true;
  const converted: Same<NonNullable<typeof found>["site"], URL> = true;
  const record: Same<RowOf<typeof pet>, { id: number; ownerId: number; name: string }> = true;
  // @ts-expect-error: the column holds numbers
  everything.where(pet.id, isEqualTo("1"));
  return [joined, converted, record];
}
