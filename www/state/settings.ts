// An element's settings, which are its attributes, its properties and the contents of a share link at once.

/** How one setting is read from text. */
export interface Kind<T> {
  allowed: string;
  /** The default, unless that follows from other settings. */
  usual?: T;
  /** For numbers and choices, an empty value means the default. That is what an emptied form field gives. */
  isDefaultIfBlank?: boolean;
  /** Undefined for text that is not allowed. */
  parse(text: string): T | undefined;
}

export type Schema<S> = { [K in keyof S]: Kind<S[K]> };

export function number(least: number, most: number): Kind<number> {
  return {
    allowed: `a number from ${least} to ${most}`,
    isDefaultIfBlank: true,
    parse: (text) =>
      text.trim() !== "" && Number(text) >= least && Number(text) <= most ? Number(text) : undefined,
  };
}

export function wholeNumber(least: number, most: number): Kind<number> {
  return {
    allowed: `a whole number from ${least} to ${most}`,
    isDefaultIfBlank: true,
    parse: (text) => (Number.isInteger(Number(text)) ? number(least, most).parse(text) : undefined),
  };
}

export function oneOf<const T extends string>(choices: readonly T[]): Kind<T> {
  return {
    allowed: `one of ${choices.join(", ")}`,
    isDefaultIfBlank: true,
    parse: (text) => choices.find((choice) => choice === text.trim()),
  };
}

/** A space-separated list, which may also be `all` or `none`. */
export function someOf(choices: readonly string[]): Kind<string> {
  return {
    allowed: `all, none, or some of ${choices.join(", ")}`,
    usual: "all",
    parse(text) {
      const words = text.split(/[\s,]+/).filter(Boolean);
      const list = words.join(" ") || "all";
      return list === "all" || list === "none" || words.every((word) => choices.includes(word))
        ? list
        : undefined;
    },
  };
}

export function lists(list: string, word: string): boolean {
  return list === "all" || list.split(" ").includes(word);
}

export function text(longest: number): Kind<string> {
  return {
    allowed: `text of at most ${longest} characters`,
    parse: (text) => (text.length <= longest ? text : undefined),
  };
}

/** On when present, as in HTML. `"false"` turns off what a preset turns on. */
export const flag: Kind<boolean> = {
  allowed: "present or absent",
  usual: false,
  parse: (text) => text !== "false",
};

export function usualValues<S>(schema: Schema<S>): S {
  return Object.fromEntries(
    Object.entries<Kind<unknown>>(schema).map(([key, { usual }]) => [key, usual]),
  ) as S;
}

export function attributeName(key: string): string {
  return key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

/** As text or as values. Null goes back to the default. */
export type Changes<S> = { [K in keyof S]?: unknown };

export function withDefaults<S>(defaults: (chosen: Partial<S>) => S, chosen: Partial<S>): S {
  const given = Object.fromEntries(
    Object.entries(chosen).filter(([, value]) => value !== undefined),
  ) as Partial<S>;
  return { ...defaults(given), ...given };
}

/** Each setting with its value, which is undefined for the default. Throws if one is not allowed. */
export function parsed<S>(schema: Schema<S>, changes: Changes<S>): [keyof S, S[keyof S] | undefined][] {
  return (Object.entries(changes) as [keyof S & string, unknown][]).map(([key, value]) => {
    const { isDefaultIfBlank, parse, allowed } = schema[key];
    if (
      value === null ||
      value === undefined ||
      (isDefaultIfBlank && typeof value === "string" && !value.trim())
    )
      return [key, undefined];
    const taken = parse(String(value));
    if (taken === undefined)
      throw new Error(`${attributeName(key)} is "${abridged(String(value))}", but must be ${allowed}`);
    return [key, taken];
  });
}

export function keyOf<S>(schema: Schema<S>, attribute: string): (keyof S & string) | undefined {
  return (Object.keys(schema) as (keyof S & string)[]).find((key) => attributeName(key) === attribute);
}

export function toAttributes(settings: object): Record<string, string> {
  const entries = Object.entries(settings).filter(([, value]) => value !== null);
  return Object.fromEntries(entries.map(([key, value]) => [attributeName(key), String(value)]));
}

/** The changes that would make these attributes the only settings. */
export function fromAttributes<S>(schema: Schema<S>, attributes: Record<string, string>): Changes<S> {
  const keys = Object.keys(schema);
  const entries = Object.entries(attributes).map(([name, value]) => {
    const key = keyOf(schema, name);
    if (key) return [key, value];
    throw new Error(
      `"${abridged(name)}" is not a setting. The settings are ${keys.map(attributeName).join(", ")}`,
    );
  });
  return Object.fromEntries([...keys.map((key) => [key, null]), ...entries]);
}

function abridged(text: string): string {
  return text.length > 40 ? `${text.slice(0, 40)}…` : text;
}
