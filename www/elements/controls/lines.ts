// The three lines of a step of the paper's algorithms, each with what it does.
import { html, type TemplateResult } from "lit";
import { VARIABLES } from "../../state/run.js";

export type Line = [formula: TemplateResult, gloss: string];

const [x, u, z] = VARIABLES.map((name) => html`<var class=${name}>${name}</var>`);

/** Algorithms 1 and 2, which differ only in their `set`. */
export function tvLines(set: string): Line[] {
  return [
    [html`${x} ← prox<sub>(λ/ρ)TV</sub>(${u} − ${z} + y/ρ)`, "Lean to the data y, and smooth."],
    [html`${u} ← proj(${x} + ${z})`, `Go back into the ${set}.`],
    [html`${z} ← ${z} + ${x} − ${u}`, "Add up their disagreement."],
  ];
}

/** Algorithm 3, whose first line sets both x and L. */
export function tikhonovLines(): Line[] {
  return [
    [
      html`${x} ← (Q*<sub>x</sub>(${u} − ${z}) + y/ρ) / 2ν<br>L ← (Q*<sub>L</sub>(${u} − ${z}) + λI/ρ) / 2`,
      "Average the blocks. Lean x to the data, and the products L to I.",
    ],
    [html`${u} ← proj(Q(${x}, L) + ${z})`, "Make each edge's block semidefinite."],
    [html`${z} ← ${z} + Q(${x}, L) − ${u}`, "Add up their disagreement."],
  ];
}
