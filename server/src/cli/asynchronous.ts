import { InvalidArgumentError, Option } from "commander";
import { collect, numberUpTo } from "./job-command";

const LARGE = 1e12;

function bit(text: string): number {
  if (text !== "0" && text !== "1") throw new InvalidArgumentError("Expected 0 or 1.");
  return Number(text);
}

function collectInitial(text: string, earlier: Record<string, number> = {}): Record<string, number> {
  const match = /^(.+)=([01])$/.exec(text);
  if (!match) throw new InvalidArgumentError("Expected NET=0 or NET=1.");
  return { ...earlier, [match[1]]: Number(match[2]) };
}

/** A repeatable flag is named for one item, and its option for all. */
const waveformFault = () =>
  Object.assign(
    new Option(
      "--waveform-fault <fault>",
      "add the waveforms of NET/0, or of a short A&B or A|B; repeatable",
    ),
    { attributeName: () => "waveformFaults" },
  ).argParser(collect);

export const asynchronousOptions = () =>
  [
    new Option(
      "--asynchronous",
      "simulate event by event, with delays and loops; find races and oscillations",
    ),
    new Option("--delay <rise[,fall]>", "of gates with none written, each a time or MIN:MAX (default: 1)"),
    new Option("--ignore-delays", "give every gate --delay, whatever the netlist says"),
    new Option("--initial <net=value>", "what a latch or flop holds at first; repeatable").argParser(
      collectInitial,
    ),
    new Option("--settle-limit <time>", "take what still changes then to oscillate").argParser(
      numberUpTo(LARGE),
    ),
    new Option(
      "--hyperactive <factor>",
      "set aside faults this many times as active as the mean; 0 keeps all (default: 16)",
    ).argParser(numberUpTo(LARGE)),
    new Option("--shorts <file>", "grade shorts too: two nets a line, or DEF"),
    new Option("--dominant <value>", "the value that wins in a short (default: 0)").argParser(bit),
    new Option("--waveforms <file>", "write the waveforms as VCD"),
    waveformFault(),
  ].map((option) => option.helpGroup("Asynchronous logic:"));
