import fc from "fast-check";
import { expect, it } from "vitest";
import { nameFault } from "../../server/src/faults/names";
import { stuckLine } from "../../server/src/faults/replacement";
import { PairMiter } from "../../server/src/relations/pair-miter";
import { Search } from "../../server/src/simulation/search-result";
import { Searcher } from "../../server/src/simulation/searcher";
import { load } from "../support/jobs";
import { models, runs, toBench } from "../support/models";
import { exhaustive } from "./support";

it("faults that are equal in a window are equivalent, and the whole miter misses none", () => {
  const searcher = new Searcher();
  const proofs = { 1: 0, 2: 0, 5: 0, Infinity: 0 };
  fc.assert(
    fc.property(models({ inputs: 6, gates: 30, minGates: 12 }), (model) => {
      const { circuit, faultList } = load(toBench(model));
      const [miters, respond] = [new PairMiter(circuit), exhaustive(model)];
      const faults = Array.from(faultList.representatives, (fault) => ({
        replacement: stuckLine(circuit, fault),
        response: respond(model, nameFault(circuit, fault)),
      }));
      faults.forEach((second, at) => {
        for (const first of [{ response: respond(model) }, ...faults.slice(Math.max(0, at - 4), at)]) {
          for (const window of [1, 2, 5, Infinity]) {
            const { graph, fault } = miters.build(first.replacement, second.replacement, { window });
            const isProved = searcher.searchTest(graph, fault, 1e4) === Search.Exhausted;
            if (isProved !== (first.response === second.response))
              expect([isProved, window < Infinity]).toEqual([false, true]);
            proofs[window] += Number(isProved);
          }
        }
      });
    }),
    runs(15),
  );
  expect(0 < proofs[1] && proofs[1] < proofs[5] && proofs[5] < proofs.Infinity).toBe(true);
});
