export type { WriteResult } from "../write_result.ts";
