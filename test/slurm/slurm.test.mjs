import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { after, afterEach, before, beforeEach, describe, it } from "mocha";
import { startCluster, until } from "./cluster.mjs";

const CLI = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));
const EXAMPLE = fileURLToPath(new URL("../../examples/adder.v", import.meta.url));
const NETLIST = "a $(touch pwned) 'b' %j;.v";

describe("a job on Slurm", () => {
  let cluster, root, cwd;
  before(async () => (cluster = await startCluster()));
  after(() => cluster?.stop());
  beforeEach(() => {
    root = mkdtempSync(join(tmpdir(), "faultlens-farm-"));
    cwd = join(root, 'lot `touch pwned` "7" %a');
    mkdirSync(cwd);
    copyFileSync(EXAMPLE, join(cwd, NETLIST));
    // Every Node process of a test waits here, if it is a task and the gate is shut, so that no step is a race.
    writeFileSync(
      join(root, "gate.cjs"),
      `const task = process.env.SLURM_ARRAY_TASK_ID;
       while (task && require("node:fs").existsSync(__dirname + "/shut-" + task))
         Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);`,
    );
  });
  afterEach(() => rmSync(root, { recursive: true, force: true }));

  const shut = (task) => writeFileSync(join(root, `shut-${task}`), "");
  const open = (task) => rmSync(join(root, `shut-${task}`));
  const queue = (states) =>
    cluster
      .run("squeue", "--noheader", "--array", `--states=${states}`, "--format=%i")
      .split("\n")
      .filter(Boolean);
  const running = (task) =>
    until(`task ${task}`, () => queue("RUNNING").find((id) => id.endsWith(`_${task}`)));
  const local = (...args) => JSON.parse(execFileSync(process.execPath, [CLI, ...args, "--json"], { cwd }));

  function submit(...args) {
    const gate = `NODE_OPTIONS=--require ${join(root, "gate.cjs")}`;
    const child = cluster.spawn("env", [gate, process.execPath, CLI, ...args, "--slurm", "--json"], { cwd });
    let [out, errors] = ["", ""];
    child.stdout.on("data", (text) => (out += text));
    child.stderr.on("data", (text) => (errors += text));
    const ended = once(child, "close").then(([code, signal]) => ({
      code,
      signal,
      errors,
      report: out && JSON.parse(out),
    }));
    return { child, ended };
  }

  it("resubmits a task that is killed, and gives the verdicts of the local run", async () => {
    const job = ["analyze", NETLIST, "--list"];
    shut(2);
    const { ended } = submit(...job, "--shards", "3");
    const killed = await running(2);
    cluster.run("scancel", "--full", "--signal=KILL", killed);
    await until("the task's end", () => !queue("RUNNING").includes(killed));
    open(2);
    const { code, errors, report } = await ended;
    assert.equal(code, 0, errors);
    assert.deepEqual(report, { ...local(...job), job: "analyze" });
    assert.ok(report.faultList.length > 0);
    assert.ok(!queue("COMPLETED").includes(killed));
    assert.deepEqual(readdirSync(cwd), [NETLIST]);
  });

  it("cancels the array on interrupt, and later goes on from the finished shards", async () => {
    const job = ["simulate", NETLIST, "--random", "5", "--list"];
    const saved = () => readdirSync(join(cwd, "kept")).filter((name) => name.endsWith(".json"));
    shut(2);
    const first = submit(...job, "--shards", "2", "--checkpoint", "kept");
    const task = await running(2);
    await until("shard 1", () => saved().length === 1);
    first.child.kill("SIGINT");
    assert.equal((await first.ended).signal, "SIGINT");
    await until("the cancellation", () => queue("CANCELLED").includes(task));

    open(2);
    const known = queue("all");
    const { report } = await submit(...job, "--shards", "2", "--checkpoint", "kept").ended;
    assert.deepEqual(report, { ...local(...job), job: "simulate" });
    const submitted = queue("all").filter((id) => !known.includes(id));
    assert.deepEqual(
      submitted.map((id) => id.split("_")[1]),
      ["2"],
    );
  });

  it("finds its running tasks again after it was killed outright", async () => {
    const job = ["atpg", NETLIST, "-o", "tests.test", "--shards", "1"];
    shut(1);
    const first = submit(...job);
    await running(1);
    first.child.kill("SIGKILL");
    await first.ended;
    const known = queue("all");
    const second = submit(...job);
    open(1);
    const { report } = await second.ended;
    assert.equal(report.coverage.test, 100);
    assert.equal(
      local("simulate", NETLIST, "--patterns", "tests.test").faults.detected,
      report.faults.detected,
    );
    assert.deepEqual(queue("all").sort(), known.sort());
  });

  it("names a shard that fails for good, with what it said", async () => {
    shut(1);
    const { ended } = submit("analyze", NETLIST, "--shards", "1", "--retries", "0");
    await running(1);
    writeFileSync(join(cwd, NETLIST), "module m(input a, output y); not (y, a); endmodule\n");
    open(1);
    const { code, errors } = await ended;
    assert.equal(code, 2);
    assert.match(errors, /Shard 1\/1 failed on Slurm \(FAILED\)\. It said: .*does not see the files/);
  });

  it("passes on what sbatch refuses", async () => {
    const { code, errors } = await submit("analyze", NETLIST, "--sbatch=--partition=none").ended;
    assert.equal(code, 2);
    assert.match(errors, /sbatch failed: .*invalid partition/is);
  });
});
