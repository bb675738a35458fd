import { readdirSync, readFileSync, writeFileSync } from "node:fs";

/** The kernel holds a little of AssemblyScript's standard library, which the bundler does not see. */
const COMPILED_IN = ["node_modules/assemblyscript"];

/** For a package that is published without its licence file: whose it is, and where the text stands. */
const CREDITS = {
  "@yowasp/yosys":
    "Yosys is copyright Claire Xenia Wolf and its contributors, and this build of it is by Catherine (whitequark).\n" +
    "The licences are at https://github.com/YosysHQ/yosys/blob/main/COPYING and https://github.com/YoWASP/yosys.",
};

/** Gathers the licence of every package that the given source files come from into dist/NOTICES.txt. */
export function writeNotices(sources) {
  const folders = sources.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []);
  const notices = [...new Set([...folders, ...COMPILED_IN])].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
    const texts = files.map((file) => readFileSync(`${folder}/${file}`, "utf8").trim());
    if (name in CREDITS) texts.push(CREDITS[name]);
    if (texts.length === 0) throw new Error(`${name} is bundled but has no licence file.`);
    return [`${name} ${version} (${license})`, ...texts].join("\n\n");
  });
  const heading = "FaultLens bundles the software below, each under its own licence.";
  writeFileSync("dist/NOTICES.txt", `${[heading, ...notices].join(`\n\n${"-".repeat(80)}\n\n`)}\n`);
}
