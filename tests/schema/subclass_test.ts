import { test } from "node:test";
import { assertEquals, assertInstanceOf } from "@std/assert";
import { column, insertInto, isEqualTo, mybatis3Strategy, select, SqlColumn, table } from "../../mod.ts";
import { assertPlain } from "../support/plain.ts";

class Measured<T> extends SqlColumn<T> {
  static made = 0;
  readonly unit: string;
  readonly notes = ["approximate"];

  constructor(unit: string, name?: string) {
    super(name, "INTEGER");
    this.unit = unit;
    Measured.made++;
  }

  heading(): string {
    return `${this.name} in ${this.unit}`;
  }
}

const parcel = table("parcel", { weight: new Measured<number>("grams", "net_weight") });

test("new SqlColumn is column", () => {
  const a = table("t", { tags: new SqlColumn<string[]>("tag_list", "ARRAY"), other: new SqlColumn<number>() });
  const b = table("t", { tags: column<string[]>("tag_list", "ARRAY"), other: column<number>() });
  const record = { tags: ["x"], other: 1 };
  assertEquals(
    insertInto(a).values(record).render(mybatis3Strategy),
    insertInto(b).values(record).render(mybatis3Strategy),
  );
});

test("a subclass and its fields survive table and every method, with no override and no new construction", () => {
  const { weight } = parcel, before = Measured.made;
  const results = [
    weight,
    parcel.withAlias("p").weight,
    parcel.withName("parcel_2").weight,
    weight.nullable(),
    weight.primaryKey(),
    weight.generated(),
    weight.withDefault(() => 1),
    weight.withValidator(() => true),
    weight.withTypeHandler({ toDatabase: Number, fromDatabase: String }),
    weight.withParameterTypeConverter(String),
    weight.withRenderingStrategy(() => "?"),
    weight.withJdbcType("BIGINT"),
    weight.withJavaType("Long"),
    weight.withTypeHandlerName("Longs"),
    weight.as("w"),
    weight.asCamelCase(),
    weight.asCamelCase().as("w"),
    weight.qualifiedWith("p"),
    weight.descending(),
    weight.nullsFirst(),
    weight.nullsLast(),
  ];
  for (const result of results) {
    assertInstanceOf(result, Measured);
    assertEquals([result.heading(), result.notes], ["net_weight in grams", ["approximate"]]);
  }
  assertEquals(Measured.made, before);
});

test("a subclass may have fields with everyday names", () => {
  class Described extends SqlColumn<number> {
    label = "Weight";
    type = "mass";
    kind = "measure";
    value = 0;
    description = "Without packing";
    columns = 2;
  }
  const t = table("t", { weight: new Described() });
  assertPlain(
    select(t.weight).from(t).where(t.weight, isEqualTo(1)).orderBy(t.weight.descending()),
    "select weight from t where weight = ? order by weight DESC",
    [1],
  );
  assertEquals(t.weight.as("w").label, "Weight");
});
