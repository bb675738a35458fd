/** Constants written into gate primitives, and into BENCH's gates and look-up tables. */
import { cofactor, dependsOn } from "../formats/cells/truth-table";
import type { GateStatement, LookUpTable, Primitive } from "../formats/netlist";
import { replacement } from "../formats/text-edits";
import { literal, type Change, type Rewriter } from "./rewriter";
import type { Bit } from "./tied-graph";
import type { Run, TokenText } from "./token-text";

/** For each gate: the one with the opposite output, and what it is with a single input. */
const RELATIVES: Partial<Record<Primitive, [opposite: Primitive, single: Primitive]>> = {
  and: ["nand", "buf"],
  nand: ["and", "not"],
  or: ["nor", "buf"],
  nor: ["or", "not"],
  xor: ["xnor", "buf"],
  xnor: ["xor", "not"],
  buf: ["not", "buf"],
  not: ["buf", "not"],
};

/** `last` is the bracket that closes its terminals. */
export function gateRewriter(gate: GateStatement, text: TokenText, last: number): Rewriter | undefined {
  const { type, output, inputs } = gate;
  if (!RELATIVES[type] || gate.array) return undefined;
  const terminals = () => text.items(text.partner(last) + 1).slice(-inputs.length);
  return {
    reads: inputs,
    drives: [output],
    outputs: [output],
    rewrite(facts) {
      const value = facts.driven(output);
      if (value !== undefined && text.isBench) return benchConstant(gate, text, last, value);
      if (value !== undefined) {
        if (type === "buf" && inputs[0].kind === "literal") return undefined;
        const runs = terminals();
        return { type: "buf", edits: text.replace([runs[0][0], last - 1], literal(value)), dropped: inputs };
      }
      const values = inputs.map((input) => facts.read(input));
      const dropped = inputs.filter((_, at) => values[at] !== undefined);
      if (dropped.length === 0) return undefined;
      const flips = type.startsWith("x") && values.filter((each) => each === 1).length % 2 === 1;
      let left = flips ? RELATIVES[type]![0] : type;
      if (inputs.length - dropped.length === 1) left = RELATIVES[left]![1];
      const edits = text.dropItems(terminals(), (at) => values[at] !== undefined);
      if (!text.isBench) return { type: left, edits, dropped };
      if (left !== type)
        edits.push(replacement(gate, inCaseOf(text.slice(gate), left === "buf" ? "buff" : left)));
      return { edits, dropped };
    },
  };
}

export function tableRewriter(lut: LookUpTable, text: TokenText, last: number): Rewriter {
  const { output, inputs } = lut;
  const table = Array.from(
    { length: 1 << inputs.length },
    (_, row) => ((lut.table >> BigInt(row)) & 1n) === 1n,
  );
  return {
    reads: inputs,
    ignored: inputs.filter((_, at) => !dependsOn(table, at)),
    drives: [output],
    outputs: [output],
    rewrite(facts) {
      const values = inputs.map((input) => facts.read(input));
      const dropped = inputs.filter((_, at) => values[at] !== undefined);
      const value = facts.driven(output);
      if (value !== undefined) return benchConstant(lut, text, last, value);
      if (dropped.length === 0) return undefined;
      const rows = values.reduceRight(
        (rest, held, at) => (held === undefined ? rest : cofactor(rest, at, held)),
        table,
      );
      if (rows.length === 1) return benchConstant(lut, text, last, rows[0] ? 1 : 0);
      const digits = BigInt(`0b${rows.map(Number).reverse().join("")}`)
        .toString(16)
        .padStart(rows.length >> 2, "0");
      const open = text.partner(last);
      const edits = text.dropItems(text.items(open + 1), (at) => values[at] !== undefined);
      return { edits: [replacement(text.spanOf(open - 1), `0x${digits}`), ...edits], dropped };
    },
  };
}

function benchConstant(
  statement: GateStatement | LookUpTable,
  text: TokenText,
  last: number,
  value: Bit,
): Change {
  const definition: Run = [text.indexAt(statement.start), last];
  return { edits: text.replace(definition, value ? "vdd" : "gnd"), dropped: statement.inputs };
}

const inCaseOf = (model: string, word: string) => (model === model.toLowerCase() ? word : word.toUpperCase());
