/** Volume diagnosis, virtual populations and DPPM as editor commands, on the unsaved text. */
import { existsSync } from "node:fs";
import { atpgJob } from "../jobs/atpg";
import { InputError } from "../jobs/errors";
import { injectJob } from "../jobs/inject";
import type { Controls } from "../jobs/runner";
import { formatDppm, formatPopulation } from "../jobs/volume/text";
import { dppmJob, volumePageJob } from "../jobs/volume/volume";
import { byType } from "../volume/types";
import type { Analyses } from "./analyses";
import { ChipSetups, fileUri, stemOf } from "./chip-setups";
import type { Handlers } from "./commands";
import { isOnDisk, pathOf } from "./documents";
import type { Marks } from "./marks";
import type { TestSetup, VolumeCommands } from "./volume-protocol";

const DEFAULT_CHIPS = 500;

export function volumeHandlers(
  analyses: Analyses,
  marks: Marks,
  openUris: () => string[],
): Handlers<VolumeCommands> {
  const setups = new ChipSetups(analyses);
  async function filesOf(uri: string, { patterns, neighbors }: TestSetup) {
    patterns ??= await setups.patternsOf(uri);
    return { patterns: patterns && pathOf(patterns), neighbors: neighbors && pathOf(neighbors) };
  }
  async function inputOf(uri: string, given: Controls) {
    const { options, controls } = await analyses.jobInput(uri);
    return { options, controls: { ...controls, ...given } };
  }

  return {
    async "faultlens.diagnoseVolume"(given, uri, setup) {
      if (!setup?.logs) throw new InputError("Name the folder of the fail logs.");
      const own = { ...(await filesOf(uri, setup)), logs: pathOf(setup.logs) };
      const { page, mix } = await marks.run(given, uri, volumePageJob, own, {
        name: "volume",
        rules: ["systematic-defect"],
      });
      const uris = Object.fromEntries(openUris().map((each) => [pathOf(each), each]));
      return { ...page, mix: byType((type) => mix[type].share), uris };
    },

    async "faultlens.injectPopulation"(given, uri, setup) {
      if (!isOnDisk(uri) && !existsSync(pathOf(uri)))
        throw new InputError("Save the netlist first. The logs go beside it.");
      const { chips = DEFAULT_CHIPS, mix, systematic, systematicShare } = setup ?? {};
      const { options, controls } = await inputOf(uri, given);
      const files = await filesOf(uri, setup ?? {});
      let number = 1;
      while (["", ".test", ".stil"].some((suffix) => existsSync(`${stemOf(uri)}.lot${number}${suffix}`)))
        number++;
      const output = `${stemOf(uri)}.lot${number}`;
      if (files.patterns === undefined) {
        await analyses.settled(uri);
        files.patterns = `${output}.${analyses.entries.get(uri)?.results?.circuit.chains.length ? "stil" : "test"}`;
        await marks.runner.run(atpgJob, { ...options, output: files.patterns }, controls);
      }
      const report = await marks.runner.run(
        injectJob,
        { ...options, ...files, chips, mix, systematic, systematicShare, output },
        controls,
      );
      const text = formatPopulation(report, report.population!);
      return { logs: fileUri(output), patterns: fileUri(files.patterns), neighbors: setup?.neighbors, text };
    },

    async "faultlens.estimateDppm"(given, uri, setup) {
      if (!setup) throw new InputError("Give the yield and the mix of defects.");
      if (setup.output && !isOnDisk(setup.output)) throw new InputError("Name a file on disk for the tests.");
      const { options, controls } = await inputOf(uri, given);
      const [volume, output] = [setup.volume, setup.output].map((each) => each && pathOf(each));
      const own = { ...(await filesOf(uri, setup)), yield: setup.yield, mix: setup.mix, volume, output };
      const report = await marks.runner.run(dppmJob, { ...options, ...own }, controls);
      return { ...report, text: formatDppm(report) };
    },
  };
}
