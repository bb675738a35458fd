/**
 * Reduced ordered binary decision diagrams (Bryant, "Graph-Based Algorithms for Boolean Function Manipulation",
 * IEEE Trans. Computers, 1986), with complement edges and one table of results (Brace, Rudell and Bryant, DAC 1990).
 *
 * A variable is its level, from 0 at the top. Nodes are kept as a stack, children before parents, so there are no
 * reference counts: `release` drops all that was made since a mark, except what the caller still names.
 */

/** `2 * node`, plus 1 for its complement. Node 0 is the constant, and no low edge is complemented. */
export type Bdd = number;
export const EMPTY: Bdd = 0;
export const FULL: Bdd = 1;

export class BddLimit extends Error {}

export interface BddOptions {
  nodeLimit: number;
  /** Called once in `POLL_STEPS` steps of work. It may throw. */
  poll?: () => void;
}

export const POLL_STEPS = 1 << 14;
/** The level of the constant. */
export const BOTTOM = 2 ** 30;
/** Operations recurse once for each level, on the call stack. */
export const MAX_LEVELS = 2500;

const [AND, XOR, AND_EXISTS, RENAME] = [-1, -2, -3, -4];
const hash = (a: number, b: number, c: number) =>
  (Math.imul(a, 0x9e3779b1) + Math.imul(b, 0x85ebca6b) + Math.imul(c, 0xc2b2ae35)) >>> 7;

export class Bdds {
  /** Nodes in use. It serves as a mark for `release`. */
  size = 1;
  peak = 1;
  private mask = 1023;
  /** Level, low, high, and the next node of its bucket. */
  private nodes = new Int32Array(4 * 1024);
  private buckets = new Int32Array(1024);
  /** Two operands, an operator or a third operand, and the result. */
  private results = new Int32Array(4 * 1024);
  private steps = 0;

  constructor(private readonly options: BddOptions) {
    this.nodes[0] = BOTTOM;
  }

  level(f: Bdd): number {
    return this.nodes[(f >> 1) << 2];
  }

  /** The cofactor on a level that is no lower than the function's top. */
  branch(f: Bdd, level: number, value: number): Bdd {
    const at = (f >> 1) << 2;
    return this.nodes[at] === level ? this.nodes[at + 1 + value] ^ (f & 1) : f;
  }

  variable(level: number): Bdd {
    if (level >= MAX_LEVELS) throw new BddLimit();
    return this.node(level, EMPTY, FULL);
  }

  /** Both children must lie below the level. */
  node(level: number, low: Bdd, high: Bdd): Bdd {
    if (low === high) return low;
    const flip = low & 1;
    low ^= flip;
    high ^= flip;
    const key = hash(level, low, high);
    const { nodes } = this;
    for (let node = this.buckets[key & this.mask]; node !== 0; node = nodes[4 * node + 3]) {
      const at = 4 * node;
      if (nodes[at + 1] === low && nodes[at + 2] === high && nodes[at] === level) return 2 * node + flip;
    }
    if (this.size >= this.options.nodeLimit) throw new BddLimit();
    if (this.size > this.mask) this.grow();
    this.peak = Math.max(this.peak, this.size + 1);
    return 2 * this.push(level, low, high) + flip;
  }

  and(f: Bdd, g: Bdd): Bdd {
    if (f > g) return this.and(g, f);
    if (f === EMPTY || f === (g ^ 1)) return EMPTY;
    if (f === FULL || f === g) return g;
    const known = this.recall(f, g, AND);
    if (known >= 0) return known;
    const level = Math.min(this.level(f), this.level(g));
    const low = this.and(this.branch(f, level, 0), this.branch(g, level, 0));
    const high = this.and(this.branch(f, level, 1), this.branch(g, level, 1));
    return this.remember(f, g, AND, this.node(level, low, high));
  }

  or(f: Bdd, g: Bdd): Bdd {
    return this.and(f ^ 1, g ^ 1) ^ 1;
  }

  xor(f: Bdd, g: Bdd): Bdd {
    if (f <= FULL || g <= FULL || f >> 1 === g >> 1) return f ^ g;
    if (f > g || (f | g) & 1) return this.xor(Math.min(f, g) & ~1, Math.max(f, g) & ~1) ^ ((f ^ g) & 1);
    const known = this.recall(f, g, XOR);
    if (known >= 0) return known;
    const level = Math.min(this.level(f), this.level(g));
    const low = this.xor(this.branch(f, level, 0), this.branch(g, level, 0));
    const high = this.xor(this.branch(f, level, 1), this.branch(g, level, 1));
    return this.remember(f, g, XOR, this.node(level, low, high));
  }

  /** The conjunction of literals, each `2 * level + value`, on different levels. */
  cube(literals: readonly number[]): Bdd {
    return literals
      .toSorted((a, b) => b - a)
      .reduce((rest, each) => this.node(each >> 1, each & 1 ? EMPTY : rest, each & 1 ? rest : EMPTY), FULL);
  }

  /** A set of variables, for quantifying. */
  set(levels: readonly number[]): Bdd {
    return this.cube(levels.map((level) => 2 * level + 1));
  }

  exists(f: Bdd, variables: Bdd): Bdd {
    return this.andExists(FULL, f, variables);
  }

  /** The relational product, which never builds the whole conjunction (Burch, Clarke and Long, 1991). */
  andExists(f: Bdd, g: Bdd, variables: Bdd): Bdd {
    if (f > g) return this.andExists(g, f, variables);
    if (f === EMPTY || f === (g ^ 1)) return EMPTY;
    if (g === FULL) return FULL;
    const level = Math.min(this.level(f), this.level(g));
    while (this.level(variables) < level) variables = this.nodes[((variables >> 1) << 2) + 2];
    if (variables === FULL) return this.and(f, g);
    const operator = AND_EXISTS - variables;
    const known = this.recall(f, g, operator);
    if (known >= 0) return known;
    const isGone = this.level(variables) === level;
    const low = this.andExists(this.branch(f, level, 0), this.branch(g, level, 0), variables);
    if (isGone && low === FULL) return this.remember(f, g, operator, FULL);
    const high = this.andExists(this.branch(f, level, 1), this.branch(g, level, 1), variables);
    return this.remember(f, g, operator, isGone ? this.or(low, high) : this.node(level, low, high));
  }

  /** The same function of the variables that are some levels further down, or if negative, up. */
  shift(f: Bdd, levels: number): Bdd {
    if (f <= FULL) return f;
    const known = this.recall(f, levels, RENAME);
    if (known >= 0) return known;
    const level = this.level(f);
    const low = this.shift(this.branch(f, level, 0), levels);
    const high = this.shift(this.branch(f, level, 1), levels);
    return this.remember(f, levels, RENAME, this.node(level + levels, low, high));
  }

  /** Drops the nodes made since the mark, but for those of `kept`, which it returns under their new names. */
  release(mark: number, kept: readonly Bdd[] = []): Bdd[] {
    const { nodes, size } = this;
    // At first 1 for a node that stays, and then its new number.
    const moved = new Int32Array(size - mark);
    const keep = (f: Bdd) => f >> 1 >= mark && (moved[(f >> 1) - mark] = 1);
    kept.forEach(keep);
    for (let node = size - 1; node >= mark; node--) {
      const at = 4 * node;
      this.buckets[hash(nodes[at], nodes[at + 1], nodes[at + 2]) & this.mask] = nodes[at + 3];
      if (!moved[node - mark]) continue;
      keep(nodes[at + 1]);
      keep(nodes[at + 2]);
    }
    const renamed = (f: Bdd) => (f >> 1 < mark ? f : 2 * moved[(f >> 1) - mark] + (f & 1));
    this.size = mark;
    for (let node = mark; node < size; node++) {
      const at = 4 * node;
      if (moved[node - mark])
        moved[node - mark] = this.push(nodes[at], renamed(nodes[at + 1]), renamed(nodes[at + 2]));
    }
    this.results.fill(0);
    return kept.map(renamed);
  }

  /** A bucket lists its newest node first, which `release` relies on. */
  private push(level: number, low: Bdd, high: Bdd): number {
    const { nodes, buckets } = this;
    const [at, bucket] = [4 * this.size, hash(level, low, high) & this.mask];
    nodes[at] = level;
    nodes[at + 1] = low;
    nodes[at + 2] = high;
    nodes[at + 3] = buckets[bucket];
    return (buckets[bucket] = this.size++);
  }

  private grow(): void {
    const { nodes, size } = this;
    const capacity = 4 * size;
    this.mask = capacity - 1;
    this.nodes = new Int32Array(4 * capacity);
    this.buckets = new Int32Array(capacity);
    this.results = new Int32Array(4 * capacity);
    this.nodes[0] = BOTTOM;
    this.size = 1;
    for (let at = 4; at < 4 * size; at += 4) this.push(nodes[at], nodes[at + 1], nodes[at + 2]);
  }

  private recall(f: Bdd, g: number, operator: number): Bdd {
    const { results } = this;
    const at = (hash(f, g, operator) & this.mask) << 2;
    if (results[at] === f && results[at + 1] === g && results[at + 2] === operator) return results[at + 3];
    if ((++this.steps & (POLL_STEPS - 1)) === 0) this.options.poll?.();
    return -1;
  }

  private remember(f: Bdd, g: number, operator: number, result: Bdd): Bdd {
    const { results } = this;
    const at = (hash(f, g, operator) & this.mask) << 2;
    results[at] = f;
    results[at + 1] = g;
    results[at + 2] = operator;
    return (results[at + 3] = result);
  }
}
