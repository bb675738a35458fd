// Times drawings through the library, whose thread stays warm as the editor's does. Each reads the netlist anew.
// Usage: node bench/schematic.mjs [NETLIST.bench]
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { CORPUS } from "./corpus.mjs";
import { printMachine } from "./tables.mjs";

const { schematic } = createRequire(import.meta.url)("../dist/index.js");
const SAMPLES = 30;
const netlist = process.argv[2] ?? join(CORPUS, "itc99/b17.bench");
const gates = readFileSync(netlist, "utf8").match(/^\S+(?= *=)/gm);
const nets = Array.from(
  { length: SAMPLES },
  (_, at) => gates[Math.floor(((at + 0.5) * gates.length) / SAMPLES)],
);

async function time(name, views) {
  const [times, sizes] = [[], []];
  for (const view of views) {
    const start = performance.now();
    sizes.push((await schematic({ netlist, ...view })).parts.length);
    times.push(Math.round(performance.now() - start));
  }
  const spread = (values) =>
    `median ${values.sort((a, b) => a - b)[values.length >> 1]}, most ${values.at(-1)}`;
  console.log(`${name}: ${spread(times)} ms; ${spread(sizes)} parts`);
}

printMachine(`${SAMPLES} nets, evenly spread over the file`);
await time("First drawing", [{ net: nets[0] }]);
await time(
  "A net",
  nets.map((net) => ({ net })),
);
await time(
  "A fault",
  nets.map((net, at) => ({ fault: `${net}/${at % 2}` })),
);
await time(
  "Whole cones, up to 300 parts",
  nets.slice(0, 5).map((net) => ({ net, depth: 300, limit: 300 })),
);
