/** GHDL's combinational gates as Verilog expressions. */
import type { Gate, Net } from "./ghdl-netlist";

/** Some bits of a net as an expression: all of them, if none are named. */
export type Read = (net: Net, offset?: number, width?: number) => string;

const words = (text: string) => new Map(text.split(" ").map((pair) => pair.split(":") as [string, string]));

const BINARY = words(
  "and:& or:| xor:^ xnor:~^ add:+ sub:- umul:* udiv:/ umod:% lsl:<< lsr:>> eq:== ne:!= ult:< ule:<= ugt:> uge:>=",
);
const SIGNED = words("smul:* sdiv:/ srem:% slt:< sle:<= sgt:> sge:>=");
const UNARY = words("not:~ neg:- red_and:& red_or:| red_xor:^");
const WIRE = /^(i?signal|i?output|port|nop|enable)$/;

export const literal = (digits: string) => `${digits.length}'b${digits}`;
export const unknown = (width: number) => `${width}'bx`;

/** Undefined if the gate is of another kind. */
export function expressionOf({ type, inputs, outputs, parameters }: Gate, read: Read): string | undefined {
  if (type[0] !== "$" || outputs.length !== 1) return undefined;
  const kind = type.slice(1);
  const [{ width }] = outputs;
  if (WIRE.test(kind)) return (inputs[0] ?? inputs[1]) ? read((inputs[0] ?? inputs[1])!) : unknown(width);
  if (inputs.length === 0 || inputs.includes(undefined)) return undefined;
  const nets = inputs as Net[];
  if (kind === "extract" || kind.endsWith("trunc")) return read(nets[0], parameters[0] ?? 0, width);
  const all = nets.map((net) => (net.width > 0 ? read(net) : "1'b0"));
  const [a, b, c] = all;
  const signed = (value: string) => `$signed ( ${value} )`;
  const sign = (net: Net) => (net.width > 0 ? read(net, net.width - 1, 1) : "1'b0");
  if (BINARY.has(kind)) return `${a} ${BINARY.get(kind)} ${b}`;
  if (SIGNED.has(kind)) return `${signed(a)} ${SIGNED.get(kind)} ${signed(b)}`;
  if (UNARY.has(kind)) return `${UNARY.get(kind)} ${a}`;
  if (kind.startsWith("concat")) return `{ ${all.filter((_, at) => nets[at].width > 0).join(" , ")} }`;
  switch (kind) {
    case "nand":
    case "nor":
      return `~ ( ${a} ${BINARY.get(kind.slice(1))} ${b} )`;
    case "abs":
      return `${sign(nets[0])} ? - ${a} : ${a}`;
    case "asr":
      return `${signed(a)} >>> ${b}`;
    case "umin":
    case "umax":
      return `${a} ${kind === "umin" ? "<" : ">"} ${b} ? ${a} : ${b}`;
    case "smin":
    case "smax":
      return `${signed(a)} ${kind === "smin" ? "<" : ">"} ${signed(b)} ? ${a} : ${b}`;
    case "smod": {
      // A remainder has the sign of the dividend, and a modulus that of the divisor.
      const remainder = `${signed(a)} % ${signed(b)}`;
      return `${sign(nets[0])} != ${sign(nets[1])} && ${remainder} != 0 ? ${remainder} + ${signed(b)} : ${remainder}`;
    }
    case "uextend":
      return `{ ${width - nets[0].width}'b0 , ${a} }`;
    case "sextend":
      return `{ { ${width - nets[0].width} { ${sign(nets[0])} } } , ${a} }`;
    case "mux2":
      return `${a} ? ${c} : ${b}`;
    case "mux4": {
      const [low, high] = [0, 1].map((bit) => read(nets[0], bit, 1));
      return `${high} ? ( ${low} ? ${all[4]} : ${all[3]} ) : ( ${low} ? ${c} : ${b} )`;
    }
    case "pmux":
      return [...all.slice(2).map((value, at) => `${read(nets[0], at, 1)} ? ${value} :`), b].join(" ");
    case "bmux":
      return `${a} >> ${b} * ${width}`;
    case "tri":
      return `${a} ? ${b} : ${width}'bz`;
  }
  return undefined;
}
