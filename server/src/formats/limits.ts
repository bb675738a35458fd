/** Bounds on input, far above real designs. Past one, we refuse and name it. `docs/formats.md` lists them. */
export const LIMITS = {
  fileBytes: 500_000_000,
  busWidth: 1 << 20,
  expressionDepth: 400,
  hierarchyDepth: 200,
  includeDepth: 50,
  /** Characters that macros and includes may add to one file. */
  expandedText: 500_000_000,
  expansions: 2_000_000,
  lutInputs: 16,
  /** Nets, gates or instances of the flattened design. */
  flatSize: 16_000_000,
  /** Gates that one RTL module may be lowered to. */
  loweredGates: 2_000_000,
  /** A larger memory is a black box. The second is for one that is only read. */
  memoryBits: 2048,
  tableBits: 16_384,
} as const;
