/** Value change dumps (IEEE 1364-2005, clause 18), for a waveform viewer. */

export interface Variable {
  /** From the outermost. */
  scopes: string[];
  name: string;
  /** A counter, where the others are single wires. */
  isInteger?: boolean;
}

export interface Change {
  time: number;
  /** An index into the variables. */
  variable: number;
  /** `0`, `1` or `x`, or an integer's binary digits. */
  value: string;
}

export interface Dump {
  comments: string[];
  /** Such as `100 ps`. */
  timescale: string;
  variables: Variable[];
  /** In order of time. */
  changes: Change[];
  end: number;
}

const [FIRST_CODE, CODES] = [37, 90];

/** The codes start after `$`, so that none reads as a keyword. */
function codeOf(variable: number): string {
  const last = String.fromCharCode(FIRST_CODE + (variable % CODES));
  return variable < CODES ? last : codeOf(Math.floor(variable / CODES) - 1) + last;
}

/** A reader splits at blanks, and takes a leading `$` for a keyword. */
const word = (name: string) => name.replace(/[^!-~]/g, "_").replace(/^\$|^$/, "\\$&");

export function formatVcd({ comments, timescale, variables, changes, end }: Dump): string {
  const lines = [
    "$version FaultLens $end",
    ...comments.map((text) => `$comment ${text.split(/\s+/).map(word).join(" ")} $end`),
    `$timescale ${timescale} $end`,
  ];
  let open: string[] = [];
  const enter = (scopes: string[]) => {
    let shared = 0;
    while (shared < open.length && open[shared] === scopes[shared]) shared++;
    for (let depth = shared; depth < open.length; depth++) lines.push("$upscope $end");
    for (const scope of scopes.slice(shared)) lines.push(`$scope module ${word(scope)} $end`);
    open = scopes;
  };
  const paths = variables.map(({ scopes }) => scopes.join("\0"));
  for (const index of [...paths.keys()].sort(
    (a, b) => Number(paths[a] > paths[b]) - Number(paths[a] < paths[b]),
  )) {
    const { scopes, name, isInteger } = variables[index];
    enter(scopes);
    const reference = word(name).replace(/(?<=.)\[\d+\]$/, " $&");
    lines.push(`$var ${isInteger ? "integer 32" : "wire 1"} ${codeOf(index)} ${reference} $end`);
  }
  enter([]);
  lines.push("$enddefinitions $end");
  let now = -1;
  for (const { time, variable, value } of changes) {
    if (time > now) lines.push(`#${(now = time)}`);
    lines.push(variables[variable].isInteger ? `b${value} ${codeOf(variable)}` : value + codeOf(variable));
  }
  if (end > now) lines.push(`#${end}`);
  return `${lines.join("\n")}\n`;
}
