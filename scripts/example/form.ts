/** The page's form. Each field shows what was sent, and any issue with it. */
import type { Issue, SearchResult } from "@dynamic-sql/core";
import { type Html, markup } from "./html.ts";

/** What the form is drawn from. */
export interface FormState {
  readonly form: URLSearchParams;
  readonly issues: readonly Issue[];
  readonly facets: SearchResult<unknown, { shelf: string; light: string; inStock: boolean }>["facets"];
}

type FacetName = keyof FormState["facets"];

/** The parameters that have a field of their own. */
const FIELDS = ["q", "shelf", "light", "inStock", "minPrice", "maxPrice", "height.gte", "height.lte"];

const LABELS = new Map([["true", "In stock"], ["false", "Sold out"]]);

function nameOf(issue: Issue): string {
  return issue.path.join(".");
}

function errors({ issues }: FormState, name: string): Html | false {
  const messages = issues.filter((issue) => nameOf(issue) === name).map((issue) => issue.message);
  return messages.length > 0 && markup`<p class="error" id="${name}-error">${messages.join(". ")}</p>`;
}

function input(state: FormState, name: string, label: string, attributes: Html): Html {
  const invalid = errors(state, name) && markup` aria-invalid="true" aria-describedby="${name}-error"`;
  return markup`<input name="${name}" value="${
    state.form.get(name) ?? ""
  }" aria-label="${label}" ${attributes}${invalid}>`;
}

function checkbox(name: string, value: string, label: string, ticked: boolean, count?: number): Html {
  return markup`<label class="choice">
    <input type="checkbox" name="${name}" value="${value}"${ticked && markup` checked`}>
    <span>${label}</span> ${count !== undefined && markup`<span class="count">${count}</span>`}
  </label>`;
}

/** A ticked value as its checkbox spells it: a link may say `inStock=on` or `inStock=No`. */
function spelled(name: FacetName, text: string): string {
  if (name !== "inStock") return text;
  return /^(true|1|on|yes)$/i.test(text) ? "true" : /^(false|0|off|no)$/i.test(text) ? "false" : text;
}

function facet(state: FormState, name: FacetName, legend: string): Html {
  const counts = new Map(state.facets[name].map(({ value, count }) => [`${value}`, count]));
  const ticked = state.form.getAll(name).map((text) => spelled(name, text.trim())).filter(Boolean);
  // A ticked value with no rows must stay, or it could not be unticked.
  const boxes = [...new Set([...counts.keys(), ...ticked])].map((value) => {
    const count = state.issues.length ? undefined : counts.get(value) ?? 0;
    return checkbox(name, value, LABELS.get(value) ?? value, ticked.includes(value), count);
  });
  const choices = boxes.length ? boxes : markup`<p class="quiet">None match</p>`;
  return markup`<fieldset><legend>${legend}</legend>${choices}${errors(state, name)}</fieldset>`;
}

function range(state: FormState, legend: string, from: string, to: string): Html {
  const end = (name: string, word: string): Html =>
    input(state, name, `${legend} ${word}`, markup`inputmode="numeric" placeholder="${word}"`);
  return markup`<fieldset>
    <legend>${legend}</legend>
    <div class="range">${end(from, "from")} – ${end(to, "to")}</div>
    ${errors(state, from)}${errors(state, to)}
  </fieldset>`;
}

/** What the address holds beyond the fields. It stays through the next search, and can be unticked. */
function otherParameters({ form, issues }: FormState): Html {
  const others = [...form].filter(([name]) => !FIELDS.includes(name) && name !== "page");
  const otherIssues = issues.filter((issue) => !FIELDS.includes(nameOf(issue)));
  const isHidden = ([name]: [string, string]): boolean => (name === "sort" || name === "size") && !otherIssues.length;
  const hidden = others.filter(isHidden).map(([name, value]) =>
    markup`<input type="hidden" name="${name}" value="${value}">`
  );
  const boxes = others.filter((other) => !isHidden(other)).map(([name, value]) =>
    checkbox(name, value, `${name}=${value}`, true)
  );
  const messages = otherIssues.map((issue) => markup`<p class="error"><b>${nameOf(issue)}</b> ${issue.message}</p>`);
  const shown = boxes.length + messages.length > 0;
  return markup`${hidden}${shown && markup`<fieldset><legend>Other parameters</legend>${boxes}${messages}</fieldset>`}`;
}

/** The search box. */
export function searchBox(state: FormState): Html {
  return markup`<div class="box">
    <div>${
    input(state, "q", "Search", markup`type="search" placeholder="Search by name or shelf"`)
  }<button>Search</button></div>
    ${errors(state, "q")}
  </div>`;
}

/** The facets and ranges. */
export function filters(state: FormState): Html {
  return markup`<aside>
    ${facet(state, "shelf", "Shelf")}
    ${facet(state, "light", "Light")}
    ${facet(state, "inStock", "Stock")}
    ${range(state, "Price in cents", "minPrice", "maxPrice")}
    ${range(state, "Height in cm", "height.gte", "height.lte")}
    ${otherParameters(state)}
    <div class="actions"><button>Apply</button> <a href="/">Clear</a></div>
  </aside>`;
}
