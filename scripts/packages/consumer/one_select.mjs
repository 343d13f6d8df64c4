/** The smallest useful program, whose bundle is weighed. */
import { integer, isEqualTo, postgresStrategy, select, table } from "@dynamic-sql/core";

const pet = table("pet", { id: integer() });
console.log(select(pet.id).from(pet).where(pet.id, isEqualTo(1)).render(postgresStrategy).sql);
