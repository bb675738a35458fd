/** What the server and the client say to each other about volume diagnosis and DPPM. Files are URIs. */
import type { DppmReport, Mix, PopulationOptions } from "../jobs/volume/api";
import type { VolumePage } from "../jobs/volume/page";

export interface TestSetup {
  /** By default, those that were chosen for the netlist, or its project's. */
  patterns?: string;
  neighbors?: string;
}

export interface VolumeSetup extends TestSetup {
  /** A folder. */
  logs: string;
}

export interface DppmSetup extends TestSetup {
  yield: number;
  mix?: Partial<Mix>;
  /** In place of `mix`, a saved result. */
  volume?: string;
  /** Select tests, and write them here. */
  output?: string;
}

export interface VolumeCommands {
  /** Marks what is systematic. `uris` has, by path, the documents that are open. */
  "faultlens.diagnoseVolume": (
    uri: string,
    setup: VolumeSetup,
  ) => VolumePage & { mix: Mix; uris: Record<string, string> };
  /** Writes the logs to a new folder beside the netlist, and tests for them if there are none. */
  "faultlens.injectPopulation": (
    uri: string,
    setup?: (TestSetup & PopulationOptions) | null,
  ) => VolumeSetup & { text: string };
  "faultlens.estimateDppm": (uri: string, setup: DppmSetup) => DppmReport & { text: string };
}
