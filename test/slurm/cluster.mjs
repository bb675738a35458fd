// A real Slurm of one node, in a network of its own that has only loopback. It needs root.
import { execFileSync, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";

const PATIENCE_MS = 90_000;

export async function until(what, check) {
  for (const end = Date.now() + PATIENCE_MS; Date.now() < end; await delay(100)) {
    const found = check();
    if (found) return found;
  }
  throw new Error(`Gave up waiting for ${what}.`);
}

const configuration = (folder) => `
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=${folder}/munge.socket
StateSaveLocation=${folder}/state
SlurmdSpoolDir=${folder}/spool
SlurmctldPidFile=${folder}/slurmctld.pid
SlurmdPidFile=${folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=main Nodes=localhost Default=YES State=UP
`;

export async function startCluster() {
  const folder = mkdtempSync(join(tmpdir(), "faultlens-slurm-"));
  const env = {
    ...process.env,
    SLURM_CONF: join(folder, "slurm.conf"),
    PATH: `${process.env.PATH}:/usr/sbin`,
  };
  for (const name of ["state", "spool"]) mkdirSync(join(folder, name));
  writeFileSync(env.SLURM_CONF, configuration(folder));
  writeFileSync(join(folder, "munge.key"), randomBytes(128), { mode: 0o600 });

  // Looking up a name fails while 127.0.0.1 is the only address. `cat` holds the namespaces until we end.
  const setUp =
    "ip link set lo up && ip addr add 127.0.0.2/8 dev lo && hostname localhost && echo up && exec cat";
  const holder = spawn("unshare", ["--net", "--uts", "sh", "-c", setUp], {
    env,
    stdio: ["pipe", "pipe", "inherit"],
  });
  await Promise.race([
    once(holder.stdout, "data"),
    once(holder, "exit").then(() => Promise.reject(new Error("unshare failed. These tests need root."))),
  ]);
  const inside = (program, args) => [
    "nsenter",
    [`--target=${holder.pid}`, "--net", "--uts", program, ...args],
  ];
  const log = openSync(join(folder, "daemons.log"), "a");
  const daemons = [holder];
  const daemon = (program, args) =>
    daemons.push(spawn(...inside(program, args), { env, stdio: ["ignore", log, log] }));
  const cluster = {
    run: (program, ...args) =>
      execFileSync(...inside(program, args), { env, encoding: "utf8", stdio: "pipe" }),
    spawn: (program, args, options) => spawn(...inside(program, args), { env, ...options }),
    async stop() {
      for (const child of daemons.toReversed()) {
        if (child.exitCode !== null || child.signalCode) continue;
        child.kill();
        await once(child, "exit");
      }
      rmSync(folder, { recursive: true, force: true });
    },
  };
  try {
    const files = { socket: "socket", "key-file": "key", "pid-file": "pid", "seed-file": "seed" };
    daemon("munged", [
      "-F",
      "-f",
      ...Object.entries(files).map(([flag, end]) => `--${flag}=${folder}/munge.${end}`),
    ]);
    await until("munged", () => existsSync(join(folder, "munge.socket")));
    daemon("slurmctld", ["-D"]);
    daemon("slurmd", ["-D", "-N", "localhost"]);
    await until("the node", () => cluster.run("sinfo", "--noheader", "--format=%T").trim() === "idle");
  } catch (error) {
    const said = readFileSync(join(folder, "daemons.log"), "utf8");
    await cluster.stop();
    throw new Error(`Slurm did not start:\n${said}`, { cause: error });
  }
  return cluster;
}
