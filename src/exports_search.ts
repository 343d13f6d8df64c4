export type { Issue } from "./core/errors.ts";
export { defineSearch, field, related, type Search, type SearchInput, words } from "./search/define_search.ts";
export type { SearchRequest } from "./search/request.ts";
export { search, type SearchResult } from "./search/search.ts";
