// Mistakes to plant, one at a time, in the clean designs beside this file. The labels are model-labelled.
// None depends on the value of a parameter or a generic. A mistake can have true consequences on other
// lines too, such as a signal that only the dead branch read; `at` marks the main one.

export type DefectKind =
  | "never-true"
  | "always-true"
  | "dead-case-item"
  | "redundant-term"
  | "unused-signal"
  | "constant-bits"
  | "overridden"
  | "same-arms";

export interface Defect {
  file: string;
  kind: DefectKind;
  /** Occurs once in the clean file. */
  from: string;
  /** Replaces `from`. */
  to: string;
  /**
   * Occurs once in the edited file, on the line that deserves the warning: the declaration for
   * "unused-signal" and "constant-bits", the losing assignment for "overridden", else the condition or item.
   */
  at: string;
  /** Why it gets no warning: clean designs are written in the same way. */
  tolerated?: string;
}

export const DEFECTS: Defect[] = [
  // Verilog
  {
    file: "alu.v",
    kind: "dead-case-item",
    from: "8'b0000001?: zeros",
    to: "8'b000000??: zeros",
    at: "8'b00000001:",
  },
  { file: "alu.v", kind: "same-arms", from: "(a < b) ? a : b", to: "(a < b) ? a : a", at: "`ALU_MIN:" },
  {
    file: "alu.v",
    kind: "constant-bits",
    from: "reg [3:0] zeros;",
    to: "reg [7:0] zeros;",
    at: "reg [7:0] zeros;",
  },
  {
    file: "async_fifo.v",
    kind: "redundant-term",
    from: "if (write) ram[",
    to: "if (write && !wfull) ram[",
    at: "write && !wfull",
  },
  {
    file: "async_fifo.v",
    kind: "unused-signal",
    from: "  wire read  = rinc & ~rempty;",
    to: "  wire read  = rinc & ~rempty;\n  wire overrun = winc & wfull;",
    at: "wire overrun",
  },
  {
    file: "cache.v",
    kind: "never-true",
    from: "else if (cpu_req) state <= LOOKUP;",
    to: "else if (cpu_req) state <= LOOKUP;\n                    else if (cpu_req && cpu_we) state <= THROUGH;",
    at: "cpu_req && cpu_we",
  },
  {
    file: "cache.v",
    kind: "redundant-term",
    from: "refilling || through;",
    to: "refilling || through || filled;",
    at: "assign mem_req",
  },
  {
    file: "cache.v",
    kind: "always-true",
    from: "end else begin\n                        state <= REFILL;",
    to: "end else if (!hit) begin\n                        state <= REFILL;",
    at: "if (!hit)",
    tolerated: "it spells out the last case of a chain",
  },
  {
    file: "i2c_master.v",
    kind: "never-true",
    from: "else if (quarter == 2'd2)",
    to: "else if (quarter == 2'd1)  // sample",
    at: "// sample",
  },
  {
    file: "i2c_master.v",
    kind: "dead-case-item",
    from: "2'd2:    sda_low <= 1'b0;",
    to: "2'd1:    sda_low <= 1'b0;",
    at: "2'd1:    sda_low",
  },
  {
    file: "i2c_master.v",
    kind: "overridden",
    from: "if (&bit_no) state <= S_ACK;",
    to: "if (&bit_no) state <= S_ACK;\n                 state <= S_BITS;",
    at: "if (&bit_no)",
  },
  {
    file: "risc_cpu.v",
    kind: "dead-case-item",
    from: "OP_FENCE:\n",
    to: "OP_STORE:  // fence\n",
    at: "// fence",
  },
  {
    file: "risc_cpu.v",
    kind: "never-true",
    from: "funct3 == 3'b000 || funct3 == 3'b101",
    to: "funct3 == 3'b000 && funct3 == 3'b101",
    at: "funct3 == 3'b000 && funct3 == 3'b101",
  },
  {
    file: "risc_cpu.v",
    kind: "redundant-term",
    from: "else if (is_ebreak) trap",
    to: "else if (is_system && is_ebreak) trap",
    at: "is_system && is_ebreak",
  },
  {
    file: "risc_cpu.v",
    kind: "constant-bits",
    from: "reg [5:0]  md_steps;",
    to: "reg [7:0]  md_steps;",
    at: "reg [7:0]  md_steps;",
  },
  {
    file: "risc_cpu.v",
    kind: "same-arms",
    from: "address[0] ? load_half[15:8] : load_half[7:0]",
    to: "address[0] ? load_half[7:0] : load_half[7:0]",
    at: "load_byte = address[0]",
  },
  {
    file: "risc_cpu.v",
    kind: "unused-signal",
    from: "    wire is_jalr   = opcode == OP_JALR;",
    to: "    wire is_jalr   = opcode == OP_JALR;\n    wire is_fence  = opcode == OP_FENCE;",
    at: "wire is_fence",
  },
  {
    file: "rr_arbiter.v",
    kind: "constant-bits",
    from: "reg  [3:0]   tenure;",
    to: "reg  [7:0]   tenure;",
    at: "reg  [7:0]   tenure;",
  },
  {
    file: "rr_arbiter.v",
    kind: "redundant-term",
    from: "(locked || !expired)",
    to: "(locked || (!locked && !expired))",
    at: "wire keep",
  },
  {
    file: "sync_fifo.v",
    kind: "never-true",
    from: "else if (pop && !push)",
    to: "else if (!pop && push)",
    at: "!pop && push",
  },
  {
    file: "sync_fifo.v",
    kind: "overridden",
    from: "if (rd_en && empty) underflow <= 1'b1;",
    to: "if (rd_en && empty) underflow <= 1'b1;\n            underflow <= underflow && !flush;",
    at: "if (rd_en && empty)",
  },
  {
    file: "traffic_light.v",
    kind: "never-true",
    from: "elapsed >= 5 && !car",
    to: "elapsed >= 18 && !car",
    at: "elapsed >= 18",
  },
  {
    file: "traffic_light.v",
    kind: "constant-bits",
    from: "reg [4:0] elapsed;",
    to: "reg [7:0] elapsed;",
    at: "reg [7:0] elapsed;",
  },
  {
    file: "uart.v",
    kind: "always-true",
    from: "if (phase == 15) begin",
    to: "if (phase <= 15) begin",
    at: "phase <= 15",
  },
  { file: "uart.v", kind: "never-true", from: "if (index == 3'd7)", to: "if (index == 8)", at: "index == 8" },
  {
    file: "wb_gpio.v",
    kind: "dead-case-item",
    from: "`GPIO_EDGE:    wb_dat_o",
    to: "`GPIO_MASK: /* edge */ wb_dat_o",
    at: "/* edge */",
  },
  {
    file: "wb_gpio.v",
    kind: "redundant-term",
    from: "access & wb_we_i;",
    to: "access & wb_stb_i & wb_we_i;",
    at: "access & wb_stb_i",
  },

  // SystemVerilog
  {
    file: "accumulator_cpu.sv",
    kind: "dead-case-item",
    from: "isa::OR:   acc_next",
    to: "isa::AND:  acc_next",
    at: "acc | value",
  },
  {
    file: "accumulator_cpu.sv",
    kind: "never-true",
    from: "ir.opcode == isa::RETURN",
    to: "ir.opcode == isa::CALL && taken",
    at: "isa::CALL && taken",
  },
  {
    file: "accumulator_cpu.sv",
    kind: "redundant-term",
    from: "(!uses_ram || ram_ack)",
    to: "(!uses_ram || (uses_ram && ram_ack))",
    at: "assign retire",
  },
  {
    file: "apb_timer.sv",
    kind: "overridden",
    from: "if (tick && at_zero) expired <= 1'b1;",
    to: "expired <= tick && at_zero;",
    at: "timer_regs::STATUS:  expired",
  },
  {
    file: "apb_timer.sv",
    kind: "dead-case-item",
    from: "timer_regs::CAPTURE: prdata",
    to: "8'h12:               prdata",
    at: "32'(captured)",
    tolerated: "only a constant mask rules the item out",
  },
  {
    file: "apb_timer.sv",
    kind: "unused-signal",
    from: "  assign write   = psel && penable && pwrite;",
    to: "  assign write   = psel && penable && pwrite;\n  wire privileged = psel && pprot[0];",
    at: "wire privileged",
  },
  {
    file: "crc_checker.sv",
    kind: "constant-bits",
    from: "logic [10:0] length;",
    to: "logic [15:0] length;",
    at: "logic [15:0] length;",
  },
  {
    file: "crc_checker.sv",
    kind: "never-true",
    from: "else if (crc != RESIDUE) verdict",
    to: "else if (damaged && crc != RESIDUE) verdict",
    at: "damaged && crc",
  },
  {
    file: "dma_engine.sv",
    kind: "same-arms",
    from: "fill_q ? Write : Read",
    to: "fill_q ? Read : Read",
    at: "Yield: state_d",
    tolerated: "it is a row of a state table",
  },
  {
    file: "dma_engine.sv",
    kind: "always-true",
    from: "error_o = state_q == Failed;",
    to: "if (state_q != Done || state_q != Failed) error_o = 1'b1;",
    at: "state_q != Done",
  },
  {
    file: "dma_engine.sv",
    kind: "never-true",
    from: "else if (left_q == 10'd1) state_d = Done;",
    to: "else if (left_q <= 10'd8) state_d = Yield;\n          else if (left_q == 10'd1) state_d = Done;",
    at: "left_q == 10'd1",
  },
  {
    file: "interrupt_controller.sv",
    kind: "overridden",
    from: "else if (completed) in_service <= 1'b0;",
    to: "in_service <= in_service && !completed;",
    at: "if (claimed) in_service",
  },
  {
    file: "interrupt_controller.sv",
    kind: "redundant-term",
    from: "request && !in_service)",
    to: "request && !in_service && !claimed)",
    at: "request && !in_service",
    tolerated: "the term repeats the opposite of an earlier branch",
  },
  {
    file: "packet_fifo.sv",
    kind: "redundant-term",
    from: "in_valid_i && in_ready_o;",
    to: "in_valid_i && in_ready_o && !full;",
    at: "assign accept",
  },
  {
    file: "packet_fifo.sv",
    kind: "always-true",
    from: "if (stored) tail_q",
    to: "if (out_ready_i || !out_valid_o) tail_q",
    at: "if (out_ready_i",
  },
  {
    file: "packet_fifo.sv",
    kind: "unused-signal",
    from: "  logic [AW:0] head_q, commit_q, tail_q;",
    to: "  logic [AW:0] head_q, commit_q, tail_q;\n  logic [7:0] packets_q;\n  always_ff @(posedge clk_i or negedge rst_ni) begin\n    if (!rst_ni) packets_q <= '0;\n    else if (in_valid_i && in_last_i) packets_q <= packets_q + 8'd1;\n  end",
    at: "logic [7:0] packets_q;",
  },
  {
    file: "pixel_filter.sv",
    kind: "constant-bits",
    from: "logic [8:0]  sides;",
    to: "logic [10:0] sides;",
    at: "logic [10:0] sides;",
  },
  {
    file: "pixel_filter.sv",
    kind: "never-true",
    from: "adjusted < 0 || adjusted > 255",
    to: "adjusted < 0 && adjusted > 255",
    at: "adjusted < 0 &&",
  },
  {
    file: "pixel_filter.sv",
    kind: "never-true",
    from: "input logic signed [10:0] level",
    to: "input logic [10:0] level",
    at: "if (level < 0)",
  },
  {
    file: "spi_master.sv",
    kind: "same-arms",
    from: "(cpha ? TRAILING : LEADING)",
    to: "(cpha ? LEADING : LEADING)",
    at: "assign sample",
  },
  {
    file: "spi_master.sv",
    kind: "never-true",
    from: "if (!keep_selected) cs_n",
    to: "if (!keep_selected && !busy) cs_n",
    at: "!keep_selected && !busy",
  },

  // VHDL
  {
    file: "divider.vhd",
    kind: "same-arms",
    from: "v.negate := a_neg xor b_neg;",
    to: "v.negate := a_neg;",
    at: "if want_rem = '1' then",
  },
  {
    file: "divider.vhd",
    kind: "overridden",
    from: "        if start = '1' then\n          v.phase := DIVIDING;\n        end if;",
    to: "        if start = '1' then v.phase := DIVIDING; end if;\n        v.phase := WAITING;",
    at: "if start = '1'",
  },
  {
    file: "divider.vhd",
    kind: "never-true",
    from: "if r.steps = 0 then",
    to: "if r.steps < 0 then",
    at: "r.steps < 0",
  },
  {
    file: "ps2_keyboard.vhd",
    kind: "constant-bits",
    from: "received  : unsigned(3 downto 0);",
    to: "received  : unsigned(7 downto 0);",
    at: "signal received",
  },
  {
    file: "ps2_keyboard.vhd",
    kind: "dead-case-item",
    from: "if framed and parity_ok then",
    to: 'if framed and parity_ok and code /= x"E0" then',
    at: 'when x"E0"',
  },
  {
    file: "ps2_keyboard.vhd",
    kind: "never-true",
    from: 'elsif history = "0000" then',
    to: 'elsif history = x"F" then',
    at: 'history = x"F"',
  },
  {
    file: "pwm_bridge.vhd",
    kind: "redundant-term",
    from: "elsif rearm = '1' and ramp = 0 then",
    to: "elsif rearm = '1' and fault = '0' and ramp = 0 then",
    at: "elsif rearm",
    tolerated: "the term repeats the opposite of an earlier branch",
  },
  {
    file: "pwm_bridge.vhd",
    kind: "always-true",
    from: "elsif remaining /= 0 then",
    to: "elsif remaining >= 0 then",
    at: "remaining >= 0",
  },
  {
    file: "pwm_bridge.vhd",
    kind: "unused-signal",
    from: "  signal armed   : std_logic;\nbegin",
    to: "  signal armed   : std_logic;\n  signal at_peak : std_logic;\nbegin\n  at_peak <= '1' when ramp = period else '0';\n",
    at: "signal at_peak",
  },
  {
    file: "ring_buffer.vhd",
    kind: "never-true",
    from: "elsif writing = '0' and reading = '1' then",
    to: "elsif reading = '0' and writing = '1' then",
    at: "elsif reading = '0'",
  },
  {
    file: "ring_buffer.vhd",
    kind: "redundant-term",
    from: "if writing = '1' then\n        ram(head)",
    to: "if writing = '1' and put = '1' then\n        ram(head)",
    at: "put = '1'",
  },
  {
    file: "ring_buffer.vhd",
    kind: "unused-signal",
    from: "  signal reading    : std_logic;\nbegin",
    to: "  signal reading    : std_logic;\n  signal overflow   : std_logic;\nbegin\n  overflow <= put and is_full;\n",
    at: "signal overflow",
  },
  {
    file: "serial_tx.vhd",
    kind: "dead-case-item",
    from: "      if tick = '1' then",
    to: "      if tick = '1' and state /= EXTRA_STOP then",
    at: "when EXTRA_STOP =>",
  },
  {
    file: "serial_tx.vhd",
    kind: "always-true",
    from: "if index = 7 then",
    to: "if index <= 7 then",
    at: "index <= 7",
  },
  {
    file: "vending_machine.vhd",
    kind: "never-true",
    from: "elsif credit >= 2 then",
    to: "elsif credit >= 10 then",
    at: "credit >= 10",
  },
  {
    file: "vending_machine.vhd",
    kind: "never-true",
    from: 'to_unsigned(15, 5) when choice = "10"',
    to: 'to_unsigned(15, 5) when choice = "01"',
    at: "to_unsigned(15, 5)",
  },
  {
    file: "vending_machine.vhd",
    kind: "overridden",
    from: "        if dropped = '1' then\n          next_state <= REFUND;\n        end if;",
    to: "        if dropped = '1' then next_state <= REFUND; end if;\n        next_state <= COLLECT;",
    at: "if dropped = '1'",
  },
  {
    file: "vga_pattern.vhd",
    kind: "same-arms",
    from: "          colour <= BLACK;",
    to: "          colour <= WHITE;",
    at: "if (x(5) xor y(5))",
  },
  {
    file: "vga_pattern.vhd",
    kind: "always-true",
    from: "      else\n        rgb <= colour;",
    to: "      elsif showing then\n        rgb <= colour;",
    at: "elsif showing",
    tolerated: "it spells out the last case of a chain",
  },
  {
    file: "vga_pattern.vhd",
    kind: "constant-bits",
    from: "x, y      : unsigned(9 downto 0);",
    to: "x, y      : unsigned(11 downto 0);",
    at: "signal x, y",
    tolerated: "only named constants bound the counters",
  },
];
