/** A self-checking Verilog-2005 test bench. It prints miscompares as the lines of a fail log. */
import type { Launch, PlainChain, PlainTest, PlainTestSet, Pulse } from "./scan-tests";
import { verilogName } from "./verilog/keywords";

/** Instance names from the top module down, then the net's name, then its bit if it is a vector. */
export type NetPath = readonly (string | number)[];

/** The nets of a flop in a parallel chain: the bench forces `q` and `qn`, and checks `d`. */
export interface BenchCell {
  name: string;
  q?: NetPath;
  qn?: NetPath;
  d?: NetPath;
  /** In their place, a register of RTL: the bench assigns it, and checks it after an edge of the input `clock`. */
  variable?: NetPath;
  isBit?: boolean;
  clock?: number;
}

/** No clock reaches a forced flop. So the bench checks what it would capture at the launch, and forces that. */
export interface BenchTest extends PlainTest {
  launch?: Launch & Partial<Pick<PlainTest, "load" | "unload">>;
}

export interface BenchTestSet extends PlainTestSet {
  tests: BenchTest[];
  chains: (PlainChain & { cells: BenchCell[] })[];
}

export interface BenchPort {
  name: string;
  direction: "input" | "output" | "inout";
  range?: { left: number; right: number };
}

export interface BenchDesign {
  top: string;
  ports: BenchPort[];
}

/** Simulators bound the length of one token. */
const LITERAL_BITS = 1024;

/** No identifier can hold a blank, and one that did would let the rest of the name be read as code. */
const identifier = (name: string) => verilogName(name.replace(/[\s\p{Cc}]/gu, "_"));

function stringLiteral(text: string): string {
  const bytes = Buffer.from(text).toString("latin1");
  return `"${bytes.replace(/[^ -~]|["\\`]/g, (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, "0")}`)}"`;
}

function literal(bits: string): string {
  if (bits.length <= LITERAL_BITS) return `${bits.length || 1}'b${bits || "x"}`;
  const pieces = [];
  for (let at = 0; at < bits.length; at += LITERAL_BITS)
    pieces.push(literal(bits.slice(at, at + LITERAL_BITS)));
  return `{${pieces.join(",\n      ")}}`;
}

const reference = (path: NetPath) =>
  `dut${path.map((part) => (typeof part === "number" ? `[${part}]` : `.${identifier(part)}`)).join("")}`;
const bounds = (width: number) => `[0:${Math.max(width, 1) - 1}]`;
const indent = (lines: string[]) => lines.map((line) => line && `  ${line}`);
const task = (name: string, declarations: string[], body: string[]) => [
  `task ${name};`,
  ...indent([...declarations, "begin", ...indent(body), "end"]),
  "endtask",
  "",
];

/** `where` is a format with its arguments, for what a fail log has between the pattern and the values. */
function check(got: string, expected: string, pattern: string, where: string, ...values: string[]): string[] {
  return [
    `if (${expected} !== 1'bx && ${got} !== ${expected}) begin`,
    "  failures = failures + 1;",
    `  $display("%0d ${where} (exp=%b, got=%b)", ${[pattern, ...values, expected, got].join(", ")});`,
    "end",
  ];
}

/**
 * Don't-care inputs and cells get 0, and a bidirectional pin is driven weakly, so that the design wins. Ports that the tests do not
 * name stay open. A position in a chain counts from 0 at the scan output. Throws if a name is no port.
 */
export function formatTestBench(set: BenchTestSet, design: BenchDesign): string {
  const { top, ports } = design;
  const { inputs, outputs, tests, shift } = set;
  const portBit = portFinder(design);
  const floats = inputs.map(({ name }) => portBit(name).port.direction === "inout");
  const levels = (bits: string) =>
    literal(bits.replace(/x/g, (_, input: number) => (floats[input] ? "z" : "0")));
  const inputOf = new Map(inputs.map(({ name }, input) => [name, input]));

  const chains = set.chains.map((chain, index) => ({
    ...chain,
    load: `load${index}`,
    unload: `unload${index}`,
  }));
  const serial = chains.filter((chain) => !chain.parallel);
  const flops = chains.flatMap(({ parallel, cells, load, unload }) =>
    parallel
      ? cells.map((cell: BenchCell, i) => ({ ...cell, state: `${load}[${i}]`, next: `${unload}[${i}]` }))
      : [],
  );
  const forced = flops.flatMap(({ q, qn, state }) => [
    ...(q ? [{ net: reference(q), high: state }] : []),
    ...(qn ? [{ net: reference(qn), high: `!${state}` }] : []),
  ]);
  const variables = flops.flatMap(({ variable, ...flop }, at) =>
    variable ? { ...flop, net: reference(variable), seen: `captured[${at}]` } : [],
  );
  const clocks = [...new Set(variables.flatMap(({ clock }) => clock ?? []))];
  // Twice, since one register may clock or reset another.
  const assign = variables.length > 0 ? ["#STEP assign_state;", "#STEP assign_state;"] : [];
  // Of a clock's two edges, one leaves a register as it is.
  const capture = [
    `${clocks.map((input) => `stimulus[${input}] = !stimulus[${input}];`).join(" ")} #STEP;`,
    ...variables.map(({ net, state, seen }) => `if (${net} !== ${state}) ${seen} = ${net};`),
  ];
  const longest = serial.reduce((most, { length }) => Math.max(most, length), 0);
  const pulse = (pulses: readonly Pulse[], width = "STEP") =>
    pulses.length === 0
      ? []
      : [1, 0].map(
          (away) =>
            `${pulses.map(({ input, idle }) => `stimulus[${input}] = 1'b${idle ^ away};`).join(" ")} #${width};`,
        );

  const scan = task(
    "scan",
    ["integer step;"],
    [
      `stimulus = ${levels(shift?.inputs ?? "x".repeat(inputs.length))};`,
      `for (step = 0; step < ${longest}; step = step + 1) begin`,
      ...indent([
        ...serial.flatMap(({ scanIn, length, load }) => {
          if (scanIn === undefined) return [];
          if (!inputOf.has(scanIn)) throw new Error(`The scan input '${scanIn}' is not among the inputs.`);
          return `if (step >= ${longest - length}) stimulus[${inputOf.get(scanIn)}] = ${load}[${longest - 1} - step];`;
        }),
        "#STEP;",
        ...serial.flatMap(({ name, scanOut, length, unload }) => {
          if (scanOut === undefined) return [];
          const compare = check(
            portBit(scanOut).net,
            `${unload}[${length - 1} - step]`,
            "pattern - 1",
            "%0s %0d",
            stringLiteral(name),
            "step",
          );
          return [`if (step < ${length})`, ...indent(compare)];
        }),
        ...pulse(shift?.pulses ?? []),
      ]),
      "end",
    ],
  );
  const measure = task(
    "measure",
    [`input ${bounds(inputs.length)} values;`, `input ${bounds(outputs.length)} expected;`],
    [
      "stimulus = values;",
      // Some simulators evaluate the right side of a force only once, so it is a constant.
      ...forced.map(({ net, high }) => `if (${high}) force ${net} = 1'b1; else force ${net} = 1'b0;`),
      ...assign,
      "#STEP;",
      ...outputs.flatMap(({ name }, i) =>
        check(portBit(name).net, `expected[${i}]`, "pattern", "%0s", stringLiteral(name)),
      ),
      ...flops.flatMap(({ name, d, next }) =>
        d ? check(reference(d), next, "pattern", "%0s", stringLiteral(name)) : [],
      ),
      ...(clocks.length === 0
        ? []
        : [
            `captured = ${chains[0].load};`,
            ...capture,
            "assign_state; #STEP;",
            ...capture,
            ...variables.flatMap(({ name, clock, seen, next }) =>
              clock === undefined ? [] : check(seen, next, "pattern", "%0s", stringLiteral(name)),
            ),
          ]),
    ],
  );

  /** Shifted chains are unloaded while the next test loads. Parallel ones are checked in their own test. */
  type Scanned = Pick<PlainTest, "load" | "unload">;
  const prepare = (test: Scanned | undefined, previous: Scanned | undefined) => [
    ...chains.flatMap(({ load, unload, length, parallel }, index) => {
      const expected = (parallel ? test : previous)?.unload[index]?.bits;
      const loaded = test?.load[index]?.bits.replaceAll("x", "0");
      return [
        `${load} = ${loaded ? literal(loaded) : 0};`,
        `${unload} = ${expected ? literal(expected) : `{${length}{1'bx}}`};`,
      ];
    }),
    ...(set.chains.some((chain, i) => !chain.parallel && (test?.load[i] ?? previous?.unload[i]))
      ? ["scan;"]
      : []),
  ];
  const clocked = serial.length > 0 || flops.length === 0;
  /** The first cycle is slow, so that only the second can find a delay. */
  const loadAndLaunch = (test: BenchTest, previous: PlainTest | undefined) => {
    const { launch } = test;
    if (!launch) return prepare(test, previous);
    const inputs = levels(launch.inputs.bits);
    if (flops.length === 0)
      return [...prepare(test, previous), `stimulus = ${inputs}; #SLOW;`, ...pulse(launch.pulses, "PULSE")];
    const apply = `measure(${inputs}, {${Math.max(outputs.length, 1)}{1'bx}});`;
    return [
      ...prepare({ load: test.load, unload: [] }, undefined),
      `${apply} #SLOW;`,
      ...prepare({ load: test.load, unload: launch.unload ?? [] }, undefined),
      apply,
      ...prepare({ load: launch.load ?? [], unload: test.unload }, undefined),
    ];
  };
  const run = [
    "failures = 0;",
    // A bit that never matters is no flop of ours, but as an x it could spoil a comparison.
    ...new Set(
      flops.flatMap(({ variable, isBit }) => (isBit ? `${reference(variable!.slice(0, -1))} = 0;` : [])),
    ),
    ...tests.flatMap((test, index) => [
      `pattern = ${index};`,
      ...loadAndLaunch(test, tests[index - 1]),
      `measure(${levels(test.inputs.bits)}, ${literal(test.outputs.bits)});`,
      ...(clocked ? pulse(test.pulses) : []),
    ]),
    `pattern = ${tests.length};`,
    ...(serial.length > 0 ? prepare(undefined, tests.at(-1)) : []),
    ...forced.map(({ net }) => `release ${net};`),
    "if (failures == 0) begin",
    '  $display("PASS: %0d patterns", pattern);',
    "  $finish;",
    "end else begin",
    '  $display("FAIL: %0d miscompares in %0d patterns", failures, pattern);',
    "  $fatal(1);",
    "end",
  ];

  return [
    `// Tests for ${stringLiteral(top)}, written by FaultLens. With Icarus Verilog:`,
    "//   iverilog -o bench THIS_FILE NETLIST CELL_MODELS && vvp bench",
    "`timescale 1ns / 1ps",
    "",
    `module ${identifier(`${top}_test`)};`,
    ...indent([
      "// Time for the logic to settle.",
      "parameter STEP = 1000;",
      ...(tests.some(({ launch }) => launch)
        ? [
            "// The second cycle has only STEP. Before it, the logic has SLOW, and the launch pulse is PULSE wide.",
            "parameter SLOW = 10 * STEP, PULSE = STEP / 20.0;",
          ]
        : []),
      "",
      "integer pattern, failures;",
      `reg ${bounds(inputs.length)} stimulus;`,
      ...chains.map(({ length, load, unload }) => `reg ${bounds(length)} ${load}, ${unload};`),
      ...(clocks.length > 0 ? [`reg ${bounds(flops.length)} captured;`] : []),
      ...ports.map(
        ({ range }, index) => `wire ${range ? `[${range.left}:${range.right}] ` : ""}port${index};`,
      ),
      ...inputs.map(
        ({ name }, input) =>
          `assign ${floats[input] ? "(weak0, weak1) " : ""}${portBit(name).net} = stimulus[${input}];`,
      ),
      "",
      `${identifier(top)} dut (`,
      ...indent(
        ports.map(
          ({ name }, index) => `.${identifier(name)}(port${index})${index < ports.length - 1 ? "," : ""}`,
        ),
      ),
      ");",
      "",
      ...(serial.length > 0 ? scan : []),
      ...(variables.length > 0
        ? task(
            "assign_state",
            [],
            variables.map(({ net, state }) => `${net} = ${state};`),
          )
        : []),
      ...measure,
      "initial begin",
      ...indent(run),
      "end",
    ]),
    "endmodule",
    "",
  ].join("\n");
}

/** An escaped scalar may look like a bit of a bus, so whole names are tried first. */
function portFinder({ top, ports }: BenchDesign): (name: string) => { port: BenchPort; net: string } {
  const byName = new Map(ports.map((port, index) => [port.name, { port, net: `port${index}` }]));
  return (name) => {
    const whole = byName.get(name);
    if (whole && whole.port.range?.left === whole.port.range?.right) return whole;
    const [, stem, bit] = /^(.*)\[(-?\d+)\]$/s.exec(name) ?? [];
    const bus = byName.get(stem);
    const range = bus?.port.range;
    if (range && (Number(bit) - range.left) * (Number(bit) - range.right) <= 0) {
      return { port: bus.port, net: `${bus.net}[${bit}]` };
    }
    throw new Error(`'${name}' is not a port of '${top}'.`);
  };
}
