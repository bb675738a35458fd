/** The kernel's conflict-driven search on one small graph after another, with no instance to make for each. */
import type { Graph } from "../circuit/circuit";
import { instantiateKernel, type Cube } from "./kernel";
import type { Search } from "./search-result";

interface Exports {
  memory: WebAssembly.Memory;
  freeAll(): void;
  reserve(bytes: number): number;
  loadForSearch(nodes: number, inputs: number, ...addresses: number[]): number;
  searchTest(fault: number, conflicts: number): number;
}

/** A graph without pin constraints, and the SCOAP measures that guide the search. They need not be exact. */
export interface GuidedGraph extends Pick<Graph, "type" | "faninStart" | "fanin" | "owner" | "inputCount"> {
  controllability: Int32Array;
  observability: Int32Array;
}

export class Searcher {
  private readonly wasm = instantiateKernel() as Exports;
  private cube = 0;

  /** As `Kernel.searchTest`. */
  searchTest(graph: GuidedGraph, fault: number, conflicts: number): Cube | Search {
    this.load(graph);
    return this.searchLoaded(fault, conflicts);
  }

  load(graph: GuidedGraph): void {
    const { wasm } = this;
    const { type, faninStart, fanin, owner, controllability, observability } = graph;
    wasm.freeAll();
    const addresses = [type, faninStart, fanin, owner, controllability, observability].map((list) => {
      const address = wasm.reserve(list.byteLength) >>> 0;
      const View = list instanceof Uint8Array ? Uint8Array : Int32Array;
      new View(wasm.memory.buffer, address, list.length).set(list);
      return address;
    });
    this.cube = wasm.loadForSearch(type.length, graph.inputCount, ...addresses) >>> 0;
  }

  /** As `searchTest`, on the graph that was loaded last. */
  searchLoaded(fault: number, conflicts: number): Cube | Search {
    const { wasm, cube } = this;
    const length = wasm.searchTest(fault, conflicts);
    return length < 0 ? length : new Int32Array(wasm.memory.buffer, cube, length).slice();
  }
}
