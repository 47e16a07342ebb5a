// The user's own files: uploads and `src`, and the settings that they displace.
import type { ReactiveControllerHost } from "lit";
import type { LabSettings } from "../public.js";
import { Cancelled } from "./engine.js";
import { checkFileSize, fetchFile } from "./files.js";
import type { Settings } from "./settings.js";
import type { Changes } from "./settings-element.js";
import { sentence } from "./words.js";

/** Makes data that were read the lab's own, and gives the settings that suit them. */
export type Adoption<S> = () => Partial<S>;

/** What a lab does with files. */
export interface FileRules<S> {
  /** Until the adoption is called, nothing has changed. Only a page's `src` comes with what it has `chosen`. */
  open(file: File, chosen?: Partial<S>): Promise<Adoption<S>>;
  drop(): void;
  /** The file in a paste that this lab can use. */
  pasted(clipboard: DataTransfer): File | undefined;
}

export class OwnData<S extends LabSettings> {
  /** The name of the file that is being read. */
  busyWith = "";
  #openedSrc: string | null = null;
  /** The settings to go back to. */
  #displaced: Changes<S> = {};
  #suggested: Changes<S> = {};
  #reads = 0;
  readonly #host: ReactiveControllerHost;
  readonly #store: Settings<S>;
  readonly #rules: () => FileRules<S>;

  constructor(host: ReactiveControllerHost, store: Settings<S>, rules: () => FileRules<S>) {
    [this.#host, this.#store, this.#rules] = [host, store, rules];
  }

  /** A later read cancels this one. */
  async read(file: File, chosen?: Partial<S>): Promise<Adoption<S>> {
    const read = ++this.#reads;
    this.busyWith = file.name;
    this.#host.requestUpdate();
    try {
      checkFileSize(file);
      const adoption = await this.#rules().open(file, chosen);
      if (read !== this.#reads) throw new Cancelled();
      return adoption;
    } catch (error) {
      if (error instanceof Error) error.message = `“${file.name}” was not opened. ${sentence(error)}`;
      throw error;
    } finally {
      if (read === this.#reads) this.busyWith = "";
    }
  }

  cancel(): void {
    this.#reads++;
    this.busyWith = "";
  }

  adopt(adoption: Adoption<S>): void {
    this.#suggest(Object.entries(adoption()));
    this.#openedSrc = null;
    this.#store.change({ src: null } as Changes<S>);
  }

  get hasNewSrc(): boolean {
    return this.#store.values.src !== this.#openedSrc;
  }

  /** Settings that a page chose to go with its `src` are left alone. */
  async openSrc(): Promise<void> {
    const { src } = this.#store.values;
    this.#openedSrc = src;
    if (!src) return;
    try {
      const file = await fetchFile(src);
      const adoption = await this.read(file, { ...this.#store.chosen, ...this.#withdrawal });
      if (src !== this.#store.values.src) return;
      this.#withdraw();
      const { chosen } = this.#store;
      this.#suggest(Object.entries(adoption()).filter(([key]) => !(key in chosen)));
    } catch (error) {
      if (error instanceof Cancelled) this.#openedSrc = null;
      throw error;
    }
  }

  /** Gives the changes that bring the earlier settings back. */
  close(): Changes<S> {
    const displaced = this.#displaced;
    this.drop();
    return { ...displaced, src: null };
  }

  /** For a page that has set other data. What it has set along with them stays. */
  drop(): void {
    this.cancel();
    this.#rules().drop();
    this.#withdraw();
  }

  /** Takes back the suggestions that nobody has changed since. */
  get #withdrawal(): Changes<S> {
    const keys = Object.keys(this.#suggested) as (keyof S)[];
    const standing = keys.filter((key) => this.#store.chosen[key] === this.#suggested[key]);
    return Object.fromEntries(standing.map((key) => [key, this.#displaced[key]])) as Changes<S>;
  }

  #withdraw(): void {
    this.#store.change(this.#withdrawal);
    [this.#displaced, this.#suggested] = [{}, {}];
  }

  #suggest(settings: [string, unknown][]): void {
    const replaced = settings.map(([key]) => [key, this.#store.chosen[key as keyof S]]);
    this.#displaced = { ...Object.fromEntries(replaced), ...this.#displaced };
    this.#suggested = { ...this.#suggested, ...Object.fromEntries(settings) };
    this.#store.change(Object.fromEntries(settings) as Changes<S>);
  }
}
