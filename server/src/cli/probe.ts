import { createInterface } from "node:readline";
import { InvalidArgumentError, Option } from "commander";
import type { ProbeAnswer, ProbeReport } from "../jobs/narrowing-api";
import { formatProbing, formatTurn } from "../jobs/narrowing-text";
import { openProbing, PROBE_ANSWERS, PROBE_METHODS, probeJob, type Probing } from "../jobs/probe";
import { logOptions, withRetests, type LogFlags } from "./chip-options";
import { jobCommand } from "./job-command";

function readAnswer(text: string): ProbeAnswer | undefined {
  const word = text.trim().toLowerCase();
  return PROBE_ANSWERS.find((answer) => word === answer || word === answer[0]);
}

function collectAnswers(text: string, earlier: ProbeAnswer[] = []): ProbeAnswer[] {
  const answers = text.trim() === "" ? [] : text.split(",").map(readAnswer);
  if (answers.every((answer) => answer !== undefined)) return [...earlier, ...answers];
  throw new InvalidArgumentError("Expected good or bad, with commas between.");
}

/** Asks until the search or the input ends, and in that case says how to go on later. */
export async function converse(
  probing: Probing,
  first: ProbeReport,
  input: NodeJS.ReadableStream,
  output: NodeJS.WritableStream,
): Promise<void> {
  const answers = first.steps.map(({ answer }) => answer);
  // The terminal edits the line itself, and so Ctrl+C still stops a long search.
  const lines = createInterface({ input, terminal: false });
  const prompt = () => output.write("good or bad? ");
  prompt();
  try {
    for await (const line of lines) {
      const answer = readAnswer(line);
      if (answer) {
        answers.push(answer);
        const report = await probing(answers);
        output.write(`\n${formatTurn(report).join("\n")}\n`);
        if (report.conclusion) return;
      }
      prompt();
    }
  } finally {
    lines.close();
  }
  output.write(answers.length > 0 ? `\nTo go on from here, add --answers ${answers.join(",")}\n` : "\n");
}

/** Kept from the job's run, so that the design is read once however many questions follow. */
let probing: Probing;

export const probeCommand = jobCommand(
  {
    ...probeJob,
    run: async (options, context) => (probing = await openProbing(options, context))(options.answers ?? []),
  },
  {
    description: "find a defect by measuring: names the next net, modules or scan cell to try",
    options: [
      ...logOptions(),
      new Option("--by <method>", "what to search (default: chain if one is broken, else net)").choices(
        PROBE_METHODS,
      ),
      new Option("--answers <list>", "the answers so far, such as good,bad").argParser(collectAnswers),
    ],
    examples: [
      "probe alu.v --patterns alu.test --fail-log chip.fail",
      "probe board.v --patterns board.test --fail-log unit.fail --by module --answers bad,good --json",
    ],
  },
  async (flags: LogFlags, run) => {
    const { stdin, stdout } = process;
    let isInteractive = false;
    // Only a report for people is formatted, so --json never asks.
    const report = await run(withRetests(flags), (result: ProbeReport) =>
      formatProbing(result, (isInteractive = stdin.isTTY && stdout.isTTY)),
    );
    if (isInteractive && report.question) await converse(probing, report, stdin, stdout);
  },
);
