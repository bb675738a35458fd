/** Tarjan's strongly connected components ("Depth-first search and linear graph algorithms", 1972). */

/** Those that the roots read, directly or not, each after all that it reads. */
export function components(
  roots: Iterable<number>,
  inputsOf: (node: number) => readonly number[],
): number[][] {
  const found: number[][] = [];
  /** The place on the stack, or Infinity once the node's component is found. */
  const places = new Map<number, number>();
  const stack: number[] = [];
  const path: { node: number; inputs: readonly number[]; next: number; low: number }[] = [];
  const enter = (node: number) => {
    places.set(node, stack.length);
    path.push({ node, inputs: inputsOf(node), next: 0, low: stack.push(node) - 1 });
  };
  for (const root of roots) {
    if (!places.has(root)) enter(root);
    while (path.length > 0) {
      const top = path[path.length - 1];
      if (top.next < top.inputs.length) {
        const place = places.get(top.inputs[top.next++]);
        if (place === undefined) enter(top.inputs[top.next - 1]);
        else top.low = Math.min(top.low, place);
        continue;
      }
      path.pop();
      if (top.low === places.get(top.node)) {
        found.push(stack.splice(top.low));
        for (const node of found[found.length - 1]) places.set(node, Infinity);
      } else path[path.length - 1].low = Math.min(path[path.length - 1].low, top.low);
    }
  }
  return found;
}

export function isLoop(component: number[], inputsOf: (node: number) => readonly number[]): boolean {
  return component.length > 1 || inputsOf(component[0]).includes(component[0]);
}
