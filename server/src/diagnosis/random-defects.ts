/** Defects of a given kind at places drawn at random, for virtual chips. */
import { PinSite } from "../circuit/circuit";
import { Gate } from "../circuit/gate";
import { lineNet, type Defect } from "../faults/defects";
import type { Random } from "../simulation/random";
import type { FailingChip } from "./chip";
import type { TestProgram } from "./datalog";
import { COUPLED, isWholeGate } from "./defect-parser";
import { countFails } from "./evidence";
import { isClockNet } from "./neighbor-table";
import { testChip } from "./virtual-chip";

type Bench = Omit<FailingChip, "log"> & { program: TestProgram };

const MOST_DRAWS = 20_000;
const MOST_TESTS = 200;

/** One that the patterns detect, if there seems to be any. */
export function drawDefect(
  bench: Bench,
  kinds: readonly Defect["kind"][],
  random: Random,
): Defect | undefined {
  for (let draws = 0, tests = 0; draws < MOST_DRAWS && tests < MOST_TESTS; draws++) {
    const defect = drawAnywhere(bench, random.pick(kinds)!, random);
    if (!defect) continue;
    tests++;
    if (countFails(testChip(bench.circuit, bench.member, bench.program, [defect])) > 0) return defect;
  }
  return undefined;
}

/** Detected or not. None if the place that is drawn has no room for it. */
export function drawAnywhere(
  { circuit, faultList, neighbors, program }: Bench,
  kind: Defect["kind"],
  random: Random,
): Defect | undefined {
  const { type, faninStart, pinSite } = circuit;
  const fault = random.pick(faultList.faults);
  if (fault === undefined) return undefined;
  const line = fault >> 1;
  const net = lineNet(circuit, line);
  if (isClockNet(circuit, net)) return undefined;
  const inputs = faninStart[net + 1] - faninStart[net];
  switch (kind) {
    case "stuck-at":
      return { kind, fault };
    case "inversion":
      return { kind, line };
    case "open":
      return { kind, line, neighbors: neighbors.of(net).slice(0, COUPLED) };
    case "wrong-gate": {
      const gates =
        inputs > 1 ? [Gate.And, Gate.Nand, Gate.Or, Gate.Nor, Gate.Xor, Gate.Xnor] : [Gate.Buf, Gate.Not];
      const gate = random.pick(gates.filter((each: number) => each !== type[net]))!;
      return isWholeGate(circuit, net) ? { kind, line: net, gate } : undefined;
    }
    case "missing-wire": {
      const pin = faninStart[net] + random.below(inputs);
      const isInput = inputs > 1 && (pinSite[pin] as PinSite) !== PinSite.Never;
      return isInput && !isClockNet(circuit, circuit.fanin[pin])
        ? { kind, line: type.length + pin }
        : undefined;
    }
    case "chain": {
      if (program.chains.length === 0) return undefined;
      const chain = random.below(program.chains.length);
      const cell = random.below(program.chains[chain].flops.length);
      return { kind, chain, cell, at: "output", stuck: fault & 1 ? 1 : 0 };
    }
    default: {
      const count = kind === "three-line" ? 2 : 1;
      const others = random.shuffle(Int32Array.from(neighbors.of(net))).subarray(0, count);
      return others.length === count ? { kind, nets: [...others, net] } : undefined;
    }
  }
}
