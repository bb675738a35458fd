/** The thread that Yosys runs in, so that a run past its limits can be stopped. */
import { Exit, runYosys } from "@yowasp/yosys";
import { serve } from "../runtime/thread";
import type { YosysRequest, YosysResult } from "./yosys";
import { compileYosys } from "./yosys-resources";

let compiledFor: number | undefined;

serve(async ({ script, files, megabytes }: YosysRequest): Promise<YosysResult> => {
  if (compiledFor !== megabytes) compileYosys((compiledFor = megabytes));
  const chunks: Uint8Array[] = [];
  const stderr = (bytes: Uint8Array | null) => void (bytes && chunks.push(bytes.slice()));
  const log = () => Buffer.concat(chunks).toString();
  try {
    const tree = await runYosys(["-q", "-p", script], files, { stdout: null, stderr, decodeASCII: false });
    const written = Object.entries(tree ?? {}).filter(([name]) => !(name in files));
    return {
      log: log(),
      files: Object.fromEntries(
        written.map(([name, bytes]) => [name, Buffer.from(bytes as Uint8Array).toString()]),
      ),
    };
  } catch (error) {
    if (error instanceof Exit) return { log: log() };
    return { log: log(), crash: error instanceof Error ? (error.stack ?? error.message) : String(error) };
  }
});
