// An element that holds an experiment. Its settings are live attributes and properties, and it shows what went wrong.
import { html, LitElement, nothing, type TemplateResult } from "lit";
import type { Experiment } from "../../state/experiment.js";
import { type Control, shows, showsPanel } from "../../state/lab-settings.js";
import { attributeName, type Changes, fromAttributes, keyOf, toAttributes } from "../../state/settings.js";
import type { Lab, State } from "../../state/types.js";

/** What a view gets: the state to draw, and the actions to send. */
export interface Context<L extends Lab> {
  state: State<L>;
  experiment: Experiment<L>;
  /** For people: a refusal is shown, and not thrown. */
  change(changes: Changes<L["settings"]>): void;
  attempt(topic: string, action: () => Promise<unknown>): void;
  /** The last two arguments of a control that stands for this setting. */
  bound<Key extends keyof L["settings"]>(
    key: Key,
  ): [value: L["settings"][Key], set: (value: unknown) => void];
  /** Gives the `parts` only if the page's attribute has this control, or this panel. */
  control(name: Control, ...parts: unknown[]): unknown;
  panel(name: string, ...parts: unknown[]): unknown;
}

export abstract class SettingsElement<L extends Lab> extends LitElement {
  /** Set by each subclass. */
  protected static settingKeys: string[] = [];

  static override get observedAttributes(): string[] {
    // biome-ignore-start lint/complexity/noThisInStatic: each subclass has settings of its own
    for (const key of this.settingKeys) {
      Object.defineProperty(this.prototype, key, {
        configurable: true,
        get(this: SettingsElement<Lab>) {
          return Reflect.get(this.experiment.state.settings, key);
        },
        set(this: SettingsElement<Lab>, value: unknown) {
          this.experiment.change({ [key]: value });
        },
      });
    }
    return [...super.observedAttributes, ...this.settingKeys.map(attributeName)];
    // biome-ignore-end lint/complexity/noThisInStatic: see above
  }

  protected abstract readonly experiment: Experiment<L>;

  get settings(): Record<string, string> {
    return toAttributes(this.experiment.state.settings);
  }

  set settings(attributes: Record<string, string>) {
    this.experiment.change(fromAttributes(this.experiment.rules.schema, attributes));
  }

  /** For our own page's links. They hold no file, and so none of a file's settings. Opening one puts the file aside. */
  get linkSettings(): Record<string, string> {
    return toAttributes(this.experiment.generatorSettings);
  }

  set linkSettings(attributes: Record<string, string>) {
    this.experiment.startWith(fromAttributes(this.experiment.rules.schema, attributes), []);
  }

  override attributeChangedCallback(name: string, _: string | null, text: string | null): void {
    const key = keyOf(this.experiment.rules.schema, name);
    if (key) this.context.change({ [key]: text } as Changes<L["settings"]>);
  }

  override connectedCallback(): void {
    super.connectedCallback();
    // A property set before the element was defined hides the accessor.
    const keys = [...Object.keys(this.experiment.rules.schema), "settings", "data"];
    for (const key of keys.filter((key) => Object.hasOwn(this, key))) {
      const value: unknown = Reflect.get(this, key);
      Reflect.deleteProperty(this, key);
      this.context.attempt(key, async () => Reflect.set(this, key, value));
    }
  }

  protected get context(): Context<L> {
    const { experiment } = this;
    const { state } = experiment;
    const change = (changes: Changes<L["settings"]>): void => {
      try {
        experiment.change(changes);
      } catch (error) {
        experiment.report(Object.keys(changes)[0] ?? "", error);
      }
    };
    return {
      ...{ experiment, state, change },
      bound: (key) => [state.settings[key], (value) => change({ [key]: value } as Changes<L["settings"]>)],
      control: (name, ...parts) => (shows(state, name) ? parts : nothing),
      panel: (name, ...parts) => (showsPanel(state, name) ? parts : nothing),
      attempt: (topic, action) =>
        action().then(
          () => experiment.dismiss(topic),
          (error: unknown) => experiment.report(topic, error),
        ),
    };
  }

  protected renderNotices(): TemplateResult {
    return html`<div class="notices" role="alert">${[...this.experiment.state.notices].map(
      ([topic, text]) =>
        html`<div class="notice"><p>${text}</p><button @click=${() => this.experiment.dismiss(topic)}>Dismiss</button></div>`,
    )}</div>`;
  }
}
