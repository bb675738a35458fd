import { Heap } from "../runtime/heap";

/** Nodes that wait for their turn, the lowest first. It holds each once. */
export class NodeQueue {
  private readonly heap = new Heap();
  private readonly isQueued: Uint8Array;

  constructor(nodes: number) {
    this.isQueued = new Uint8Array(nodes);
  }

  get size(): number {
    return this.heap.size;
  }

  push(node: number): void {
    if (!this.isQueued[node]) this.heap.push(node);
    this.isQueued[node] = 1;
  }

  pop(): number {
    const node = this.heap.pop();
    this.isQueued[node] = 0;
    return node;
  }

  clear(): void {
    while (this.size > 0) this.pop();
  }
}
