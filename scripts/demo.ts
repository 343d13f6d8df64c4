/** Shows a search form becoming SQL and rows, on an in-memory SQLite database. Run it with `deno task demo`. */
import {
  containing,
  count,
  deleteFrom,
  isEqualTo,
  isEqualToWhenPresent,
  isGreaterThanOrEqualToWhenPresent,
  isInWhenPresent,
  isLikeCaseInsensitiveWhenPresent,
  isTrue,
  max,
  min,
  NonRenderingWhereClauseError,
  type Select,
  select,
  sqliteStrategy,
} from "@dynamic-sql/core";
import { openCatalogue, plant, shelf } from "./demo/catalogue.ts";
import { printField, printRows, printStatement, printTitle } from "./demo/print.ts";

interface Form {
  name?: string;
  light?: string[];
  minHeight?: number;
  inStock?: boolean;
}

/** One function serves every form: a condition whose value is absent leaves the SQL. */
function search(form: Form): Select<{ name: string; light: string; heightCm: number | null; inStock: boolean }> {
  return select(plant.name, plant.light, plant.heightCm, plant.inStock)
    .from(plant)
    .whereWhenPresent(plant.name, isLikeCaseInsensitiveWhenPresent(form.name).map(containing))
    .and(plant.light, isInWhenPresent(form.light))
    .and(plant.heightCm, isGreaterThanOrEqualToWhenPresent(form.minHeight))
    .and(plant.inStock, isEqualToWhenPresent(form.inStock))
    .orderBy(plant.name)
    .limit(5);
}

const FORMS: Record<string, Form> = {
  "An empty form has no where clause": {},
  "One field makes one condition": { name: "FERN" },
  "Several fields are joined by and": { light: ["shade", "partial"], minHeight: 60, inStock: true },
  "False is a value, not an absence": { inStock: false },
  "A percent sign is found literally": { name: "50%" },
};

const db = await openCatalogue();

async function show(query: Select<Record<string, unknown>>): Promise<void> {
  printStatement(query.render(sqliteStrategy));
  printRows(await db.selectMany(query));
}

for (const [title, form] of Object.entries(FORMS)) {
  printTitle(title);
  printField("Form", JSON.stringify(form));
  await show(search(form));
}

printTitle("A report with a join and a group");
await show(
  select(
    shelf.name.as("shelf"),
    count().as("plants"),
    min(plant.priceCents).as("least"),
    max(plant.priceCents).as("most"),
  )
    .from(shelf)
    .join(plant).on(plant.shelfId, isEqualTo(shelf.id))
    .where(plant.inStock, isTrue())
    .groupBy(shelf.name)
    .orderBy(shelf.name),
);

printTitle("A delete whose filter vanished is refused");
const emptyForm: Form = {};
printField("Form", JSON.stringify(emptyForm));
printField("Code", "deleteFrom(plant).where(plant.name, isEqualToWhenPresent(form.name))");
try {
  await db.execute(deleteFrom(plant).where(plant.name, isEqualToWhenPresent(emptyForm.name)));
} catch (error) {
  if (!(error instanceof NonRenderingWhereClauseError)) throw error;
  printField("Error", `${error.name}: ${error.message}`);
}
printField("Rows", `${await db.count(select(plant.id).from(plant))} plants are still there`);
