// Canvases do not follow CSS, so what draws on them listens to this.
export const darkScheme: MediaQueryList = globalThis.matchMedia("(prefers-color-scheme: dark)");
