// An 8-bit accumulator machine with separate program and data memories and one link register.

package isa;
  typedef enum logic [3:0] {
    NOP, LOAD, STORE, ADD, SUB, AND, OR, XOR, SHIFT, JUMP, CALL, RETURN, HALT
  } opcode_e;

  typedef struct packed {
    logic [3:0] opcode;
    logic       immediate;
    logic       reserved;
    logic [1:0] condition;
    logic [7:0] operand;
  } instr_t;
endpackage

module accumulator_cpu #(
    parameter logic [7:0] BOOT      = 8'h00,
    parameter bit         HAS_DEBUG = 1'b0
) (
    input  logic        clk,
    input  logic        rst,
    input  logic        resume,
    input  logic        debug_stop,
    output logic [7:0]  pc,
    input  logic [15:0] rom_data,
    output logic        ram_req,
    output logic        ram_we,
    output logic [7:0]  ram_addr,
    output logic [7:0]  ram_wdata,
    input  logic [7:0]  ram_rdata,
    input  logic        ram_ack,
    output logic        halted
);
  typedef enum logic [1:0] {FETCH, EXECUTE, STOPPED} state_e;

  state_e      state, state_next;
  isa::instr_t ir;
  logic [7:0]  acc, acc_next, link, value;
  logic        carry, carry_next;
  logic        uses_ram, taken, retire;

  assign uses_ram  = ir.opcode >= isa::LOAD && ir.opcode <= isa::XOR && !ir.immediate;
  assign value     = ir.immediate ? ir.operand : ram_rdata;
  assign ram_req   = state == EXECUTE && uses_ram;
  assign ram_we    = ir.opcode == isa::STORE;
  assign ram_addr  = ir.operand;
  assign ram_wdata = acc;
  assign retire    = state == EXECUTE && (!uses_ram || ram_ack);
  assign halted    = state == STOPPED;

  always_comb begin
    acc_next   = acc;
    carry_next = carry;
    case (ir.opcode)
      isa::LOAD: acc_next = value;
      isa::ADD:  {carry_next, acc_next} = {1'b0, acc} + {1'b0, value};
      isa::SUB:  {carry_next, acc_next} = {1'b0, acc} - {1'b0, value};
      isa::AND:  acc_next = acc & value;
      isa::OR:   acc_next = acc | value;
      isa::XOR:  acc_next = acc ^ value;
      isa::SHIFT: begin
        if (ir.operand[0]) {acc_next, carry_next} = {1'b0, acc};
        else {carry_next, acc_next} = {acc, 1'b0};
      end
      default: ;
    endcase
  end

  always_comb begin
    unique case (ir.condition)
      2'd0: taken = 1'b1;
      2'd1: taken = acc == '0;
      2'd2: taken = carry;
      2'd3: taken = acc[7];
      default: taken = 1'b0;
    endcase
  end

  always_comb begin
    state_next = state;
    unique case (state)
      FETCH: begin
        if (HAS_DEBUG && debug_stop) state_next = STOPPED;
        else state_next = EXECUTE;
      end
      EXECUTE: begin
        if (ir.opcode == isa::HALT) state_next = STOPPED;
        else if (retire) state_next = FETCH;
      end
      STOPPED: if (resume) state_next = FETCH;
      default: state_next = FETCH;
    endcase
  end

  always_ff @(posedge clk) begin
    if (state == FETCH) ir <= rom_data;
  end

  always_ff @(posedge clk) begin
    if (rst) begin
      state <= FETCH;
      pc    <= BOOT;
      acc   <= '0;
      carry <= 1'b0;
      link  <= '0;
    end else begin
      state <= state_next;
      if (retire) begin
        acc   <= acc_next;
        carry <= carry_next;
        pc    <= pc + 8'd1;
        if (ir.opcode == isa::JUMP && taken) begin
          pc <= ir.operand;
        end else if (ir.opcode == isa::CALL) begin
          pc   <= ir.operand;
          link <= pc + 8'd1;
        end else if (ir.opcode == isa::RETURN) begin
          pc <= link;
        end
      end
    end
  end
endmodule
