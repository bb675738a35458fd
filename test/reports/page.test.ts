import { createHash } from "node:crypto";
import { join } from "node:path";
import { expect, it } from "vitest";
import { runJob } from "../../server/src/jobs/job";
import { reportPageJob } from "../../server/src/jobs/report-page";
import { digestOf } from "../../server/src/reports/excerpts";
import { formatPage } from "../../server/src/reports/page";
import { context } from "../support/jobs";
import { example, HOSTILE, hostileFiles, write } from "./support";

const consensus = () => ({ "mux.bench": example("consensus.bench") });
const textOf = (html) =>
  html.replace(/<[^>]*>/g, "").replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));
const marksOf = (html) => Array.from(html.matchAll(/<mark>(.*?)<\/mark>/g), ([, text]) => textOf(text));

it("shows the coverage, and each finding with its source", async () => {
  const { text, folder } = await write(consensus(), "r.html");
  expect(text).toMatch(/<dt>Untestable faults<\/dt><dd>1</);
  expect(textOf(text)).toMatch(
    /mux\.bench:10:1 'both' is redundant.*9 take_b.*\n10 both = AND\(a, b\)\n11 y/,
  );
  expect(marksOf(text)).toEqual(["both"]);
  expect(text).not.toContain(folder);
});

it("loads nothing, and allows only its own style sheet", async () => {
  const { text } = await write(consensus(), "r.html");
  const hash = createHash("sha256")
    .update(/<style>(.*)<\/style>/s.exec(text)[1])
    .digest("base64");
  expect(text).toContain(`default-src 'none'; style-src 'sha256-${hash}'`);
  expect(text).not.toMatch(/<script|<link| src=| style=|@import|href="[^#]|url\([^#]/);
});

it("gives each chart a description and a table", async () => {
  const { text } = await write(consensus(), "r.html");
  const figures = text.match(/<figure>.*?<\/figure>/g);
  expect(figures).toHaveLength(4);
  for (const figure of figures)
    expect(figure).toMatch(/role="img" aria-label="[^"]*\d[^"]*".*<table>.*<td>\d/);
  for (const svg of text.match(/<svg[^>]*>/g)) expect(svg).toMatch(/aria-hidden|aria-label/);
});

it("keeps hostile names as text", async () => {
  const { text } = await write(hostileFiles(), "r.html");
  expect(text).not.toMatch(/<script|<img|<i>'|\u202E/);
  expect(text.match(/<\/pre>/g)).toHaveLength(text.match(/<pre>/g).length);
  for (const name of Object.values(HOSTILE)) expect(textOf(text)).toContain(name);
});

it("stays small on many findings in one enormous line", async () => {
  const gates = Array.from({ length: 2000 }, (_, at) => `not (dead${at}, a);`).join(" ");
  const { text } = await write(
    { "d.v": `module d(input a, output y); buf (y, a); ${gates} endmodule` },
    "r.html",
  );
  expect(text.length).toBeLessThan(80_000);
  expect(marksOf(text)).toEqual(Array.from({ length: 50 }, (_, at) => `dead${at}`));
  expect(text).toContain("And 1,950 more findings.");
});

it.each([
  ["CRLF and a BOM", (text) => `\uFEFF${text.replaceAll("\n", "\r\n")}`],
  ["UTF-16", (text) => Buffer.from(`\uFEFF${text}`, "utf16le")],
  ["no final newline", (text) => text.trimEnd()],
])("is the same for a file with %s", async (_, save) => {
  const { text } = await write({ "mux.bench": save(example("consensus.bench")) }, "r.html");
  expect(text).toBe((await write(consensus(), "r.html")).text);
});

it("shows a wrong expected value in its pattern file", async () => {
  const { text } = await write({ ...consensus(), "p.test": "1: 111 0\n" }, "r.html", { patterns: "p.test" });
  expect(textOf(text)).toContain("from p.test, with 1 wrong expected value");
  expect(text).toContain("1: 111 <mark>0</mark>");
});

it("draws a file of no patterns, and RTL", async () => {
  const empty = await write({ ...consensus(), "p.test": "* none\n" }, "r.html", { patterns: "p.test" });
  expect(empty.report.curve).toEqual([0]);
  const rtl = await write({ "timer.v": example("timer.v") }, "r.html");
  expect(rtl.text).toContain("The faults of RTL");
  expect(empty.text + rtl.text).not.toMatch(/NaN|Infinity|undefined/);
});

it("is the editor's page too, but for the links", async () => {
  const { text, folder } = await write(consensus(), "r.html");
  const netlist = join(folder, "mux.bench");
  const { content, digests } = await runJob(reportPageJob, { netlist }, context());
  const linked = formatPage(content, { linkTo: ({ line }) => `go:${line}` });
  expect(linked).toContain('href="go:10"');
  expect(linked.replace(/<a href="go:[^>]*>(.*?)<\/a>/g, "$1")).toBe(text);
  expect(digests).toEqual({ [netlist]: digestOf(example("consensus.bench").replaceAll("\n", "\r\n")) });
});

it("takes the project's patterns, unless told to take none", async () => {
  const files = { ...consensus(), "p.test": "1: 111\n", "faultlens.json": '{ "patterns": "p.test" }' };
  expect((await write(files, "r.html")).report.patterns).toBe(1);
  expect((await write(files, "r.html", { patterns: null })).report.faults.undetected).toBe(0);
});

it.each([
  ["r.pdf", {}, "A report is written as .html, .sarif or .csv."],
  ["none/r.html", {}, "There is no such file or folder."],
  ["r.html", { table: "findings" }, "--table goes only with a .csv file."],
  ["r.sarif", { root: "none" }, "There is no such folder."],
])("refuses %s with %o", (output, options, message) =>
  expect(write(consensus(), output, options)).rejects.toThrow(message),
);
