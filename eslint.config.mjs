import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import ts from "typescript-eslint";

/** The folders of server/src. Each may import only from those before it. */
const layers = [
  "runtime",
  "formats",
  "circuit",
  "faults",
  "testability",
  "simulation",
  "sequential",
  "asynchronous",
  "logic",
  "atpg",
  "delay",
  "multiple",
  "diagnosis",
  "volume",
  "equivalence",
  "machines",
  "repair",
  "relations",
  "explanation",
  "test-points",
  "emulation",
  "rtl",
  "findings",
  "reports",
  "schematic",
  "jobs",
  "lsp",
  "cli",
];

function layerRule(layer, index) {
  const patterns = layers.slice(index + 1).map((later) => ({
    regex: `^(\\.\\./)+${later}/`,
    message: `${layer}/ comes before ${later}/; see docs/architecture.md.`,
  }));
  if (layer !== "lsp") patterns.push({ regex: "^vscode", message: "Only lsp/ knows of the editor." });
  if (!["runtime", "jobs", "lsp", "cli"].includes(layer)) {
    patterns.push({ regex: "^(node:)?fs", message: "Algorithms and formats know nothing of files." });
  }
  return { files: [`server/src/${layer}/**`], rules: { "no-restricted-imports": ["error", { patterns }] } };
}

export default defineConfig(
  { ignores: ["dist", ".vscode-test"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ["**/*.ts"], extends: [ts.configs.recommended] },
  {
    files: ["client/**/*.ts", "server/src/**/*.ts"],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
  },
  layers.map(layerRule),
);
