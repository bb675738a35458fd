import { spawnSync } from "node:child_process";
import { Sources } from "../../server/src/formats/source";
import { Files } from "../../server/src/jobs/files";
import { translateVhdl } from "../../server/src/jobs/vhdl";
import { Cancellation } from "../../server/src/runtime/cancellation";

export const hasGhdl = !spawnSync("ghdl", ["--version"]).error;
if (!hasGhdl) console.warn("GHDL (ghdl) is not installed, so VHDL is not translated.");

/** `buffers` stand in for files, as an editor's do. */
export async function translated(path, { buffers = {}, ...request } = {}) {
  const sources = new Sources();
  const disk = new Files(buffers);
  const open = (each) => sources.add(each, disk.read(each));
  const main = open(path);
  const usual = {
    main,
    files: [main],
    disk,
    open,
    ghdl: "ghdl",
    seconds: 60,
    cancellation: new Cancellation(),
  };
  return { sources, ...(await translateVhdl({ ...usual, ...request })) };
}

/** Its declarations start on line 8. */
export const design = (declarations, statements) => `library ieee;
use ieee.std_logic_1164.all, ieee.numeric_std.all;
entity chip is
  generic (FAST : boolean := false; WIDTH : positive := 2);
  port (clk, a, b : in std_logic; n : in unsigned(3 downto 0); y : out std_logic_vector(7 downto 0));
end;
architecture rtl of chip is
${declarations}
begin
${statements}
end;
`;
