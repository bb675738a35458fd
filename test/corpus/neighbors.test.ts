import { expect, it } from "vitest";
import { netFinder } from "../../server/src/circuit/net-names";
import { isClockNet } from "../../server/src/diagnosis/neighbor-table";
import { parseDef } from "../../server/src/formats/def";
import { readNetlist, requireCircuit } from "../../server/src/jobs/design";
import { readNeighbors } from "../../server/src/jobs/neighbor-files";
import { hasCorpus, shared } from "../support/corpus";
import { context } from "../support/jobs";

it.skipIf(!hasCorpus)("a layout from OpenROAD fits its netlist", () => {
  const job = context();
  const [netlist, path] = ["v", "def"].map((kind) => shared(`wild/openroad/caravel_clocking.${kind}`));
  const design = requireCircuit(readNetlist({ netlist }, job));
  const { neighbors, observations } = readNeighbors(path, design, job.files);
  expect(observations).toEqual([]);

  const { nets } = parseDef({ path, text: job.files.read(path), base: 0 });
  const find = netFinder(design.circuit);
  const nodes = new Set(nets.map(({ name }) => find(name)));
  expect(nodes.size).toBe(nets.length);
  const signals = [...nodes].filter((node) => !isClockNet(design.circuit, node));
  const alone = signals.filter((node) => neighbors.of(node).length === 0);
  expect(alone.length).toBeLessThan(signals.length / 2);
});
