import { InvalidArgumentError } from "commander";

/** Parses a repeatable option whose value is some of the choices, separated by commas. */
export function wordsFrom(choices: readonly string[]): (text: string, earlier?: string[]) => string[] {
  return (text, earlier = []) => {
    const words = text.split(",");
    if (words.every((word) => choices.includes(word))) return [...earlier, ...words];
    throw new InvalidArgumentError(`Expected one of ${choices.join(", ")}.`);
  };
}
