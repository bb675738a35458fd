/** The circuits of the papers' worked examples, rebuilt from their text. */

function bench(inputs, outputs, gates) {
  const lines = Object.entries(gates).map(([net, gate]) => `${net} = ${gate}`);
  return [...inputs.map((net) => `INPUT(${net})`), ...outputs.map((net) => `OUTPUT(${net})`), ...lines].join(
    "\n",
  );
}

const numbered = (count) => Array.from({ length: count }, (_, at) => `n${at + 1}`);

export const CHA_3_3 = bench(numbered(6), ["z"], {
  n7: "NAND(n1, n2)",
  n8: "NAND(n5, n6)",
  p: "NAND(n7, n3)",
  q: "NAND(n4, n8)",
  z: "NAND(p, q)",
});

/** Lines 13 and 14 are the branches of `s`. */
export const CHA_3_5 = bench(numbered(10), ["z"], {
  n11: "NAND(n1, n2)",
  n12: "NAND(n3, n4)",
  s: "NAND(n11, n12)",
  n15: "NAND(n5, n6)",
  n16: "NAND(s, n7)",
  n17: "NAND(s, n8)",
  n18: "NAND(n9, n10)",
  p: "NAND(n15, n16)",
  q: "NAND(n17, n18)",
  z: "NAND(p, q)",
});

export const WANG_3_1 = bench(["a", "b", "c", "d"], ["o1", "o2"], {
  t1: "AND(a, b)",
  t2: "AND(c, d)",
  u1: "NOT(t1)",
  u2: "NOT(t2)",
  o1: "AND(t1, u2)",
  o2: "AND(t2, u1)",
});

/** Our own. `c` cancels in `y`, yet every single fault has a test. */
export const CANCELLING = bench(["a", "b", "c"], ["y", "w"], {
  p: "XOR(a, c)",
  q: "XOR(b, c)",
  y: "XOR(p, q)",
  w: "NOT(c)",
});
