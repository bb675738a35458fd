/** A mix and a yield as people type them. */

/** Reads `supply=30,bridge=70`. Undefined if it is not of that form. */
export function parseMix(text: string): Record<string, number> | undefined {
  const parts = text.split(",").map((part) => /^\s*([a-z-]+)\s*=\s*(\d+\.?\d*|\.\d+)%?\s*$/i.exec(part));
  if (!parts.every((part) => part !== null)) return undefined;
  const mix = Object.fromEntries(parts.map(([, kind, weight]) => [kind.toLowerCase(), Number(weight)]));
  return Object.keys(mix).length === parts.length ? mix : undefined;
}

/** Reads `85%`, `85` or `0.85`, as a share above 0 and up to 1. */
export function parseYield(text: string): number | undefined {
  const [, digits, sign] = /^\s*(\d+\.?\d*|\.\d+)\s*(%?)\s*$/.exec(text) ?? [];
  const share = sign || Number(digits) > 1 ? Number(digits) / 100 : Number(digits);
  return share > 0 && share <= 1 ? share : undefined;
}
