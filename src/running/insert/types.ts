import type { Row } from "../../rows/objects.ts";
import type { InsertModel } from "../../statements/insert/model.ts";
import type { Plan } from "../plan.ts";
import type { WriteResult } from "../write_result.ts";

/** The model of any insert. */
export type AnyInsert = InsertModel<unknown, unknown>;

/** The plan of an insert, or of one of its statements. */
export type InsertPlan = Plan<WriteResult<Row>>;
