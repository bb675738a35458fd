/** Writes tests as STIL (IEEE 1450): `load_unload` and `capture` procedures with chains, plain vectors without. */
import type { PlainTest, PlainTestSet, Pulse, Values } from "../scan-tests";
import { LAUNCH_TABLE } from "./timing";

/** A signal, with its columns in the tests. One that has both is bidirectional. */
interface Pin {
  name: string;
  input?: number;
  output?: number;
}

/** The character of a bidirectional signal, by its drive and its expected value. */
const BOTH: Record<string, string> = {
  "0x": "0",
  "1x": "1",
  x0: "L",
  x1: "H",
  xx: "X",
  "00": "A",
  "11": "B",
  "01": "C",
  "10": "E",
};
const DRIVE_WAVEFORMS = "01ZN { '0ns' D/U/Z/N; }";
const COMPARE_WAVEFORMS = "LHTX { '0ns' X; '40ns' L/H/T/X; }";
const BOTH_WAVEFORMS = "01NLHXABCE { '0ns' D/U/N/Z/Z/Z/D/U/D/U; '40ns' X/X/X/L/H/X/L/H/H/L; }";
const PULSE_EVENTS = ["{ '0ns' D; '45ns' U; '55ns' D; }", "{ '0ns' U; '45ns' D; '55ns' U; }"];
const DEFAULT_TABLE = "_default_WFT_";
const CAPTURE_TABLE = "_capture_WFT_";

/** The farthest cell comes first. `alphabet` has the characters for 0, 1 and x. */
function scanData(bits: string, alphabet: string): string {
  const text = Buffer.allocUnsafe(bits.length);
  for (let cell = 0; cell < bits.length; cell++) {
    text[bits.length - 1 - cell] = alphabet.charCodeAt(Math.min(bits.charCodeAt(cell) - 48, 2));
  }
  return text.toString("latin1");
}

/** STIL has no escapes, so a double quote or a control character becomes `_`. */
const holdable = (name: string) => name.replace(/["\p{Cc}]/gu, "_") || "_";

/** Hands out quoted names. One that is taken, or reserved for a signal, gains `_2`, `_3` and so on. */
function namer(reserved: Iterable<string> = []): (wanted: string, own?: boolean) => string {
  const taken = new Set(reserved);
  return (wanted, own = false) => {
    const stem = holdable(wanted);
    if (own && stem === wanted) return `"${wanted}"`;
    let name = stem;
    for (let suffix = 2; taken.has(name); suffix++) name = `${stem}_${suffix}`;
    taken.add(name);
    return `"${name}"`;
  };
}

function block(head: string, lines: string[]): string[] {
  return [`${head} {`, ...lines.map((line) => `  ${line}`), "}"];
}

function wrapped(head: string, words: string[], separator: string, tail: string): string[] {
  const lines = [head];
  words.forEach((word, index) => {
    if (index > 0) lines[lines.length - 1] += separator;
    if (index > 0 && lines[lines.length - 1].length + word.length > 100) lines.push(`  ${word}`);
    else lines[lines.length - 1] += index > 0 ? ` ${word}` : word;
  });
  lines[lines.length - 1] += tail;
  return lines;
}

/**
 * An output that is listed twice is written once. A parallel chain is shifted through `Pseudo` signals, which
 * is how the reader knows it again. All the clocks of a cycle pulse together. The two cycles of a two-cycle
 * test each have a waveform table of their own, for the chip's real timing to be put in.
 */
export function formatStil(set: PlainTestSet, title = "Tests"): string {
  const { tests, shift } = set;
  const nameFor = namer([...set.inputs, ...set.outputs].map(({ name }) => name));
  const pins = new Map<string, Pin>();
  const pinOf = (name: string) => pins.get(name) ?? pins.set(name, { name: nameFor(name, true) }).get(name)!;
  set.inputs.forEach(({ name }, input) => (pinOf(name).input ??= input));
  set.outputs.forEach(({ name }, output) => (pinOf(name).output ??= output));
  const inputName = (input: number) => pinOf(set.inputs[input].name).name;

  const chainName = namer();
  const chains = set.chains.map((chain, index) => {
    const pin = (name: string | undefined, role: string) =>
      chain.parallel ? nameFor(`${chain.name}_${role}`) : name === undefined ? undefined : pinOf(name).name;
    return {
      ...chain,
      index,
      name: chainName(chain.name),
      scanIn: pin(chain.scanIn, "in"),
      scanOut: pin(chain.scanOut, "out"),
    };
  });
  const scanIns = new Set(chains.flatMap(({ scanIn }) => scanIn ?? []));
  const scanOuts = new Set(chains.flatMap(({ scanOut }) => scanOut ?? []));
  const pseudo = chains.filter((chain) => chain.parallel);

  // A clock's usual pulse is P. R is for one that is also pulsed the other way.
  const idles = new Map<number, Pulse["idle"][]>();
  const cycles = tests.flatMap((test) => (test.launch ? [test.launch, test] : [test]));
  const hasLaunch = cycles.length > tests.length;
  for (const { input, idle } of [...(shift?.pulses ?? []), ...cycles.flatMap((cycle) => cycle.pulses)]) {
    const known = idles.get(input) ?? [];
    if (!known.includes(idle)) idles.set(input, [...known, idle]);
  }
  const valueOf = (pin: Pin, inputs: string, outputs: string, pulses: readonly Pulse[]) => {
    const pulse = pulses.find(({ input }) => input === pin.input);
    if (pulse) return "PR"[idles.get(pulse.input)!.indexOf(pulse.idle)];
    const drive = inputs[pin.input ?? -1] ?? "x";
    if (pin.output === undefined) return drive === "x" ? "N" : drive;
    return BOTH[drive + (outputs[pin.output] ?? "x")];
  };

  const all = [...pins.values()];
  const groups = [
    {
      stem: "_pi",
      direction: "In",
      waveforms: DRIVE_WAVEFORMS,
      members: all.filter((pin) => pin.output === undefined),
    },
    {
      stem: "_io",
      direction: "InOut",
      waveforms: BOTH_WAVEFORMS,
      members: all.filter((pin) => pin.input !== undefined && pin.output !== undefined),
    },
    {
      stem: "_po",
      direction: "Out",
      waveforms: COMPARE_WAVEFORMS,
      members: all.filter((pin) => pin.input === undefined),
    },
  ]
    .filter(({ members }) => members.length > 0)
    .map((group) => ({ ...group, name: nameFor(group.stem) }));
  const directions = new Map(
    groups.flatMap(({ members, direction }) => members.map((pin) => [pin, direction] as const)),
  );
  const row = (members: Pin[], inputs: string, outputs: string, pulses: readonly Pulse[]) =>
    members.map((pin) => valueOf(pin, inputs, outputs, pulses)).join("");
  const vector = (inputs: string, outputs: string, pulses: readonly Pulse[]) =>
    groups.map(({ name, members }) => `${name}=${row(members, inputs, outputs, pulses)};`).join(" ");
  const applied = (test: PlainTest) => vector(test.inputs.bits, test.outputs.bits, test.pulses);

  const constraints = [...(set.fixed ?? "")].flatMap((level, input) => {
    const obeyed =
      level !== "x" &&
      cycles.every(
        (cycle) =>
          cycle.inputs.bits[input] !== (level === "0" ? "1" : "0") &&
          !cycle.pulses.some((pulse) => pulse.input === input),
      );
    return obeyed ? [`${inputName(input)}=${level};`] : [];
  });
  const fixed = constraints.length > 0 ? wrapped("F { ", constraints, "", " }") : [];
  const table = `W "${DEFAULT_TABLE}";`;

  const scanCall = (label: string, unloaded?: PlainTest, loaded?: PlainTest) => {
    const data = new Map<string, string>();
    // Chains that share a scan input get the data of the longest.
    const put = (pin: string | undefined, values: Values | undefined, length: number, alphabet: string) => {
      if (pin && length > (data.get(pin)?.length ?? 0))
        data.set(pin, scanData(values?.bits ?? "x".repeat(length), alphabet));
    };
    for (const { index, scanOut, length } of chains)
      if (unloaded?.unload[index]) put(scanOut, unloaded.unload[index], length, "LHX");
    for (const { index, scanIn, length } of chains)
      if (loaded) put(scanIn, loaded.load[index], length, "01N");
    return block(
      `"${label}": Call "load_unload"`,
      [...data].map(([pin, bits]) => `${pin}=${bits};`),
    );
  };
  const shiftVector = [
    ...[...scanIns, ...scanOuts].map((pin) => `${pin}=#;`),
    ...(shift?.pulses ?? []).map(
      ({ input, idle }) => `${inputName(input)}=${"PR"[idles.get(input)!.indexOf(idle)]};`,
    ),
  ];
  const loadUnload = block('"load_unload"', [
    table,
    ...pseudo.map(({ scanIn, scanOut }) => `C { ${scanIn}=N; ${scanOut}=X; }`),
    `V { ${vector(shift?.inputs ?? "", "", [])} }`,
    ...block("Shift", wrapped("V { ", shiftVector, "", " }")),
  ]);
  const passed = `V { ${groups.map(({ name, members }) => `${name}=\\r${members.length} #;`).join(" ")} }`;
  const setUp = [`C { ${vector("", "", [])} }`, ...fixed];
  const procedures = block("Procedures", [
    ...(chains.length > 0 ? [...loadUnload, ...block('"capture"', [table, ...setUp, passed])] : []),
    ...(hasLaunch
      ? block('"launch_capture"', [`W "${LAUNCH_TABLE}";`, ...setUp, passed, `W "${CAPTURE_TABLE}";`, passed])
      : []),
  ]);
  const call = (test: PlainTest) => {
    const { launch, inputs, outputs, pulses } = test;
    if (!launch) return `Call "capture" { ${applied(test)} }`;
    const data = groups.map(
      ({ name, members }) =>
        `${name}=${row(members, launch.inputs.bits, "", launch.pulses)} ${row(members, inputs.bits, outputs.bits, pulses)};`,
    );
    return `Call "launch_capture" { ${data.join(" ")} }`;
  };
  const pattern =
    chains.length === 0
      ? [
          ...fixed,
          ...tests.map(
            (test, index) => `"pattern ${index}": ${test.launch ? call(test) : `V { ${applied(test)} }`}`,
          ),
        ]
      : [
          ...tests.flatMap((test, index) => [
            ...scanCall(`pattern ${index}`, tests[index - 1], test),
            call(test),
          ]),
          ...(tests.length > 0 ? scanCall(`end ${tests.length - 1} unload`, tests.at(-1)) : []),
        ];

  const role = (name: string) =>
    scanIns.has(name) ? " { ScanIn; }" : scanOuts.has(name) ? " { ScanOut; }" : ";";
  const clocks = (shift?.pulses ?? []).map(({ input }) => inputName(input));
  const structures = chains.flatMap(({ name, length, scanIn, scanOut, cells, parallel }) =>
    block(`ScanChain ${name}`, [
      `ScanLength ${length};`,
      ...(scanIn ? [`ScanIn ${scanIn};`] : []),
      ...(scanOut ? [`ScanOut ${scanOut};`] : []),
      ...(cells.length > 0
        ? wrapped(
            "ScanCells ",
            cells.map((cell) => `"${holdable(cell.name)}"`),
            "",
            ";",
          )
        : []),
      ...(clocks.length > 0 && !parallel ? [`ScanMasterClock ${clocks.join(" ")};`] : []),
    ]),
  );
  const waveforms = [
    ...groups.map(({ name, waveforms }) => `${name} { ${waveforms} }`),
    ...pseudo.flatMap(({ scanIn, scanOut }) => [
      `${scanIn} { ${DRIVE_WAVEFORMS} }`,
      `${scanOut} { ${COMPARE_WAVEFORMS} }`,
    ]),
    ...[...idles].flatMap(([input, levels]) =>
      levels.map((idle, i) => `${inputName(input)} { ${"PR"[i]} ${PULSE_EVENTS[idle]} }`),
    ),
  ];

  return [
    // The Fixed statement belongs to the 1450.1 extension.
    fixed.length > 0 ? "STIL 1.0 { Design 2005; }" : "STIL 1.0;",
    ...block("Header", [`Title "${holdable(title)}";`, 'Source "FaultLens";']),
    ...block("Signals", [
      ...all.map((pin) => `${pin.name} ${directions.get(pin)}${role(pin.name)}`),
      ...pseudo.flatMap(({ scanIn, scanOut }) => [
        `${scanIn} Pseudo { ScanIn; }`,
        `${scanOut} Pseudo { ScanOut; }`,
      ]),
    ]),
    ...block(
      "SignalGroups",
      groups.flatMap(({ name, members }) =>
        wrapped(
          `${name} = '`,
          members.map((pin) => pin.name),
          " +",
          "';",
        ),
      ),
    ),
    ...block(
      "Timing",
      [DEFAULT_TABLE, ...(hasLaunch ? [LAUNCH_TABLE, CAPTURE_TABLE] : [])].flatMap((name) =>
        block(`WaveformTable "${name}"`, ["Period '100ns';", ...block("Waveforms", waveforms)]),
      ),
    ),
    ...(chains.length > 0 ? block("ScanStructures", structures) : []),
    'PatternBurst "_burst_" { PatList { "_pattern_"; } }',
    'PatternExec { PatternBurst "_burst_"; }',
    ...(chains.length > 0 || hasLaunch ? procedures : []),
    ...block('Pattern "_pattern_"', [table, ...pattern]),
    "",
  ].join("\n");
}
