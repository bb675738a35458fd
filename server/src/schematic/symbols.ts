/** The outlines of parts, as SVG paths. Gates have the distinctive shapes of IEEE 91. */
import type { PartSymbol } from "./drawing";

const BUBBLE = 4;
/** How far the back of an OR gate curves in. Leads run on to there, behind the body. */
export const HOLLOW = 12;

/** From the origin. `back` is the open curve behind an exclusive gate. */
export function outlineOf(
  symbol: PartSymbol,
  width: number,
  height: number,
): { body: string; back?: string } {
  const middle = height / 2;
  const inverts = ["not", "nand", "nor", "xnor"].includes(symbol);
  const tip = inverts ? width - 2 * BUBBLE : width;
  const half = `a${BUBBLE} ${BUBBLE} 0 1 0`;
  const bubble = inverts ? `M${tip} ${middle}${half} ${2 * BUBBLE} 0${half} ${-2 * BUBBLE} 0` : "";
  const shield = (x: number) =>
    `M${x} 0Q${tip * 0.72} 0 ${tip} ${middle}Q${tip * 0.72} ${height} ${x} ${height}Q${x + HOLLOW} ${middle} ${x} 0Z${bubble}`;
  switch (symbol) {
    case "input":
    case "output":
      return { body: `M0 0H${width - 8}L${width} ${middle}L${width - 8} ${height}H0Z` };
    case "box":
      return { body: `M0 0H${width}V${height}H0Z` };
    case "buf":
    case "not":
      return { body: `M0 0L${tip} ${middle}L0 ${height}Z${bubble}` };
    case "and":
    case "nand": {
      const round = Math.min(middle, 22);
      return { body: `M0 0H${tip - round}a${round} ${middle} 0 0 1 0 ${height}H0Z${bubble}` };
    }
    case "or":
    case "nor":
      return { body: shield(0) };
    case "xor":
    case "xnor":
      return { body: shield(5), back: `M0 0Q${HOLLOW} ${middle} 0 ${height}` };
  }
}
