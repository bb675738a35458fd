import { expect, it } from "vitest";
import { Random } from "../../server/src/simulation/random";
import { chanceOf, excessOf, refineShare } from "../../server/src/volume/excess";
import { fitShares, standardErrors } from "../../server/src/volume/mix";
import { apportion } from "../../server/src/volume/population";
import { Behaviour, sumByType, TYPE_OF } from "../../server/src/volume/types";

function table(groups) {
  const rows = groups.flatMap(([count, chances]) =>
    new Array(count).fill(TYPE_OF.map((_, at) => chances[at] ?? 0)),
  );
  return [Float64Array.from(rows.flat()), new Float64Array(rows.length).fill(1)];
}

it("counts defects whose type is sure, with the errors of a count", () => {
  const sure = table([
    [700, { [Behaviour.Stuck]: 1 }],
    [300, { [Behaviour.Erratic]: 1 }],
  ]);
  const shares = fitShares(...sure);
  expect(sumByType(shares)[0]).toBeCloseTo(0.7, 5);
  expect(standardErrors(...sure, shares)[0]).toBeCloseTo(Math.sqrt((0.7 * 0.3) / 1000), 3);
});

it("finds the defects that pass for another type", () => {
  // Half of the unknown defects look stuck, so 200 that do not mean 400 in all.
  const mixed = table([
    [800, { [Behaviour.Stuck]: 1, [Behaviour.Erratic]: 0.5 }],
    [200, { [Behaviour.Erratic]: 0.5 }],
  ]);
  const shares = fitShares(...mixed);
  expect(sumByType(shares)[4]).toBeCloseTo(0.4, 3);
  expect(standardErrors(...mixed, shares)[4]).toBeCloseTo(2 * Math.sqrt((0.8 * 0.2) / 1000), 2);
});

it("raises no more false alarms than it says, and finds a true excess", () => {
  const [places, defects, random] = [50, 200, new Random(3)];
  const judge = (count) => excessOf(new Array(count).fill(places), new Array(count).fill(1), defects - count);
  const alarms = Array.from({ length: 200 }, () => {
    const counts = new Array(places).fill(0);
    for (let left = defects; left > 0; left--) counts[random.below(places)]++;
    return chanceOf(judge(Math.max(...counts)), places) < 0.05;
  });
  expect(alarms.filter(Boolean).length).toBeLessThanOrEqual(10);
  expect(chanceOf(judge(24), places)).toBeLessThan(1e-6);
  const share = refineShare(new Array(24).fill(places), new Array(24).fill(1), defects - 24, judge(24).share);
  expect(share + (1 - share) / places).toBeCloseTo(24 / defects, 6);
});

it("shares out chips by largest remainders", () => {
  expect(apportion(10, [1, 1, 1])).toEqual([4, 3, 3]);
  expect(apportion(7, [0, 5, 95])).toEqual([0, 0, 7]);
});
