/** The search over the catalogue. The page and the JSON endpoint both run it. */
import { defineSearch, field, isEqualTo, select, words } from "@dynamic-sql/core";
import { plant, shelf } from "../demo/catalogue.ts";

export const plants = defineSearch({
  filters: {
    q: words(plant.name, shelf.name),
    name: field(plant.name, { operators: ["contains"] }),
    shelf: shelf.name,
    light: plant.light,
    inStock: plant.inStock,
    height: plant.heightCm,
    minPrice: field(plant.priceCents, { operators: ["gte"] }),
    maxPrice: field(plant.priceCents, { operators: ["lte"] }),
  },
  sorts: { name: plant.name, price: plant.priceCents, height: plant.heightCm.nullsLast(), shelf: shelf.name },
  defaultSort: "name",
  facets: ["shelf", "light", "inStock"],
});

export const listing = select(plant.id, plant.name, shelf.name.as("shelf"), plant.heightCm, plant.priceCents)
  .from(plant).join(shelf).on(shelf.id, isEqualTo(plant.shelfId));
