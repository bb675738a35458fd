/** Sinz's sequential counter ("Towards an Optimal CNF Encoding of Boolean Cardinality Constraints", CP 2005). */
import { TRUE, type Cnf, type Literal } from "./cnf";

export function atMost(cnf: Cnf, literals: readonly Literal[], most: number): void {
  /** At least 0, 1, 2, … of the literals so far are true. */
  let atLeast = [TRUE];
  for (const literal of literals) {
    const before = atLeast;
    if (before.length > most) cnf.clause([-literal, -before[most]]);
    atLeast = [TRUE];
    for (let count = 1; count <= Math.min(before.length, most); count++) {
      atLeast.push(cnf.variable());
      cnf.clause([-literal, -before[count - 1], atLeast[count]]);
      if (count < before.length) cnf.clause([-before[count], atLeast[count]]);
    }
  }
}
