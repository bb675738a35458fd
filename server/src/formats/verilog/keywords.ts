const words = (text: string) => new Set(text.trim().split(/\s+/));

export const PRIMITIVES = words("and nand or nor xor xnor buf not bufif0 bufif1 notif0 notif1");
export const DIRECTIONS = words("input output inout");
export const NET_TYPES = words("wire tri uwire reg supply0 supply1");
export const ALWAYS = words("always always_ff always_latch");
export const STRENGTHS = words("supply0 supply1 strong0 strong1 pull0 pull1 weak0 weak1 highz0 highz1");

/** Keywords that start a statement we read; recovery from an error resumes at one. */
export const STATEMENT_STARTS = new Set([
  ...PRIMITIVES,
  ...DIRECTIONS,
  ...NET_TYPES,
  ...words("assign always initial parameter localparam specify module macromodule endmodule"),
  ...words("primitive table endprimitive"),
]);

/** Verilog that is valid but beyond a netlist. A module that holds any is left alone. */
export const BEHAVIOURAL = words(`
  if else case casex casez for while repeat forever fork wait force release deassign disable defparam
  function task generate genvar integer real realtime time event
  wand wor triand trior tri0 tri1 trireg pullup pulldown
  nmos pmos cmos rnmos rpmos rcmos tran tranif0 tranif1 rtran rtranif0 rtranif1
`);

/** SystemVerilog's keywords are plain names in Verilog, so they count only where a statement or type starts. */
export const SYSTEM_VERILOG = words(`
  always_comb always_ff always_latch typedef enum struct union import export package interface class program
  bind assert assume cover property sequence covergroup clocking modport final let checker config
  bit byte int shortint longint string const var timeunit timeprecision default virtual extern
`);

export const RESERVED = new Set([
  ...STATEMENT_STARTS,
  ...BEHAVIOURAL,
  ...STRENGTHS,
  ...words("begin end posedge negedge signed endtable endspecify"),
]);

/** The rest of IEEE 1364-2005 and 1800-2017, annex B. We read these as names, but other tools do not. */
const RESERVED_ELSEWHERE = words(`
  automatic cell design edge endcase endconfig endfunction endgenerate endtask ifnone incdir
  include instance large liblist library medium noshowcancelled pulsestyle_ondetect pulsestyle_onevent
  scalared showcancelled small specparam unsigned use vectored
  accept_on alias before bins binsof break chandle constraint context continue coverpoint cross dist do
  endchecker endclass endclocking endgroup endinterface endpackage endprogram endproperty endsequence
  eventually expect extends first_match foreach forkjoin global iff ignore_bins illegal_bins implements
  implies inside interconnect intersect join join_any join_none local logic matches nettype new nexttime null
  packed priority protected pure rand randc randcase randsequence ref reject_on restrict return s_always
  s_eventually s_nexttime s_until s_until_with shortreal soft solve static strong super sync_accept_on
  sync_reject_on tagged this throughout type unique unique0 until until_with untyped void wait_order weak
  wildcard with within
`);

export const isKeyword = (word: string) =>
  RESERVED.has(word) || SYSTEM_VERILOG.has(word) || RESERVED_ELSEWHERE.has(word);

/** A name as it must be written: escaped, with its closing blank, unless it is a plain identifier. */
export function verilogName(name: string): string {
  return /^[A-Za-z_][\w$]*$/.test(name) && !isKeyword(name) ? name : `\\${name} `;
}
