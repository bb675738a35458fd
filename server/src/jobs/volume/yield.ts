/** Reads `85%`, `85` or `0.85`, as a share above 0 and up to 1. */
export function parseYield(text: string): number | undefined {
  const [, digits, sign] = /^\s*(\d+\.?\d*|\.\d+)\s*(%?)\s*$/.exec(text) ?? [];
  const share = sign || Number(digits) > 1 ? Number(digits) / 100 : Number(digits);
  return share > 0 && share <= 1 ? share : undefined;
}
