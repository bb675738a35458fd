// Single-clock FIFO with a fill level, a threshold flag and sticky error flags.
`timescale 1ns / 1ps
`default_nettype none

module sync_fifo #(
    parameter WIDTH        = 8,
    parameter ADDR_BITS    = 3,
    parameter LOW_WATER    = 0,  // 0 keeps `ready` high
    parameter FALL_THROUGH = 0,
    parameter OVERWRITE    = 0   // a write to a full FIFO drops the oldest word
) (
    input  wire               clk,
    input  wire               rst,
    input  wire               flush,
    input  wire               wr_en,
    input  wire [WIDTH-1:0]   wr_data,
    input  wire               rd_en,
    output wire [WIDTH-1:0]   rd_data,
    output wire               full,
    output wire               empty,
    output wire               ready,
    output reg  [ADDR_BITS:0] level,
    output reg                overflow,
    output reg                underflow
);
    localparam DEPTH = 1 << ADDR_BITS;

    reg [WIDTH-1:0]     mem [0:DEPTH-1];
    reg [ADDR_BITS-1:0] wr_ptr;
    reg [ADDR_BITS-1:0] rd_ptr;

    wire drop = OVERWRITE && wr_en && full;
    wire push = wr_en && (!full || OVERWRITE);
    wire pop  = (rd_en && !empty) || drop;

    assign full  = level == DEPTH;
    assign empty = level == 0;
    assign ready = level >= LOW_WATER;

    always @(posedge clk)
        if (push) mem[wr_ptr] <= wr_data;

    always @(posedge clk) begin
        if (rst || flush) begin
            wr_ptr <= 0;
            rd_ptr <= 0;
            level  <= 0;
        end else begin
            if (push) wr_ptr <= wr_ptr + 1'b1;
            if (pop)  rd_ptr <= rd_ptr + 1'b1;
            if (push && !pop)
                level <= level + 1'b1;
            else if (pop && !push)
                level <= level - 1'b1;
        end
    end

    always @(posedge clk) begin
        if (rst) begin
            overflow  <= 1'b0;
            underflow <= 1'b0;
        end else begin
            if (wr_en && full)  overflow  <= 1'b1;
            if (rd_en && empty) underflow <= 1'b1;
        end
    end

    generate
        if (FALL_THROUGH) begin : g_direct
            assign rd_data = mem[rd_ptr];
        end else begin : g_registered
            reg [WIDTH-1:0] q;
            always @(posedge clk)
                if (pop) q <= mem[rd_ptr];
            assign rd_data = q;
        end
    endgenerate

    // synthesis translate_off
    always @(posedge clk)
        if (level > DEPTH) $display("%m: level out of range at %t", $time);
    // synthesis translate_on
endmodule

`default_nettype wire
