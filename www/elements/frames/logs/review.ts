// Lists what cleaning changed, largest first, and lets the user overrule each change.
import { html, nothing, type TemplateResult } from "lit";
import type { Change } from "../../../api/types.js";
import type { FrameLab } from "../../../state/frames/rules.js";
import { shows } from "../../../state/lab-settings.js";
import { brief, counted } from "../../../state/words.js";
import type { Review } from "../../../worker/types.js";
import { button, type Part, segmented } from "../../controls/controls.js";
import type { Context } from "../../lab/settings-element.js";
import type { Drawn } from "../views.js";

const LATER_PAGE = 50;
/** A change is shown with at least so many rows on both sides, to judge it by. */
const CONTEXT_ROWS = 20;
/** What was done to the rows, and what the user may do instead. A step changes no row. */
const OPTIONS: Partial<Record<Change["kind"], [done: string, instead: string]>> = {
  spike: ["Drop", "Keep"],
  doubt: ["Keep", "Drop"],
  gap: ["Fill", "Leave empty"],
};

export function changeList(
  { state, experiment }: Context<FrameLab>,
  { signal }: Drawn,
  { changes }: Review,
): Part {
  const { overruled, listed } = state.notes;
  if (!shows(state, "view") || state.phase !== "ended" || !changes.length) return nothing;
  const row = (change: Change): TemplateResult => {
    const { kind, first, last, degrees } = change;
    const [noun, from, to] = signal.lines?.length
      ? ["line", signal.lines[first], signal.lines[last]]
      : ["row", first, last];
    const place = from === to ? `${noun} ${from}` : `${noun}s ${from}–${to}`;
    const options = OPTIONS[kind];
    const others = overruled.filter(
      (other) => other.kind !== kind || other.first !== first || other.last !== last,
    );
    const choose = (option: string): void =>
      experiment.note({ overruled: option === options?.[0] ? others : [...others, change] });
    const labels = Object.fromEntries(options?.toSorted().map((option) => [option, option]) ?? []);
    const margin = Math.max(CONTEXT_ROWS, last - first);
    return html`<li>
      <button class="change" title="Zoom to it" @click=${() => experiment.note({ window: [first - margin, last + 1 + margin] })}><b>${kind}</b> <span>${brief(degrees)}°</span> ${place}</button>
      ${options && segmented(`The ${kind} at ${place}`, labels, options[others.length < overruled.length ? 1 : 0], choose)}
    </li>`;
  };
  return html`<details class="changes" ?open=${!!state.source}>
    <summary>${counted(changes.length, "change")}, largest first</summary>
    <ol>${changes.slice(0, listed).map(row)}</ol>
    ${changes.length > listed ? button("Show more", () => experiment.note({ listed: listed + LATER_PAGE })) : nothing}
  </details>`;
}
